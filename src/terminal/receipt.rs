//! Sends images through tmux, and finds out whether tmux has passed them on.
//!
//! tmux silently drops passthrough while the pane is hidden or due to be redrawn, and while the
//! outer terminal lags behind. That terminal cannot be asked what it has got, because its reply
//! would be typed into whichever pane is active by then. But tmux counts the bytes that it sends
//! there, so the count is read before and after the images, with nothing else in between.

use std::io;
use std::time::Duration;

use super::output::Passthrough;
use super::shared_tty::SharedTty;
use super::tmux;

/// After each sequence, tmux resets the terminal's modes and cursor with up to this many bytes. tmux
/// 3.3 takes 158.
const MAX_RESET_BYTES: u64 = 400;
const ANSWER_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Receipt {
    /// tmux has passed everything on, or cannot be asked.
    Passed,
    Dropped,
    /// tmux has also sent something else, such as a redraw, which could hide a loss.
    Doubtful,
}

/// Writes the commands. `cleanup` is what frees their images on exit.
pub(super) fn send(
    shared: &SharedTty,
    commands: &Passthrough,
    cleanup: &str,
) -> io::Result<Receipt> {
    if commands.images.is_empty() {
        return shared.write(&commands.bytes).map(|()| Receipt::Passed);
    }
    let before = settled_count(shared)?;
    shared.write_frame(&commands.bytes, cleanup.into())?;
    let Some(before) = before else { return Ok(Receipt::Passed) };
    let after = settled_count(shared)?;
    Ok(after.map_or(Receipt::Passed, |after| judge(commands, after.saturating_sub(before))))
}

/// tmux's count of bytes, once it has handled all that it has been sent.
fn settled_count(shared: &SharedTty) -> io::Result<Option<u64>> {
    if !shared.inbox.has_had_answer() {
        return Ok(None);
    }
    shared.ask("")?;
    Ok(shared.inbox.wait_for_answers(ANSWER_TIMEOUT).then(tmux::bytes_sent_to_client).flatten())
}

fn judge(commands: &Passthrough, sent: u64) -> Receipt {
    let expected = commands.unwrapped_length as u64;
    tracing::debug!("tmux sent {sent} bytes for {expected} in {} sequences", commands.sequences);
    match sent.checked_sub(expected) {
        None => Receipt::Dropped,
        Some(extra) if extra <= commands.sequences as u64 * MAX_RESET_BYTES => Receipt::Passed,
        Some(_) => Receipt::Doubtful,
    }
}
