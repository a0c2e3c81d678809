//! A helper for settings whose values one key cycles through, such as the theme or the units.

/// The value after `current`, wrapping round at the end. If `current` is not in the list, the
/// result is the first value.
pub(super) fn next_after<T: Clone + PartialEq>(all: &[T], current: &T) -> T {
    let next =
        all.iter().position(|value| value == current).map_or(0, |index| (index + 1) % all.len());
    all[next].clone()
}
