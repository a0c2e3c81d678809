//! Parses bounding boxes that are labelled as such: `bbox=…`, `BOX(…)`, or four named edges.
//!
//! Four bare numbers are handled by `degrees::list`, and a box in a link by `link::boxes`.

use super::error::RecordError;
use super::fields::Fields;
use super::normalize::numbers;
use super::{Attempt, ReadError, Reading, Readings};
use crate::coords::{Bounds, WorldPoint};

/// A text with a box contains at least one of these words. Checking for them first saves splitting
/// most texts into fields.
const HINTS: [&str; 7] = ["box", "bound", "extent", "envelope", "min", "west", "left"];
/// The keys that can name the west, south, east and north edge, in that order.
const EDGE_KEYS: [&[&str]; 4] = [
    &["west", "westlimit", "left", "xmin", "minx", "minlon", "minlng", "lonmin", "minlongitude"],
    &["south", "southlimit", "bottom", "ymin", "miny", "minlat", "latmin", "minlatitude"],
    &["east", "eastlimit", "right", "xmax", "maxx", "maxlon", "maxlng", "lonmax", "maxlongitude"],
    &["north", "northlimit", "top", "ymax", "maxy", "maxlat", "latmax", "maxlatitude"],
];

/// The corners of a box, in whatever coordinate system the text uses.
pub(super) struct Corners {
    pub south_west: WorldPoint,
    pub north_east: WorldPoint,
}

/// Reads a box in degrees as its centre, with the box as the extent.
pub(super) fn read(text: &str) -> Attempt {
    let Corners { south_west, north_east } = find(text)?;
    let extent = Bounds::from_edges([south_west.x, south_west.y, north_east.x, north_east.y]);
    Some(match extent {
        Some(extent) if north_east.x.abs() <= 360.0 => {
            let readings = Readings::from(Reading::center_of(extent, "bounding box"));
            // A box this wide across the date line is probably two edges in the wrong order.
            let may_be_swapped = extent.east - extent.west > 180.0 && south_west.x > north_east.x;
            Ok(readings.with_doubt_if(
                may_be_swapped,
                "the west edge is east of the east edge, so the box crosses the date line",
            ))
        }
        _ => Err(ReadError::new(RecordError::BoxNotInDegrees)),
    })
}

/// Finds a box in the text. Returns `None` if the text also has a point, because a point is more
/// precise than the box around it.
pub(super) fn find(text: &str) -> Option<Corners> {
    let lower = text.to_ascii_lowercase();
    if !HINTS.iter().any(|hint| lower.contains(hint)) {
        return None;
    }
    let lower = lower.replace("box2d", "box").replace("box3d", "box");
    let fields = Fields::new(&lower);
    let named_edges = EDGE_KEYS.iter().map(|keys| fields.number(keys)).collect::<Option<Vec<_>>>();
    let latitude = fields.number(&["lat", "latitude"]);
    // The key `min_lat` also matches `lat`, but it names an edge and not a point.
    let is_edge = named_edges
        .as_ref()
        .is_some_and(|edges| latitude == Some(edges[1]) || latitude == Some(edges[3]));
    if latitude.is_some() && !is_edge || fields.after(|key| key == "point").next().is_some() {
        return None;
    }
    let [west, south, east, north] = match named_edges {
        Some(edges) => edges.try_into().ok()?,
        None => listed_edges(&fields, &lower)?,
    };
    Some(Corners {
        south_west: WorldPoint::new(west, south),
        north_east: WorldPoint::new(east, north),
    })
}

/// Finds four edges listed after one key. Returns them as west, south, east and north.
fn listed_edges(fields: &Fields, text: &str) -> Option<[f64; 4]> {
    let list = |keys: &[&str]| fields.after(|key| keys.contains(&key)).find_map(four_numbers);
    // Overpass, Nominatim and Solr each have an order of their own.
    if let Some([south, west, north, east]) = list(&["bbox"])
        && text.contains("[bbox:")
    {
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
    // "box" counts only with punctuation after it, so that "PO Box 12, 34, 56, 78" is not a box.
    let is_marked =
        ["box(", "box (", "box=", "box:", "box\""].iter().any(|mark| text.contains(mark));
    if is_marked && let Some(edges) = list(&["box"]) {
        return Some(edges);
    }
    list(&["bbox", "boundingbox", "bounds", "extent", "viewbox", "makeenvelope"])
}

/// Parses the two corners at the start of `value`. A height after each corner, or a final SRID of
/// 4326, is ignored.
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
