//! One file of a mosaic: which of its pixels and bands go where.

use std::error::Error;
use std::ops::Range;

use euclid::Box2D;

use crate::io::Host;
use crate::raster::blocks::{Block, BlockError, Pixel};
use crate::raster::image::Image;
use crate::raster::lattice::{Lattice, indices_within};
use crate::raster::samples::Samples;

#[derive(Debug, thiserror::Error)]
pub(crate) enum MemberError {
    /// The file's server has failed, so another try may succeed.
    #[error(transparent)]
    Unreachable(BlockError),
    #[error(transparent)]
    Unusable(Box<dyn Error + Send + Sync>),
    #[error("it has no band {0}")]
    NoSuchBand(usize),
}

pub(crate) struct Member {
    /// The name for messages.
    pub name: String,
    pub opener: Box<dyn Fn() -> Result<Image, MemberError> + Send + Sync>,
    pub host: Option<Host>,
    /// Whether opening the file must be left to a worker that may use the network.
    pub waits_for_network: bool,
    /// The file's pixels in `source` are stretched over the mosaic's pixels in `target`.
    pub source: Box2D<f64, Pixel>,
    pub target: Box2D<f64, Pixel>,
    pub bands: Vec<BandCopy>,
}

/// How one band of a file becomes one band of the mosaic.
#[derive(Clone, Copy)]
pub(crate) struct BandCopy {
    pub from: usize,
    pub to: usize,
    /// Where the file has this number, what lies under it shows through.
    pub transparent: Option<f64>,
    /// Whether it also shows through where the file itself says that a pixel is empty.
    pub heeds_own_no_data: bool,
    pub scale: f64,
    pub offset: f64,
}

impl BandCopy {
    /// Copies a band unchanged, apart from the file's empty pixels.
    pub fn plain(band: usize) -> Self {
        Self {
            from: band,
            to: band,
            transparent: None,
            heeds_own_no_data: true,
            scale: 1.0,
            offset: 0.0,
        }
    }

    fn hides(&self, stored: f64, samples: &Samples) -> bool {
        self.transparent.is_some_and(|number| {
            samples.number_type.rounded(number) == stored || number.is_nan() && stored.is_nan()
        })
    }
}

/// The points of a lattice that lie on one file.
pub(super) struct Part {
    columns: Range<usize>,
    rows: Range<usize>,
    /// The same points, in the file's own pixels.
    pub lattice: Lattice,
}

impl Member {
    pub(super) fn open(&self) -> Result<Image, MemberError> {
        let image = (self.opener)()?;
        match self.bands.iter().find(|copy| copy.from >= image.samples.bands) {
            Some(copy) => Err(MemberError::NoSuchBand(copy.from + 1)),
            None => Ok(image),
        }
    }

    pub(super) fn part_of(&self, lattice: &Lattice) -> Option<Part> {
        let columns = indices_within(&lattice.columns, self.target.x_range());
        let rows = indices_within(&lattice.rows, self.target.y_range());
        if columns.is_empty() || rows.is_empty() {
            return None;
        }
        let scale = self.source.size().to_vector().component_div(self.target.size().to_vector());
        let own_x = |&x: &f64| self.source.min.x + (x - self.target.min.x) * scale.x;
        let own_y = |&y: &f64| self.source.min.y + (y - self.target.min.y) * scale.y;
        let lattice = Lattice {
            columns: lattice.columns[columns.clone()].iter().map(own_x).collect(),
            rows: lattice.rows[rows.clone()].iter().map(own_y).collect(),
            // The mosaic's own pixels are values, which must not come from an overview.
            step: if lattice.step <= 1.0 { 1.0 } else { lattice.step * scale.x },
        };
        Some(Part { columns, rows, lattice })
    }

    /// Copies the pixels that were read for `part` into a block of the mosaic.
    pub(super) fn paste(
        &self,
        own: &Block,
        own_samples: &Samples,
        part: &Part,
        block: &mut Block,
        samples: &Samples,
    ) {
        let pixel_bytes = samples.pixel_bytes();
        let sample_bytes = samples.number_type.bytes();
        let is_same_type = own_samples.number_type == samples.number_type;
        let indices =
            part.rows.clone().flat_map(|row| part.columns.clone().map(move |column| (row, column)));
        for (own_index, (row, column)) in indices.enumerate() {
            let Some(pixel) = own.nth_pixel(own_index, own_samples.pixel_bytes()) else { continue };
            let index = row * block.width + column;
            let target = &mut block.bytes[index * pixel_bytes..][..pixel_bytes];
            let is_empty = own_samples.is_empty(pixel);
            for copy in &self.bands {
                let stored = own_samples.stored(pixel, copy.from);
                if copy.heeds_own_no_data && is_empty || copy.hides(stored, own_samples) {
                    continue;
                }
                // A 64-bit integer would lose digits on its way through a float.
                if is_same_type && copy.scale == 1.0 && copy.offset == 0.0 {
                    let sample = &pixel[copy.from * sample_bytes..][..sample_bytes];
                    target[copy.to * sample_bytes..][..sample_bytes].copy_from_slice(sample);
                } else {
                    samples.write(target, copy.to, stored * copy.scale + copy.offset);
                }
                block.mask[index] = 1;
            }
        }
    }
}
