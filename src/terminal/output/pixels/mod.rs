//! Sends a frame's picture by a graphics protocol.
//!
//! With kitty's protocol the terminal stores images, so `uploads` sends each one once and
//! `placements` says where to show it. With sixel nothing is stored, and `sixels` repaints what
//! changed. `printed` prints a map once, for `mapglass render`.

mod placements;
mod printed;
mod sixels;
mod uploads;

pub(super) use placements::Placements;
pub(crate) use printed::print_with_picture;
pub(super) use sixels::Sixels;
pub(super) use uploads::Uploads;
