//! Reads links to single map tiles: XYZ, TMS, WMTS, ArcGIS and Bing's quadkeys. The position is the
//! centre of the tile.

use super::system::from_yandex_tile;
use super::url::Url;
use crate::coords::Bounds;
use crate::notation::error::LinkError;
use crate::notation::normalize::{is_digits, number};
use crate::notation::{Attempt, ReadError, Reading, Readings, tile};

/// Parts of the names that WMTS servers give to the Web Mercator tile matrix set.
const MERCATOR_NAMES: [&str; 8] =
    ["google", "mercator", "3857", "900913", "102100", "default028mm", "/pm", "/w/"];

pub fn read(url: &Url) -> Attempt {
    let found = by_keys(url).or_else(|| quadkey(url)).or_else(|| by_path(url))?;
    // Baidu's tile addresses look like the usual ones, but are on a grid of its own.
    if url.is_on("baidu.com") || url.is_on("bdimg.com") {
        return Some(Err(unknown_grid_error()));
    }
    Some(found.map(|mut readings| {
        if url.is_on("yandex.*") && url.parameters.get("projection") != Some("web_mercator") {
            readings.best.position = from_yandex_tile(readings.best.position);
            readings.best.extent = None;
        }
        readings
    }))
}

/// Reads a tile address from the query, such as `z=6&x=32&y=22` or WMTS's parameters.
fn by_keys(url: &Url) -> Attempt {
    let values = |keys: [&str; 3]| {
        let [z, x, y] = keys.map(|key| url.parameters.get(key));
        Some([z?, x?, y?])
    };
    match values(["tilematrix", "tilecol", "tilerow"]) {
        Some(address) => wmts(url.parameters.get("tilematrixset").unwrap_or(address[0]), address),
        None => tile::address(values(["z", "x", "y"])?),
    }
}

/// Reads a tile address from the last three segments of the path. The first is the zoom, and the
/// order of the other two depends on the kind of server.
fn by_path(url: &Url) -> Attempt {
    let [before @ .., z, middle, file_name] = &url.segments[..] else { return None };
    let whole = url.whole.to_lowercase();
    let last = file_name.split(['.', '@']).next()?;
    // ArcGIS has the row before the column.
    let arcgis_services = ["/mapserver/", "/imageserver/", "/vectortileserver/"];
    if arcgis_services.iter().any(|part| whole.contains(part)) && !whole.contains("/wmts/") {
        return tile::address([z, last, middle]);
    }
    if whole.contains("wmts") || whole.contains("googlemapscompatible") {
        let set = before.last().map_or("", String::as_str);
        // swisstopo and MapProxy depart from the template that the standard recommends.
        let is_mapproxy = matches!(before, [.., service, _, _] if service == "wmts")
            && (whole.contains("mapproxy") || set.to_lowercase().ends_with("webmercator"));
        let (column, row) = if is_mapproxy || url.is_on("geo.admin.ch") {
            (&**middle, last)
        } else {
            (last, &**middle)
        };
        let set = if whole.contains("/epsg4326/") { "geographic" } else { set };
        return wmts(set, [z, column, row]);
    }
    if whole.contains("/tms/1.0.0/") {
        if whole.contains("4326") {
            return Some(Err(unknown_grid_error()));
        }
        // TMS counts rows from the south.
        let row = number(z)?.exp2() - 1.0 - number(last)?;
        return tile::address([z, middle, &row.to_string()]);
    }
    if file_name.contains('.') || whole.contains("tile") {
        return tile::address([z, middle, file_name]);
    }
    // The numbers may be a page's date or id, so an invalid tile is not reported as an error.
    let tile = tile::address([z, middle, file_name])?.ok()?;
    Some(Ok(tile.with_doubt("read the end of the link as a tile's z/x/y")))
}

/// Reads a WMTS tile address. The name of the tile matrix `set` is the only clue to its grid.
fn wmts(set: &str, [matrix, column, row]: [&str; 3]) -> Attempt {
    let level = matrix.rsplit(':').next()?;
    if ![level, column, row].into_iter().all(is_digits) {
        return None;
    }
    let name = format!("/{}/", set.to_lowercase());
    if MERCATOR_NAMES.iter().any(|part| name.contains(part)) {
        return tile::address([level, column, row]);
    }
    if matches!(&*name, "/worldcrs84quad/" | "/epsg:4326/") {
        // Two tiles side by side cover the world at level 0.
        let side = 180.0 / number(level)?.exp2();
        let west = number(column)? * side - 180.0;
        let north = 90.0 - number(row)? * side;
        let cell = Bounds::from_edges([west, north - side, west + side, north]);
        let reading =
            cell.filter(|cell| cell.east <= 180.0).map(|cell| Reading::center_of(cell, "tile"));
        return Some(reading.map(Readings::from).ok_or_else(unknown_grid_error));
    }
    // A set whose name has another EPSG code, or names another projection, is not Web Mercator.
    let has_code = name.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() >= 4);
    if has_code || ["geographic", "utm", "wgs84", "/c/"].iter().any(|part| name.contains(part)) {
        return Some(Err(unknown_grid_error()));
    }
    let doubt = "assumed that the tile matrix set is Web Mercator";
    Some(tile::address([level, column, row])?.map(|tile| tile.with_doubt(doubt)))
}

/// Reads Bing's quadkey, which has one base-4 digit for each zoom level. A digit's low bit belongs
/// to the column and its high bit to the row.
fn quadkey(url: &Url) -> Attempt {
    if !url.is_on("virtualearth.net") {
        return None;
    }
    let name = url.segments.last()?;
    let key = name.split('.').next()?.trim_start_matches(char::is_alphabetic);
    if !(1..=tile::MAX_TILE_ZOOM as usize).contains(&key.len()) {
        return None;
    }
    let mut x = 0;
    let mut y = 0;
    for digit in key.chars() {
        let digit = digit.to_digit(4)?;
        x = x * 2 + digit % 2;
        y = y * 2 + digit / 2;
    }
    tile::address([&key.len().to_string(), &x.to_string(), &y.to_string()])
}

fn unknown_grid_error() -> ReadError {
    ReadError::new(LinkError::UnknownGrid)
}
