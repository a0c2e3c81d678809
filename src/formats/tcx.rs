//! Reads Garmin's Training Center XML (TCX). Each activity or course becomes a track, and each
//! course point becomes a point.

use super::error::ReadError;
use super::format::{Format, Opener, read_feature_set};
use super::input::Input;
use super::track::Track;
use super::xml::{self, Collector, Element};
use crate::coords::LatLon;
use crate::features::{Builder, FaultKind, Feature, Fix};

pub(super) const FORMAT: Format = Format {
    name: "tcx",
    title: "TCX",
    extensions: &["tcx"],
    recognises: |probe| xml::has_root(&probe.text, "TrainingCenterDatabase"),
    opener: Opener::Wgs84(|input, options| {
        read_feature_set(input, |input, builder| read(input, Track::new(options), builder))
    }),
};

fn read(input: Input, track: Track, builder: &mut Builder) -> Result<(), ReadError> {
    let mut reader = Reader(track);
    xml::read(input, &mut reader, builder)?;
    reader.0.finish(builder);
    Ok(())
}

struct Reader(Track);

impl Collector for Reader {
    fn close(
        &mut self,
        element: Element,
        _: &mut [Element],
        builder: &mut Builder,
    ) -> Option<Element> {
        let track = &mut self.0;
        if element.is("Trackpoint") {
            // A trackpoint without a position holds only sensor data, such as heart rate or
            // cadence.
            if let Some(position) = position(&element, builder) {
                let height = element.text_of("AltitudeMeters").and_then(|text| text.parse().ok());
                track.push(Fix::at(position), height, element.text_of("Time"));
                let is_kept =
                    |child: &Element| child.is_any(&["Position", "AltitudeMeters", "Time"]);
                if !element.children.iter().all(is_kept) {
                    track.skip_readings();
                }
            }
        } else if element.is("CoursePoint") {
            let point = position(&element, builder).map(Feature::point).unwrap_or_default();
            builder.add(with_attributes(point, &element));
        } else if element.is_any(&["Activity", "Course"]) {
            let mut feature = with_attributes(track.take_feature(), &element);
            track.move_times_to(&mut feature);
            builder.add(feature);
        } else if !element.is_any(&["Lap", "Track"]) {
            return Some(element);
        }
        None
    }
}

fn position(point: &Element, builder: &mut Builder) -> Option<LatLon> {
    let position = point.child("Position")?;
    let lat = position.text_of("LatitudeDegrees").unwrap_or_default();
    let lon = position.text_of("LongitudeDegrees").unwrap_or_default();
    let position = xml::position(lat, lon, builder);
    let report = |cause| builder.record_problem(point.line, FaultKind::InvalidCoordinate, cause);
    position.map_err(report).ok()
}

fn with_attributes(mut feature: Feature, element: &Element) -> Feature {
    if let Some(name) = element.text_of("Name") {
        feature.push_attribute("name", name);
        feature.name_after(0);
    }
    for (key, tag) in [("id", "Id"), ("time", "Time"), ("ele", "AltitudeMeters")] {
        if let Some(text) = element.text_of(tag) {
            feature.as_written.keep_text(key, text);
        }
    }
    let text = |name| element.text_of(name).map(String::from);
    let sport = element.attribute("Sport");
    for (key, value) in [("sport", sport), ("type", text("PointType")), ("notes", text("Notes"))] {
        if let Some(value) = value {
            feature.push_attribute(key, value);
        }
    }
    feature
}
