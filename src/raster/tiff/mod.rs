//! Opens a GeoTIFF as a [`SourceImage`], with its overviews and masks, and reads its blocks.

mod image;
mod input;
mod keys;
mod tags;

use std::sync::Arc;

use euclid::Box2D;
use tiff_reader::{OpenOptions, ParseBudgets, TiffError, TiffFile};

use self::image::{Image, MAX_BLOCK_BYTES};
use self::input::TiffInput;
use super::blocks::{Block, BlockError, BlockId, BlockResult, Blocks, LevelLayout, Pixel};
use super::error::ImageFileError;
use super::source_image::SourceImage;
use crate::coords::System;
use crate::guard::guarded;
use crate::io::{CachePolicy, FetchError, Host, IoError, Server, SharedBytes};

/// A compression or a predictor that the TIFF reader lacks, in its own words.
#[derive(Debug, thiserror::Error)]
#[error("{0}; convert the file with gdal_translate -of COG")]
struct Unsupported(String);

const MAX_HEADER_BYTES: usize = 64 << 20;
/// For a remote image with fewer pixels, an external overview file is not worth an extra request.
const MIN_PIXELS_FOR_REMOTE_OVERVIEWS: usize = 4 << 20;

struct Tiff {
    /// The full image and its overviews, each with its mask if it has one.
    levels: Vec<(Image, Option<Arc<Image>>)>,
    has_no_data: bool,
    /// `None` for a local file.
    server: Option<Server>,
}

/// The images that accompany the full image.
struct Parts {
    overviews: Vec<Image>,
    masks: Vec<Image>,
}

impl Parts {
    fn from_images(images: impl IntoIterator<Item = Image>) -> Self {
        let (masks, overviews) = images.into_iter().partition(Image::is_mask);
        Self { overviews, masks }
    }

    /// Looks in sidecar files for overviews and masks, if the TIFF itself has none.
    fn add_sidecars(
        &mut self,
        full: &Image,
        is_remote: bool,
        sidecar: impl Fn(&str) -> Option<SharedBytes>,
    ) {
        // A sidecar that is missing or damaged just gives no images.
        let sidecar_images = |extension| -> Vec<Image> {
            match sidecar(extension).map(read_images) {
                Some(Ok(images)) => images.into_iter().flatten().collect(),
                _ => Vec::new(),
            }
        };
        let is_worth_looking = !is_remote || full.size().area() > MIN_PIXELS_FOR_REMOTE_OVERVIEWS;
        if self.overviews.is_empty() && is_worth_looking {
            let external = Self::from_images(sidecar_images("ovr"));
            self.overviews = external.overviews;
            self.masks.extend(external.masks);
        }
        if self.masks.is_empty() {
            self.masks.extend(sidecar_images("msk"));
            if !self.masks.is_empty() {
                self.masks.extend(sidecar_images("msk.ovr"));
            }
        }
    }

    /// Keeps the masks with one byte per pixel, and the overviews that are narrower than the full
    /// image and have its pixel format. The overviews are sorted from fine to coarse.
    fn keep_usable(&mut self, full: &Image) {
        self.masks.retain(|mask| mask.layout.samples_per_pixel * mask.layout.bytes_per_sample == 1);
        let pixel_format = |image: &Image| {
            let layout = image.layout;
            (layout.samples_per_pixel, layout.bytes_per_sample, layout.sample_format)
        };
        self.overviews.retain(|image| {
            pixel_format(image) == pixel_format(full) && image.layout.width < full.layout.width
        });
        self.overviews.sort_by_key(|image| std::cmp::Reverse(image.layout.width));
    }
}

impl SourceImage {
    /// Opens a TIFF. `sidecar` locates the file with the same name plus an extension, because GDAL
    /// may keep overviews in `NAME.ovr` and masks in `NAME.msk`.
    pub fn from_tiff(
        input: SharedBytes,
        sidecar: impl Fn(&str) -> Option<SharedBytes>,
    ) -> Result<Self, ImageFileError> {
        let server = input.server();
        let mut images = read_images(input)?.into_iter();
        let full = images.next().ok_or(ImageFileError::NoImage)??;
        // The first image that is neither an overview nor a mask starts another page. Only the
        // first page is used.
        let parts = images.flatten().take_while(|image| image.is_overview() || image.is_mask());
        let mut parts = Parts::from_images(parts);
        parts.add_sidecars(&full, server.is_some(), sidecar);
        parts.keep_usable(&full);
        let masks: Vec<_> = parts.masks.into_iter().map(Arc::new).collect();
        let keys = keys::read(full.ifd());
        let samples = tags::samples(&full, keys::vertical_unit(&keys))?;
        let (to_world, control_points) = tags::placement(full.ifd(), keys::is_pixel_a_point(&keys));
        let credit = tags::credit(full.ifd());
        let with_mask = |image: Image| {
            let mask = masks.iter().find(|mask| mask.size() == image.size()).cloned();
            (image, mask)
        };
        let levels: Vec<_> = [full].into_iter().chain(parts.overviews).map(with_mask).collect();
        Ok(Self {
            is_cut_short: levels.iter().any(|(image, _)| image.is_cut_short()),
            levels: levels
                .iter()
                .map(|(image, _)| LevelLayout { size: image.size(), block: image.block })
                .collect(),
            blocks: Box::new(Tiff { levels, has_no_data: samples.no_data.is_some(), server }),
            samples,
            to_world,
            crs: System::from_geokeys(&keys),
            credit,
            control_points,
        })
    }
}

/// Parses the header of a TIFF. Each image has its own result, so that one damaged overview does
/// not spoil the file.
fn read_images(input: SharedBytes) -> Result<Vec<Result<Image, ImageFileError>>, ImageFileError> {
    let options = OpenOptions {
        // The reader's own cache is off, because `GeoRaster` caches the blocks.
        block_cache_bytes: 0,
        block_cache_slots: 0,
        parse_budgets: ParseBudgets {
            max_tag_value_bytes: MAX_HEADER_BYTES,
            max_metadata_value_bytes: MAX_HEADER_BYTES,
            ..ParseBudgets::default()
        },
        decode_output_bytes: MAX_BLOCK_BYTES,
    };
    let source = Arc::new(TiffInput(input));
    let images = guarded(|| {
        let file = TiffFile::from_source_with_options(source, options).map_err(|error| {
            match as_block_error(&error) {
                Some(cause) => ImageFileError::Header(cause),
                None => ImageFileError::DamagedTiff(error),
            }
        })?;
        let file = Arc::new(file);
        Ok((0..file.ifd_count()).map(|index| Image::new(&file, index)).collect())
    });
    images.unwrap_or(Err(ImageFileError::UnreadableTiff))
}

/// Recognises the errors that are not damage to the file: a failed download, a range that is not
/// cached, or an unsupported compression. Returns `None` for all others.
fn as_block_error(error: &TiffError) -> Option<BlockError> {
    match error {
        TiffError::Io(error, _) => match IoError::inside(error)? {
            IoError::Offline => Some(BlockError::Remote),
            IoError::System(error) if error.raw_os_error().is_none() => None,
            other => Some(BlockError::FetchError(other.clone().into_fetch_error())),
        },
        TiffError::UnsupportedCompression(_) | TiffError::UnsupportedPredictor(_) => {
            Some(BlockError::FetchError(FetchError::permanent(Unsupported(error.to_string()))))
        }
        _ => None,
    }
}

impl Blocks for Tiff {
    fn read(
        &self,
        id: BlockId,
        area: Box2D<usize, Pixel>,
        policy: &CachePolicy,
    ) -> BlockResult<Block> {
        if self.server.as_ref().is_some_and(|server| server.must_wait_for_network(policy)) {
            return Err(BlockError::Remote);
        }
        let (image, mask) = &self.levels[id.level];
        // An omitted block means no data if the file has a no-data value, and zeros otherwise.
        if self.has_no_data && image.is_unwritten(area) {
            return Ok(Block::default());
        }
        let read = || -> Result<_, TiffError> {
            let bytes = image.read(area)?;
            let mask = match mask {
                Some(mask) => mask.read(area)?,
                None => Vec::new(),
            };
            Ok((bytes, mask))
        };
        match guarded(read) {
            Some(Ok((bytes, mask))) => {
                Ok(Block { width: area.width(), bytes, mask, ..Block::default() })
            }
            Some(Err(error)) => match as_block_error(&error) {
                Some(error) => Err(error),
                None => Ok(Block::damaged()),
            },
            None => Ok(Block::damaged()),
        }
    }

    fn host(&self) -> Option<Host> {
        self.server.as_ref().map(|server| server.host.clone())
    }
}
