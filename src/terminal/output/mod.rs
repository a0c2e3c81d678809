//! Frames to bytes. No I/O.

mod cursor;
mod encoder;
mod glyph;
mod pen;
mod rows;
mod shift;
mod shown;
mod sketch;
#[cfg(test)]
mod tests;

pub(crate) use encoder::Frame;
pub(super) use encoder::{Controls, Encoder, Ration, STATUS_QUERY};
pub(crate) use rows::print_rows;
