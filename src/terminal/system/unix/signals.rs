//! Signals and job control.
//!
//! A signal handler only sets a flag and writes a byte to a pipe. A thread waits on that pipe, and
//! wakes the main thread with a message.

use std::io::{self, IsTerminal, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use rustix::process::{self, Signal};
use signal_hook::consts::{SIGCONT, SIGSTOP, SIGTSTP, SIGWINCH};
use signal_hook::{flag, low_level};

use super::interruption::{self, FATAL};
use super::tty::Tty;
use crate::folders;
use crate::terminal::channel::{Message, Waker};

/// How long the main thread gets for saving, once the terminal is restored. A terminal that hangs
/// up is often found to be gone before SIGHUP arrives, so the signal comes in the middle of that.
const SAVING_TIME: Duration = Duration::from_secs(4);
/// A shell kills a stopped job by sending a fatal signal along with SIGCONT. This is how long to
/// wait for that signal's handler, which may run on another thread.
const HANDLER_DELAY: Duration = Duration::from_millis(50);

/// The flags that the signal handlers set.
#[derive(Clone, Default)]
pub(in crate::terminal) struct Signals {
    /// 128 plus the number of a fatal signal, or 0 if there has been none.
    exit_code: Arc<AtomicUsize>,
    resized: Arc<AtomicBool>,
    stop: Arc<AtomicBool>,
    continued: Arc<AtomicBool>,
}

impl Signals {
    /// Installs the handlers, and starts the thread that turns signals into messages. After a fatal
    /// signal, that thread runs `on_fatal` and then ends the process, unless it has already exited.
    pub(in crate::terminal) fn watch(
        waker: Waker,
        on_fatal: impl FnOnce() + Send + 'static,
    ) -> io::Result<Self> {
        let signals = Self::default();
        let (mut wake_reader, wake_writer) = io::pipe()?;
        for signal in FATAL {
            flag::register_usize(signal, Arc::clone(&signals.exit_code), 128 + signal as usize)?;
        }
        interruption::hand_over();
        flag::register(SIGWINCH, Arc::clone(&signals.resized))?;
        flag::register(SIGTSTP, Arc::clone(&signals.stop))?;
        flag::register(SIGCONT, Arc::clone(&signals.continued))?;
        // Handlers run in the order of registration, so each flag is set before the thread wakes.
        for signal in FATAL.into_iter().chain([SIGWINCH, SIGTSTP, SIGCONT]) {
            low_level::pipe::register(signal, wake_writer.try_clone()?)?;
        }
        let flags = signals.clone();
        thread::Builder::new().name("signals".into()).spawn(move || {
            loop {
                if let Some(code) = flags.exit_code() {
                    // If the `Terminal` has been dropped, there is nothing left to restore.
                    if waker.send(Message::Ended(code)) {
                        on_fatal();
                    }
                    thread::sleep(SAVING_TIME);
                    folders::remove_temporary_files();
                    low_level::exit(code.into());
                }
                let resized = flags.resized.swap(false, SeqCst);
                waker.send(if resized { Message::Resized } else { Message::Pending });
                if wake_reader.read_exact(&mut [0]).is_err() {
                    return;
                }
            }
        })?;
        Ok(signals)
    }

    /// Whether SIGTSTP has arrived since the last call.
    pub(in crate::terminal) fn take_stop(&self) -> bool {
        self.stop.swap(false, SeqCst)
    }

    /// Whether SIGCONT has arrived since the last call.
    pub(in crate::terminal) fn take_continue(&self) -> bool {
        self.continued.swap(false, SeqCst)
    }

    /// Stops the whole process group, because a shell waits for every process of a pipeline to
    /// stop. Returns true after `fg`, and false if the job was woken in order to be killed. After
    /// `bg` it stops again.
    pub(in crate::terminal) fn stop_until_foreground(&self, tty: &Tty) -> bool {
        let _ = process::kill_current_process_group(Signal::TSTP);
        loop {
            // In this process SIGTSTP only sets a flag, so it takes SIGSTOP to really stop.
            let _ = low_level::raise(SIGSTOP);
            if !tty.is_foreground() {
                thread::sleep(HANDLER_DELAY);
            }
            let killed = self.exit_code().is_some();
            if killed || tty.is_foreground() {
                self.take_stop();
                self.take_continue();
                return !killed;
            }
        }
    }

    fn exit_code(&self) -> Option<u8> {
        u8::try_from(self.exit_code.load(SeqCst)).ok().filter(|&code| code != 0)
    }
}

/// Whether a shell would notice if the program stopped. It would not if the program was started
/// without a shell, or inside `$(...)`, which runs in the shell's own process group.
pub(in crate::terminal) fn has_job_control() -> bool {
    let group = process::getpgrp();
    let is_in_substitution = group != process::getpid() && !io::stdout().is_terminal();
    !is_in_substitution && process::getsid(None).is_ok_and(|session| session != group)
}
