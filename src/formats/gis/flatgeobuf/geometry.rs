//! Reads the geometry of one FlatGeobuf feature. The field numbers and type codes come from
//! FlatGeobuf's schemas, `feature.fbs` and `header.fbs`.

use std::ops::Range;

use super::table::Table;
use crate::features::{GeometryType, Loss};
use crate::formats::gis::bytes::Vertices;
use crate::formats::gis::error::ShapeError;
use crate::formats::tracer::{Curve, Join, Tracer};

// The fields of a geometry.
const ENDS: usize = 0;
const XY: usize = 1;
const Z: usize = 2;
const M: usize = 3;
const TYPE: usize = 6;
const PARTS: usize = 7;

// The geometry types.
const UNKNOWN: u8 = 0;
pub(super) const POINT: u8 = 1;
const LINE_STRING: u8 = 2;
const POLYGON: u8 = 3;
const MULTI_POINT: u8 = 4;
const MULTI_LINE_STRING: u8 = 5;
const MULTI_POLYGON: u8 = 6;
const GEOMETRY_COLLECTION: u8 = 7;
const CIRCULAR_STRING: u8 = 8;
const COMPOUND_CURVE: u8 = 9;
const CURVE_POLYGON: u8 = 10;
const MULTI_CURVE: u8 = 11;
const MULTI_SURFACE: u8 = 12;
const CURVE: u8 = 13;
const SURFACE: u8 = 14;
const POLYHEDRAL_SURFACE: u8 = 15;
const TIN: u8 = 16;
const TRIANGLE: u8 = 17;

/// How deeply collections may be nested.
const MAX_DEPTH: usize = 32;
/// Any number of offsets may lead to the same part or the same coordinates. Counted once for each
/// use, they may add up to this many times the size of their record.
const MAX_REPEATS: usize = 4;
/// What a part counts for besides its coordinates: the offset to it, and the start of its table.
const PART_BYTES: usize = 8;

/// Passes a geometry to `tracer`. `kind` is the type from the file's header, which is `UNKNOWN` or
/// an abstract type if each geometry states its own.
pub(super) fn trace(geometry: Table, kind: u8, tracer: &mut Tracer) -> Result<(), ShapeError> {
    let mut reader = Reader { bytes_left: geometry.buffer_bytes().saturating_mul(MAX_REPEATS) };
    let is_open = matches!(kind, UNKNOWN | CURVE | SURFACE);
    reader.trace(geometry, if is_open { own_kind(geometry) } else { kind }, 0, tracer)
}

fn own_kind(geometry: Table) -> u8 {
    geometry.scalar(TYPE).map_or(UNKNOWN, u8::from_le_bytes)
}

/// The type as which a geometry of several others is saved.
fn group_type(kind: u8) -> Option<GeometryType> {
    match kind {
        MULTI_POINT => Some(GeometryType::MultiPoint),
        MULTI_LINE_STRING | MULTI_CURVE => Some(GeometryType::MultiLineString),
        MULTI_POLYGON | MULTI_SURFACE | POLYHEDRAL_SURFACE | TIN => {
            Some(GeometryType::MultiPolygon)
        }
        GEOMETRY_COLLECTION => Some(GeometryType::GeometryCollection),
        _ => None,
    }
}

struct Reader {
    bytes_left: usize,
}

impl Reader {
    fn trace(
        &mut self,
        geometry: Table,
        kind: u8,
        depth: usize,
        tracer: &mut Tracer,
    ) -> Result<(), ShapeError> {
        let vertices = self.vertices(geometry)?;
        let measures = geometry.vector(M, size_of::<f64>()).unwrap_or_default();
        for &measure in measures.as_chunks().0.iter().take(vertices.len()) {
            tracer.measure(f64::from_le_bytes(measure));
        }
        if matches!(kind, POLYHEDRAL_SURFACE | TIN | TRIANGLE) {
            tracer.lose(Loss::Surface);
        }
        let group = group_type(kind);
        if let Some(kind) = group {
            tracer.open(kind);
        }
        match kind {
            POINT | MULTI_POINT => {
                // An empty point may be written with NaN coordinates.
                for (point, height) in vertices.iter().filter(|(point, _)| !point[0].is_nan()) {
                    tracer.point_with_height(point, height);
                }
            }
            LINE_STRING | MULTI_LINE_STRING => {
                for line in self.paths(geometry, vertices)? {
                    tracer.line(line);
                }
            }
            POLYGON | TRIANGLE => tracer.area(self.paths(geometry, vertices)?),
            TIN => {
                for triangle in self.paths(geometry, vertices)? {
                    tracer.area([triangle]);
                }
            }
            CIRCULAR_STRING | COMPOUND_CURVE => tracer.line(self.curve(geometry, kind)?),
            CURVE_POLYGON => {
                let rings = geometry.tables(PARTS).map(|ring| self.curve(ring, own_kind(ring)));
                tracer.area(rings.collect::<Result<Vec<_>, _>>()?);
            }
            MULTI_POLYGON | POLYHEDRAL_SURFACE => {
                for part in geometry.tables(PARTS) {
                    self.trace(part, POLYGON, depth, tracer)?;
                }
            }
            GEOMETRY_COLLECTION | MULTI_CURVE | MULTI_SURFACE => {
                if depth == MAX_DEPTH {
                    return Err(ShapeError::TooDeep { limit: MAX_DEPTH });
                }
                for part in geometry.tables(PARTS) {
                    self.trace(part, own_kind(part), depth + 1, tracer)?;
                }
            }
            _ => return Err(ShapeError::Damaged),
        }
        if group.is_some() {
            tracer.close();
        }
        Ok(())
    }

    fn spend(&mut self, bytes: usize) -> Result<(), ShapeError> {
        let left = self.bytes_left.checked_sub(bytes);
        self.bytes_left = left.ok_or(ShapeError::Repeats { limit: MAX_REPEATS })?;
        Ok(())
    }

    fn vertices<'a>(&mut self, geometry: Table<'a>) -> Result<Vertices<'a>, ShapeError> {
        let points = geometry.vector(XY, size_of::<f64>()).unwrap_or_default();
        self.spend(PART_BYTES + points.len())?;
        Ok(Vertices::new(points, geometry.vector(Z, size_of::<f64>()).unwrap_or_default()))
    }

    /// The lines or rings of a geometry. `ENDS` gives the index at which each of them ends, and is
    /// omitted if there is only one.
    fn paths<'a>(
        &mut self,
        geometry: Table<'a>,
        vertices: Vertices<'a>,
    ) -> Result<impl Iterator<Item = Curve> + use<'a>, ShapeError> {
        let ends = geometry.vector(ENDS, size_of::<u32>()).unwrap_or_default();
        self.spend(ends.len())?;
        let (ends, _) = ends.as_chunks();
        let end = move |path: usize| {
            ends.get(path).map_or(vertices.len(), |&end| u32::from_le_bytes(end) as usize)
        };
        let ranges =
            (0..ends.len().max(1)).map(move |path| path.checked_sub(1).map_or(0, end)..end(path));
        let is_valid =
            |range: Range<usize>| range.start <= range.end && range.end <= vertices.len();
        if !ranges.clone().all(is_valid) {
            return Err(ShapeError::Damaged);
        }
        Ok(ranges.map(move |range| vertices.path(range)))
    }

    /// Reads a line, a string of arcs, or a compound of both.
    fn curve(&mut self, geometry: Table, kind: u8) -> Result<Curve, ShapeError> {
        let mut curve = Curve::default();
        if kind == COMPOUND_CURVE {
            self.spend(PART_BYTES)?;
            for section in geometry.tables(PARTS) {
                self.add_section(section, own_kind(section), &mut curve)?;
            }
        } else {
            self.add_section(geometry, kind, &mut curve)?;
        }
        Ok(curve)
    }

    fn add_section(
        &mut self,
        section: Table,
        kind: u8,
        curve: &mut Curve,
    ) -> Result<(), ShapeError> {
        let join = match kind {
            LINE_STRING => Join::Straight,
            CIRCULAR_STRING => Join::Arcs,
            _ => return Err(ShapeError::Damaged),
        };
        curve.add_section(join, self.vertices(section)?.iter());
        Ok(())
    }
}
