//! The one queue the main thread sleeps on.

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Instant;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Message {
    /// The inbox or the signal flags have something new.
    Pending,
    /// From SIGWINCH. Elsewhere a resize comes from the reader.
    #[cfg_attr(any(not(unix), mapglass_portable), allow(dead_code))]
    Resized,
    Woken,
    Ended(u8),
}

/// Made before the terminal is entered, so that other threads can start first.
pub(crate) struct Channel {
    sender: Sender<Message>,
    receiver: Receiver<Message>,
}

/// Lets another thread end the wait for events.
#[derive(Clone, Debug)]
pub(crate) struct Waker(Sender<Message>);

impl Channel {
    pub(crate) fn new() -> Self {
        let (sender, receiver) = mpsc::channel();
        Self { sender, receiver }
    }

    pub(crate) fn waker(&self) -> Waker {
        Waker(self.sender.clone())
    }

    /// Everything queued, after waiting for the first message until `deadline`.
    pub(super) fn receive(&self, deadline: Option<Instant>) -> Vec<Message> {
        let first = match deadline {
            Some(at) => {
                self.receiver.recv_timeout(at.saturating_duration_since(Instant::now())).ok()
            }
            None => self.receiver.recv().ok(),
        };
        first.into_iter().chain(self.receiver.try_iter()).collect()
    }
}

impl Waker {
    pub(crate) fn wake(&self) {
        self.send(Message::Woken);
    }

    /// Returns whether anyone still listens.
    pub(super) fn send(&self, message: Message) -> bool {
        self.0.send(message).is_ok()
    }
}
