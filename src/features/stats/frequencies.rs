//! `Frequencies` counts how often each text occurs, in bounded memory.
//!
//! The counts are exact up to a number of distinct texts. Beyond it the rarer half is forgotten
//! whenever the table is full, as in lossy counting, which still finds every text that is common.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::text::shortened;

const MAX_DISTINCT: usize = 100_000;
const COMMONEST_COUNT: usize = 5;
const MAX_TEXT_WIDTH: usize = 200;

#[derive(Default)]
pub(crate) struct Frequencies {
    /// The key is the text's hash, so that a column of long, unique texts takes little memory.
    entries: HashMap<u64, Entry>,
    total: u64,
    /// How often a forgotten text may have occurred. It is 0 while all counts are exact.
    max_forgotten: u64,
}

struct Entry {
    count: u64,
    /// How often the text may have occurred before this entry was made.
    max_missed: u64,
    /// Of two texts that are equally common, the one that came first is listed first.
    first_seen: u64,
    /// It is kept only if it could be among the commonest.
    text: Option<Box<str>>,
}

/// A count that is either exact or known to be no higher than the true one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tally {
    pub count: u64,
    pub is_exact: bool,
}

impl Frequencies {
    pub fn add(&mut self, text: &str) {
        let key = BuildHasherDefault::<DefaultHasher>::default().hash_one(text);
        if self.entries.len() == MAX_DISTINCT && !self.entries.contains_key(&key) {
            self.forget_rarer_half();
        }
        let is_among_first = self.entries.len() < COMMONEST_COUNT;
        let entry = self.entries.entry(key).or_insert(Entry {
            count: 0,
            max_missed: self.max_forgotten,
            first_seen: self.total,
            text: None,
        });
        self.total += 1;
        entry.count += 1;
        if entry.text.is_none() && (entry.count > 1 || is_among_first) {
            entry.text = Some(shortened(text, MAX_TEXT_WIDTH).into());
        }
    }

    fn forget_rarer_half(&mut self) {
        let highest_count = |entry: &Entry| entry.count + entry.max_missed;
        let mut counts: Vec<_> = self.entries.values().map(highest_count).collect();
        self.max_forgotten = *counts.select_nth_unstable(MAX_DISTINCT / 2).1;
        self.entries.retain(|_, entry| highest_count(entry) > self.max_forgotten);
    }

    pub fn total(&self) -> u64 {
        self.total
    }

    /// The number of distinct texts. If it is not exact, there are more.
    pub fn distinct(&self) -> Tally {
        let is_exact = self.max_forgotten == 0;
        Tally { count: if is_exact { self.entries.len() } else { MAX_DISTINCT } as u64, is_exact }
    }

    /// The commonest texts. One that a forgotten text might outnumber is left out.
    pub fn commonest(&self) -> Vec<(&str, Tally)> {
        let mut entries: Vec<_> =
            self.entries.values().filter(|entry| entry.count > self.max_forgotten).collect();
        entries.sort_unstable_by_key(|entry| (Reverse(entry.count), entry.first_seen));
        let listed = entries.into_iter().take(COMMONEST_COUNT).filter_map(|entry| {
            let tally = Tally { count: entry.count, is_exact: entry.max_missed == 0 };
            Some((entry.text.as_deref()?, tally))
        });
        listed.collect()
    }
}
