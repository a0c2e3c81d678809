//! Maps a raster's values to places along a colour ramp: between which two values, and by what curve.

use std::fmt;
use std::str::FromStr;

use super::error::InvalidValue;
use crate::text::number::{decimals_for, trimmed};

/// The values at the two ends of a ramp or of a colour channel. Values outside are clipped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ValueRange {
    pub low: f64,
    pub high: f64,
}

/// The ranges of red, green and blue. A single band takes the first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ranges(pub [ValueRange; 3]);

/// How the values in a range are spread over a ramp.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Stretch {
    #[default]
    Linear,
    /// Each factor of ten gets the same share.
    Log,
    /// Zero is at the middle of the ramp, if the range includes it.
    Centred,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ColorScale {
    pub range: ValueRange,
    pub stretch: Stretch,
}

impl ValueRange {
    /// An automatic range clips this share of the values at each end, so that outliers do not wash
    /// out the picture.
    pub const CLIPPED_SHARE: f64 = 0.02;

    /// The range that suits these values, without their outliers. It is never empty.
    pub fn around(mut values: Vec<f64>, stretch: Stretch) -> Self {
        if stretch == Stretch::Log {
            values.retain(|&value| value > 0.0);
        }
        values.sort_unstable_by(f64::total_cmp);
        let clipped = |share: f64| {
            let skipped = (values.len() as f64 * share) as usize;
            let low = *values.get(skipped)?;
            let high = *values.iter().rev().nth(skipped)?;
            (low < high).then_some(Self { low, high })
        };
        // If nearly all values are the same, as in a mask, clipping leaves no range.
        let range = clipped(Self::CLIPPED_SHARE).or_else(|| clipped(0.0)).unwrap_or_else(|| {
            let fallback = if stretch == Stretch::Log { 1.0 } else { 0.0 };
            let only = values.first().copied().unwrap_or(fallback);
            Self { low: only, high: only + only.abs().max(1.0) }
        });
        // Equal gains and losses should look equally strong.
        if stretch == Stretch::Centred && range.low <= 0.0 && range.high >= 0.0 {
            let reach = range.high.max(-range.low);
            return Self { low: -reach, high: reach };
        }
        range
    }

    /// A picture whose white is 0 has a range that falls.
    pub fn rising(self) -> Self {
        Self { low: self.low.min(self.high), high: self.low.max(self.high) }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.low.min(self.high) <= other.low.max(other.high)
            && other.low.min(other.high) <= self.low.max(self.high)
    }

    pub fn map(self, convert: impl Fn(f64) -> f64) -> Self {
        Self { low: convert(self.low), high: convert(self.high) }
    }
}

impl Stretch {
    pub const ALL: [Self; 3] = [Self::Linear, Self::Log, Self::Centred];

    pub fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Log => "log",
            Self::Centred => "centred",
        }
    }
}

impl ColorScale {
    fn has_zero_in_middle(&self) -> bool {
        self.stretch == Stretch::Centred && self.range.low < 0.0 && self.range.high > 0.0
    }

    /// How far along the ramp a value lies: 0 at the low end of the range, and 1 at the high end.
    pub fn share_of(&self, value: f64) -> f64 {
        let ValueRange { low, high } = self.range;
        if self.stretch == Stretch::Log {
            (value.max(f64::MIN_POSITIVE) / low).ln() / (high / low).ln()
        } else if self.has_zero_in_middle() {
            0.5 + 0.5 * value / if value < 0.0 { -low } else { high }
        } else {
            (value - low) / (high - low)
        }
    }

    /// The inverse of [`Self::share_of`].
    pub fn value_at(&self, share: f64) -> f64 {
        let ValueRange { low, high } = self.range;
        if self.stretch == Stretch::Log {
            low * (high / low).powf(share)
        } else if self.has_zero_in_middle() {
            (share * 2.0 - 1.0) * if share < 0.5 { -low } else { high }
        } else {
            low + (high - low) * share
        }
    }

    /// A value with as many digits as tell it from its neighbours on the ramp.
    pub fn label(&self, value: f64) -> String {
        /// A value that needs more decimals, or is at least this large, is written with an exponent.
        const MAX_DECIMALS: usize = 8;
        const EXPONENT_FROM: f64 = 1e9;
        let span = (self.range.high - self.range.low).abs();
        let detail = if self.stretch == Stretch::Log { span.min(value.abs()) } else { span };
        let decimals = decimals_for(detail / 100.0);
        if decimals > MAX_DECIMALS || value.abs() >= EXPONENT_FROM {
            format!("{value:.2e}")
        } else {
            trimmed(value, decimals)
        }
    }

    /// The range as the labels show it, unless that would close it.
    pub fn rounded_range(&self) -> ValueRange {
        let rounded = self.range.map(|value| self.label(value).parse().unwrap_or(value));
        if rounded.low < rounded.high { rounded } else { self.range }
    }

    /// The same range without a bend at zero.
    pub fn without_centre(&self) -> Self {
        let stretch = if self.stretch == Stretch::Centred { Stretch::Linear } else { self.stretch };
        Self { range: self.range.rising(), stretch }
    }

    /// Maps the range to the numbers from 0 to 255, rounding to the nearest.
    pub fn to_byte(self, value: f64) -> u8 {
        (self.share_of(value) * 255.0 + 0.5) as u8
    }
}

impl Ranges {
    /// Takes one range for all bands, or one for each of three.
    pub fn of(ranges: &[ValueRange]) -> Option<Self> {
        match *ranges {
            [only] => Some(Self([only; 3])),
            [red, green, blue] => Some(Self([red, green, blue])),
            _ => None,
        }
    }

    pub fn are_positive(self) -> bool {
        self.0.iter().all(|range| range.low > 0.0)
    }
}

impl FromStr for Ranges {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number =
            |text: &str| text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        let range = |pair: &[Option<f64>]| match *pair {
            [Some(low), Some(high)] if low < high => Some(ValueRange { low, high }),
            _ => None,
        };
        let numbers: Vec<_> = text.split(',').map(number).collect();
        let ranges: Option<Vec<_>> = numbers.chunks(2).map(range).collect();
        ranges.as_deref().and_then(Self::of).ok_or(InvalidValue::Range)
    }
}

impl fmt::Display for Ranges {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let count = if self.0 == [self.0[0]; 3] { 1 } else { 3 };
        let pairs = self.0.map(|ValueRange { low, high }| format!("{low},{high}"));
        f.write_str(&pairs[..count].join(","))
    }
}

impl FromStr for Stretch {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let name =
            text.trim().to_lowercase().replace("centered", "centred").replace("logarithmic", "log");
        let found = Self::ALL.into_iter().find(|stretch| stretch.name() == name);
        found.ok_or(InvalidValue::Stretch)
    }
}

impl fmt::Display for Stretch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stretch_puts_its_own_value_in_the_middle() {
        for (low, high, stretch, middle) in [
            (1.0, 100.0, Stretch::Linear, 50.5),
            (1.0, 100.0, Stretch::Log, 10.0),
            (-1.0, 100.0, Stretch::Centred, 0.0),
            (270.0, 290.0, Stretch::Centred, 280.0),
        ] {
            let scale = ColorScale { range: ValueRange { low, high }, stretch };
            for (share, value) in [(0.0, low), (0.5, middle), (1.0, high)] {
                assert!((scale.share_of(value) - share).abs() < 1e-12, "{stretch} {value}");
                assert!((scale.value_at(share) - value).abs() < 1e-12, "{stretch} {share}");
            }
        }
    }
}
