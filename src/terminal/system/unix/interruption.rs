//! What a fatal signal does outside the explorer: it ends the program as usual, but only once the
//! temporary files are gone.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::{SigId, flag, low_level};

use super::crash;
use crate::folders;

pub(super) const FATAL: [i32; 4] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];

/// The handlers that mark the program as ending. There are none once the explorer has taken over.
static HANDLERS: Mutex<Vec<SigId>> = Mutex::new(Vec::new());

/// Makes fatal signals remove the temporary files first. If that cannot be arranged, the signals
/// keep their usual effect.
pub(crate) fn clean_up_on_signals() {
    // With a handler, a write beyond `ulimit -f` fails as on a full disk, instead of being fatal.
    let _ = flag::register(SIGXFSZ, Arc::default());

    // The thread is started first, because without it the handlers would swallow the signals.
    let Ok(signals) = Signals::new([0; 0]) else { return };
    let watched = signals.handle();
    if thread::Builder::new().name("interruption".into()).spawn(|| watch(signals)).is_err() {
        return;
    }
    let mut handlers = handlers();
    for signal in FATAL.into_iter().filter(|&signal| !crash::is_ignored(signal)) {
        if watched.add_signal(signal).is_ok() {
            handlers.extend(flag::register(signal, folders::ending_flag()));
        }
    }
}

/// Leaves fatal signals to the explorer, which has its view to save before it ends.
pub(super) fn hand_over() {
    for handler in handlers().drain(..) {
        low_level::unregister(handler);
    }
}

fn handlers() -> MutexGuard<'static, Vec<SigId>> {
    HANDLERS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn watch(mut signals: Signals) {
    for signal in signals.forever() {
        let is_handed_over = handlers().is_empty();
        // The signal may have come just before the explorer took over.
        if !is_handed_over || folders::ending_flag().load(SeqCst) {
            folders::remove_temporary_files();
            // A shell stops a loop on Ctrl+C only if the command has died of the signal itself.
            let _ = low_level::emulate_default_handler(signal);
        }
    }
}
