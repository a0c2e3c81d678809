//! Restores the terminal when the program aborts, as it does when memory or the stack runs out.
//!
//! No other thread can be relied on then, so the signal handler does the work itself. It allocates
//! nothing and never waits long for a lock. Installing such a handler takes `unsafe`.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_uint, c_void};
use std::fs::File;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;
use std::{mem, ptr, thread};

use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP};
use rustix::termios::{self, OptionalActions, QueueSelector, Termios};

type Handler = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);

const CRASHES: [c_int; 6] = [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTRAP];
/// A terminal that has stopped reading would block the handler, so an alarm ends the process.
const MAX_SECONDS: c_uint = 3;
/// How long to wait for mouse reports that are on their way, which the shell would take as typing.
const SETTLING_TIME: Duration = Duration::from_millis(50);
/// Ends a control string and a synchronised update, in case a frame was broken off within one.
const END_OF_FRAME: &[u8] = b"\x1b\\\x1b[?2026l";
/// Rust prints the cause before it aborts, but onto the screen that the handler then leaves.
const ABORT_MESSAGE: &[u8] = b"mapglass: aborted, most likely because it ran out of memory\n";

/// All that the handler needs in order to restore the terminal.
pub(super) struct Rescue {
    pub terminal: File,
    pub settings: Termios,
    /// The escape sequences that switch off the terminal's modes.
    pub sequences: String,
}

static RESCUE: Mutex<Option<Rescue>> = Mutex::new(None);
static HAS_CRASHED: AtomicBool = AtomicBool::new(false);
/// For each of `CRASHES`, the handler that ours replaced. Rust's own reports a stack overflow.
static EARLIER_HANDLERS: OnceLock<[Option<Handler>; CRASHES.len()]> = OnceLock::new();

/// Says how to restore the terminal from now on, or that it needs no restoring.
pub(super) fn set_rescue(rescue: Option<Rescue>) {
    if rescue.is_some() {
        EARLIER_HANDLERS.get_or_init(|| CRASHES.map(install));
    }
    *RESCUE.lock().unwrap_or_else(PoisonError::into_inner) = rescue;
}

/// Whether some thread has crashed. The others must then leave the terminal alone.
pub(super) fn has_crashed() -> bool {
    HAS_CRASHED.load(SeqCst)
}

/// Whether the signal is ignored, as SIGHUP is under `nohup`.
pub(super) fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and a null action only asks for the current one.
    unsafe {
        let mut current: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut current);
        current.sa_sigaction == libc::SIG_IGN
    }
}

/// Installs [`on_crash`], and returns the earlier handler if that takes the same arguments.
fn install(signal: c_int) -> Option<Handler> {
    // SAFETY: all zeros are a valid `sigaction`, and `SA_SIGINFO` says that a handler is a
    // `Handler`, both for ours and for the earlier one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = on_crash as Handler as usize;
        // After a stack overflow, the handler can only run on the spare stack that Rust provides.
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        let mut earlier: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, &action, &mut earlier);
        let is_function = ![libc::SIG_DFL, libc::SIG_IGN].contains(&earlier.sa_sigaction);
        let is_handler = is_function && earlier.sa_flags & libc::SA_SIGINFO != 0;
        is_handler.then(|| mem::transmute::<usize, Handler>(earlier.sa_sigaction))
    }
}

extern "C" fn on_crash(signal: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: `alarm` may be called in a signal handler.
    unsafe { libc::alarm(MAX_SECONDS) };
    if HAS_CRASHED.swap(true, SeqCst) {
        // When memory runs out, several threads may abort at once. The first ends the process.
        thread::sleep(Duration::from_secs(MAX_SECONDS.into()));
    } else if let Some(rescue) = lock_rescue().as_deref().and_then(Option::as_ref) {
        rescue.restore();
        if signal == SIGABRT {
            write_all(rustix::stdio::stderr(), ABORT_MESSAGE);
        }
    }
    for crash in CRASHES {
        // SAFETY: `signal` may be called in a signal handler.
        unsafe { libc::signal(crash, libc::SIG_DFL) };
    }
    let index = CRASHES.iter().position(|&crash| crash == signal);
    if let Some(earlier) = index.and_then(|index| EARLIER_HANDLERS.get()?[index]) {
        earlier(signal, info, context);
    }
    // The signal is delivered as soon as this handler returns, and then ends the process.
    let _ = signal_hook::low_level::raise(signal);
}

/// Gives up if the lock stays taken, because the crashed thread itself may hold it.
fn lock_rescue() -> Option<MutexGuard<'static, Option<Rescue>>> {
    RESCUE.try_lock().ok().or_else(|| {
        thread::sleep(SETTLING_TIME);
        RESCUE.try_lock().ok()
    })
}

impl Rescue {
    fn restore(&self) {
        // The settings come first, because unlike a write, changing them cannot block.
        let _ = termios::tcsetattr(&self.terminal, OptionalActions::Now, &self.settings);
        write_all(&self.terminal, END_OF_FRAME);
        write_all(&self.terminal, self.sequences.as_bytes());
        thread::sleep(SETTLING_TIME);
        let _ = termios::tcflush(&self.terminal, QueueSelector::IFlush);
    }
}

fn write_all(file: impl std::os::fd::AsFd, mut bytes: &[u8]) {
    while !bytes.is_empty()
        && let Ok(count @ 1..) = rustix::io::write(&file, bytes)
    {
        bytes = &bytes[count..];
    }
}
