//! The pixels of one chunk.

use euclid::{Box2D, Point2D, Vector2D, point2};

use crate::coords::{SheetBox, SheetPoint};

/// Eighths of a cell from a chunk's top left. Meshes are laid out in these, whatever the
/// resolution.
#[derive(Debug)]
pub(super) enum Eighths {}

/// A canvas's own columns and rows.
#[derive(Debug)]
pub(super) enum Pixels {}

pub(super) type EighthsBox = Box2D<i32, Eighths>;

pub(super) fn in_eighths(cells: SheetBox, chunk: SheetBox) -> EighthsBox {
    (cells.translate(-chunk.min.to_vector()) * 8).to_i32().cast_unit()
}

pub(super) fn on_sheet(point: Point2D<f64, Eighths>, chunk: SheetBox) -> SheetPoint {
    chunk.min.to_f64() + point.to_vector().cast_unit() / 8.0
}

/// The pixels of one cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolution {
    pub across: usize,
    pub down: usize,
    pub purpose: Purpose,
}

/// What becomes of the pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    /// They are seen themselves.
    Picture,
    /// Glyphs are fitted to them, in their mean colours.
    Blends,
    /// Glyphs are fitted to them in the very colours that were painted, so none may be mixed.
    Inks,
}

impl Resolution {
    pub fn for_glyphs(samples: usize, purpose: Purpose) -> Self {
        Self { across: samples, down: samples, purpose }
    }

    pub fn for_picture(across: usize, down: usize) -> Self {
        Self { across: across.max(1), down: down.max(1), purpose: Purpose::Picture }
    }

    /// The size of a pixel.
    pub(super) fn step(self) -> Vector2D<f64, Eighths> {
        Vector2D::new(8.0 / self.across as f64, 8.0 / self.down as f64)
    }

    /// The pixels whose centres lie in `area`, so that neighbouring areas share none.
    pub(super) fn pixels_of(self, area: EighthsBox) -> Box2D<usize, Pixels> {
        let area = area.to_usize();
        let scaled = |corner: Point2D<usize, Eighths>| {
            point2((corner.x * self.across + 3) / 8, (corner.y * self.down + 3) / 8)
        };
        Box2D::new(scaled(area.min), scaled(area.max))
    }
}

/// Premultiplied RGBA, row by row; transparent where there is no map.
pub(crate) struct Canvas {
    pub pixels: Vec<[u8; 4]>,
    pub width: usize,
    pub(super) resolution: Resolution,
}

impl Canvas {
    pub(super) fn new(cells: SheetBox, resolution: Resolution) -> Self {
        let width = cells.width() as usize * resolution.across;
        let height = cells.height() as usize * resolution.down;
        Self { pixels: vec![[0; 4]; width * height], width, resolution }
    }

    /// Lays a canvas of the same size over this one.
    pub(super) fn blend(&mut self, over: &Self, opacity: f32) {
        let strength = (opacity * 255.0).round() as u32;
        for (under, over) in self.pixels.iter_mut().zip(&over.pixels) {
            let left = 255 * 255 - u32::from(over[3]) * strength;
            for (under, &over) in under.iter_mut().zip(over) {
                let sum = u32::from(over) * strength * 255 + u32::from(*under) * left;
                *under = ((sum + 255 * 255 / 2) / (255 * 255)) as u8;
            }
        }
    }
}
