//! Takes the terminal over, writes to it, and restores it. A normal exit, a suspend, a panic and a
//! fatal signal all restore it through the same code, which any thread may run.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak, mpsc};
use std::time::Duration;
use std::{io, process, thread};

use super::inbox::Inbox;
use super::modes;
use super::probe::LAST_QUERY;
use super::system::Tty;
use crate::folders::remove_temporary_files;
use crate::guard;

/// How long a restore waits for input that is still on its way.
const DRAIN_TIMEOUT: Duration = Duration::from_secs(2);
/// How long to wait for the main thread to exit by itself, or for a write to finish.
const GRACE: Duration = Duration::from_secs(1);
/// The exit code of a Rust program whose main thread panics.
const PANIC_EXIT_CODE: i32 = 101;

/// The terminal as all threads share it.
pub(super) struct SharedTty {
    pub(super) tty: Tty,
    pub(super) inbox: Inbox,
    /// `Some` while the terminal is taken over. It holds the escape sequences that remove our
    /// images from the screen. Every write locks it, so no frame can be written after a restore.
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

    /// Switches to raw mode and the alternate screen. This is safe to repeat, which is needed after
    /// a SIGSTOP from outside, when there is no telling which modes are still on.
    pub(super) fn take_over(&self) -> io::Result<()> {
        let mut taken = lock(&self.taken);
        self.tty.make_raw()?;
        self.tty.restore_on_crash(modes::switch_off());
        self.inbox.listen(true);
        let screen = if taken.is_some() { String::new() } else { modes::enter_screen() };
        taken.get_or_insert_default();
        self.tty.write((screen + &modes::switch_on()).as_bytes())
    }

    /// Writes the bytes, or drops them if the terminal has been restored.
    pub(super) fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let taken = lock(&self.taken);
        if taken.is_some() { self.tty.write(bytes) } else { Ok(()) }
    }

    /// Writes a frame, and remembers `cleanup`, the sequences that will remove its images.
    pub(super) fn write_frame(&self, bytes: &[u8], cleanup: String) -> io::Result<()> {
        let mut taken = lock(&self.taken);
        let Some(current_cleanup) = taken.as_mut() else { return Ok(()) };
        *current_cleanup = cleanup;
        self.tty.write(bytes)
    }

    /// Sends the queries, and DA1 to mark the end of their replies.
    pub(super) fn ask(&self, queries: &str) -> io::Result<()> {
        self.inbox.expect_answer();
        self.write([queries, LAST_QUERY].concat().as_bytes())
    }

    /// Leaves the terminal as it was found. This is safe to run twice. Errors are ignored, because
    /// each step is worth trying and there is nowhere to report them.
    pub(super) fn restore(&self) {
        let _restoring = lock(&self.restoring);
        let mut taken = lock(&self.taken);
        if let Some(cleanup) = taken.take() {
            // Mouse reports that are already on their way must not end up in the shell. They all
            // arrive before the answer to one more query, so wait for that if the terminal answers.
            let answers_queries = self.inbox.has_had_answer();
            if answers_queries {
                self.inbox.expect_answer();
            }
            let query = if answers_queries { LAST_QUERY } else { "" };
            let sent = self.tty.write((cleanup + &modes::switch_off() + query).as_bytes());
            drop(taken);
            let is_drained =
                answers_queries && sent.is_ok() && self.inbox.wait_for_answers(DRAIN_TIMEOUT);
            if !is_drained {
                self.tty.discard_input();
            }
        }
        self.inbox.listen(false);
        self.tty.make_normal();
    }

    /// Returns to the shell's screen and prints the text there, but goes on reading keys.
    pub(super) fn step_aside(&self, text: &str) -> io::Result<()> {
        self.restore();
        self.tty.make_raw()?;
        self.tty.restore_on_crash(String::new());
        self.inbox.listen(true);
        self.tty.write(text.replace('\n', "\r\n").as_bytes())
    }

    /// Makes a panic on any thread restore the terminal first, so that its message can be read, and
    /// then end the process.
    pub(super) fn restore_on_panic(self: &Arc<Self>) {
        let shared = Arc::downgrade(self);
        guard::on_other_panics(move |report| {
            if let Some(shared) = Weak::upgrade(&shared) {
                shared.restore_or_give_up();
            }
            report();
            remove_temporary_files();
            process::exit(PANIC_EXIT_CODE);
        });
    }

    /// Runs after a fatal signal. Gives the main thread time to exit by itself, and then restores
    /// the terminal as far as possible. The caller then ends the process.
    pub(super) fn restore_after_grace(self: &Arc<Self>) {
        thread::sleep(GRACE);
        let stuck_in_write = self.taken.try_lock().is_err();
        if stuck_in_write { self.tty.make_normal() } else { self.restore_or_give_up() }
    }

    /// Restores on another thread, with a timeout. A restore could block for ever if the caller
    /// holds one of its locks, or if the terminal has stopped reading.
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
