//! A plain binary form of values, in which features are written to the cache and read back.
//!
//! Numbers are little-endian, and a list starts with its length. The form may change with any
//! release, so whoever stores it must record which version wrote it.

use std::ops::Range;
use std::sync::Arc;

use crate::coords::{Bounds, LatLon};

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("the stored features are damaged")]
pub(crate) struct DecodeError;

pub(crate) trait Wire: Sized {
    fn write(&self, out: &mut Vec<u8>);

    /// Reads a value from the front of `input`, and moves past it.
    fn read(input: &mut &[u8]) -> Result<Self, DecodeError>;

    fn write_all(items: &[Self], out: &mut Vec<u8>) {
        for item in items {
            item.write(out);
        }
    }

    fn read_all(count: usize, input: &mut &[u8]) -> Result<Vec<Self>, DecodeError> {
        // The count may be damaged, so no more memory is reserved than the input has.
        let mut items = Vec::with_capacity(count.min(input.len() / size_of::<Self>()));
        for _ in 0..count {
            items.push(Self::read(input)?);
        }
        Ok(items)
    }
}

/// Implements `Wire` for a struct, as its fields in the listed order.
macro_rules! wire_struct {
    ($name:ident { $($field:ident),* $(,)? }) => {
        impl $crate::features::wire::Wire for $name {
            fn write(&self, out: &mut Vec<u8>) {
                $($crate::features::wire::Wire::write(&self.$field, out);)*
            }

            fn read(input: &mut &[u8]) -> Result<Self, $crate::features::wire::DecodeError> {
                Ok(Self { $($field: $crate::features::wire::Wire::read(input)?),* })
            }
        }
    };
}

/// Implements `Wire` for an enum without data. `$all` lists its variants in their declared order.
macro_rules! wire_enum {
    ($name:ident, $all:expr) => {
        impl $crate::features::wire::Wire for $name {
            fn write(&self, out: &mut Vec<u8>) {
                out.push(*self as u8);
            }

            fn read(input: &mut &[u8]) -> Result<Self, $crate::features::wire::DecodeError> {
                let index = <u8 as $crate::features::wire::Wire>::read(input)?;
                $all.get(usize::from(index)).copied().ok_or($crate::features::wire::DecodeError)
            }
        }
    };
}

pub(super) use wire_enum;
pub(crate) use wire_struct;

macro_rules! wire_numbers {
    ($($number:ty),*) => {$(
        impl Wire for $number {
            fn write(&self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }

            fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
                let (bytes, rest) = input.split_first_chunk().ok_or(DecodeError)?;
                *input = rest;
                Ok(Self::from_le_bytes(*bytes))
            }
        }
    )*};
}

wire_numbers!(u32, u64, i64, f32, f64);

impl Wire for u8 {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(*self);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        input.split_off_first().copied().ok_or(DecodeError)
    }

    fn write_all(items: &[Self], out: &mut Vec<u8>) {
        out.extend_from_slice(items);
    }

    fn read_all(count: usize, input: &mut &[u8]) -> Result<Vec<Self>, DecodeError> {
        Ok(input.split_off(..count).ok_or(DecodeError)?.to_vec())
    }
}

impl Wire for usize {
    fn write(&self, out: &mut Vec<u8>) {
        (*self as u64).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        u64::read(input)?.try_into().or(Err(DecodeError))
    }
}

impl Wire for bool {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(u8::from(*self));
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        Ok(u8::read(input)? != 0)
    }
}

impl Wire for char {
    fn write(&self, out: &mut Vec<u8>) {
        u32::from(*self).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        Self::from_u32(u32::read(input)?).ok_or(DecodeError)
    }
}

impl Wire for Arc<str> {
    fn write(&self, out: &mut Vec<u8>) {
        self.len().write(out);
        out.extend_from_slice(self.as_bytes());
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        let length = usize::read(input)?;
        let bytes = input.split_off(..length).ok_or(DecodeError)?;
        Ok(str::from_utf8(bytes).or(Err(DecodeError))?.into())
    }
}

impl Wire for String {
    fn write(&self, out: &mut Vec<u8>) {
        Arc::<str>::from(self.as_str()).write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        Ok(Arc::<str>::read(input)?.to_string())
    }
}

wire_struct!(Bounds { west, south, east, north });

impl Wire for LatLon {
    fn write(&self, out: &mut Vec<u8>) {
        self.lat().write(out);
        self.lon().write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        Self::new(f64::read(input)?, f64::read(input)?).or(Err(DecodeError))
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        T::write_all(self.as_slice(), out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        if bool::read(input)? { T::read(input).map(Some) } else { Ok(None) }
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.len().write(out);
        T::write_all(self, out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        T::read_all(usize::read(input)?, input)
    }
}

impl<T: Wire + Copy + Default, const N: usize> Wire for [T; N] {
    fn write(&self, out: &mut Vec<u8>) {
        T::write_all(self, out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        let mut items = [T::default(); N];
        for item in &mut items {
            *item = T::read(input)?;
        }
        Ok(items)
    }
}

impl<T: Wire> Wire for Arc<T> {
    fn write(&self, out: &mut Vec<u8>) {
        T::write(self, out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        T::read(input).map(Self::new)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        Ok((A::read(input)?, B::read(input)?))
    }
}

impl Wire for Range<usize> {
    fn write(&self, out: &mut Vec<u8>) {
        [self.start, self.end].write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        Ok(usize::read(input)?..usize::read(input)?)
    }
}
