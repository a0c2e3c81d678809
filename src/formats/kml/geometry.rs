//! KML's geometry elements.

use crate::coords::LatLon;
use crate::features::{Builder, Geometry};
use crate::formats::xml::{self, Element};

const KINDS: [&str; 8] = [
    "Point",
    "LineString",
    "LinearRing",
    "Polygon",
    "Track",
    "Model",
    "MultiGeometry",
    "MultiTrack",
];

pub(super) fn is_geometry(element: &Element) -> bool {
    KINDS.iter().any(|kind| element.is(kind))
}

/// Of a geometry element, or of those within any other.
pub(super) fn parts(element: &Element, builder: &mut Builder) -> Vec<Geometry> {
    let line =
        |line: Vec<LatLon>| Vec::from_iter((!line.is_empty()).then_some(Geometry::Line(line)));
    match KINDS.into_iter().find(|kind| element.is(kind)) {
        Some("Point") => coordinates(element, builder).into_iter().map(Geometry::Point).collect(),
        Some("LineString" | "LinearRing") => line(coordinates(element, builder)),
        Some("Polygon") => polygon(element, builder).into_iter().collect(),
        Some("Track") => line(track(element, builder)),
        Some("Model") => model(element, builder).into_iter().collect(),
        _ => element.children.iter().flat_map(|child| parts(child, builder)).collect(),
    }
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

/// An empty `coord` stands for a moment with no fix.
fn track(element: &Element, builder: &mut Builder) -> Vec<LatLon> {
    let fixes = element.all("coord").filter(|coord| !coord.text().is_empty());
    let positions = fixes.filter_map(|coord| {
        let values = coord.text().split([' ', ',', '\t', '\r', '\n']);
        position(values.filter(|value| !value.is_empty()), coord.line, builder)
    });
    positions.collect()
}

fn model(element: &Element, builder: &mut Builder) -> Option<Geometry> {
    let location = element.child("Location")?;
    let values = ["longitude", "latitude"].map(|axis| location.text_of(axis).unwrap_or_default());
    position(values.into_iter(), location.line, builder).map(Geometry::Point)
}

fn coordinates(parent: &Element, builder: &mut Builder) -> Vec<LatLon> {
    let Some(element) = parent.find("coordinates") else { return Vec::new() };
    let mut positions = Vec::new();
    let mut tuple = String::new();
    let mut words = element.text().split_whitespace().peekable();
    while let Some(word) = words.next() {
        tuple.push_str(word);
        // Spaces part the tuples, but people also type them around the commas of one.
        let goes_on = |next: &&str| {
            next.starts_with(',') || (word.ends_with(',') && tuple.matches(',').count() < 3)
        };
        if !words.peek().is_some_and(goes_on) {
            positions.extend(position(tuple.split(','), element.line, builder));
            tuple.clear();
        }
    }
    positions
}

fn position<'a>(
    mut values: impl Iterator<Item = &'a str>,
    line: u64,
    builder: &mut Builder,
) -> Option<LatLon> {
    let [lon, lat] = [values.next(), values.next()].map(Option::unwrap_or_default);
    xml::position(lat, lon).map_err(|cause| builder.problem(line, cause)).ok()
}
