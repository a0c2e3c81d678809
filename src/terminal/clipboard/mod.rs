//! Delivers copied text to the clipboard of the machine that the user sits at.
//!
//! The text always goes to the terminal, in an escape sequence that also travels over SSH. No
//! terminal says whether it obeyed, and many do not. So the text is also given to a program that
//! sets the clipboard, if `programs` finds one that reaches the user, and to tmux.

mod programs;

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};

use crossterm::clipboard::CopyToClipboard;

use super::channel::Waker;
use super::modes;
use programs::Surroundings;

/// What is known about where a copy has arrived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Delivery {
    /// A program has put the text on the user's clipboard.
    Clipboard,
    /// tmux holds the text in a paste buffer, and may have passed it on to the terminal.
    TmuxBuffer,
    /// The text was only sent to the terminal, which may have ignored it.
    Unconfirmed,
}

/// Runs the clipboard programs on other threads, and keeps the last text that was copied.
pub(super) struct Clipboard {
    waker: Waker,
    text: Option<String>,
    /// Where the last copy's result arrives. Each copy has a new channel, so the result of an
    /// earlier one is never taken for it.
    result: Option<Receiver<Delivery>>,
    worker: Option<JoinHandle<()>>,
    /// Whether the user is known to have the last text, on the clipboard or on the shell's screen.
    has_reached_user: bool,
}

/// The OSC 52 sequence that sets the clipboard. There is no way to tell whether it worked.
pub(super) fn sequence(text: &str) -> String {
    modes::sequence(CopyToClipboard::to_clipboard_from(text))
}

/// The name of the installed program that a copy would use to set the user's clipboard, if any.
pub(crate) fn clipboard_program() -> Option<&'static str> {
    Surroundings::of_process().updated_by_tmux().installed_program()
}

impl Clipboard {
    pub fn new(waker: Waker) -> Self {
        Self { waker, text: None, result: None, worker: None, has_reached_user: false }
    }

    /// Starts to deliver the text, without waiting. The waker is called when the result is there.
    pub fn start_copy(&mut self, text: &str) {
        let (sender, receiver) = mpsc::channel();
        self.text = Some(text.to_owned());
        self.result = Some(receiver);
        self.has_reached_user = false;
        let surroundings = Surroundings::of_process();
        if surroundings.has_anything_to_run() {
            self.spawn_worker(surroundings, text.to_owned(), sender);
        } else {
            let _ = sender.send(Delivery::Unconfirmed);
        }
    }

    fn spawn_worker(&mut self, surroundings: Surroundings, text: String, sender: Sender<Delivery>) {
        let earlier = self.worker.take();
        let waker = self.waker.clone();
        self.worker = Some(thread::spawn(move || {
            // Copies are delivered in their order, so the last one stays on the clipboard.
            if let Some(earlier) = earlier {
                let _ = earlier.join();
            }
            let _ = sender.send(surroundings.updated_by_tmux().deliver(&text));
            waker.wake();
        }));
    }

    /// The result of the last copy, once and as soon as it is known.
    pub fn take_delivery(&mut self) -> Option<Delivery> {
        let delivery = self.result.as_ref()?.try_recv().ok()?;
        self.has_reached_user |= delivery == Delivery::Clipboard;
        Some(delivery)
    }

    /// The last text that was copied, for a caller that prints it for the user.
    pub fn text_to_print(&mut self) -> Option<String> {
        self.has_reached_user = true;
        self.text.clone()
    }

    /// Waits for a copy that is still on its way. Returns its text if the user may not have it.
    pub fn finish(&mut self) -> Option<String> {
        if let Some(worker) = self.worker.take() {
            let _ = worker.join();
        }
        self.take_delivery();
        if self.has_reached_user { None } else { self.text.take() }
    }
}

#[cfg(all(test, unix))]
mod tests {
    /// The Base64 is a test vector of RFC 4648.
    #[test]
    fn text_goes_to_the_clipboard_as_base64() {
        assert_eq!(super::sequence("fooba"), "\x1b]52;c;Zm9vYmE=\x1b\\");
    }
}
