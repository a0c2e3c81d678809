//! Decodes the geometry in one record of a `.shp` file. Any Z and M values come after all the x and
//! y pairs, and are ignored.

use euclid::default::Point2D;

use crate::coords::outline::encloses;
use crate::formats::gis::bytes::{points, u32_at};
use crate::formats::gis::collector::{Envelope, envelope_of};
use crate::formats::gis::error::ShapeError;
use crate::formats::tracer::{Tracer, Xy};

const POINT_BYTES: usize = 16;
/// Where a record's counts and points start, after its shape type and its envelope.
const BODY_OFFSET: usize = 36;

enum Kind {
    Nothing,
    Point,
    Points,
    Lines,
    Rings,
}

/// Reads the shape type. Each type has three codes: plain, with Z and with M.
fn kind(record: &[u8]) -> Result<Kind, ShapeError> {
    Ok(match u32_at(record, 0).ok_or(ShapeError::Damaged)? {
        0 => Kind::Nothing,
        1 | 11 | 21 => Kind::Point,
        8 | 18 | 28 => Kind::Points,
        3 | 13 | 23 => Kind::Lines,
        5 | 15 | 25 => Kind::Rings,
        31 => return Err(ShapeError::Multipatch),
        _ => return Err(ShapeError::Damaged),
    })
}

pub(super) fn envelope(record: &[u8]) -> Option<Envelope> {
    match kind(record).ok()? {
        Kind::Nothing => None,
        Kind::Point => envelope_of(&[*points(record.get(4..4 + POINT_BYTES)?).first()?; 2]),
        _ => envelope_of(&points(record.get(4..BODY_OFFSET)?)),
    }
}

pub(super) fn trace(record: &[u8], tracer: &mut Tracer) -> Result<(), ShapeError> {
    let count = |offset| u32_at(record, offset).ok_or(ShapeError::Damaged);
    let points_at = |offset: usize, count: usize| {
        let bytes =
            record.get(offset..).and_then(|rest| rest.get(..count.checked_mul(POINT_BYTES)?));
        bytes.map(points).ok_or(ShapeError::Damaged)
    };
    // Lines and polygons store the number of parts, the number of points, the index of each part's
    // first point, and then the points.
    let paths = || {
        let parts = count(BODY_OFFSET)?;
        let total = count(BODY_OFFSET + 4)?;
        let vertices = points_at(parts.saturating_mul(4).saturating_add(BODY_OFFSET + 8), total)?;
        let start =
            |part: usize| if part < parts { count(BODY_OFFSET + 8 + 4 * part) } else { Ok(total) };
        let path = |part| {
            vertices
                .get(start(part)?..start(part + 1)?)
                .map(<[Xy]>::to_vec)
                .ok_or(ShapeError::Damaged)
        };
        (0..parts).map(path).collect::<Result<Vec<_>, _>>()
    };
    match kind(record)? {
        Kind::Nothing => {}
        Kind::Point => tracer.point(points_at(4, 1)?[0]),
        Kind::Points => {
            for point in points_at(BODY_OFFSET + 4, count(BODY_OFFSET)?)? {
                tracer.point(point);
            }
        }
        Kind::Lines => {
            for line in paths()? {
                tracer.line(&line);
            }
        }
        Kind::Rings => {
            for rings in group_rings(paths()?) {
                tracer.area(rings);
            }
        }
    }
    Ok(())
}

/// Groups rings into polygons, each an outer ring followed by its holes. Outer rings run clockwise
/// and holes anticlockwise, in any order. A hole that lies in no outer ring becomes a polygon of
/// its own.
fn group_rings(rings: Vec<Vec<Xy>>) -> Vec<Vec<Vec<Xy>>> {
    let clockwise_area = |ring: &[Xy]| -> f64 {
        ring.array_windows().map(|[from, to]| (to[0] - from[0]) * (to[1] + from[1])).sum()
    };
    let (mut outers, holes): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|ring| ring.len() < 3 || clockwise_area(ring) >= 0.0);
    if !holes.is_empty() {
        // Try the smallest outer rings first. A pond on an island in a lake lies within two outer
        // rings, and belongs to the inner one.
        outers.sort_by_cached_key(|ring| clockwise_area(ring).abs().to_bits());
    }
    let envelopes: Vec<_> =
        outers.iter().map(|ring| Envelope::from_points(as_points(ring))).collect();
    let mut areas: Vec<_> = outers.into_iter().map(|ring| vec![ring]).collect();
    for hole in holes {
        // Test the middle of the first edge, because the first point may touch the outer ring.
        let middle = Point2D::from(hole[0]).lerp(hole[1].into(), 0.5);
        let contains_hole = |&index: &usize| {
            envelopes[index].contains(middle)
                && (envelopes.len() == 1 || encloses(as_points(&areas[index][0]), middle))
        };
        match (0..envelopes.len()).find(contains_hole) {
            Some(index) => areas[index].push(hole),
            None => areas.push(vec![hole]),
        }
    }
    areas
}

fn as_points(ring: &[Xy]) -> impl Iterator<Item = Point2D<f64>> + Clone {
    ring.iter().copied().map(Point2D::from)
}
