//! The numbers in a section of a message.

use crate::arrays::ArrayError;

/// Octets are counted from 1, so that the numbers in the code are those in the WMO's Manual on Codes.
#[derive(Clone, Copy)]
pub(super) struct Octets<'a>(pub &'a [u8]);

impl<'a> Octets<'a> {
    pub fn slice(self, first: usize, count: usize) -> Result<&'a [u8], ArrayError> {
        let slice = first.checked_sub(1).and_then(|start| self.0.get(start..)?.get(..count));
        slice.ok_or_else(|| ArrayError::damaged("a section is too short"))
    }

    /// The rest of the section, which is counted from 1 again.
    pub fn after(self, count: usize) -> Self {
        Self(self.0.get(count..).unwrap_or_default())
    }

    pub fn byte(self, octet: usize) -> Result<u8, ArrayError> {
        Ok(self.slice(octet, 1)?[0])
    }

    /// `count` is from 1 to 4.
    pub fn unsigned(self, first: usize, count: usize) -> Result<u32, ArrayError> {
        Ok(self.slice(first, count)?.iter().fold(0, |number, &byte| number << 8 | u32::from(byte)))
    }

    pub fn signed(self, first: usize, count: usize) -> Result<i32, ArrayError> {
        Ok(with_sign(self.unsigned(first, count)?, 8 * count as u32))
    }

    /// A number whose bits are all set is missing.
    pub fn optional(self, first: usize, count: usize) -> Result<Option<u32>, ArrayError> {
        let number = self.unsigned(first, count)?;
        Ok((number.count_ones() as usize != 8 * count).then_some(number))
    }

    /// One octet with a power of ten, and four with the number that is divided by it.
    pub fn scaled(self, first: usize) -> Result<Option<f64>, ArrayError> {
        let power = self.optional(first, 1)?.map_or(0, |power| with_sign(power, 8));
        let number = self.optional(first + 1, 4)?;
        Ok(number.map(|number| times_power_of_ten(with_sign(number, 32).into(), -power)))
    }

    pub fn ieee_float(self, first: usize) -> Result<f64, ArrayError> {
        Ok(f32::from_bits(self.unsigned(first, 4)?).into())
    }

    /// Edition 1 has the floats of IBM's System/360, whose exponent is a power of 16.
    pub fn ibm_float(self, first: usize) -> Result<f64, ArrayError> {
        let head = self.byte(first)?;
        let fraction = f64::from(self.unsigned(first + 1, 3)?) / f64::from(1 << 24);
        let size = fraction * 16_f64.powi(i32::from(head & 0x7f) - 64);
        Ok(if head & 0x80 == 0 { size } else { -size })
    }
}

/// GRIB has a sign bit and a magnitude, rather than the two's complement.
pub(super) fn with_sign(number: u32, width: u32) -> i32 {
    let sign = 1 << width.saturating_sub(1);
    let magnitude = (number & (sign - 1)) as i32;
    if number & sign == 0 { magnitude } else { -magnitude }
}

/// A negative power divides, so that 3 and -1 give exactly the number that is written as 0.3.
pub(super) fn times_power_of_ten(number: f64, power: i32) -> f64 {
    let factor = 10_f64.powi(power.abs());
    if power < 0 { number / factor } else { number * factor }
}
