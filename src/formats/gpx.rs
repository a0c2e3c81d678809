//! Reads GPX files. Each waypoint becomes a point, and each route or track becomes a line.

use super::error::ReadError;
use super::format::{Format, Opener, read_feature_set};
use super::input::Input;
use super::numbers::read_width;
use super::tracer::NO_HEIGHT;
use super::track::{Track, write_as_multi_line};
use super::xml::{self, Collector, Element};
use crate::coords::LatLon;
use crate::features::{Builder, FaultKind, Feature, FieldType, Fix, Style, Value};
use crate::text::parse_color;

/// The colour names of Garmin's `DisplayColor` extension.
const GARMIN_COLORS: [(&str, [u8; 3]); 16] = [
    ("Black", [0, 0, 0]),
    ("DarkRed", [139, 0, 0]),
    ("DarkGreen", [0, 100, 0]),
    ("DarkYellow", [139, 139, 0]),
    ("DarkBlue", [0, 0, 139]),
    ("DarkMagenta", [139, 0, 139]),
    ("DarkCyan", [0, 139, 139]),
    ("LightGray", [211, 211, 211]),
    ("DarkGray", [105, 105, 105]),
    ("Red", [255, 0, 0]),
    ("Green", [0, 255, 0]),
    ("Yellow", [255, 255, 0]),
    ("Blue", [0, 0, 255]),
    ("Magenta", [255, 0, 255]),
    ("Cyan", [0, 255, 255]),
    ("White", [255, 255, 255]),
];

pub(super) const FORMAT: Format = Format {
    name: "gpx",
    title: "GPX",
    extensions: &["gpx"],
    recognises: |probe| xml::has_root(&probe.text, "gpx"),
    opener: Opener::Wgs84(|input, options| {
        read_feature_set(input, |input, builder| read(input, Track::new(options), builder))
    }),
};

const COLOR_TAGS: [&str; 3] = ["color", "colour", "DisplayColor"];
const FEATURE_TAGS: [&str; 3] = ["wpt", "rte", "trk"];

fn read(input: Input, track: Track, builder: &mut Builder) -> Result<(), ReadError> {
    let mut reader = Reader { track, ..Reader::default() };
    xml::read(input, &mut reader, builder)?;
    reader.track.finish(builder);
    Ok(())
}

#[derive(Default)]
struct Reader {
    /// The points of the route or track that is being read.
    track: Track,
    /// The points that follow the road from the current route point to the next, from Garmin's
    /// `rpt` extension.
    road_points: Vec<LatLon>,
    /// The builder's problem count when the previous feature ended. An empty feature is reported
    /// only if none of its points has been reported already.
    problems_before: usize,
}

impl Collector for Reader {
    fn close(
        &mut self,
        element: Element,
        parents: &mut [Element],
        builder: &mut Builder,
    ) -> Option<Element> {
        match parents {
            [_] if element.is_any(&FEATURE_TAGS) => self.add_feature(&element, builder),
            [_, feature, ..] if feature.is_any(&FEATURE_TAGS) => {
                return self.close_within_feature(element, builder);
            }
            _ => {}
        }
        None
    }
}

impl Reader {
    /// Handles an element inside a waypoint, route or track. Points are consumed at once; other
    /// elements are returned so that the feature keeps them as children.
    fn close_within_feature(&mut self, element: Element, builder: &mut Builder) -> Option<Element> {
        if element.is_any(&["trkpt", "rtept"]) {
            if element.text_of("fix") == Some("none") {
                self.track.skip_without_fix();
            } else if let Some(position) = position(&element, builder) {
                // Only a track's times are used, because a route is planned rather than recorded.
                let time = if element.is("trkpt") { element.text_of("time") } else { None };
                self.track.push(Fix::at(position), height(&element), time);
                let is_kept =
                    |child: &Element| child.is("ele") || child.is("time") && time.is_some();
                if !element.children.iter().all(is_kept) {
                    self.track.skip_readings();
                }
            }
            for position in self.road_points.drain(..) {
                self.track.push(Fix::at(position), None, None);
            }
        } else if element.is("rpt") {
            self.road_points.extend(position(&element, builder));
        } else if element.is("trkseg") {
            self.track.end_segment();
        } else {
            return Some(element);
        }
        None
    }

    fn add_feature(&mut self, element: &Element, builder: &mut Builder) {
        let mut feature = if element.is("wpt") {
            let heights = vec![height(element).unwrap_or(NO_HEIGHT)].into();
            let point = |position| Feature { heights, ..Feature::point(position) };
            position(element, builder).map(point).unwrap_or_default()
        } else {
            self.track.take_feature()
        };
        if element.is("trk") {
            write_as_multi_line(&mut feature);
        }
        if feature.parts.is_empty() && builder.problem_count == self.problems_before {
            let cause = format_args!("<{}> has no points", element.name());
            builder.record_problem(element.line, FaultKind::MissingGeometry, cause);
        }
        self.problems_before = builder.problem_count;
        feature.style = element.child("extensions").map(style).unwrap_or_default();
        read_attributes(element, &mut feature);
        self.track.move_times_to(&mut feature);
        builder.add(feature);
    }
}

/// Reads the `lat` and `lon` attributes, which may have decimal commas. An invalid position is
/// reported to `builder`.
fn position(point: &Element, builder: &mut Builder) -> Option<LatLon> {
    let lat = point.attribute("lat").unwrap_or_default();
    let lon = point.attribute("lon").unwrap_or_default();
    let position = xml::position(&lat, &lon, builder)
        .or_else(|_| xml::position(&lat.replace(',', "."), &lon.replace(',', "."), builder));
    let report = |cause| builder.record_problem(point.line, FaultKind::InvalidCoordinate, cause);
    position.map_err(report).ok()
}

fn height(point: &Element) -> Option<f64> {
    point.text_of("ele")?.parse().ok()
}

/// Copies the element's simple children, such as `<ele>` and `<desc>`, into feature attributes.
fn read_attributes(element: &Element, feature: &mut Feature) {
    if let Some(name) = element.text_of("name") {
        feature.push_attribute("name", name);
        feature.name_after(0);
    }
    for field in element.children.iter().filter(|child| !child.is("name")) {
        let key = field.name();
        match (key, field.text()) {
            ("link", _) => read_link(field, feature),
            ("extensions", _) | (_, "") => {}
            _ if !field.children.is_empty() => {}
            (_, text) if field_type(key) == FieldType::Text => xml::push_html(feature, key, text),
            (_, text) => feature.push_attribute(key, Value::read(text, field_type(key))),
        }
    }
    if let Some(extensions) = element.child("extensions") {
        read_extensions(extensions, feature);
    }
}

/// Only a link's address is shown.
fn read_link(link: &Element, feature: &mut Feature) {
    if let Some(address) = link.attribute("href").filter(|address| !address.is_empty()) {
        feature.push_attribute("link", address);
    }
    for (key, tag) in [("link_text", "text"), ("link_type", "type")] {
        if let Some(text) = link.text_of(tag) {
            feature.as_written.keep_text(key, text);
        }
    }
}

/// Copies the values at any depth of `<extensions>`, where programs keep fields of their own. GPX
/// declares no types for them.
fn read_extensions(parent: &Element, feature: &mut Feature) {
    for field in &parent.children {
        let text = field.text();
        if !field.children.is_empty() {
            read_extensions(field, feature);
        } else if !text.is_empty() && !field.is_any(&COLOR_TAGS) {
            feature.push_attribute(field.name(), Value::read(text, FieldType::infer(text, false)));
        }
    }
}

/// The type that the GPX 1.0 and 1.1 schemas give to an element's text.
fn field_type(element: &str) -> FieldType {
    match element {
        "ele" | "magvar" | "geoidheight" | "sat" | "hdop" | "vdop" | "pdop" | "ageofdgpsdata"
        | "dgpsid" | "number" | "course" | "speed" => FieldType::Number,
        "time" => FieldType::Time,
        _ => FieldType::Text,
    }
}

/// Finds a colour and a line width in `<extensions>`, under the tags that various programs use.
fn style(extensions: &Element) -> Style {
    let text = |name: &str| extensions.find(name).map(Element::text);
    let color = COLOR_TAGS.into_iter().find_map(|key| color(text(key)?));
    Style {
        stroke: color.map(|[r, g, b]| [r, g, b, 255]),
        width: text("width").and_then(read_width),
        fill: None,
        marker: color,
    }
}

fn color(text: &str) -> Option<[u8; 3]> {
    let named = GARMIN_COLORS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    // OsmAnd writes #aarrggbb, so skip the alpha digits.
    let digits = text.get(3..).filter(|rest| rest.len() == 6).unwrap_or(text);
    named.map(|&(_, color)| color).or_else(|| parse_color(digits))
}
