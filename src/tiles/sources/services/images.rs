//! Downloads the images of a service's grid, as the blocks of a raster.

use euclid::{Box2D, size2};
use image::RgbaImage;
use image::imageops::{FilterType, overlay, resize};
use reqwest::Url;

use super::error::ServiceError;
use super::grid::{Grid, ImageSize, Matrix};
use super::warp::Pyramid;
use crate::io::{
    Answer, CachePolicy, Compression, Downloader, FetchError, Host, Record, Resource, unpack,
};
use crate::raster::{
    Block, BlockError, BlockId, BlockResult, Blocks, Footprint, Image, Pixel, Placement, Samples,
    ToWorld,
};
use crate::tiles::decode::{MAX_TILE_BYTES, decode_image};
use crate::tiles::sources::template::parse_url;

/// The ratio of an image's width to its height may differ from the requested one by this share.
const MAX_SHAPE_ERROR: f64 = 0.01;

struct GridDownloader {
    grid: Grid,
    host: Host,
    downloader: Downloader,
}

/// Turns a grid into a raster whose blocks are downloaded. The user's headers may contain API keys,
/// so they are dropped unless the images come from the server of `user_url`.
pub(super) fn raster_of(
    mut grid: Grid,
    mut downloader: Downloader,
    user_url: Option<&Url>,
) -> Result<Pyramid, ServiceError> {
    grid.matrices.retain(Matrix::is_usable);
    grid.matrices.sort_by(|a, b| a.pixel.width.total_cmp(&b.pixel.width));
    let levels = grid.matrices.iter().map(Matrix::layout).collect();
    let to_world: Vec<_> = grid.matrices.iter().map(Matrix::to_world).collect();
    to_world.iter().try_for_each(|&level| Placement::affine(level).map(drop))?;
    let whole = grid.matrices.first().ok_or(ServiceError::NoLevels)?.extent();
    let extent = grid.extent.and_then(|extent| extent.intersection(&whole)).unwrap_or(whole);
    // The outline is a single pixel that covers the extent.
    let outline =
        ToWorld::new(extent.width(), 0.0, 0.0, -extent.height(), extent.min.x, extent.max.y);

    let pattern = grid.patterns.first().ok_or(ServiceError::NoUrl)?;
    let example = grid.url_of(pattern, BlockId { level: 0, column: 0, row: 0 });
    if let Some((_, rest)) = example.split_once('{') {
        let name = rest.split('}').next().unwrap_or_default().into();
        return Err(ServiceError::UnknownPlaceholder { name });
    }
    let example = parse_url(&example)?;
    if user_url.is_none_or(|url| url.origin() != example.origin()) {
        downloader.headers.clear();
    }
    let footprint = Footprint::new(grid.system.clone(), Placement::affine(outline)?, size2(1, 1))?;
    let blocks = GridDownloader { grid, host: Host::from_url(&example), downloader };
    Ok(Pyramid {
        image: Image::stored(levels, Samples::rgba(), Box::new(blocks)),
        to_world,
        footprint,
    })
}

impl GridDownloader {
    /// Downloads one image. The answer holds `None` if the service has no image there.
    fn image(
        &self,
        url: &str,
        size: ImageSize,
        policy: &CachePolicy,
    ) -> Result<Answer<Option<RgbaImage>>, FetchError> {
        let url = parse_url(url)?;
        let resource =
            Resource { url: &url, range: None, max_bytes: MAX_TILE_BYTES, edition: None };
        let decode = |record: &Record| {
            if record.status >= 400 && !self.grid.has_stored_tiles {
                return Err(ServiceError::NoImage { status: record.status }.into());
            }
            if record.body.is_empty() {
                return Ok(None);
            }
            let image = decode_image(&unpack(&record.body, Compression::Unstated)?)?.into_rgba8();
            Ok(Some(fitted(image, size)?))
        };
        match self.downloader.get_unless_fresh(&resource, policy, decode) {
            // A layer may fill only part of its grid, so this WMTS error just means "no data".
            Err(FetchError::TileOutOfRange) => Ok(Answer::Fresh(None)),
            other => other,
        }
    }
}

/// Scales an image to the size that the grid has for it. Tiles for high-resolution screens show the
/// stated area with twice the stated pixels. An image of another shape must show another area.
fn fitted(image: RgbaImage, size: ImageSize) -> Result<RgbaImage, ServiceError> {
    let sent: ImageSize = size2(image.width(), image.height()).to_usize();
    let shape = |size: ImageSize| size.width as f64 / size.height as f64;
    if sent == size {
        Ok(image)
    } else if (shape(sent) / shape(size) - 1.0).abs() <= MAX_SHAPE_ERROR {
        Ok(resize(&image, size.width as u32, size.height as u32, FilterType::Triangle))
    } else {
        Err(ServiceError::WrongShape { sent: sent.to_array(), expected: size.to_array() })
    }
}

impl Blocks for GridDownloader {
    fn read(
        &self,
        id: BlockId,
        area: Box2D<usize, Pixel>,
        policy: &CachePolicy,
    ) -> BlockResult<Block> {
        if !self.grid.has(id) {
            return Ok(Block::default());
        }
        let mut is_stale = false;
        let mut merged: Option<RgbaImage> = None;
        for pattern in &self.grid.patterns {
            let answer = self.image(&self.grid.url_of(pattern, id), area.size(), policy)?;
            is_stale |= matches!(answer, Answer::Stale(_));
            match (&mut merged, answer.into_value().ok_or(BlockError::Remote)?) {
                (Some(below), Some(image)) => overlay(below, &image, 0, 0),
                (None, image) => merged = image,
                (Some(_), None) => {}
            }
        }
        Ok(Block {
            width: area.width(),
            is_missing: merged.is_none() && self.grid.has_stored_tiles,
            bytes: merged.map(RgbaImage::into_raw).unwrap_or_default(),
            is_stale,
            ..Block::default()
        })
    }

    fn host(&self) -> Option<Host> {
        Some(self.host.clone())
    }
}
