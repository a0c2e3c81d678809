//! Signals and job control.

use std::io::{self, IsTerminal, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

use rustix::process::{self, Signal};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGSTOP, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::{flag, low_level};

use super::tty::Tty;
use crate::terminal::channel::{Message, Waker};

const FATAL: [i32; 4] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];
/// Time for the handler of a signal that came along with SIGCONT to run on another thread.
const HANDLER_DELAY: Duration = Duration::from_millis(50);

/// The flags that the signal handlers set.
#[derive(Clone, Default)]
pub(in crate::terminal) struct Signals {
    exit_code: Arc<AtomicUsize>,
    resized: Arc<AtomicBool>,
    stop: Arc<AtomicBool>,
    continued: Arc<AtomicBool>,
}

impl Signals {
    /// Turns signals into messages. After a fatal one, `on_fatal` runs on the
    /// signal thread; if the process is still there afterwards, it is ended.
    pub(in crate::terminal) fn watch(
        waker: Waker,
        on_fatal: impl FnOnce() + Send + 'static,
    ) -> io::Result<Self> {
        let signals = Self::default();
        let (mut wake_reader, wake_writer) = io::pipe()?;
        for signal in FATAL {
            flag::register_usize(signal, Arc::clone(&signals.exit_code), 128 + signal as usize)?;
        }
        flag::register(SIGWINCH, Arc::clone(&signals.resized))?;
        flag::register(SIGTSTP, Arc::clone(&signals.stop))?;
        flag::register(SIGCONT, Arc::clone(&signals.continued))?;
        // Handlers run in this order, so the flag is up before the thread wakes.
        for signal in FATAL.into_iter().chain([SIGWINCH, SIGTSTP, SIGCONT]) {
            low_level::pipe::register(signal, wake_writer.try_clone()?)?;
        }
        let flags = signals.clone();
        thread::Builder::new().name("signals".into()).spawn(move || {
            loop {
                if let Some(code) = flags.exit_code() {
                    // With the `Terminal` gone there is nothing left to restore.
                    if waker.send(Message::Ended(code)) {
                        on_fatal();
                    }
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

    pub(in crate::terminal) fn take_stop(&self) -> bool {
        self.stop.swap(false, SeqCst)
    }

    pub(in crate::terminal) fn take_continue(&self) -> bool {
        self.continued.swap(false, SeqCst)
    }

    /// Stops the whole job, since a shell waits for all of it. Returns true after
    /// `fg`, and false if the job was woken to be killed.
    pub(in crate::terminal) fn stop_until_foreground(&self, tty: &Tty) -> bool {
        let _ = process::kill_current_process_group(Signal::TSTP);
        loop {
            // Our own SIGTSTP only sets a flag.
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

/// Whether a shell would notice a stop. It does not when the program was started
/// without one, nor inside `$(...)`, which runs in the shell's own process group.
pub(in crate::terminal) fn has_job_control() -> bool {
    let group = process::getpgrp();
    let substituted = group != process::getpid() && !io::stdout().is_terminal();
    !substituted && process::getsid(None).is_ok_and(|session| session != group)
}
