//! A service's own tiles, or the pictures that we ask of it as if they were tiles.

use std::sync::Arc;

use euclid::{Box2D, Size2D, point2, size2, vec2};
use reqwest::Url;

use crate::coords::{Bounds, EQUATOR_M, System, World, WorldPoint};
use crate::net::{FetchError, Host, Packing, unpack};
use crate::text::number::trimmed;
use crate::tiles::backend::{Answer, CachePolicy};
use crate::tiles::cache::Record;
use crate::tiles::decode::{MAX_TILE_BYTES, decode_image};
use crate::tiles::downloader::{Downloader, Resource};
use crate::tiles::georaster::{
    Block, BlockId, Blocks, GeoRaster, Level, Miss, Pixel, Reading, Samples, ToWorld,
};
use crate::tiles::sources::template::parse_url;

/// Of the pictures that are asked for. Larger ones cut fewer labels, and make fewer requests.
pub(super) const PICTURE_SIDE: usize = 512;
const FINEST_PIXEL_M: f64 = 0.05;
const LARGEST_TILE: usize = 2048;
/// Along each side of a box that is taken into another system.
const SAMPLES: u32 = 16;

pub(super) type WorldBox = Box2D<f64, World>;

#[derive(Clone)]
pub(super) struct Matrix {
    pub name: String,
    /// The top left one.
    pub corner: WorldPoint,
    pub pixel_size: f64,
    pub tile: Size2D<usize, Pixel>,
    /// Tiles across and down.
    pub count: [usize; 2],
}

pub(super) struct Grid {
    pub system: Arc<System>,
    pub matrices: Vec<Matrix>,
    /// Nothing is asked for outside it.
    pub extent: Option<WorldBox>,
    /// With `{TileMatrix}`, `{TileRow}` and `{TileCol}`, or with `{bbox}` or `{bbox-north-first}`.
    pub pattern: String,
}

struct Downloads {
    grid: Grid,
    host: Host,
    downloader: Downloader,
}

/// A system by any name that services give it.
pub(super) fn system_named(name: &str) -> Option<Arc<System>> {
    let code = name.rsplit([':', '/']).next().unwrap_or_default();
    let is_web = ["3857", "3785", "900913", "102100", "102113"].contains(&code);
    System::parse(if is_web { "3857" } else { name }).ok().map(Arc::new)
}

/// Around as much of the bounds as the system can show.
pub(super) fn extent_of(bounds: Bounds, system: &System) -> Option<WorldBox> {
    let limit = if system.code() == "EPSG:3857" { 85.06 } else { 90.0 };
    let bounds = Bounds {
        south: bounds.south.clamp(-limit, limit),
        north: bounds.north.clamp(-limit, limit),
        ..bounds
    };
    let share = |step| f64::from(step) / f64::from(SAMPLES);
    let grid =
        (0..=SAMPLES).flat_map(|x| (0..=SAMPLES).map(move |y| bounds.at(share(x), share(y))));
    let extent = Box2D::from_points(grid.filter_map(|position| system.project(position)));
    // No box can be trusted that runs across the edge of the world, or along it.
    Some(extent.inflate(extent.width() / 100.0, extent.height() / 100.0))
        .filter(|it| !it.is_empty() && bounds.west > -180.0 && bounds.east < 180.0)
}

impl Grid {
    /// For a service that draws any box.
    pub fn of_pictures(
        system: Arc<System>,
        extent: Option<WorldBox>,
        pattern: String,
    ) -> Result<Self, String> {
        let of_area = || extent_of(system.area()?, &system);
        let (corner, side, across) = match system.code() {
            "EPSG:3857" => (point2(-EQUATOR_M, EQUATOR_M) / 2.0, EQUATOR_M, 1),
            _ if system.is_geographic() => (point2(-180.0, 90.0), 180.0, 2),
            _ => {
                let extent = extent.or_else(of_area).ok_or("it does not say where it lies")?;
                (point2(extent.min.x, extent.max.y), extent.width().max(extent.height()), 1)
            }
        };
        let matrix = |z: usize| Matrix {
            name: z.to_string(),
            corner,
            pixel_size: side / (PICTURE_SIDE << z) as f64,
            tile: size2(PICTURE_SIDE, PICTURE_SIDE),
            count: [across << z, 1 << z],
        };
        let matrices = (0..22)
            .map(matrix)
            .take_while(|it| it.pixel_size * system.metres_per_unit() > FINEST_PIXEL_M)
            .collect();
        Ok(Self { system, matrices, extent, pattern })
    }

    /// The user's headers go only to `own_server`.
    pub fn into_raster(
        mut self,
        mut downloader: Downloader,
        own_server: Option<&Url>,
    ) -> Result<GeoRaster, String> {
        self.matrices.retain(|it| {
            (1..=LARGEST_TILE).contains(&it.tile.width)
                && (1..=LARGEST_TILE).contains(&it.tile.height)
                && it.count.iter().all(|count| (1..1 << 31).contains(count))
        });
        self.matrices.sort_by(|a, b| a.pixel_size.total_cmp(&b.pixel_size));
        let levels: Vec<_> = self.matrices.iter().map(Matrix::level).collect();
        let whole = levels.first().map(|level| {
            level.to_world.outer_transformed_box(&Box2D::from_size(level.size.to_f64()))
        });
        let whole = whole.ok_or("it lists no level of tiles")?;
        let extent = self.extent.and_then(|extent| extent.intersection(&whole)).unwrap_or(whole);
        let to_world =
            ToWorld::new(extent.width(), 0.0, 0.0, -extent.height(), extent.min.x, extent.max.y);
        let outline = Level { size: size2(1, 1), block: size2(1, 1), to_world };

        let example = parse_url(&self.url_of(BlockId { level: 0, column: 0, row: 0 }))?;
        if own_server.is_none_or(|own| own.origin() != example.origin()) {
            downloader.headers.clear();
        }
        let system = self.system.clone();
        let downloads = Downloads { grid: self, host: Host::of(&example), downloader };
        GeoRaster::of_levels(levels, outline, Samples::rgba(), Box::new(downloads), system)
    }

    fn box_of(&self, id: BlockId) -> WorldBox {
        let level = self.matrices[id.level].level();
        level.to_world.outer_transformed_box(&level.area_of(id).to_f64())
    }

    fn url_of(&self, id: BlockId) -> String {
        let WorldBox { min, max } = self.box_of(id);
        let listed = |edges: [f64; 4]| {
            edges
                .map(|edge| trimmed(edge, if self.system.is_geographic() { 11 } else { 6 }))
                .join(",")
        };
        [
            ("{TileMatrix}", self.matrices[id.level].name.clone()),
            ("{TileRow}", id.row.to_string()),
            ("{TileCol}", id.column.to_string()),
            ("{bbox}", listed([min.x, min.y, max.x, max.y])),
            ("{bbox-north-first}", listed([min.y, min.x, max.y, max.x])),
        ]
        .iter()
        .fold(self.pattern.clone(), |url, (name, value)| filled(&url, name, value))
    }
}

/// Real documents write placeholders in any case.
pub(super) fn filled(pattern: &str, placeholder: &str, value: &str) -> String {
    let places = pattern
        .to_ascii_lowercase()
        .rmatch_indices(&placeholder.to_ascii_lowercase())
        .map(|(at, _)| at)
        .collect::<Vec<_>>();
    let mut text = pattern.to_owned();
    places.into_iter().for_each(|at| text.replace_range(at..at + placeholder.len(), value));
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

impl Blocks for Downloads {
    fn read(&self, id: BlockId, area: Box2D<usize, Pixel>, policy: &CachePolicy) -> Reading<Block> {
        if self.grid.extent.is_some_and(|extent| !extent.intersects(&self.grid.box_of(id))) {
            return Ok(Block::default());
        }
        let url = parse_url(&self.grid.url_of(id)).map_err(FetchError::Permanent)?;
        let resource =
            Resource { url: &url, range: None, max_bytes: MAX_TILE_BYTES, edition: None };
        let decode = |record: &Record| {
            if record.body.is_empty() {
                return Ok(Block::default());
            }
            let image = decode_image(&unpack(&record.body, Packing::Unstated)?)?.into_rgba8();
            if size2(image.width(), image.height()).to_usize() == area.size() {
                Ok(Block { width: area.width(), bytes: image.into_raw(), ..Block::default() })
            } else {
                Err(FetchError::Damaged("a picture of another size than was asked for".into()))
            }
        };
        match self.downloader.get_unless_fresh(&resource, policy, decode) {
            Ok(Answer::Fresh(block)) => Ok(block),
            Ok(Answer::Stale(block)) => Ok(Block { is_stale: true, ..block }),
            Ok(Answer::Remote) => Err(Miss::Remote),
            // A layer may have only a part of its grid.
            Err(FetchError::Damaged(words)) if words.contains("TileOutOfRange") => {
                Ok(Block::default())
            }
            Err(error) => Err(error.into()),
        }
    }

    fn host(&self) -> Option<Host> {
        Some(self.host.clone())
    }
}
