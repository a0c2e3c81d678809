//! The pixels of one chunk.

use euclid::{Box2D, Point2D};

use crate::coords::{SheetBox, SheetPoint};

/// Eighths of a cell from a chunk's top left: the finest that any glyph resolves.
#[derive(Debug)]
pub(super) enum Eighths {}

pub(super) type EighthsBox = Box2D<i32, Eighths>;

pub(super) fn in_eighths(cells: SheetBox, chunk: SheetBox) -> EighthsBox {
    (cells.translate(-chunk.min.to_vector()) * 8).to_i32().cast_unit()
}

pub(super) fn on_sheet(point: Point2D<f64, Eighths>, chunk: SheetBox) -> SheetPoint {
    chunk.min.to_f64() + point.to_vector().cast_unit() / 8.0
}

/// Premultiplied RGBA, row by row; transparent where there is no map.
pub(crate) struct Canvas {
    pub pixels: Vec<[u8; 4]>,
    pub width: usize,
    /// Rows of pixels to an eighth of a cell: 1 for the terminal, 2 for a picture.
    pub(super) rows_per_eighth: usize,
}

impl Canvas {
    pub(super) fn new(cells: SheetBox, rows_per_eighth: usize) -> Self {
        let (width, height) =
            (cells.width() as usize * 8, cells.height() as usize * 8 * rows_per_eighth);
        Self { pixels: vec![[0; 4]; width * height], width, rows_per_eighth }
    }
}
