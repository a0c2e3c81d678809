//! Finds the EPSG code of a system that a file describes without one. Candidates are chosen by the
//! name of their datum, and then checked by projecting sample positions.

use std::cmp::Reverse;

use crate::coords::LatLon;
use crate::coords::system::definition::Definition;
use crate::coords::system::mapping::Mapping;
use crate::coords::system::table::{self, Entry, Relevance};

/// Pairs of a long and a short spelling. Esri and EPSG often differ in which one they use.
const SHORT_NAMES: [(&str, &str); 7] = [
    ("northamericandatum", "nad"),
    ("northamerican", "nad"),
    ("europeandatum", "ed"),
    ("european", "ed"),
    ("deutscheshauptdreiecksnetz", "dhdn"),
    ("newzealand", "nzgd"),
    ("worldgeodeticsystem", "wgs"),
];

/// Normalises a name for comparison, so that `OSGB_1936` and `OSGB36` become equal.
fn normalized_name(name: &str) -> String {
    let letters = name.chars().filter(|&c| c.is_alphanumeric() || c == '+');
    let letters = letters.collect::<String>().to_lowercase().replace("19", "");
    SHORT_NAMES.iter().fold(letters, |name, (long, short)| name.replace(long, short))
}

/// Returns the best EPSG code that matches the definition. `names` holds the name of the system
/// itself, followed by those of its base system and its datum.
pub(super) fn code_of(definition: &Definition, names: &[&str]) -> Option<u32> {
    let without_esri_prefix =
        |name: &&str| normalized_name(name.trim_start_matches("GCS_").trim_start_matches("D_"));
    let names: Vec<_> = names.iter().map(without_esri_prefix).collect();
    let is_geographic = definition.unit() == "°";
    let mut candidates = Vec::new();
    for entry in table::all() {
        // Titles look like "OSGB36 / British National Grid".
        let datum = normalized_name(entry.title.split(" / ").next().unwrap_or_default());
        if entry.relevance != Relevance::Refused
            && entry.proj_string.contains("longlat") == is_geographic
            && names.iter().any(|name| name.starts_with(&datum))
        {
            // An entry with the same title is best. After that, a longer datum name is more
            // specific, so NAD83(2011) comes before NAD83.
            let has_same_title = normalized_name(&entry.title) == names[0]
                && entry.relevance != Relevance::Deprecated;
            let rank = (!has_same_title, Reverse(datum.len()), entry.relevance);
            candidates.push((rank, entry));
        }
    }
    // A title with brackets belongs to a variant, such as one with its axes swapped.
    candidates.sort_by_key(|(rank, entry)| (*rank, entry.title.contains('('), entry.code));
    let (_, found) =
        candidates.iter().find(|(_, entry)| agrees(definition, entry) == Some(true))?;
    Some(found.code)
}

/// Whether the definition and the entry project two positions in the entry's area to the same
/// points, within 0.02 units or 1e-7 degrees. The definition borrows the entry's datum shift for
/// this. Returns `None` if the two cannot be compared.
fn agrees(definition: &Definition, entry: &Entry) -> Option<bool> {
    let listed = Definition::parse(&entry.proj_string);
    let mut shifted = Definition::parse(&definition.to_string());
    if let Some(shift) = listed.get("towgs84") {
        shifted.set_default("towgs84", shift);
    }
    let listed = Mapping::new(&listed).ok()?;
    let described = Mapping::new(&shifted).ok()?;
    let tolerance = if definition.unit() == "°" { 1e-7 } else { 0.02 };
    let is_same = |position: LatLon| {
        Some((listed.forward(position)? - described.forward(position)?).length() < tolerance)
    };
    let area = entry.area?;
    Some(is_same(area.at(0.3, 0.3))? && is_same(area.at(0.7, 0.8))?)
}

/// Replaces the numbers of the WGS84 or GRS80 ellipsoid by `+ellps=GRS80`. The datum checks
/// recognise that name as needing no shift.
pub(super) fn name_modern_ellipsoid(definition: &mut Definition) {
    let number = |key| definition.get(key).and_then(|text| text.parse::<f64>().ok());
    if number("a") == Some(6_378_137.0)
        && number("rf").is_some_and(|rf| (rf - 298.2572).abs() < 1e-4)
    {
        definition.remove("a");
        definition.remove("rf");
        definition.set_default("ellps", "GRS80");
    }
}
