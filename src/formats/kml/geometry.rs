//! KML's geometry elements.

use super::tuples;
use crate::coords::LatLon;
use crate::features::{Builder, Geometry};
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
pub(super) fn parts(element: &Element, builder: &mut Builder) -> Vec<Geometry> {
    let line =
        |line: Vec<LatLon>| Vec::from_iter((!line.is_empty()).then_some(Geometry::Line(line)));
    match KINDS.into_iter().find(|kind| element.is(kind)) {
        Some("Point") => coordinates(element, builder).into_iter().map(Geometry::Point).collect(),
        Some("LineString" | "LinearRing") => line(coordinates(element, builder)),
        Some("Polygon") => polygon(element, builder).into_iter().collect(),
        Some("Track") => line(tuples::read(element, builder)),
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

/// Adds a `coord` to the track's text, as one tuple. An empty one stands for a moment with no fix.
pub(super) fn add_to_track(track: &mut Element, child: &Element) {
    let values = child.text().split([' ', ',', '\t', '\r', '\n']).filter(|value| !value.is_empty());
    if let (true, [lon, lat]) = (child.is("coord"), &values.take(2).collect::<Vec<_>>()[..]) {
        track.push_text(&format!("{lon},{lat} "));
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
