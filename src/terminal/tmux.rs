//! Asks tmux about the terminal that it runs in. Escape sequences cannot find this out, because
//! tmux answers them itself, so this runs `tmux display`.

use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::capabilities::ColorDepth;
use super::protocol::Relay;

const TIMEOUT: Duration = Duration::from_millis(300);
const QUERY_FORMAT: &str =
    "#{client_termfeatures},#{client_termname}|#{allow-passthrough}|#{client_termtype}";

pub(super) struct TmuxState {
    /// Whether tmux passes 24-bit colour on to the outer terminal.
    pub passes_true_color: bool,
    pub relay: Relay,
}

/// Returns `None` if tmux cannot be run, or does not answer in time.
pub(super) fn ask() -> Option<TmuxState> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let arguments = ["display", "-p", QUERY_FORMAT];
        let _ = sender.send(Command::new("tmux").args(arguments).stdin(Stdio::null()).output());
    });
    let output = receiver.recv_timeout(TIMEOUT).ok()?.ok()?;
    let line = String::from_utf8_lossy(&output.stdout);
    let fields: Vec<_> = line.trim().splitn(3, '|').collect();
    let [features, passthrough, outer_name] = fields[..] else { return None };
    // tmux leaves `RGB` out of the features if terminfo already has it, so the outer terminal's
    // `TERM` is checked as well.
    let means_true_color =
        |word| word == "RGB" || ColorDepth::from_term(word) == ColorDepth::TrueColor;
    Some(TmuxState {
        passes_true_color: features.split(',').any(means_true_color),
        // Before tmux 3.3 there is no `allow-passthrough` option, and passthrough is always on.
        relay: Relay::Tmux {
            passes_through: !matches!(passthrough, "0" | "off"),
            outer_name: outer_name.into(),
        },
    })
}
