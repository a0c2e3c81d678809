//! One feature of a FlatGeobuf file. The numbers of fields and types are those of its schema.

use super::table::Table;
use crate::formats::gis::bytes::{count_at, points};
use crate::formats::tracer::{Tracer, Xy};

pub(super) const GEOMETRY: usize = 0;
const PROPERTIES: usize = 1;

const ENDS: usize = 0;
const XY: usize = 1;
const TYPE: usize = 6;
const PARTS: usize = 7;

const POLYGON: u8 = 3;
/// Of collections inside one another. Parts may be shared, so depth multiplies the work.
const DEEPEST: usize = 2;
const DAMAGED: &str = "its geometry is damaged";

/// Whether a column of this type is text, JSON or bytes.
pub(super) fn is_text(column_type: u8) -> bool {
    matches!(column_type, 11 | 12 | 14)
}

/// `kind` is the file's, or 0 where each geometry states its own.
pub(super) fn trace(
    geometry: Table,
    kind: u8,
    depth: usize,
    tracer: &mut Tracer,
) -> Result<(), &'static str> {
    let all = points(geometry.vector(XY, 8).unwrap_or_default());
    let paths = || -> Result<Vec<&[Xy]>, _> {
        let ends = geometry.vector(ENDS, 4).unwrap_or_default().chunks(4);
        let mut ends: Vec<_> =
            [0].into_iter().chain(ends.filter_map(|end| count_at(end, 0))).collect();
        ends.extend((ends.len() == 1).then_some(all.len()));
        ends.array_windows().map(|&[start, end]| all.get(start..end).ok_or(DAMAGED)).collect()
    };
    match if kind == 0 { geometry.scalar(TYPE).map_or(0, u8::from_le_bytes) } else { kind } {
        1 | 4 => all.iter().for_each(|&point| tracer.point(point)),
        2 | 5 => paths()?.into_iter().for_each(|line| tracer.line(line)),
        POLYGON => tracer.area(paths()?),
        6 => geometry.tables(PARTS).try_for_each(|part| trace(part, POLYGON, depth, tracer))?,
        7 if depth == DEEPEST => return Err("its collections are nested too deep"),
        7 => geometry.tables(PARTS).try_for_each(|part| trace(part, 0, depth + 1, tracer))?,
        0 => return Err(DAMAGED),
        _ => {
            return Err(
                "curves and surfaces are not drawn; ogr2ogr -nlt CONVERT_TO_LINEAR makes lines of them",
            );
        }
    }
    Ok(())
}

/// One for each column; empty for no value, and from any damage on.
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
        9 => Some(f32::from_le_bytes(take(rest)?))
            .filter(|it| it.is_finite())
            .map(|it| it.to_string())
            .unwrap_or_default(),
        10 => Some(f64::from_le_bytes(take(rest)?))
            .filter(|it| it.is_finite())
            .map(|it| it.to_string())
            .unwrap_or_default(),
        _ => {
            let length = u32::from_le_bytes(take(rest)?) as usize;
            let bytes = rest.split_off(..length)?;
            if column_type == 14 {
                format!("{length} bytes")
            } else {
                String::from_utf8_lossy(bytes).into()
            }
        }
    })
}
