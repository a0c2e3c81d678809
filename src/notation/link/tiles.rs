//! Links to single tiles: XYZ, TMS, WMTS, ArcGIS and Bing's quadkeys.

use super::system::from_yandex_tile;
use super::url::Url;
use crate::coords::Bounds;
use crate::notation::tidy::{is_digits, number};
use crate::notation::{Attempt, ReadError, Reading, Readings, tile};

/// Parts of the names that WMTS servers give to the grid of web maps.
const MERCATOR_NAMES: [&str; 8] =
    ["google", "mercator", "3857", "900913", "102100", "default028mm", "/pm", "/w/"];

pub fn read(url: &Url) -> Attempt {
    let found = by_keys(url).or_else(|| quadkey(url)).or_else(|| by_path(url))?;
    if url.is_on("baidu.com") || url.is_on("bdimg.com") {
        return Some(Err(other_grid()));
    }
    Some(found.map(|mut readings| {
        if url.is_on("yandex.*") && url.parameters.get("projection") != Some("web_mercator") {
            readings.best.position = from_yandex_tile(readings.best.position);
            readings.best.extent = None;
        }
        readings
    }))
}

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

fn by_path(url: &Url) -> Attempt {
    let [before @ .., z, a, b] = &url.segments[..] else { return None };
    let whole = url.whole.to_lowercase();
    let last = b.split(['.', '@']).next()?;
    if ["/mapserver/", "/imageserver/", "/vectortileserver/"].iter().any(|s| whole.contains(s))
        && !whole.contains("/wmts/")
    {
        return tile::address([z, last, a]);
    }
    if whole.contains("wmts") || whole.contains("googlemapscompatible") {
        let set = before.last().map_or("", String::as_str);
        // swisstopo and MapProxy depart from the template that the standard recommends.
        let is_mapproxy = matches!(before, [.., service, _, _] if service == "wmts")
            && (whole.contains("mapproxy") || set.to_lowercase().ends_with("webmercator"));
        let (column, row) =
            if is_mapproxy || url.is_on("geo.admin.ch") { (&**a, last) } else { (last, &**a) };
        let set = if whole.contains("/epsg4326/") { "geographic" } else { set };
        return wmts(set, [z, column, row]);
    }
    if whole.contains("/tms/1.0.0/") {
        if whole.contains("4326") {
            return Some(Err(other_grid()));
        }
        let row = number(z)?.exp2() - 1.0 - number(last)?;
        return tile::address([z, a, &row.to_string()]);
    }
    if b.contains('.') || whole.contains("tile") {
        return tile::address([z, a, b]);
    }
    // A page's date or id is no tile that went wrong.
    let tile = tile::address([z, a, b])?.ok()?;
    Some(Ok(tile.doubting("read the end of the link as a tile's z/x/y")))
}

fn wmts(set: &str, [matrix, column, row]: [&str; 3]) -> Attempt {
    let level = matrix.rsplit(':').next()?;
    [level, column, row].into_iter().all(is_digits).then_some(())?;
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
        let reading = cell.filter(|cell| cell.east <= 180.0).map(|c| Reading::middle_of(c, "tile"));
        return Some(reading.map(Readings::from).ok_or_else(other_grid));
    }
    let has_code = name.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() >= 4);
    if has_code || ["geographic", "utm", "wgs84", "/c/"].iter().any(|part| name.contains(part)) {
        return Some(Err(other_grid()));
    }
    let doubt = "took the tile's matrix set for Web Mercator";
    Some(tile::address([level, column, row])?.map(|tile| tile.doubting(doubt)))
}

fn quadkey(url: &Url) -> Attempt {
    let name = url.segments.last().filter(|_| url.is_on("virtualearth.net"))?;
    let key = name.split('.').next()?.trim_start_matches(char::is_alphabetic);
    (1..=30).contains(&key.len()).then_some(())?;
    let mut x = 0;
    let mut y = 0;
    for digit in key.chars() {
        let digit = digit.to_digit(4)?;
        x = x * 2 + digit % 2;
        y = y * 2 + digit / 2;
    }
    tile::address([&key.len().to_string(), &x.to_string(), &y.to_string()])
}

fn other_grid() -> ReadError {
    ReadError::new("this tile is on a grid that only its server describes; copy a position instead")
}
