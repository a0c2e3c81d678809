//! Copies text to the clipboard through the terminal. That reaches the machine that the user sits
//! at, even over SSH.

use std::io::Write;
use std::process::{Command, Stdio};
use std::thread;

use crossterm::clipboard::CopyToClipboard;

use super::modes;

/// The OSC 52 sequence that sets the clipboard. There is no way to tell whether it worked.
pub(super) fn sequence(text: &str) -> String {
    modes::sequence(CopyToClipboard::to_clipboard_from(text))
}

/// Inside tmux, also copies the text with `tmux load-buffer -w`. By default tmux ignores OSC 52
/// from programs, but it does forward its own buffers to the clipboard.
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

#[cfg(all(test, unix))]
mod tests {
    /// The Base64 is a test vector of RFC 4648.
    #[test]
    fn text_goes_to_the_clipboard_as_base64() {
        assert_eq!(super::sequence("fooba"), "\x1b]52;c;Zm9vYmE=\x1b\\");
    }
}
