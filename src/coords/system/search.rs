//! Searches the built-in table by code, title and area of use.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::code::Code;
use super::table::{self, Entry, Relevance};
use super::{Bounds, LatLon, System};

/// One result of a search.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Listing {
    pub code: String,
    pub title: String,
    pub unit: String,
    pub is_approximate: bool,
}

struct SearchableEntry {
    entry: &'static Entry,
    area: Option<Bounds>,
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
    /// An earlier result is of the same `family`, and this system is not a common one.
    is_repeat: bool,
    /// The system's position in `INDEX`.
    order: usize,
}

/// All systems, in the order that applies at any position: by `Relevance`, and then with the
/// smallest area of use first.
static INDEX: LazyLock<Vec<SearchableEntry>> = LazyLock::new(|| {
    let searchable = |entry: &'static Entry| SearchableEntry {
        label: format!("{} {}", entry.code, entry.title).to_lowercase().replace('_', " "),
        area: entry.area(),
        entry,
    };
    let size = |found: &SearchableEntry| {
        found.area.map_or(f64::MAX, |area| (area.east - area.west) * (area.north - area.south))
    };
    let mut index: Vec<_> = table::all().map(searchable).collect();
    index.sort_by(|a, b| {
        // Esri has most of its world maps on a sphere too, which is seldom the one that is wanted.
        let is_other_datum = |found: &SearchableEntry| found.entry.datum != Code::WGS84;
        let by_size = size(a).total_cmp(&size(b));
        let by_datum = is_other_datum(a).cmp(&is_other_datum(b));
        a.entry.relevance.cmp(&b.entry.relevance).then(by_size).then(by_datum)
    });
    index
});

/// Returns the systems whose code or title contains every word of `text`. An empty text lists the
/// systems whose area of use contains `near`.
pub(super) fn search(text: &str, near: LatLon, limit: usize) -> Vec<Listing> {
    let text = text.trim().to_lowercase().replace('_', " ");
    let words: Vec<_> = text.split_whitespace().collect();
    let typed_code = Code::parse(&text);
    let mut seen_families = HashSet::new();
    let mut found = Vec::new();
    for (order, SearchableEntry { entry, area, label }) in INDEX.iter().enumerate() {
        let is_here = area.is_some_and(|area| area.contains(near));
        let is_match =
            if words.is_empty() { is_here } else { words.iter().all(|word| label.contains(word)) };
        if !is_match {
            continue;
        }
        let is_family_listed = is_here && !seen_families.insert(family(entry.title));
        let rank = Rank {
            is_other_code: typed_code != Some(entry.code),
            is_elsewhere: !is_here,
            is_deprecated: entry.relevance == Relevance::Deprecated,
            is_repeat: is_family_listed && entry.relevance != Relevance::Common,
            order,
        };
        found.push((rank, *entry));
    }
    found.sort_unstable_by_key(|(rank, _)| *rank);
    // A system whose method mapglass lacks is left out.
    let listing = |(rank, entry): (Rank, &Entry)| {
        let system = System::from_code(entry.code).ok()?;
        // The accuracy of a system for another region is judged in the middle of that region.
        let place = if rank.is_elsewhere { system.home() } else { near };
        Some(Listing {
            code: system.code().into(),
            title: entry.title.replace('_', " "),
            unit: system.unit().into(),
            is_approximate: system.caveat(place).is_some(),
        })
    };
    found.into_iter().filter_map(listing).take(limit).collect()
}

/// The part of a title that the same grid shares across datums and units. For example, "NAD83 /
/// Colorado Central (ftUS)" gives "Colorado Central".
fn family(title: &str) -> &str {
    let grid = title.split_once(" / ").map_or("geographic", |(_, grid)| grid);
    grid.split_once(" (").map_or(grid, |(name, _)| name)
}
