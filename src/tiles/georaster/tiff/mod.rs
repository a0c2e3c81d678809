//! GeoTIFF: its images, with their overviews and masks.

mod image;
mod input;
mod keys;
mod tags;

use std::sync::Arc;

use euclid::Box2D;
use tiff_reader::{OpenOptions, ParseBudgets, TiffError, TiffFile};

use self::image::{Image, MOST_BLOCK_BYTES};
use self::input::NotCached;
pub(crate) use self::input::TiffInput;
use super::blocks::{Block, BlockId, Blocks, Miss, Pixel, Reading};
use super::source_image::SourceImage;
use crate::guard::guarded;
use crate::net::{FetchError, Host};
use crate::tiles::backend::CachePolicy;

const MOST_HEADER_BYTES: usize = 64 << 20;
/// A smaller image is not worth a request for its overviews.
const WANTS_OVERVIEWS_FROM: usize = 4 << 20;
const DAMAGED: &str = "the TIFF is damaged";

struct Tiff {
    /// Each with its mask.
    levels: Vec<(Image, Option<Arc<Image>>)>,
    has_no_data: bool,
    /// With whether it may not be asked.
    host: Option<(Host, bool)>,
}

impl SourceImage {
    /// `sidecar` gives the file whose name is this one's with an ending added.
    pub fn of_tiff(
        input: TiffInput,
        sidecar: impl Fn(&str) -> Option<TiffInput>,
    ) -> Result<Self, String> {
        let host = input.host();
        let mut images = images_of(input)?.into_iter();
        let full = images.next().ok_or("the TIFF holds no image")??;
        // Further pages are other pictures.
        let parts = images.flatten().take_while(|image| image.is_overview() || image.is_mask());
        let (mut masks, mut overviews): (Vec<_>, Vec<_>) = parts.partition(Image::is_mask);
        let beside = |extension| {
            sidecar(extension)
                .and_then(|input| images_of(input).ok())
                .into_iter()
                .flatten()
                .flatten()
        };
        if overviews.is_empty() && (host.is_none() || full.size().area() > WANTS_OVERVIEWS_FROM) {
            let (more_masks, more): (Vec<_>, _) = beside("ovr").partition(Image::is_mask);
            overviews = more;
            masks.extend(more_masks);
        }
        if masks.is_empty() && host.is_none() {
            masks.extend(beside("msk").chain(beside("msk.ovr")));
        }
        let masks: Vec<_> = masks
            .into_iter()
            .filter(|mask| mask.layout.samples_per_pixel * mask.layout.bytes_per_sample == 1)
            .map(Arc::new)
            .collect();
        let kind_of = |image: &Image| {
            (
                image.layout.samples_per_pixel,
                image.layout.bytes_per_sample,
                image.layout.sample_format,
            )
        };
        overviews.retain(|image| {
            kind_of(image) == kind_of(&full) && image.layout.width < full.layout.width
        });
        overviews.sort_by_key(|image| std::cmp::Reverse(image.layout.width));

        let samples = tags::samples(&full)?;
        let keys = keys::Keys::of(full.ifd());
        let (to_world, has_control_points) = tags::placement(full.ifd(), keys.is_pixel_a_point());
        let credit = tags::credit(full.ifd());
        let with_mask = |image: Image| {
            let mask = masks.iter().find(|mask| mask.size() == image.size()).cloned();
            (image, mask)
        };
        let levels: Vec<_> = [full].into_iter().chain(overviews).map(with_mask).collect();
        Ok(Self {
            is_cut_short: levels.iter().any(|(image, _)| image.is_cut_short()),
            levels: levels.iter().map(|(image, _)| [image.size(), image.block]).collect(),
            blocks: Box::new(Tiff { levels, has_no_data: samples.no_data.is_some(), host }),
            samples,
            to_world,
            crs: keys.crs(),
            credit,
            has_control_points,
        })
    }
}

fn images_of(input: TiffInput) -> Result<Vec<Result<Image, String>>, String> {
    let options = OpenOptions {
        block_cache_bytes: 0,
        block_cache_slots: 0,
        parse_budgets: ParseBudgets {
            max_tag_value_bytes: MOST_HEADER_BYTES,
            max_metadata_value_bytes: MOST_HEADER_BYTES,
            ..ParseBudgets::default()
        },
        decode_output_bytes: MOST_BLOCK_BYTES,
    };
    let source = input.open()?;
    let images = guarded(|| {
        let file =
            TiffFile::from_source_with_options(source, options).map_err(|error| {
                match miss_of(&error) {
                    Some(miss) => miss.into_cause(),
                    None => format!("{DAMAGED}: {error}"),
                }
            });
        let file = Arc::new(file?);
        Ok((0..file.ifd_count()).map(|index| Image::new(&file, index)).collect())
    });
    images.unwrap_or(Err(DAMAGED.into()))
}

/// `None` for damage.
fn miss_of(error: &TiffError) -> Option<Miss> {
    match error {
        TiffError::Io(error, _) if error.get_ref()?.is::<NotCached>() => Some(Miss::Remote),
        TiffError::Io(error, _) => {
            error.get_ref()?.downcast_ref::<FetchError>().cloned().map(Miss::FetchError)
        }
        TiffError::UnsupportedCompression(_) | TiffError::UnsupportedPredictor(_) => {
            Some(Miss::FetchError(FetchError::Permanent(format!(
                "{error}; gdal_translate -of COG makes a file that is read"
            ))))
        }
        _ => None,
    }
}

impl Blocks for Tiff {
    fn read(&self, id: BlockId, area: Box2D<usize, Pixel>, policy: &CachePolicy) -> Reading<Block> {
        if matches!((&self.host, policy), (Some((_, false)), CachePolicy::LocalOnly)) {
            return Err(Miss::Remote);
        }
        let (image, mask) = &self.levels[id.level];
        if self.has_no_data && image.is_unwritten(area) {
            return Ok(Block::default());
        }
        let read = || {
            Ok::<_, TiffError>((
                image.read(area)?,
                mask.as_ref().map(|mask| mask.read(area)).transpose()?,
            ))
        };
        match guarded(read) {
            Some(Ok((bytes, mask))) => Ok(Block {
                width: area.width(),
                bytes,
                mask: mask.unwrap_or_default(),
                ..Block::default()
            }),
            Some(Err(error)) => miss_of(&error).map_or(Ok(Block::damaged()), Err),
            None => Ok(Block::damaged()),
        }
    }

    fn host(&self) -> Option<Host> {
        self.host.as_ref().map(|(host, _)| host.clone())
    }
}
