//! Settings that one key steps through.

/// The one after `current`, going round.
pub(super) fn next_after<T: Clone + PartialEq>(all: &[T], current: &T) -> T {
    let next = all.iter().position(|each| each == current).map_or(0, |at| (at + 1) % all.len());
    all[next].clone()
}
