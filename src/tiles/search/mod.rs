//! Searches a source's vector tiles by name, by kind of place and by address.
//!
//! - A [`NameIndex`] holds an `entry` for everything that can be found in the tiles read so far.
//! - The tiles of a local source are read by a `scan`. Those of a server come from a `ring` around
//!   the view.
//! - The typed text becomes a `query`, with the help of `words` and the table of `kinds`.
//! - `ranking` picks the entries that match, and `addresses` the house numbers.
//! - `branches` reads a street that follows a name or a kind.

mod addresses;
mod branches;
mod entry;
mod found;
mod index;
mod kinds;
mod query;
mod ranking;
mod ring;
mod scan;
mod words;

pub(crate) use found::{Fit, Street, StreetBasis, TileMatch};
pub(crate) use index::{Coverage, MAX_TILES as MAX_TILES_SEARCHED, NameIndex};
pub(crate) use query::seeks_kind_or_address;
pub(crate) use ring::Ring;
