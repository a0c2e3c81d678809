//! Turns the decompressed bytes of a tile or strip into native numbers. That undoes the predictor,
//! the byte order and the packing of unusual bit widths.

use tiff_reader::Ifd;

use super::shape::Shape;
use crate::raster::error::UnsupportedTiff;
use crate::raster::samples::NumberType;

// Values of the `SampleFormat` tag.
const UNSIGNED: u16 = 1;
const SIGNED: u16 = 2;
const FLOAT: u16 = 3;
const UNDEFINED: u16 = 4;
const COMPLEX_INTEGER: u16 = 5;
const COMPLEX_FLOAT: u16 = 6;
// The widths of the exponents of floats with 16 and 24 bits.
const HALF_EXPONENT_BITS: u32 = 5;
const TRIPLE_EXPONENT_BITS: u32 = 7;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Predictor {
    None,
    /// Each sample is stored as its difference from the pixel to its left.
    Horizontal,
    /// The bytes of a row are sorted by their significance, and then stored as differences.
    FloatingPoint,
}

/// How the samples of an image are stored.
pub(super) struct Numbers {
    /// The type that a sample has once it is decoded.
    pub number_type: NumberType,
    pub bits: usize,
    pub predictor: Predictor,
    is_big_endian: bool,
}

impl Numbers {
    /// As in libtiff, the `Predictor` tag counts only if the codec `takes_predictor`.
    pub fn new(
        ifd: &Ifd,
        is_big_endian: bool,
        takes_predictor: bool,
    ) -> Result<Self, UnsupportedTiff> {
        let bits = common_value(ifd.bits_per_sample().ok())?;
        let format = common_value(ifd.sample_format().ok())?;
        let predictor = match (ifd.predictor(), format, bits) {
            _ if !takes_predictor => Predictor::None,
            (1, ..) => Predictor::None,
            (2, _, 8 | 16 | 32 | 64) => Predictor::Horizontal,
            (3, FLOAT, _) => Predictor::FloatingPoint,
            (code, ..) => {
                number_type(format, bits)?;
                return Err(UnsupportedTiff::Predictor { code, bits });
            }
        };
        let number_type = number_type(format, bits)?;
        Ok(Self { number_type, bits: bits.into(), predictor, is_big_endian })
    }

    /// Whether a sample fills its type, so that it needs no unpacking.
    pub fn is_full_width(&self) -> bool {
        self.bits == self.number_type.bytes() * 8
    }

    /// The greatest value of a sample, if that is an unsigned integer.
    pub fn greatest(&self) -> f64 {
        2_f64.powi(self.bits as i32) - 1.0
    }

    /// `bytes` must hold whole rows of `shape`.
    pub fn decode(&self, mut bytes: Vec<u8>, shape: Shape) -> Vec<u8> {
        let is_foreign_order = self.is_big_endian != cfg!(target_endian = "big");
        if self.predictor == Predictor::FloatingPoint {
            undo_float_predictor(&mut bytes, shape);
        } else if is_foreign_order {
            swap_bytes(&mut bytes, self.bits);
        }
        if self.predictor == Predictor::Horizontal {
            for row in bytes.chunks_exact_mut(shape.row_bytes()) {
                sum_differences(row, self.bits, shape.samples);
            }
        }
        match (self.number_type, self.bits) {
            _ if self.is_full_width() => bytes,
            (NumberType::F32, 16) => widen_floats::<2>(&bytes, HALF_EXPONENT_BITS),
            (NumberType::F32, _) => widen_floats::<3>(&bytes, TRIPLE_EXPONENT_BITS),
            (NumberType::U8, 1) => unpack_single_bits(&bytes, shape),
            (NumberType::U8, _) => unpack(&bytes, shape, |value| [value as u8]),
            (NumberType::U16, _) => unpack(&bytes, shape, |value| (value as u16).to_ne_bytes()),
            _ => unpack(&bytes, shape, u32::to_ne_bytes),
        }
    }

    /// The bytes of the sample that is nearest to a number in a tag.
    pub fn sample_from(&self, text: &str) -> Option<Vec<u8>> {
        let value: f64 = text.parse().ok()?;
        Some(match self.number_type {
            NumberType::U8 => (value as u8).to_ne_bytes().into(),
            NumberType::I8 => (value as i8).to_ne_bytes().into(),
            NumberType::U16 => (value as u16).to_ne_bytes().into(),
            NumberType::I16 => (value as i16).to_ne_bytes().into(),
            NumberType::U32 => (value as u32).to_ne_bytes().into(),
            NumberType::I32 => (value as i32).to_ne_bytes().into(),
            NumberType::U64 => text.parse().unwrap_or(value as u64).to_ne_bytes().into(),
            NumberType::I64 => text.parse().unwrap_or(value as i64).to_ne_bytes().into(),
            NumberType::F32 => (value as f32).to_ne_bytes().into(),
            NumberType::F64 => value.to_ne_bytes().into(),
        })
    }
}

/// The value that a tag gives to all bands alike.
fn common_value(values: Option<Vec<u16>>) -> Result<u16, UnsupportedTiff> {
    match values.as_deref() {
        Some([first, rest @ ..]) if rest.iter().all(|value| value == first) => Ok(*first),
        _ => Err(UnsupportedTiff::MixedTypes),
    }
}

fn number_type(format: u16, bits: u16) -> Result<NumberType, UnsupportedTiff> {
    use NumberType::*;
    let unsupported = |kind| Err(UnsupportedTiff::NumberType { kind, bits });
    match (format, bits) {
        (UNSIGNED | UNDEFINED, 1..=8) => Ok(U8),
        (UNSIGNED | UNDEFINED, 9..=16) => Ok(U16),
        (UNSIGNED | UNDEFINED, 17..=32) => Ok(U32),
        (UNSIGNED | UNDEFINED, 64) => Ok(U64),
        (UNSIGNED | UNDEFINED, _) => unsupported("unsigned integers"),
        (SIGNED, 8) => Ok(I8),
        (SIGNED, 16) => Ok(I16),
        (SIGNED, 32) => Ok(I32),
        (SIGNED, 64) => Ok(I64),
        (SIGNED, _) => unsupported("signed integers"),
        (FLOAT, 16 | 24 | 32) => Ok(F32),
        (FLOAT, 64) => Ok(F64),
        (FLOAT, _) => unsupported("floats"),
        (COMPLEX_INTEGER | COMPLEX_FLOAT, _) => Err(UnsupportedTiff::Complex),
        _ => unsupported("numbers of an unknown kind"),
    }
}

/// Reverses the bytes of each sample. Samples that are packed across bytes have no byte order.
fn swap_bytes(bytes: &mut [u8], bits: usize) {
    fn swap<const N: usize>(bytes: &mut [u8]) {
        for sample in bytes.as_chunks_mut::<N>().0 {
            sample.reverse();
        }
    }
    match bits {
        16 => swap::<2>(bytes),
        24 => swap::<3>(bytes),
        32 => swap::<4>(bytes),
        64 => swap::<8>(bytes),
        _ => {}
    }
}

/// Adds to each sample of a row the one that is `stride` samples before it.
fn sum_differences(row: &mut [u8], bits: usize, stride: usize) {
    macro_rules! sum_as {
        ($type:ty) => {
            sum_with(row.as_chunks_mut().0, stride, |left, right| {
                <$type>::from_ne_bytes(left)
                    .wrapping_add(<$type>::from_ne_bytes(right))
                    .to_ne_bytes()
            })
        };
    }
    match bits {
        8 => sum_as!(u8),
        16 => sum_as!(u16),
        32 => sum_as!(u32),
        _ => sum_as!(u64),
    }
}

fn sum_with<T: Copy>(samples: &mut [T], stride: usize, add: impl Fn(T, T) -> T) {
    /// With a constant stride, the running sums stay in registers.
    fn sum_pixels<T: Copy, const STRIDE: usize>(samples: &mut [T], add: impl Fn(T, T) -> T) {
        let Some((first, rest)) = samples.as_chunks_mut::<STRIDE>().0.split_first_mut() else {
            return;
        };
        let mut sums = *first;
        for pixel in rest {
            for (sum, sample) in sums.iter_mut().zip(pixel) {
                *sum = add(*sum, *sample);
                *sample = *sum;
            }
        }
    }
    match stride {
        1 => sum_pixels::<T, 1>(samples, add),
        3 => sum_pixels::<T, 3>(samples, add),
        4 => sum_pixels::<T, 4>(samples, add),
        _ => {
            for index in stride..samples.len() {
                samples[index] = add(samples[index - stride], samples[index]);
            }
        }
    }
}

/// Leaves the samples in native byte order, whatever the order of the file.
fn undo_float_predictor(bytes: &mut [u8], shape: Shape) {
    /// `sorted` has the most significant byte of every sample, then the next byte, and so on.
    fn gather<const N: usize>(sorted: &[u8], row: &mut [u8]) {
        let samples = row.as_chunks_mut::<N>().0;
        let count = samples.len();
        let mut runs: [&[u8]; N] = std::array::from_fn(|run| &sorted[run * count..][..count]);
        if cfg!(target_endian = "little") {
            runs.reverse();
        }
        for (index, sample) in samples.iter_mut().enumerate() {
            for (byte, run) in sample.iter_mut().zip(runs) {
                *byte = run[index];
            }
        }
    }
    let mut sorted = vec![0; shape.row_bytes()];
    for row in bytes.chunks_exact_mut(shape.row_bytes()) {
        sorted.copy_from_slice(row);
        sum_differences(&mut sorted, 8, shape.samples);
        match shape.bits {
            16 => gather::<2>(&sorted, row),
            24 => gather::<3>(&sorted, row),
            32 => gather::<4>(&sorted, row),
            _ => gather::<8>(&sorted, row),
        }
    }
}

/// Converts floats of `N` bytes to `f32`, which holds each of them exactly.
fn widen_floats<const N: usize>(bytes: &[u8], exponent_bits: u32) -> Vec<u8> {
    const F32_FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    const F32_BIAS: i32 = f32::MAX_EXP - 1;
    let sign_bit = N as u32 * 8 - 1;
    let fraction_bits = sign_bit - exponent_bits;
    let infinity = ((1 << exponent_bits) - 1) << fraction_bits;
    let bias = (1 << (exponent_bits - 1)) - 1;
    let rebias = 2_f32.powi(F32_BIAS - bias);
    let widen = |&(mut sample): &[u8; N]| {
        if cfg!(target_endian = "little") {
            sample.reverse();
        }
        let number = sample.iter().fold(0, |number, &byte| number << 8 | u32::from(byte));
        let unsigned = number & !(1 << sign_bit);
        let magnitude = if unsigned < infinity {
            f32::from_bits(unsigned << (F32_FRACTION_BITS - fraction_bits)) * rebias
        } else if unsigned == infinity {
            f32::INFINITY
        } else {
            f32::NAN
        };
        let value = if number == unsigned { magnitude } else { -magnitude };
        value.to_ne_bytes()
    };
    bytes.as_chunks().0.iter().map(widen).collect::<Vec<_>>().into_flattened()
}

/// Gives each sample `N` bytes of its own. The file packs them from the most significant bit down.
fn unpack<const N: usize>(
    bytes: &[u8],
    shape: Shape,
    to_bytes: impl Fn(u32) -> [u8; N],
) -> Vec<u8> {
    let mut samples = Vec::with_capacity(shape.rows * shape.row_samples());
    for row in bytes.chunks_exact(shape.row_bytes()) {
        let mut unread = row.iter();
        let mut buffer = 0_u64;
        let mut buffered_bits = 0;
        for _ in 0..shape.row_samples() {
            while buffered_bits < shape.bits {
                buffer = buffer << 8 | u64::from(unread.next().copied().unwrap_or(0));
                buffered_bits += 8;
            }
            buffered_bits -= shape.bits;
            samples.push(to_bytes((buffer >> buffered_bits) as u32));
            buffer &= (1 << buffered_bits) - 1;
        }
    }
    samples.into_flattened()
}

/// A quicker [`unpack`] for masks and black-and-white scans.
fn unpack_single_bits(bytes: &[u8], shape: Shape) -> Vec<u8> {
    let mut samples = Vec::with_capacity(shape.rows * shape.row_samples() + 8);
    for row in bytes.chunks_exact(shape.row_bytes()) {
        let end = samples.len() + shape.row_samples();
        for byte in row {
            samples.extend([7, 6, 5, 4, 3, 2, 1, 0].map(|bit| byte >> bit & 1));
        }
        samples.truncate(end);
    }
    samples
}
