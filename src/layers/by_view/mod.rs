//! Reads a large layer view by view.
//!
//! The drawing thread tells the [`Loader`] where the user looks. If the features that the layer
//! holds do not serve that view, the loader makes a `Request`, and a thread does the `reading`.
//! Each result is a [`Snapshot`]: a set of features, indexed and styled, that replaces the layer's.

mod coverage;
mod density;
mod limits;
mod loader;
mod reading;
mod request;
mod snapshot;

pub(crate) use self::coverage::{Coverage, Detail};
pub(crate) use self::loader::Loader;

#[cfg(test)]
mod tests;
