//! A raster as it is read from a file, before it has been placed on the earth.

use euclid::Size2D;

use super::bands;
use super::blocks::{Blocks, Pixel, ToWorld};
use super::samples::Samples;
use crate::coords::{CrsError, System};

/// The dimensions of one level of a raster, in pixels.
pub(super) struct LevelLayout {
    pub size: Size2D<usize, Pixel>,
    pub block: Size2D<usize, Pixel>,
}

/// An opened raster file. The caller finds a transform and a CRS, in the file or beside it, and
/// passes them to [`GeoRaster::new`](super::GeoRaster::new).
pub(crate) struct SourceImage {
    /// The full image, followed by its overviews from fine to coarse.
    pub(super) levels: Vec<LevelLayout>,
    pub(super) samples: Samples,
    pub(super) blocks: Box<dyn Blocks>,
    /// The transform of the full image, if the file has one.
    pub to_world: Option<ToWorld>,
    /// `None` if the file states no CRS, and an error if it states one that cannot be used.
    pub crs: Option<Result<System, CrsError>>,
    pub credit: String,
    /// Whether the file has tie points. If `to_world` is `None`, they are ground control points, by
    /// which mapglass cannot place a raster.
    pub has_control_points: bool,
    /// Whether the file is truncated, so that some of its blocks are missing.
    pub is_cut_short: bool,
}

impl SourceImage {
    /// Takes over what the text of an `.aux.xml` file says of the bands. As in GDAL, it overrules the
    /// image itself.
    pub fn read_pam(&mut self, xml: &str) {
        if let Some(value) = bands::read_pam(xml, &mut self.samples.meanings) {
            self.set_no_data(value);
        }
    }

    pub fn set_no_data(&mut self, value: f64) {
        self.samples.set_no_data(Some(value));
    }

    pub fn size(&self) -> Size2D<usize, Pixel> {
        self.levels[0].size
    }
}
