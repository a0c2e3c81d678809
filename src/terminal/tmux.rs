//! What only tmux itself knows: it answers queries on its own behalf.

use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::capabilities::Depth;
use super::protocol::Relay;

const PATIENCE: Duration = Duration::from_millis(300);
const QUERY_FORMAT: &str =
    "#{client_termfeatures},#{client_termname}|#{allow-passthrough}|#{client_termtype}";

pub(super) struct TmuxState {
    pub passes_true_color: bool,
    pub relay: Relay,
}

pub(super) fn ask() -> Option<TmuxState> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let arguments = ["display", "-p", QUERY_FORMAT];
        let _ = sender.send(Command::new("tmux").args(arguments).stdin(Stdio::null()).output());
    });
    let output = receiver.recv_timeout(PATIENCE).ok()?.ok()?;
    let line = String::from_utf8_lossy(&output.stdout);
    let [features, passthrough, outer_name] =
        <[&str; 3]>::try_from(Vec::from_iter(line.trim().splitn(3, '|'))).ok()?;
    // tmux leaves `RGB` out of the features when terminfo already has it, hence the name too.
    let is_true = |word| word == "RGB" || Depth::of_term(word) == Depth::TrueColor;
    Some(TmuxState {
        passes_true_color: features.split(',').any(is_true),
        // Before 3.3 there is no such option, and everything passes.
        relay: Relay::Tmux {
            passes_through: !matches!(passthrough, "0" | "off"),
            outer_name: outer_name.into(),
        },
    })
}
