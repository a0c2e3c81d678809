//! Complex packing, and ECMWF's second-order packing.
//!
//! Both divide the numbers into groups. Three lists give the least number, the width and the length of each
//! group, and the rest of the data gives what each number adds to the least of its group. The numbers may be
//! differences between neighbours, or differences of those.

use super::{Float, MAX_WIDTH, Scale, width_at};
use crate::arrays::ArrayError;
use crate::arrays::bits::Bits;
use crate::arrays::grib::octets::{Octets, with_sign};

const MAX_ORDER: usize = 3;

#[derive(Default)]
pub(in crate::arrays::grib) struct Groups {
    count: usize,
    /// The bits of each entry in the three lists.
    least_bits: u32,
    width_bits: u32,
    length_bits: u32,
    /// How often differences were taken.
    order: usize,
    /// The bits of each of the first numbers, from which the differences start.
    start_bits: u32,
    form: Form,
    pub(super) turns_at_row_ends: bool,
}

enum Form {
    Complex(Complex),
    /// The first numbers are in the header, and are not counted in any group.
    SecondOrder(Differences),
}

impl Default for Form {
    fn default() -> Self {
        Self::SecondOrder(Differences::default())
    }
}

#[derive(Clone, Copy)]
struct Complex {
    /// How many of the highest codes of a group mean that a value is missing.
    missing_codes: u32,
    least_width: u32,
    least_length: u64,
    length_step: u64,
    last_length: Option<u64>,
}

impl Complex {
    /// Second-order packing gives widths and lengths as they are.
    const PLAIN: Self = Self {
        missing_codes: 0,
        least_width: 0,
        least_length: 0,
        length_step: 1,
        last_length: None,
    };
}

/// Turns differences back into numbers.
#[derive(Clone, Copy, Default)]
struct Differences {
    order: usize,
    starts: [i64; MAX_ORDER],
    least: i64,
    /// The latest number is first.
    latest: [i64; MAX_ORDER],
    done: usize,
}

impl Differences {
    fn read(bits: &mut Bits, order: usize, width: u32) -> Self {
        let mut differences = Self { order, ..Self::default() };
        if order > 0 {
            differences.starts[..order].fill_with(|| bits.read(width).into());
            differences.least = with_sign(bits.read(width), width).into();
        }
        differences
    }

    #[inline(always)]
    fn next(&mut self, difference: i64) -> f64 {
        let [last, second, third] = self.latest;
        let expected = match self.order {
            0 => 0,
            1 => last,
            2 => last.wrapping_mul(2).wrapping_sub(second),
            _ => last.wrapping_sub(second).wrapping_mul(3).wrapping_add(third),
        };
        let mut number = expected.wrapping_add(difference + self.least);
        if self.done < self.order {
            number = self.starts[self.done];
            self.done += 1;
        }
        self.latest = [number, last, second];
        number as f64
    }
}

fn damaged() -> ArrayError {
    ArrayError::damaged("its groups of values do not fill its grid")
}

fn checked_order(order: u8) -> Result<usize, ArrayError> {
    match order.into() {
        order @ ..=MAX_ORDER => Ok(order),
        order => Err(ArrayError::unsupported(format!("differences of order {order}"))),
    }
}

impl Groups {
    /// Templates 5.2 and 5.3.
    pub(super) fn complex(section: Octets, has_differences: bool) -> Result<Box<Self>, ArrayError> {
        let complex = Complex {
            missing_codes: section.unsigned(23, 1)?,
            least_width: section.unsigned(36, 1)?,
            least_length: section.unsigned(38, 4)?.into(),
            length_step: section.byte(42)?.into(),
            last_length: Some(section.unsigned(43, 4)?.into()),
        };
        let start_bits = if has_differences { 8 * section.unsigned(49, 1)? } else { 0 };
        if complex.missing_codes > 2 || start_bits > MAX_WIDTH {
            return Err(ArrayError::unsupported("an unknown form of complex packing"));
        }
        Ok(Box::new(Self {
            count: section.unsigned(32, 4)? as usize,
            least_bits: width_at(section, 20)?,
            width_bits: width_at(section, 37)?,
            length_bits: width_at(section, 47)?,
            order: if has_differences { checked_order(section.byte(48)?)? } else { 0 },
            start_bits,
            form: Form::Complex(complex),
            turns_at_row_ends: false,
        }))
    }

    /// Also returns how many bytes of the section come before the lists.
    pub(super) fn second_order_of_edition_1(
        section: Octets,
    ) -> Result<(Box<Self>, u64), ArrayError> {
        const FORM: u8 = 0x78;
        const GENERAL_EXTENDED: u8 = 0x18;
        const TURNS: u8 = 0x04;
        const ORDER: u8 = 0x03;
        const FIXED_BYTES: usize = 25;
        let flags = section.byte(14)?;
        if flags & FORM != GENERAL_EXTENDED {
            return Err(ArrayError::unsupported("an early form of second-order packing"));
        }
        let groups = Self {
            count: (section.unsigned(21, 1)? << 16 | section.unsigned(17, 2)?) as usize,
            least_bits: width_at(section, 11)?,
            width_bits: width_at(section, 22)?,
            length_bits: width_at(section, 23)?,
            order: checked_order(flags & ORDER)?,
            turns_at_row_ends: flags & TURNS != 0,
            ..Self::default()
        };
        let (groups, start_bytes) = groups.with_starts(section.after(FIXED_BYTES))?;
        Ok((groups, (FIXED_BYTES + start_bytes) as u64))
    }

    /// Template 5.50002.
    pub(super) fn second_order_of_edition_2(section: Octets) -> Result<Box<Self>, ArrayError> {
        let groups = Self {
            count: section.unsigned(22, 4)? as usize,
            least_bits: width_at(section, 21)?,
            width_bits: width_at(section, 30)?,
            length_bits: width_at(section, 31)?,
            order: checked_order(section.byte(33)?)?,
            turns_at_row_ends: section.byte(32)? & 0x80 != 0,
            ..Self::default()
        };
        Ok(groups.with_starts(section.after(33))?.0)
    }

    /// Reads the first numbers of second-order packing, and returns how many bytes they take.
    fn with_starts(mut self, rest: Octets) -> Result<(Box<Self>, usize), ArrayError> {
        if self.order == 0 {
            return Ok((Box::new(self), 0));
        }
        self.start_bits = width_at(rest, 1)?;
        let starts = rest.slice(2, ((self.order + 1) * self.start_bits as usize).div_ceil(8))?;
        let differences = Differences::read(&mut Bits::new(starts), self.order, self.start_bits);
        self.form = Form::SecondOrder(differences);
        Ok((Box::new(self), 1 + starts.len()))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The header does not give the bits of the largest number, so this is a generous estimate.
    pub(super) fn likely_width(&self) -> u32 {
        const BITS_SAVED_BY_DIFFERENCES: u32 = 4;
        let least_width = if let Form::Complex(own) = &self.form { own.least_width } else { 0 };
        let widest = least_width + (1 << self.width_bits.min(5)) - 1;
        let saved = if self.order == 0 { 0 } else { BITS_SAVED_BY_DIFFERENCES };
        (self.least_bits + saved).max(widest).max(self.start_bits.saturating_sub(1))
    }

    /// At least the first `needed` of the `count` values.
    pub(super) fn unpack<T: Float>(
        &self,
        mut data: &[u8],
        scale: Scale,
        needed: usize,
        count: usize,
    ) -> Result<Vec<T>, ArrayError> {
        if self.count > count {
            return Err(damaged());
        }
        let mut list = |entries: usize, width: u32| {
            let bytes = (entries as u64 * u64::from(width)).div_ceil(8) as usize;
            data.split_off(..bytes).map(Bits::new).ok_or_else(damaged)
        };
        let mut values = Vec::with_capacity(needed);
        let (rules, mut differences, mut leasts, mut widths, mut lengths);
        match self.form {
            Form::Complex(complex) => {
                rules = complex;
                let mut starts = list(self.order + self.order.min(1), self.start_bits)?;
                differences = Differences::read(&mut starts, self.order, self.start_bits);
                leasts = list(self.count, self.least_bits)?;
                widths = list(self.count, self.width_bits)?;
                lengths = list(self.count, self.length_bits)?;
            }
            Form::SecondOrder(own) => {
                rules = Complex::PLAIN;
                differences = own;
                widths = list(self.count, self.width_bits)?;
                lengths = list(self.count, self.length_bits)?;
                leasts = list(self.count, self.least_bits)?;
                values.extend((0..self.order).map(|_| scale.apply::<T>(differences.next(0))));
            }
        }
        let is_missing =
            |code: u32, width: u32| u64::from(code) + u64::from(rules.missing_codes) >= 1 << width;
        let mut bits = Bits::new(data);
        let mut total = values.len() as u64;
        for index in 0..self.count {
            let least = leasts.read(self.least_bits);
            let width = widths.read(self.width_bits).saturating_add(rules.least_width);
            let steps = u64::from(lengths.read(self.length_bits));
            let length = match rules.last_length {
                Some(length) if index + 1 == self.count => length,
                _ => rules.least_length + steps * rules.length_step,
            };
            total += length;
            if width > MAX_WIDTH || total > count as u64 {
                return Err(damaged());
            }
            // The lengths of the remaining groups are still added up, since they show damage.
            if values.len() >= needed {
                continue;
            }
            let is_group_missing = width == 0 && is_missing(least, self.least_bits);
            for _ in 0..length {
                let code = bits.read(width);
                values.push(if is_group_missing || width > 0 && is_missing(code, width) {
                    T::MISSING
                } else {
                    scale.apply(differences.next(i64::from(least) + i64::from(code)))
                });
            }
        }
        if total == count as u64 && !bits.is_overrun() { Ok(values) } else { Err(damaged()) }
    }
}
