//! Turns elements as a file stores them into native numbers and texts.

use std::ops::Range;

use crate::arrays::array::checked_bytes;
use crate::arrays::codecs::swap_bytes;
use crate::arrays::{ArrayError, Attribute, Region, Storage, Values};
use crate::raster::NumberType;

/// How a number is stored.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    /// The type after decoding.
    pub number_type: NumberType,
    pub is_big_endian: bool,
    pub bits: Bits,
}

#[derive(Clone, Copy)]
pub(super) enum Bits {
    All,
    /// A float of 16 bits, which is widened to 32.
    Half,
    /// An integer in only some of its bits. They are counted from the lowest.
    Field {
        first: u32,
        count: u32,
        is_signed: bool,
    },
}

impl Encoding {
    pub fn stored_bytes(self) -> usize {
        if matches!(self.bits, Bits::Half) { 2 } else { self.number_type.bytes() }
    }

    /// Converts between the stored and the native byte order, in either direction.
    fn reorder(self, bytes: &mut [u8]) {
        if self.is_big_endian != cfg!(target_endian = "big") {
            swap_bytes(bytes, self.stored_bytes());
        }
    }

    fn decode(self, mut bytes: Vec<u8>) -> Vec<u8> {
        self.reorder(&mut bytes);
        match self.bits {
            Bits::All => {}
            Bits::Half => {
                let widen = |&own| half::f16::from_ne_bytes(own).to_f32().to_ne_bytes();
                return bytes.as_chunks().0.iter().flat_map(widen).collect();
            }
            Bits::Field { first, count, is_signed } => {
                let size = self.stored_bytes();
                let lowest = if cfg!(target_endian = "big") { 8 - size..8 } else { 0..size };
                for element in bytes.chunks_exact_mut(size) {
                    let mut wide = [0; 8];
                    wide[lowest.clone()].copy_from_slice(element);
                    let at_top = u64::from_ne_bytes(wide) << (u64::BITS - first - count);
                    let unused = u64::BITS - count;
                    let value =
                        if is_signed { (at_top as i64 >> unused) as u64 } else { at_top >> unused };
                    element.copy_from_slice(&value.to_ne_bytes()[lowest.clone()]);
                }
            }
        }
        bytes
    }

    pub fn attribute(self, stored: &[u8]) -> Attribute {
        let values = Values { number_type: self.number_type, bytes: self.decode(stored.to_vec()) };
        Attribute::Numbers(self.number_type, values.to_f64())
    }

    /// What the NetCDF library stores in an element that was never written, if NetCDF has this type.
    pub fn default_fill_bytes(self) -> Option<Vec<u8>> {
        const FLOAT_FILL: f32 = 9.969_21e36;
        if !matches!(self.bits, Bits::All) {
            return None;
        }
        let mut bytes: Vec<u8> = match self.number_type {
            NumberType::I8 => (-i8::MAX).to_ne_bytes().into(),
            NumberType::I16 => (-i16::MAX).to_ne_bytes().into(),
            NumberType::I32 => (-i32::MAX).to_ne_bytes().into(),
            NumberType::I64 => (1 - i64::MAX).to_ne_bytes().into(),
            NumberType::U8 | NumberType::U16 | NumberType::U32 => {
                vec![u8::MAX; self.stored_bytes()]
            }
            NumberType::U64 => (u64::MAX - 1).to_ne_bytes().into(),
            NumberType::F32 => FLOAT_FILL.to_ne_bytes().into(),
            NumberType::F64 => f64::from(FLOAT_FILL).to_ne_bytes().into(),
        };
        self.reorder(&mut bytes);
        Some(bytes)
    }

    /// Bytes have too few values to spare one, so NetCDF's conventions take theirs as a real value.
    pub fn default_fill(self) -> Option<f64> {
        if self.stored_bytes() == 1 {
            return None;
        }
        let bytes = self.decode(self.default_fill_bytes()?);
        Values { number_type: self.number_type, bytes }.to_f64().pop()
    }
}

/// A text ends at its first zero byte. Older files write signs such as that for degrees in Latin-1.
pub(super) fn text_of(bytes: &[u8]) -> String {
    let bytes = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    }
}

/// An array of numbers. `stored` gives its elements as the file has them.
pub(super) struct Numbers {
    pub stored: Box<dyn Storage>,
    pub encoding: Encoding,
}

impl Storage for Numbers {
    fn read(&self, region: &Region) -> Result<Vec<u8>, ArrayError> {
        Ok(self.encoding.decode(self.stored.read(region)?))
    }
}

/// An array of texts. `stored` gives its elements as the file has them.
pub(super) struct Texts<F> {
    pub stored: Box<dyn Storage>,
    pub shape: Vec<usize>,
    pub element_bytes: usize,
    /// Whether the elements are characters, so that the last dimension runs along a text.
    pub is_characters: bool,
    pub decode: F,
}

impl<F: Fn(&[u8]) -> Result<String, ArrayError> + Send + Sync> Storage for Texts<F> {
    fn read(&self, region: &Region) -> Result<Vec<u8>, ArrayError> {
        self.stored.read(region)
    }

    fn texts(&self) -> Result<Vec<String>, ArrayError> {
        const WHAT: &str = "an array of texts";
        let (outer, text_bytes) = match self.shape.split_last() {
            Some((&last, outer)) if self.is_characters => (outer, last),
            _ => (&self.shape[..], self.element_bytes),
        };
        let count =
            checked_bytes(outer.iter().copied(), size_of::<String>(), WHAT)? / size_of::<String>();
        if checked_bytes([count], text_bytes, WHAT)? == 0 {
            return Ok(vec![String::new(); count]);
        }
        let whole: Vec<Range<usize>> = self.shape.iter().map(|&length| 0..length).collect();
        let mut total_bytes = 0;
        let decode = |stored| {
            let text = (self.decode)(stored)?;
            total_bytes = checked_bytes([total_bytes + text.len()], 1, WHAT)?;
            Ok(text)
        };
        self.read(&whole)?.chunks_exact(text_bytes).map(decode).collect()
    }
}
