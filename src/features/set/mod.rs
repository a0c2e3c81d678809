//! `FeatureSet` and the methods that read it. Within the crate, a feature is referred to by its
//! index in the set.

mod editing;
mod native_bounds;
mod written_dates;

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::sync::OnceLock;

use super::counts::Counts;
use super::dates::DateOrder;
use super::extent::Extent;
use super::feature::Feature;
use super::fields::{Field, Fields};
use super::geometry::Geometry;
use super::id::Id;
use super::index::{Index, Projected, Shape};
use super::motion::Motion;
use super::native::NativeBounds;
use super::profile::Profile;
use super::provenance::Provenance;
use super::rows::Rows;
use super::schema::Schema;
use super::style::Style;
use super::styling::Styling;
use super::value::Value;
use crate::coords::{Bounds, LatLon, MercatorBox, MercatorPoint};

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
    /// The row number of each feature, or nothing if they are the same as the indices.
    pub(super) row_numbers: Vec<u64>,
    /// The level of the `Thinning` that the features were picked by, which is 0 unless they are a
    /// sample. Each small feature then stands for 2 to this power.
    pub(crate) sample_level: u8,
    /// The order that the user has given for dates that do not show theirs.
    pub(super) asked_date_order: Option<DateOrder>,
    entries: Vec<Entry>,
    rows: Rows,
    by_id: HashMap<Id, usize>,
    index: Index,
    fields: Fields,
    counts: Counts,
    /// Computed on first use, and cleared by each change.
    bounds: OnceLock<Option<Bounds>>,
    /// The indices of the tracks, cached in the same way.
    tracks: OnceLock<Vec<usize>>,
    next_paint_order: u64,
    /// Whether any feature has ever had a `Motion`. If not, `motion_of` need not read the entry,
    /// which would be a cache miss for every point that is painted.
    has_had_motion: bool,
    pub(super) styling: Styling,
}

/// How a feature is stored. Tables can have too many rows to store each as a whole `Feature`.
#[derive(Clone)]
pub(super) enum Entry {
    Whole {
        feature: Box<Feature>,
        paint_order: u64,
    },
    /// A point, given by its index in `FeatureSet::rows`.
    Row(usize),
}

/// What an insertion or a removal touched, as one extent for each point, area and piece of a line.
/// A point's extent has zero size, and x leaves 0..1 where a shape crosses the date line.
#[derive(Debug, Default)]
pub(crate) struct Change {
    /// The feature that was replaced or removed.
    pub previous: Option<Feature>,
    pub old_extents: Vec<MercatorBox>,
    pub new_extents: Vec<MercatorBox>,
}

impl FeatureSet {
    /// Returns the number of features.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the set has no features.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Returns the total number of positions in all geometries.
    pub fn vertex_count(&self) -> usize {
        self.counts.vertices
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
    /// The items are `Cow`s because rows from a table are stored compactly, and are turned into
    /// features only when they are read.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'_, Feature>> {
        (0..self.len()).map(|index| self.feature(index))
    }

    /// Returns the feature with this id. If a file gave the same id to several, it is the last one.
    pub fn get(&self, id: impl Into<Id>) -> Option<Cow<'_, Feature>> {
        self.by_id.get(&id.into()).map(|&index| self.feature(index))
    }

    pub(crate) fn index_of(&self, id: &Id) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    /// A set without features that has these fields.
    pub(crate) fn with_schema(schema: &Schema, provenance: Provenance) -> Self {
        let mut fields = Fields::default();
        fields.declare(&schema.fields);
        Self { provenance, fields, ..Self::default() }
    }

    /// Adds a batch of the same source at the end, with its notes and problems.
    pub(crate) fn append(&mut self, batch: Self) {
        self.provenance.merge(&batch.provenance);
        self.row_numbers = (0..self.len()).map(|index| self.row_of(index)).collect();
        for index in 0..batch.len() {
            self.row_numbers.push(batch.row_of(index));
            self.insert(batch.feature(index).into_owned());
        }
    }

    /// The row number of the feature at this index, by which its source finds it again.
    pub(crate) fn row_of(&self, index: usize) -> u64 {
        self.row_numbers.get(index).copied().unwrap_or(index as u64)
    }

    /// About how many bytes the set takes once it is indexed.
    pub(crate) fn bytes(&self) -> u64 {
        self.iter().map(|feature| feature.estimated_bytes() as u64).sum()
    }

    /// Creates a set and builds its index in one pass. `fields` must already include the entries.
    pub(super) fn from_entries(entries: Vec<Entry>, rows: Rows, fields: Fields) -> Self {
        let next_paint_order = entries.len() as u64;
        let mut set = Self { entries, rows, fields, next_paint_order, ..Self::default() };
        let mut projected = Projected::with_capacity(set.len());
        for (index, entry) in set.entries.iter().enumerate() {
            entry.project(index, &set.rows, &mut projected);
            match entry {
                Entry::Row(row) => set.counts.add(&[set.rows.position(*row).into()]),
                Entry::Whole { feature, .. } => {
                    set.counts.add(&feature.parts);
                    set.has_had_motion |= feature.motion.is_some();
                    if let Some(id) = feature.id() {
                        set.by_id.insert(id.clone(), index);
                    }
                }
            }
        }
        set.index = Index::new(projected);
        set
    }

    /// Subtracts vertices that a reader added, so that the count matches the file.
    pub(super) fn discount_vertices(&mut self, count: usize) {
        self.counts.vertices = self.counts.vertices.saturating_sub(count);
    }

    /// The feature at this index, or an empty feature if the index is out of range.
    pub(crate) fn feature(&self, index: usize) -> Cow<'_, Feature> {
        match self.entries.get(index) {
            Some(Entry::Whole { feature, .. }) => Cow::Borrowed(feature),
            Some(Entry::Row(row)) => Cow::Owned(self.rows.feature(*row)),
            None => Cow::default(),
        }
    }

    pub(crate) fn name_of(&self, index: usize) -> Cow<'_, str> {
        match self.entries.get(index) {
            Some(Entry::Whole { feature, .. }) => Cow::Borrowed(&feature.name),
            Some(Entry::Row(row)) => Cow::Owned(self.rows.name(*row)),
            None => Cow::default(),
        }
    }

    /// The feature's own marker colour, if it has one.
    pub(crate) fn marker_of(&self, index: usize) -> Option<[u8; 3]> {
        self.entries.get(index)?.whole()?.style.marker
    }

    pub(crate) fn motion_of(&self, index: usize) -> Option<&Motion> {
        if !self.has_had_motion {
            return None;
        }
        self.entries.get(index)?.whole()?.motion.as_deref()
    }

    /// The index of a field among the columns of the table rows.
    pub(super) fn row_column_of(&self, field: &str) -> Option<usize> {
        self.rows.column_index(field)
    }

    /// One attribute of one feature. `row_column` is the result of `row_column_of` for the field,
    /// which the caller looks up once for all features.
    pub(super) fn value_of(
        &self,
        index: usize,
        field: &str,
        row_column: Option<usize>,
    ) -> Cow<'_, Value> {
        let value = match &self.entries[index] {
            Entry::Whole { feature, .. } => feature.get(field).map(Cow::Borrowed),
            Entry::Row(row) => row_column.map(|column| Cow::Owned(self.rows.value(*row, column))),
        };
        value.unwrap_or_default()
    }

    /// The narrowest bounds around the shown features, which may cross the date line. The first
    /// call after a change reads every feature.
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        *self.bounds.get_or_init(|| self.extent().bounds())
    }

    /// The indices of the shown features that have a profile.
    pub(crate) fn tracks(&self) -> &[usize] {
        self.tracks
            .get_or_init(|| self.shown().filter(|&index| self.track(index).is_some()).collect())
    }

    pub(crate) fn track(&self, index: usize) -> Option<(&Feature, &Profile)> {
        let feature = self.entries.get(index)?.whole()?;
        Some((feature, feature.profile.as_ref()?))
    }

    pub(super) fn clear_cached_results(&mut self) {
        self.bounds = OnceLock::new();
        self.tracks = OnceLock::new();
    }

    /// A position on the feature: the `Shape::middle` of the area or piece of a line that has the
    /// largest extent, or else the feature's first position.
    pub(crate) fn representative_point(&self, index: usize) -> Option<LatLon> {
        let middle = self.projected(index).middle().map(LatLon::from_mercator);
        middle.or_else(|| self.feature(index).parts.first()?.first_position())
    }

    /// The bounds to report to the user. Unlike `bounds`, they cross the date line only if the data
    /// is clustered there or a shape crosses it. Points all over the world get plain bounds.
    pub(crate) fn reported_bounds(&self) -> Option<Bounds> {
        let extent = self.extent();
        let narrowest = extent.bounds()?;
        let plain = extent.plain_bounds()?;
        let is_one_shape_across = plain.east - plain.west == 360.0;
        let is_clustered = narrowest.east - narrowest.west <= 180.0;
        Some(if is_clustered || is_one_shape_across { narrowest } else { plain })
    }

    fn extent(&self) -> Extent {
        let mut extent = Extent::default();
        for entry in self.shown().map(|index| &self.entries[index]) {
            match entry {
                Entry::Row(row) => extent.add_geometry(&self.rows.position(*row).into()),
                Entry::Whole { feature, .. } => {
                    for part in &feature.parts {
                        extent.add_geometry(part);
                    }
                }
            }
        }
        extent
    }

    /// Describes the content in words, such as "2 points, 1 area".
    pub(crate) fn summary(&self) -> String {
        self.counts.summary()
    }

    /// The shown points in an extent, each with its feature's index. Points are indexed only in the
    /// copy of the world where x is in 0..=1.
    pub(crate) fn points_in(
        &self,
        extent: MercatorBox,
    ) -> impl Iterator<Item = (MercatorPoint, usize)> {
        self.index.points_in(extent).filter(|&(_, feature)| self.styling.shows(feature))
    }

    /// The shown lines and areas that may intersect an extent, in painting order.
    pub(crate) fn shapes_in(&self, extent: MercatorBox) -> impl Iterator<Item = &Shape> {
        self.index.shapes_in(extent).into_iter().filter(|shape| self.styling.shows(shape.feature))
    }

    fn projected(&self, index: usize) -> Projected {
        let mut projected = Projected::default();
        self.entries[index].project(index, &self.rows, &mut projected);
        projected
    }
}

impl Entry {
    fn whole(&self) -> Option<&Feature> {
        if let Self::Whole { feature, .. } = self { Some(feature) } else { None }
    }

    fn project(&self, index: usize, rows: &Rows, projected: &mut Projected) {
        match self {
            Self::Whole { feature, paint_order } => {
                projected.add(index, *paint_order, &feature.parts, feature.style);
                if let Some(motion) = &feature.motion
                    && let Some(position) = feature.position()
                {
                    projected.add_traces(
                        index,
                        *paint_order,
                        &motion.traces(position),
                        feature.style,
                    );
                }
            }
            Self::Row(row) => {
                // The index stores no paint order or style for a point.
                projected.add(index, 0, &[Geometry::Point(rows.position(*row))], Style::default());
            }
        }
    }
}

/// If several features have the same id, the last one is kept.
impl FromIterator<Feature> for FeatureSet {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        let mut kept = Vec::<Box<Feature>>::new();
        let mut by_id = HashMap::new();
        for feature in features {
            let next_index = kept.len();
            let index = match feature.id() {
                Some(id) => *by_id.entry(id.clone()).or_insert(next_index),
                None => next_index,
            };
            if index == next_index {
                kept.push(Box::new(feature));
            } else {
                *kept[index] = feature;
            }
        }
        let mut fields = Fields::default();
        for feature in &mut kept {
            fields.add(feature);
        }
        let entries = kept
            .into_iter()
            .zip(0..)
            .map(|(feature, paint_order)| Entry::Whole { feature, paint_order });
        Self::from_entries(entries.collect(), Rows::default(), fields)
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
