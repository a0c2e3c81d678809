//! Reads the geometry and properties of one FlatGeobuf feature. The field numbers and type codes
//! come from FlatGeobuf's schemas, `feature.fbs` and `header.fbs`.

use super::table::Table;
use crate::formats::gis::bytes::{points, u32_at};
use crate::formats::gis::error::ShapeError;
use crate::formats::tracer::{Tracer, Xy};

// The fields of a feature.
pub(super) const GEOMETRY: usize = 0;
const PROPERTIES: usize = 1;

// The fields of a geometry.
const ENDS: usize = 0;
const XY: usize = 1;
const TYPE: usize = 6;
const PARTS: usize = 7;

// The geometry types. Higher codes are curves and surfaces.
const UNKNOWN: u8 = 0;
const POINT: u8 = 1;
const LINE_STRING: u8 = 2;
const POLYGON: u8 = 3;
const MULTI_POINT: u8 = 4;
const MULTI_LINE_STRING: u8 = 5;
const MULTI_POLYGON: u8 = 6;
const GEOMETRY_COLLECTION: u8 = 7;

// The column types that need a name here. `value` lists the numeric ones.
const STRING: u8 = 11;
const JSON: u8 = 12;
const BINARY: u8 = 14;

/// How deeply collections may be nested.
const MAX_DEPTH: usize = 2;
/// Any number of offsets may lead to the same part or the same coordinates. Counted once for each
/// use, they may add up to this many times the size of their record.
const MAX_REPEATS: usize = 4;
/// What a part counts for besides its coordinates: the offset to it, and the start of its table.
const PART_BYTES: usize = 8;

/// Whether a column of this type is text, JSON or bytes.
pub(super) fn is_text(column_type: u8) -> bool {
    matches!(column_type, STRING | JSON | BINARY)
}

/// Passes a geometry to `tracer`. `kind` is the type from the file's header, which is `UNKNOWN` if
/// each geometry states its own.
pub(super) fn trace(geometry: Table, kind: u8, tracer: &mut Tracer) -> Result<(), ShapeError> {
    let mut bytes_left = geometry.buffer_bytes().saturating_mul(MAX_REPEATS);
    trace_part(geometry, kind, 0, &mut bytes_left, tracer)
}

fn trace_part(
    geometry: Table,
    kind: u8,
    depth: usize,
    bytes_left: &mut usize,
    tracer: &mut Tracer,
) -> Result<(), ShapeError> {
    let coordinates = geometry.vector(XY, 8).unwrap_or_default();
    let ends = geometry.vector(ENDS, 4).unwrap_or_default();
    let left = bytes_left.checked_sub(PART_BYTES + coordinates.len() + ends.len());
    *bytes_left = left.ok_or(ShapeError::Repeats { limit: MAX_REPEATS })?;
    let vertices = points(coordinates);
    // `ENDS` gives the index at which each line or ring ends. It is omitted if there is only one.
    let paths = || -> Result<Vec<&[Xy]>, _> {
        let ends = ends.chunks(4);
        let mut ends: Vec<_> =
            [0].into_iter().chain(ends.filter_map(|end| u32_at(end, 0))).collect();
        if ends.len() == 1 {
            ends.push(vertices.len());
        }
        ends.array_windows()
            .map(|&[start, end]| vertices.get(start..end).ok_or(ShapeError::Damaged))
            .collect()
    };
    let kind = if kind == UNKNOWN {
        geometry.scalar(TYPE).map_or(UNKNOWN, u8::from_le_bytes)
    } else {
        kind
    };
    match kind {
        POINT | MULTI_POINT => {
            for &point in &vertices {
                tracer.point(point);
            }
        }
        LINE_STRING | MULTI_LINE_STRING => {
            for line in paths()? {
                tracer.line(line);
            }
        }
        POLYGON => tracer.area(paths()?),
        MULTI_POLYGON => {
            for part in geometry.tables(PARTS) {
                trace_part(part, POLYGON, depth, bytes_left, tracer)?;
            }
        }
        GEOMETRY_COLLECTION if depth == MAX_DEPTH => {
            return Err(ShapeError::TooDeep { limit: MAX_DEPTH });
        }
        GEOMETRY_COLLECTION => {
            for part in geometry.tables(PARTS) {
                trace_part(part, UNKNOWN, depth + 1, bytes_left, tracer)?;
            }
        }
        UNKNOWN => return Err(ShapeError::Damaged),
        _ => return Err(ShapeError::Curved),
    }
    Ok(())
}

/// Returns the feature's properties as text, one for each column. They are stored as a sequence of
/// column index and value. A cell is empty if it has no value or comes after damaged data.
pub(super) fn cells(feature: Table, column_types: &[u8]) -> Vec<String> {
    let mut cells = vec![String::new(); column_types.len()];
    let mut rest = feature.vector(PROPERTIES, 1).unwrap_or_default();
    while let Some(column) = take(&mut rest).map(|index| usize::from(u16::from_le_bytes(index)))
        && let Some(text) = column_types.get(column).and_then(|&kind| value(kind, &mut rest))
    {
        cells[column] = text;
    }
    cells
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}

/// Takes one value of this column type from the start of `rest`, and formats it.
fn value(column_type: u8, rest: &mut &[u8]) -> Option<String> {
    Some(match column_type {
        0 => i8::from_le_bytes(take(rest)?).to_string(),
        1 => u8::from_le_bytes(take(rest)?).to_string(),
        2 => (take(rest)? != [0]).to_string(),
        3 => i16::from_le_bytes(take(rest)?).to_string(),
        4 => u16::from_le_bytes(take(rest)?).to_string(),
        5 => i32::from_le_bytes(take(rest)?).to_string(),
        6 => u32::from_le_bytes(take(rest)?).to_string(),
        7 => i64::from_le_bytes(take(rest)?).to_string(),
        8 => u64::from_le_bytes(take(rest)?).to_string(),
        9 => {
            let number = f32::from_le_bytes(take(rest)?);
            if number.is_finite() { number.to_string() } else { String::new() }
        }
        10 => {
            let number = f64::from_le_bytes(take(rest)?);
            if number.is_finite() { number.to_string() } else { String::new() }
        }
        // Strings, JSON, dates and binary data all start with their length.
        _ => {
            let length = u32::from_le_bytes(take(rest)?) as usize;
            let bytes = rest.split_off(..length)?;
            if column_type == BINARY {
                format!("{length} bytes")
            } else {
                String::from_utf8_lossy(bytes).into()
            }
        }
    })
}
