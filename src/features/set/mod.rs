//! Any number of features, found by place or by id.

mod editing;

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::sync::OnceLock;

use super::counts::Counts;
use super::extent::Extent;
use super::feature::Feature;
use super::fields::{Field, Fields};
use super::geometry::Geometry;
use super::id::Id;
use super::index::{Index, Projected, Shape};
use super::motion::Motion;
use super::profile::Profile;
use super::rows::Rows;
use super::style::Style;
use super::styling::Styling;
use super::value::Value;
use crate::coords::{Bounds, LatLon, MercatorBox, MercatorPoint};

/// Features, indexed by place and by id. A change costs little, however many there are.
///
/// Lines and areas are painted in the order that they were first inserted.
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
    pub(crate) name: String,
    /// The first few, each with its line number.
    pub(crate) problems: Vec<String>,
    pub(crate) problem_count: usize,
    /// As a file does that is cut short.
    pub(crate) ends_in_problem: bool,
    /// Assumptions made in reading it.
    pub(crate) notes: Vec<String>,
    /// Its file's own system, if that is not degrees on WGS84.
    pub(crate) crs: Option<String>,
    /// Where in its file the positions were found.
    pub(crate) read_as: Option<String>,
    entries: Vec<Entry>,
    rows: Rows,
    by_id: HashMap<Id, usize>,
    index: Index,
    fields: Fields,
    counts: Counts,
    /// Worked out when it is asked for, and forgotten at each change.
    bounds: OnceLock<Option<Bounds>>,
    /// The same for the indices of the tracks.
    tracks: OnceLock<Vec<usize>>,
    next_rank: u64,
    /// Spares a look at each entry, which in the order of the index misses every cache.
    has_had_motion: bool,
    pub(super) styling: Styling,
}

/// Where a feature is kept: the rows of a table are too many to keep whole.
#[derive(Clone)]
pub(super) enum Entry {
    /// The rank is its place in the order of painting.
    Whole {
        feature: Box<Feature>,
        rank: u64,
    },
    Row(usize),
}

/// What an insertion or a removal touched, as one extent for each point, area and piece of a
/// line. A point's has no size, and x leaves 0..1 where a shape crosses the date line.
#[derive(Debug, Default)]
pub(crate) struct Change {
    /// The feature that was replaced or removed.
    pub previous: Option<Feature>,
    pub old_extents: Vec<MercatorBox>,
    pub new_extents: Vec<MercatorBox>,
}

impl FeatureSet {
    /// The number of features.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it has no features.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The number of positions in all of its geometries.
    pub fn vertex_count(&self) -> usize {
        self.counts.vertices
    }

    pub(crate) fn point_count(&self) -> usize {
        self.counts.points
    }

    /// The keys that its features have, in the order that they first appeared.
    pub fn fields(&self) -> Vec<Field> {
        self.fields.list()
    }

    /// In the order of insertion, except that a removal moves the last into its place.
    /// The rows of a table are stored compactly, and each is made into a feature here.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'_, Feature>> {
        (0..self.len()).map(|index| self.feature(index))
    }

    /// The feature with this id; the last, if a file gave the id to several.
    pub fn get(&self, id: impl Into<Id>) -> Option<Cow<'_, Feature>> {
        self.by_id.get(&id.into()).map(|&index| self.feature(index))
    }

    pub(crate) fn index_of(&self, id: &Id) -> Option<usize> {
        self.by_id.get(id).copied()
    }

    /// Indexes them all at once. `fields` has counted the whole features.
    pub(super) fn of_entries(entries: Vec<Entry>, rows: Rows, fields: Fields) -> Self {
        let next_rank = entries.len() as u64;
        let mut set = Self { entries, rows, fields, next_rank, ..Self::default() };
        let mut projected = Projected::with_capacity(set.len());
        for (index, entry) in set.entries.iter().enumerate() {
            entry.project(index, &set.rows, &mut projected);
            match entry {
                Entry::Row(row) => set.counts.add(&[set.rows.position(*row).into()]),
                Entry::Whole { feature, .. } => {
                    set.counts.add(&feature.parts);
                    set.has_had_motion |= feature.motion.is_some();
                    set.by_id.extend(feature.id().map(|id| (id.clone(), index)));
                }
            }
        }
        set.index = Index::new(projected);
        set
    }

    pub(super) fn discount_vertices(&mut self, count: usize) {
        self.counts.vertices = self.counts.vertices.saturating_sub(count);
    }

    /// An empty feature past the last one.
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

    pub(crate) fn marker_of(&self, index: usize) -> Option<[u8; 3]> {
        self.entries.get(index)?.whole()?.style.marker
    }

    pub(crate) fn motion_of(&self, index: usize) -> Option<&Motion> {
        if !self.has_had_motion {
            return None;
        }
        self.entries.get(index)?.whole()?.motion.as_deref()
    }

    pub(super) fn place_in_rows(&self, field: &str) -> Option<usize> {
        self.rows.place_of(field)
    }

    /// `place` is what `place_in_rows` gives for the field.
    pub(super) fn value_of(
        &self,
        index: usize,
        field: &str,
        place: Option<usize>,
    ) -> Cow<'_, Value> {
        match &self.entries[index] {
            Entry::Whole { feature, .. } => feature.get(field).map(Cow::Borrowed),
            Entry::Row(row) => place.map(|place| Cow::Owned(self.rows.value(*row, place))),
        }
        .unwrap_or_default()
    }

    /// The narrowest in longitude. The first call after a change reads every feature.
    pub(crate) fn bounds(&self) -> Option<Bounds> {
        *self.bounds.get_or_init(|| self.extent().bounds())
    }

    /// The indices of the features that have a profile, and that no filter hides.
    pub(crate) fn tracks(&self) -> &[usize] {
        self.tracks.get_or_init(|| self.shown().filter(|&at| self.track(at).is_some()).collect())
    }

    pub(crate) fn track(&self, index: usize) -> Option<(&Feature, &Profile)> {
        let feature = self.entries.get(index)?.whole()?;
        Some((feature, feature.profile.as_ref()?))
    }

    pub(super) fn forget_overview(&mut self) {
        (self.bounds, self.tracks) = Default::default();
    }

    /// Within its largest area or on its longest line, or else its first point.
    pub(crate) fn spot_on(&self, index: usize) -> Option<LatLon> {
        let middle = self.projected(index).middle().map(LatLon::from_mercator);
        middle.or_else(|| self.feature(index).parts.first()?.first_position())
    }

    /// For telling: points all over the world are not said to cross the date line.
    pub(crate) fn stated_bounds(&self) -> Option<Bounds> {
        let extent = self.extent();
        let narrowest = extent.bounds()?;
        let plain = extent.plain_bounds()?;
        let is_one_shape_across = plain.east - plain.west == 360.0;
        Some(if narrowest.east - narrowest.west <= 180.0 || is_one_shape_across {
            narrowest
        } else {
            plain
        })
    }

    fn extent(&self) -> Extent {
        let mut extent = Extent::default();
        for (entry, _) in self.entries.iter().zip(0..).filter(|&(_, at)| self.styling.shows(at)) {
            match entry {
                Entry::Row(row) => extent.add_geometry(&self.rows.position(*row).into()),
                Entry::Whole { feature, .. } => {
                    feature.parts.iter().for_each(|part| extent.add_geometry(part));
                }
            }
        }
        extent
    }

    /// Such as "2 points, 1 area".
    pub(crate) fn summary(&self) -> String {
        self.counts.summary()
    }

    /// Those that no filter hides, each with its feature's index. All lie in the copy of the world where x is in 0..=1.
    pub(crate) fn points_in(
        &self,
        extent: MercatorBox,
    ) -> impl Iterator<Item = (MercatorPoint, usize)> {
        self.index.points_in(extent).filter(|&(_, feature)| self.styling.shows(feature))
    }

    /// In the order to paint them in.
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
            Self::Whole { feature, rank } => {
                projected.add(index, *rank, &feature.parts, feature.style);
                if let Some((motion, at)) = feature.motion.as_ref().zip(feature.position()) {
                    projected.add_traces(index, *rank, &motion.traces(at), feature.style);
                }
            }
            Self::Row(row) => {
                projected.add(index, 0, &[Geometry::Point(rows.position(*row))], Style::default());
            }
        }
    }
}

/// Of several features with one id, the last is kept.
impl FromIterator<Feature> for FeatureSet {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Self {
        let mut kept = Vec::<Box<Feature>>::new();
        let mut by_id = HashMap::new();
        for feature in features {
            match feature.id().map(|id| *by_id.entry(id.clone()).or_insert(kept.len())) {
                Some(index) if index < kept.len() => *kept[index] = feature,
                _ => kept.push(Box::new(feature)),
            }
        }
        let mut fields = Fields::default();
        kept.iter_mut().for_each(|feature| fields.add(feature));
        let entries =
            kept.into_iter().zip(0..).map(|(feature, rank)| Entry::Whole { feature, rank });
        Self::of_entries(entries.collect(), Rows::default(), fields)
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
