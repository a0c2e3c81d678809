//! Opens a GeoTIFF as a [`SourceImage`], with its overviews and masks, and reads its blocks.

mod image;
mod input;
mod keys;
mod tags;

use std::sync::Arc;

use euclid::Box2D;
use tiff_reader::{OpenOptions, ParseBudgets, TiffError, TiffFile};

use self::image::{Image, MAX_BLOCK_BYTES};
use self::input::NotCached;
pub(crate) use self::input::TiffInput;
use super::blocks::{Block, BlockError, BlockId, BlockResult, Blocks, Pixel};
use super::source_image::{LevelLayout, SourceImage};
use crate::guard::guarded;
use crate::net::{FetchError, Host};
use crate::tiles::backend::CachePolicy;

const MAX_HEADER_BYTES: usize = 64 << 20;
/// For a remote image with fewer pixels, an external overview file is not worth an extra request.
const MIN_PIXELS_FOR_REMOTE_OVERVIEWS: usize = 4 << 20;
const DAMAGED: &str = "the TIFF is damaged";

struct Tiff {
    /// The full image and its overviews, each with its mask if it has one.
    levels: Vec<(Image, Option<Arc<Image>>)>,
    has_no_data: bool,
    /// For a remote file, its server and whether offline mode is on.
    host: Option<(Host, bool)>,
}

impl SourceImage {
    /// Opens a TIFF. `sidecar` locates the file with the same name plus an extension, because GDAL
    /// may keep overviews in `NAME.ovr` and masks in `NAME.msk`.
    pub fn from_tiff(
        input: TiffInput,
        sidecar: impl Fn(&str) -> Option<TiffInput>,
    ) -> Result<Self, String> {
        let host = input.host();
        let mut images = read_images(input)?.into_iter();
        let full = images.next().ok_or("the TIFF holds no image")??;
        // The first image that is neither an overview nor a mask starts another page. Only the
        // first page is used.
        let parts = images.flatten().take_while(|image| image.is_overview() || image.is_mask());
        let (mut masks, mut overviews): (Vec<_>, Vec<_>) = parts.partition(Image::is_mask);
        // A sidecar that is missing or damaged just gives no images.
        let sidecar_images = |extension| -> Vec<Image> {
            match sidecar(extension).map(read_images) {
                Some(Ok(images)) => images.into_iter().flatten().collect(),
                _ => Vec::new(),
            }
        };
        if overviews.is_empty()
            && (host.is_none() || full.size().area() > MIN_PIXELS_FOR_REMOTE_OVERVIEWS)
        {
            let (more_masks, more_overviews): (Vec<_>, _) =
                sidecar_images("ovr").into_iter().partition(Image::is_mask);
            overviews = more_overviews;
            masks.extend(more_masks);
        }
        if masks.is_empty() && host.is_none() {
            masks.extend(sidecar_images("msk"));
            masks.extend(sidecar_images("msk.ovr"));
        }
        // Keep only masks with one byte per pixel, and overviews that match the full image.
        let masks: Vec<_> = masks
            .into_iter()
            .filter(|mask| mask.layout.samples_per_pixel * mask.layout.bytes_per_sample == 1)
            .map(Arc::new)
            .collect();
        let pixel_format = |image: &Image| {
            (
                image.layout.samples_per_pixel,
                image.layout.bytes_per_sample,
                image.layout.sample_format,
            )
        };
        overviews.retain(|image| {
            pixel_format(image) == pixel_format(&full) && image.layout.width < full.layout.width
        });
        overviews.sort_by_key(|image| std::cmp::Reverse(image.layout.width));

        let samples = tags::samples(&full)?;
        let keys = keys::GeoKeys::from_ifd(full.ifd());
        let (to_world, has_control_points) = tags::placement(full.ifd(), keys.is_pixel_a_point());
        let credit = tags::credit(full.ifd());
        let with_mask = |image: Image| {
            let mask = masks.iter().find(|mask| mask.size() == image.size()).cloned();
            (image, mask)
        };
        let levels: Vec<_> = [full].into_iter().chain(overviews).map(with_mask).collect();
        Ok(Self {
            is_cut_short: levels.iter().any(|(image, _)| image.is_cut_short()),
            levels: levels
                .iter()
                .map(|(image, _)| LevelLayout { size: image.size(), block: image.block })
                .collect(),
            blocks: Box::new(Tiff { levels, has_no_data: samples.no_data.is_some(), host }),
            samples,
            to_world,
            crs: keys.crs(),
            credit,
            has_control_points,
        })
    }
}

/// Parses the header of a TIFF. Each image has its own result, so that one damaged overview does
/// not spoil the file.
fn read_images(input: TiffInput) -> Result<Vec<Result<Image, String>>, String> {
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
    let source = input.open()?;
    let images = guarded(|| {
        let file = TiffFile::from_source_with_options(source, options).map_err(|error| {
            match as_block_error(&error) {
                Some(cause) => cause.into_message(),
                None => format!("{DAMAGED}: {error}"),
            }
        })?;
        let file = Arc::new(file);
        Ok((0..file.ifd_count()).map(|index| Image::new(&file, index)).collect())
    });
    images.unwrap_or(Err(DAMAGED.into()))
}

/// Recognises the errors that are not damage to the file: a failed download, a range that is not
/// cached, or an unsupported compression. Returns `None` for all others.
fn as_block_error(error: &TiffError) -> Option<BlockError> {
    match error {
        TiffError::Io(error, _) if error.get_ref()?.is::<NotCached>() => Some(BlockError::Remote),
        TiffError::Io(error, _) => {
            error.get_ref()?.downcast_ref::<FetchError>().cloned().map(BlockError::FetchError)
        }
        TiffError::UnsupportedCompression(_) | TiffError::UnsupportedPredictor(_) => {
            Some(BlockError::FetchError(FetchError::Permanent(format!(
                "{error}; convert the file with gdal_translate -of COG"
            ))))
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
        // The TIFF reader cannot be limited to the cache for one call, so a remote file is left to
        // the network workers unless offline mode is on.
        let may_download = self.host.as_ref().is_some_and(|(_, is_offline)| !is_offline);
        if may_download && matches!(policy, CachePolicy::LocalOnly) {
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
        self.host.as_ref().map(|(host, _)| host.clone())
    }
}
