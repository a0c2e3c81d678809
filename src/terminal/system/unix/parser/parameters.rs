//! The parameters of a control sequence.

/// The numbers in `1;2;3`. An empty one is 0; anything malformed spoils them all.
pub(super) fn numbers(parameters: &str) -> Option<Vec<u16>> {
    parameters.split(';').map(|n| if n.is_empty() { Some(0) } else { n.parse().ok() }).collect()
}
