//! Feature services: WFS, OGC API Features and ArcGIS queries.
//!
//! Each server has `COUNT` points along a line, and sends ten of them at a time.

mod mapserver;
mod paging;
mod requests;

use std::ops::Range;

use serde_json::{Value, json};

use crate::reading::Info;
use crate::support::command::Home;
use crate::support::server::{Reply, Request};

const COUNT: usize = 25;
const PAGE_SIZE: usize = 10;
/// West, south, east and north of all the points.
const BOUNDS: [f64; 4] = [11.0, 48.0, 11.24, 48.12];

fn position(number: usize) -> [f64; 2] {
    [11.0 + number as f64 / 100.0, 48.0 + number as f64 / 200.0]
}

/// A collection of the points with these numbers, which has the members of `extra` too.
fn collection(numbers: Range<usize>, extra: Value) -> Value {
    let feature = |number| {
        let geometry = json!({"type": "Point", "coordinates": position(number)});
        json!({"type": "Feature", "id": number, "properties": {"n": number}, "geometry": geometry})
    };
    let mut page =
        json!({"type": "FeatureCollection", "features": numbers.map(feature).collect::<Vec<_>>()});
    page.as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
    page
}

/// The page that starts at `offset`.
fn page(offset: usize, extra: Value) -> Reply {
    Reply::ok(collection(offset.min(COUNT)..COUNT.min(offset + PAGE_SIZE), extra).to_string())
}

/// The value of a query parameter, whose name may be in any case.
fn parameter(request: &Request, name: &str) -> Option<String> {
    let mut pairs = request.path.split(['?', '&']).filter_map(|pair| pair.split_once('='));
    pairs.find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.into())
}

fn offset(request: &Request, name: &str) -> usize {
    parameter(request, name).map_or(0, |value| value.parse().unwrap())
}

/// Asserts how many features a URL gives, and that the only note has `note` in it. An empty `note`
/// stands for none.
#[track_caller]
fn assert_reads(url: &str, options: &[&str], count: usize, note: &str) -> Info {
    let info = Info::of(&Home::online(), url, options);
    let notes = info.0["notes"].as_array().unwrap();
    let is_noted = match &notes[..] {
        [] => note.is_empty(),
        [only] => !note.is_empty() && only.as_str().unwrap().contains(note),
        _ => false,
    };
    assert!(info.layer()["features"] == count && is_noted, "{url}: {}", info.0);
    info
}
