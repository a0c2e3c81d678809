//! Decodes the `.shp` file: its header, and the geometry in each of its records. Z values follow all
//! the x and y pairs of a record. M values come last, and may be left out.

use std::ops::Range;

use crate::features::{Envelope, GeometryType, Loss, envelope_at};
use crate::formats::gis::bytes::{Vertices, array_at, envelope_in, u32_at};
use crate::formats::gis::error::{Damage, RecordError, ShapeError};
use crate::formats::gis::pieces::Pieces;
use crate::formats::gis::source::ShapeType;
use crate::formats::rings::{nest_rings, rings_as_wound};
use crate::formats::tracer::{AsPath, Curve, Tracer};

/// The `.shp` and `.shx` files have the same header.
pub(super) const HEADER_BYTES: u64 = 100;
pub(super) const SIGNATURE: &[u8] = b"\0\0\x27\x0a";
const FILE_LENGTH_OFFSET: usize = 24;
const FILE_TYPE_OFFSET: usize = 32;
pub(super) const RECORD_HEADER_BYTES: u64 = 8;
const TYPE_BYTES: usize = 4;
const COUNT_BYTES: usize = 4;
const POINT_BYTES: usize = 16;
/// Where a record's counts and points start, after its shape type and its envelope.
const BODY_OFFSET: usize = 36;
/// The lowest and the highest Z come before the Z values, and likewise for M.
const Z_RANGE_BYTES: usize = 16;
/// An M value below this stands for none.
const MIN_MEASURE: f64 = -1e38;

// The types of a multipatch's parts. The one other is an outer ring.
const TRIANGLE_STRIP: usize = 0;
const TRIANGLE_FAN: usize = 1;
const INNER_RING: usize = 3;
const FIRST_RING: usize = 4;
const RING: usize = 5;

#[derive(PartialEq)]
enum Kind {
    Nothing,
    Point,
    Points,
    Lines,
    Rings,
    Patches,
}

/// Reads a shape type, and whether it has Z values. Most have three codes: plain, with Z and with M.
fn kind(bytes: &[u8]) -> Option<(Kind, bool)> {
    let code = u32_at(bytes, 0)?;
    let kind = match code {
        0 => Kind::Nothing,
        1 | 11 | 21 => Kind::Point,
        8 | 18 | 28 => Kind::Points,
        3 | 13 | 23 => Kind::Lines,
        5 | 15 | 25 => Kind::Rings,
        31 => Kind::Patches,
        _ => return None,
    };
    Some((kind, matches!(code, 11..=18 | 31)))
}

/// Offsets and lengths are big-endian, and count 16-bit words.
pub(super) fn words_to_bytes(words: [u8; 4]) -> u64 {
    u64::from(u32::from_be_bytes(words)) * 2
}

/// The length that a file's header states for the file.
pub(super) fn stated_length(header: &[u8]) -> u64 {
    array_at(header, FILE_LENGTH_OFFSET).map_or(0, words_to_bytes)
}

/// A file's header goes on as a record does, with the shape type and the envelope.
pub(super) fn file_envelope(header: &[u8]) -> Option<Envelope> {
    envelope_in(header.get(FILE_TYPE_OFFSET + TYPE_BYTES..)?)
}

pub(super) fn shape_type(header: &[u8]) -> ShapeType {
    match header.get(FILE_TYPE_OFFSET..).and_then(kind) {
        Some((Kind::Point | Kind::Points, _)) => ShapeType::Points,
        Some((Kind::Lines, _)) => ShapeType::Lines,
        Some((Kind::Rings | Kind::Patches, _)) => ShapeType::Areas,
        Some((Kind::Nothing, _)) | None => ShapeType::Any,
    }
}

pub(super) fn has_only_points(header: &[u8]) -> bool {
    matches!(header.get(FILE_TYPE_OFFSET..).and_then(kind), Some((Kind::Point, _)))
}

/// The number of the record at an offset, and the length of its content.
pub(super) fn record_header(file: &mut Pieces, offset: u64) -> Result<(u64, u64), RecordError> {
    let header = u64::from_be_bytes(file.array(offset)?);
    Ok((header >> 32, u64::from(header as u32) * 2))
}

/// The content of the record at an offset, and the offset of its end.
pub(super) fn record_at<'a>(
    file: &'a mut Pieces,
    offset: u64,
) -> Result<(&'a [u8], u64), RecordError> {
    let (_, length) = record_header(file, offset)?;
    if length < TYPE_BYTES as u64 {
        return Err(Damage::NoLength.into());
    }
    let start = offset + RECORD_HEADER_BYTES;
    Ok((file.get(start, length as usize)?, start + length))
}

pub(super) fn envelope(record: &[u8]) -> Option<Envelope> {
    match kind(record)?.0 {
        Kind::Nothing => None,
        Kind::Point => Some(envelope_at(vertices(record, TYPE_BYTES, 1, None)?.at(0).0)),
        _ => envelope_in(record.get(TYPE_BYTES..)?),
    }
}

/// Reads `count` points at an offset. If they have Z values, those follow after `gap_before_z` bytes.
fn vertices(
    record: &[u8],
    offset: usize,
    count: usize,
    gap_before_z: Option<usize>,
) -> Option<Vertices<'_>> {
    let (points, rest) = record.get(offset..)?.split_at_checked(count.checked_mul(POINT_BYTES)?)?;
    let heights = gap_before_z.and_then(|gap| rest.get(gap..gap + count * size_of::<f64>()));
    Some(Vertices::new(points, heights.unwrap_or_default()))
}

/// The M values of a record's vertices, or none if it has none that count.
#[derive(Clone, Copy)]
struct Measures<'a>(&'a [[u8; 8]]);

impl<'a> Measures<'a> {
    /// Finds the values for `count` vertices whose x and y start at an offset.
    fn read(record: &'a [u8], offset: usize, count: usize) -> Self {
        let find = || {
            let (kind, has_z) = kind(record)?;
            let range_bytes = if kind == Kind::Point { 0 } else { Z_RANGE_BYTES };
            let list_bytes = count * size_of::<f64>();
            let z_bytes = if has_z { range_bytes + list_bytes } else { 0 };
            let start = offset + count * POINT_BYTES + z_bytes + range_bytes;
            let (values, _) = record.get(start..start + list_bytes)?.as_chunks();
            let has_m = has_z || matches!(u32_at(record, 0)?, 21..=28);
            let is_value = |&bytes: &[u8; 8]| f64::from_le_bytes(bytes) >= MIN_MEASURE;
            (has_m && values.iter().any(is_value)).then_some(values)
        };
        Self(find().unwrap_or_default())
    }

    fn trace(self, vertices: Range<usize>, tracer: &mut Tracer) {
        for &bytes in self.0.get(vertices).unwrap_or_default() {
            tracer.measure(f64::from_le_bytes(bytes));
        }
    }
}

pub(super) fn trace(record: &[u8], tracer: &mut Tracer) -> Result<(), ShapeError> {
    let (kind, has_z) = kind(record).ok_or(ShapeError::Damaged)?;
    let gap_before_z = has_z.then_some(if kind == Kind::Point { 0 } else { Z_RANGE_BYTES });
    let points = match kind {
        Kind::Nothing => return Ok(()),
        Kind::Point => vertices(record, TYPE_BYTES, 1, gap_before_z),
        Kind::Points => u32_at(record, BODY_OFFSET)
            .and_then(|count| vertices(record, BODY_OFFSET + COUNT_BYTES, count, gap_before_z)),
        Kind::Lines | Kind::Rings | Kind::Patches => {
            let parts = Parts::read(record, kind == Kind::Patches, gap_before_z);
            let parts = parts.ok_or(ShapeError::Damaged)?;
            match kind {
                Kind::Lines => parts.trace_lines(tracer),
                Kind::Rings => parts.trace_rings(tracer),
                _ => parts.trace_patches(tracer),
            }
            return Ok(());
        }
    };
    let points = points.ok_or(ShapeError::Damaged)?;
    let is_multi = kind == Kind::Points;
    let offset = if is_multi { BODY_OFFSET + COUNT_BYTES } else { TYPE_BYTES };
    Measures::read(record, offset, points.len()).trace(0..points.len(), tracer);
    if is_multi {
        tracer.open(GeometryType::MultiPoint);
    }
    for (point, height) in points.iter() {
        tracer.point_with_height(point, height);
    }
    if is_multi {
        tracer.close();
    }
    Ok(())
}

/// A record of lines, rings or patches. It stores the number of parts, the number of points, the
/// index of each part's first point, the type of each patch, and then the points.
struct Parts<'a> {
    starts: &'a [[u8; 4]],
    types: &'a [[u8; 4]],
    vertices: Vertices<'a>,
    measures: Measures<'a>,
}

impl<'a> Parts<'a> {
    fn read(record: &'a [u8], has_types: bool, gap_before_z: Option<usize>) -> Option<Self> {
        let list_bytes = u32_at(record, BODY_OFFSET)?.checked_mul(COUNT_BYTES)?;
        let point_count = u32_at(record, BODY_OFFSET + COUNT_BYTES)?;
        let rest = record.get(BODY_OFFSET + 2 * COUNT_BYTES..)?;
        let (starts, rest) = rest.split_at_checked(list_bytes)?;
        let (types, rest) = rest.split_at_checked(if has_types { list_bytes } else { 0 })?;
        let vertices = vertices(rest, 0, point_count, gap_before_z)?;
        let measures = Measures::read(record, record.len() - rest.len(), point_count);
        let parts =
            Self { starts: starts.as_chunks().0, types: types.as_chunks().0, vertices, measures };
        let is_in_order = |part| parts.range(part).start <= parts.range(part).end;
        (0..parts.starts.len()).all(is_in_order).then_some(parts)
    }

    fn range(&self, part: usize) -> Range<usize> {
        let start = |part: usize| {
            let start = self.starts.get(part);
            start.map_or(self.vertices.len(), |&start| u32::from_le_bytes(start) as usize)
        };
        start(part)..start(part + 1)
    }

    fn path(&self, part: usize) -> Curve {
        self.vertices.path(self.range(part))
    }

    fn trace_lines(&self, tracer: &mut Tracer) {
        self.measures.trace(0..self.vertices.len(), tracer);
        for part in 0..self.starts.len() {
            tracer.line(self.path(part));
        }
    }

    /// Traces rings of which the file does not say which are holes.
    fn trace_rings(&self, tracer: &mut Tracer) {
        if self.starts.len() == 1 {
            self.measures.trace(self.range(0), tracer);
            return tracer.area([self.path(0)]);
        }
        let rings: Vec<_> = (0..self.starts.len()).map(|part| self.path(part)).collect();
        let outlines: Vec<_> = rings.iter().map(|ring| ring.as_path().points).collect();
        let group = if tracer.validates() { rings_as_wound } else { nest_rings };
        for area in group(&outlines) {
            for &ring in &area {
                self.measures.trace(self.range(ring), tracer);
            }
            tracer.area(area.iter().map(|&ring| rings[ring].as_path()));
        }
    }

    fn trace_patches(&self, tracer: &mut Tracer) {
        tracer.lose(Loss::Surface);
        if !self.measures.0.is_empty() {
            tracer.lose(Loss::Measures);
        }
        let type_of = |part: usize| u32::from_le_bytes(self.types[part]) as usize;
        let run_of = |wanted, after: usize| {
            (after + 1..self.types.len()).take_while(|&part| type_of(part) == wanted).count()
        };
        let mut part = 0;
        while part < self.types.len() {
            let range = self.range(part);
            let mut end = part + 1;
            match type_of(part) {
                kind @ (TRIANGLE_STRIP | TRIANGLE_FAN) => {
                    for last in range.start + 2..range.end {
                        let first = if kind == TRIANGLE_FAN { range.start } else { last - 2 };
                        tracer.area([self.vertices.path([first, last - 1, last, first])]);
                    }
                }
                FIRST_RING => {
                    end += run_of(RING, part);
                    tracer.area((part..end).map(|ring| self.path(ring)));
                }
                _ => {
                    end += run_of(INNER_RING, part);
                    tracer.area((part..end).map(|ring| self.path(ring)));
                }
            }
            part = end;
        }
    }
}
