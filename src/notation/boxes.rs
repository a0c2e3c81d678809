//! Boxes that say what they are: `bbox=…`, `BOX(…)`, or four named edges.

use super::fields::Fields;
use super::tidy::numbers;
use super::{Attempt, ReadError, Reading, Readings};
use crate::coords::{Bounds, WorldPoint};

/// One of these is in every key below, which spares most texts the search.
const HINTS: [&str; 7] = ["box", "bound", "extent", "envelope", "min", "west", "left"];
const EDGE_KEYS: [&[&str]; 4] = [
    &["west", "westlimit", "left", "xmin", "minx", "minlon", "minlng", "lonmin", "minlongitude"],
    &["south", "southlimit", "bottom", "ymin", "miny", "minlat", "latmin", "minlatitude"],
    &["east", "eastlimit", "right", "xmax", "maxx", "maxlon", "maxlng", "lonmax", "maxlongitude"],
    &["north", "northlimit", "top", "ymax", "maxy", "maxlat", "latmax", "maxlatitude"],
];

/// Two corners, in whatever system the text is in.
pub(super) struct Corners {
    pub south_west: WorldPoint,
    pub north_east: WorldPoint,
}

pub(super) fn read(text: &str) -> Attempt {
    let Corners { south_west, north_east } = find(text)?;
    let extent = Bounds::from_edges([south_west.x, south_west.y, north_east.x, north_east.y]);
    Some(match extent.filter(|_| north_east.x.abs() <= 360.0) {
        Some(extent) => Ok(Readings::from(Reading::middle_of(extent, "bounding box")).doubting_if(
            extent.east - extent.west > 180.0 && south_west.x > north_east.x,
            "the west edge is east of the east edge, so the box crosses the date line",
        )),
        None => Err(ReadError::new(
            "a box is west, south, east and north in degrees; for other units, add EPSG: and its code",
        )),
    })
}

/// Nothing if the text has a point too, as a point says more than the box round it.
pub(super) fn find(text: &str) -> Option<Corners> {
    let lower = text.to_ascii_lowercase();
    if !HINTS.iter().any(|hint| lower.contains(hint)) {
        return None;
    }
    let lower = lower.replace("box2d", "box").replace("box3d", "box");
    let fields = Fields::of(&lower);
    let named = EDGE_KEYS.iter().map(|keys| fields.number(keys)).collect::<Option<Vec<_>>>();
    let latitude = fields.number(&["lat", "latitude"]);
    // In `min_lat` the last word is the edge's own.
    let is_edge = named.as_ref().is_some_and(|e| latitude == Some(e[1]) || latitude == Some(e[3]));
    if latitude.is_some() && !is_edge || fields.after(|key| key == "point").next().is_some() {
        return None;
    }
    let [west, south, east, north] = match named {
        Some(edges) => edges.try_into().ok()?,
        None => listed(&fields, &lower)?,
    };
    Some(Corners {
        south_west: WorldPoint::new(west, south),
        north_east: WorldPoint::new(east, north),
    })
}

fn listed(fields: &Fields, text: &str) -> Option<[f64; 4]> {
    let list = |keys: &[&str]| fields.after(|key| keys.contains(&key)).find_map(four_numbers);
    // Overpass, Nominatim and Solr each have an order of their own.
    if let Some([south, west, north, east]) = list(&["bbox"]).filter(|_| text.contains("[bbox:")) {
        return Some([west, south, east, north]);
    }
    if let Some([south, north, west, east]) = list(&["boundingbox"])
        && text.contains("boundingbox\"")
    {
        return Some([west, south, east, north]);
    }
    if let Some([west, east, north, south]) = list(&["envelope"]) {
        return Some([west, south, east, north]);
    }
    // A post office's box has no mark after it.
    let is_marked =
        ["box(", "box (", "box=", "box:", "box\""].iter().any(|mark| text.contains(mark));
    list(&["box"])
        .filter(|_| is_marked)
        .or_else(|| list(&["bbox", "boundingbox", "bounds", "extent", "viewbox", "makeenvelope"]))
}

fn four_numbers(value: &str) -> Option<[f64; 4]> {
    let is_mark = |c: char| " ,;()[]\"'".contains(c);
    let end = value.find(|c: char| !c.is_ascii_digit() && !"+-.".contains(c) && !is_mark(c));
    // ogrinfo puts a dash between the corners.
    let parts = value[..end.unwrap_or(value.len())].split(is_mark);
    match numbers(parts.filter(|part| !matches!(*part, "" | "-")))?[..] {
        [a, b, c, d] | [a, b, _, c, d, _] | [a, b, c, d, 4326.0] => Some([a, b, c, d]),
        _ => None,
    }
}
