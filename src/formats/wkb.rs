//! Well-known binary, as bytes or in the hex digits that databases export: ISO's, and PostGIS's with an SRID.

use super::tracer::{Traced, Tracer, Xy, system_of};
use crate::coords::System;

/// Of collections inside one another.
const DEEPEST: usize = 32;
const HEADER_DIGITS: usize = 18;
const CUT_SHORT: &str = "the WKB ends too early";

/// The bytes of the first `most` digits, if the text is WKB.
fn bytes_of(text: &str, most: usize) -> Option<Vec<u8>> {
    let digits = ["\\x", "0x"].iter().find_map(|mark| text.strip_prefix(mark)).unwrap_or(text);
    if digits.len() < HEADER_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    let pairs = (0..digits.len().min(most)).step_by(2).map(|at| digits.get(at..at + 2));
    let bytes: Vec<_> =
        pairs.map(|pair| u8::from_str_radix(pair?, 16).ok()).collect::<Option<_>>()?;
    (1..=17).contains(&Reader::of(&bytes).header().ok()?.kind).then_some(bytes)
}

pub(super) fn is_hex(text: &str) -> bool {
    text.starts_with(['0', '\\']) && bytes_of(text, HEADER_DIGITS).is_some()
}

pub(super) fn srid(text: &str) -> Option<u32> {
    Reader::of(&bytes_of(text, HEADER_DIGITS)?).header().ok()?.srid
}

/// An SRID overrides `from`.
pub(super) fn read(text: &str, from: Option<&System>) -> Result<Traced, String> {
    let stated = srid(text).map(|code| system_of(&code.to_string())).transpose()?;
    let mut tracer = Tracer::new(stated.as_ref().map_or(from, Option::as_ref));
    let cause = if is_hex(text) { CUT_SHORT } else { "not WKB" };
    trace(&bytes_of(text, usize::MAX).ok_or(cause)?, &mut tracer)?;
    tracer.finish().whole()
}

pub(super) fn trace(bytes: &[u8], tracer: &mut Tracer) -> Result<(), &'static str> {
    let mut reader = Reader::of(bytes);
    reader.geometry(tracer, 0)?;
    if reader.rest.is_empty() { Ok(()) } else { Err("the WKB goes on after its geometry") }
}

struct Header {
    kind: u32,
    /// The numbers in a position after x and y.
    extras: usize,
    srid: Option<u32>,
}

struct Reader<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
}

impl<'a> Reader<'a> {
    fn of(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, is_little_endian: true }
    }

    fn integer(&mut self, length: usize) -> Result<u64, &'static str> {
        let bytes = self.rest.split_off(..length).ok_or(CUT_SHORT)?;
        let number = bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
        Ok(if self.is_little_endian { number.swap_bytes() >> (64 - length * 8) } else { number })
    }

    fn header(&mut self) -> Result<Header, &'static str> {
        self.is_little_endian = match self.integer(1)? {
            order @ (0 | 1) => order == 1,
            _ => return Err("not WKB"),
        };
        let word = self.integer(4)? as u32;
        let flags = word >> 29;
        let code = word & 0x1fff_ffff;
        let iso_extras = *[0, 1, 1, 2].get(code as usize / 1000).ok_or("not WKB")?;
        let srid = if flags & 1 == 1 { Some(self.integer(4)? as u32) } else { None };
        Ok(Header {
            kind: code % 1000,
            extras: iso_extras.max((flags >> 1).count_ones() as usize),
            srid: srid.filter(|&code| code != 0),
        })
    }

    fn point(&mut self, extras: usize) -> Result<Xy, &'static str> {
        let point = [self.integer(8)?, self.integer(8)?].map(f64::from_bits);
        (0..extras).try_for_each(|_| self.integer(8).map(drop))?;
        Ok(point)
    }

    fn path(&mut self, extras: usize) -> Result<Vec<Xy>, &'static str> {
        (0..self.integer(4)?).map(|_| self.point(extras)).collect()
    }

    fn geometry(&mut self, tracer: &mut Tracer, depth: usize) -> Result<(), &'static str> {
        let Header { kind, extras, .. } = self.header()?;
        match kind {
            // An empty point is written as not a number.
            1 => match self.point(extras)? {
                [x, _] if x.is_nan() => {}
                point => tracer.point(point),
            },
            2 => tracer.line(&self.path(extras)?),
            3 => {
                let rings = (0..self.integer(4)?).map(|_| self.path(extras));
                tracer.area(rings.collect::<Result<Vec<_>, _>>()?);
            }
            4..=7 if depth == DEEPEST => return Err("the WKB is nested too deep"),
            4..=7 => (0..self.integer(4)?).try_for_each(|_| self.geometry(tracer, depth + 1))?,
            _ => {
                return Err(
                    "curves and surfaces are not drawn; ST_CurveToLine makes lines of them",
                );
            }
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
    fn both_byte_orders_and_both_marks_of_a_height_read_alike() {
        let line = [(2.0, 1.0), (4.0, 3.0)].map(|(lat, lon)| LatLon::new(lat, lon).unwrap());
        for hex in [
            "010200000002000000000000000000f03f000000000000004000000000000008400000000000001040",
            "0080000002000000023ff000000000000040000000000000004022000000000000400800000000000040100000000000004022000000000000",
            "01d50700000100000001d207000002000000000000000000f03f00000000000000400000000000002240000000000000084000000000000010400000000000002240",
        ] {
            assert_eq!(read(hex, None).unwrap().parts, [Geometry::Line(line.into())], "{hex}");
            assert!((0..hex.len()).all(|end| read(&hex[..end], None).is_err()));
        }
    }

    #[test]
    fn a_count_is_not_trusted_and_a_hash_is_not_wkb() {
        assert_eq!(read("0102000000ffffffff", None).err().unwrap(), CUT_SHORT);
        assert!(!is_hex("01f5c6a2b9e04d7f8a3c5e1b2d4f6a80"));
    }
}
