//! Turns the clusters of a spatial index into an estimate of the features in a region, and into a
//! picture of their density.

use crate::coords::Bounds;
use crate::features::source::{Cluster, Thinning};
use crate::features::{Builder, FeatureSet, Schema};

/// This many points give each cell of a large terminal several.
const MAX_POINTS: u64 = 60_000;
/// At this level a point stands for four features. That is drawn as a shade, and never as a marker,
/// which would claim a position that is made up.
const MIN_LEVEL: u8 = 2;
/// The steps of Martin Roberts' R2 sequence, which fills a square evenly with any number of points.
const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];

/// The parts of the clusters that lie in a region. Features are taken to be spread evenly in each.
pub(super) struct Density {
    parts: Vec<(Bounds, f64)>,
}

impl Density {
    pub fn new(clusters: &[Cluster], region: Bounds) -> Self {
        let mut parts = Vec::new();
        for Cluster { bounds, count } in clusters {
            let (south, north, north_share) =
                overlap([bounds.south, bounds.north], [region.south, region.north]);
            for turn in [-360.0, 0.0, 360.0] {
                let (west, east, east_share) =
                    overlap([bounds.west + turn, bounds.east + turn], [region.west, region.east]);
                let count = *count as f64 * east_share * north_share;
                if count > 0.0 {
                    parts.push((Bounds { west, south, east, north }, count));
                }
            }
        }
        Self { parts }
    }

    /// About how many features lie in the region.
    pub fn count(&self) -> u64 {
        self.parts.iter().map(|(_, count)| count).sum::<f64>().round() as u64
    }

    pub fn to_points(&self) -> FeatureSet {
        let level = Thinning::to_at_most(self.count(), MAX_POINTS).level.max(MIN_LEVEL);
        let mut builder = Builder::with_schema(&Schema::default());
        // Fractions of a point add up from one part to the next.
        let mut due = 0.0;
        let mut row = 0;
        for (bounds, count) in &self.parts {
            due += count / f64::from(level).exp2();
            while (row as f64) < due {
                let [eastward, northward] = STEPS.map(|step| (row as f64 * step).fract());
                builder.add_record(row, bounds.at(eastward, northward).into(), []);
                row += 1;
            }
        }
        let mut points = builder.finish("");
        points.sample_level = level;
        points
    }
}

/// The ends of the part of `span` that lies in `window`, and the share of `span` that it is.
fn overlap(span @ [start, end]: [f64; 2], window: [f64; 2]) -> (f64, f64, f64) {
    let low = span[0].max(window[0]);
    let high = span[1].min(window[1]);
    let share = if high < low {
        0.0
    } else if end > start {
        (high - low) / (end - start)
    } else {
        1.0
    };
    (low, high, share)
}
