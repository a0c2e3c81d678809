//! Paints a `Scene` onto pixels, at any resolution.
//!
//! The sheet (the endless grid of cells that the pane looks onto) is painted in fixed chunks. Each
//! chunk is painted from its own coordinates alone, so it looks the same wherever the pane is.
//! `chunk.rs` is the place to start reading.
//!
//! Three units of length appear here:
//!
//! - *View pixels* are the screen's pixels. Line widths are given in them.
//! - *Canvas pixels* are the ones being painted. A cell may have any number, and they need not be
//!   square.
//! - *The plane* is the square that tiles cover, from 0 to 1 on each axis, with y pointing south.

mod arrows;
mod canvas;
mod chunk;
mod class_colors;
mod clip;
mod coasts;
mod contents;
mod dense;
mod grid;
mod ink;
mod limb;
mod look;
mod mass;
mod mesh;
mod night;
mod patch;
mod points;
mod raster;
mod raster_mesh;
mod sampler;
mod scene;
mod shapes;
mod smooth;
mod styled;
mod sun;
mod surface;
mod theme;
mod tile_grid;
mod tile_window;
mod traces;
mod vector;
mod world;

pub use look::Detail;
pub use theme::{Theme, ThemeError};

pub(crate) use arrows::{CALM_SHARE, STRONG_SHARE};
pub(crate) use canvas::{Canvas, Purpose, Resolution};
pub(crate) use chunk::{Chunk, ChunkId};
pub(crate) use class_colors::ClassColors;
pub(crate) use contents::Contents;
pub(crate) use grid::{Axis, Grid, GridLines, grid_color_on};
pub(crate) use ink::ink_on;
pub(crate) use look::Look;
pub(crate) use night::Night;
pub(crate) use points::{CellPoints, DENSE, Marker, PointStyle, density_power};
pub(crate) use raster_mesh::on_plane;
pub(crate) use scene::{Scene, has_raster_base, shown_window};
pub(crate) use shapes::world_copies;
pub(crate) use surface::drawn_width;
pub(crate) use theme::{
    LabelStyle, MapLibreStyle, Rules, SourceKind, SourcedTile, StatedView, Symbol as StyledSymbol,
    Typography,
};
pub(crate) use tile_grid::{TileGrid, TileMark};
pub(crate) use traces::{Arrow, Trace};
