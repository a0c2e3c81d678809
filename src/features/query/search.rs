//! Searches a set's features by name, id or code.

use rayon::prelude::*;

use super::column::Column;
use crate::coords::{Bounds, LatLon};
use crate::features::{FeatureSet, Geometry};
use crate::text::fold::{MatchQuality, fold};

/// A field with one of these words in its name, such as `iata_code`, probably identifies features.
const KEY_FIELD_WORDS: [&str; 7] = ["id", "code", "iata", "icao", "ident", "ref", "iso"];
const MAX_KEY_FIELDS: usize = 4;

/// One result of a search.
pub(crate) struct Found {
    pub likeness: MatchQuality,
    pub name: String,
    /// A position on the feature.
    pub position: LatLon,
    /// `None` for a single point.
    pub extent: Option<Bounds>,
}

impl FeatureSet {
    /// Returns up to `limit` features that match `text`, best first. Features that the filter hides
    /// are skipped.
    ///
    /// A name can match in part, but an id or a code must match in full.
    pub(crate) fn search(&self, text: &str, limit: usize) -> Vec<Found> {
        let wanted = fold(text);
        if wanted.is_empty() {
            return Vec::new();
        }
        let typed = text.trim();
        let key_columns: Vec<_> =
            Column::all(self).into_iter().filter(is_key).take(MAX_KEY_FIELDS).collect();
        let has_typed_key = |index: usize| {
            let has_live_id =
                self.motion_of(index).is_some() && self.index_of(&typed.into()) == Some(index);
            has_live_id
                || key_columns
                    .iter()
                    .any(|column| column.value(self, index).to_string().eq_ignore_ascii_case(typed))
        };
        // Results are sorted by how well they match, and then the shortest name comes first.
        let sort_key = |index: usize| {
            if has_typed_key(index) {
                return Some((MatchQuality::Same, 0, index));
            }
            let name = fold(&self.name_of(index));
            Some((MatchQuality::of(&name, &wanted)?, name.len(), index))
        };
        let shown = (0..self.len()).into_par_iter().filter(|&index| self.styling.shows(index));
        let mut matches: Vec<_> = shown.filter_map(sort_key).collect();
        matches.sort_unstable();

        let describe = |(likeness, _, index)| {
            let feature = self.feature(index);
            let name = if feature.name().is_empty() { typed } else { feature.name() };
            let (position, extent) = match feature.parts[..] {
                [Geometry::Point(position)] => (position, None),
                _ => (self.representative_point(index)?, feature.bounds()),
            };
            Some(Found { likeness, name: name.into(), position, extent })
        };
        matches.into_iter().filter_map(describe).take(limit).collect()
    }
}

/// Whether the column's name suggests that it holds ids or codes.
fn is_key(column: &Column) -> bool {
    let name = column.name().to_lowercase();
    name.split(['_', ' ', '-']).any(|word| KEY_FIELD_WORDS.contains(&word))
}
