//! Converts KML's geometry elements to points, lines and areas.

use super::tuples::Tuples;
use crate::features::{Detail, Fix, GeometryType, Loss, ProfileBuilder, Time};
use crate::formats::format::TableOptions;
use crate::formats::numbers;
use crate::formats::system::SystemError;
use crate::formats::tracer::{GeometryError, Path, Traced, Tracer};
use crate::formats::track::origin_means_no_fix;
use crate::formats::xml::Element;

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

#[derive(Debug, thiserror::Error)]
#[error("its numbers are too large for degrees, and KML allows no other CRS")]
struct NotDegrees;

/// Collects the geometry of one placemark.
pub(super) struct Shapes {
    tracer: Tracer<'static>,
    /// The heights and times of the lines.
    profiler: ProfileBuilder,
    /// How many points of tracks were left out for having no fix.
    without_fix: usize,
}

impl Shapes {
    /// Converts a geometry element, or all geometries inside any other element. Also returns how
    /// many points were left out for having no fix.
    pub fn read(element: &Element, options: &TableOptions) -> (Traced, usize) {
        let tracer = Tracer::new(None)
            .preferring_short_edges()
            .with_wide_edges(options.crs.wide_edges)
            .validating(options.validates);
        let mut shapes = Self { tracer, profiler: ProfileBuilder::default(), without_fix: 0 };
        shapes.add(element);
        let mut traced = shapes.tracer.finish();
        traced.profiler = Some(shapes.profiler.into());
        if let Some(GeometryError::System(SystemError::NotDegrees)) = traced.fault {
            traced.fault = Some(GeometryError::encoding(NotDegrees));
        }
        // Many programs write a height of 0 for features that have none.
        if traced.heights.iter().all(|&height| height == 0.0 || height.is_nan()) {
            if !traced.heights.is_empty() {
                traced.as_written.push(Detail::ZeroHeights);
            }
            traced.heights = Vec::new();
        }
        (traced, shapes.without_fix)
    }

    fn add(&mut self, element: &Element) {
        match KINDS.into_iter().find(|kind| element.is(kind)) {
            Some("Point") => {
                let point = self.coordinates(element, false);
                self.tracer.points(path(&point));
            }
            Some("LineString" | "LinearRing") => {
                let line = self.coordinates(element, true);
                self.line(&line, [None; 2]);
            }
            Some("Polygon") => self.polygon(element),
            Some("Track") => self.track(element),
            Some("Model") => self.model(element),
            _ => {
                // As in GDAL, polygons alone are a multipolygon, whose parts may not overlap.
                let mut members = element.children.iter().filter(|child| child.is_any(&KINDS));
                let is_collection = !members.all(|member| member.is("Polygon"));
                let is_group = element.is_any(&KINDS);
                if is_group {
                    self.tracer.open(type_of(element));
                }
                for child in &element.children {
                    self.add(child);
                    if is_collection {
                        self.tracer.end_member();
                    }
                }
                if is_group {
                    self.tracer.close();
                }
            }
        }
    }

    fn coordinates(&mut self, parent: &Element, is_path: bool) -> Tuples {
        let text = parent.find("coordinates").map(Element::text).unwrap_or_default();
        Tuples::read(text, is_path, &mut self.tracer)
    }

    /// `seconds` has the times of the first and the last point.
    fn line(&mut self, line: &Tuples, seconds: [Option<f64>; 2]) {
        self.tracer.line(path(line));
        let has_profile = line.have_profile();
        if !has_profile && seconds == [None; 2] {
            return;
        }
        let fixes = line.points.iter().enumerate().filter_map(|(index, &[lon, lat])| {
            let seconds = match index {
                0 => seconds[0],
                _ if index + 1 == line.points.len() => seconds[1],
                _ => None,
            };
            let height_m = has_profile.then(|| line.heights[index] as f32);
            Some(Fix { position: numbers::position(lat, lon).ok()?, height_m, seconds })
        });
        self.profiler.add_segment(fixes);
    }

    /// Reads a `<gx:Track>` that `add_to_track` has filled.
    fn track(&mut self, element: &Element) {
        let mut line = Tuples::read(element.text(), true, &mut self.tracer);
        if origin_means_no_fix(line.points.iter().copied()) {
            let count_before = line.points.len();
            let tuples = line.points.into_iter().zip(line.heights);
            (line.points, line.heights) = tuples.filter(|(point, _)| *point != [0.0; 2]).unzip();
            self.without_fix += count_before - line.points.len();
        }
        if element.child("when").is_some() {
            self.tracer.lose(Loss::TrackTimes);
        }
        if element.child("ExtendedData").is_some() {
            self.tracer.lose(Loss::TrackReadings);
        }
        let times = [element.all("when").next(), element.all("when").last()];
        self.line(&line, times.map(|time| Some(Time::parse(time?.text())?.seconds())));
    }

    fn polygon(&mut self, element: &Element) {
        let outer = element.child("outerBoundaryIs").unwrap_or(element);
        let holes = element.all("innerBoundaryIs").flat_map(|inner| inner.all("LinearRing"));
        let rings = [outer].into_iter().chain(holes);
        let rings: Vec<_> = rings.map(|ring| self.coordinates(ring, true)).collect();
        self.tracer.area(rings.iter().map(path));
    }

    fn model(&mut self, element: &Element) {
        let Some(location) = element.child("Location") else { return };
        let values = ["longitude", "latitude", "altitude"].map(|name| location.text_of(name));
        let mut point = Tuples::default();
        match point.push(&values.map(Option::unwrap_or_default)) {
            Ok(()) => self.tracer.points(path(&point)),
            Err(cause) => self.tracer.fault(cause),
        }
    }
}

/// The type as which one of the geometry elements is saved.
fn type_of(element: &Element) -> GeometryType {
    match KINDS.into_iter().find(|kind| element.is(kind)) {
        Some("Point" | "Model") => GeometryType::Point,
        Some("LineString" | "LinearRing" | "Track") => GeometryType::LineString,
        Some("Polygon") => GeometryType::Polygon,
        _ => {
            let members = element.children.iter().filter(|child| child.is_any(&KINDS));
            GeometryType::holding(members.map(type_of))
        }
    }
}

fn path(tuples: &Tuples) -> Path<'_> {
    Path::new(&tuples.points, &tuples.heights)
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
