//! Decodes the geometry in one record of a `.shp` file. Any Z and M values come after all the x and
//! y pairs, and are ignored.

use crate::formats::gis::bytes::{points, u32_at};
use crate::formats::gis::collector::{Envelope, envelope_of};
use crate::formats::gis::error::ShapeError;
use crate::formats::rings::group_rings;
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
