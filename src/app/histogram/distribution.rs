//! The values of a raster that are in view, and the axis along which they are counted.

use crate::raster::{ColorScale, Stretch, ValueRange};

/// The axis leaves out this share of the values at each end, so that an outlier cannot squeeze the rest
/// into one bar.
const OUTLYING_SHARE: f64 = 0.001;
/// The axis then goes on by this share of its length, so that the range can be set beyond the values.
const MARGIN: f64 = 0.08;

#[derive(Default)]
pub(crate) struct Distribution {
    /// The values of each shown band.
    channels: Vec<Vec<f64>>,
    axis: Option<ColorScale>,
}

impl Distribution {
    pub(super) fn new(channels: Vec<Vec<f64>>, stretch: Stretch) -> Self {
        let stretch = if stretch == Stretch::Log { stretch } else { Stretch::Linear };
        let mut all = channels.concat();
        all.retain(|&value| stretch != Stretch::Log || value > 0.0);
        if all.is_empty() {
            // Without a logarithm there may still be values to stretch in another way.
            return if stretch == Stretch::Log {
                Self::new(channels, Stretch::Linear)
            } else {
                Self::default()
            };
        }
        let skipped = (all.len() as f64 * OUTLYING_SHARE) as usize;
        let ranks = [skipped, all.len() - 1 - skipped];
        let ends = ranks.map(|rank| *all.select_nth_unstable_by(rank, f64::total_cmp).1);
        let tight = ColorScale { range: ValueRange::around(ends.into(), stretch), stretch };
        let range = ValueRange { low: tight.value_at(-MARGIN), high: tight.value_at(1.0 + MARGIN) };
        Self { channels, axis: Some(ColorScale { range, stretch }) }
    }

    /// `None` if no value is in view.
    pub fn axis(&self) -> Option<ColorScale> {
        self.axis
    }

    /// How many values fall into each of `count` equal parts of the axis.
    pub fn bins(&self, count: usize) -> Vec<usize> {
        let mut bins = vec![0; count];
        let Some(axis) = self.axis else { return bins };
        for share in self.values().map(|value| axis.share_of(value)).filter(|share| *share >= 0.0) {
            if let Some(bin) = bins.get_mut((share * count as f64) as usize) {
                *bin += 1;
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
