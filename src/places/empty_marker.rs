//! Recognises what people and programs write in a cell that has no value, such as `N/A`.

use crate::text::fold::fold;

/// The markers as [`fold`] writes them. They include those of spreadsheets, R, pandas and SQL.
const MARKERS: &[&str] = &[
    "blank",
    "empty",
    "missing",
    "na",
    "nan",
    "nat",
    "nil",
    "nodata",
    "none",
    "notapplicable",
    "notavailable",
    "notgiven",
    "notknown",
    "notset",
    "notspecified",
    "null",
    "tba",
    "tbc",
    "tbd",
    "undefined",
    "unk",
    "unknown",
    "unspecified",
];
/// Markers that are told from names and codes by their punctuation. They mean "no data" or "not
/// stated" in English, German, French and Spanish, or are errors of a spreadsheet.
const PUNCTUATED: &[&str] = &[
    "#div/0!", "#name?", "#num!", "#ref!", "#value!", "\\n", "k.a.", "k. a.", "n.d.", "n.s.",
    "n.v.", "n/c", "n/d", "n/k", "n/s", "s/d", "s/n", "s/o",
];

pub(crate) fn is_empty_marker(text: &str) -> bool {
    let text = text.trim();
    // Written like this it is a town in Thailand. Programs write NaN or nan.
    if text == "Nan" || !text.is_ascii() {
        return false;
    }
    MARKERS.contains(&fold(text).as_str())
        || PUNCTUATED.iter().any(|marker| marker.eq_ignore_ascii_case(text))
}
