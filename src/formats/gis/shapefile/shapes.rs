//! The records of a .shp file. Heights and measures follow the x and y, and are passed over.

use euclid::default::Point2D;

use crate::coords::outline::encloses;
use crate::formats::gis::bytes::{count_at, points};
use crate::formats::gis::collector::{Envelope, envelope_of};
use crate::formats::tracer::{Tracer, Xy};

const DAMAGED: &str = "its shape is damaged";
const POINT_BYTES: usize = 16;
/// After the type and the envelope.
const BODY: usize = 36;

enum Kind {
    Nothing,
    Point,
    Points,
    Lines,
    Rings,
}

fn kind(record: &[u8]) -> Result<Kind, &'static str> {
    Ok(match count_at(record, 0).ok_or(DAMAGED)? {
        0 => Kind::Nothing,
        1 | 11 | 21 => Kind::Point,
        8 | 18 | 28 => Kind::Points,
        3 | 13 | 23 => Kind::Lines,
        5 | 15 | 25 => Kind::Rings,
        31 => {
            return Err(
                "multipatches are not drawn; ogr2ogr -nlt MULTIPOLYGON makes areas of them",
            );
        }
        _ => return Err(DAMAGED),
    })
}

pub(super) fn envelope(record: &[u8]) -> Option<Envelope> {
    match kind(record).ok()? {
        Kind::Nothing => None,
        Kind::Point => envelope_of(&[*points(record.get(4..4 + POINT_BYTES)?).first()?; 2]),
        _ => envelope_of(&points(record.get(4..BODY)?)),
    }
}

pub(super) fn trace(record: &[u8], tracer: &mut Tracer) -> Result<(), &'static str> {
    let count = |at| count_at(record, at).ok_or(DAMAGED);
    let points_at = |at: usize, count: usize| {
        let bytes = record.get(at..).and_then(|rest| rest.get(..count.checked_mul(POINT_BYTES)?));
        bytes.map(points).ok_or(DAMAGED)
    };
    let paths = || {
        let parts = count(BODY)?;
        let total = count(BODY + 4)?;
        let all = points_at(parts.saturating_mul(4).saturating_add(BODY + 8), total)?;
        let start = |part: usize| if part < parts { count(BODY + 8 + 4 * part) } else { Ok(total) };
        let path =
            |part| all.get(start(part)?..start(part + 1)?).map(<[Xy]>::to_vec).ok_or(DAMAGED);
        (0..parts).map(path).collect::<Result<Vec<_>, _>>()
    };
    match kind(record)? {
        Kind::Nothing => {}
        Kind::Point => points_at(4, 1)?.into_iter().for_each(|point| tracer.point(point)),
        Kind::Points => {
            points_at(BODY + 4, count(BODY)?)?.into_iter().for_each(|it| tracer.point(it));
        }
        Kind::Lines => paths()?.iter().for_each(|line| tracer.line(line)),
        Kind::Rings => areas(paths()?).into_iter().for_each(|rings| tracer.area(rings)),
    }
    Ok(())
}

/// Outer rings run clockwise, and rings may come in any order. A hole in nothing is an area too.
fn areas(rings: Vec<Vec<Xy>>) -> Vec<Vec<Vec<Xy>>> {
    let clockwise_area = |ring: &[Xy]| -> f64 {
        ring.array_windows().map(|[from, to]| (to[0] - from[0]) * (to[1] + from[1])).sum()
    };
    let (mut outers, holes): (Vec<_>, Vec<_>) =
        rings.into_iter().partition(|ring| ring.len() < 3 || clockwise_area(ring) >= 0.0);
    if !holes.is_empty() {
        // An island in a lake may have a pond, which then lies in two rings.
        outers.sort_by_cached_key(|ring| clockwise_area(ring).abs().to_bits());
    }
    let envelopes: Vec<_> =
        outers.iter().map(|ring| Envelope::from_points(as_points(ring))).collect();
    let mut areas: Vec<_> = outers.into_iter().map(|ring| vec![ring]).collect();
    for hole in holes {
        // Its first point may be where it touches its outer ring.
        let middle = Point2D::from(hole[0]).lerp(hole[1].into(), 0.5);
        let holds = |&at: &usize| {
            envelopes[at].contains(middle)
                && (envelopes.len() == 1 || encloses(as_points(&areas[at][0]), middle))
        };
        match (0..envelopes.len()).find(holds) {
            Some(at) => areas[at].push(hole),
            None => areas.push(vec![hole]),
        }
    }
    areas
}

fn as_points(ring: &[Xy]) -> impl Iterator<Item = Point2D<f64>> + Clone {
    ring.iter().copied().map(Point2D::from)
}
