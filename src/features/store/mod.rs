//! `Store` holds the features of a set, and finds them by index, by id and by position.
//!
//! What is read from a file is packed into batches, which never change and are shared between
//! copies of the store. What a program inserts is kept whole, on top of the batches.

mod batch;
mod batch_index;
mod batches;
mod edited;
mod geometries;
mod keys;
mod packed_details;
mod packed_value;
mod record;
mod shape;
#[cfg(test)]
mod tests;
mod tree;
mod writer;

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use rayon::prelude::*;

pub(super) use self::batches::Batches;
use self::batches::{Member, Packed};
use self::edited::{Edited, Whole};
pub(super) use self::keys::Keys;
pub(crate) use self::shape::Shape;
pub(super) use self::writer::{Location, Writer};
use super::counts::Counts;
use super::dates::DateOrder;
use super::extent::{Extent, bounds_of};
use super::feature::Feature;
use super::geometry::Geometry;
use super::id::Id;
use super::motion::Motion;
use super::profile::Profile;
use super::style::Style;
use super::value::Value;
use super::wire::{DecodeError, Wire};
use crate::coords::{Bounds, MercatorBox, MercatorPoint};

/// A run of fewer edits than this always changes the index in place.
const MIN_EDITS_FOR_REBUILD: usize = 100;
/// Moving one point within an R-tree takes as long as bulk-loading this many points.
const POINTS_PER_EDIT: usize = 20;

#[derive(Clone, Default)]
pub(crate) struct Store {
    batches: Batches,
    edited: Edited,
    /// How many features have ever been inserted at the end.
    inserted_count: u64,
    /// Whether any feature has ever had a `Motion`. If not, `motion_of` need not find the feature,
    /// which would be a cache miss for every point that is painted.
    has_had_motion: bool,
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

enum Entry<'a> {
    Whole(&'a Feature),
    Packed(Packed<'a>),
}

/// Reading one feature. An index that is out of range reads as an empty feature.
impl Store {
    pub fn len(&self) -> usize {
        self.edited.end()
    }

    fn entry(&self, index: usize) -> Option<Entry<'_>> {
        if self.edited.leaves_packed(index) {
            self.batches.get(index).map(Entry::Packed)
        } else {
            self.edited.get(index).map(|whole| Entry::Whole(&whole.feature))
        }
    }

    pub fn feature(&self, index: usize) -> Cow<'_, Feature> {
        match self.entry(index) {
            Some(Entry::Whole(feature)) => Cow::Borrowed(feature),
            Some(Entry::Packed(packed)) => Cow::Owned(packed.to_feature()),
            None => Cow::default(),
        }
    }

    /// The feature's geometry, which is cheaper to read than the whole feature.
    pub fn parts_of(&self, index: usize) -> Cow<'_, [Geometry]> {
        match self.entry(index) {
            Some(Entry::Whole(feature)) => Cow::Borrowed(&feature.parts),
            Some(Entry::Packed(Packed { member, offset })) => {
                member.batch.parts_of(offset).map(|part| part.to_geometry()).collect()
            }
            None => Cow::default(),
        }
    }

    pub fn bounds_of(&self, index: usize) -> Option<Bounds> {
        if let Entry::Packed(Packed { member, offset }) = self.entry(index)? {
            let mut parts = member.batch.parts_of(offset);
            if let (Some(only), None) = (parts.next(), parts.next())
                && let Some(bounds) = only.narrow_bounds()
            {
                return Some(bounds);
            }
        }
        bounds_of(&self.parts_of(index))
    }

    pub fn name_of(&self, index: usize) -> Cow<'_, str> {
        match self.entry(index) {
            Some(Entry::Whole(feature)) => Cow::Borrowed(&feature.name),
            Some(Entry::Packed(packed)) => Cow::Owned(packed.record().name()),
            None => Cow::default(),
        }
    }

    pub fn id_of(&self, index: usize) -> Option<Id> {
        match self.entry(index)? {
            Entry::Whole(feature) => feature.id.clone(),
            Entry::Packed(packed) => packed.record().id(),
        }
    }

    pub fn value_of(&self, index: usize, field: &str) -> Cow<'_, Value> {
        match self.entry(index) {
            Some(Entry::Whole(feature)) => {
                feature.get(field).map(Cow::Borrowed).unwrap_or_default()
            }
            Some(Entry::Packed(packed)) => Cow::Owned(packed.record().value(field)),
            None => Cow::default(),
        }
    }

    pub fn style_of(&self, index: usize) -> Style {
        match self.entry(index) {
            Some(Entry::Whole(feature)) => feature.style,
            Some(Entry::Packed(packed)) => packed.contents().style_of(packed.offset),
            None => Style::default(),
        }
    }

    pub fn motion_of(&self, index: usize) -> Option<&Motion> {
        if !self.has_had_motion {
            return None;
        }
        match self.entry(index)? {
            Entry::Whole(feature) => feature.motion.as_deref(),
            Entry::Packed(packed) => packed.contents().motion_of(packed.offset),
        }
    }

    pub fn profile_of(&self, index: usize) -> Option<&Profile> {
        match self.entry(index)? {
            Entry::Whole(feature) => feature.profile.as_deref(),
            Entry::Packed(packed) => packed.contents().profile_of(packed.offset).map(Arc::as_ref),
        }
    }

    /// The row number of the feature, by which its source finds it again. An inserted feature has
    /// that of its place.
    pub fn row_of(&self, index: usize) -> u64 {
        let row_at = |packed: Packed| packed.contents().row_of(packed.offset);
        let Some(last) = self.batches.len().checked_sub(1) else { return index as u64 };
        let nearest = self.batches.get(index.min(last)).map_or(0, row_at);
        nearest.saturating_add(index.saturating_sub(last) as u64)
    }

    /// The index of the last feature with this id.
    pub fn index_of(&self, id: &Id) -> Option<usize> {
        let packed = || self.batches.indices_of(id).find(|&index| self.edited.leaves_packed(index));
        self.edited.index_of(id).or_else(packed)
    }
}

/// Reading all the features.
impl Store {
    fn is_edited(&self) -> bool {
        !self.edited.is_empty() || self.len() != self.batches.len()
    }

    /// The field that the first feature is named after.
    pub(super) fn name_field(&self) -> Option<Arc<str>> {
        let first = self.feature(0);
        Some(first.attributes.get(first.name_attribute?)?.0.clone())
    }

    /// The column of a table that holds the ids.
    pub(super) fn id_field(&self) -> Option<&str> {
        let keys = &self.batches.members().first()?.keys;
        Some(&keys.list[keys.id_key?].name)
    }

    /// About how many bytes the store takes once it is indexed.
    pub fn bytes(&self) -> usize {
        self.batches.bytes() + self.edited.bytes()
    }

    /// Builds the spatial index now, which the first query by position would otherwise do.
    pub fn build_index(&self) {
        self.batches.members().par_iter().for_each(|member| _ = member.batch.index());
    }

    #[cfg(test)]
    pub fn is_indexed(&self) -> bool {
        self.batches.members().iter().any(|member| member.batch.is_indexed())
    }

    /// The points in an extent, each with its feature's index. Points are indexed only in the copy
    /// of the world where x is in 0..=1.
    pub fn points_in(&self, extent: MercatorBox) -> impl Iterator<Item = (MercatorPoint, usize)> {
        let packed =
            self.batches.members().iter().flat_map(move |Member { batch, start, .. }| {
                let found = batch.index().points.search(extent);
                found.map(move |point| (point.point(), start + point.feature as usize))
            });
        let current = packed.filter(|&(_, index)| self.edited.leaves_packed(index));
        current.chain(self.edited.index.points_in(extent))
    }

    /// The lines and areas that may intersect an extent, in no particular order.
    pub fn shapes_in(&self, extent: MercatorBox) -> impl Iterator<Item = Shape<'_>> {
        let packed =
            self.batches.members().iter().flat_map(move |Member { batch, start, .. }| {
                let short = batch.index().short_shapes.search(extent);
                let long = batch.index().long_shapes.shapes_in(extent);
                let short = short.map(|shape| Shape::short(shape, &batch.contents, *start));
                short.chain(long.map(|shape| Shape::projected(shape, *start)))
            });
        let current = packed.filter(|shape| self.edited.leaves_packed(shape.feature));
        current.chain(self.edited.index.shapes_in(extent).map(|shape| Shape::projected(shape, 0)))
    }

    /// The extent of all the features.
    pub(super) fn extent(&self) -> Extent {
        if self.is_edited() {
            return self.extent_of(0..self.len());
        }
        let mut extent = Extent::default();
        for &span in self.batches.members().iter().flat_map(|member| member.batch.spans()) {
            extent.add(span);
        }
        extent
    }

    pub(super) fn extent_of(&self, indices: impl Iterator<Item = usize>) -> Extent {
        let mut extent = Extent::default();
        for entry in indices.filter_map(|index| self.entry(index)) {
            match entry {
                Entry::Whole(feature) => {
                    for part in &feature.parts {
                        extent.add_geometry(part);
                    }
                }
                Entry::Packed(Packed { member, offset }) => {
                    for part in member.batch.parts_of(offset) {
                        part.add_to(&mut extent);
                    }
                }
            }
        }
        extent
    }

    /// The extent of the file's own vertices. Returns `None` if no edge bends beyond those.
    pub(super) fn own_extent_of(&self, indices: impl Iterator<Item = usize>) -> Option<Extent> {
        if !self.batches.members().iter().any(|member| member.batch.contents.has_own_bounds()) {
            return None;
        }
        let own_bounds = |index| match self.entry(index)? {
            Entry::Packed(packed) => packed.contents().own_bounds_of(packed.offset),
            Entry::Whole(_) => None,
        };
        let (bent, others): (Vec<_>, Vec<_>) =
            indices.partition(|&index| own_bounds(index).is_some());
        let mut extent = self.extent_of(others.into_iter());
        for bounds in bent.into_iter().filter_map(own_bounds) {
            extent.add(bounds);
        }
        Some(extent)
    }

    /// Whether any feature may have a profile. This takes no look at each feature.
    pub(super) fn may_have_profiles(&self) -> bool {
        let has_profiles = |member: &Member| member.batch.contents.has_profiles();
        !self.edited.is_empty() || self.batches.members().iter().any(has_profiles)
    }

    /// Counts the parts and vertices in the batches.
    pub(super) fn packed_counts(&self) -> Counts {
        let mut counts = Counts::default();
        for member in self.batches.members() {
            counts.merge(member.batch.contents.geometries.counts());
        }
        counts
    }

    /// Passes each packed value of the named fields to `visit`, until that returns false for the
    /// field.
    pub(super) fn visit_values(
        &self,
        names: HashSet<&str>,
        visit: impl FnMut(&str, Value) -> bool,
    ) {
        self.batches.visit_values(names, visit);
    }

    /// A packed copy of the features with these indices, in this order.
    pub(super) fn select(&self, indices: impl IntoIterator<Item = usize>) -> Self {
        // The batches of one file have the same keys, except that later ones may have more.
        let all_keys = self.batches.members().iter().map(|member| &member.keys);
        let keys = all_keys.max_by_key(|keys| keys.list.len()).cloned().unwrap_or_default();
        let mut writer = Writer::with_keys((*keys).clone());
        let mut known_to_fit = HashMap::new();
        let mut fits = |Member { keys: own, .. }: &Member| {
            Arc::ptr_eq(own, &keys)
                || *known_to_fit.entry(Arc::as_ptr(own)).or_insert_with(|| keys.extend(own))
        };
        for index in indices {
            match self.entry(index) {
                Some(Entry::Packed(packed)) if fits(packed.member) => writer.push_copy(packed),
                Some(_) => writer.push_feature(self.row_of(index), &self.feature(index)),
                None => {}
            }
        }
        writer.into()
    }

    /// All the features as batches.
    fn to_batches(&self) -> Cow<'_, Batches> {
        if self.is_edited() {
            Cow::Owned(self.select(0..self.len()).batches)
        } else {
            Cow::Borrowed(&self.batches)
        }
    }
}

/// Changing the features.
impl Store {
    /// Holds these features whole. Their ids must all differ.
    pub(super) fn from_features(features: Vec<Feature>) -> Self {
        Self {
            inserted_count: features.len() as u64,
            has_had_motion: features.iter().any(|feature| feature.motion.is_some()),
            edited: Edited::from_features(features),
            batches: Batches::default(),
        }
    }

    /// Adds the features of `other` at the end, whatever their ids.
    pub(super) fn append(&mut self, other: &Self) {
        if self.is_edited() {
            *self = self.select(0..self.len());
        }
        self.batches.append(other.to_batches().into_owned());
        self.edited = Edited::after(self.batches.len());
        self.has_had_motion |= other.has_had_motion;
    }

    /// Reads the packed text of each field as dates from now on, if `order_of` gives it an order.
    pub(super) fn read_as_dates(&mut self, order_of: impl Fn(&str) -> Option<DateOrder>) {
        self.batches.read_as_dates(order_of);
    }

    /// Replaces the keys of the packed features, which refer to them by number.
    pub(super) fn set_keys(&mut self, keys: &Arc<Keys>) {
        self.batches.set_keys(keys);
    }

    /// Adds a feature at the end, or in the place of the one with the same id.
    pub(super) fn insert(&mut self, feature: Feature) -> Change {
        self.has_had_motion |= feature.motion.is_some();
        let index = feature.id().and_then(|id| self.index_of(id)).unwrap_or(self.len());
        if let Some(id) = feature.id() {
            self.edited.set_index_of(id, Some(index));
        }
        let (old_extents, unpacked) = self.unlist(index);
        let old_order = unpacked.as_ref().or(self.edited.get(index)).map(|old| old.paint_order);
        let paint_order = old_order.unwrap_or(self.batches.len() as u64 + self.inserted_count);
        self.inserted_count += u64::from(old_order.is_none());
        let whole = Whole { feature: Box::new(feature), paint_order };
        let (new_extents, previous) = self.edited.put(index, whole);
        Change { previous: previous.or(unpacked).map(|old| *old.feature), old_extents, new_extents }
    }

    /// Removes the feature at `index`, which `id` refers to. The last feature moves to its place.
    pub(super) fn swap_remove(&mut self, index: usize, id: &Id) -> Change {
        self.edited.set_index_of(id, None);
        let last = self.len() - 1;
        // A file can give one id to several features, so the id need not refer to the last one.
        let moved_id = self.id_of(last).filter(|id| self.index_of(id) == Some(last));
        let (mut old_extents, unpacked) = self.unlist(last);
        let mut previous = self.edited.pop().or(unpacked);
        if index < last
            && let Some(moved) = previous
        {
            let (extents, unpacked) = self.unlist(index);
            old_extents = extents;
            previous = self.edited.put(index, moved).1.or(unpacked);
            if let Some(id) = moved_id {
                self.edited.set_index_of(&id, Some(index));
            }
        }
        Change { previous: previous.map(|old| *old.feature), old_extents, ..Change::default() }
    }

    /// Prepares to replace or drop the feature at `index`. Returns the extents that it covers, and
    /// a whole copy of it if it is packed.
    fn unlist(&mut self, index: usize) -> (Vec<MercatorBox>, Option<Whole>) {
        let Some(Entry::Packed(packed)) = self.entry(index) else {
            return (self.edited.unlist(index).unwrap_or_default(), None);
        };
        let whole = Whole { feature: Box::new(packed.to_feature()), paint_order: index as u64 };
        (whole.projected(index).extents(), Some(whole))
    }

    /// Stops updating the index of points, if building it again after `count` edits is faster.
    /// Returns whether it has stopped, in which case `resume_indexing` must follow the edits.
    pub(super) fn pause_indexing(&mut self, count: usize) -> bool {
        let is_faster = count >= MIN_EDITS_FOR_REBUILD.max(self.len() / POINTS_PER_EDIT);
        if is_faster {
            self.edited.index.drop_points();
        }
        is_faster
    }

    pub(super) fn resume_indexing(&mut self) {
        self.edited.index_points();
    }
}

impl From<Batches> for Store {
    fn from(batches: Batches) -> Self {
        let has_motions = |member: &Member| member.batch.contents.has_motions();
        Self {
            has_had_motion: batches.members().iter().any(has_motions),
            edited: Edited::after(batches.len()),
            batches,
            inserted_count: 0,
        }
    }
}

impl From<Writer> for Store {
    fn from(writer: Writer) -> Self {
        writer.finish().into()
    }
}

impl Wire for Store {
    fn write(&self, out: &mut Vec<u8>) {
        self.to_batches().write(out);
    }

    fn read(input: &mut &[u8]) -> Result<Self, DecodeError> {
        Batches::read(input).map(Self::from)
    }
}
