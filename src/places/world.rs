//! Two plain numbers as X,Y in a world CS.

use super::{Candidate, Lookup};
use crate::coords::{Crs, LatLon, WorldPoint};

/// Which way to lean when the numbers could be either X,Y or LAT,LON.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Leaning {
    World,
    Geodetic,
}

fn plain_pair(text: &str) -> Option<WorldPoint> {
    let parts = text
        .trim()
        .trim_matches(['(', ')'])
        .split([',', ';', ' ', '\t'])
        .filter(|part| !part.is_empty());
    match parts
        .map(|part| part.parse::<f64>().ok().filter(|value| value.is_finite()))
        .collect::<Option<Vec<_>>>()?[..]
    {
        [x, y] => Some(WorldPoint::new(x, y)),
        _ => None,
    }
}

impl Lookup {
    /// `None` if the text is not for this CS to read; an error if it is, and fails.
    pub(super) fn in_world(
        text: &str,
        crs: &Crs,
        leaning: Leaning,
        near: Option<LatLon>,
    ) -> Option<Result<Self, String>> {
        let point = plain_pair(text)?;
        let degrees = LatLon::new(point.x, point.y).ok();
        let projection = match crs.fixed_projection(near) {
            _ if degrees.is_some() && leaning == Leaning::Geodetic => return None,
            Some(projection) => projection,
            None if degrees.is_none() && crs.follows_center() => {
                return Some(Err("X,Y needs a zone, as in --crs utm:33N".into()));
            }
            None => return None,
        };
        let candidate = |position, read_as: String| Candidate {
            position,
            name: None,
            read_as,
            zoom: None,
            extent: None,
        };
        let as_world = projection
            .unproject(point)
            .map(|at| candidate(at, format!("x, y in {projection} ({})", projection.unit())));
        let as_degrees = degrees.map(|at| candidate(at, "decimal degrees".into()));
        // Metres this close to a grid's origin are seldom meant; degrees in its area are.
        let is_in_area = degrees.is_some_and(|at| crs.area().is_none_or(|area| area.contains(at)));
        let order = if is_in_area && projection.unit() != "°" {
            [as_degrees, as_world]
        } else {
            [as_world, as_degrees]
        };
        let candidates: Vec<_> = order.into_iter().flatten().collect();
        let doubt = (candidates.len() > 1).then(|| "the numbers fit both X,Y and LAT,LON".into());
        Some(match candidates.is_empty() {
            true => Err(format!("the point is outside the area that {projection} can show")),
            false => Ok(Self { candidates, doubt, ..Self::default() }),
        })
    }
}
