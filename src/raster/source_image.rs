//! A raster as it is read from a file, before it has been placed on the earth.

use euclid::Size2D;

use super::blocks::{Blocks, LevelLayout, Pixel};
use super::image::Image;
use super::placement::{ControlPoint, ToWorld};
use super::samples::Samples;
use crate::coords::{CrsError, System};

/// An opened raster file. The caller finds a transform and a CRS, in the file or beside it, and
/// passes them to [`GeoRaster::new`](super::GeoRaster::new).
pub(crate) struct SourceImage {
    /// The full image, followed by its overviews from fine to coarse.
    pub levels: Vec<LevelLayout>,
    pub samples: Samples,
    pub blocks: Box<dyn Blocks>,
    /// The transform of the full image, if the file has one.
    pub to_world: Option<ToWorld>,
    /// `None` if the file states no CRS, and an error if it states one that cannot be used.
    pub crs: Option<Result<System, CrsError>>,
    pub credit: String,
    /// The ground control points, if the file has those in place of a transform.
    pub control_points: Vec<ControlPoint>,
    /// Whether the file is truncated, so that some of its blocks are missing.
    pub is_cut_short: bool,
    /// What the file states and mapglass does not obey.
    pub notes: Vec<String>,
}

impl SourceImage {
    /// Takes over what the text of an `.aux.xml` file says of the bands. As in GDAL, it overrules the
    /// image itself.
    pub fn read_pam(&mut self, xml: &str) {
        self.samples.read_gdal_xml(xml);
    }

    pub fn set_no_data(&mut self, value: f64) {
        self.samples.set_no_data(Some(value));
    }

    pub fn size(&self) -> Size2D<usize, Pixel> {
        self.levels[0].size
    }

    pub fn into_image(self) -> Image {
        Image::stored(self.levels, self.samples, self.blocks)
    }
}
