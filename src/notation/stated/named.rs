//! Metres beside the name of a well-known grid: `BNG 530000 180000`.

use super::crs::{WEB_MERCATOR, either_way};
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
    if point.x.abs().min(point.y.abs()) <= 360.0 {
        return None;
    }
    // People call both Swiss grids by either datum's name.
    let (code, point) = match code {
        2056 | 21781 => swiss::placed(point).unwrap_or((code, point)),
        _ => (code, point),
    };
    Some(either_way(code, point))
}
