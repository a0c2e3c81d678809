//! Two plain numbers as X,Y in a world CS.

use super::{Answer, Kind, Location};
use crate::coords::{Crs, LatLon, WorldPoint};

/// What two numbers are taken for when they could be either X,Y or LAT,LON.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum PlainPair {
    World,
    Geodetic,
}

fn numbers(text: &str) -> Option<WorldPoint> {
    let parts = text.trim().trim_matches(['(', ')']).split([',', ';', ' ', '\t']);
    let finite = |part: &str| part.parse::<f64>().ok().filter(|value| value.is_finite());
    match parts.filter(|part| !part.is_empty()).map(finite).collect::<Option<Vec<_>>>()?[..] {
        [x, y] => Some(WorldPoint::new(x, y)),
        _ => None,
    }
}

/// `None` if the text is not for this CS to read; an error if it is, and fails.
pub(super) fn read(
    text: &str,
    crs: &Crs,
    preferred: PlainPair,
    near: Option<LatLon>,
) -> Option<Result<Answer, String>> {
    let point = numbers(text)?;
    let degrees = LatLon::new(point.x, point.y).ok();
    let projection = match crs.fixed_projection(near) {
        _ if degrees.is_some() && preferred == PlainPair::Geodetic => return None,
        Some(projection) => projection,
        None if degrees.is_none() && crs.follows_center() => {
            return Some(Err("X,Y needs a zone, as in --crs utm:33N".into()));
        }
        None => return None,
    };
    let read_as = format!("x, y in {projection} ({})", projection.unit());
    let as_world = projection.unproject(point).map(|at| Location::new(at, Kind::Position, read_as));
    let as_degrees = degrees.map(|at| Location::new(at, Kind::Position, "decimal degrees"));
    let doubt = (as_world.is_some() && as_degrees.is_some())
        .then_some("the numbers fit both X,Y and LAT,LON");
    // Metres this close to a grid's origin are seldom meant; degrees in its area are.
    let is_in_area = degrees.is_some_and(|at| crs.area().is_none_or(|area| area.contains(at)));
    let order = if is_in_area && projection.unit() != "°" {
        [as_degrees, as_world]
    } else {
        [as_world, as_degrees]
    };
    let answer = Answer::among(order.into_iter().flatten(), doubt);
    Some(answer.ok_or_else(|| format!("the point is outside the area that {projection} can show")))
}
