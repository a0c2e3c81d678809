//! Sorts a column's values into a few classes for colouring or sizing: ranges for numbers and
//! times, and categories for text. Unless the user has chosen a method, it is picked to suit the values.

use std::borrow::Cow;
use std::collections::HashMap;

use rayon::prelude::*;

use super::column::Column;
use crate::features::styling::{Classes, Rank, Scale, ValueHistory};
use crate::features::{FeatureSet, FieldType, Value};
use crate::style::{Classing, Coloring, Method, Steps};
use crate::text::number::{decimals_for, grouped, round_below, trimmed};

/// Automatic class limits and categories are chosen from an evenly spaced sample of at most this many values.
const MAX_SAMPLES: usize = 20_000;
/// Limits from this size up get thousands separators. Smaller numbers may be years.
const MIN_GROUPED_LIMIT: f64 = 1e4;

/// The result of classifying a column.
struct Classification {
    scale: Scale,
    /// The class of each feature.
    ranks: Vec<Rank>,
    /// The name of each class.
    names: Vec<String>,
}

/// One value of an ordered column.
#[derive(Clone, Copy)]
struct Sample {
    number: f64,
    /// Where to find the original value, whose text may name a class.
    index: usize,
}

/// The values of a column, followed by those of the history.
#[derive(Clone, Copy)]
struct Values<'a> {
    set: &'a FeatureSet,
    column: &'a Column,
    history: &'a [Value],
    /// Whether a feature that the filter hides counts as one without a value.
    obeys_filter: bool,
}

impl Classes {
    /// Classifies a column. Ranges also cover the values in `history`.
    pub(super) fn new(
        set: &FeatureSet,
        column: &Column,
        coloring: Coloring,
        mut history: ValueHistory,
    ) -> Self {
        let number = |value: Option<&Value>| value.and_then(Value::ordinal).unwrap_or_default();
        history.classified_range = [number(history.values.first()), number(history.values.last())];
        history.added_when_classified = history.added;
        let is_ordered = coloring.makes_ranges_of(column);
        let all = Values { set, column, history: &history.values, obeys_filter: false };
        let Classification { scale, ranks, names } = classify_for_filter(all, &coloring);
        let mut classes = Self {
            field: column.locator.name.to_string(),
            is_ordered,
            coloring,
            legend_entries: Vec::new(),
            field_type: column.field_type,
            names,
            scale,
            ranks,
            history,
            fitted_to: set.len(),
        };
        let class_ranks = (0..classes.names.len() as u8).map(Rank::Class);
        for rank in class_ranks.chain([Rank::Other, Rank::Missing]) {
            // A live layer lists its empty classes too, or its legend would change all the time.
            let has_fixed_classes =
                classes.history.added > 0 || matches!(classes.scale, Scale::Steps(_));
            let is_always_listed = matches!(rank, Rank::Class(_)) && has_fixed_classes;
            let is_listed = |(index, own): (usize, &Rank)| {
                *own == rank && (is_ordered && rank != Rank::Missing || set.styling.shows(index))
            };
            if is_always_listed || classes.ranks.iter().enumerate().any(is_listed) {
                classes.add_to_legend(rank);
            }
        }
        classes
    }

    /// Adds a legend entry for this rank, unless it has one.
    pub(super) fn add_to_legend(&mut self, rank: Rank) {
        if self.legend_entries.iter().any(|(known, _)| *known == rank) {
            return;
        }
        let text = match rank {
            Rank::Class(class) => &self.names[usize::from(class)],
            Rank::Other => "other",
            Rank::Missing => "no value",
        };
        self.legend_entries.push((rank, text.into()));
        // The classes come first, then "other", then "no value".
        self.legend_entries
            .sort_by_key(|&(rank, _)| (rank == Rank::Missing, rank == Rank::Other, rank));
    }
}

impl Coloring {
    /// Whether the column's values are divided into ranges, and not taken as categories.
    pub(super) fn makes_ranges_of(&self, column: &Column) -> bool {
        column.is_ordered() && self.classing.method != Some(Method::Unique)
    }
}

impl Scale {
    /// The rank of a number, or `None` if no class covers it.
    pub(super) fn rank(&self, number: Option<f64>) -> Option<Rank> {
        let Some(number) = number else { return Some(Rank::Missing) };
        let class = match self {
            Self::Ranges(limits) => limits[1..].partition_point(|&limit| limit <= number),
            Self::Steps(steps) => steps.class_of(number),
            Self::Distinct(numbers) => numbers.iter().position(|&known| known == number)?,
            Self::Categories => return None,
        };
        Some(Rank::Class(class as u8))
    }
}

impl<'a> Values<'a> {
    fn get(self, index: usize) -> Cow<'a, Value> {
        match index.checked_sub(self.set.len()) {
            Some(history_index) => Cow::Borrowed(&self.history[history_index]),
            None if self.obeys_filter && !self.set.styling.shows(index) => Cow::Owned(Value::Null),
            None => self.column.value(self.set, index),
        }
    }

    fn numbers(self) -> Vec<Option<f64>> {
        let indices = (0..self.set.len() + self.history.len()).into_par_iter();
        indices.map(|index| self.get(index).ordinal()).collect()
    }
}

/// A filter leaves automatic classes alone, so that a feature keeps its colour, unless they would
/// no longer tell the features that pass apart. A chosen method is about the features that show.
fn classify_for_filter(all: Values, coloring: &Coloring) -> Classification {
    let shown = || (0..all.set.len()).filter(|&index| all.set.styling.shows(index));
    let has_value = |index| *all.get(index) != Value::Null;
    if !all.set.styling.is_hidden.contains(&true) || !shown().any(has_value) {
        return classify(all, coloring);
    }
    let passing = Values { obeys_filter: true, ..all };
    if coloring.classing.method.is_some() && coloring.makes_ranges_of(all.column) {
        return classify(passing, coloring);
    }
    let of_all = classify(all, coloring);
    let ranks = || shown().map(|index| of_all.ranks[index]).filter(|&rank| rank != Rank::Missing);
    let is_telling = match of_all.scale {
        Scale::Ranges(_) => ranks().min() != ranks().max(),
        Scale::Categories => ranks().all(|rank| rank != Rank::Other),
        Scale::Steps(_) | Scale::Distinct(_) => true,
    };
    if is_telling { of_all } else { classify(passing, coloring) }
}

fn classify(values: Values, coloring: &Coloring) -> Classification {
    let classing = &coloring.classing;
    if !coloring.makes_ranges_of(values.column) {
        categories(values, coloring)
    } else if classing.method.is_some() || classing.breaks.is_some() {
        chosen_ranges(values, classing)
    } else {
        ranges(values, classing.class_count())
    }
}

/// Classifies all numbers or times by the user's method or breaks.
fn chosen_ranges(values: Values, classing: &Classing) -> Classification {
    let Values { set, column, .. } = values;
    let numbers = values.numbers();
    let mut sorted: Vec<_> = numbers.iter().flatten().copied().filter(|n| n.is_finite()).collect();
    sorted.par_sort_unstable_by(f64::total_cmp);
    let text_of = |time: f64| {
        let index = numbers.iter().position(|&number| number == Some(time)).unwrap_or_default();
        values.get(index).to_string()
    };
    let steps = if column.field_type == FieldType::Time {
        Steps::of_times(classing, &sorted, text_of)
    } else {
        Steps::of_numbers(classing, &sorted)
    };
    let names = steps.names.clone();
    Classification::of_numbers(Scale::Steps(steps), names, &numbers[..set.len()])
}

impl Classification {
    fn of_numbers(scale: Scale, names: Vec<String>, numbers: &[Option<f64>]) -> Self {
        let ranks = numbers.iter().map(|&number| scale.rank(number).unwrap_or_default()).collect();
        Self { scale, ranks, names }
    }
}

/// Classifies numbers or times. If there are no more distinct values than classes, each value gets
/// its own class.
fn ranges(values: Values, max_classes: usize) -> Classification {
    let Values { set, column, .. } = values;
    let numbers = values.numbers();
    let samples = sorted_samples(&numbers);
    let distinct: Vec<_> =
        samples.chunk_by(|a, b| a.number == b.number).map(|run| run[0]).collect();
    // The samples may have missed a rare value, so check all the numbers.
    let is_among_distinct = |number: &f64| distinct.iter().any(|known| known.number == *number);
    let has_few_values =
        distinct.len() <= max_classes && numbers.iter().flatten().all(is_among_distinct);
    let class_starts = if has_few_values { distinct } else { lower_limits(&samples, max_classes) };
    let mut limits: Vec<_> = class_starts.iter().map(|start| start.number).collect();
    let mut names: Vec<_> =
        class_starts.iter().map(|start| values.get(start.index).to_string()).collect();

    let scale = if has_few_values {
        Scale::Distinct(limits)
    } else {
        if column.field_type == FieldType::Number {
            round_limits(&mut limits, &mut names);
        }
        names = range_names(&names);
        Scale::Ranges(limits)
    };
    Classification::of_numbers(scale, names, &numbers[..set.len()])
}

/// Picks evenly spaced samples from the numbers that are not missing, and sorts them by value.
fn sorted_samples(numbers: &[Option<f64>]) -> Vec<Sample> {
    let present = || {
        let indexed = numbers.iter().enumerate();
        indexed.filter_map(|(index, &number)| Some(Sample { number: number?, index }))
    };
    let stride = present().count().div_ceil(MAX_SAMPLES).max(1);
    let mut samples: Vec<_> = present().step_by(stride).collect();
    // The first class must start at the true minimum, which the stride may have skipped.
    samples.extend(present().min_by(|a, b| a.number.total_cmp(&b.number)));
    samples.sort_by(|a, b| a.number.total_cmp(&b.number));
    samples
}

/// Returns the first of the sorted `samples` in each class.
///
/// The classes are equal intervals. But if outliers would crowd over two thirds of the samples into
/// one class, quantiles are used instead, so that the classes have equal counts.
fn lower_limits(samples: &[Sample], class_count: usize) -> Vec<Sample> {
    let last = samples.len() - 1;
    let min = samples[0].number;
    let span = samples[last].number - min;
    let equal_limits = (0..class_count).map(|class| min + span * class as f64 / class_count as f64);
    let start_of = |limit: f64| samples.partition_point(|sample| sample.number < limit).min(last);
    let starts: Vec<_> = equal_limits.map(start_of).chain([samples.len()]).collect();
    let is_crowded = starts
        .array_windows()
        .any(|[start, end]| end.saturating_sub(*start) * 3 > samples.len() * 2);
    let mut limits: Vec<_> = if is_crowded || !span.is_finite() {
        (0..class_count).map(|class| samples[samples.len() * class / class_count]).collect()
    } else {
        starts[..class_count].iter().map(|&start| samples[start]).collect()
    };
    limits.dedup_by_key(|limit| limit.number);
    limits
}

/// Lowers each limit but the first to a round number, and rewrites its text to match.
fn round_limits(limits: &mut [f64], texts: &mut [String]) {
    for class in 1..limits.len() {
        let limit = limits[class];
        // A step of at most half the gap leaves room for the class below.
        let step = round_below((limit - limits[class - 1]) / 2.0);
        // The small offset keeps a limit that is already round from dropping by a whole step.
        let rounded = (limit / step + 1e-9).floor() * step;
        texts[class] = trimmed(rounded, decimals_for(step) + 1);
        // Parse the text back, so that the limit is exactly what the legend says.
        limits[class] = texts[class].parse().unwrap_or(limit);
        if limits[class] >= MIN_GROUPED_LIMIT && step >= 1.0 {
            texts[class] = grouped(limits[class]);
        }
    }
}

/// Names ranges after their lower limits: 3, 10 and 20 give "< 10", "≥ 10" and "≥ 20".
fn range_names(limits: &[String]) -> Vec<String> {
    let first = limits.get(1).map_or("any".into(), |limit| format!("< {limit}"));
    let others = limits[1..].iter().map(|limit| format!("≥ {limit}"));
    [first].into_iter().chain(others).collect()
}

/// Classifies text. The most common values get a class each, and the rest are "other".
fn categories(values: Values, coloring: &Coloring) -> Classification {
    let Values { set, column, .. } = values;
    let text_of = |index| match &*values.get(index) {
        Value::Null => None,
        value => Some(value.to_string()),
    };
    let counted =
        || (0..set.len()).filter(|&index| !values.obeys_filter || set.styling.shows(index));
    let stride = counted().count().div_ceil(MAX_SAMPLES).max(1);
    let mut counts = HashMap::<String, usize>::new();
    for text in counted().step_by(stride).filter_map(text_of) {
        *counts.entry(text).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by(|(a_text, a_count), (b_text, b_count)| {
        b_count.cmp(a_count).then_with(|| a_text.cmp(b_text))
    });
    counts.truncate(coloring.category_count());
    let mut names: Vec<_> = counts.into_iter().map(|(text, _)| text).collect();
    // Codes, and categories along a ramp, are easier to find in their own order.
    if coloring.ramp.is_some() || column.is_ordered() {
        let number = |name: &str| name.parse::<f64>().unwrap_or_default();
        names.sort_by(|a, b| number(a).total_cmp(&number(b)).then_with(|| a.cmp(b)));
    }
    let rank_of = |index| {
        let Some(text) = text_of(index) else { return Rank::Missing };
        let class = names.iter().position(|name| *name == text);
        class.map_or(Rank::Other, |class| Rank::Class(class as u8))
    };
    let ranks = (0..set.len()).into_par_iter().map(rank_of).collect();
    Classification { scale: Scale::Categories, ranks, names }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coords::LatLon;
    use crate::features::Feature;

    #[test]
    fn every_value_lies_within_the_limits_that_its_class_is_named_by() {
        let mut random = fastrand::Rng::with_seed(3);
        for power in [1, 1, 3, 12] {
            let scale = 10f64.powi(random.i32(-4..9));
            let values: Vec<_> =
                (0..300).map(|_| (random.f64().powi(power) - 0.01) * scale).collect();
            let set: FeatureSet = values
                .iter()
                .map(|&value| Feature::point(LatLon::default()).with("n", value))
                .collect();
            let classes = Classes::new(
                &set,
                &Column::named("n", &set).unwrap(),
                Coloring::default(),
                ValueHistory::default(),
            );
            let limit = |(_, name): &(Rank, String)| {
                name.strip_prefix("≥ ")?.replace(',', "").parse::<f64>().ok()
            };
            let limits: Vec<_> = classes.legend_entries.iter().filter_map(limit).collect();
            assert_eq!(limits.len(), 4, "{:?}", classes.legend_entries);
            for (index, value) in values.iter().enumerate() {
                let class = limits.iter().filter(|&limit| limit <= value).count();
                assert_eq!(classes.rank_of(index), Rank::Class(class as u8));
            }
        }
    }
}
