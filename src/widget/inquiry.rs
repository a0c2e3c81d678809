//! `Inquiry`: a question to a source of features that another thread is answering.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;
use std::time::{Duration, Instant};

use crate::features::source::ScanError;
use crate::guard::guarded;
use crate::tiles::Waker;

/// How often the asker is woken to show how many rows have been read.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

#[derive(Debug, thiserror::Error)]
enum InquiryError {
    #[error("its reader has failed on damaged data")]
    Panicked,
    #[error("cannot start a thread to read it: {0}")]
    NoThread(#[source] std::io::Error),
}

/// Follows a scan, and may stop it.
pub(crate) trait Watch {
    /// Called with the size of each batch.
    fn count(&self, rows: usize) -> ControlFlow<()>;
}

/// Lets a scan run to its end, for a caller that waits for the result.
pub(crate) struct Unwatched;

impl Watch for Unwatched {
    fn count(&self, _: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

pub(crate) enum Reply<T> {
    /// The best answer so far.
    Partial(T),
    Final(Result<T, ScanError>),
}

struct Mailbox<T> {
    rows_read: AtomicU64,
    latest: Mutex<Option<Reply<T>>>,
}

/// Dropping an inquiry gives it up, and its thread stops at the next batch.
pub(crate) struct Inquiry<T>(Arc<Mailbox<T>>);

/// The end of an inquiry that the answering thread has.
pub(crate) struct Replier<T> {
    mailbox: Weak<Mailbox<T>>,
    waker: Waker,
    last_wake: Cell<Instant>,
}

impl<T: Send + 'static> Inquiry<T> {
    /// `waker` is called whenever there is a reply or progress to show.
    pub fn start(
        waker: &Waker,
        answer: impl FnOnce(&Replier<T>) -> Result<T, ScanError> + Send + 'static,
    ) -> Self {
        let mailbox = Arc::new(Mailbox { rows_read: AtomicU64::new(0), latest: Mutex::new(None) });
        let new_replier = || Replier {
            mailbox: Arc::downgrade(&mailbox),
            waker: waker.clone(),
            last_wake: Cell::new(Instant::now()),
        };
        let failure = |error: InquiryError| Err(ScanError(Arc::new(error)));
        let replier = new_replier();
        let started = thread::Builder::new().spawn(move || {
            let outcome = guarded(|| answer(&replier));
            replier.send(Reply::Final(outcome.unwrap_or_else(|| failure(InquiryError::Panicked))));
        });
        if let Err(cause) = started {
            new_replier().send(Reply::Final(failure(InquiryError::NoThread(cause))));
        }
        Self(mailbox)
    }

    /// The latest reply, unless it has been taken already.
    pub fn take_reply(&self) -> Option<Reply<T>> {
        self.0.latest.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    pub fn rows_read(&self) -> u64 {
        self.0.rows_read.load(Ordering::Relaxed)
    }
}

impl<T> Replier<T> {
    pub fn send_partial(&self, answer: T) {
        self.send(Reply::Partial(answer));
    }

    fn send(&self, reply: Reply<T>) {
        let Some(mailbox) = self.mailbox.upgrade() else { return };
        *mailbox.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(reply);
        self.wake();
    }

    fn wake(&self) {
        self.last_wake.set(Instant::now());
        (self.waker)();
    }
}

impl<T> Watch for Replier<T> {
    fn count(&self, rows: usize) -> ControlFlow<()> {
        let Some(mailbox) = self.mailbox.upgrade() else { return ControlFlow::Break(()) };
        mailbox.rows_read.fetch_add(rows as u64, Ordering::Relaxed);
        if self.last_wake.get().elapsed() >= PROGRESS_INTERVAL {
            self.wake();
        }
        ControlFlow::Continue(())
    }
}
