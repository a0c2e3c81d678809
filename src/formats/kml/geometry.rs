//! KML's geometry elements.

use super::tuples;
use crate::coords::LatLon;
use crate::features::{Builder, Fix, Geometry, Profiler, Time};
use crate::formats::xml::{self, Element};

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

/// Of a geometry element, or of those within any other.
pub(super) fn parts(
    element: &Element,
    profiler: &mut Profiler,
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

fn line(element: &Element, profiler: &mut Profiler, builder: &mut Builder) -> Option<Geometry> {
    let positions = tuples::read(element, builder);
    let last = positions.len().checked_sub(1)?;
    let heights = tuples::heights(element, positions.len());
    let times = Vec::from_iter(element.all("when"));
    let fix = |(at, &position): (usize, &LatLon)| {
        let time = if at == 0 { times.first() } else { times.last().filter(|_| at == last) };
        let seconds = time.and_then(|time| Time::parse(time.text())).map(|time| time.seconds());
        Fix { position, height_m: heights.get(at).copied(), seconds }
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

/// Adds a `coord` to the track's text, as one tuple. An empty one stands for a moment with no fix.
/// Of the times, the first and the last are kept.
pub(super) fn add_to_track(track: &mut Element, child: Element) {
    let values = child.text().split([' ', ',', '\t', '\r', '\n']).filter(|value| !value.is_empty());
    let values: Vec<_> = values.take(3).collect();
    if child.is("coord") && values.len() > 1 {
        track.push_text(&(values.join(",") + " "));
    } else if child.is("when") {
        let is_further = track.all("when").nth(1).is_some();
        track.children.pop_if(|last| is_further && last.is("when"));
        track.children.push(child);
    }
}

fn model(element: &Element, builder: &mut Builder) -> Option<Geometry> {
    let location = element.child("Location")?;
    let [lon, lat] =
        ["longitude", "latitude"].map(|axis| location.text_of(axis).unwrap_or_default());
    let position = xml::position(lat, lon);
    position.map_err(|cause| builder.problem(location.line.into(), cause)).ok().map(Geometry::Point)
}

fn coordinates(parent: &Element, builder: &mut Builder) -> Vec<LatLon> {
    parent.find("coordinates").map(|element| tuples::read(element, builder)).unwrap_or_default()
}
