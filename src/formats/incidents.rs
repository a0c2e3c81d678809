//! What goes wrong around a format while it reads, out of its sight.

use std::cell::RefCell;
use std::rc::Rc;

use super::error::ReadError;
use crate::io::FailureLog;

/// Shared by an input, its sidecars and its members. Whoever opened the input looks here after the
/// format has finished, so that a failed download never passes for a short or damaged file.
#[derive(Clone, Default)]
pub(super) struct Incidents {
    /// The reads that failed.
    pub failures: FailureLog,
    shared: Rc<RefCell<Shared>>,
}

#[derive(Default)]
struct Shared {
    fatal: Option<ReadError>,
    notes: Vec<String>,
}

impl Incidents {
    /// Makes the whole input fail, whatever its format goes on to read.
    pub fn fail(&self, error: impl Into<ReadError>) {
        self.shared.borrow_mut().fatal.get_or_insert(error.into());
    }

    pub fn note(&self, note: String) {
        let notes = &mut self.shared.borrow_mut().notes;
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    pub fn take_notes(&self) -> Vec<String> {
        std::mem::take(&mut self.shared.borrow_mut().notes)
    }

    /// Replaces what a format has concluded with the failure that it did not see, if there is one.
    pub fn overrule<T>(&self, outcome: Result<T, ReadError>) -> Result<T, ReadError> {
        let fatal = self.shared.borrow_mut().fatal.take();
        fatal.or(self.failures.take().map(ReadError::from)).map_or(outcome, Err)
    }
}
