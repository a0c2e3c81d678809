//! Copies text, and prints it where the mouse can select it in case the copy did not arrive.

use std::io;

use crossterm::event::Event;

use super::Terminal;
use crate::terminal::clipboard::{self, Delivery};
use crate::terminal::event::TerminalEvent;
use crate::text::ascii::to_ascii;
use crate::text::clean_multiline;

const PROMPT: &str = "Select the text with the mouse, then press any key to return to the map.";
/// Erases the line that the cursor is in.
const ERASE_LINE: &str = "\r\x1b[K";

impl Terminal {
    /// Starts to copy the text. [`Self::take_delivery`] has the result, either at once or after the
    /// next [`TerminalEvent::Woken`].
    pub(crate) fn copy(&mut self, text: &str) {
        self.write_ignoring_errors(&clipboard::sequence(text));
        self.clipboard.start_copy(text);
    }

    pub(crate) fn take_delivery(&mut self) -> Option<Delivery> {
        self.clipboard.take_delivery()
    }

    /// Prints the last copied text on the shell's screen, and waits for a key. The mouse is not
    /// captured there, a long line wraps without being split, and the scrollback holds what does
    /// not fit. Returns `false` if nothing has been copied.
    pub(crate) fn offer_copied_text(&mut self) -> io::Result<bool> {
        let Some(text) = self.clipboard.text_to_print() else { return Ok(false) };
        self.shared.step_aside(&format!("\n{}\n\n{PROMPT}", self.printable(&text)))?;
        let ends_wait = |event: &TerminalEvent| {
            matches!(
                event,
                TerminalEvent::Input { event: Event::Key(_), .. } | TerminalEvent::Ended(_)
            )
        };
        while !self.queued.iter().any(ends_wait) {
            self.receive(self.shared.inbox.due());
        }
        // A middle click pastes the selection as keys, which the map must not act on.
        self.queued.retain(|event| !matches!(event, TerminalEvent::Input { .. }));
        self.shared.tty.write(ERASE_LINE.as_bytes())?;
        self.resume()?;
        Ok(true)
    }

    /// Restores the terminal. Returns the last copied text, ready to be printed, unless the user is
    /// known to have it.
    pub(crate) fn leave(mut self) -> Option<String> {
        self.shared.restore();
        let text = self.clipboard.finish()?;
        Some(self.printable(&text))
    }

    fn printable(&self, text: &str) -> String {
        let harmless = clean_multiline(text);
        if self.capabilities().encoding.obstacle().is_some() {
            to_ascii(&harmless)
        } else {
            harmless
        }
    }
}
