//! Searches a set's features by name, id or code.

use rayon::prelude::*;

use super::column::Column;
use crate::coords::{Bounds, LatLon};
use crate::features::{Feature, FeatureSet, Geometry, Id, Schema, Value};
use crate::text::fold::{MatchQuality, fold};

/// A field with one of these words in its name, such as `iata_code`, probably identifies features.
const KEY_FIELD_WORDS: [&str; 7] = ["id", "code", "iata", "icao", "ident", "ref", "iso"];
const MAX_KEY_FIELDS: usize = 4;

/// A search for the features that have a name, an id or a code.
#[derive(Clone, PartialEq)]
pub(crate) struct NameQuery {
    pub text: String,
    pub limit: usize,
    /// Of equally good matches, those nearest to this position are kept. Without it, those with the
    /// shortest names are.
    pub near: Option<LatLon>,
}

/// Sorts the best match first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    likeness: MatchQuality,
    remoteness: u64,
    name_length: usize,
    row: u64,
}

/// One result of a search.
#[derive(Clone)]
pub(crate) struct Found {
    pub name: String,
    /// A position on the feature.
    pub position: LatLon,
    /// `None` for a single point.
    pub extent: Option<Bounds>,
    rank: Rank,
}

impl Found {
    fn at(set: &FeatureSet, index: usize, rank: Rank, name_if_none: &str) -> Option<Self> {
        let feature = set.feature(index);
        let name = if feature.name().is_empty() { name_if_none } else { feature.name() };
        let (position, extent) = match feature.parts[..] {
            [Geometry::Point(position)] => (position, None),
            _ => (set.representative_point(index)?, feature.bounds()),
        };
        Some(Self { name: name.into(), position, extent, rank })
    }

    pub fn likeness(&self) -> MatchQuality {
        self.rank.likeness
    }

    /// The result for a feature whose id was written as `text`.
    pub fn by_id(text: &str, row: u64, feature: Feature) -> Option<Self> {
        let rank = Rank { likeness: MatchQuality::Same, remoteness: 0, name_length: 0, row };
        Self::at(&FeatureSet::from_iter([feature]), 0, rank, &format!("id {text}"))
    }
}

impl NameQuery {
    /// Returns the best matches, best first. Features that the filter hides are skipped.
    ///
    /// A name can match in part, but an id or a code must match in full.
    pub fn search(&self, set: &FeatureSet) -> Vec<Found> {
        self.matches_above(set, None)
    }

    fn matches_above(&self, set: &FeatureSet, to_beat: Option<Rank>) -> Vec<Found> {
        let wanted = fold(&self.text);
        if wanted.is_empty() {
            return Vec::new();
        }
        let typed = self.text.trim();
        let mut key_columns = Column::all(set);
        key_columns.retain(|column| is_key(column.name()));
        key_columns.truncate(MAX_KEY_FIELDS);
        let has_digit = typed.contains(|c: char| c.is_ascii_digit());
        let is_typed = |value: &Value| match value {
            Value::Text(text) => text.eq_ignore_ascii_case(typed),
            other => has_digit && other.to_string().eq_ignore_ascii_case(typed),
        };
        let has_typed_key = |index: usize| {
            let has_live_id = set.store().motion_of(index).is_some()
                && set.index_of(&typed.into()) == Some(index);
            has_live_id || key_columns.iter().any(|column| is_typed(&column.value(set, index)))
        };
        let rank_of = |index: usize| {
            let (likeness, name_length) = if has_typed_key(index) {
                (MatchQuality::Same, 0)
            } else {
                let name = fold(&set.store().name_of(index));
                (MatchQuality::of(&name, &wanted)?, name.len())
            };
            if to_beat.is_some_and(|last| likeness > last.likeness) {
                return None;
            }
            let remoteness = self.near.map_or(0, |near| remoteness(set, index, near));
            let rank = Rank { likeness, remoteness, name_length, row: set.row_of(index) };
            to_beat.is_none_or(|last| rank < last).then_some((rank, index))
        };
        let shown = (0..set.len()).into_par_iter().filter(|&index| set.shown().contains(index));
        let mut matches: Vec<_> = shown.filter_map(rank_of).collect();
        matches.sort_unstable();
        let found =
            matches.into_iter().filter_map(|(rank, index)| Found::at(set, index, rank, typed));
        found.take(self.limit).collect()
    }

    /// Adds the matches in one batch of a source to the best ones so far.
    pub fn add_matches(&self, batch: &FeatureSet, best: &mut Vec<Found>) {
        let to_beat = best.get(self.limit.saturating_sub(1)).map(|last| last.rank);
        self.merge(best, self.matches_above(batch, to_beat));
    }

    /// Keeps the best of both lists, each feature only once.
    pub fn merge(&self, best: &mut Vec<Found>, others: Vec<Found>) {
        best.extend(others);
        best.sort_by_key(|found| (found.rank.row, found.rank));
        best.dedup_by_key(|found| found.rank.row);
        best.sort_by_key(|found| found.rank);
        best.truncate(self.limit);
    }
}

/// The ids that a text may stand for, since `7` and `"7"` are written alike.
pub(crate) fn ids_written_as(text: &str) -> impl Iterator<Item = Id> {
    let number = text.parse::<i64>().map(Id::from).or(text.parse::<u64>().map(Id::from));
    let exact_number = number.ok().filter(|id| id.to_string() == text);
    exact_number.into_iter().chain([text.into()])
}

impl Schema {
    /// The names of the fields that a search reads.
    pub fn searched_fields(&self) -> Vec<String> {
        let keys = self.fields.iter().filter(|field| is_key(field.name())).take(MAX_KEY_FIELDS);
        let declared = [self.name_field, self.id_field].into_iter().flatten();
        let declared = declared.map(|index| &self.fields[index]);
        keys.chain(declared).map(|field| field.name().into()).collect()
    }
}

impl FeatureSet {
    /// The index of the feature whose id is written as `text`. Where features have no ids, the row
    /// number stands in.
    pub(crate) fn index_with_id(&self, text: &str) -> Option<usize> {
        let by_row = || {
            let row: u64 = text.parse().ok()?;
            let index = (0..self.len()).find(|&index| self.row_of(index) == row)?;
            self.feature(index).id().is_none().then_some(index)
        };
        ids_written_as(text).find_map(|id| self.index_of(&id)).or_else(by_row)
    }
}

/// A number that grows with the distance to the feature's first position. It is the haversine,
/// which is far quicker to compute than a geodesic.
fn remoteness(set: &FeatureSet, index: usize, from: LatLon) -> u64 {
    let feature = set.feature(index);
    let Some(to) = feature.parts.first().and_then(Geometry::first_position) else {
        return u64::MAX;
    };
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let widths = from.lat().to_radians().cos() * to.lat().to_radians().cos();
    let sum = haversine(to.lat() - from.lat()) + widths * haversine(to.lon() - from.lon());
    // The bits of positive numbers sort as the numbers do.
    sum.abs().to_bits()
}

/// Whether a column's name suggests that it holds ids or codes.
fn is_key(name: &str) -> bool {
    name.to_lowercase().split(['_', ' ', '-']).any(|word| KEY_FIELD_WORDS.contains(&word))
}
