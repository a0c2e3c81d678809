//! Opens a GeoTIFF as a [`SourceImage`], with its overviews and masks, and reads its blocks.
//!
//! The `tiff-reader` crate parses the tags. A tile or strip is found through `grid`, and then passes
//! through `codec`, `numbers` and `colors`, all on the calling thread.

mod codec;
mod colors;
mod grid;
mod header;
mod image;
mod keys;
mod mask;
mod metadata;
mod notes;
mod numbers;
mod parts;
mod shape;
mod tags;

use euclid::Box2D;

use self::header::{Directories, as_block_error};
use self::image::{ChunkError, Image};
use self::parts::{Level, Parts};
use super::blocks::{Block, BlockError, BlockId, BlockResult, Blocks, LevelLayout, Pixel};
use super::error::ImageFileError;
use super::source_image::SourceImage;
use crate::coords::System;
use crate::guard::guarded;
use crate::io::{CachePolicy, FetchError, Host, Server, SharedBytes};

struct Tiff {
    levels: Vec<Level>,
    /// The bytes of each sample that a sparse file omits: the no-data value, or else zero.
    fill: Vec<u8>,
    is_fill_no_data: bool,
    /// The bytes of a pixel that has no data, if the file states a value for each band.
    no_data_pixel: Option<Vec<u8>>,
    /// `None` for a local file.
    server: Option<Server>,
}

impl SourceImage {
    /// Opens a TIFF. `sidecar` locates the file with the same name plus an extension, because GDAL
    /// may keep overviews in `NAME.ovr` and masks in `NAME.msk`.
    pub fn from_tiff(
        input: SharedBytes,
        sidecar: impl Fn(&str) -> Option<SharedBytes>,
    ) -> Result<Self, ImageFileError> {
        let server = input.server();
        let mut directories = Directories::new(input)?;
        let first = directories.next().ok_or(ImageFileError::NoImage)??;
        let full = Image::new(&directories.file, first)?;
        // On a server, this rare fault is not worth a request. It is reported with the first block.
        if server.is_none() {
            full.check_first_chunk()?;
        }
        let mut parts = Parts::read(directories)?;
        parts.add_sidecars(&full, server.is_some(), sidecar);
        let keys = keys::read(full.ifd());
        let samples = tags::samples(&full, keys::vertical_unit(&keys));
        let (to_world, control_points) = tags::placement(full.ifd(), keys::is_pixel_a_point(&keys));
        let credit = tags::credit(full.ifd());
        let fill = tags::fill(&full);
        let no_data_pixel = tags::no_data_pixel(&full);
        let mut notes = notes::ignored_tags(&full);
        let (levels, notes_on_parts) = parts.into_levels(full);
        notes.extend(notes_on_parts);
        let is_fill_no_data = samples.value(&fill, 0).is_none();
        Ok(Self {
            is_cut_short: levels.iter().any(|level| level.image.is_cut_short()),
            levels: levels
                .iter()
                .map(|level| LevelLayout { size: level.image.size(), block: level.image.block })
                .collect(),
            blocks: Box::new(Tiff { levels, fill, is_fill_no_data, no_data_pixel, server }),
            samples,
            to_world,
            crs: System::from_geokeys(&keys),
            credit,
            control_points,
            notes,
        })
    }
}

impl Tiff {
    fn decode(&self, level: &Level, area: Box2D<usize, Pixel>) -> Result<Block, ChunkError> {
        if self.is_fill_no_data && level.image.is_unwritten(area) {
            return Ok(Block::default());
        }
        let bytes = level.image.read(area, &self.fill)?;
        let mask = match (&level.mask, &self.no_data_pixel) {
            (Some(mask), _) => mask.read(area, level.image.size())?,
            (None, Some(hidden)) => {
                bytes.chunks_exact(hidden.len()).map(|pixel| u8::from(pixel != hidden)).collect()
            }
            (None, None) => Vec::new(),
        };
        Ok(Block { width: area.width(), bytes, mask, ..Block::default() })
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
        match guarded(|| self.decode(&self.levels[id.level], area)) {
            Some(Ok(block)) => Ok(block),
            Some(Err(ChunkError::Io(error))) => {
                as_block_error(&error).map_or(Ok(Block::damaged()), Err)
            }
            Some(Err(ChunkError::Unsupported(cause))) => Err(FetchError::permanent(cause).into()),
            Some(Err(ChunkError::Damaged)) | None => Ok(Block::damaged()),
        }
    }

    fn host(&self) -> Option<Host> {
        self.server.as_ref().map(|server| server.host.clone())
    }
}
