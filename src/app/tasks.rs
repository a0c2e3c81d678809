//! Runs slow work, such as file and network access, on other threads so that drawing never waits.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use crate::tiles::Waker;

/// Work that returns an action to perform, or an error message to show.
pub(super) type Task<A> = Box<dyn FnOnce() -> Result<A, String> + Send>;

pub(super) struct Tasks<A> {
    sender: Sender<Result<A, String>>,
    results: Receiver<Result<A, String>>,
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

    pub fn take_results(&self) -> Vec<Result<A, String>> {
        self.results.try_iter().collect()
    }

    /// Waits for what is being saved, and returns the failures that the user has not seen.
    pub fn finish(&mut self) -> Vec<String> {
        if let Some(last_save) = self.last_save.take() {
            _ = last_save.join();
        }
        self.results.try_iter().filter_map(Result::err).collect()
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
