//! Text to the clipboard of the machine that the user sits at.

use std::io::Write;
use std::process::{Command, Stdio};
use std::thread;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// OSC 52. Nothing says whether the terminal obeyed.
pub(super) fn sequence(text: &str) -> String {
    format!("\x1b]52;c;{}\x1b\\", STANDARD.encode(text))
}

/// Stock tmux drops OSC 52 from programs, but passes on its own buffers.
pub(super) fn hand_to_tmux(text: &str) {
    if std::env::var_os("TMUX").is_none() {
        return;
    }
    let text = text.to_owned();
    thread::spawn(move || {
        let mut tmux = Command::new("tmux");
        tmux.args(["load-buffer", "-w", "-"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut tmux = tmux.spawn().ok()?;
        let written = tmux.stdin.take()?.write_all(text.as_bytes());
        tmux.wait().and(written).ok()
    });
}
