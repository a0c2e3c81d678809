//! Reads the Swiss grids LV95 and LV03. Their false origins make the ranges of all four axes
//! distinct, so the numbers alone show the grid and the axis order.

use super::{crs, metres};
use crate::coords::WorldPoint;
use crate::notation::Attempt;

/// The EPSG codes of the two grids.
pub(super) const LV95: u32 = 2056;
pub(super) const LV03: u32 = 21781;

/// Reads any pair of numbers that lies in the bounding box of Switzerland. The result has a doubt
/// unless the text has an apostrophe, which the Swiss use to separate thousands.
pub(in crate::notation) fn read(text: &str) -> Attempt {
    let point = metres::read(text)?.point;
    let (code, point) = identify_grid(point)?;
    let doubt =
        "no CRS is given, but the numbers fit the Swiss grid; for another, add EPSG: and its code";
    let readings = crs::read_point(code, point, "x, y");
    let name = if code == LV95 { "Swiss LV95, from CH1903+" } else { "Swiss LV03, from CH1903" };
    Some(
        readings.map(|readings| {
            readings.with_notation(name).with_doubt_if(!text.contains('\''), doubt)
        }),
    )
}

/// If the point fits one of the grids in either order, returns that grid's EPSG code and the point
/// with its easting first. Labels are no help, because the Swiss call the easting y.
pub(super) fn identify_grid(point: WorldPoint) -> Option<(u32, WorldPoint)> {
    let point = WorldPoint::new(point.x.max(point.y), point.x.min(point.y));
    let fits = |east: f64, north: f64| {
        (484_000.0..835_000.0).contains(&east) && (74_000.0..297_000.0).contains(&north)
    };
    // LV95 adds 2,000 km to LV03's eastings and 1,000 km to its northings.
    if fits(point.x - 2e6, point.y - 1e6) {
        Some((LV95, point))
    } else {
        fits(point.x, point.y).then_some((LV03, point))
    }
}
