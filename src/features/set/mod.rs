//! `FeatureSet` and the methods that read it. Within the crate, a feature is referred to by its
//! index in the set.

mod batching;
mod editing;
mod native_bounds;
mod typing;
mod unplaced;
mod written_dates;

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

pub(crate) use self::typing::Typing;
pub(crate) use self::written_dates::DateSurveys;
use super::counts::Counts;
use super::dates::DateOrder;
use super::feature::Feature;
use super::fields::{Field, Fields};
use super::id::Id;
use super::index::Projected;
use super::native::NativeBounds;
use super::provenance::Provenance;
use super::shown::{Shown, ShownCache};
use super::store::{Batches, Store};
use super::style::Style;
use super::styling::Styling;
use crate::coords::LatLon;

/// A collection of features, indexed by position and by id. Inserting or removing a feature is
/// cheap even in a large set.
///
/// Lines and areas are painted in the order in which they were first inserted.
///
/// ```
/// use mapglass::coords::LatLon;
/// use mapglass::features::{Feature, FeatureSet, FieldType};
///
/// let mut quakes = FeatureSet::default();
/// quakes.insert(Feature::point(LatLon::new(38.3, 142.4)?).with_id("tohoku").with("mag", 9.1));
/// assert_eq!(quakes.fields()[0].field_type(), FieldType::Number);
/// assert!(quakes.remove("tohoku").is_some() && quakes.is_empty());
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Default)]
pub struct FeatureSet {
    pub(crate) provenance: Provenance,
    pub(super) native_bounds: NativeBounds,
    /// The level of the `Thinning` that the features were picked by, which is 0 unless they are a
    /// sample. Each small feature then stands for 2 to this power.
    pub(crate) sample_level: u8,
    /// The order that the user has given for dates that do not show theirs.
    pub(super) asked_date_order: Option<DateOrder>,
    store: Store,
    /// The rows that have no position. A selection of features has none of them.
    pub(super) unplaced: Batches,
    fields: Fields,
    counts: Counts,
    shown_cache: ShownCache,
    pub(super) styling: Styling,
}

impl FeatureSet {
    /// Returns the number of features.
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether the set has no features.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns the total number of positions in all geometries.
    pub fn vertex_count(&self) -> usize {
        self.counts.vertices
    }

    pub(crate) fn line_count(&self) -> usize {
        self.counts.lines
    }

    pub(crate) fn area_count(&self) -> usize {
        self.counts.areas
    }

    pub(crate) fn point_count(&self) -> usize {
        self.counts.points
    }

    /// Returns the attribute keys that the features have, with their types, in order of first
    /// appearance.
    pub fn fields(&self) -> Vec<Field> {
        self.fields.list()
    }

    pub(crate) fn field_count(&self) -> usize {
        self.fields.len()
    }

    pub(crate) fn has_field(&self, name: &str) -> bool {
        self.fields.contains(name)
    }

    /// Iterates over the features in order of insertion, except that a removal moves the last
    /// feature into the gap.
    ///
    /// The items are `Cow`s because what is read from a file is stored compactly, and is turned into
    /// features only when it is needed.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'_, Feature>> {
        (0..self.len()).map(|index| self.feature(index))
    }

    /// Returns the feature with this id. If a file gave the same id to several, it is the last one.
    pub fn get(&self, id: impl Into<Id>) -> Option<Cow<'_, Feature>> {
        self.index_of(&id.into()).map(|index| self.feature(index))
    }

    pub(crate) fn index_of(&self, id: &Id) -> Option<usize> {
        self.store.index_of(id)
    }

    pub(crate) fn store(&self) -> &Store {
        &self.store
    }

    /// The row number of the feature at this index, by which its source finds it again.
    pub(crate) fn row_of(&self, index: usize) -> u64 {
        self.store.row_of(index)
    }

    /// About how many bytes the set takes once it is indexed. Batches that it shares with other
    /// sets count in full.
    pub(crate) fn bytes(&self) -> u64 {
        let rows = self.store.bytes() + self.unplaced.bytes();
        (rows + self.fields.bytes() + self.styling.bytes()) as u64
    }

    /// A set of packed features. `fields` must include all their attributes.
    pub(super) fn from_packed(store: Store, fields: Fields) -> Self {
        Self { counts: store.packed_counts(), store, fields, ..Self::default() }
    }

    /// Subtracts vertices that a reader added, so that the count matches the file.
    pub(crate) fn discount_vertices(&mut self, count: usize) {
        self.counts.vertices = self.counts.vertices.saturating_sub(count);
    }

    /// The feature at this index, or an empty feature if the index is out of range.
    pub(crate) fn feature(&self, index: usize) -> Cow<'_, Feature> {
        self.store.feature(index)
    }

    /// The feature's own marker colour, if it has one.
    pub(crate) fn marker_of(&self, index: usize) -> Option<[u8; 3]> {
        self.store.style_of(index).marker
    }

    /// The colour that the file gives a feature's marker, line or fill.
    pub(crate) fn own_color_of(&self, index: usize) -> Option<[u8; 3]> {
        let style = self.feature(index).style;
        let opaque = |[red, green, blue, _]: [u8; 4]| [red, green, blue];
        style.marker.or(style.stroke.or(style.fill).map(opaque))
    }

    /// The features that pass the filter.
    pub(crate) fn shown(&self) -> Shown<'_> {
        Shown::new(&self.store, &self.styling, &self.shown_cache)
    }

    pub(super) fn clear_cached_results(&mut self) {
        self.shown_cache = ShownCache::default();
    }

    /// A position on the feature: the `Shape::middle` of the area or piece of a line that has the
    /// largest extent, or else the feature's first position.
    pub(crate) fn representative_point(&self, index: usize) -> Option<LatLon> {
        let parts = self.store.parts_of(index);
        let mut projected = Projected::default();
        projected.add(index, 0, &parts, Style::default());
        projected.middle().map(LatLon::from_mercator).or_else(|| parts.first()?.first_position())
    }

    pub(super) fn counts(&self) -> Counts {
        self.counts
    }

    /// Describes the content in words, such as "2 points, 1 area".
    pub(crate) fn summary(&self) -> String {
        self.counts.summary()
    }
}

/// If several features have the same id, the last one is kept.
impl FromIterator<Feature> for FeatureSet {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        let mut kept = Vec::new();
        let mut by_id = HashMap::new();
        for feature in features {
            let next_index = kept.len();
            let index = match feature.id() {
                Some(id) => *by_id.entry(id.clone()).or_insert(next_index),
                None => next_index,
            };
            if index == next_index {
                kept.push(feature);
            } else {
                kept[index] = feature;
            }
        }
        let mut fields = Fields::default();
        let mut counts = Counts::default();
        for feature in &mut kept {
            fields.add(feature);
            counts.add(&feature.parts);
        }
        Self { store: Store::from_features(kept), fields, counts, ..Self::default() }
    }
}

impl Extend<Feature> for FeatureSet {
    fn extend<I: IntoIterator<Item = Feature>>(&mut self, features: I) {
        for feature in features {
            self.insert(feature);
        }
    }
}

impl fmt::Debug for FeatureSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("FeatureSet").field(&self.summary()).finish()
    }
}
