//! Reads well-known binary (WKB), either as bytes or as the hex digits that databases export. Both
//! ISO WKB and PostGIS's extended WKB, which may include an SRID, are accepted.

use super::given_crs::GivenCrs;
use super::tracer::{GeometryError, Traced, Tracer, Xy};

/// How deeply collections may be nested.
const MAX_DEPTH: usize = 32;
/// The hex digits of the longest header: a byte order, a type and an SRID.
const HEADER_DIGITS: usize = 18;

// The geometry type codes.
const POINT: u32 = 1;
const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const GEOMETRY_COLLECTION: u32 = 7;
/// The highest code in ISO WKB. The codes after `GEOMETRY_COLLECTION` are curves and surfaces.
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
    #[error("curves and surfaces are not drawn; ST_CurveToLine makes lines of them")]
    Curved,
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
    if reader.rest.is_empty() { Ok(()) } else { Err(WkbError::TrailingBytes) }
}

struct Header {
    kind: u32,
    /// How many numbers (Z and M) follow x and y in each position.
    extra_dimensions: usize,
    srid: Option<u32>,
}

struct Reader<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
}

impl<'a> Reader<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, is_little_endian: true }
    }

    /// Reads an unsigned integer of `length` bytes in the current byte order.
    fn integer(&mut self, length: usize) -> Result<u64, WkbError> {
        let bytes = self.rest.split_off(..length).ok_or(WkbError::CutShort)?;
        let number = bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
        Ok(if self.is_little_endian { number.swap_bytes() >> (64 - length * 8) } else { number })
    }

    fn header(&mut self) -> Result<Header, WkbError> {
        self.is_little_endian = match self.integer(1)? {
            order @ (0 | 1) => order == 1,
            _ => return Err(WkbError::NotWkb),
        };
        let word = self.integer(4)? as u32;
        let code = word & !(Z_FLAG | M_FLAG | SRID_FLAG);
        // ISO adds 1000 to the code for Z, 2000 for M and 3000 for both.
        let iso_dimensions = *[0, 1, 1, 2].get(code as usize / 1000).ok_or(WkbError::NotWkb)?;
        let postgis_dimensions = (word & (Z_FLAG | M_FLAG)).count_ones() as usize;
        let srid = if word & SRID_FLAG != 0 { Some(self.integer(4)? as u32) } else { None };
        Ok(Header {
            kind: code % 1000,
            extra_dimensions: iso_dimensions.max(postgis_dimensions),
            srid: srid.filter(|&code| code != 0),
        })
    }

    fn point(&mut self, extra_dimensions: usize) -> Result<Xy, WkbError> {
        let point = [self.integer(8)?, self.integer(8)?].map(f64::from_bits);
        for _ in 0..extra_dimensions {
            self.integer(8)?;
        }
        Ok(point)
    }

    fn path(&mut self, extra_dimensions: usize) -> Result<Vec<Xy>, WkbError> {
        (0..self.integer(4)?).map(|_| self.point(extra_dimensions)).collect()
    }

    fn geometry(&mut self, tracer: &mut Tracer, depth: usize) -> Result<(), WkbError> {
        let Header { kind, extra_dimensions, .. } = self.header()?;
        match kind {
            // An empty point is written with NaN coordinates.
            POINT => match self.point(extra_dimensions)? {
                [x, _] if x.is_nan() => {}
                point => tracer.point(point),
            },
            LINE_STRING => tracer.line(&self.path(extra_dimensions)?),
            POLYGON => {
                let rings = (0..self.integer(4)?).map(|_| self.path(extra_dimensions));
                tracer.area(rings.collect::<Result<Vec<_>, _>>()?);
            }
            // The three multi-geometries and the collection all hold a list of complete geometries.
            MULTI_POINT..=GEOMETRY_COLLECTION => {
                if depth == MAX_DEPTH {
                    return Err(WkbError::TooDeep);
                }
                for _ in 0..self.integer(4)? {
                    self.geometry(tracer, depth + 1)?;
                    if kind == GEOMETRY_COLLECTION {
                        tracer.end_member();
                    }
                }
            }
            _ => return Err(WkbError::Curved),
        }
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
                read(hex, GivenCrs::default()).unwrap().parts,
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
