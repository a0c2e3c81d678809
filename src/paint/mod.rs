//! Tiles onto pixels. The sheet is painted in fixed chunks, each from its own
//! coordinates alone, so a chunk looks the same wherever the pane happens to be.

mod canvas;
mod chunk;
mod grid;
mod level;
mod mesh;
mod patch;
mod sampler;

pub use level::Detail;

pub(crate) use canvas::Canvas;
pub(crate) use chunk::{Chunk, ChunkId};
pub(crate) use grid::Grid;
pub(crate) use level::{frame_level, source_level};
