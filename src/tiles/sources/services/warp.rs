//! Reprojects a service's images to a Web Mercator tile. [`Warp`] finds the point in the images under
//! each pixel of the tile, and [`Sampler`] reads the images at those points.
//!
//! Projecting every pixel would be slow. So the tile is divided into squares, and points are
//! interpolated between each square's corners. A square is subdivided if that is too inexact.

use std::collections::HashMap;
use std::sync::Arc;

use euclid::{Box2D, Transform2D, point2, vec2};

use crate::coords::{LatLon, MercatorBox, MercatorPoint, World};
use crate::io::FetchError;
use crate::raster::{
    Block, BlockId, BlockResult, Footprint, Image, Pixel, PixelPlace, PixelPoint, ReadContext,
    ToWorld,
};
use crate::tiles::TileId;

/// The view would need too many of a service's images.
#[derive(Debug, thiserror::Error)]
#[error("too far out for its tiles; zoom in")]
struct TooFarOut;

pub(super) const TILE_SIDE: usize = 256;
/// The side of a tile plus one more column and row, which give the last pixels their size.
const BORDERED_SIDE: usize = TILE_SIDE + 1;
/// The side in pixels of the squares before any subdivision.
const MAX_SQUARE_SIDE: usize = 16;
/// The largest error that interpolation may make, in tile pixels.
const TOLERANCE: f64 = 0.1;
/// The maximum number of remote blocks for one tile. A tile needs more only if the raster's grid is
/// far finer than the tile or badly skewed against it.
const MAX_DOWNLOADS: usize = 64;

/// Marks a tile pixel that has no point in the raster's CRS.
const NOWHERE: PixelPoint = point2(f64::NAN, f64::NAN);

/// The images of a service, as the blocks of one image with a level for each of the service's scales.
pub(super) struct Pyramid {
    pub image: Image,
    /// The place of each level in the CRS. The levels need not start at the same corner.
    pub to_world: Vec<ToWorld>,
    /// The part of the grid that has data.
    pub footprint: Footprint,
}

/// Reads pixels from one level. It keeps every block that it has used, so that the shared cache
/// cannot evict one in the middle of a tile.
pub(super) struct Sampler<'a> {
    image: &'a Image,
    level: usize,
    context: &'a ReadContext,
    size: Box2D<f64, Pixel>,
    held: HashMap<BlockId, Arc<Block>>,
    /// The block that was used last, and its area. The next pixel is nearly always in it too.
    current_block: Arc<Block>,
    current_area: Box2D<usize, Pixel>,
}

impl<'a> Sampler<'a> {
    pub fn new(image: &'a Image, level: usize, context: &'a ReadContext) -> Self {
        let size = Box2D::from_size(image.levels[level].size.to_f64());
        Self {
            image,
            level,
            context,
            size,
            held: HashMap::new(),
            current_block: Arc::default(),
            current_area: Box2D::zero(),
        }
    }

    /// Whether any block that was used came from an expired cache entry.
    pub fn is_stale(&self) -> bool {
        self.held.values().any(|block| block.is_stale)
    }

    /// Whether no block that was used has pixels, and the server lacks at least one of them.
    pub fn found_only_gaps(&self) -> bool {
        self.held.values().all(|block| block.bytes.is_empty())
            && self.held.values().any(|block| block.is_missing)
    }

    /// The bytes of the pixel that contains `point`. `None` outside the raster or under its mask.
    pub fn pixel(&mut self, point: PixelPoint) -> BlockResult<Option<&[u8]>> {
        if !self.size.contains(point) {
            return Ok(None);
        }
        let place: PixelPlace = point2(point.x as usize, point.y as usize);
        if !self.current_area.contains(place) {
            self.switch_block(place)?;
        }
        let offset = place - self.current_area.min.to_vector();
        Ok(self.current_block.pixel(offset, self.image.samples.pixel_bytes()))
    }

    /// Makes the block that contains `place` the current one.
    fn switch_block(&mut self, place: PixelPlace) -> BlockResult<()> {
        let level = &self.image.levels[self.level];
        let id = level.block_at(self.level, place);
        if let Some(block) = self.held.get(&id) {
            self.current_block = block.clone();
        } else {
            if self.held.len() >= MAX_DOWNLOADS {
                return Err(FetchError::permanent(TooFarOut).into());
            }
            self.current_block = self.image.block(id, self.context)?;
            self.held.insert(id, self.current_block.clone());
        }
        self.current_area = level.area_of(id);
        Ok(())
    }
}

/// For each pixel of a tile and its border, the point in one level of a raster under the pixel's
/// centre.
pub(super) struct Warp<'a> {
    raster: &'a Pyramid,
    tile: MercatorBox,
    /// The raster level that suits the tile's resolution.
    pub level: usize,
    to_pixel: Transform2D<f64, World, Pixel>,
    /// How many of the level's pixels one tile pixel spans.
    pub scale: f64,
    /// The points row by row, including the border.
    points: Vec<PixelPoint>,
}

impl Pyramid {
    /// The side of a level's pixels in the units of the CRS.
    pub fn pixel_size(&self, level: usize) -> f64 {
        self.to_world[level].determinant().abs().sqrt()
    }

    /// The level whose pixels are nearest to `pixel_size`.
    fn level_for(&self, pixel_size: f64) -> usize {
        let fits = |&level: &usize| self.pixel_size(level) <= pixel_size * std::f64::consts::SQRT_2;
        (0..self.to_world.len()).rfind(fits).unwrap_or(0)
    }

    /// The raster's extent in Web Mercator, in the copy of the world nearest to `near`. A margin of
    /// 5% allows for edges that bulge when they are projected.
    fn extent_near(&self, near: MercatorPoint) -> MercatorBox {
        let extent = self.footprint.bounds.to_mercator();
        let extent = extent.inflate(extent.width() / 20.0, extent.height() / 20.0);
        extent.translate(vec2((near.x - extent.center().x).round(), 0.0))
    }

    /// The local scale between Web Mercator and the raster's CRS, expressed as the width that the
    /// whole Mercator world would have in the CRS's units. It is measured at `point`, or at the
    /// nearest point of the raster's extent.
    pub(super) fn world_width_at(&self, point: MercatorPoint) -> Option<f64> {
        const STEP: f64 = 1e-7;
        let extent = self.extent_near(point);
        let width_at = |point: MercatorPoint| {
            let project = |x, y| self.footprint.point_at(LatLon::from_mercator(point + vec2(x, y)));
            let origin = project(0.0, 0.0)?;
            // One of these two steps may cross the seam where the world repeats, so take the
            // shorter.
            let east = [project(STEP, 0.0)? - origin, origin - project(-STEP, 0.0)?]
                .into_iter()
                .min_by(|a, b| a.length().total_cmp(&b.length()))?;
            let south = project(0.0, STEP)? - origin;
            // The cross product is the area that a tiny Mercator square has in the raster's CRS.
            let width = east.cross(south).abs().sqrt() / STEP;
            width.is_normal().then_some(width)
        };
        width_at(point.clamp(extent.min, extent.max)).or_else(|| width_at(extent.center()))
    }
}

impl<'a> Warp<'a> {
    /// Computes the points for a tile. Returns `None` if the tile is far from the raster.
    pub fn new(raster: &'a Pyramid, id: TileId) -> Option<Self> {
        let tile = id.extent();
        let extent = raster.extent_near(tile.center());
        let overlaps_raster = |part: MercatorBox| {
            [0.0, -1.0, 1.0]
                .iter()
                .any(|&shift| extent.translate(vec2(shift, 0.0)).intersects(&part))
        };
        if !overlaps_raster(tile) {
            return None;
        }
        let pixel_size = raster.world_width_at(tile.center())? * tile.width() / TILE_SIDE as f64;
        let level = raster.level_for(pixel_size);
        let to_pixel = raster.to_world[level].inverse()?;
        let scale = pixel_size / raster.pixel_size(level);
        let mut warp = Self {
            raster,
            tile,
            level,
            to_pixel,
            scale,
            points: vec![NOWHERE; BORDERED_SIDE * BORDERED_SIDE],
        };
        for y in (0..BORDERED_SIDE).step_by(MAX_SQUARE_SIDE) {
            for x in (0..BORDERED_SIDE).step_by(MAX_SQUARE_SIDE) {
                let top_left = warp.mercator_point(x, y);
                let bottom_right = warp.mercator_point(x + MAX_SQUARE_SIDE, y + MAX_SQUARE_SIDE);
                if overlaps_raster(MercatorBox::new(top_left, bottom_right)) {
                    warp.fill(x, y, MAX_SQUARE_SIDE);
                }
            }
        }
        Some(warp)
    }

    /// The raster point under a pixel, or [`NOWHERE`].
    pub fn at(&self, x: usize, y: usize) -> PixelPoint {
        self.points[y * BORDERED_SIDE + x]
    }

    /// The centre of a pixel in Web Mercator.
    fn mercator_point(&self, x: usize, y: usize) -> MercatorPoint {
        self.tile.min
            + vec2(x as f64 + 0.5, y as f64 + 0.5) * (self.tile.width() / TILE_SIDE as f64)
    }

    /// The raster point under a pixel, without interpolation.
    fn exact_point(&self, x: usize, y: usize) -> Option<PixelPoint> {
        let point =
            self.raster.footprint.point_at(LatLon::from_mercator(self.mercator_point(x, y)))?;
        Some(self.to_pixel.transform_point(point))
    }

    /// Fills in the points of one square, by interpolation if that is exact enough, and otherwise
    /// by filling each of its quarters.
    fn fill(&mut self, left: usize, top: usize, side: usize) {
        if left >= BORDERED_SIDE || top >= BORDERED_SIDE {
            return;
        }
        if side == 1 {
            self.points[top * BORDERED_SIDE + left] =
                self.exact_point(left, top).unwrap_or(NOWHERE);
            return;
        }
        let half = side / 2;
        let quarters = [(0, 0), (1, 0), (0, 1), (1, 1)];
        let corners = quarters.map(|(x, y)| self.exact_point(left + x * side, top + y * side));
        // The interpolation is checked at the centre and at the middle of the top edge.
        let center = self.exact_point(left + half, top + half);
        let top_middle = self.exact_point(left + half, top);
        if let [Some(top_left), Some(top_right), Some(bottom_left), Some(bottom_right)] = corners {
            let interpolate = |x: usize, y: usize| {
                let across = x as f64 / side as f64;
                let down = y as f64 / side as f64;
                top_left.lerp(top_right, across).lerp(bottom_left.lerp(bottom_right, across), down)
            };
            let is_close = |exact: Option<PixelPoint>, x, y| {
                exact.is_some_and(|exact| {
                    (exact - interpolate(x, y)).length() < TOLERANCE * self.scale
                })
            };
            if is_close(center, half, half) && is_close(top_middle, half, 0) {
                for y in 0..side.min(BORDERED_SIDE - top) {
                    for x in 0..side.min(BORDERED_SIDE - left) {
                        self.points[(top + y) * BORDERED_SIDE + left + x] = interpolate(x, y);
                    }
                }
                return;
            }
        } else if corners.iter().all(Option::is_none) && center.is_none() {
            // The whole square lies outside the raster's CRS.
            return;
        }
        for (x, y) in quarters {
            self.fill(left + x * half, top + y * half, half);
        }
    }
}
