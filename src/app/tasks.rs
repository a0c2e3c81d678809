//! Work that would keep the drawing thread waiting. Its result comes back as an action.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;

use super::{Action, App};
use crate::tiles::Waker;

pub(super) struct Tasks {
    sender: Sender<Action>,
    results: Receiver<Action>,
    waker: Waker,
}

impl Default for Tasks {
    fn default() -> Self {
        let (sender, results) = channel();
        Self { sender, results, waker: Arc::new(|| {}) }
    }
}

impl Tasks {
    pub fn spawn(&self, work: impl FnOnce() -> Action + Send + 'static) {
        let (sender, wake) = (self.sender.clone(), self.waker.clone());
        thread::spawn(move || sender.send(work()).map(|()| wake()).is_ok());
    }
}

impl App {
    /// Has `wake` called whenever tiles or a task's result have come.
    pub fn on_change(&mut self, wake: impl Fn() + Clone + Send + Sync + 'static) {
        self.tasks.waker = Arc::new(wake.clone());
        self.map.on_change(wake);
    }

    /// Decodes the names around the map's centre in the background.
    pub fn load_places(&self) {
        let center = self.map.camera().center();
        self.tasks.spawn(move || {
            crate::places::whereabouts(center);
            Action::PlacesReady
        });
    }

    pub fn take_results(&mut self) {
        while let Ok(action) = self.tasks.results.try_recv() {
            self.update(action);
        }
    }
}
