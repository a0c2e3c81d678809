//! Reads one band of a raster along a line.

use euclid::vec2;

use super::blocks::{BlockResult, PixelPoint};
use super::georaster::GeoRaster;
use super::image::ReadContext;
use super::lattice::Lattice;
use crate::coords::LatLon;

/// How a number is taken at a point that lies between the centres of pixels.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    /// From the pixel that holds the point, as in the sidebar.
    Nearest,
    /// From the four pixels around it, which suits smooth ground.
    Interpolated,
}

impl GeoRaster {
    /// The stored number of a band at each position, from the overview that suits positions about
    /// `spacing_m` metres apart. This blocks on the disk and the network.
    pub fn profile(
        &self,
        positions: &[LatLon],
        spacing_m: f64,
        band: usize,
        reading: Reading,
    ) -> BlockResult<Vec<Option<f64>>> {
        // A local file is read at full resolution if its numbers are to match those in the sidebar.
        let is_exact = reading == Reading::Nearest && self.image.host().is_none();
        let pixel_m = if is_exact { None } else { self.footprint.pixel_metres() };
        let level = pixel_m.map_or(0, |pixel_m| self.image.level_for(spacing_m / pixel_m));
        let read = |&position: &LatLon| match self.footprint.pixel_at(position) {
            Some(point) => self.number_at(point, level, band, reading),
            None => Ok(None),
        };
        positions.iter().map(read).collect()
    }

    fn number_at(
        &self,
        point: PixelPoint,
        level: usize,
        band: usize,
        reading: Reading,
    ) -> BlockResult<Option<f64>> {
        let samples = &self.image.samples;
        let scale = self.image.scale_of(level);
        let nearest_to = |point: PixelPoint| {
            let lattice = Lattice { columns: vec![point.x], rows: vec![point.y], step: scale.x };
            let block = self.image.sample(&lattice, &ReadContext::blocking())?;
            let pixel = block.nth_pixel(0, samples.pixel_bytes());
            BlockResult::Ok(pixel.and_then(|pixel| samples.value(pixel, band)))
        };
        let Some(nearest) = nearest_to(point)? else { return Ok(None) };
        if reading == Reading::Nearest {
            return Ok(Some(nearest));
        }
        let in_level = point.to_vector().component_div(scale) - vec2(0.5, 0.5);
        let share = in_level - in_level.floor();
        let mut sum = 0.0;
        for (x, across) in [(0.5, 1.0 - share.x), (1.5, share.x)] {
            for (y, down) in [(0.5, 1.0 - share.y), (1.5, share.y)] {
                let centre = (in_level.floor() + vec2(x, y)).component_mul(scale).to_point();
                // A neighbour without data takes the number of the pixel that holds the point.
                sum += nearest_to(centre)?.unwrap_or(nearest) * across * down;
            }
        }
        Ok(Some(sum))
    }
}
