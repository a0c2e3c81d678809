//! Which of a raster's pixels lie under those of a tile.

use std::collections::HashMap;
use std::sync::Arc;

use euclid::{Box2D, Point2D, Transform2D, point2, vec2};

use super::blocks::{Block, BlockId, Miss, Pixel, PixelPlace, Reading};
use super::pyramid::GeoRaster;
use crate::coords::{LatLon, MercatorBox, MercatorPoint, World};
use crate::net::FetchError;
use crate::tiles::TileId;
use crate::tiles::backend::CachePolicy;

pub(super) const TILE_SIDE: usize = 256;
/// With the ring of pixels around it.
pub(super) const SHADED_SIDE: usize = TILE_SIDE + 2;
/// Positions are interpolated across squares of up to this side.
const WIDEST_SQUARE: usize = 16;
/// The most that interpolation may be off, in the tile's pixels.
const TOLERANCE: f64 = 0.1;
/// One tile never needs more of a server, unless the two grids are wildly askew.
const MOST_DOWNLOADS: usize = 64;

pub(super) type PixelPoint = Point2D<f64, Pixel>;
const NOWHERE: PixelPoint = point2(f64::NAN, f64::NAN);

/// Reads one level's pixels, and holds on to the blocks that they are in.
pub(super) struct Sampler<'a> {
    raster: &'a GeoRaster,
    level: usize,
    policy: &'a CachePolicy,
    size: Box2D<f64, Pixel>,
    held: HashMap<BlockId, Arc<Block>>,
    last: (Box2D<usize, Pixel>, Arc<Block>),
}

impl<'a> Sampler<'a> {
    pub fn new(raster: &'a GeoRaster, level: usize, policy: &'a CachePolicy) -> Self {
        let size = Box2D::from_size(raster.levels[level].size.to_f64());
        Self { raster, level, policy, size, held: HashMap::new(), last: Default::default() }
    }

    pub fn is_stale(&self) -> bool {
        self.held.values().any(|block| block.is_stale)
    }

    /// `None` outside the raster, or under its mask.
    pub fn pixel(&mut self, point: PixelPoint) -> Reading<Option<&[u8]>> {
        if !self.size.contains(point) {
            return Ok(None);
        }
        let place: PixelPlace = point2(point.x as usize, point.y as usize);
        if !self.last.0.contains(place) {
            self.turn_to(place)?;
        }
        Ok(self
            .last
            .1
            .pixel(place - self.last.0.min.to_vector(), self.raster.samples.pixel_bytes()))
    }

    /// Between the four pixels around it, as far as they have data. NaN if its own has none.
    pub fn smooth_value(&mut self, point: PixelPoint, band: usize) -> Reading<f32> {
        let samples = &self.raster.samples;
        let Some(own) = self.pixel(point)?.and_then(|pixel| samples.value(pixel, band)) else {
            return Ok(f32::NAN);
        };
        let first = (point - vec2(0.5, 0.5)).floor();
        let share = point - first - vec2(0.5, 0.5);
        let mut sum = 0.0;
        for (x, across) in [(0.5, 1.0 - share.x), (1.5, share.x)] {
            for (y, down) in [(0.5, 1.0 - share.y), (1.5, share.y)] {
                let value =
                    self.pixel(first + vec2(x, y))?.and_then(|pixel| samples.value(pixel, band));
                sum += value.unwrap_or(own) * across * down;
            }
        }
        Ok(sum as f32)
    }

    fn turn_to(&mut self, place: PixelPlace) -> Reading<()> {
        let level = &self.raster.levels[self.level];
        let id = level.block_at(self.level, place);
        let block = match self.held.get(&id) {
            Some(block) => block.clone(),
            None if self.held.len() >= MOST_DOWNLOADS
                && level.block.height > 64
                && self.raster.host().is_some() =>
            {
                return Err(Miss::FetchError(FetchError::Permanent(
                    "too far out for its tiles; zoom in".into(),
                )));
            }
            None => {
                self.held.entry(id).insert_entry(self.raster.block(id, self.policy)?).get().clone()
            }
        };
        self.last = (level.area_of(id), block);
        Ok(())
    }
}

/// Where the centres of a tile's pixels, and of a ring around them, lie in one level of a raster.
pub(super) struct Warp<'a> {
    raster: &'a GeoRaster,
    tile: MercatorBox,
    pub level: usize,
    to_pixel: Transform2D<f64, World, Pixel>,
    /// The level's pixels in one of the tile's.
    pub scale: f64,
    points: Vec<PixelPoint>,
}

impl GeoRaster {
    /// In the copy of the world that is nearest to `near`, with a margin for edges that bulge.
    fn extent_near(&self, near: MercatorPoint) -> MercatorBox {
        let extent = self.bounds().to_mercator();
        let extent = extent.inflate(extent.width() / 20.0, extent.height() / 20.0);
        extent.translate(vec2((near.x - extent.center().x).round(), 0.0))
    }

    /// The length in its own units that the width of the web's square would have, at the scale
    /// of this place or else of the nearest in the raster.
    pub(super) fn world_width_at(&self, point: MercatorPoint) -> Option<f64> {
        const STEP: f64 = 1e-7;
        let extent = self.extent_near(point);
        let width_at = |point: MercatorPoint| {
            let at = |x, y| self.footprint.point_at(LatLon::from_mercator(point + vec2(x, y)));
            let (own, step) = (at(0.0, 0.0)?, |step: euclid::Vector2D<f64, World>| step.length());
            // Of two steps, one may cross the edge where the world repeats.
            let east = [at(STEP, 0.0)? - own, own - at(-STEP, 0.0)?]
                .into_iter()
                .min_by(|a, b| step(*a).total_cmp(&step(*b)))?;
            Some(east.cross(at(0.0, STEP)? - own).abs().sqrt() / STEP)
                .filter(|width| width.is_normal())
        };
        width_at(point.clamp(extent.min, extent.max)).or_else(|| width_at(extent.center()))
    }
}

impl<'a> Warp<'a> {
    /// `None` for a tile that is far from the raster.
    pub fn new(raster: &'a GeoRaster, id: TileId) -> Option<Self> {
        let tile = id.extent();
        let near = raster.extent_near(tile.center());
        let reaches = |part: MercatorBox| {
            [0.0, -1.0, 1.0].iter().any(|&turn| near.translate(vec2(turn, 0.0)).intersects(&part))
        };
        let pixel_size = raster.world_width_at(tile.center()).filter(|_| reaches(tile))?
            * tile.width()
            / TILE_SIDE as f64;
        let level = raster.level_for(pixel_size);
        let to_pixel = raster.levels[level].to_world.inverse()?;
        let scale = pixel_size / raster.levels[level].pixel_size();
        let mut warp = Self {
            raster,
            tile,
            level,
            to_pixel,
            scale,
            points: vec![NOWHERE; SHADED_SIDE * SHADED_SIDE],
        };
        for y in (0..SHADED_SIDE).step_by(WIDEST_SQUARE) {
            for x in (0..SHADED_SIDE).step_by(WIDEST_SQUARE) {
                if reaches(MercatorBox::new(
                    warp.on_plane(x, y),
                    warp.on_plane(x + WIDEST_SQUARE, y + WIDEST_SQUARE),
                )) {
                    warp.fill(x, y, WIDEST_SQUARE);
                }
            }
        }
        Some(warp)
    }

    /// The tile's own pixels start at 1, 1. NaN where the raster's system has no point.
    pub fn at(&self, x: usize, y: usize) -> PixelPoint {
        self.points[y * SHADED_SIDE + x]
    }

    fn on_plane(&self, x: usize, y: usize) -> MercatorPoint {
        self.tile.min
            + vec2(x as f64 - 0.5, y as f64 - 0.5) * (self.tile.width() / TILE_SIDE as f64)
    }

    fn exactly(&self, x: usize, y: usize) -> Option<PixelPoint> {
        let point = self.raster.footprint.point_at(LatLon::from_mercator(self.on_plane(x, y)))?;
        Some(self.to_pixel.transform_point(point))
    }

    fn fill(&mut self, left: usize, top: usize, side: usize) {
        if left >= SHADED_SIDE || top >= SHADED_SIDE {
            return;
        }
        if side == 1 {
            return self.points[top * SHADED_SIDE + left] =
                self.exactly(left, top).unwrap_or(NOWHERE);
        }
        let half = side / 2;
        let quarters = [(0, 0), (1, 0), (0, 1), (1, 1)];
        let corners = quarters.map(|(x, y)| self.exactly(left + x * side, top + y * side));
        let probes =
            [(half, half), (half, 0)].map(|(x, y)| (x, y, self.exactly(left + x, top + y)));
        if let [Some(a), Some(b), Some(c), Some(d)] = corners {
            let between = |x: usize, y: usize| {
                let across = x as f64 / side as f64;
                let down = y as f64 / side as f64;
                a.lerp(b, across).lerp(c.lerp(d, across), down)
            };
            if probes.iter().all(|&(x, y, probe)| {
                probe.is_some_and(|probe| (probe - between(x, y)).length() < TOLERANCE * self.scale)
            }) {
                for y in 0..side.min(SHADED_SIDE - top) {
                    for x in 0..side.min(SHADED_SIDE - left) {
                        self.points[(top + y) * SHADED_SIDE + left + x] = between(x, y);
                    }
                }
                return;
            }
        } else if corners.iter().all(Option::is_none) && probes[0].2.is_none() {
            return;
        }
        quarters.into_iter().for_each(|(x, y)| self.fill(left + x * half, top + y * half, half));
    }
}
