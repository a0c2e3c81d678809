//! [`GeoRaster`]: an image with a place on the earth.
//!
//! A [`Cube`] is a stack of rasters along further dimensions. A [`Slice`] names one of its planes, and each
//! plane is an ordinary raster that knows its slice.

mod mean;
mod series;
mod slice;

use std::sync::Arc;

use euclid::Box2D;

pub(crate) use self::slice::{Cube, Slice};
use super::bands::Band;
use super::blocks::{Block, BlockId, PixelPlace, PixelPoint};
use super::error::RasterError;
use super::footprint::Footprint;
use super::image::{Image, ReadContext};
use super::placement::Placement;
use super::samples::NumberType;
use crate::coords::{Bounds, LatLon, System};

/// The stored number of each band at one pixel, as text. `None` means no data.
pub(crate) type Values = Vec<Option<String>>;

/// One plane of pixels. Data with further dimensions, such as time, is a `GeoRaster` for each
/// slice. The slices share their footprint, by which the painter knows its meshes, and the cache.
pub(crate) struct GeoRaster {
    pub image: Image,
    pub footprint: Arc<Footprint>,
    pub credit: String,
    /// Whether the file ends before its last block.
    pub is_cut_short: bool,
    /// The number of files in a mosaic.
    pub file_count: Option<usize>,
    /// Which plane of a cube this is, if it is one.
    pub slice: Option<Slice>,
    /// Whether its two bands are a speed and a true bearing, which are drawn as arrows.
    pub is_vector: bool,
}

impl GeoRaster {
    pub fn new(
        image: Image,
        placement: Placement,
        system: Arc<System>,
    ) -> Result<Self, RasterError> {
        let footprint = Footprint::new(system, placement, image.size())?;
        Ok(Self::on(Arc::new(footprint), image))
    }

    /// Puts an image on a grid that has been placed already.
    pub fn on(footprint: Arc<Footprint>, image: Image) -> Self {
        Self {
            image: image.with_reduced_copy(),
            footprint,
            credit: String::new(),
            is_cut_short: false,
            file_count: None,
            slice: None,
            is_vector: false,
        }
    }

    /// The width and height in pixels.
    pub fn size(&self) -> [usize; 2] {
        self.image.size().to_array()
    }

    pub fn band_count(&self) -> usize {
        self.image.samples.bands
    }

    pub fn bands(&self) -> &[Band] {
        &self.image.samples.meanings
    }

    pub fn system(&self) -> &Arc<System> {
        &self.footprint.system
    }

    pub fn bounds(&self) -> Bounds {
        self.footprint.bounds
    }

    /// The full-resolution pixel at `position`, or `None` if that is outside the raster.
    pub fn pixel_at(&self, position: LatLon) -> Option<PixelPlace> {
        self.pixel_containing(self.footprint.pixel_at(position)?)
    }

    pub fn centre_of(&self, place: PixelPlace) -> Option<LatLon> {
        self.footprint.position_of(place.to_f64() + euclid::vec2(0.5, 0.5))
    }

    pub(super) fn pixel_containing(&self, point: PixelPoint) -> Option<PixelPlace> {
        Box2D::from_size(self.image.size().to_f64()).contains(point).then(|| point.to_usize())
    }

    /// The values of a pixel if its block is already in memory. This never blocks on I/O.
    pub fn cached_values(&self, place: PixelPlace) -> Option<Values> {
        let id = self.image.levels[0].block_at(0, place);
        self.values_in(&*self.image.cached_block(id)?, id, place).ok()
    }

    /// The values of a pixel. This may wait for the disk or the network.
    pub fn read_values(&self, place: PixelPlace) -> Result<Values, RasterError> {
        let id = self.image.levels[0].block_at(0, place);
        self.values_in(&*self.image.block(id, &ReadContext::blocking())?, id, place)
    }

    /// The value of one band at a pixel, after its scale and offset. NaN stands for no data.
    pub(super) fn read_value(&self, place: PixelPlace, band: usize) -> Result<f64, RasterError> {
        let stored = self.read_values(place)?.swap_remove(band).and_then(|text| text.parse().ok());
        let stored = stored.map(|number| self.image.samples.number_type.rounded(number));
        Ok(stored.map_or(f64::NAN, |stored| self.bands()[band].value_of(stored)))
    }

    /// A value of the first band as text, with no more digits than the file holds.
    pub fn value_text(&self, value: f64) -> String {
        let band = &self.bands()[0];
        let is_single = self.image.samples.number_type == NumberType::F32 && !band.is_scaled();
        let digits = if is_single { (value as f32).to_string() } else { value.to_string() };
        Band { is_computed: true, ..Band::default() }.value_text(&digits)
    }

    fn values_in(
        &self,
        block: &Block,
        id: BlockId,
        place: PixelPlace,
    ) -> Result<Values, RasterError> {
        let samples = &self.image.samples;
        let offset = place - self.image.levels[0].area_of(id).min.to_vector();
        let pixel = block.pixel(offset, samples.pixel_bytes());
        if pixel.is_none() && block.is_damaged {
            return Err(match self.image.fault() {
                Some(fault) if self.image.is_computed() => RasterError::UnreadableInput(fault),
                _ => RasterError::DamagedBlock,
            });
        }
        Ok((0..samples.bands).map(|band| samples.text(pixel?, band)).collect())
    }
}
