//! The filters of numcodecs that store numbers as other numbers. Each is undone with NumPy's rounding.

use serde_json::Value;

use super::data_type::DataType;
use super::json;
use super::scalar::{Kind, Scalar};
use crate::arrays::codecs::swap_bytes;

/// So many numbers are widened at a time.
const RUN_LENGTH: usize = 4096;

#[derive(Clone, Copy)]
pub(super) struct Filter {
    pub plain: Scalar,
    pub stored: Scalar,
    pub operation: Operation,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Cast,
    /// Each number is stored as its difference from the one before.
    Delta,
    ScaleOffset {
        scale: f64,
        offset: f64,
    },
}

impl Filter {
    /// `plain` is the type of the filter's input, unless its configuration says otherwise.
    pub fn new(name: &str, configuration: &Value, plain: Scalar) -> Option<Self> {
        let scalar = |key: &str, default| match &configuration[key] {
            Value::Null => Some(default),
            stated => Some(DataType::from_numpy(stated.as_str()?)?.scalar),
        };
        let [plain_key, stored_key] =
            if name == "astype" { ["decode_dtype", "encode_dtype"] } else { ["dtype", "astype"] };
        let plain = scalar(plain_key, plain)?;
        let stored = scalar(stored_key, plain)?;
        let operation = match name {
            "delta" => Operation::Delta,
            "fixedscaleoffset" => Operation::ScaleOffset {
                scale: json::number(&configuration["scale"])?,
                offset: json::number(&configuration["offset"])?,
            },
            _ => Operation::Cast,
        };
        plain.number_type().and(stored.number_type()).map(|_| Self { plain, stored, operation })
    }

    pub fn decode(self, mut bytes: Vec<u8>) -> Vec<u8> {
        let Self { plain, stored, operation } = self;
        if stored.is_swapped {
            swap_bytes(&mut bytes, stored.bytes);
        }
        let is_exact = ![plain.kind, stored.kind].contains(&Kind::Float)
            && !matches!(operation, Operation::ScaleOffset { .. });
        let mut integer_sum = 0_i64;
        // Only a negative zero leaves the sign of every first number alone.
        let mut float_sum = -0.0;
        let mut decoded = Vec::with_capacity(bytes.len() / stored.bytes * plain.bytes);
        for run in bytes.chunks(RUN_LENGTH * stored.bytes) {
            if is_exact {
                let mut numbers = stored.integers(run);
                if operation == Operation::Delta {
                    for number in &mut numbers {
                        integer_sum = integer_sum.wrapping_add(*number);
                        *number = integer_sum;
                    }
                }
                decoded.extend(plain.bytes_of_integers(&numbers));
            } else {
                let mut numbers = stored.floats(run);
                self.decode_floats(&mut numbers, &mut float_sum);
                decoded.extend(plain.bytes_of_floats(&numbers));
            }
        }
        if plain.is_swapped {
            swap_bytes(&mut decoded, plain.bytes);
        }
        decoded
    }

    fn decode_floats(self, numbers: &mut [f64], sum: &mut f64) {
        match self.operation {
            Operation::Cast => {}
            Operation::Delta => {
                // NumPy adds in the smallest float that holds both types.
                let holding =
                    |own: Scalar| if own.kind == Kind::Float { own.bytes } else { 2 * own.bytes };
                let common =
                    Scalar::native(Kind::Float, holding(self.plain).max(holding(self.stored)));
                for number in numbers {
                    *sum = common.rounded(*sum + *number);
                    *number = *sum;
                }
            }
            Operation::ScaleOffset { scale, offset } => {
                let rounded = |number| self.stored.rounded(number);
                for number in numbers {
                    *number = rounded(rounded(*number / rounded(scale)) + rounded(offset));
                }
            }
        }
    }
}
