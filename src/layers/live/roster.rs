//! Something for each id, in the order that they were last heard of, within fixed limits.

use lru::LruCache;

use crate::features::Id;

pub(super) const MOST_IDS: usize = 100_000;
pub(super) const MOST_BYTES: usize = 256 << 20;

pub(super) struct Roster<T> {
    /// Each with its weight.
    entries: LruCache<Id, (T, usize)>,
    weight: usize,
}

impl<T> Default for Roster<T> {
    fn default() -> Self {
        Self { entries: LruCache::unbounded(), weight: 0 }
    }
}

impl<T> Roster<T> {
    /// Returns the ids that had to make room: those that have been silent longest.
    pub fn put(&mut self, id: Id, value: T, weight: usize) -> Vec<Id> {
        let replaced = self.entries.put(id, (value, weight));
        self.weight = self.weight + weight - replaced.map_or(0, |(_, weight)| weight);
        let mut dropped = Vec::new();
        while self.entries.len() > MOST_IDS || self.weight > MOST_BYTES {
            let Some((id, (_, weight))) = self.entries.pop_lru() else { break };
            self.weight -= weight;
            dropped.push(id);
        }
        dropped
    }

    pub fn remove(&mut self, id: &Id) -> Option<T> {
        let (value, weight) = self.entries.pop(id)?;
        self.weight -= weight;
        Some(value)
    }

    pub fn contains(&self, id: &Id) -> bool {
        self.entries.contains(id)
    }

    pub fn oldest_first(&mut self) -> impl Iterator<Item = (&Id, &mut T)> {
        self.entries.iter_mut().rev().map(|(id, (value, _))| (id, value))
    }

    pub fn into_oldest_first(self) -> impl Iterator<Item = (Id, T)> {
        self.entries.into_iter().map(|(id, (value, _))| (id, value))
    }
}
