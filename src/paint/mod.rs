//! A scene onto pixels, at any resolution. The sheet is painted in fixed chunks, each from
//! its own coordinates alone, so a chunk looks the same wherever the pane happens to be.

mod canvas;
mod chunk;
mod clip;
mod contents;
mod dense;
mod grid;
mod look;
mod mesh;
mod patch;
mod points;
mod sampler;
mod scene;
mod shapes;
mod smooth;
mod styled;
mod surface;
mod theme;
mod vector;
mod world;

pub use look::Detail;
pub use theme::{Theme, ThemeError};

pub(crate) use canvas::{Canvas, Purpose, Resolution};
pub(crate) use chunk::{Chunk, ChunkId};
pub(crate) use contents::Contents;
pub(crate) use grid::Grid;
pub(crate) use look::Look;
pub(crate) use points::{CellPoints, Code, Marker};
pub(crate) use scene::{Scene, has_raster_base};
pub(crate) use shapes::copies;
pub(crate) use theme::{LabelStyle, MapLibreStyle, Rules, Symbol as StyledSymbol};
