//! `Steps`: the ranges into which a method divides some numbers. As in mapclassify, a value that
//! equals a limit belongs to the class below it.

use super::classing::{Breaks, Classing, Method};
use super::coloring::share_of;
use super::natural_breaks;
use super::ramp::Ramp;
use super::rounding::{rounded, texts_of};

/// A computed limit that misses a value by less than this share of it has only been rounded wrongly.
const FLOAT_NOISE: f64 = 1e-12;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Steps {
    /// The greatest value of each class but the last.
    limits: Vec<f64>,
    /// What a legend calls each class, such as "10 – 20".
    pub names: Vec<String>,
}

impl Steps {
    /// Divides finite numbers, which must be sorted. Without a method, the steps are equal.
    pub fn of_numbers(classing: &Classing, sorted: &[f64]) -> Self {
        if let Some(breaks) = &classing.breaks {
            return Self::between(breaks);
        }
        let mut limits = exact_limits(classing, sorted);
        if !limits.is_empty() {
            limits = rounded(&limits, sorted);
        }
        Self::named(&texts_of(&limits), limits)
    }

    /// Like [`Self::of_numbers`], for times. Each limit is one of the times, which `text_of` writes.
    pub fn of_times(classing: &Classing, sorted: &[f64], text_of: impl Fn(f64) -> String) -> Self {
        if let Some(breaks) = &classing.breaks {
            return Self::between(breaks);
        }
        let last_up_to =
            |limit: f64| sorted[sorted.partition_point(|&time| time <= limit).max(1) - 1];
        let mut limits: Vec<_> =
            exact_limits(classing, sorted).into_iter().map(last_up_to).collect();
        limits.dedup();
        let texts: Vec<_> = limits.iter().copied().map(text_of).collect();
        Self::named(&texts, limits)
    }

    pub fn between(breaks: &Breaks) -> Self {
        let texts = if breaks.are_dates { breaks.texts() } else { texts_of(breaks.limits()) };
        Self::named(&texts, breaks.limits().into())
    }

    fn named(texts: &[String], limits: Vec<f64>) -> Self {
        let Some((first, last)) = texts.first().zip(texts.last()) else {
            return Self { limits, names: vec!["any".into()] };
        };
        // A dash is hard to read beside a minus sign or a date.
        let link = if texts.iter().any(|text| text.contains('-')) { "to" } else { "–" };
        let mut names = vec![format!("≤ {first}")];
        names.extend(texts.array_windows().map(|[low, high]| format!("{low} {link} {high}")));
        names.push(format!("> {last}"));
        Self { limits, names }
    }

    pub fn class_of(&self, value: f64) -> usize {
        self.limits.partition_point(|&limit| limit < value)
    }

    /// The colour of each class, from one end of the ramp to the other.
    pub fn colors(&self, ramp: Ramp) -> Vec<[u8; 3]> {
        let count = self.names.len();
        (0..count).map(|class| ramp.color(share_of(class, count))).collect()
    }
}

/// The limits before they are rounded. They rise, and all lie below the greatest value.
fn exact_limits(classing: &Classing, sorted: &[f64]) -> Vec<f64> {
    let Some((&min, &max)) = sorted.first().zip(sorted.last()) else { return Vec::new() };
    let count = classing.class_count();
    let between = |low: f64, high: f64, share: f64| low * (1.0 - share) + high * share;
    let shares = (1..count).map(|class| class as f64 / count as f64);
    let least_positive = sorted.iter().find(|&&value| value > 0.0);
    let mut limits: Vec<_> = match (classing.method, least_positive) {
        (Some(Method::Natural), _) => natural_breaks::limits(sorted, count),
        (Some(Method::Quantile), _) => {
            let quantile = |class: usize| {
                let place = class * (sorted.len() - 1);
                let before = place / count;
                let after = place.div_ceil(count);
                between(sorted[before], sorted[after], (place % count) as f64 / count as f64)
            };
            (1..count).map(quantile).collect()
        }
        // Zero and negative numbers have no logarithm, and fall into the first class.
        (Some(Method::Log), Some(least)) => {
            shares.map(|share| between(least.ln(), max.ln(), share).exp()).collect()
        }
        _ => shares.map(|share| between(min, max, share)).collect(),
    };
    for limit in &mut limits {
        let noise = limit.abs() * FLOAT_NOISE;
        let reached = &sorted[..sorted.partition_point(|&value| value <= *limit + noise)];
        *limit = reached.last().copied().filter(|&value| value >= *limit - noise).unwrap_or(*limit);
    }
    limits.dedup();
    limits.retain(|&limit| limit < max);
    limits
}
