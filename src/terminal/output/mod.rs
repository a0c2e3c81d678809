//! Turns frames into the bytes that draw them. Nothing here does any I/O.
//!
//! The `encoder` keeps a `screen_model` of what the terminal shows, and sends only the differences
//! from the `grid` of the next frame.
//! `shift` moves what is already on the screen, `cells` sends the changed cells, and `pixels` sends
//! images. `cursor` and `pen` find the shortest escape sequences for positions and colours.

mod ascii;
mod cells;
mod cursor;
mod encoder;
mod frame;
mod glyph;
mod grid;
mod passthrough;
mod pen;
mod pixels;
mod right_to_left;
mod rows;
mod screen_model;
mod shift;
mod sketch;
#[cfg(test)]
mod tests;

pub(crate) use ascii::reduce_to_ascii;
pub(super) use encoder::{Encoded, Encoder, Repaint};
pub(super) use frame::{Budget, Controls};
pub(crate) use frame::{Frame, Pixels};
pub(super) use passthrough::Passthrough;
pub(crate) use pixels::print_with_picture;
pub(crate) use right_to_left::reorder;
pub(crate) use rows::print_rows;
pub(super) use screen_model::STATUS_QUERY;
