//! Taking the terminal over, and the one way of giving it back, from any thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak, mpsc};
use std::time::Duration;
use std::{io, process, thread};

use super::inbox::Inbox;
use super::modes;
use super::probe::LAST_QUERY;
use super::system::Tty;
use crate::guard;

const DRAIN_TIMEOUT: Duration = Duration::from_secs(2);
/// How long the main thread gets to end by itself, and a write to get through.
const GRACE: Duration = Duration::from_secs(1);

/// The terminal as all threads share it.
pub(super) struct SharedTty {
    pub(super) tty: Tty,
    pub(super) inbox: Inbox,
    /// While the screen is ours, what takes our images off it. Locked for each write, so no
    /// frame follows a restore.
    taken: Mutex<Option<String>>,
    /// Locked for a whole restore, so a second one waits for the first.
    restoring: Mutex<()>,
}

impl SharedTty {
    pub(super) fn new(tty: Tty) -> Arc<Self> {
        Arc::new(Self {
            tty,
            inbox: Inbox::default(),
            taken: Mutex::new(None),
            restoring: Mutex::new(()),
        })
    }

    /// Safe to repeat: after an outside SIGSTOP nothing says which modes are left.
    pub(super) fn take_over(&self) -> io::Result<()> {
        let mut taken = lock(&self.taken);
        self.tty.make_raw()?;
        self.inbox.listen(true);
        let screen = if taken.is_some() { String::new() } else { modes::enter_screen() };
        taken.get_or_insert_default();
        self.tty.write((screen + &modes::switch_on()).as_bytes())
    }

    pub(super) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let taken = lock(&self.taken);
        if taken.is_some() { self.tty.write(bytes) } else { Ok(()) }
    }

    /// After these bytes, `farewell` is what removes our images.
    pub(super) fn write_frame(&self, bytes: &[u8], farewell: String) -> io::Result<()> {
        let mut taken = lock(&self.taken);
        let Some(kept) = taken.as_mut() else { return Ok(()) };
        *kept = farewell;
        self.tty.write(bytes)
    }

    /// Sends the queries, and DA1 to mark the end of their replies.
    pub(super) fn ask(&self, queries: &str) -> io::Result<()> {
        self.inbox.expect_answer();
        self.write([queries, LAST_QUERY].concat().as_bytes())
    }

    /// Leaves the terminal as it was found. Safe to run twice. Errors are ignored:
    /// each step is worth trying, and there is nowhere to report them.
    pub(super) fn restore(&self) {
        let _restoring = lock(&self.restoring);
        let mut taken = lock(&self.taken);
        if let Some(farewell) = taken.take() {
            // Reports already on their way arrive before the answer to one more query.
            let answers = self.inbox.has_had_answer();
            if answers {
                self.inbox.expect_answer();
            }
            let query = if answers { LAST_QUERY } else { "" };
            let sent = self.tty.write((farewell + &modes::switch_off() + query).as_bytes());
            drop(taken);
            if !(answers && sent.is_ok() && self.inbox.wait_for_answers(DRAIN_TIMEOUT)) {
                self.tty.discard_input();
            }
        }
        self.inbox.listen(false);
        self.tty.make_normal();
    }

    /// Makes a panic on any thread restore first, so that its message can be read.
    pub(super) fn restore_on_panic(self: &Arc<Self>) {
        let shared = Arc::downgrade(self);
        guard::on_other_panics(move |report| {
            if let Some(shared) = Weak::upgrade(&shared) {
                shared.restore_or_give_up();
            }
            report();
            process::exit(101);
        });
    }

    /// After a fatal signal: returns once the process may be ended by force.
    pub(super) fn restore_after_grace(self: &Arc<Self>) {
        thread::sleep(GRACE);
        let stuck_in_write = self.taken.try_lock().is_err();
        if stuck_in_write { self.tty.make_normal() } else { self.restore_or_give_up() }
    }

    /// The caller may hold a lock that a restore needs, or the terminal may not be reading.
    fn restore_or_give_up(self: &Arc<Self>) {
        let shared = Arc::clone(self);
        let (done, wait) = mpsc::channel();
        let _ = thread::Builder::new().spawn(move || {
            shared.restore();
            done.send(())
        });
        let _ = wait.recv_timeout(DRAIN_TIMEOUT + GRACE);
        self.tty.make_normal();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
