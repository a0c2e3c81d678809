//! Work that would keep the drawing thread waiting. Its result comes back as an action.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use super::{Action, App};
use crate::tiles::Waker;

pub(super) struct Tasks {
    sender: Sender<Action>,
    results: Receiver<Action>,
    waker: Waker,
    /// The last of the tasks that must not be cut short.
    unfinished: Option<JoinHandle<()>>,
}

impl Default for Tasks {
    fn default() -> Self {
        let (sender, results) = channel();
        Self { sender, results, waker: Arc::new(|| {}), unfinished: None }
    }
}

impl Tasks {
    pub fn spawn(&self, work: impl FnOnce() -> Action + Send + 'static) {
        self.start(work);
    }

    /// For saving: these run in order, and the program waits for them at its end.
    pub fn spawn_to_finish(&mut self, work: impl FnOnce() -> Action + Send + 'static) {
        let earlier = self.unfinished.take();
        self.unfinished = Some(self.start(move || {
            earlier.map(JoinHandle::join);
            work()
        }));
    }

    fn start(&self, work: impl FnOnce() -> Action + Send + 'static) -> JoinHandle<()> {
        let (sender, wake) = (self.sender.clone(), self.waker.clone());
        thread::spawn(move || sender.send(work()).into_iter().for_each(|()| wake()))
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

    /// Waits for what is being saved, and returns why it was not, if so.
    pub fn finish(&mut self) -> Option<String> {
        self.tasks.unfinished.take()?.join().ok()?;
        self.tasks
            .results
            .try_iter()
            .find_map(|action| if let Action::Notify(cause) = action { Some(cause) } else { None })
    }

    pub fn take_results(&mut self) {
        while let Ok(action) = self.tasks.results.try_recv() {
            self.update(action);
        }
    }
}
