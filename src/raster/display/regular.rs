//! Makes a regular raster of an irregular one, for painting. It is so much finer that the edges of the
//! cells stay where they are, and only the pixels in view are ever looked up.

use std::num::NonZero;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use euclid::{Box2D, point2, size2};
use lru::LruCache;

use crate::io::Host;
use crate::raster::blocks::{Block, BlockResult, Pixel};
use crate::raster::footprint::Footprint;
use crate::raster::georaster::GeoRaster;
use crate::raster::image::{Computed, Image, ReadContext};
use crate::raster::irregular::Irregular;
use crate::raster::lattice::Lattice;
use crate::raster::placement::{Placement, ToWorld};

/// A small cell is this many pixels of the regular raster wide.
const FINENESS: f64 = 32.0;
const MAX_SIDE: f64 = 16e6;
/// The cells under this many pieces are kept, so that the next step in time need not look for them again.
const KEPT_LOOKUPS: NonZero<usize> = NonZero::new(48).unwrap();

/// The index of a point of a lattice, and the column and the row of its cell.
type Lookup = Arc<[(u32, [u32; 2])]>;
/// The address of a regular footprint, the size of a block, and the bits of a lattice's ends and lengths.
type Key = (usize, [usize; 2], [u64; 6]);

/// An entry holds on to its footprint, so that no other can get the same address.
type Entry = (Arc<Footprint>, Lookup);

static LOOKUPS: LazyLock<Mutex<LruCache<Key, Entry>>> =
    LazyLock::new(|| Mutex::new(LruCache::new(KEPT_LOOKUPS)));

struct Resampled {
    source: Arc<GeoRaster>,
    grid: Arc<Irregular>,
    regular: Arc<Footprint>,
}

/// The raster to paint in the place of this one, which is usually the same.
pub(super) fn for_painting(raster: &Arc<GeoRaster>) -> Arc<GeoRaster> {
    let Placement::Irregular(grid) = &raster.footprint.placement else { return raster.clone() };
    let regular =
        raster.footprint.regular.get_or_init(|| regular_footprint(&raster.footprint, grid));
    let Some(regular) = regular.clone() else { return raster.clone() };
    let resampled =
        Resampled { source: raster.clone(), grid: grid.clone(), regular: regular.clone() };
    let image = Image::computed(regular.size, raster.image.samples.clone(), resampled);
    Arc::new(GeoRaster::on(regular, image))
}

fn regular_footprint(own: &Footprint, grid: &Irregular) -> Option<Arc<Footprint>> {
    let extent = grid.extent();
    let side = (grid.fine_side() / FINENESS).max(extent.width().max(extent.height()) / MAX_SIDE);
    let size = (extent.size() / side).ceil();
    let [across, down] = [extent.width() / size.width, extent.height() / size.height];
    let to_world = ToWorld::new(across, 0.0, 0.0, -down, extent.min.x, extent.max.y);
    let size = size2(size.width as usize, size.height as usize);
    Footprint::new(own.system.clone(), Placement::affine(to_world).ok()?, size).ok().map(Arc::new)
}

impl Resampled {
    /// The cells under a lattice, sorted by their blocks.
    fn look_up(&self, lattice: &Lattice) -> Lookup {
        let block = self.source.image.levels[0].block.to_array();
        let ends = |lines: &[f64]| {
            [lines.first(), lines.last()].map(|end| end.map_or(0, |end| end.to_bits()))
        };
        let [[left, right], [top, bottom]] = [ends(&lattice.columns), ends(&lattice.rows)];
        let shape =
            [left, right, top, bottom, lattice.columns.len() as u64, lattice.rows.len() as u64];
        let key = (Arc::as_ptr(&self.regular) as usize, block, shape);
        let lookups = || LOOKUPS.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = lookups().get(&key) {
            return known.clone();
        }
        let points =
            lattice.rows.iter().flat_map(|&y| lattice.columns.iter().map(move |&x| point2(x, y)));
        let mut found = Vec::new();
        let mut last = None;
        for (index, point) in (0..).zip(points) {
            last = self.grid.pixel_at(self.regular.placement.world_at(point), last);
            found.extend(last.map(|pixel| (index, pixel.to_u32().to_array())));
        }
        found.sort_by_key(|(_, [column, row])| {
            (*row as usize / block[1], *column as usize / block[0])
        });
        let found = Lookup::from(found);
        lookups().put(key, (self.regular.clone(), found.clone()));
        found
    }
}

impl Computed for Resampled {
    fn sample(&self, lattice: &Lattice, context: &ReadContext) -> BlockResult<Block> {
        let image = &self.source.image;
        let layout = image.levels[0];
        let pixel_bytes = image.samples.pixel_bytes();
        let mut sampled = Block::masked(lattice.columns.len(), lattice.point_count(), pixel_bytes);
        let place_of = |[column, row]: [u32; 2]| point2(column as usize, row as usize);
        let lookup = self.look_up(lattice);
        let mut rest = &lookup[..];
        while let Some((_, first)) = rest.first() {
            let id = layout.block_at(0, place_of(*first));
            let area = layout.area_of(id);
            let block = image.block(id, context)?;
            sampled.is_damaged |= block.is_damaged;
            let count = rest.partition_point(|(_, cell)| area.contains(place_of(*cell))).max(1);
            for (index, cell) in &rest[..count] {
                if let Some(pixel) =
                    block.pixel(place_of(*cell) - area.min.to_vector(), pixel_bytes)
                {
                    sampled.set(*index as usize, pixel);
                }
            }
            rest = &rest[count..];
        }
        Ok(sampled.without_idle_mask())
    }

    fn grain(&self) -> usize {
        1
    }

    fn regions(&self) -> Vec<Box2D<f64, Pixel>> {
        vec![Box2D::from_size(self.regular.size.to_f64())]
    }

    fn faults(&self) -> Vec<String> {
        Vec::new()
    }

    fn host(&self) -> Option<Host> {
        self.source.image.host()
    }
}
