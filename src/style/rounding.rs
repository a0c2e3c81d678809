//! Makes the limits of classes round, without changing which values are in which class.

use crate::text::number::grouped;

/// A limit may move by this share of the narrower of its two classes.
const MAX_SHIFT: f64 = 0.05;
/// Among more values than this, the gaps are too narrow to hold a round number. A limit may then
/// pass one value in [`VALUES_PER_CROSSING`].
const MAX_EXACT_VALUES: usize = 5_000;
const VALUES_PER_CROSSING: usize = 1_000;
/// A float has no more digits than this.
const MAX_DIGITS: i32 = 17;
/// If a limit is this large, all get thousands separators. Smaller numbers may be years.
const MIN_GROUPED: f64 = 1e4;
/// Numbers outside this range are written with an exponent.
const PLAIN_RANGE: std::ops::Range<f64> = 1e-5..1e15;

/// `limits` are rising, and each is the greatest value that its class may hold.
pub(super) fn rounded(limits: &[f64], sorted: &[f64]) -> Vec<f64> {
    let mut limits = limits.to_vec();
    // Between whole numbers, "≤ 20.6" is better written as "≤ 20".
    let floors: Vec<_> = limits.iter().map(|limit| limit.floor()).collect();
    if sorted.iter().all(|value| value.fract() == 0.0) && floors.is_sorted_by(|a, b| a < b) {
        limits = floors;
    }
    let edges = [&sorted[..1], &limits, &sorted[sorted.len() - 1..]].concat();
    let round = |&[before, limit, after]: &[f64; 3]| {
        let widths = [limit - before, after - limit].into_iter().filter(|&width| width > 0.0);
        widths.reduce(f64::min).and_then(|width| roundest(limit, width, sorted)).unwrap_or(limit)
    };
    edges.array_windows().map(round).collect()
}

/// The number with the fewest digits that can stand in for `limit`.
fn roundest(limit: f64, class_width: f64, sorted: &[f64]) -> Option<f64> {
    let count_up_to = |limit: f64| sorted.partition_point(|&value| value <= limit);
    let crossings =
        if sorted.len() > MAX_EXACT_VALUES { sorted.len() / VALUES_PER_CROSSING } else { 0 };
    let can_stand_in = |number: &f64| {
        (number - limit).abs() <= class_width * MAX_SHIFT
            && count_up_to(*number).abs_diff(count_up_to(limit)) <= crossings
    };
    let first_exponent = class_width.log10().floor().min(f64::MAX_10_EXP.into()) as i32;
    let exponents = (first_exponent - MAX_DIGITS..=first_exponent).rev();
    let steps = exponents.flat_map(|exponent| [(5.0, exponent), (1.0, exponent)]);
    steps.flat_map(|(digit, exponent)| multiples_around(limit, digit, exponent)).find(can_stand_in)
}

/// The two multiples of `digit` × 10^`exponent` on either side of `number`, the nearer first.
fn multiples_around(number: f64, digit: f64, exponent: i32) -> [f64; 2] {
    let count = number / (digit * 10f64.powi(exponent));
    let nearer = count.round();
    let farther = if nearer > count { nearer - 1.0 } else { nearer + 1.0 };
    // Parsing gives the float that is nearest to the decimal, which a product may not be.
    let multiple = |count: f64| format!("{}e{exponent}", count * digit).parse().unwrap_or(number);
    // Adding 0 turns -0 into 0.
    [nearer, farther].map(|count| multiple(count) + 0.0)
}

/// Writes limits with all their digits, so that a legend says exactly where the classes divide.
pub(super) fn texts_of(limits: &[f64]) -> Vec<String> {
    let is_grouped = limits.iter().any(|limit| limit.abs() >= MIN_GROUPED);
    let text_of = |&limit: &f64| {
        if limit != 0.0 && !PLAIN_RANGE.contains(&limit.abs()) {
            format!("{limit:e}")
        } else if is_grouped && limit.fract() == 0.0 {
            grouped(limit)
        } else {
            limit.to_string()
        }
    };
    limits.iter().map(text_of).collect()
}
