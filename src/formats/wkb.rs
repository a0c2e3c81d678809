//! Reads well-known binary (WKB), either as bytes or as the hex digits that databases export. Both
//! ISO WKB and PostGIS's extended WKB, which may include an SRID, are accepted.

use super::given_crs::GivenCrs;
use super::tracer::{Curve, GeometryError, Join, NO_HEIGHT, Traced, Tracer, Xy};
use crate::features::{GeometryType, Loss};

/// How deeply collections may be nested.
const MAX_DEPTH: usize = 32;
/// The hex digits of the longest header: a byte order, a type and an SRID.
const HEADER_DIGITS: usize = 18;

// The geometry type codes.
const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const MULTI_LINE_STRING: u32 = 5;
const MULTI_POLYGON: u32 = 6;
const GEOMETRY_COLLECTION: u32 = 7;
const CIRCULAR_STRING: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const MULTI_CURVE: u32 = 11;
const MULTI_SURFACE: u32 = 12;
const POLYHEDRAL_SURFACE: u32 = 15;
const TIN: u32 = 16;
const TRIANGLE: u32 = 17;

// The flags that PostGIS sets in the top bits of the type.
const Z_FLAG: u32 = 1 << 31;
const M_FLAG: u32 = 1 << 30;
const SRID_FLAG: u32 = 1 << 29;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum WkbError {
    #[error("not WKB")]
    NotWkb,
    #[error("the WKB ends too early")]
    CutShort,
    #[error("the WKB goes on after its geometry")]
    TrailingBytes,
    #[error("the WKB is nested deeper than the limit of {MAX_DEPTH} levels")]
    TooDeep,
    #[error("the WKB has the unknown geometry type {0}")]
    UnknownType(u32),
    #[error("the WKB has the geometry type {0} where a line or an arc should be")]
    NotCurve(u32),
}

/// Decodes up to `max_digits` hex digits. Returns `None` unless they start with a valid WKB header.
fn decode_hex(text: &str, max_digits: usize) -> Option<Vec<u8>> {
    let digits = ["\\x", "0x"].iter().find_map(|prefix| text.strip_prefix(prefix)).unwrap_or(text);
    if digits.len() < HEADER_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    let pairs =
        (0..digits.len().min(max_digits)).step_by(2).map(|start| digits.get(start..start + 2));
    let bytes: Vec<_> =
        pairs.map(|pair| u8::from_str_radix(pair?, 16).ok()).collect::<Option<_>>()?;
    let header = Reader::new(&bytes).header().ok()?;
    (POINT..=TRIANGLE).contains(&header.kind).then_some(bytes)
}

/// Whether the text looks like hex WKB.
pub(super) fn is_hex(text: &str) -> bool {
    text.starts_with(['0', '\\']) && decode_hex(text, HEADER_DIGITS).is_some()
}

pub(super) fn srid(text: &str) -> Option<u32> {
    Reader::new(&decode_hex(text, HEADER_DIGITS)?).header().ok()?.srid
}

/// Reads hex WKB.
pub(super) fn read(text: &str, crs: GivenCrs) -> Result<Traced, GeometryError> {
    let stated = srid(text).map(|code| code.to_string());
    let cause = if is_hex(text) { WkbError::CutShort } else { WkbError::NotWkb };
    let bytes = decode_hex(text, usize::MAX).ok_or_else(|| GeometryError::encoding(cause))?;
    crs.trace(stated.as_deref(), |tracer| trace(&bytes, tracer).map_err(GeometryError::encoding))
}

/// Passes the geometry in `bytes` to `tracer`. Any SRID is ignored.
pub(super) fn trace(bytes: &[u8], tracer: &mut Tracer) -> Result<(), WkbError> {
    let mut reader = Reader::new(bytes);
    reader.geometry(tracer, 0)?;
    for measure in reader.measures {
        tracer.measure(measure);
    }
    if reader.rest.is_empty() { Ok(()) } else { Err(WkbError::TrailingBytes) }
}

#[derive(Clone, Copy)]
struct Header {
    kind: u32,
    is_little_endian: bool,
    has_z: bool,
    has_m: bool,
    srid: Option<u32>,
}

impl Header {
    fn vertex_bytes(self) -> usize {
        size_of::<f64>() * (2 + usize::from(self.has_z) + usize::from(self.has_m))
    }

    /// Decodes the x, the y and any Z from the bytes of one vertex.
    fn vertex(self, bytes: &[u8]) -> (Xy, f64) {
        let number = |index| self.number(bytes, index);
        ([number(0), number(1)], if self.has_z { number(2) } else { NO_HEIGHT })
    }

    fn measure(self, bytes: &[u8]) -> Option<f64> {
        self.has_m.then(|| self.number(bytes, 2 + usize::from(self.has_z)))
    }

    fn number(self, bytes: &[u8], index: usize) -> f64 {
        let bytes = bytes.as_chunks().0[index];
        if self.is_little_endian { f64::from_le_bytes(bytes) } else { f64::from_be_bytes(bytes) }
    }

    /// The type as which a list of geometries is saved.
    fn group_type(self) -> GeometryType {
        match self.kind {
            MULTI_POINT => GeometryType::MultiPoint,
            MULTI_LINE_STRING | MULTI_CURVE => GeometryType::MultiLineString,
            MULTI_POLYGON | MULTI_SURFACE | POLYHEDRAL_SURFACE | TIN => GeometryType::MultiPolygon,
            _ => GeometryType::GeometryCollection,
        }
    }
}

struct Reader<'a> {
    rest: &'a [u8],
    /// The M values of the vertices so far.
    measures: Vec<f64>,
}

impl<'a> Reader<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, measures: Vec::new() }
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8], WkbError> {
        self.rest.split_off(..length).ok_or(WkbError::CutShort)
    }

    fn integer(&mut self, is_little_endian: bool) -> Result<u32, WkbError> {
        let (&bytes, rest) = self.rest.split_first_chunk().ok_or(WkbError::CutShort)?;
        self.rest = rest;
        Ok(if is_little_endian { u32::from_le_bytes(bytes) } else { u32::from_be_bytes(bytes) })
    }

    fn header(&mut self) -> Result<Header, WkbError> {
        let is_little_endian = match self.take(1)? {
            [0] => false,
            [1] => true,
            _ => return Err(WkbError::NotWkb),
        };
        let word = self.integer(is_little_endian)?;
        let code = word & !(Z_FLAG | M_FLAG | SRID_FLAG);
        // ISO adds 1000 to the code for Z, 2000 for M and 3000 for both.
        let thousands = code / 1000;
        if thousands > 3 {
            return Err(WkbError::NotWkb);
        }
        let srid = if word & SRID_FLAG != 0 { self.integer(is_little_endian)? } else { 0 };
        Ok(Header {
            kind: code % 1000,
            is_little_endian,
            has_z: word & Z_FLAG != 0 || matches!(thousands, 1 | 3),
            has_m: word & M_FLAG != 0 || matches!(thousands, 2 | 3),
            srid: (srid != 0).then_some(srid),
        })
    }

    fn geometry(&mut self, tracer: &mut Tracer, depth: usize) -> Result<(), WkbError> {
        let header = self.header()?;
        if matches!(header.kind, POLYHEDRAL_SURFACE | TIN | TRIANGLE) {
            tracer.lose(Loss::Surface);
        }
        match header.kind {
            POINT => {
                let bytes = self.take(header.vertex_bytes())?;
                let (point, height) = header.vertex(bytes);
                // An empty point is written with NaN coordinates.
                if point[0].is_nan() {
                    tracer.empty(GeometryType::Point);
                } else {
                    self.measures.extend(header.measure(bytes));
                    tracer.point_with_height(point, height);
                }
            }
            LINE_STRING | CIRCULAR_STRING | COMPOUND_CURVE => tracer.line(self.curve(header)?),
            POLYGON | TRIANGLE | CURVE_POLYGON => self.area(header, tracer)?,
            // All of these hold a list of complete geometries.
            MULTI_POINT..=GEOMETRY_COLLECTION
            | MULTI_CURVE
            | MULTI_SURFACE
            | POLYHEDRAL_SURFACE
            | TIN => {
                if depth == MAX_DEPTH {
                    return Err(WkbError::TooDeep);
                }
                tracer.open(header.group_type());
                for _ in 0..self.integer(header.is_little_endian)? {
                    self.geometry(tracer, depth + 1)?;
                    // Unlike the areas of a multipolygon, the faces of a surface share their edges.
                    if matches!(header.kind, GEOMETRY_COLLECTION | POLYHEDRAL_SURFACE | TIN) {
                        tracer.end_member();
                    }
                }
                tracer.close();
            }
            other => return Err(WkbError::UnknownType(other)),
        }
        Ok(())
    }

    fn area(&mut self, header: Header, tracer: &mut Tracer) -> Result<(), WkbError> {
        let ring_count = self.integer(header.is_little_endian)?;
        let mut ring = || {
            // Only the rings of a curve polygon have headers of their own.
            let ring_header = if header.kind == CURVE_POLYGON {
                self.header()?
            } else {
                Header { kind: LINE_STRING, ..header }
            };
            self.curve(ring_header)
        };
        let mut outcome = Ok(());
        tracer
            .area((0..ring_count).map_while(|_| ring().map_err(|cause| outcome = Err(cause)).ok()));
        outcome
    }

    fn curve(&mut self, header: Header) -> Result<Curve, WkbError> {
        let mut curve = Curve::default();
        if header.kind == COMPOUND_CURVE {
            for _ in 0..self.integer(header.is_little_endian)? {
                let section = self.header()?;
                self.add_section(section, &mut curve)?;
            }
        } else {
            self.add_section(header, &mut curve)?;
        }
        Ok(curve)
    }

    fn add_section(&mut self, header: Header, curve: &mut Curve) -> Result<(), WkbError> {
        let join = match header.kind {
            LINE_STRING => Join::Straight,
            CIRCULAR_STRING => Join::Arcs,
            other => return Err(WkbError::NotCurve(other)),
        };
        let count = self.integer(header.is_little_endian)? as usize;
        let bytes = self.take(count.saturating_mul(header.vertex_bytes()))?;
        let vertices = bytes.chunks_exact(header.vertex_bytes());
        if header.has_m {
            self.measures.extend(vertices.clone().filter_map(|bytes| header.measure(bytes)));
        }
        curve.add_section(join, vertices.map(|bytes| header.vertex(bytes)));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coords::LatLon;
    use crate::features::Geometry;

    /// The digits are from GDAL's ExportToWkb and ExportToIsoWkb.
    #[test]
    fn both_byte_orders_and_both_encodings_of_z_read_the_same() {
        let line = [(2.0, 1.0), (4.0, 3.0)].map(|(lat, lon)| LatLon::new(lat, lon).unwrap());
        for hex in [
            "010200000002000000000000000000f03f000000000000004000000000000008400000000000001040",
            "0080000002000000023ff000000000000040000000000000004022000000000000400800000000000040100000000000004022000000000000",
            "01d50700000100000001d207000002000000000000000000f03f00000000000000400000000000002240000000000000084000000000000010400000000000002240",
        ] {
            assert_eq!(
                read(hex, GivenCrs::default()).unwrap().parts[..],
                [Geometry::Line(line.into())],
                "{hex}"
            );
            assert!((0..hex.len()).all(|end| read(&hex[..end], GivenCrs::default()).is_err()));
        }
    }

    #[test]
    fn a_count_is_not_trusted_and_a_hash_is_not_wkb() {
        let error = read("0102000000ffffffff", GivenCrs::default()).err().unwrap();
        assert_eq!(error.to_string(), "the WKB ends too early");
        assert!(!is_hex("01f5c6a2b9e04d7f8a3c5e1b2d4f6a80"));
    }
}
