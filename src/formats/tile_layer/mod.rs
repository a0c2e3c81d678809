//! Opens one layer of a set of vector tiles as features.
//!
//! `opening` decides whether that is wanted, and `survey` learns the layer's fields from a sample.
//! `source` answers each query with a `scan` through the tiles of one zoom level.
//!
//! A tile holds only a piece of a feature that crosses its edge. `pieces` cuts the pieces off at the
//! edge with `clipping`, `crossings` finds their continuations in the next tiles, and a `group` of
//! them is made one geometry again by `joining`.

mod cache;
mod clipping;
mod crossings;
mod group;
mod joining;
mod layer;
mod opening;
mod pieces;
mod rows;
mod scan;
mod source;
mod survey;

pub(super) use self::opening::layer_for;
pub(crate) use self::opening::open_tile_layer;

#[cfg(test)]
mod tests;
