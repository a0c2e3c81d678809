//! Writes out a decimal, which Parquet stores as an integer of any length and a scale.

use std::fmt::Write;
use std::iter::repeat_n;

use crate::features::Cell;

/// The widest decimals that programs write have 32 bytes. Converting takes quadratic time.
const MAX_BYTES: usize = 128;
/// A number with more decimal places is written with an exponent.
const MAX_PLACES: usize = 100;

/// `integer` is in two's complement, with its highest byte first.
pub(super) fn cell<'a>(integer: &[u8], scale: i32, text: &'a mut String) -> Cell<'a> {
    let Some(&first) = integer.first() else { return Cell::Null };
    let is_negative = first.cast_signed() < 0;
    if is_negative {
        text.push('-');
    }
    let digits_start = text.len();
    if integer.len() <= size_of::<i128>() {
        let sign = -i128::from(is_negative);
        let number = integer.iter().fold(sign, |number, &byte| number << 8 | i128::from(byte));
        _ = write!(text, "{}", number.unsigned_abs());
    } else if integer.len() <= MAX_BYTES {
        text.extend(long_digits(integer, is_negative).iter().rev().map(|&n| char::from(b'0' + n)));
    } else {
        return Cell::Null;
    }
    match usize::try_from(scale) {
        Ok(0) => {}
        Ok(places @ ..=MAX_PLACES) => {
            let missing = (places + 1).saturating_sub(text.len() - digits_start);
            for zero in repeat_n('0', missing) {
                text.insert(digits_start, zero);
            }
            text.insert(text.len() - places, '.');
        }
        _ => _ = write!(text, "e{}", -i64::from(scale)),
    }
    Cell::Decimal(text)
}

/// The decimal digits of an integer's magnitude, lowest first.
fn long_digits(integer: &[u8], is_negative: bool) -> Vec<u8> {
    let mut digits = vec![0];
    let mut multiply_and_add = |factor: u32, mut carry: u32| {
        for digit in &mut digits {
            carry += u32::from(*digit) * factor;
            *digit = (carry % 10) as u8;
            carry /= 10;
        }
        while carry > 0 {
            digits.push((carry % 10) as u8);
            carry /= 10;
        }
    };
    // The magnitude of a negative number is its inverted bits, plus one.
    for &byte in integer {
        multiply_and_add(1 << u8::BITS, if is_negative { !byte } else { byte }.into());
    }
    multiply_and_add(1, is_negative.into());
    digits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_keeps_its_sign_and_its_places() {
        for (number, scale, expected) in [
            (0, 0, "0"),
            (-5, 3, "-0.005"),
            (12345, 2, "123.45"),
            (-256, 0, "-256"),
            (i128::MIN, 38, "-1.70141183460469231731687303715884105728"),
            (7, 400, "7e-400"),
        ] {
            let short = number.to_be_bytes();
            let long = [[if number < 0 { 0xff } else { 0 }; 16], short].concat();
            for integer in [&short[..], &long] {
                assert_eq!(cell(integer, scale, &mut String::new()), Cell::Decimal(expected));
            }
        }
    }
}
