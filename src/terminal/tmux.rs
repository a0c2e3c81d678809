//! Asks tmux about the terminal that it runs in. Escape sequences cannot find this out, because
//! tmux answers them itself, so this runs `tmux display`.

use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::capabilities::ColorDepth;
use super::channel::{Message, Waker};
use super::environment::variable;
use super::protocol::Relay;

const TIMEOUT: Duration = Duration::from_secs(1);
const QUERY_FORMAT: &str = "#{client_termfeatures},#{client_termname}|#{allow-passthrough}|\
    #{client_utf8}|#{client_termtype}";

pub(super) struct TmuxState {
    /// Whether tmux passes 24-bit colour on to the outer terminal.
    pub passes_true_color: bool,
    /// Whether tmux sends UTF-8 to the outer terminal, or `None` if none is attached.
    pub is_client_utf8: Option<bool>,
    pub relay: Relay,
}

/// Inside tmux, asks about its client on another thread, and returns whether it does so. The answer
/// arrives as [`Message::TmuxClient`].
pub(super) fn start_asking(waker: Waker) -> bool {
    if variable("TMUX").is_empty() {
        return false;
    }
    thread::spawn(move || {
        waker.send(Message::TmuxClient(ask().and_then(|state| state.is_client_utf8)));
    });
    true
}

/// The variables of the client that attached last, as lines of `NAME=value` or `-NAME`.
pub(super) fn environment() -> Option<String> {
    output_of(&["show-environment"])
}

/// How many bytes tmux has sent to its terminal so far. That is 0 if none is attached.
pub(super) fn bytes_sent_to_client() -> Option<u64> {
    let line = output_of(&["display", "-p", "written #{client_written}"])?;
    Some(line.strip_prefix("written")?.trim().parse().unwrap_or(0))
}

/// Returns `None` if tmux cannot be run, or does not answer in time.
fn output_of(arguments: &'static [&'static str]) -> Option<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let _ = sender.send(Command::new("tmux").args(arguments).stdin(Stdio::null()).output());
    });
    let output = receiver.recv_timeout(TIMEOUT).ok()?.ok()?;
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}

pub(super) fn ask() -> Option<TmuxState> {
    let line = output_of(&["display", "-p", QUERY_FORMAT])?;
    let fields: Vec<_> = line.trim().splitn(4, '|').collect();
    let [features, passthrough, utf8, outer_name] = fields[..] else { return None };
    // tmux leaves `RGB` out of the features if terminfo already has it, so the outer terminal's
    // `TERM` is checked as well.
    let means_true_color =
        |word| word == "RGB" || ColorDepth::from_term(word) == ColorDepth::TrueColor;
    Some(TmuxState {
        passes_true_color: features.split(',').any(means_true_color),
        is_client_utf8: (!utf8.is_empty()).then_some(utf8 != "0"),
        // Before tmux 3.3 there is no `allow-passthrough` option, and passthrough is always on.
        relay: Relay::Tmux {
            passes_through: !matches!(passthrough, "0" | "off"),
            outer_name: outer_name.into(),
        },
    })
}
