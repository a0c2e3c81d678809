//! A raster as its file gives it, before it is known where it lies.

use euclid::Size2D;

use super::blocks::{Blocks, Pixel, ToWorld};
use super::samples::Samples;

pub(crate) struct SourceImage {
    /// The size of each level and of its blocks, the finest first.
    pub(super) levels: Vec<[Size2D<usize, Pixel>; 2]>,
    pub(super) samples: Samples,
    pub(super) blocks: Box<dyn Blocks>,
    /// Of the finest level, if the file itself says.
    pub to_world: Option<ToWorld>,
    /// In a form that `System::parse` reads, or why that cannot be had.
    pub crs: Option<Result<String, String>>,
    pub credit: String,
    /// It is placed by control points, which are not read.
    pub has_control_points: bool,
    pub is_cut_short: bool,
}

impl SourceImage {
    pub fn size(&self) -> Size2D<usize, Pixel> {
        self.levels[0][0]
    }
}
