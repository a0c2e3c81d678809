//! The pixel buffer of one chunk, its resolution, and the units used inside a chunk.

use euclid::{Box2D, Point2D, Vector2D, point2};

use crate::coords::{SheetBox, SheetPoint};

/// The unit of an eighth of a cell, measured from a chunk's top left corner. Meshes are laid out in
/// this unit, so they do not depend on the resolution.
#[derive(Debug)]
pub(super) enum Eighths {}

/// The unit of a canvas's own pixels.
#[derive(Debug)]
pub(super) enum Pixels {}

pub(super) type EighthsBox = Box2D<i32, Eighths>;

/// Converts a box of sheet cells to eighths of a cell within `chunk`.
pub(super) fn in_eighths(cells: SheetBox, chunk: SheetBox) -> EighthsBox {
    (cells.translate(-chunk.min.to_vector()) * 8).to_i32().cast_unit()
}

/// Converts a point within `chunk` back to sheet coordinates.
pub(super) fn on_sheet(point: Point2D<f64, Eighths>, chunk: SheetBox) -> SheetPoint {
    chunk.min.to_f64() + point.to_vector().cast_unit() / 8.0
}

/// How many canvas pixels one cell has, and what they are painted for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolution {
    pub across: usize,
    pub down: usize,
    pub purpose: Purpose,
}

/// What the painted pixels are used for. This decides whether edges are anti-aliased.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    /// The pixels are shown as an image.
    Picture,
    /// Glyphs are fitted to the pixels, and take their mean colours.
    BlendedGlyphs,
    /// Glyphs are fitted to the pixels, and take exactly the colours that were painted. Colours
    /// must therefore not be mixed, which rules out anti-aliasing.
    FlatGlyphs,
}

impl Resolution {
    pub fn for_glyphs(samples: usize, purpose: Purpose) -> Self {
        Self { across: samples, down: samples, purpose }
    }

    pub fn for_picture(across: usize, down: usize) -> Self {
        Self { across: across.max(1), down: down.max(1), purpose: Purpose::Picture }
    }

    /// The size of one canvas pixel.
    pub(super) fn step(self) -> Vector2D<f64, Eighths> {
        Vector2D::new(8.0 / self.across as f64, 8.0 / self.down as f64)
    }

    /// The pixels whose centres lie in `area`. Neighbouring areas therefore share no pixel.
    pub(super) fn pixels_of(self, area: EighthsBox) -> Box2D<usize, Pixels> {
        let area = area.to_usize();
        let scaled = |corner: Point2D<usize, Eighths>| {
            // Adding 3 before dividing by 8 rounds to the nearest pixel, and ties down.
            point2((corner.x * self.across + 3) / 8, (corner.y * self.down + 3) / 8)
        };
        Box2D::new(scaled(area.min), scaled(area.max))
    }
}

/// The pixels of a chunk as premultiplied RGBA, row by row. They are transparent where there is no
/// map.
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

    /// Composites a canvas of the same size over this one.
    pub(super) fn blend(&mut self, over: &Self, opacity: f32) {
        // The product of an alpha and an opacity that are both full.
        const OPAQUE: u32 = 255 * 255;
        let opacity = (opacity * 255.0).round() as u32;
        for (under, over) in self.pixels.iter_mut().zip(&over.pixels) {
            let transparency = OPAQUE - u32::from(over[3]) * opacity;
            for (under, &over) in under.iter_mut().zip(over) {
                let sum = u32::from(over) * opacity * 255 + u32::from(*under) * transparency;
                *under = ((sum + OPAQUE / 2) / OPAQUE) as u8;
            }
        }
    }
}

/// Composites a colour that is not premultiplied over a pixel that is. `alpha` is out of 255.
#[inline]
pub(super) fn blend_pixel(pixel: &mut [u8; 4], [red, green, blue]: [u8; 3], alpha: u32) {
    for (under, over) in pixel.iter_mut().zip([red, green, blue, 255]) {
        let sum = u32::from(over) * alpha + u32::from(*under) * (255 - alpha);
        *under = ((sum + 127) / 255) as u8;
    }
}
