//! A frame's picture, by each protocol.

mod placements;
mod printed;
mod sixels;
mod uploads;

pub(super) use placements::Placements;
pub(crate) use printed::print_with_picture;
pub(super) use sixels::Sixels;
pub(super) use uploads::Uploads;
