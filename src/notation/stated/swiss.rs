//! Swiss LV95 and LV03, whose false origins let the numbers alone say which is which.

use super::{crs, metres};
use crate::coords::WorldPoint;
use crate::notation::Attempt;

/// Any pair in Switzerland or Liechtenstein. Only the Swiss part thousands with apostrophes.
pub(in crate::notation) fn read(text: &str) -> Attempt {
    let point = metres::read(text)?.point;
    let (code, point) = placed(point)?;
    let doubt =
        "no CRS is given, but the numbers fit the Swiss grid; for another, add EPSG: and its code";
    let readings = crs::place(code, point, "x, y");
    let name = if code == 2056 { "Swiss LV95, from CH1903+" } else { "Swiss LV03, from CH1903" };
    Some(readings.map(|readings| readings.named(name).doubting_if(!text.contains('\''), doubt)))
}

/// The EPSG code, and the point with its easting first. The Swiss call the easting y.
pub(super) fn placed(point: WorldPoint) -> Option<(u32, WorldPoint)> {
    let point = WorldPoint::new(point.x.max(point.y), point.x.min(point.y));
    let fits = |east: f64, north: f64| {
        (484_000.0..835_000.0).contains(&east) && (74_000.0..297_000.0).contains(&north)
    };
    if fits(point.x - 2e6, point.y - 1e6) {
        Some((2056, point))
    } else {
        fits(point.x, point.y).then_some((21781, point))
    }
}
