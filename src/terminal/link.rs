//! Taking the terminal over, and the one way of giving it back, from any thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak, mpsc};
use std::time::Duration;
use std::{io, panic, process, thread};

use super::Tty;
use super::inbox::Inbox;
use super::probe::LAST_QUERY;

const ALTERNATE_SCREEN: &str = "\x1b[?1049h";
/// No cursor, no autowrap; mouse buttons, drags and moves in SGR form; bracketed paste.
const MODES_ON: &str = "\x1b[?25l\x1b[?7l\x1b[?1000h\x1b[?1002h\x1b[?1003h\x1b[?1006h\x1b[?2004h";
const REPORTS_OFF: &str = "\x1b[?1003l\x1b[?1002l\x1b[?1000l\x1b[?1016l\x1b[?1006l\x1b[?2004l";
const SCREEN_BACK: &str = "\x1b[m\x1b[?7h\x1b[?1049l\x1b[?25h";

const DRAIN_PATIENCE: Duration = Duration::from_secs(2);
/// How long the main thread gets to end by itself, and a write to get through.
const GRACE: Duration = Duration::from_secs(1);

/// The terminal as all threads share it.
pub(super) struct Link {
    pub(super) tty: Tty,
    pub(super) inbox: Inbox,
    /// Whether the screen is ours. Locked for each write, so no frame follows a restore.
    taken: Mutex<bool>,
    /// Locked for a whole restore, so a second one waits for the first.
    restoring: Mutex<()>,
}

impl Link {
    pub(super) fn new(tty: Tty) -> Arc<Self> {
        let (inbox, taken, restoring) = Default::default();
        Arc::new(Self { tty, inbox, taken, restoring })
    }

    /// Safe to repeat: after an outside SIGSTOP nothing says which modes are left.
    pub(super) fn take_over(&self) -> io::Result<()> {
        let mut taken = lock(&self.taken);
        self.tty.make_raw()?;
        self.inbox.listen(true);
        let screen = if *taken { "" } else { ALTERNATE_SCREEN };
        *taken = true;
        self.tty.write([screen, MODES_ON].concat().as_bytes())
    }

    pub(super) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let taken = lock(&self.taken);
        if *taken { self.tty.write(bytes) } else { Ok(()) }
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
        if std::mem::take(&mut *taken) {
            // Reports already on their way arrive before the answer to one more query.
            let answers = self.inbox.has_had_answer();
            if answers {
                self.inbox.expect_answer();
            }
            let query = if answers { LAST_QUERY } else { "" };
            let sent = self.tty.write([REPORTS_OFF, SCREEN_BACK, query].concat().as_bytes());
            drop(taken);
            if !(answers && sent.is_ok() && self.inbox.wait_for_answers(DRAIN_PATIENCE)) {
                self.tty.discard_input();
            }
        }
        self.inbox.listen(false);
        self.tty.make_normal();
    }

    /// Makes a panic on any thread restore first, so that its message can be read.
    pub(super) fn restore_on_panic(self: &Arc<Self>) {
        let (link, report) = (Arc::downgrade(self), panic::take_hook());
        panic::set_hook(Box::new(move |panic| {
            // Threads that decode foreign data say so in their name, and catch their panics.
            if thread::current().name().is_some_and(|name| name.starts_with("guarded")) {
                return;
            }
            if let Some(link) = Weak::upgrade(&link) {
                link.restore_or_give_up();
            }
            report(panic);
            process::exit(101);
        }));
    }

    /// After a fatal signal: returns once the process may be ended by force.
    pub(super) fn restore_after_grace(self: &Arc<Self>) {
        thread::sleep(GRACE);
        let stuck_in_write = self.taken.try_lock().is_err();
        if stuck_in_write { self.tty.make_normal() } else { self.restore_or_give_up() }
    }

    /// The caller may hold a lock that a restore needs, or the terminal may not be reading.
    fn restore_or_give_up(self: &Arc<Self>) {
        let (link, (done, wait)) = (Arc::clone(self), mpsc::channel());
        let _ = thread::Builder::new().spawn(move || {
            link.restore();
            done.send(())
        });
        let _ = wait.recv_timeout(DRAIN_PATIENCE + GRACE);
        self.tty.make_normal();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
