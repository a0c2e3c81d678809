//! Finding a system by its code, its title or its area of use.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::definition::Definition;
use super::table::{self, Entry, Standing};
use super::{LatLon, epsg_code, fractions_in};

/// One result of a search.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Listing {
    pub code: String,
    pub title: String,
    pub unit: String,
    pub is_approximate: bool,
}

struct SearchableEntry {
    entry: Entry,
    /// The code and the title in lower case.
    words: String,
}

/// In the order that holds anywhere: by standing, then the most local first.
static INDEX: LazyLock<Vec<SearchableEntry>> = LazyLock::new(|| {
    let size = |entry: &Entry| {
        entry.area.map_or(f64::MAX, |area| (area.east - area.west) * (area.north - area.south))
    };
    let mut entries = table::all();
    entries.retain(|entry| entry.standing != Standing::Refused);
    entries.sort_by(|a, b| a.standing.cmp(&b.standing).then(size(a).total_cmp(&size(b))));
    let searchable = |entry: Entry| SearchableEntry {
        words: format!("epsg:{} {}", entry.code, entry.title.to_lowercase()),
        entry,
    };
    entries.into_iter().map(searchable).collect()
});

pub(super) fn search(text: &str, near: LatLon, limit: usize) -> Vec<Listing> {
    let text = text.trim().to_lowercase();
    let words: Vec<_> = text.split_whitespace().collect();
    let typed_code = epsg_code(&text);
    let mut families = HashSet::new();
    let mut found = Vec::new();
    for (order, SearchableEntry { entry, words: known }) in INDEX.iter().enumerate() {
        let is_here = entry.area.is_some_and(|area| fractions_in(&area, near).is_some());
        if !(words.iter().all(|word| known.contains(word)) && (is_here || !words.is_empty())) {
            continue;
        }
        // A system for another place is judged in that place.
        let place = entry.area.filter(|_| !is_here).map_or(near, |area| area.at(0.5, 0.5));
        let is_approximate = entry.trust.caveat(place).is_some();
        let is_repeat = is_here && !families.insert(family(&entry.title));
        let demerits = [
            typed_code != Some(entry.code),
            !is_here,
            entry.standing == Standing::Deprecated,
            is_approximate,
            is_repeat && entry.standing != Standing::Common,
        ];
        found.push(((demerits, order), entry, is_approximate));
    }
    found.sort_unstable_by_key(|(rank, ..)| *rank);
    let listing = |(_, entry, is_approximate): (_, &Entry, bool)| Listing {
        code: format!("EPSG:{}", entry.code),
        title: entry.title.clone(),
        unit: Definition::parse(&entry.proj_string).unit().into(),
        is_approximate,
    };
    found.into_iter().take(limit).map(listing).collect()
}

/// What the same grid on other datums and in other units has in common: "Colorado Central".
fn family(title: &str) -> &str {
    let grid = title.split_once(" / ").map_or("geographic", |(_, grid)| grid);
    grid.split_once(" (").map_or(grid, |(name, _)| name)
}
