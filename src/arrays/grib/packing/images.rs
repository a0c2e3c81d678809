//! The packings that store the numbers as the pixels of an image.

use std::io::Cursor;

use hayro_jpeg2000::{DecodeSettings, DecoderContext, Image};
use memchr::memmem;

use super::{Float, Scale};
use crate::arrays::ArrayError;
use crate::arrays::array::MAX_DECODED_BYTES;
use crate::arrays::bits::Bits;
use crate::arrays::grib::octets::Octets;
use crate::guard::guarded;

const CODESTREAM_START: &[u8] = b"\xff\x4f\xff\x51";
/// JPEG 2000 numbers its tiles with 16 bits.
const MAX_TILES: u64 = 1 << 16;

/// The decoder computes in `f32`, and its sums can need three more bits than the numbers.
pub(super) const MAX_EXACT_JPEG2000_WIDTH: u32 = f32::MANTISSA_DIGITS - 3;

/// Wider numbers than `f32` holds would all be rounded.
pub(super) fn check_jpeg2000_width(width: u32) -> Result<(), ArrayError> {
    if width > f32::MANTISSA_DIGITS {
        return Err(ArrayError::unsupported("JPEG 2000 with more than 24 bits for each value"));
    }
    Ok(())
}

pub(super) fn unpack_jpeg2000<T: Float>(
    data: &[u8],
    scale: Scale,
    count: usize,
) -> Result<Vec<T>, ArrayError> {
    let damaged = || ArrayError::damaged("its JPEG 2000 data cannot be decoded");
    let stream = &data[memmem::find(data, CODESTREAM_START).ok_or_else(damaged)?..];
    // The decoder allocates whatever the header asks for.
    let header = Octets(stream);
    let size = |octet| header.unsigned(octet, 4).map(u64::from);
    let tiles = size(9)?.div_ceil(size(25)?.max(1)) * size(13)?.div_ceil(size(29)?.max(1));
    let components = header.unsigned(41, 2)?;
    if size(9)? * size(13)? != count as u64 || tiles > MAX_TILES || components != 1 {
        return Err(damaged());
    }
    // This octet is one less than the depth. Its highest bit marks signed numbers, which GRIB never has.
    check_jpeg2000_width(header.unsigned(43, 1)? + 1)?;
    let decode = || {
        let settings = DecodeSettings { strict: true, ..DecodeSettings::default() };
        let image = Image::new(stream, &settings).ok()?;
        let mut context = DecoderContext::default();
        let decoded = image.decode(&mut context).ok()?;
        let samples = decoded.components().first()?.samples();
        // Lossy compression can give fractions, and can overshoot.
        let max = ((1_u32 << image.original_bit_depth()) - 1) as f32;
        let value = |sample: &f32| scale.apply(sample.clamp(0.0, max).round_ties_even());
        (samples.len() == count).then(|| samples.iter().map(value).collect())
    };
    guarded(decode).flatten().ok_or_else(damaged)
}

pub(super) fn unpack_png<T: Float>(
    data: &[u8],
    scale: Scale,
    count: usize,
) -> Result<Vec<T>, ArrayError> {
    let decode = || {
        let limits = png::Limits { bytes: MAX_DECODED_BYTES };
        let mut decoder = png::Decoder::new_with_limits(Cursor::new(data), limits);
        let info = decoder.read_header_info().ok()?;
        // The channels of a pixel together hold one number.
        let width = info.bits_per_pixel() as u32;
        let columns = info.width;
        let pixels = u64::from(columns) * u64::from(info.height);
        if pixels != count as u64 || width > super::MAX_WIDTH || info.interlaced {
            return None;
        }
        let mut reader = decoder.read_info().ok()?;
        let mut values = Vec::with_capacity(count);
        while let Some(row) = reader.next_row().ok()? {
            let mut bits = Bits::new(row.data());
            values.extend((0..columns).map(|_| scale.apply::<T>(bits.read(width))));
        }
        Some(values)
    };
    guarded(decode).flatten().ok_or_else(|| ArrayError::damaged("its PNG data cannot be decoded"))
}
