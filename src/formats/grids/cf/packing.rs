//! [`Packing`]: how the stored numbers of a variable become values, and which of them are missing.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::labels::{title_of, unit_of};
use crate::arrays::{Array, Attribute, Element, Values};
use crate::raster::{Band, Interpretation, NumberType, Samples};
use crate::text::clean;

const EVERYTHING: RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;

pub(in crate::formats::grids) struct Packing {
    pub samples: Samples,
    /// The stored numbers that mark a missing value. The first is also the no-data value of `samples`.
    fills: Vec<f64>,
    /// Stored numbers outside this are missing too.
    valid: RangeInclusive<f64>,
}

/// A 32-bit number such as 0.01 is taken for the decimal that it was written from.
pub(super) fn as_decimal(number: f64, number_type: NumberType) -> f64 {
    if number_type == NumberType::F32 {
        (number as f32).to_string().parse().unwrap_or(number)
    } else {
        number
    }
}

fn is_float(number_type: NumberType) -> bool {
    matches!(number_type, NumberType::F32 | NumberType::F64)
}

/// Classic NetCDF has no unsigned types, and marks signed ones that stand in for them.
fn intended_type(stored: NumberType, unsigned: Option<&str>) -> NumberType {
    use NumberType::{I8, I16, I32, I64, U8, U16, U32, U64};
    let pair = [[I8, U8], [I16, U16], [I32, U32], [I64, U64]]
        .into_iter()
        .find(|pair| pair.contains(&stored));
    match pair.zip(unsigned) {
        Some((pair, text)) => pair[usize::from(text.eq_ignore_ascii_case("true"))],
        None => stored,
    }
}

impl Packing {
    /// `no_data` is the user's number for a missing value, which replaces all that the file says of those.
    pub fn of(array: &Array, no_data: Option<f64>) -> Self {
        let attributes = &array.attributes;
        let stored_type =
            if let Element::Number(own) = array.element { own } else { NumberType::F64 };
        let number_type = intended_type(stored_type, attributes.text("_Unsigned"));
        let type_of = |name| {
            if let Some(Attribute::Numbers(own, _)) = attributes.get(name) {
                *own
            } else {
                NumberType::F64
            }
        };
        let factor = |name| {
            attributes
                .number(name)
                .filter(|own| own.is_finite())
                .map(|own| as_decimal(own, type_of(name)))
        };
        let mut band = Band::default();
        band.name = Some(clean(array.name()));
        band.title = title_of(array).or(band.name.clone());
        band.unit = unit_of(array);
        band.scale = factor("scale_factor").filter(|&scale| scale != 0.0);
        band.offset = factor("add_offset");
        if let Some(meanings) = attributes.text("flag_meanings")
            && attributes.get("flag_masks").is_none()
        {
            for (stored, meaning) in
                attributes.numbers("flag_values").into_iter().zip(meanings.split_whitespace())
            {
                Arc::make_mut(&mut band.classes)
                    .set_name(stored as i64, &meaning.replace('_', " "));
            }
        }

        let as_stored = |number: f64| {
            let span = (8.0 * number_type.bytes() as f64).exp2();
            match number_type {
                NumberType::F32 => f64::from(number as f32),
                _ if number_type == stored_type || !number.is_finite() => number,
                NumberType::U8 | NumberType::U16 | NumberType::U32 | NumberType::U64 => {
                    number.rem_euclid(span)
                }
                _ => (number + span / 2.0).rem_euclid(span) - span / 2.0,
            }
        };
        let mut fills = attributes.numbers("_FillValue");
        if fills.is_empty() {
            fills.extend(array.default_fill);
        }
        fills.extend(attributes.numbers("missing_value"));
        let mut fills: Vec<_> =
            fills.into_iter().filter(|fill| !fill.is_nan()).map(as_stored).collect();
        fills.dedup();

        // A range in floating point for packed integers is meant for the unpacked values.
        let limit = |name: &'static str, index: usize| {
            let number = *attributes.numbers(name).get(index).filter(|number| !number.is_nan())?;
            let is_unpacked = band.is_scaled() && !is_float(stored_type) && is_float(type_of(name));
            let packed = (number - band.offset.unwrap_or(0.0)) / band.scale.unwrap_or(1.0);
            Some(if is_unpacked {
                (packed.round(), band.scale.is_some_and(|scale| scale < 0.0))
            } else {
                (as_stored(number), false)
            })
        };
        let mut limits = [*EVERYTHING.start(), *EVERYTHING.end()];
        for (side, name) in ["valid_min", "valid_max"].into_iter().enumerate() {
            if let Some((number, is_reversed)) =
                limit("valid_range", side).or_else(|| limit(name, 0))
            {
                limits[side ^ usize::from(is_reversed)] = number;
            }
        }
        let mut valid = if limits[0] < limits[1] { limits[0]..=limits[1] } else { EVERYTHING };
        if let Some(no_data) = no_data {
            fills = vec![as_stored(no_data)];
            valid = EVERYTHING;
        }
        let mut samples = Samples::new(number_type, 1, Interpretation::Measurements, false);
        samples.meanings[0] = band;
        samples.set_no_data(fills.first().copied());
        Self { samples, fills, valid }
    }

    pub(super) fn without_valid_range(self) -> Self {
        Self { valid: EVERYTHING, ..self }
    }

    fn stored(&self, values: Values) -> Vec<f64> {
        Values { number_type: self.samples.number_type, ..values }.to_f64()
    }

    fn is_valid(&self, stored: f64) -> bool {
        stored.is_finite() && self.valid.contains(&stored) && !self.fills.contains(&stored)
    }

    /// The values of some stored numbers, with NaN for those that are missing.
    pub fn unpack(&self, values: Values) -> Vec<f64> {
        let band = &self.samples.meanings[0];
        let value = |stored| if self.is_valid(stored) { band.value_of(stored) } else { f64::NAN };
        self.stored(values).into_iter().map(value).collect()
    }

    /// The mask of a block. It is empty if the no-data value of the samples says all there is to say.
    pub fn mask_of(&self, bytes: &[u8]) -> Vec<u8> {
        if self.fills.len() < 2 && self.valid == EVERYTHING {
            return Vec::new();
        }
        let pixels = bytes.chunks_exact(self.samples.pixel_bytes());
        pixels.map(|pixel| u8::from(self.is_valid(self.samples.stored(pixel, 0)))).collect()
    }
}
