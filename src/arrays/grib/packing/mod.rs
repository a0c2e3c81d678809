//! [`Packing`]: how the values of a field are stored.

mod groups;
mod images;

use std::ops::Range;

use self::groups::Groups;
use super::octets::{Octets, times_power_of_ten};
use super::product::NCEP;
use crate::arrays::ArrayError;
use crate::arrays::aec::Coding;
use crate::arrays::bits::Bits;

const MAX_WIDTH: u32 = 32;

/// The type in which the values of a variable are given.
pub(super) trait Float: Copy {
    const MISSING: Self;
    fn nearest(value: f64) -> Self;
    /// Appends values in native byte order.
    fn append(values: impl ExactSizeIterator<Item = Self>, target: &mut Vec<u8>);
}

macro_rules! float {
    ($type:ident) => {
        impl Float for $type {
            const MISSING: Self = Self::NAN;

            fn nearest(value: f64) -> Self {
                value as Self
            }

            fn append(values: impl ExactSizeIterator<Item = Self>, target: &mut Vec<u8>) {
                let start = target.len();
                target.resize(start + values.len() * size_of::<Self>(), 0);
                for (bytes, value) in target[start..].as_chunks_mut().0.iter_mut().zip(values) {
                    *bytes = value.to_ne_bytes();
                }
            }
        }
    };
}
float!(f32);
float!(f64);

pub(super) enum Packing {
    Constant(f64),
    /// IEEE floats of 32 or 64 bits.
    Floats {
        width: u32,
    },
    /// Whole numbers of up to `width` bits, which `scale` turns into values.
    Scaled {
        scale: Scale,
        width: u32,
        method: Method,
    },
    /// Runs of levels. A code above `top_level` is a digit of the length of a run.
    Runs {
        width: u32,
        top_level: u32,
        levels: Vec<f64>,
    },
}

pub(super) enum Method {
    Simple,
    Groups(Box<Groups>),
    Jpeg2000,
    Png,
    Ccsds(Coding),
}

#[derive(Clone, Copy)]
pub(super) struct Scale {
    reference: f64,
    binary: f64,
    decimal: f64,
}

impl Scale {
    fn new(reference: f64, binary_power: i32, decimal_power: i32) -> Result<Self, ArrayError> {
        let binary = 2_f64.powi(binary_power);
        let decimal = times_power_of_ten(1.0, -decimal_power);
        if !reference.is_finite() || !(binary * decimal).is_normal() {
            return Err(ArrayError::damaged("the scale of its values is out of range"));
        }
        Ok(Self { reference, binary, decimal })
    }

    #[inline(always)]
    fn apply<T: Float>(self, number: impl Into<f64>) -> T {
        T::nearest((number.into() * self.binary + self.reference) * self.decimal)
    }
}

/// The number of bits of each value in some list.
fn width_at(section: Octets, octet: usize) -> Result<u32, ArrayError> {
    match section.unsigned(octet, 1)? {
        width @ ..=MAX_WIDTH => Ok(width),
        width => Err(ArrayError::unsupported(format!("packed values of {width} bits"))),
    }
}

pub(super) fn spherical_harmonics() -> ArrayError {
    ArrayError::unsupported("spherical harmonics")
}

impl Packing {
    /// Also returns how many bytes of the data section come before the packed values.
    pub fn of_edition_1(product: Octets, section: Octets) -> Result<(Self, u64), ArrayError> {
        const SPECTRAL: u8 = 0x80;
        const SECOND_ORDER: u8 = 0x40;
        const INTEGERS: u8 = 0x20;
        const MORE_FLAGS: u8 = 0x10;
        /// ECMWF marks a field without any values by this binary scale.
        const ALL_MISSING: i32 = -32767;
        const HEADER_BYTES: u64 = 11;
        let flags = section.byte(4)?;
        let binary_power = section.signed(5, 2)?;
        if flags & SPECTRAL != 0 {
            return Err(spherical_harmonics());
        }
        if binary_power == ALL_MISSING {
            return Ok((Self::Constant(f64::NAN), HEADER_BYTES));
        }
        if flags & (SECOND_ORDER | MORE_FLAGS) == MORE_FLAGS {
            if flags & INTEGERS == 0 {
                return Err(ArrayError::unsupported("a matrix of values at each point"));
            }
            return Ok((Self::floats(section.byte(12)?)?, HEADER_BYTES + 1));
        }
        let scale = Scale::new(section.ibm_float(7)?, binary_power, product.signed(27, 2)?)?;
        let width = width_at(section, 11)?;
        if flags & SECOND_ORDER != 0 {
            let (groups, header_bytes) = Groups::second_order_of_edition_1(section)?;
            return Ok((
                Self::Scaled { scale, width, method: Method::Groups(groups) },
                header_bytes,
            ));
        }
        if width == 0 {
            // NCEP scales a constant like any value, as the standard says. ecCodes, which most other
            // centres use, stores it without the decimal scale.
            let is_scaled = product.unsigned(5, 1)? == NCEP;
            let value = if is_scaled { scale.apply(0) } else { scale.reference };
            return Ok((Self::Constant(value), HEADER_BYTES));
        }
        Ok((Self::Scaled { scale, width, method: Method::Simple }, HEADER_BYTES))
    }

    pub fn of_edition_2(section: Octets) -> Result<Self, ArrayError> {
        let method = match section.unsigned(10, 2)? {
            0 => Method::Simple,
            2 => Method::Groups(Groups::complex(section, false)?),
            3 => Method::Groups(Groups::complex(section, true)?),
            4 => return Self::floats(section.byte(12)?),
            // The larger numbers were in use before the WMO took these templates up.
            40 | 40000 => Method::Jpeg2000,
            41 | 40010 => Method::Png,
            42 => Method::Ccsds(Coding {
                bits_per_sample: width_at(section, 20)?,
                flags: section.byte(22)?,
                block_size: section.byte(23)?.into(),
                blocks_per_interval: section.unsigned(24, 2)? as usize,
            }),
            50 | 51 | 53 => return Err(spherical_harmonics()),
            200 => return Self::runs(section),
            50002 => Method::Groups(Groups::second_order_of_edition_2(section)?),
            other => return Err(ArrayError::unsupported(format!("packing template 5.{other}"))),
        };
        let reference = section.ieee_float(12)?;
        let width = width_at(section, 20)?;
        let is_constant = match &method {
            Method::Groups(groups) => groups.is_empty(),
            _ => width == 0,
        };
        if is_constant {
            // The libraries of both ECMWF and NCEP store a constant without the decimal scale.
            return Ok(Self::Constant(reference));
        }
        if matches!(method, Method::Jpeg2000) {
            images::check_jpeg2000_width(width)?;
        }
        let scale = Scale::new(reference, section.signed(16, 2)?, section.signed(18, 2)?)?;
        Ok(Self::Scaled { scale, width, method })
    }

    fn floats(precision: u8) -> Result<Self, ArrayError> {
        match precision {
            1 => Ok(Self::Floats { width: 32 }),
            2 => Ok(Self::Floats { width: 64 }),
            _ => Err(ArrayError::unsupported("floats of more than 64 bits")),
        }
    }

    fn runs(section: Octets) -> Result<Self, ArrayError> {
        let power = section.signed(17, 1)?;
        let list = section.slice(18, 2 * section.unsigned(15, 2)? as usize)?.as_chunks().0;
        let value = |&level| times_power_of_ten(u16::from_be_bytes(level).into(), -power);
        let levels = std::iter::once(f64::NAN).chain(list.iter().map(value)).collect();
        Ok(Self::Runs {
            width: width_at(section, 12)?,
            top_level: section.unsigned(13, 2)?,
            levels,
        })
    }

    /// Whether `f32` tells apart all the values that can be packed in this way.
    pub fn fits_f32(&self) -> bool {
        let is_in_range = |value: f64| value == 0.0 || value.is_nan() || (value as f32).is_normal();
        match self {
            Self::Constant(value) => is_in_range(*value),
            Self::Floats { width } => *width == 32,
            Self::Runs { levels, .. } => levels.iter().copied().all(is_in_range),
            Self::Scaled { scale, width, method } => {
                let width =
                    if let Method::Groups(own) = method { own.likely_width() } else { *width };
                let least = scale.reference / scale.binary;
                let steps = least.abs().max(least + 2_f64.powi(width as i32));
                let step = scale.binary * scale.decimal;
                steps <= f64::from(1 << f32::MANTISSA_DIGITS)
                    && is_in_range(step)
                    && is_in_range(steps * step)
            }
        }
    }

    /// Whether the lowest bits of the numbers may come out wrong.
    pub fn is_inexact(&self) -> bool {
        matches!(self, Self::Scaled { method: Method::Jpeg2000, width, .. }
            if *width > images::MAX_EXACT_JPEG2000_WIDTH)
    }

    /// Whether every second row is stored backwards, to keep the differences small.
    pub fn turns_at_row_ends(&self) -> bool {
        matches!(self, Self::Scaled { method: Method::Groups(own), .. } if own.turns_at_row_ends)
    }

    /// The bits of each value, if all have the same number.
    fn fixed_width(&self) -> Option<u64> {
        match self {
            Self::Constant(_) => Some(0),
            Self::Floats { width } | Self::Scaled { width, method: Method::Simple, .. } => {
                Some((*width).into())
            }
            _ => None,
        }
    }

    /// The number of values in these bytes, if that can be told without reading them.
    pub fn count_in(&self, data: &Range<u64>, unused_bits: u8) -> Option<u64> {
        let bits = (8 * (data.end - data.start)).saturating_sub(unused_bits.into());
        bits.checked_div(self.fixed_width()?)
    }

    /// The part of the data that holds some values. `None` if all of it is needed.
    pub fn bytes_of(&self, wanted: &Range<usize>) -> Option<Range<u64>> {
        let width = self.fixed_width()?;
        Some(wanted.start as u64 * width / 8..(wanted.end as u64 * width).div_ceil(8))
    }

    /// Some of the `count` values. `data` is the part that [`Self::bytes_of`] names.
    pub fn unpack<T: Float>(
        &self,
        data: &[u8],
        wanted: Range<usize>,
        count: usize,
    ) -> Result<Vec<T>, ArrayError> {
        let mut values = match self {
            Self::Constant(value) => return Ok(vec![T::nearest(*value); wanted.len()]),
            Self::Floats { width: 32 } => {
                let value = |&bytes| T::nearest(f32::from_be_bytes(bytes).into());
                return Ok(data.as_chunks().0.iter().map(value).collect());
            }
            Self::Floats { .. } => {
                let value = |&bytes| T::nearest(f64::from_be_bytes(bytes));
                return Ok(data.as_chunks().0.iter().map(value).collect());
            }
            Self::Runs { width, top_level, levels } => {
                unpack_runs(data, *width, *top_level, levels, count)?
            }
            Self::Scaled { scale, width, method } => match method {
                Method::Simple => {
                    let mut bits = Bits::new(data);
                    bits.read((wanted.start % 8) as u32 * width % 8);
                    return Ok(wanted.map(|_| scale.apply(bits.read(*width))).collect());
                }
                Method::Groups(groups) => groups.unpack(data, *scale, wanted.end, count)?,
                Method::Jpeg2000 => images::unpack_jpeg2000(data, *scale, count)?,
                Method::Png => images::unpack_png(data, *scale, count)?,
                Method::Ccsds(coding) => {
                    let numbers = coding.decode(data, wanted.end)?;
                    numbers.into_iter().map(|number| scale.apply(number)).collect()
                }
            },
        };
        values.truncate(wanted.end);
        values.drain(..wanted.start.min(values.len()));
        Ok(values)
    }
}

fn unpack_runs<T: Float>(
    data: &[u8],
    width: u32,
    top_level: u32,
    levels: &[f64],
    count: usize,
) -> Result<Vec<T>, ArrayError> {
    let damaged = || ArrayError::damaged("its runs of values do not fill its grid");
    let base = ((1_u64 << width) - 1).saturating_sub(top_level.into());
    let codes = (8 * data.len()).checked_div(width as usize).ok_or_else(damaged)?;
    let mut bits = Bits::new(data);
    let mut values: Vec<T> = Vec::new();
    let mut weight = 1_u64;
    for index in 0..codes {
        let is_padding = (codes - index) * (width as usize) < 8;
        if is_padding && values.len() == count {
            break;
        }
        let code = bits.read(width);
        let (value, length) = if code <= top_level {
            weight = 1;
            (levels.get(code as usize).copied().map(T::nearest), 1)
        } else {
            let length = weight.saturating_mul((code - top_level - 1).into());
            weight = weight.saturating_mul(base);
            (values.last().copied(), length)
        };
        if length > (count - values.len()) as u64 {
            return Err(damaged());
        }
        values.resize(values.len() + length as usize, value.ok_or_else(damaged)?);
    }
    if values.len() == count { Ok(values) } else { Err(damaged()) }
}
