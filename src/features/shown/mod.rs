//! `Shown`: the features of a set that pass its filter, and the spatial queries on them.

mod near;

use std::sync::OnceLock;

pub(crate) use self::near::extent_around;
use super::extent::Extent;
use super::store::{Shape, Store};
use super::styling::Styling;
use crate::coords::{Bounds, MercatorBox, MercatorPoint};

/// The features that the map draws. They keep the indices that they have in their set.
#[derive(Clone, Copy)]
pub(crate) struct Shown<'a> {
    store: &'a Store,
    styling: &'a Styling,
    cache: &'a ShownCache,
}

/// Results that are computed on first use. The set clears them when its features or its filter
/// change.
#[derive(Clone, Default)]
pub(super) struct ShownCache {
    bounds: OnceLock<Option<Bounds>>,
    tracks: OnceLock<Vec<usize>>,
}

impl<'a> Shown<'a> {
    pub(super) fn new(store: &'a Store, styling: &'a Styling, cache: &'a ShownCache) -> Self {
        Self { store, styling, cache }
    }

    /// The indices of the features that pass the filter.
    pub fn indices(self) -> impl Iterator<Item = usize> {
        (0..self.store.len()).filter(move |&index| self.styling.shows(index))
    }

    pub fn contains(self, feature: usize) -> bool {
        self.styling.shows(feature)
    }

    pub fn hidden_count(self) -> usize {
        self.styling.is_hidden.iter().filter(|&&is_hidden| is_hidden).count()
    }

    /// The narrowest bounds around the shown features, which may cross the date line. The first
    /// call after a change reads every feature.
    pub fn bounds(self) -> Option<Bounds> {
        *self.cache.bounds.get_or_init(|| self.extent().bounds())
    }

    /// See `Extent::reported_bounds`.
    pub fn reported_bounds(self) -> Option<Bounds> {
        self.extent().reported_bounds()
    }

    pub(in crate::features) fn extent(self) -> Extent {
        if self.styling.is_hidden.is_empty() {
            self.store.extent()
        } else {
            self.store.extent_of(self.indices())
        }
    }

    /// The extent of the file's own vertices, without the bends of the edges between them.
    pub(in crate::features) fn own_extent(self) -> Extent {
        self.store.own_extent_of(self.indices()).unwrap_or_else(|| self.extent())
    }

    /// The indices of the shown features that have a profile.
    pub fn tracks(self) -> &'a [usize] {
        if !self.store.may_have_profiles() {
            return &[];
        }
        let is_track = |&index: &usize| self.store.profile_of(index).is_some();
        self.cache.tracks.get_or_init(|| self.indices().filter(is_track).collect())
    }

    /// The shown points in an extent, each with its feature's index. Points are indexed only in the
    /// copy of the world where x is in 0..=1.
    pub fn points_in(self, extent: MercatorBox) -> impl Iterator<Item = (MercatorPoint, usize)> {
        self.store.points_in(extent).filter(move |&(_, feature)| self.styling.shows(feature))
    }

    /// The shown lines and areas that may intersect an extent, in painting order.
    pub fn shapes_in(self, extent: MercatorBox) -> impl Iterator<Item = Shape<'a>> {
        let mut shapes: Vec<_> = self.unordered_shapes_in(extent).collect();
        shapes.sort_unstable_by_key(Shape::paint_key);
        shapes.into_iter()
    }

    /// Like `shapes_in`, but in any order, which is much cheaper.
    pub fn unordered_shapes_in(self, extent: MercatorBox) -> impl Iterator<Item = Shape<'a>> {
        self.store.shapes_in(extent).filter(move |shape| self.styling.shows(shape.feature))
    }
}
