//! Converts KML's geometry elements to points, lines and areas.

use super::tuples;
use crate::coords::LatLon;
use crate::features::{Builder, Fix, Geometry, ProfileBuilder, Time};
use crate::formats::xml::{self, Element};

/// The names of the geometry elements.
pub(super) const KINDS: [&str; 8] = [
    "Point",
    "LineString",
    "LinearRing",
    "Polygon",
    "Track",
    "Model",
    "MultiGeometry",
    "MultiTrack",
];

/// Converts a geometry element, or all geometries inside any other element. Heights and times of
/// lines are added to `profiler`.
pub(super) fn parts(
    element: &Element,
    profiler: &mut ProfileBuilder,
    builder: &mut Builder,
) -> Vec<Geometry> {
    match KINDS.into_iter().find(|kind| element.is(kind)) {
        Some("Point") => coordinates(element, builder).into_iter().map(Geometry::Point).collect(),
        Some("LineString" | "LinearRing") => element
            .find("coordinates")
            .and_then(|tuples| line(tuples, profiler, builder))
            .into_iter()
            .collect(),
        Some("Polygon") => polygon(element, builder).into_iter().collect(),
        Some("Track") => line(element, profiler, builder).into_iter().collect(),
        Some("Model") => model(element, builder).into_iter().collect(),
        _ => element.children.iter().flat_map(|child| parts(child, profiler, builder)).collect(),
    }
}

/// Reads a `<coordinates>` element, or a `<gx:Track>` that `add_to_track` has filled.
fn line(
    element: &Element,
    profiler: &mut ProfileBuilder,
    builder: &mut Builder,
) -> Option<Geometry> {
    let positions = tuples::read(element, builder);
    let last = positions.len().checked_sub(1)?;
    let heights = tuples::heights(element, positions.len());
    let times: Vec<_> = element.all("when").collect();
    let fix = |(index, &position): (usize, &LatLon)| {
        // Only a track's first and last times have been kept.
        let time = if index == 0 {
            times.first()
        } else if index == last {
            times.last()
        } else {
            None
        };
        let seconds = time.and_then(|time| Time::parse(time.text())).map(|time| time.seconds());
        Fix { position, height_m: heights.get(index).copied(), seconds }
    };
    if !(heights.is_empty() && times.is_empty()) {
        profiler.add_segment(positions.iter().enumerate().map(fix));
    }
    Some(Geometry::Line(positions))
}

fn polygon(element: &Element, builder: &mut Builder) -> Option<Geometry> {
    let outer = coordinates(element.child("outerBoundaryIs").unwrap_or(element), builder);
    if outer.is_empty() {
        return None;
    }
    let holes = element.all("innerBoundaryIs").flat_map(|inner| inner.all("LinearRing"));
    let holes = holes.map(|ring| coordinates(ring, builder)).filter(|ring| !ring.is_empty());
    Some(Geometry::Area([outer].into_iter().chain(holes).collect()))
}

/// Stores a child of a `<gx:Track>` compactly. A `<gx:coord>` is appended to the track's text as
/// one tuple; an empty one marks a moment without a fix and is skipped. Of the `<when>` elements,
/// only the first and the last are kept.
pub(super) fn add_to_track(track: &mut Element, child: Element) {
    let values = child.text().split([' ', ',', '\t', '\r', '\n']).filter(|value| !value.is_empty());
    let values: Vec<_> = values.take(3).collect();
    if child.is("coord") && values.len() > 1 {
        track.push_text(&(values.join(",") + " "));
    } else if child.is("when") {
        let has_two_times = track.all("when").nth(1).is_some();
        track.children.pop_if(|last| has_two_times && last.is("when"));
        track.children.push(child);
    }
}

fn model(element: &Element, builder: &mut Builder) -> Option<Geometry> {
    let location = element.child("Location")?;
    let lat = location.text_of("latitude").unwrap_or_default();
    let lon = location.text_of("longitude").unwrap_or_default();
    let position = xml::position(lat, lon);
    position.map_err(|cause| builder.problem(location.line.into(), cause)).ok().map(Geometry::Point)
}

fn coordinates(parent: &Element, builder: &mut Builder) -> Vec<LatLon> {
    parent.find("coordinates").map(|element| tuples::read(element, builder)).unwrap_or_default()
}
