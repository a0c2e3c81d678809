//! Reads a raster at the points of another raster's grid, each from the nearest pixel.

use euclid::{Box2D, Vector2D, point2, vec2};

use crate::raster::blocks::{Block, BlockResult, Pixel, PixelPoint};
use crate::raster::footprint::Footprint;
use crate::raster::georaster::GeoRaster;
use crate::raster::image::ReadContext;
use crate::raster::lattice::Lattice;

/// A raster's extent on another grid is found from this many points along each side.
const EXTENT_STEPS: u32 = 16;
/// The limit on the side of the window that is read at once. Points that are further apart, as at a
/// pole or across the seam of a global grid, are read in several windows.
const MAX_WINDOW_SIDE: f64 = 1024.0;

pub(super) fn extent_on(grid: &Footprint, other: &Footprint) -> Box2D<f64, Pixel> {
    let size = other.size.to_f64() / f64::from(EXTENT_STEPS);
    let steps = || (0..=EXTENT_STEPS).map(f64::from);
    let points =
        steps().flat_map(|x| steps().map(move |y| point2(x * size.width, y * size.height)));
    // The few points of a much larger raster say nothing about the grid.
    if other.bounds.encloses(&grid.bounds) {
        return Box2D::from_size(grid.size.to_f64());
    }
    Box2D::from_points(points.filter_map(|point| grid.pixel_of(other, point)))
}

/// The pixels of `raster` at the points of a lattice on `grid`.
pub(super) fn sample(
    raster: &GeoRaster,
    grid: &Footprint,
    lattice: &Lattice,
    context: &ReadContext,
) -> BlockResult<Block> {
    let image = &raster.image;
    if raster.footprint.is_same_grid(grid) {
        return image.sample(lattice, context);
    }
    let ratio =
        grid.pixel_metres().zip(raster.footprint.pixel_metres()).map(|(own, other)| own / other);
    let step = (lattice.step * ratio.unwrap_or(1.0)).floor().max(1.0);
    let whole = Box2D::from_size(image.size().to_f64());
    let points =
        lattice.rows.iter().flat_map(|&y| lattice.columns.iter().map(move |&x| point2(x, y)));
    // Each point with its index, in steps of the raster's own grid.
    let mut wanted: Vec<(usize, PixelPoint)> = points
        .enumerate()
        .filter_map(|(index, point)| Some((index, raster.footprint.pixel_of(grid, point)?)))
        .filter(|(_, point)| whole.contains(*point))
        .map(|(index, point)| (index, (point / step).floor()))
        .collect();
    let window_of =
        |(_, point): &(usize, PixelPoint)| (*point / MAX_WINDOW_SIDE).to_usize().to_array();
    wanted.sort_by_key(window_of);

    let pixel_bytes = image.samples.pixel_bytes();
    let mut block = Block::masked(lattice.columns.len(), lattice.point_count(), pixel_bytes);
    for points in wanted.chunk_by(|a, b| window_of(a) == window_of(b)) {
        let mut window = Box2D::from_points(points.iter().map(|(_, point)| point)).to_usize();
        window.max += vec2(1, 1);
        let own =
            image.sample(&Lattice::of(window, Vector2D::splat(step), image.size()), context)?;
        block.is_damaged |= own.is_damaged;
        for (index, point) in points {
            if let Some(pixel) = own.pixel(point.to_usize() - window.min.to_vector(), pixel_bytes) {
                block.set(*index, pixel);
            }
        }
    }
    Ok(block)
}
