//! Reads two plain numbers as X,Y in the map's world coordinate system (the one chosen with
//! `--crs`).

use super::error::LookupError;
use super::{Answer, Kind, Location};
use crate::coords::{Crs, LatLon, WorldPoint};

/// Which meaning to prefer for two numbers that could be either X,Y or LAT,LON.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PlainPair {
    /// X,Y in the world coordinate system.
    World,
    /// Latitude and longitude.
    Geodetic,
}

fn parse_point(text: &str) -> Option<WorldPoint> {
    let parts = text.trim().trim_matches(['(', ')']).split([',', ';', ' ', '\t']);
    let finite = |part: &str| part.parse::<f64>().ok().filter(|value| value.is_finite());
    match parts.filter(|part| !part.is_empty()).map(finite).collect::<Option<Vec<_>>>()?[..] {
        [x, y] => Some(WorldPoint::new(x, y)),
        _ => None,
    }
}

/// Reads the text as X,Y in `crs`, with LAT,LON as an alternative if that fits too. Returns `None`
/// if the text should be left to `notation`. `near` picks the zone of a CRS that follows the map's
/// centre.
pub(super) fn read(
    text: &str,
    crs: &Crs,
    preferred: PlainPair,
    near: Option<LatLon>,
) -> Option<Result<Answer, LookupError>> {
    let point = parse_point(text)?;
    let degrees = LatLon::new(point.x, point.y).ok();
    if degrees.is_some() && preferred == PlainPair::Geodetic {
        return None;
    }
    let Some(projection) = crs.fixed_projection(near) else {
        if degrees.is_none() && crs.follows_center() {
            return Some(Err(LookupError::NeedsZone));
        }
        return None;
    };
    let read_as = format!("x, y in {projection} ({})", projection.unit());
    let as_world = projection
        .position_of(point)
        .map(|position| Location::new(position, Kind::Position, read_as));
    let as_degrees =
        degrees.map(|position| Location::new(position, Kind::Position, "decimal degrees"));
    let doubt = (as_world.is_some() && as_degrees.is_some())
        .then_some("the numbers fit both X,Y and LAT,LON");
    // Numbers small enough to be degrees would be metres right at the grid's origin, which is
    // seldom meant. So degrees come first if they lie in the system's area of use.
    let is_in_area =
        degrees.is_some_and(|position| crs.area().is_none_or(|area| area.contains(position)));
    let order = if is_in_area && !crs.fixed_system().is_some_and(|system| system.is_geographic()) {
        [as_degrees, as_world]
    } else {
        [as_world, as_degrees]
    };
    let answer = Answer::among(order.into_iter().flatten(), doubt);
    Some(
        answer.ok_or_else(|| LookupError::OutsideProjection { projection: projection.to_string() }),
    )
}
