//! GPX: waypoints, routes and tracks.

use super::format::{Format, Opener, one_set};
use super::input::Input;
use super::numbers::read_width;
use super::track::Track;
use super::xml::{self, Collector, Element};
use crate::coords::LatLon;
use crate::features::{Builder, Feature, FieldType, Fix, Style, Value};
use crate::text::read_color;

/// The names that Garmin's extension uses.
const COLORS: [(&str, [u8; 3]); 16] = [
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
    opener: Opener::Datasets(|input, _| one_set(input, read)),
};

const FEATURES: [&str; 3] = ["wpt", "rte", "trk"];

fn read(input: Input, builder: &mut Builder) -> Result<(), String> {
    let mut reader = Reader::default();
    xml::read(input, &mut reader, builder)?;
    reader.track.finish(builder);
    Ok(())
}

#[derive(Default)]
struct Reader {
    track: Track,
    /// Garmin's points along the road from the route point that is being read to the next.
    along_the_road: Vec<LatLon>,
    /// The builder's count when the last feature ended.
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
            [_] if element.is_any(&FEATURES) => self.add_feature(&element, builder),
            [_, feature, ..] if feature.is_any(&FEATURES) => return self.within(element, builder),
            _ => {}
        }
        None
    }
}

impl Reader {
    fn within(&mut self, element: Element, builder: &mut Builder) -> Option<Element> {
        if element.is_any(&["trkpt", "rtept"]) {
            if element.text_of("fix") == Some("none") {
                self.track.skip_without_fix();
            } else if let Some(position) = position(&element, builder) {
                let height_m = element.text_of("ele").and_then(|text| text.parse().ok());
                let time = element.text_of("time").filter(|_| element.is("trkpt"));
                self.track.push(Fix { height_m, ..Fix::at(position) }, time);
            }
            self.along_the_road
                .drain(..)
                .for_each(|position| self.track.push(Fix::at(position), None));
        } else if element.is("rpt") {
            self.along_the_road.extend(position(&element, builder));
        } else if element.is("trkseg") {
            self.track.end_segment();
        } else {
            return Some(element);
        }
        None
    }

    fn add_feature(&mut self, element: &Element, builder: &mut Builder) {
        let mut feature = if element.is("wpt") {
            position(element, builder).map(Feature::point).unwrap_or_default()
        } else {
            self.track.take_feature()
        };
        if feature.parts.is_empty() && builder.problem_count == self.problems_before {
            let cause = format_args!("<{}> has no points", element.name());
            builder.problem(element.line.into(), cause);
        }
        self.problems_before = builder.problem_count;
        feature.style = element.child("extensions").map(style).unwrap_or_default();
        read_attributes(element, &mut feature);
        self.track.move_times_to(&mut feature);
        builder.add(feature);
    }
}

fn position(point: &Element, builder: &mut Builder) -> Option<LatLon> {
    let [lat, lon] = ["lat", "lon"].map(|axis| point.attribute(axis).unwrap_or_default());
    let position = xml::position(&lat, &lon)
        .or_else(|_| xml::position(&lat.replace(',', "."), &lon.replace(',', ".")));
    position.map_err(|cause| builder.problem(point.line.into(), cause)).ok()
}

fn read_attributes(element: &Element, feature: &mut Feature) {
    if let Some(name) = element.text_of("name") {
        feature.push_attribute("name", name);
        feature.name_after(0);
    }
    for field in element.children.iter().filter(|child| !child.is("name")) {
        let text = match field.name() {
            "link" => field.attribute("href").unwrap_or_default(),
            _ if field.children.is_empty() => xml::without_tags(field.text()),
            _ => continue,
        };
        if !text.is_empty() {
            feature.push_attribute(field.name(), Value::read(&text, type_of(field.name())));
        }
    }
}

/// As the schemas of GPX 1.0 and 1.1 have it.
fn type_of(element: &str) -> FieldType {
    match element {
        "ele" | "magvar" | "geoidheight" | "sat" | "hdop" | "vdop" | "pdop" | "ageofdgpsdata"
        | "dgpsid" | "number" | "course" | "speed" => FieldType::Number,
        "time" => FieldType::Time,
        _ => FieldType::Text,
    }
}

fn style(extensions: &Element) -> Style {
    let text = |name: &str| extensions.find(name).map(Element::text);
    let color = ["color", "colour", "DisplayColor"].into_iter().find_map(|key| color(text(key)?));
    Style {
        stroke: color.map(|[r, g, b]| [r, g, b, 255]),
        width: text("width").and_then(read_width),
        fill: None,
        marker: color,
    }
}

fn color(text: &str) -> Option<[u8; 3]> {
    let named = COLORS.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    // OsmAnd writes #aarrggbb.
    let digits = text.get(3..).filter(|rest| rest.len() == 6).unwrap_or(text);
    named.map(|&(_, color)| color).or_else(|| read_color(digits))
}
