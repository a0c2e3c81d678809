//! Reads a GeoPackage's geometry blob: an 8-byte header, an optional envelope, and then WKB.

use rusqlite::types::ValueRef;

use crate::features::Envelope;
use crate::formats::gis::bytes::array_at;
use crate::formats::gis::error::ShapeError;
use crate::formats::tracer::Tracer;
use crate::formats::wkb;

const HEADER_BYTES: usize = 8;
const LITTLE_ENDIAN_FLAG: u8 = 1;
/// Bits 1 to 3 of the header's flags choose one of these sizes for the envelope.
const ENVELOPE_BYTES: [usize; 5] = [0, 32, 48, 48, 64];

struct Blob<'a> {
    is_little_endian: bool,
    envelope: &'a [u8],
    wkb: &'a [u8],
}

fn split(value: ValueRef<'_>) -> Option<Blob<'_>> {
    let ValueRef::Blob(bytes) = value else { return None };
    let [b'G', b'P', _, flags] = array_at(bytes, 0)? else { return None };
    let envelope_bytes = *ENVELOPE_BYTES.get(usize::from(flags >> 1 & 7))?;
    let (envelope, wkb) = bytes.get(HEADER_BYTES..)?.split_at_checked(envelope_bytes)?;
    Some(Blob { is_little_endian: flags & LITTLE_ENDIAN_FLAG != 0, envelope, wkb })
}

/// The envelope in the blob's header. A point usually has none.
pub(super) fn envelope(value: ValueRef) -> Option<Envelope> {
    let blob = split(value)?;
    let number = if blob.is_little_endian { f64::from_le_bytes } else { f64::from_be_bytes };
    let [west, east, south, north] = blob.envelope.as_chunks().0.first_chunk()?.map(number);
    Some(Envelope::new([west, south].into(), [east, north].into()))
}

pub(super) fn trace(value: ValueRef, tracer: &mut Tracer) -> Result<(), ShapeError> {
    if value == ValueRef::Null {
        return Ok(());
    }
    Ok(wkb::trace(split(value).ok_or(ShapeError::Damaged)?.wkb, tracer)?)
}
