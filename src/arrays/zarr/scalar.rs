//! [`Scalar`]: how one element is stored, and NumPy's conversions between numbers of such types.

use half::f16;

use crate::raster::NumberType;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float,
    /// A text that is padded with zeros.
    Utf8,
    Utf32,
    /// A text of any length.
    VariableText,
}

#[derive(Clone, Copy)]
pub(super) struct Scalar {
    pub kind: Kind,
    pub bytes: usize,
    /// Whether the byte order is not that of this machine.
    pub is_swapped: bool,
}

/// Expands `$convert!(type)` for the Rust type of a number. `$half` is the expression for a float16.
macro_rules! for_type_of {
    ($scalar:expr, $convert:ident, $half:expr) => {
        match ($scalar.kind, $scalar.bytes) {
            (Kind::Float, 2) => $half,
            (Kind::Float, 4) => $convert!(f32),
            (Kind::Float, _) => $convert!(f64),
            (Kind::Signed, 1) => $convert!(i8),
            (Kind::Signed, 2) => $convert!(i16),
            (Kind::Signed, 4) => $convert!(i32),
            (Kind::Signed, _) => $convert!(i64),
            (_, 1) => $convert!(u8),
            (_, 2) => $convert!(u16),
            (_, 4) => $convert!(u32),
            _ => $convert!(u64),
        }
    };
}

/// Defines the functions that read numbers in native byte order as `$wide`, and that write them again.
macro_rules! conversions {
    ($wide:ident, $read:ident, $write:ident) => {
        #[allow(clippy::unnecessary_cast, reason = "the cast is written once for all types")]
        pub fn $read(self, bytes: &[u8]) -> Vec<$wide> {
            macro_rules! read {
                ($type:ident) => {
                    bytes
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&own| $type::from_ne_bytes(own) as $wide)
                        .collect()
                };
            }
            let half = |&own| f16::from_ne_bytes(own).to_f32() as $wide;
            for_type_of!(self, read, bytes.as_chunks().0.iter().map(half).collect())
        }

        #[allow(clippy::unnecessary_cast, reason = "the cast is written once for all types")]
        pub fn $write(self, numbers: &[$wide]) -> Vec<u8> {
            macro_rules! write {
                ($type:ident) => {
                    numbers.iter().flat_map(|&own| (own as $type).to_ne_bytes()).collect()
                };
            }
            let half = |&own| f16::from_f64(own as f64).to_ne_bytes();
            for_type_of!(self, write, numbers.iter().flat_map(half).collect())
        }
    };
}

impl Scalar {
    pub const fn native(kind: Kind, bytes: usize) -> Self {
        Self { kind, bytes, is_swapped: false }
    }

    /// The type in which such numbers are handed on. `None` for a text.
    pub fn number_type(self) -> Option<NumberType> {
        Some(match (self.kind, self.bytes) {
            (Kind::Float, 2 | 4) => NumberType::F32,
            (Kind::Float, 8) => NumberType::F64,
            (Kind::Signed, 1) => NumberType::I8,
            (Kind::Signed, 2) => NumberType::I16,
            (Kind::Signed, 4) => NumberType::I32,
            (Kind::Signed, 8) => NumberType::I64,
            (Kind::Unsigned, 1) => NumberType::U8,
            (Kind::Unsigned, 2) => NumberType::U16,
            (Kind::Unsigned, 4) => NumberType::U32,
            (Kind::Unsigned, 8) => NumberType::U64,
            _ => return None,
        })
    }

    /// The size of the units to which a byte order applies.
    pub fn word_bytes(self) -> usize {
        match self.kind {
            Kind::Utf8 | Kind::VariableText => 1,
            Kind::Utf32 => size_of::<char>(),
            _ => self.bytes,
        }
    }

    /// The nearest number of this type, if it is a float.
    pub fn rounded(self, number: f64) -> f64 {
        match (self.kind, self.bytes) {
            (Kind::Float, 2) => f16::from_f64(number).into(),
            (Kind::Float, 4) => (number as f32).into(),
            _ => number,
        }
    }

    conversions!(f64, floats, bytes_of_floats);
    conversions!(i64, integers, bytes_of_integers);
}
