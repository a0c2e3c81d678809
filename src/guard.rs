//! Catches panics in third-party decoders, so that a damaged file cannot crash the program.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    /// Whether this thread is inside [`guarded`]. The panic hook stays silent while it is.
    static IS_GUARDING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `decode`, and returns `None` if it panics. After a panic, the caller must discard whatever
/// `decode` was changing, because that may be left in an inconsistent state.
pub(crate) fn guarded<T>(decode: impl FnOnce() -> T) -> Option<T> {
    let was_guarding = IS_GUARDING.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDING.set(was_guarding);
    outcome.ok()
}

/// Installs a panic hook that calls `report` for every panic outside [`guarded`].
///
/// `report` receives a function that runs the previous hook, so it can restore the terminal before
/// the panic message is printed.
#[cfg(feature = "cli")]
pub(crate) fn on_other_panics(report: impl Fn(&dyn Fn()) + Send + Sync + 'static) {
    let previous_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !IS_GUARDING.get() {
            report(&|| previous_hook(panic));
        }
    }));
}
