//! Finding a described system in the EPSG table: by its datum's name, and then by its numbers.

use crate::coords::LatLon;
use crate::coords::system::definition::Definition;
use crate::coords::system::mapping::Mapping;
use crate::coords::system::table::{self, Entry, Standing};

/// Where Esri spells out what EPSG's titles shorten, or the other way round.
const SHORT_NAMES: [(&str, &str); 7] = [
    ("northamericandatum", "nad"),
    ("northamerican", "nad"),
    ("europeandatum", "ed"),
    ("european", "ed"),
    ("deutscheshauptdreiecksnetz", "dhdn"),
    ("newzealand", "nzgd"),
    ("worldgeodeticsystem", "wgs"),
];

/// `OSGB_1936` and `OSGB36` come out the same.
fn folded(name: &str) -> String {
    let letters = name.chars().filter(|&c| c.is_alphanumeric() || c == '+');
    let letters = letters.collect::<String>().to_lowercase().replace("19", "");
    SHORT_NAMES.iter().fold(letters, |name, (long, short)| name.replace(long, short))
}

/// `names` are the system's own, and those of its base and its datum.
pub(super) fn code_of(definition: &Definition, names: &[&str]) -> Option<u32> {
    let bare = |name: &&str| folded(name.trim_start_matches("GCS_").trim_start_matches("D_"));
    let names: Vec<_> = names.iter().map(bare).collect();
    let is_geographic = definition.unit() == "°";
    let mut candidates = Vec::new();
    for entry in table::all() {
        let datum = folded(entry.title.split(" / ").next().unwrap_or_default());
        if entry.standing != Standing::Refused
            && entry.proj_string.contains("longlat") == is_geographic
            && names.iter().any(|name| name.starts_with(&datum))
        {
            // The longer name is the more exact: NAD83(2011) before NAD83.
            let is_namesake =
                folded(&entry.title) == names[0] && entry.standing != Standing::Deprecated;
            candidates.push(((!is_namesake, usize::MAX - datum.len(), entry.standing), entry));
        }
    }
    // A title with brackets is that of a variant, such as one with its axes swapped.
    candidates.sort_by_key(|(rank, entry)| (*rank, entry.title.contains('('), entry.code));
    let (_, found) =
        candidates.iter().find(|(_, entry)| agrees(definition, entry) == Some(true))?;
    Some(found.code)
}

/// Whether, given the entry's datum shift, it puts the entry's area where the entry does.
fn agrees(definition: &Definition, entry: &Entry) -> Option<bool> {
    let listed = Definition::parse(&entry.proj_string);
    let mut shifted = Definition::parse(&definition.to_string());
    listed.get("towgs84").iter().for_each(|shift| shifted.fill("towgs84", shift));
    let listed = Mapping::new(&listed).ok()?;
    let ours = Mapping::new(&shifted).ok()?;
    let tolerance = if definition.unit() == "°" { 1e-7 } else { 0.02 };
    let is_same = |position: LatLon| {
        Some((listed.forward(position)? - ours.forward(position)?).length() < tolerance)
    };
    let area = entry.area?;
    Some(is_same(area.at(0.3, 0.3))? && is_same(area.at(0.7, 0.8))?)
}

/// By its name, the ellipsoid of today's datums is known to need no shift.
pub(super) fn name_modern_ellipsoid(definition: &mut Definition) {
    let number = |key| definition.get(key).and_then(|text| text.parse::<f64>().ok());
    if number("a") == Some(6_378_137.0)
        && number("rf").is_some_and(|rf| (rf - 298.2572).abs() < 1e-4)
    {
        ["a", "rf"].iter().for_each(|key| _ = definition.remove(key));
        definition.fill("ellps", "GRS80");
    }
}
