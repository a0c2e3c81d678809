//! `Repeats` finds the features whose hash an earlier feature has too, in bounded memory.
//!
//! One pass keeps nothing but the hashes, and learns which of them occur twice. The next pass names
//! their features. If the hashes do not fit in memory, each pass takes only a range of them.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use crate::features::id::Id;

/// The first feature of this many groups is remembered, so that its repeats can refer to it.
const MAX_NAMED_ORIGINALS: usize = 100_000;

pub(super) struct Repeats {
    capacity: usize,
    /// The hashes that this pass collects, if any are left.
    wanted: Option<RangeInclusive<u64>>,
    collected: Vec<u64>,
    /// The hashes that the last pass saw twice, in order, and whether this pass has seen each yet.
    repeated: Vec<u64>,
    is_seen: Vec<bool>,
    originals: HashMap<u64, Id>,
}

pub(super) struct Repeat<'a> {
    /// The first feature with the same hash.
    pub original: Option<&'a Id>,
}

impl Repeats {
    /// `capacity` is the number of hashes that may be kept, and must be at least 8.
    pub fn new(capacity: usize) -> Self {
        Self {
            capacity,
            wanted: Some(0..=u64::MAX),
            collected: Vec::new(),
            repeated: Vec::new(),
            is_seen: Vec::new(),
            originals: HashMap::new(),
        }
    }

    /// Takes the next feature's hash. Each repeat is returned in exactly one pass.
    pub fn add(&mut self, hash: u64, id: impl FnOnce() -> Id) -> Option<Repeat<'_>> {
        if self.wanted.as_ref().is_some_and(|wanted| wanted.contains(&hash)) {
            self.collected.push(hash);
            if self.collected.len() == self.capacity {
                self.make_room();
            }
        }
        let index = self.repeated.binary_search(&hash).ok()?;
        if std::mem::replace(&mut self.is_seen[index], true) {
            return Some(Repeat { original: self.originals.get(&hash) });
        }
        if self.originals.len() < MAX_NAMED_ORIGINALS {
            self.originals.insert(hash, id());
        }
        None
    }

    /// Leaves the higher hashes to a later pass.
    fn make_room(&mut self) {
        self.collected.sort_unstable();
        let mut last_two = [None; 2];
        self.collected.retain(|&hash| {
            let is_third = last_two[0] == Some(hash);
            last_two = [last_two[1], Some(hash)];
            !is_third
        });
        if let Some(&highest) = self.collected.get(self.capacity / 2) {
            self.collected.retain(|&hash| hash <= highest);
            self.wanted = self.wanted.take().map(|wanted| *wanted.start()..=highest);
        }
    }

    pub fn end_pass(&mut self) {
        let mut collected = std::mem::take(&mut self.collected);
        collected.sort_unstable();
        let groups = collected.chunk_by(|one, other| one == other);
        self.repeated = groups.filter_map(|group| group.get(1).copied()).collect();
        self.is_seen = vec![false; self.repeated.len()];
        self.originals.clear();
        let next = self.wanted.take().and_then(|done| done.end().checked_add(1));
        self.wanted = next.map(|lowest| lowest..=u64::MAX);
    }

    pub fn needs_pass(&self) -> bool {
        self.wanted.is_some() || !self.repeated.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::check::fingerprint::hash_of;

    #[test]
    fn the_same_repeats_are_found_however_few_hashes_fit() {
        // The first 300 values are distinct. They come round again, and then one floods the end.
        let values = || (0..500).map(|row| row % 300).chain([7; 100]);
        let expected: Vec<_> =
            values().zip(0..).skip(300).map(|(of, row)| (row, of.into())).collect();
        for capacity in [8, 64, 1000] {
            let mut repeats = Repeats::new(capacity);
            let mut found = Vec::<(u32, Id)>::new();
            while repeats.needs_pass() {
                for (value, row) in values().zip(0..) {
                    let repeat = repeats.add(hash_of(value), || row.into());
                    found.extend(repeat.map(|repeat| (row, repeat.original.unwrap().clone())));
                    assert!(repeats.collected.len() < capacity);
                }
                repeats.end_pass();
            }
            found.sort_by_key(|(row, _)| *row);
            assert_eq!(found, expected);
        }
    }
}
