//! Frames to bytes. No I/O.

mod cursor;
mod encoder;
mod frame;
mod glyph;
mod pen;
mod rows;
mod screen_model;
mod shift;
mod sketch;
#[cfg(test)]
mod tests;

pub(super) use encoder::{Encoder, STATUS_QUERY};
pub(crate) use frame::Frame;
pub(super) use frame::{Budget, Controls};
pub(crate) use rows::print_rows;
