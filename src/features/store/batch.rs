//! `Batch`: some thousands of features that never change, packed tightly and shared between sets.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::{Arc, OnceLock};

use super::batch_index::BatchIndex;
use super::geometries::{Geometries, Part, are_starts_valid, range_at};
use super::keys::Keys;
use super::record::Record;
use crate::coords::Bounds;
use crate::features::extent::Extent;
use crate::features::feature::Feature;
use crate::features::id::Id;
use crate::features::motion::Motion;
use crate::features::profile::Profile;
use crate::features::style::Style;
use crate::features::wire::wire_struct;

/// A batch is full at any of these limits. They keep its offsets within 32 bits, and the time to
/// index it short.
const MAX_FEATURES: usize = 1 << 16;
const MAX_POSITIONS: usize = 1 << 19;
const MAX_RECORD_BYTES: usize = 1 << 23;

/// Everything that a batch stores for each of its features.
#[derive(Default)]
pub(super) struct Contents {
    pub geometries: Geometries,
    pub records: Vec<u8>,
    record_starts: Vec<u32>,
    first_row: u64,
    /// The row number of each feature, or nothing if they count up from `first_row`.
    rows: Vec<u64>,
    /// The list ends after the last feature that has a style of its own.
    styles: Vec<Style>,
    /// These three are sorted by the index of the feature.
    profiles: Vec<(usize, Arc<Profile>)>,
    motions: Vec<(usize, Motion)>,
    /// The bounds of the file's own vertices, for a feature whose edges bend beyond them.
    own_bounds: Vec<(usize, Bounds)>,
}

wire_struct!(Contents {
    geometries,
    records,
    record_starts,
    first_row,
    rows,
    styles,
    profiles,
    motions,
    own_bounds
});

impl Contents {
    pub fn len(&self) -> usize {
        self.record_starts.len()
    }

    pub fn is_full(&self) -> bool {
        self.len() >= MAX_FEATURES
            || self.geometries.position_count() >= MAX_POSITIONS
            || self.records.len() >= MAX_RECORD_BYTES
    }

    /// Begins a feature. The caller then adds its geometry and its record.
    pub fn start_feature(&mut self, row: u64) {
        if self.len() == 0 {
            self.first_row = row;
        } else if !self.rows.is_empty() {
            self.rows.push(row);
        } else if row != self.row_of(self.len()) {
            self.rows = (0..self.len()).map(|index| self.row_of(index)).chain([row]).collect();
        }
        self.record_starts.push(self.records.len() as u32);
    }

    /// Gives the last feature those properties that few features have.
    pub fn set_extras(
        &mut self,
        style: Style,
        profile: Option<&Arc<Profile>>,
        motion: Option<&Motion>,
    ) {
        let index = self.len() - 1;
        if style != Style::default() {
            self.styles.resize(index, Style::default());
            self.styles.push(style);
        }
        self.profiles.extend(profile.map(|profile| (index, profile.clone())));
        self.motions.extend(motion.map(|motion| (index, motion.clone())));
    }

    pub fn set_own_bounds(&mut self, bounds: Option<Bounds>) {
        let index = self.len() - 1;
        self.own_bounds.extend(bounds.map(|bounds| (index, bounds)));
    }

    pub fn own_bounds_of(&self, index: usize) -> Option<Bounds> {
        find_by_index(&self.own_bounds, index).copied()
    }

    pub fn has_own_bounds(&self) -> bool {
        !self.own_bounds.is_empty()
    }

    pub fn row_of(&self, index: usize) -> u64 {
        self.rows.get(index).copied().unwrap_or(self.first_row.wrapping_add(index as u64))
    }

    pub fn record_bytes(&self, index: usize) -> &[u8] {
        &self.records[range_at(&self.record_starts, index, self.records.len())]
    }

    pub fn style_of(&self, index: usize) -> Style {
        self.styles.get(index).copied().unwrap_or_default()
    }

    pub fn profile_of(&self, index: usize) -> Option<&Arc<Profile>> {
        find_by_index(&self.profiles, index)
    }

    pub fn motion_of(&self, index: usize) -> Option<&Motion> {
        find_by_index(&self.motions, index)
    }

    pub fn has_motions(&self) -> bool {
        !self.motions.is_empty()
    }

    pub fn has_profiles(&self) -> bool {
        !self.profiles.is_empty()
    }

    /// Whether arrays that have been decoded fit together.
    pub fn is_valid(&self) -> bool {
        self.len() > 0
            && self.geometries.is_valid()
            && self.geometries.len() == self.len()
            && are_starts_valid(&self.record_starts, self.records.len())
            && self.profiles.iter().all(|(_, profile)| profile.is_valid())
    }

    /// The memory that the contents take without an index.
    pub fn bytes(&self) -> usize {
        self.geometries.bytes()
            + size_of_val(&self.own_bounds[..])
            + self.records.len()
            + size_of_val(&self.record_starts[..])
            + size_of_val(&self.rows[..])
            + size_of_val(&self.styles[..])
            + size_of_val(&self.motions[..])
            + self.profiles.iter().map(|(_, profile)| profile.bytes()).sum::<usize>()
    }

    fn shrink_to_fit(&mut self) {
        self.geometries.shrink_to_fit();
        self.records.shrink_to_fit();
        self.record_starts.shrink_to_fit();
        self.rows.shrink_to_fit();
        self.styles.shrink_to_fit();
    }
}

fn find_by_index<T>(sorted: &[(usize, T)], index: usize) -> Option<&T> {
    let found = sorted.binary_search_by_key(&index, |(known, _)| *known).ok()?;
    Some(&sorted[found].1)
}

/// The contents, and what is derived from them on first use. A batch that is only counted or
/// filtered therefore never pays for an index.
pub(super) struct Batch {
    pub contents: Contents,
    index: OnceLock<BatchIndex>,
    /// The hash of each id with its feature, sorted.
    ids: OnceLock<Vec<(u32, u32)>>,
    spans: OnceLock<Vec<Bounds>>,
    bytes: OnceLock<usize>,
}

impl Batch {
    pub fn new(mut contents: Contents) -> Self {
        contents.shrink_to_fit();
        Self {
            contents,
            index: OnceLock::new(),
            ids: OnceLock::new(),
            spans: OnceLock::new(),
            bytes: OnceLock::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.contents.len()
    }

    pub fn index(&self) -> &BatchIndex {
        let style_of = |feature| self.contents.style_of(feature);
        self.index.get_or_init(|| BatchIndex::new(&self.contents.geometries, style_of))
    }

    #[cfg(test)]
    pub fn is_indexed(&self) -> bool {
        self.index.get().is_some()
    }

    /// A few boxes that cover all the features, as an `Extent` has collected them.
    pub fn spans(&self) -> &[Bounds] {
        self.spans.get_or_init(|| {
            let mut extent = Extent::default();
            for part in (0..self.len()).flat_map(|feature| self.parts_of(feature)) {
                part.add_to(&mut extent);
            }
            extent.spans().collect()
        })
    }

    /// The memory that the batch takes once it is indexed.
    pub fn bytes(&self) -> usize {
        let measure = || {
            let index = BatchIndex::estimate_bytes(&self.contents.geometries);
            size_of::<Self>() + self.contents.bytes() + index
        };
        *self.bytes.get_or_init(measure) + self.ids.get().map_or(0, |ids| size_of_val(&ids[..]))
    }

    pub fn parts_of(&self, index: usize) -> impl Iterator<Item = Part<'_>> {
        self.contents.geometries.parts_of(index)
    }

    pub fn record<'a>(&'a self, index: usize, keys: &'a Keys) -> Record<'a> {
        Record { bytes: self.contents.record_bytes(index), keys }
    }

    pub fn feature(&self, index: usize, keys: &Keys) -> Feature {
        Feature {
            parts: self.parts_of(index).map(Part::to_geometry).collect(),
            heights: self.contents.geometries.heights_of(index),
            style: self.contents.style_of(index),
            profile: self.contents.profile_of(index).cloned(),
            motion: self.contents.motion_of(index).cloned().map(Box::new),
            ..self.record(index, keys).to_feature()
        }
    }

    /// The indices of the features with this id, the last one first.
    pub fn indices_of(&self, id: &Id, keys: &Keys) -> impl Iterator<Item = usize> {
        let id_at = move |index: usize| self.record(index, keys).id();
        let ids = self.ids.get_or_init(|| {
            let hashed = |index| Some((hash_of(&id_at(index)?), index as u32));
            let mut ids: Vec<_> = (0..self.len()).filter_map(hashed).collect();
            ids.sort_unstable();
            ids
        });
        let wanted = hash_of(id);
        let up_to_wanted = &ids[..ids.partition_point(|&(hash, _)| hash <= wanted)];
        let candidates = up_to_wanted.iter().rev().take_while(move |&&(hash, _)| hash == wanted);
        let indices = candidates.map(|&(_, index)| index as usize);
        indices.filter(move |&index| id_at(index).as_ref() == Some(id))
    }
}

fn hash_of(id: &Id) -> u32 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(id) as u32
}
