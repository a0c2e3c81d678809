//! Searches the EPSG table by code, title and area of use.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::definition::Definition;
use super::table::{self, Entry, Relevance};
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
    /// The code and the title in lower case, to match against.
    label: String,
}

/// The reasons to list a result later, the most important first. Results are sorted by these fields
/// in this order, and false sorts before true.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// The search text is not this system's code.
    is_other_code: bool,
    /// The area of use does not contain the position.
    is_elsewhere: bool,
    is_deprecated: bool,
    is_approximate: bool,
    /// An earlier result is of the same `family`, and this system is not a common one.
    is_repeat: bool,
    /// The system's position in `INDEX`.
    order: usize,
}

/// The usable systems, in the order that applies at any position: by `Relevance`, and then with the
/// smallest area of use first.
static INDEX: LazyLock<Vec<SearchableEntry>> = LazyLock::new(|| {
    let size = |entry: &Entry| {
        entry.area.map_or(f64::MAX, |area| (area.east - area.west) * (area.north - area.south))
    };
    let mut entries = table::all();
    entries.retain(|entry| entry.relevance != Relevance::Refused);
    entries.sort_by(|a, b| a.relevance.cmp(&b.relevance).then(size(a).total_cmp(&size(b))));
    let searchable = |entry: Entry| SearchableEntry {
        label: format!("epsg:{} {}", entry.code, entry.title.to_lowercase()),
        entry,
    };
    entries.into_iter().map(searchable).collect()
});

/// Returns the systems whose code or title contains every word of `text`. An empty text lists the
/// systems whose area of use contains `near`.
pub(super) fn search(text: &str, near: LatLon, limit: usize) -> Vec<Listing> {
    let text = text.trim().to_lowercase();
    let words: Vec<_> = text.split_whitespace().collect();
    let typed_code = epsg_code(&text);
    let mut seen_families = HashSet::new();
    let mut found = Vec::new();
    for (order, SearchableEntry { entry, label }) in INDEX.iter().enumerate() {
        let is_here = entry.area.is_some_and(|area| fractions_in(&area, near).is_some());
        let is_match =
            if words.is_empty() { is_here } else { words.iter().all(|word| label.contains(word)) };
        if !is_match {
            continue;
        }
        // The accuracy of a system for another region is judged in the middle of that region.
        let place = match entry.area {
            Some(area) if !is_here => area.at(0.5, 0.5),
            _ => near,
        };
        let is_family_listed = is_here && !seen_families.insert(family(&entry.title));
        let rank = Rank {
            is_other_code: typed_code != Some(entry.code),
            is_elsewhere: !is_here,
            is_deprecated: entry.relevance == Relevance::Deprecated,
            is_approximate: entry.accuracy.caveat(place).is_some(),
            is_repeat: is_family_listed && entry.relevance != Relevance::Common,
            order,
        };
        found.push((rank, entry));
    }
    found.sort_unstable_by_key(|(rank, _)| *rank);
    let listing = |(rank, entry): (Rank, &Entry)| Listing {
        code: format!("EPSG:{}", entry.code),
        title: entry.title.clone(),
        unit: Definition::parse(&entry.proj_string).unit().into(),
        is_approximate: rank.is_approximate,
    };
    found.into_iter().take(limit).map(listing).collect()
}

/// The part of a title that the same grid shares across datums and units. For example, "NAD83 /
/// Colorado Central (ftUS)" gives "Colorado Central".
fn family(title: &str) -> &str {
    let grid = title.split_once(" / ").map_or("geographic", |(_, grid)| grid);
    grid.split_once(" (").map_or(grid, |(name, _)| name)
}
