//! Builds a spatial index for a large file that has none, and keeps it in the cache.
//!
//! The index holds a copy of the features. They are taken in the order of their rows, a `run` of
//! some megabytes at a time, and each run is divided into blocks by place and by level of thinning.
//! Runs are never merged, so the memory does not grow with the file, and each run can be queried as
//! soon as it has been written.
//!
//! A text format feeds its `Builder` into an index through `intake`. A source that can be read
//! without an index gets one in the background, through `deferred`.

mod deferred;
mod error;
mod file;
mod footer;
mod intake;
mod key;
mod layout;
mod options;
mod run;
mod source;
#[cfg(test)]
mod tests;
mod writer;

pub(super) use self::deferred::with_deferred_index;
pub(super) use self::intake::{cached_source, indexing_builder};
pub(super) use self::key::{CacheKey, Stored};
pub(super) use self::options::{IndexOptions, max_whole_bytes};
