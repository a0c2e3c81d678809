//! A column's values in a few classes: as many as the eye tells apart in a cell.

use std::borrow::Cow;
use std::collections::HashMap;

use rayon::prelude::*;

use super::column::Column;
use crate::features::styling::{Classes, Past, Rank, Scale};
use crate::features::{FeatureSet, FieldType, Value};
use crate::text::number::{decimals_for, grouped, round_below, trimmed};

/// Limits are found among this many values, taken evenly.
const SAMPLES: usize = 20_000;

impl Classes {
    pub(super) fn of(set: &FeatureSet, column: &Column, most: usize, mut past: Past) -> Self {
        let amounts = past.values.iter().map(|value| value.amount().unwrap_or_default());
        past.range =
            [amounts.clone().next(), amounts.clone().next_back()].map(Option::unwrap_or_default);
        past.added_at_review = past.added;
        let (scale, ranks, names) = if column.is_ordered() {
            ranges(set, column, most, &past.values)
        } else {
            categories(set, column, most)
        };
        let mut classes = Self {
            field: column.locator.name.to_string(),
            is_ordered: column.is_ordered(),
            meanings: Vec::new(),
            field_type: column.field_type,
            names,
            scale,
            ranks,
            past,
        };
        let all = (0..classes.names.len() as u8).map(Rank::Class);
        for rank in all.chain([Rank::Other, Rank::Missing]) {
            // A key that followed the moment would never hold still.
            let may_come = matches!(rank, Rank::Class(_)) && classes.past.added > 0;
            if may_come || classes.ranks.contains(&rank) {
                classes.explain(rank);
            }
        }
        classes
    }

    /// Gives a rank its line in the key, if it has none.
    pub(super) fn explain(&mut self, rank: Rank) {
        if self.meanings.iter().any(|(known, _)| *known == rank) {
            return;
        }
        let meaning = match rank {
            Rank::Class(class) => &self.names[usize::from(class)],
            Rank::Other => "other",
            Rank::Missing => "no value",
        };
        self.meanings.push((rank, meaning.into()));
        self.meanings.sort_by_key(|&(rank, _)| (rank == Rank::Missing, rank == Rank::Other, rank));
    }
}

impl Scale {
    /// `None` for an amount that has no class.
    pub(super) fn rank(&self, amount: Option<f64>) -> Option<Rank> {
        let Some(amount) = amount else { return Some(Rank::Missing) };
        let class = match self {
            Self::Limits(limits) => limits[1..].partition_point(|&limit| limit <= amount),
            Self::Amounts(amounts) => amounts.iter().position(|&own| own == amount)?,
            Self::Texts => return None,
        };
        Some(Rank::Class(class as u8))
    }
}

/// The first of some sorted values in each of equally wide classes. Where a few great values
/// would crowd the rest into one of them, the classes get equally many instead.
fn lower_limits(sample: &[(f64, usize)], count: usize) -> Vec<(f64, usize)> {
    let least = sample[0].0;
    let span = sample[sample.len() - 1].0 - sample[0].0;
    let even = (0..count).map(|class| least + span * class as f64 / count as f64);
    let start_of = |limit: f64| sample.partition_point(|it| it.0 < limit).min(sample.len() - 1);
    let starts: Vec<_> = even.map(start_of).chain([sample.len()]).collect();
    let is_crowded = starts
        .array_windows()
        .any(|[start, end]| end.saturating_sub(*start) * 3 > sample.len() * 2);
    let mut limits: Vec<_> = if is_crowded || !span.is_finite() {
        (0..count).map(|class| sample[sample.len() * class / count]).collect()
    } else {
        starts[..count].iter().map(|&start| sample[start]).collect()
    };
    limits.dedup_by_key(|limit| limit.0);
    limits
}

type Classing = (Scale, Vec<Rank>, Vec<String>);

fn ranges(set: &FeatureSet, column: &Column, most: usize, past: &[Value]) -> Classing {
    let value = |at: usize| match at.checked_sub(set.len()) {
        Some(at) => Cow::Borrowed(&past[at]),
        None => column.value(set, at),
    };
    let amounts: Vec<_> =
        (0..set.len() + past.len()).into_par_iter().map(|at| value(at).amount()).collect();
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
    let mut names: Vec<_> = limits.iter().map(|&(_, at)| value(at).to_string()).collect();
    if !has_few_values {
        for class in (1..limits.len()).filter(|_| column.field_type == FieldType::Number) {
            let limit = limits[class].0;
            let gap = limits[class].0 - limits[class - 1].0;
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
    let limits = limits.into_iter().map(|(limit, _)| limit).collect();
    let scale = if has_few_values { Scale::Amounts(limits) } else { Scale::Limits(limits) };
    let ranks = amounts[..set.len()].iter().map(|&amount| scale.rank(amount).unwrap_or_default());
    (scale.clone(), ranks.collect(), names)
}

/// The commonest texts.
fn categories(set: &FeatureSet, column: &Column, most: usize) -> Classing {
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
        Scale::Texts,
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
            let classes = Classes::of(&set, &Column::named("n", &set).unwrap(), 5, Past::default());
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
