//! The grid of images that is requested from a map service, which is then treated as a raster.
//!
//! A WMTS or an ArcGIS tile cache has a grid of its own. A WMS draws any bounding box, so we define
//! a grid for it, which keeps the requests repeatable and so cacheable.

use std::sync::Arc;

use euclid::{Box2D, Size2D, point2, size2, vec2};
use reqwest::Url;

use super::error::ServiceError;
use crate::coords::{Bounds, EQUATOR_M, LatLon, System, World, WorldPoint};
use crate::io::{
    Answer, CachePolicy, Compression, Downloader, FetchError, Host, Record, Resource, unpack,
};
use crate::text::number::trimmed;
use crate::tiles::decode::{MAX_TILE_BYTES, decode_image};
use crate::tiles::georaster::{
    Block, BlockError, BlockId, BlockResult, Blocks, GeoRaster, Level, Pixel, Samples, ToWorld,
};
use crate::tiles::sources::template::parse_url;

/// The side in pixels of the images in a grid that we define. Larger images cut through fewer
/// labels, and need fewer requests.
pub(super) const IMAGE_SIDE: usize = 512;
/// A grid that we define ends before its pixels get this small, or after this many levels.
const MIN_PIXEL_M: f64 = 0.05;
const MAX_IMAGE_LEVELS: usize = 22;
/// Levels with larger tiles are ignored.
const MAX_TILE_SIDE: usize = 2048;
/// Bounds are projected to another CRS as a grid of points with this many steps along each side.
const PROJECTION_STEPS: u32 = 16;
/// The latitude at which Web Mercator ends, rounded up.
const MERCATOR_MAX_LAT: f64 = 85.06;

pub(super) type WorldBox = Box2D<f64, World>;

/// One level of a grid, which WMTS calls a tile matrix.
#[derive(Clone)]
pub(super) struct Matrix {
    /// The value for `{TileMatrix}` in a URL.
    pub name: String,
    /// The top left corner of the first tile.
    pub corner: WorldPoint,
    /// In the units of the CRS.
    pub pixel_size: f64,
    pub tile: Size2D<usize, Pixel>,
    /// The number of tiles across and down.
    pub count: [usize; 2],
}

/// All levels of one layer, and the URL template for their images.
pub(super) struct Grid {
    pub system: Arc<System>,
    pub matrices: Vec<Matrix>,
    /// The area that has data. Nothing is requested outside it.
    pub extent: Option<WorldBox>,
    /// The URL template. It has `{TileMatrix}`, `{TileRow}` and `{TileCol}`, or else `{bbox}` or
    /// `{bbox-north-first}`.
    pub pattern: String,
}

/// Reads a raster's blocks by downloading the images of a grid.
struct GridDownloader {
    grid: Grid,
    host: Host,
    downloader: Downloader,
}

/// Looks up a CRS by a name that services use, including the legacy codes for Web Mercator.
pub(super) fn system_named(name: &str) -> Option<Arc<System>> {
    let code = name.rsplit([':', '/']).next().unwrap_or_default();
    let is_web = ["3857", "3785", "900913", "102100", "102113"].contains(&code);
    System::parse(if is_web { "3857" } else { name }).ok().map(Arc::new)
}

/// Whether a system's x does not count eastward or its y not northward, as in Krovak's and South
/// Africa's grids. Servers differ in which way up they draw those, so any other CRS is safer.
pub(super) fn has_turned_axes(system: &System) -> bool {
    /// Nearer to a pole, east and north may point anywhere on a projected map.
    const MAX_LAT: f64 = 60.0;
    const STEP_DEGREES: f64 = 0.01;
    let home = system.home();
    let north = LatLon::wrapping(home.lat() + STEP_DEGREES, home.lon());
    let east = LatLon::wrapping(home.lat(), home.lon() + STEP_DEGREES);
    match [home, north, east].map(|position| system.project(position)) {
        [Some(middle), Some(north), Some(east)] if home.lat().abs() < MAX_LAT => {
            north.y < middle.y || east.x < middle.x
        }
        _ => false,
    }
}

/// Projects as much of `bounds` as the CRS can show, and returns the box around it with a margin of
/// 1%. Returns `None` if the bounds touch or cross the date line, where such a box is unreliable.
pub(super) fn extent_of(bounds: Bounds, system: &System) -> Option<WorldBox> {
    if bounds.west <= -180.0 || bounds.east >= 180.0 {
        return None;
    }
    let limit = if system.code() == "EPSG:3857" { MERCATOR_MAX_LAT } else { 90.0 };
    let bounds = Bounds {
        south: bounds.south.clamp(-limit, limit),
        north: bounds.north.clamp(-limit, limit),
        ..bounds
    };
    let share = |step| f64::from(step) / f64::from(PROJECTION_STEPS);
    let grid = (0..=PROJECTION_STEPS)
        .flat_map(|x| (0..=PROJECTION_STEPS).map(move |y| bounds.at(share(x), share(y))));
    let extent = Box2D::from_points(grid.filter_map(|position| system.project(position)));
    let extent = extent.inflate(extent.width() / 100.0, extent.height() / 100.0);
    if extent.is_empty() { None } else { Some(extent) }
}

impl Grid {
    /// Defines a grid for a service that draws any bounding box. Level 0 has one square image, or
    /// two for a geographic CRS, and each further level halves the pixel size.
    pub fn for_images(
        system: Arc<System>,
        extent: Option<WorldBox>,
        pattern: String,
    ) -> Result<Self, ServiceError> {
        let (corner, side, across) = if system.code() == "EPSG:3857" {
            (point2(-EQUATOR_M, EQUATOR_M) / 2.0, EQUATOR_M, 1)
        } else if let Some(turn) = system.full_turn() {
            (point2(-turn / 2.0, turn / 4.0), turn / 2.0, 2)
        } else {
            let area_of_use = || extent_of(system.area()?, &system);
            let extent = extent.or_else(area_of_use).ok_or(ServiceError::NoExtent)?;
            (point2(extent.min.x, extent.max.y), extent.width().max(extent.height()), 1)
        };
        let matrix = |z: usize| Matrix {
            name: z.to_string(),
            corner,
            pixel_size: side / (IMAGE_SIDE << z) as f64,
            tile: size2(IMAGE_SIDE, IMAGE_SIDE),
            count: [across << z, 1 << z],
        };
        let matrices = (0..MAX_IMAGE_LEVELS)
            .map(matrix)
            .take_while(|matrix| matrix.pixel_size * system.metres_per_unit() > MIN_PIXEL_M)
            .collect();
        Ok(Self { system, matrices, extent, pattern })
    }

    /// Turns the grid into a raster whose blocks are downloaded. The user's headers may contain API
    /// keys, so they are dropped unless the images come from `user_server`, the URL that the user
    /// gave.
    pub fn into_raster(
        mut self,
        mut downloader: Downloader,
        user_server: Option<&Url>,
    ) -> Result<GeoRaster, ServiceError> {
        self.matrices.retain(|matrix| {
            (1..=MAX_TILE_SIDE).contains(&matrix.tile.width)
                && (1..=MAX_TILE_SIDE).contains(&matrix.tile.height)
                && matrix.count.iter().all(|count| (1..1 << 31).contains(count))
        });
        self.matrices.sort_by(|a, b| a.pixel_size.total_cmp(&b.pixel_size));
        let levels: Vec<_> = self.matrices.iter().map(Matrix::level).collect();
        let finest = levels.first().ok_or(ServiceError::NoLevels)?;
        let whole = finest.to_world.outer_transformed_box(&Box2D::from_size(finest.size.to_f64()));
        let extent = self.extent.and_then(|extent| extent.intersection(&whole)).unwrap_or(whole);
        // The outline is a single pixel that covers the extent.
        let to_world =
            ToWorld::new(extent.width(), 0.0, 0.0, -extent.height(), extent.min.x, extent.max.y);
        let outline = Level { size: size2(1, 1), block: size2(1, 1), to_world };

        let example = parse_url(&self.url_of(BlockId { level: 0, column: 0, row: 0 }))?;
        if user_server.is_none_or(|server| server.origin() != example.origin()) {
            downloader.headers.clear();
        }
        let system = self.system.clone();
        let blocks = GridDownloader { grid: self, host: Host::from_url(&example), downloader };
        Ok(GeoRaster::from_levels(levels, outline, Samples::rgba(), Box::new(blocks), system)?)
    }

    /// The bounding box of one image, in the grid's CRS.
    fn box_of(&self, id: BlockId) -> WorldBox {
        let level = self.matrices[id.level].level();
        level.to_world.outer_transformed_box(&level.area_of(id).to_f64())
    }

    fn url_of(&self, id: BlockId) -> String {
        let WorldBox { min, max } = self.box_of(id);
        // Both precisions come to about a micrometre.
        let decimals = if self.system.is_geographic() { 11 } else { 6 };
        let format_bbox = |edges: [f64; 4]| edges.map(|edge| trimmed(edge, decimals)).join(",");
        [
            ("{TileMatrix}", self.matrices[id.level].name.clone()),
            ("{TileRow}", id.row.to_string()),
            ("{TileCol}", id.column.to_string()),
            ("{bbox}", format_bbox([min.x, min.y, max.x, max.y])),
            ("{bbox-north-first}", format_bbox([min.y, min.x, max.y, max.x])),
        ]
        .iter()
        .fold(self.pattern.clone(), |url, (name, value)| fill_placeholder(&url, name, value))
    }
}

/// Replaces a placeholder, ignoring case, because real capabilities spell them in any case.
pub(super) fn fill_placeholder(pattern: &str, placeholder: &str, value: &str) -> String {
    let lower_pattern = pattern.to_ascii_lowercase();
    let mut text = pattern.to_owned();
    // Replace from the end, so that the earlier offsets stay valid.
    for (start, _) in lower_pattern.rmatch_indices(&placeholder.to_ascii_lowercase()) {
        text.replace_range(start..start + placeholder.len(), value);
    }
    text
}

impl Matrix {
    fn level(&self) -> Level {
        let size = size2(self.tile.width * self.count[0], self.tile.height * self.count[1]);
        let to_world = ToWorld::scale(self.pixel_size, -self.pixel_size)
            .then_translate(vec2(self.corner.x, self.corner.y));
        Level { size, block: self.tile, to_world }
    }
}

impl Blocks for GridDownloader {
    fn read(
        &self,
        id: BlockId,
        area: Box2D<usize, Pixel>,
        policy: &CachePolicy,
    ) -> BlockResult<Block> {
        if self.grid.extent.is_some_and(|extent| !extent.intersects(&self.grid.box_of(id))) {
            return Ok(Block::default());
        }
        let url = parse_url(&self.grid.url_of(id)).map_err(FetchError::from)?;
        let resource =
            Resource { url: &url, range: None, max_bytes: MAX_TILE_BYTES, edition: None };
        let decode = |record: &Record| {
            if record.body.is_empty() {
                return Ok(Block::default());
            }
            let image = decode_image(&unpack(&record.body, Compression::Unstated)?)?.into_rgba8();
            if size2(image.width(), image.height()).to_usize() == area.size() {
                Ok(Block { width: area.width(), bytes: image.into_raw(), ..Block::default() })
            } else {
                Err(FetchError::Damaged("the server sent an image of the wrong size".into()))
            }
        };
        match self.downloader.get_unless_fresh(&resource, policy, decode) {
            Ok(Answer::Fresh(block)) => Ok(block),
            Ok(Answer::Stale(block)) => Ok(Block { is_stale: true, ..block }),
            Ok(Answer::Remote) => Err(BlockError::Remote),
            // A layer may fill only part of its grid, so this WMTS error just means "no data".
            Err(FetchError::Damaged(message)) if message.contains("TileOutOfRange") => {
                Ok(Block::default())
            }
            Err(error) => Err(error.into()),
        }
    }

    fn host(&self) -> Option<Host> {
        Some(self.host.clone())
    }
}
