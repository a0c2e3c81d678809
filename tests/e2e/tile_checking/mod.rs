//! Checking a tile set: the tile grid, the list of vector layers, and a layer as features.

mod features;
mod grid;
mod info;
mod sweep;

use fast_mvt::{MvtGeometry, MvtLayerBuilder};
use geo_types::{LineString, Point, Polygon};

use crate::support::archives::{pmtiles, write_mbtiles};
use crate::support::command::Home;
use crate::support::tiles::write_folder;
use crate::vector::square;

/// The corner that the four tiles of [`TOWN`] share.
const CORNER: &str = "35.746512,139.570313";
/// Four tiles of zoom 10: north-west, north-east, south-west and south-east.
const TOWN: [[u32; 3]; 4] = [[10, 908, 402], [10, 909, 402], [10, 908, 403], [10, 909, 403]];

/// Encodes a layer whose features each have a name and a number of floors.
fn layer(name: &str, features: &[(MvtGeometry, &str, i64)]) -> Vec<u8> {
    let mut layer = MvtLayerBuilder::new(name).unwrap();
    for (geometry, name, floors) in features {
        let mut feature = layer.feature(geometry).unwrap();
        feature.tag("name", *name).unwrap();
        feature.tag("floors", *floors).unwrap();
        layer = feature.end();
    }
    layer.encode()
}

/// One tile of a town whose features all lie around [`CORNER`]. Each tile holds all of them, as if
/// its buffer were very wide.
fn town_tile([_, x, y]: [u32; 3]) -> Vec<u8> {
    let [left, top] = [909 - x as i32, 403 - y as i32].map(|tiles| tiles * 4096);
    let at = |east: i32, south: i32| (left + east, top + south);
    let moved =
        |ring: LineString<i32>| ring.points().map(|point| at(point.x(), point.y())).collect();
    let park = Polygon::new(moved(square(-1000, 1000)), Vec::new());
    let yard = Polygon::new(moved(square(1100, 1300)), Vec::new());
    let road = LineString::from(vec![at(-900, -500), at(900, -400), at(800, 700)]);
    let stop = |east, south| Point::from(at(east, south)).into();
    [
        layer("lots", &[(park.into(), "Park", 0), (yard.into(), "Yard", 4)]),
        layer("roads", &[(road.into(), "Ring Road", 0)]),
        layer(
            "stops",
            &[(stop(0, 0), "Cross", 1), (stop(-600, 0), "Edge", 2), (stop(500, 600), "Inner", 6)],
        ),
    ]
    .concat()
}

/// A home with the town as the folder `tiles`, and as `town.mbtiles` and `town.pmtiles`. None of them
/// has any metadata about its layers.
fn home_with_town() -> Home {
    let home = Home::online();
    write_folder(&home, TOWN.into_iter(), "pbf", town_tile);
    write_mbtiles(&home.path("town.mbtiles"), TOWN.into_iter(), town_tile);
    let bounds = [139.3, 35.5, 139.9, 36.0];
    home.write(
        "town.pmtiles",
        pmtiles(::pmtiles::TileType::Mvt, bounds, TOWN.into_iter(), town_tile),
    );
    home.with("MAPGLASS_SOURCE", "builtin")
}
