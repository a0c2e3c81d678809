//! Frames to bytes. No I/O.

mod cursor;
mod encoder;
mod glyph;
mod pen;
mod rows;
#[cfg(test)]
mod tests;

pub(super) use encoder::Encoder;
pub(crate) use rows::print_rows;
