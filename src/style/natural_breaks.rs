//! Fisher's exact method for natural breaks: the classes with the least sum of squared deviations
//! from their means.

use std::ops::Range;

/// More values than this are thinned evenly, which keeps the method under a tenth of a second.
const MAX_VALUES: usize = 100_000;

/// Running totals over the distinct values, from which the spread of any run follows at once.
#[derive(Clone, Copy, Default)]
struct Totals {
    count: f64,
    sum: f64,
    squares: f64,
}

/// Finds the best way to add one more class.
struct Round<'a> {
    totals: &'a [Totals],
    /// For each `end`, the least spread of the values before it in one class fewer.
    earlier: &'a [f64],
    /// The same with the new class, and where that class starts.
    spreads: Vec<f64>,
    starts: Vec<usize>,
}

/// The greatest value of each class but the last. Equal values always share a class, so there are
/// fewer classes if there are fewer distinct values.
pub(super) fn limits(sorted: &[f64], class_count: usize) -> Vec<f64> {
    let stride = sorted.len().div_ceil(MAX_VALUES);
    let mut sample: Vec<_> = sorted.iter().copied().step_by(stride).collect();
    // An outlier at the end matters more than any other value.
    if stride > 1 {
        sample.extend(sorted.last());
    }
    let runs: Vec<_> = sample.chunk_by(PartialEq::eq).collect();
    let totals = totals_of(&runs, &sample);
    let mut spreads: Vec<_> = (0..totals.len()).map(|end| spread(&totals, 0..end)).collect();
    let mut starts_of_rounds = Vec::new();
    for lower_classes in 1..class_count.min(runs.len()) {
        let mut round = Round {
            totals: &totals,
            earlier: &spreads,
            spreads: vec![f64::INFINITY; totals.len()],
            starts: vec![0; totals.len()],
        };
        round.fill(lower_classes + 1..totals.len(), lower_classes..runs.len());
        starts_of_rounds.push(round.starts);
        spreads = round.spreads;
    }
    let mut limits = Vec::new();
    let mut end = runs.len();
    for starts in starts_of_rounds.iter().rev() {
        end = starts[end];
        limits.insert(0, runs[end - 1][0]);
    }
    limits
}

/// The values are centred and scaled first, or their squares would lose the digits that matter.
fn totals_of(runs: &[&[f64]], sorted: &[f64]) -> Vec<Totals> {
    let median = sorted[sorted.len() / 2];
    let reach = sorted[0].abs().max(sorted[sorted.len() - 1].abs()).max(f64::MIN_POSITIVE);
    let mut total = Totals::default();
    let mut totals = vec![total];
    for run in runs {
        let count = run.len() as f64;
        let value = run[0] / reach - median / reach;
        total.count += count;
        total.sum += count * value;
        total.squares += count * value * value;
        totals.push(total);
    }
    totals
}

/// The sum of squared deviations within these runs.
fn spread(totals: &[Totals], runs: Range<usize>) -> f64 {
    let before = totals[runs.start];
    let after = totals[runs.end];
    let sum = after.sum - before.sum;
    after.squares - before.squares - sum * sum / (after.count - before.count).max(1.0)
}

impl Round<'_> {
    /// The best start of the last class never moves left as its end moves right. So the answer for
    /// the middle one of `ends` divides the `starts` that the others have to try.
    fn fill(&mut self, ends: Range<usize>, starts: Range<usize>) {
        if ends.is_empty() {
            return;
        }
        let end = ends.start.midpoint(ends.end - 1);
        let mut best_start = starts.start;
        for start in starts.start..starts.end.min(end) {
            let total = self.earlier[start] + spread(self.totals, start..end);
            if total < self.spreads[end] {
                self.spreads[end] = total;
                best_start = start;
            }
        }
        self.starts[end] = best_start;
        self.fill(ends.start..end, starts.start..best_start + 1);
        self.fill(end + 1..ends.end, best_start..starts.end);
    }
}
