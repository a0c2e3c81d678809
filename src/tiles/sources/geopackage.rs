//! The tiles in a GeoPackage, where they lie on the web's grid. Rows count from the north, and
//! from the corner of the package's own extent.

use std::collections::BTreeMap;
use std::path::Path;

use rusqlite::Connection;

use super::amended_by_tile;
use super::sqlite::{TileTable, bytes_of, connect, quoted};
use crate::coords::{Bounds, EQUATOR_M, MercatorBox, MercatorPoint};
use crate::net::FetchError;
use crate::tiles::backend::{Answer, Backend, CachePolicy};
use crate::tiles::id::MAX_LEVEL;
use crate::tiles::{SourceInfo, Tile, TileId};

/// In tiles: far less than a pixel.
const TOLERANCE: f64 = 1e-3;

/// What tiles a GeoPackage holds.
pub(crate) enum GeoPackageTiles {
    OnWebGrid,
    OnOtherGrid,
    None,
}

impl GeoPackageTiles {
    pub fn of(path: &Path) -> Self {
        let Ok(database) = connect(path) else { return Self::None };
        let sql = "SELECT 1 FROM gpkg_contents WHERE data_type NOT IN ('features', 'attributes')";
        match database.query_row(sql, [], |_| Ok(())) {
            Ok(()) if pyramid(&database).is_some() => Self::OnWebGrid,
            Ok(()) => Self::OnOtherGrid,
            Err(_) => Self::None,
        }
    }
}

/// One of the package's levels: its own number, and the web's column and row of its first tile.
#[derive(Clone, Copy)]
struct Level {
    own: i64,
    first_column: i64,
    first_row: i64,
}

struct Pyramid {
    table: String,
    levels: BTreeMap<u8, Level>,
    bounds: Option<Bounds>,
}

fn on_square(x: f64, y: f64) -> MercatorPoint {
    MercatorPoint::new(0.5 + x / EQUATOR_M, 0.5 - y / EQUATOR_M)
}

/// The first set of tiles in Web Mercator, with those of its levels that have any.
fn pyramid(database: &Connection) -> Option<Pyramid> {
    let sql = "SELECT table_name, s.min_x, s.max_y, c.min_x, c.max_y, c.max_x, c.min_y \
               FROM gpkg_contents c JOIN gpkg_tile_matrix_set s USING (table_name) \
               JOIN gpkg_spatial_ref_sys r ON r.srs_id = s.srs_id \
               WHERE data_type IN ('tiles', 'vector-tiles') AND organization_coordsys_id = 3857";
    let read = |row: &rusqlite::Row| {
        let point =
            |at: usize| rusqlite::Result::<_>::Ok(on_square(row.get(at)?, row.get(at + 1)?));
        let extent = point(3).and_then(|min| Ok(MercatorBox::new(min, point(5)?))).ok();
        Ok((row.get::<_, String>(0)?, point(1)?, extent.map(Bounds::of_mercator)))
    };
    let (table, corner, bounds) = database.query_row(sql, [], read).ok()?;
    let sql = format!(
        "SELECT zoom_level, tile_width * pixel_x_size FROM gpkg_tile_matrix m WHERE table_name = ? \
         AND EXISTS (SELECT 1 FROM {} WHERE zoom_level = m.zoom_level) LIMIT 99",
        quoted(&table)
    );
    let mut levels = BTreeMap::new();
    let mut query = database.prepare(&sql).ok()?;
    for row in query.query_map([&table], |row| <(i64, f64)>::try_from(row)).ok()? {
        let (own, tile_width_m) = row.ok()?;
        let whole = |value: f64| {
            ((value - value.round()).abs() < TOLERANCE).then_some(value.round() as i64)
        };
        let across = EQUATOR_M / tile_width_m;
        let z = u8::try_from(whole(across.log2())?).ok().filter(|&z| z <= MAX_LEVEL)?;
        let [first_column, first_row] =
            corner.to_array().map(|share| whole(share * f64::from(z).exp2()));
        levels.insert(z, Level { own, first_column: first_column?, first_row: first_row? });
    }
    (!levels.is_empty()).then_some(Pyramid { table, levels, bounds })
}

pub(super) struct GeoPackage {
    table: TileTable,
    levels: BTreeMap<u8, Level>,
    info: SourceInfo,
}

impl GeoPackage {
    pub fn open(path: &Path) -> Result<Self, String> {
        let none = "a GeoPackage with no tiles on the web's grid";
        let database = connect(path).map_err(|_| "a damaged GeoPackage")?;
        let Pyramid { table, levels, bounds } = pyramid(&database).ok_or(none)?;
        let sql = format!("SELECT substr(tile_data, 1, 65536) FROM {} LIMIT 1", quoted(&table));
        let sample = database.query_row(&sql, [], |row| Ok(bytes_of(row.get_ref(0)?)));
        let (lowest, highest) = levels.keys().next().zip(levels.keys().next_back()).ok_or(none)?;
        let info = SourceInfo {
            levels: *lowest..=*highest,
            bounds,
            has_index: true,
            ..SourceInfo::default()
        };
        let info = amended_by_tile(&sample.unwrap_or_default(), info);
        Ok(Self { table: TileTable::new(database, &table), levels, info })
    }
}

impl Backend for GeoPackage {
    fn describe(&self, _: &CachePolicy) -> Result<Answer<SourceInfo>, FetchError> {
        Ok(Answer::Fresh(self.info.clone()))
    }

    fn tile(&self, id: TileId, _: &CachePolicy) -> Result<Answer<Option<Tile>>, FetchError> {
        let Some(level) = self.levels.get(&id.z) else { return Ok(Answer::Fresh(None)) };
        let column = i64::from(id.x).saturating_sub(level.first_column);
        let address = [level.own, column, i64::from(id.y).saturating_sub(level.first_row)];
        self.table.tile(address, &self.info.declared).map(Answer::Fresh)
    }
}
