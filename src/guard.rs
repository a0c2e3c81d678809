//! Running other people's decoders on foreign data, which may make them panic.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

thread_local! {
    static IS_GUARDING: Cell<bool> = const { Cell::new(false) };
}

/// `None` if `decode` panics. What it was working on must then be thrown away.
pub(crate) fn guarded<T>(decode: impl FnOnce() -> T) -> Option<T> {
    let was_guarding = IS_GUARDING.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDING.set(was_guarding);
    outcome.ok()
}

/// Puts `report` in place of the panic hook, for the panics that are not caught here.
/// It is given a call of the hook that it replaces.
#[cfg(feature = "cli")]
pub(crate) fn on_other_panics(report: impl Fn(&dyn Fn()) + Send + Sync + 'static) {
    let earlier = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !IS_GUARDING.get() {
            report(&|| earlier(panic));
        }
    }));
}
