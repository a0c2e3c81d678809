//! Cuts a raster's own grid into the squares in which it is loaded. They are numbered like map
//! tiles, so that the same machinery ranks and cancels them, and lets one stand in for another.

use euclid::{Box2D, point2, vec2};

use crate::raster::blocks::Pixel;
use crate::raster::image::Image;

/// At the coarsest level, the whole raster is at most this many pixels wide.
const MIN_WIDTH: usize = 8;
/// A view that takes more decoding than this is first shown roughly.
const SLOW_BYTES: f64 = 256e6;
/// The roughest picture takes at most about this much.
const QUICK_BYTES: f64 = 100e6;
/// A preview's step is at least this many times the image's grain, so it costs a sixteenth or less.
const MIN_PREVIEW_GRAINS: f64 = 4.0;

/// One square. Level 0 is the coarsest, and has a single square.
#[derive(Clone, Copy)]
pub(crate) struct PieceId {
    pub level: u8,
    pub column: u32,
    pub row: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Quadtree {
    /// The level that has the full resolution.
    pub depth: u8,
}

impl Quadtree {
    /// The side of a square, in pixels of the overview that fills it.
    pub const PIECE_SIDE: f64 = 256.0;

    pub(super) fn of(image: &Image) -> Self {
        let longest = image.size().width.max(image.size().height);
        Self { depth: longest.div_ceil(MIN_WIDTH).next_power_of_two().ilog2() as u8 }
    }

    /// The side of the square of level 0, in full-resolution pixels.
    pub fn side(self) -> f64 {
        Self::PIECE_SIDE * self.step(0)
    }

    /// How many full-resolution pixels one pixel of a level spans.
    pub(super) fn step(self, level: u8) -> f64 {
        f64::from(self.depth.saturating_sub(level)).exp2()
    }

    /// The full-resolution pixels that a square covers, which may reach past the raster.
    pub(super) fn area_of(self, id: PieceId) -> Box2D<f64, Pixel> {
        let corner = point2(f64::from(id.column), f64::from(id.row));
        Box2D::new(corner, corner + vec2(1.0, 1.0)) * (Self::PIECE_SIDE * self.step(id.level))
    }

    /// The levels to load before `count` squares of `level`, the coarsest first. A file in tiles
    /// without overviews must be decoded in full for most levels, but a level that is coarse enough
    /// skips whole tiles.
    pub fn preview_levels(self, image: &Image, level: u8, count: usize) -> Vec<u8> {
        let grain = image.grain() as f64;
        let share_decoded = |level: u8| (grain / self.step(level)).powi(2).min(1.0);
        let pixels = count as f64 * (Self::PIECE_SIDE * self.step(level)).powi(2);
        let bytes = (pixels * image.samples.pixel_bytes() as f64).min(image.full_bytes());
        if grain == 1.0 || bytes * share_decoded(level) < SLOW_BYTES {
            return Vec::new();
        }
        let mut levels = Vec::new();
        for coarser in (0..level.saturating_sub(1)).rev() {
            if self.step(coarser) >= grain * MIN_PREVIEW_GRAINS {
                levels.insert(0, coarser);
                if bytes * share_decoded(coarser) <= QUICK_BYTES {
                    break;
                }
            }
        }
        levels
    }
}
