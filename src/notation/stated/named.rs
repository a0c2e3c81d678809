//! Reads metres that come with the name of a well-known grid, as in `BNG 530000 180000`.

use super::crs::{WEB_MERCATOR, read_in_either_order};
use super::{mention, metres, swiss};
use crate::notation::Attempt;

/// EPSG codes, and the names that people know them by.
const NAMES: [(u32, &[&str]); 11] = [
    (27700, &["OSGB 36", "OSGB 1936", "OSGB", "BNG", "British National Grid", "OS grid", "NGR"]),
    (29903, &["Irish Grid", "TM 75"]),
    (2157, &["ITM", "Irish Transverse Mercator"]),
    (2056, &["CH 1903+ / LV 95", "CH 1903+/LV 95", "LV 95", "MN 95", "CH 1903+"]),
    (21781, &["CH 1903 / LV 03", "CH 1903/LV 03", "LV 03", "MN 03", "CH 1903", "Swiss grid"]),
    (28992, &["RD New", "RD"]),
    (2154, &["Lambert 93"]),
    (31370, &["Lambert 72"]),
    (2193, &["NZTM 2000", "NZTM"]),
    (3006, &["SWEREF 99 TM"]),
    (WEB_MERCATOR, &["Web Mercator", "Pseudo Mercator"]),
];

pub(in crate::notation) fn read(text: &str) -> Attempt {
    let starts = mention::word_starts(text);
    let (code, name) = NAMES.iter().find_map(|(code, names)| {
        Some((*code, names.iter().find_map(|name| mention::find(text, &starts, name))?))
    })?;
    let point = metres::read(&mention::without(text, name))?.point;
    // Numbers this small are degrees, as in `51.5, -0.12 OSGB36`, so the name is that of a datum.
    if point.x.abs().min(point.y.abs()) <= 360.0 {
        return None;
    }
    // People mix up the names of the two Swiss grids, so the numbers decide which is meant.
    let (code, point) = match code {
        swiss::LV95 | swiss::LV03 => swiss::identify_grid(point).unwrap_or((code, point)),
        _ => (code, point),
    };
    Some(read_in_either_order(code, point))
}
