//! The values of a raster that are in view, and the axis along which they are counted.

use crate::style::{ColorScale, Stretch, ValueRange};

/// The axis leaves out this share of the values at each end, so that an outlier cannot squeeze the rest
/// into one bar.
const OUTLYING_SHARE: f64 = 0.001;
/// The axis then goes on by this share of its length, so that the range can be set beyond the values.
const MARGIN: f64 = 0.08;
/// A value is spread over at most this many bars to each side.
const MAX_SPREAD: f64 = 1.5;

#[derive(Default)]
pub(crate) struct Distribution {
    /// The values of each shown band.
    channels: Vec<Vec<f64>>,
    axis: Option<ColorScale>,
    /// The distance between neighbouring values, or 0 if the raster holds floating-point numbers.
    spacing: f64,
}

impl Distribution {
    pub(super) fn new(channels: Vec<Vec<f64>>, stretch: Stretch, spacing: f64) -> Self {
        let stretch = if stretch == Stretch::Log { stretch } else { Stretch::Linear };
        let mut all = channels.concat();
        all.retain(|&value| stretch != Stretch::Log || value > 0.0);
        if all.is_empty() {
            // Without a logarithm there may still be values to stretch in another way.
            return if stretch == Stretch::Log {
                Self::new(channels, Stretch::Linear, spacing)
            } else {
                Self::default()
            };
        }
        let skipped = (all.len() as f64 * OUTLYING_SHARE) as usize;
        let ranks = [skipped, all.len() - 1 - skipped];
        let ends = ranks.map(|rank| *all.select_nth_unstable_by(rank, f64::total_cmp).1);
        let tight = ColorScale { range: ValueRange::around(ends.into(), stretch), stretch };
        let range = ValueRange { low: tight.value_at(-MARGIN), high: tight.value_at(1.0 + MARGIN) };
        Self { channels, axis: Some(ColorScale { range, stretch }), spacing }
    }

    /// `None` if no value is in view.
    pub fn axis(&self) -> Option<ColorScale> {
        self.axis
    }

    /// How many values fall into each of `count` equal parts of the axis. A whole number is spread
    /// over the values that round to it, or the bars would look like a comb.
    pub fn bins(&self, count: usize) -> Vec<f64> {
        let mut bins = vec![0.0; count];
        let Some(axis) = self.axis else { return bins };
        for value in self.values() {
            let [from, to] =
                [-0.5, 0.5].map(|side| axis.share_of(value + side * self.spacing) * count as f64);
            // A few distinct values are shown as narrow bars.
            let middle = axis.share_of(value) * count as f64;
            let from = from.max(middle - MAX_SPREAD);
            let to = to.min(middle + MAX_SPREAD);
            let covered = from.max(0.0) as usize..(to + 1.0).min(count as f64) as usize;
            for bin in covered {
                let overlap = to.min(bin as f64 + 1.0) - from.max(bin as f64);
                bins[bin] += if to > from { overlap / (to - from) } else { 1.0 };
            }
        }
        bins
    }

    /// The least value in view, the mean, and the greatest.
    pub fn summary(&self) -> Option<[f64; 3]> {
        let mean = self.values().sum::<f64>() / self.values().count() as f64;
        Some([self.values().reduce(f64::min)?, mean, self.values().reduce(f64::max)?])
    }

    /// The range that suits each band's values.
    pub(super) fn ranges(&self, stretch: Stretch) -> Vec<ValueRange> {
        self.channels.iter().map(|values| ValueRange::around(values.clone(), stretch)).collect()
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        self.channels.iter().flatten().copied()
    }
}
