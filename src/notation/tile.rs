//! Parses three numbers between slashes: a tile's `z/x/y`, or a web map's `zoom/lat/lon`.

use super::degrees::Order;
use super::error::{Cause, GridError};
use super::normalize::{is_digits, number};
use super::{Attempt, ReadError, Reading, Readings};
use crate::coords::{Bounds, LatLon, MercatorPoint};

/// No tile scheme has a higher zoom.
pub(super) const MAX_TILE_ZOOM: f64 = 30.0;

/// Reads the numbers as a tile if they can be one, with the other meaning as an alternative.
pub(super) fn read(text: &str) -> Attempt {
    let mut parts = text.trim_start_matches('/').split('/').map(str::trim);
    let z = parts.next()?;
    let x = parts.next()?;
    let y = parts.next()?;
    if parts.next().is_some() {
        return None;
    }
    let as_view = view([z, x, y]).and_then(Result::ok);
    let doubt = "read as a tile's z/x/y; it could be zoom/latitude/longitude";
    match (address([z, x, y]), as_view) {
        (Some(Ok(tile)), as_view) => {
            Some(Ok(tile.with_alternatives(as_view.map(|view| view.best), doubt)))
        }
        (Some(Err(_)), Some(view)) => {
            Some(Ok(view.with_doubt("no such tile exists, so read as zoom/latitude/longitude")))
        }
        (Some(Err(error)), None) => Some(Err(ReadError::new(Cause::NeitherTileNorView(error)))),
        (None, _) => view([z, x, y]),
    }
}

/// Reads `zoom/lat/lon`, which web maps put after the `#` of their address.
pub(super) fn view([zoom, lat, lon]: [&str; 3]) -> Attempt {
    let zoom = number(zoom).filter(|zoom| (0.0..=MAX_TILE_ZOOM).contains(zoom))?;
    let result = Order::LatitudeFirst.read([number(lat)?, number(lon)?], "zoom/latitude/longitude");
    Some(result.map(|readings| readings.at_zoom(Some(zoom))))
}

/// Reads a tile address as the centre of that tile. The row may be followed by the rest of a file
/// name, such as `@2x.png`.
pub(super) fn address([z, x, y]: [&str; 3]) -> Attempt {
    let (row, suffix) = y.split_once(['.', '@']).unwrap_or((y, ""));
    let is_fraction = y.contains('.') && number(y).is_some() && !suffix.is_empty();
    if is_fraction || ![z, x, row].into_iter().all(is_digits) {
        return None;
    }
    let z = number(z).filter(|&z| z <= MAX_TILE_ZOOM)?;
    let x = number(x)?;
    let y = number(row)?;
    let tiles_per_side = z.exp2();
    if let Some((name, value)) =
        [("column", x), ("row", y)].into_iter().find(|&(_, value)| value >= tiles_per_side)
    {
        return Some(Err(ReadError::new(GridError::NoSuchTile {
            direction: name,
            value,
            zoom: z,
            last: tiles_per_side - 1.0,
        })));
    }
    let at =
        |step: f64| LatLon::from_mercator(MercatorPoint::new(x + step, y + step) / tiles_per_side);
    let north_west = at(0.0);
    let south_east = at(1.0);
    let edges = [north_west.lon(), south_east.lat(), south_east.lon(), north_west.lat()];
    let reading =
        Reading { extent: Bounds::from_edges(edges), ..Reading::new(at(0.5), "tile z/x/y") };
    Some(Ok(Readings::from(reading).at_zoom(Some(z))))
}
