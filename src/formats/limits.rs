//! Limits on the size and nesting of input files, and the errors for exceeding them. They keep a
//! damaged or hostile file from exhausting memory.

use super::error::ContentError;
pub(super) use crate::io::MAX_BYTES;

const MILLION: usize = 1_000_000;

/// How deeply containers may be nested. A gzipped zip has a depth of 2.
pub(super) const MAX_CONTAINER_DEPTH: usize = 3;
/// How deeply JSON values or XML elements may be nested.
pub(super) const MAX_DEPTH: usize = 100;
/// The maximum number of elements in an XML file.
pub(super) const MAX_ELEMENTS: usize = 20_000_000;
/// The maximum number of XML elements in one feature, not counting the points of a track. Each
/// element takes about 100 bytes of memory, however short it is in the file.
pub(super) const MAX_HELD_ELEMENTS: usize = 1_000_000;

/// A limit that an input exceeds.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Limit {
    #[error("it is nested deeper than the limit of {MAX_DEPTH} levels")]
    Depth,
    #[error("it holds more than the limit of {} million XML elements", MAX_ELEMENTS / MILLION)]
    Elements,
    #[error(
        "one of its features holds more than the limit of {} million XML elements",
        MAX_HELD_ELEMENTS / MILLION
    )]
    HeldElements,
}

impl ContentError for Limit {}

impl From<Limit> for String {
    fn from(limit: Limit) -> Self {
        limit.to_string()
    }
}
