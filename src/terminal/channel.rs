//! The queue that the main thread sleeps on. The reader thread, the signal thread and the program's
//! background work all wake it by sending a message.

use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Instant;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Message {
    /// There is new input in the inbox, or a signal has set a flag.
    Pending,
    /// SIGWINCH arrived. On other systems than Unix, a resize comes from the reader instead.
    #[cfg_attr(any(not(unix), mapglass_portable), allow(dead_code))]
    Resized,
    /// Another thread called [`Waker::wake`].
    Woken,
    /// tmux has been asked again whether its client is in UTF-8, and this is what it said.
    TmuxClient(Option<bool>),
    /// The program must exit with this code.
    Ended(u8),
}

/// Both ends of the queue. It is created before the terminal is taken over, so that background
/// threads can be given a [`Waker`] and start early.
pub(crate) struct Channel {
    sender: Sender<Message>,
    receiver: Receiver<Message>,
}

/// Lets another thread wake the main thread while that waits for events.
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

    /// Waits until there is a message or `deadline` has passed, and returns all queued messages.
    pub(super) fn receive(&self, deadline: Option<Instant>) -> Vec<Message> {
        let first = match deadline {
            Some(deadline) => {
                self.receiver.recv_timeout(deadline.saturating_duration_since(Instant::now())).ok()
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

    /// Returns false if the channel has been dropped.
    pub(super) fn send(&self, message: Message) -> bool {
        self.0.send(message).is_ok()
    }
}
