//! Runs slow work, such as file and network access, on other threads so that drawing never waits.

use std::error::Error;
use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use crate::text::os_error;
use crate::tiles::Waker;

/// Why a task has failed. It becomes a sentence when it is shown.
pub(crate) type TaskError = Box<dyn Error + Send + Sync>;

/// Like [`TaskError`], for an error that travels within an action, since actions can be cloned.
pub(crate) type SharedError = Arc<dyn Error + Send + Sync>;

/// A file that the user has asked for could not be written.
#[derive(Debug, thiserror::Error)]
#[error("Cannot save {name}: {}", os_error(.cause))]
pub(super) struct NotSaved {
    pub name: String,
    #[source]
    pub cause: io::Error,
}

/// Work that returns an action to perform.
pub(super) type Task<A> = Box<dyn FnOnce() -> Result<A, TaskError> + Send>;

/// Drops a value on another thread, because freeing a large layer takes a while.
pub(super) fn discard(value: impl Send + 'static) {
    _ = thread::Builder::new().spawn(move || drop(value));
}

pub(super) struct Tasks<A> {
    sender: Sender<Result<A, TaskError>>,
    results: Receiver<Result<A, TaskError>>,
    waker: Waker,
    last_save: Option<JoinHandle<()>>,
}

impl<A: Send + 'static> Tasks<A> {
    /// `waker` is called whenever a result has come.
    pub fn new(waker: Waker) -> Self {
        let (sender, results) = channel();
        Self { sender, results, waker, last_save: None }
    }

    pub fn run(&self, task: Task<A>) {
        self.spawn(task);
    }

    /// Like `run`, but the task waits for the previous save, so that saves happen in order.
    pub fn save(&mut self, task: Task<A>) {
        let earlier = self.last_save.take();
        self.last_save = Some(self.spawn(Box::new(move || {
            if let Some(earlier) = earlier {
                _ = earlier.join();
            }
            task()
        })));
    }

    pub fn is_saving(&self) -> bool {
        self.last_save.as_ref().is_some_and(|save| !save.is_finished())
    }

    pub fn take_results(&self) -> Vec<Result<A, TaskError>> {
        self.results.try_iter().collect()
    }

    /// Waits for what is being saved, and returns the results that have not been taken.
    pub fn finish(&mut self) -> Vec<Result<A, TaskError>> {
        if let Some(last_save) = self.last_save.take() {
            _ = last_save.join();
        }
        self.results.try_iter().collect()
    }

    fn spawn(&self, task: Task<A>) -> JoinHandle<()> {
        let sender = self.sender.clone();
        let wake = self.waker.clone();
        thread::spawn(move || {
            if sender.send(task()).is_ok() {
                wake();
            }
        })
    }
}
