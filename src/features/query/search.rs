//! Finding features by a name or an id.

use rayon::prelude::*;

use super::column::Column;
use crate::coords::{Bounds, LatLon};
use crate::features::{FeatureSet, Geometry};
use crate::text::fold::{Likeness, fold};

/// A field with one of these words in its name may tell its feature from the others.
const KEY_WORDS: [&str; 7] = ["id", "code", "iata", "icao", "ident", "ref", "iso"];
const MOST_KEY_FIELDS: usize = 4;

pub(crate) struct Found {
    pub likeness: Likeness,
    pub name: String,
    /// On the feature.
    pub position: LatLon,
    /// `None` for a single point.
    pub extent: Option<Bounds>,
}

impl FeatureSet {
    /// Among those that no filter hides.
    pub(crate) fn search(&self, text: &str, most: usize) -> Vec<Found> {
        let wanted = fold(text);
        let typed = text.trim();
        let is_key = |column: &Column| {
            let name = column.locator.name.to_lowercase();
            name.split(['_', ' ', '-']).any(|word| KEY_WORDS.contains(&word))
        };
        let keys: Vec<_> =
            Column::all(self).into_iter().filter(is_key).take(MOST_KEY_FIELDS).collect();
        let likeness = |at: usize| {
            let name = fold(&self.name_of(at));
            let has_key = || {
                let has_id =
                    self.motion_of(at).is_some() && self.index_of(&typed.into()) == Some(at);
                has_id
                    || keys
                        .iter()
                        .any(|key| key.value(self, at).to_string().eq_ignore_ascii_case(typed))
            };
            match Likeness::of(&name, &wanted) {
                _ if has_key() => Some((Likeness::Same, 0, at)),
                likeness => Some((likeness?, name.len(), at)),
            }
        };
        let shown = (0..self.len())
            .into_par_iter()
            .filter(|&at| !wanted.is_empty() && self.styling.shows(at));
        let mut found: Vec<_> = shown.filter_map(likeness).collect();
        found.sort_unstable();
        let described = |&(likeness, _, at): &(Likeness, usize, usize)| {
            let feature = self.feature(at);
            let name = Some(feature.name()).filter(|name| !name.is_empty()).unwrap_or(typed).into();
            let (position, extent) = match feature.parts[..] {
                [Geometry::Point(position)] => (position, None),
                _ => (self.spot_on(at)?, feature.bounds()),
            };
            Some(Found { likeness, name, position, extent })
        };
        found.iter().filter_map(described).take(most).collect()
    }
}
