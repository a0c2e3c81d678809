//! What a legend says, apart from how it is drawn. The terminal's cells and a picture both draw
//! this model.

use super::{ColorScale, Ramp, Size, Stretch, ValueRange};
use crate::text::number::round_below;

/// A colour bar has at least about this many ticks.
const MIN_TICKS: f64 = 4.0;
/// A logarithmic bar that spans more powers of ten than this has ticks only at those powers.
const MAX_DECADES_WITH_MINOR_TICKS: f64 = 2.5;

/// The part of a legend that explains one field, one raster, or the plain layers.
pub(crate) struct Section {
    pub title: String,
    pub body: Body,
    /// What a reader must know so as not to misread the map, such as "from a sample".
    pub remarks: Vec<String>,
    /// The opacity of the layer, from 0 to 1.
    pub opacity: f32,
}

pub(crate) enum Body {
    Entries(Vec<Entry>),
    Bar(ColorBar),
}

pub(crate) struct Entry {
    pub swatch: Swatch,
    pub label: String,
}

/// A sample of how something looks on the map.
#[derive(Clone, Copy)]
pub(crate) struct Swatch {
    pub shape: SwatchShape,
    /// `None` if the colour says nothing.
    pub color: Option<[u8; 3]>,
    /// The size class, if that is what the entry explains.
    pub size_class: Option<Size>,
}

#[derive(Clone, Copy)]
pub(crate) enum SwatchShape {
    Point(Size),
    /// The width is in view pixels.
    Line {
        width: f32,
    },
    Area {
        fill_opacity: f32,
        edge: Edge,
    },
}

impl SwatchShape {
    /// An area that is filled with the colour of its class.
    pub const PATCH: Self = Self::Area { fill_opacity: 1.0, edge: Edge::Hairline };
}

/// The outline of an area's swatch.
#[derive(Clone, Copy)]
pub(crate) enum Edge {
    /// A thin, dark line, which shows where a pale swatch ends.
    Hairline,
    /// A line in the swatch's own colour.
    Own,
    Color([u8; 3]),
}

pub(crate) struct ColorBar {
    color_at: Box<dyn Fn(f64) -> [u8; 3]>,
    /// The values at the start and at the end.
    pub ends: [String; 2],
    /// The signs which say that the colour of each end also stands for all values beyond it.
    beyond_ends: [&'static str; 2],
    /// The value in the middle, unless it is the mean of the ends.
    pub middle: Option<String>,
    /// Round values, in their order along the bar.
    pub ticks: Vec<Tick>,
    /// It is empty if the unit is unknown.
    pub unit: String,
}

pub(crate) struct Tick {
    /// How far along the bar the tick is, from 0 to 1.
    pub share: f64,
    pub label: String,
}

impl ColorBar {
    pub fn new(ramp: Ramp, scale: ColorScale, unit: &str) -> Self {
        let ValueRange { low, high } = scale.range;
        let tick = |value: f64| Tick { share: scale.share_of(value), label: scale.label(value) };
        let mut ticks: Vec<_> = round_values(scale).into_iter().map(tick).collect();
        ticks.retain(|tick| (0.0..=1.0).contains(&tick.share));
        ticks.sort_by(|a, b| a.share.total_cmp(&b.share));
        Self {
            color_at: Box::new(move |share| ramp.color(share)),
            ends: [low, high].map(|value| scale.label(value)),
            beyond_ends: if low < high { ["≤ ", "≥ "] } else { ["≥ ", "≤ "] },
            middle: (scale.stretch != Stretch::Linear).then(|| scale.label(scale.value_at(0.5))),
            ticks,
            unit: unit.into(),
        }
    }

    /// A bar that has words at its ends, and no numbers.
    pub fn without_values(ends: [&str; 2], color_at: impl Fn(f64) -> [u8; 3] + 'static) -> Self {
        Self {
            color_at: Box::new(color_at),
            ends: ends.map(String::from),
            beyond_ends: [""; 2],
            middle: None,
            ticks: Vec::new(),
            unit: String::new(),
        }
    }

    /// `share` runs from 0 at the start of the bar to 1 at its end.
    pub fn color_at(&self, share: f64) -> [u8; 3] {
        (self.color_at)(share)
    }

    /// The values at the ends with their signs, as in "≤ 0" and "≥ 3000".
    pub fn open_ends(&self) -> [String; 2] {
        [0, 1].map(|end| format!("{}{}", self.beyond_ends[end], self.ends[end]))
    }
}

/// Round values in and just around the scale's range.
fn round_values(scale: ColorScale) -> Vec<f64> {
    /// No range needs more. This also bounds the work for one that is empty or infinite.
    const MAX_VALUES: usize = 700;
    let ValueRange { low, high } = scale.range.rising();
    let decades = (high / low).log10();
    if scale.stretch == Stretch::Log && decades >= 1.0 {
        let leading_digits: &[f64] =
            if decades > MAX_DECADES_WITH_MINOR_TICKS { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let exponents = low.log10().floor() as i32..=high.log10().ceil() as i32;
        let powers = exponents.take(MAX_VALUES).map(|exponent| 10_f64.powi(exponent));
        return powers
            .flat_map(|power| leading_digits.iter().map(move |digit| digit * power))
            .collect();
    }
    let step = round_below((high - low) / MIN_TICKS);
    let multiples = (low / step).floor() as i64..=(high / step).ceil() as i64;
    multiples.take(MAX_VALUES).map(|multiple| multiple as f64 * step).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(low: f64, high: f64, stretch: Stretch) -> Vec<(String, f64)> {
        let scale = ColorScale { range: ValueRange { low, high }, stretch };
        let bar = ColorBar::new(Ramp::default(), scale, "");
        bar.ticks.into_iter().map(|tick| (tick.label, (tick.share * 1e3).round() / 1e3)).collect()
    }

    #[test]
    fn ticks_are_round_values_at_their_own_places_on_the_bar() {
        for (low, high, stretch, expected) in [
            (
                950.0,
                2950.0,
                Stretch::Linear,
                &[("1000", 0.025), ("1500", 0.275), ("2000", 0.525), ("2500", 0.775)][..],
            ),
            (
                1.0,
                0.0,
                Stretch::Linear,
                &[("1", 0.0), ("0.8", 0.2), ("0.6", 0.4), ("0.4", 0.6), ("0.2", 0.8), ("0", 1.0)],
            ),
            (0.1, 100.0, Stretch::Log, &[("0.1", 0.0), ("1", 0.333), ("10", 0.667), ("100", 1.0)]),
            (
                -2.0,
                8.0,
                Stretch::Centred,
                &[("-2", 0.0), ("0", 0.5), ("2", 0.625), ("4", 0.75), ("6", 0.875), ("8", 1.0)],
            ),
        ] {
            let expected: Vec<_> =
                expected.iter().map(|&(label, share)| (label.into(), share)).collect();
            assert_eq!(ticks(low, high, stretch), expected, "{low} to {high}");
        }
    }
}
