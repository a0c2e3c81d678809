//! Text to the clipboard of the machine that the user sits at.

use std::io::Write;
use std::process::{Command, Stdio};
use std::thread;

use crossterm::Command as _;
use crossterm::clipboard::CopyToClipboard;

/// OSC 52. Nothing says whether the terminal obeyed.
pub(super) fn sequence(text: &str) -> String {
    let mut sequence = String::new();
    // Writing to a string cannot fail.
    let _ = CopyToClipboard::to_clipboard_from(text).write_ansi(&mut sequence);
    sequence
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
