//! Tiles onto pixels. The sheet is painted in fixed chunks, each from its own
//! coordinates alone, so a chunk looks the same wherever the pane happens to be.

mod canvas;
mod chunk;
mod clip;
mod grid;
mod ground;
mod labels;
mod level;
mod mesh;
mod overlay;
mod patch;
mod sampler;
mod surface;
mod theme;
mod vector;

pub use level::Detail;

pub(crate) use canvas::Canvas;
pub(crate) use chunk::{Chunk, ChunkId, Palette};
pub(crate) use grid::Grid;
pub(crate) use labels::{Board, Label, Labeller, name_points};
pub(crate) use level::{frame_level, source_level};
pub(crate) use overlay::{Overlay, Tally};
pub use theme::{Theme, ThemeError};
