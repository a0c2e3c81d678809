//! `Numbers`: the range, the mean and the spread of numbers that are seen once each.

use crate::features::value::Value;

/// A number that keeps every digit of a 64-bit integer.
#[derive(Clone, Copy)]
enum Exact {
    Integer(i128),
    Float(f64),
}

impl Exact {
    fn of(value: &Value) -> Option<Self> {
        let Value::Number(number) = value else { return None };
        let integer = number.as_i64().map(i128::from).or_else(|| number.as_u64().map(i128::from));
        Some(integer.map_or(Self::Float(number.as_f64()), Self::Integer))
    }

    fn as_f64(self) -> f64 {
        match self {
            Self::Integer(number) => number as f64,
            Self::Float(number) => number,
        }
    }

    /// Two large integers are subtracted before they are rounded, so the sign is always right.
    fn minus(self, other: Self) -> f64 {
        match (self, other) {
            (Self::Integer(one), Self::Integer(other)) => (one - other) as f64,
            _ => self.as_f64() - other.as_f64(),
        }
    }
}

#[derive(Default)]
pub(crate) struct Numbers {
    count: u64,
    /// The first number, from which the others are measured. Times in nanoseconds would otherwise
    /// lose their spread in rounding.
    origin: Option<Exact>,
    min: Option<(Exact, Value)>,
    max: Option<(Exact, Value)>,
    integer_sum: i128,
    float_sum: f64,
    /// What rounding has taken from `float_sum`, as in Neumaier's summation.
    lost: f64,
    /// The mean distance from `origin` and the sum of squared deviations, as in Welford's method.
    mean_offset: f64,
    squares: f64,
}

impl Numbers {
    /// Ignores a value that is not a number.
    pub fn add(&mut self, value: &Value) {
        let Some(number) = Exact::of(value) else { return };
        self.count += 1;
        if self.min.as_ref().is_none_or(|(min, _)| number.minus(*min) < 0.0) {
            self.min = Some((number, value.clone()));
        }
        if self.max.as_ref().is_none_or(|(max, _)| number.minus(*max) > 0.0) {
            self.max = Some((number, value.clone()));
        }
        match number {
            Exact::Integer(integer) => self.integer_sum += integer,
            Exact::Float(float) => self.add_to_float_sum(float),
        }
        let offset = number.minus(*self.origin.get_or_insert(number));
        let deviation = offset - self.mean_offset;
        self.mean_offset += deviation / self.count as f64;
        self.squares += deviation * (offset - self.mean_offset);
    }

    fn add_to_float_sum(&mut self, number: f64) {
        let before = self.float_sum;
        self.float_sum += number;
        let [large, small] =
            if before.abs() >= number.abs() { [before, number] } else { [number, before] };
        self.lost += (large - self.float_sum) + small;
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn range(&self) -> Option<[&Value; 2]> {
        Some([&self.min.as_ref()?.1, &self.max.as_ref()?.1])
    }

    pub fn mean(&self) -> Option<f64> {
        let sum = self.integer_sum as f64 + self.float_sum + self.lost;
        // The sum of numbers near the largest float overflows, although their mean does not.
        let means = [sum / self.count as f64, self.origin?.as_f64() + self.mean_offset];
        means.into_iter().find(|mean| mean.is_finite())
    }

    /// The standard deviation of a sample, which divides by one less than the count.
    pub fn standard_deviation(&self) -> Option<f64> {
        let deviation = (self.squares / self.count.checked_sub(1)? as f64).sqrt();
        deviation.is_finite().then_some(deviation)
    }
}
