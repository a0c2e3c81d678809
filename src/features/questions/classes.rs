//! A column's values in a few classes: as many as the eye tells apart in a cell.

use std::collections::HashMap;

use rayon::prelude::*;

use super::column::Column;
use crate::features::answers::{Classes, Rank};
use crate::features::{FeatureSet, FieldType, Value};
use crate::text::number::{decimals_for, grouped, round_below, trimmed};

/// Limits are found among this many values, taken evenly.
const SAMPLES: usize = 20_000;

impl Classes {
    pub(super) fn of(set: &FeatureSet, column: &Column, most: usize) -> Self {
        let (ranks, names) = if column.is_ordered() {
            ranges(set, column, most)
        } else {
            categories(set, column, most)
        };
        let class_count = names.len();
        let mut meanings: Vec<_> = (0..).map(Rank::Class).zip(names).collect();
        meanings.extend([(Rank::Other, "other".into()), (Rank::Missing, "no value".into())]);
        meanings.retain(|(rank, _)| ranks.contains(rank));
        Self {
            field: column.locator.name.to_string(),
            is_ordered: column.is_ordered(),
            meanings,
            class_count,
            ranks,
        }
    }
}

/// The first of some sorted values in each of equally wide classes. Where a few great values
/// would crowd the rest into one of them, the classes get equally many instead.
fn lower_limits(sample: &[(f64, usize)], count: usize) -> Vec<(f64, usize)> {
    let (least, span) = (sample[0].0, sample[sample.len() - 1].0 - sample[0].0);
    let even = (0..count).map(|class| least + span * class as f64 / count as f64);
    let start_of = |limit: f64| sample.partition_point(|it| it.0 < limit).min(sample.len() - 1);
    let starts: Vec<_> = even.map(start_of).chain([sample.len()]).collect();
    let is_crowded = starts
        .array_windows()
        .any(|[start, end]| end.saturating_sub(*start) * 3 > sample.len() * 2);
    let mut limits: Vec<_> = match is_crowded || !span.is_finite() {
        true => (0..count).map(|class| sample[sample.len() * class / count]).collect(),
        false => starts[..count].iter().map(|&start| sample[start]).collect(),
    };
    limits.dedup_by_key(|limit| limit.0);
    limits
}

fn ranges(set: &FeatureSet, column: &Column, most: usize) -> (Vec<Rank>, Vec<String>) {
    let amounts: Vec<_> =
        (0..set.len()).into_par_iter().map(|at| column.value(set, at).amount()).collect();
    let known = || amounts.iter().enumerate().filter_map(|(at, amount)| Some(((*amount)?, at)));
    let mut sample: Vec<_> = known().step_by(known().count().div_ceil(SAMPLES).max(1)).collect();
    sample.extend(known().min_by(|a, b| a.0.total_cmp(&b.0)));
    sample.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut limits: Vec<_> = sample.chunk_by(|a, b| a.0 == b.0).map(|run| run[0]).collect();
    let has_few_values =
        limits.len() <= most && known().all(|(it, _)| limits.iter().any(|limit| limit.0 == it));
    if !has_few_values {
        limits = lower_limits(&sample, most);
    }
    let mut names: Vec<_> =
        limits.iter().map(|&(_, at)| column.value(set, at).to_string()).collect();
    if !has_few_values {
        for class in (1..limits.len()).filter(|_| column.field_type == FieldType::Number) {
            let (limit, gap) = (limits[class].0, limits[class].0 - limits[class - 1].0);
            // A round number close below it, which still leaves the class before it some room.
            let step = round_below(gap / 2.0);
            names[class] = trimmed((limit / step + 1e-9).floor() * step, decimals_for(step) + 1);
            limits[class].0 = names[class].parse().unwrap_or(limit);
            // Lesser numbers may be years.
            if limits[class].0 >= 1e4 && step >= 1.0 {
                names[class] = grouped(limits[class].0);
            }
        }
        let first = names.get(1).map_or("any".into(), |limit| format!("< {limit}"));
        names = [first]
            .into_iter()
            .chain(names[1..].iter().map(|limit| format!("≥ {limit}")))
            .collect();
    }
    let rank =
        |amount: f64| Rank::Class(limits[1..].partition_point(|limit| limit.0 <= amount) as u8);
    (amounts.iter().map(|amount| amount.map_or(Rank::Missing, rank)).collect(), names)
}

/// The commonest texts.
fn categories(set: &FeatureSet, column: &Column, most: usize) -> (Vec<Rank>, Vec<String>) {
    let text_of = |at| match &*column.value(set, at) {
        Value::Null => None,
        value => Some(value.to_string()),
    };
    let mut counts = HashMap::<String, usize>::new();
    for text in (0..set.len()).step_by(set.len().div_ceil(SAMPLES).max(1)).filter_map(text_of) {
        *counts.entry(text).or_default() += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    let names: Vec<_> = counts.into_iter().take(most).map(|(text, _)| text).collect();
    let rank = |text: String| {
        names.iter().position(|name| *name == text).map_or(Rank::Other, |at| Rank::Class(at as u8))
    };
    (
        (0..set.len()).into_par_iter().map(|at| text_of(at).map_or(Rank::Missing, rank)).collect(),
        names,
    )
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
            let set: FeatureSet =
                values.iter().map(|&it| Feature::point(LatLon::default()).with("n", it)).collect();
            let classes = Classes::of(&set, &Column::named("n", &set).unwrap(), 5);
            let limit = |(_, name): &(Rank, String)| {
                name.strip_prefix("≥ ")?.replace(',', "").parse::<f64>().ok()
            };
            let limits: Vec<_> = classes.meanings.iter().filter_map(limit).collect();
            assert_eq!(limits.len(), 4, "{:?}", classes.meanings);
            for (at, value) in values.iter().enumerate() {
                let class = limits.iter().filter(|&limit| limit <= value).count();
                assert_eq!(classes.rank_of(at), Rank::Class(class as u8));
            }
        }
    }
}
