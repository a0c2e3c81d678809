//! The parameters of a control sequence.

/// Parses a list such as `1;2;3`. An empty parameter is 0. Returns `None` if any is malformed.
pub(super) fn numbers(parameters: &str) -> Option<Vec<u16>> {
    let number = |text: &str| if text.is_empty() { Some(0) } else { text.parse().ok() };
    parameters.split(';').map(number).collect()
}
