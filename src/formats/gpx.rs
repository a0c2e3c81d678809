//! GPX: waypoints, routes and tracks.

use super::format::{Format, Opener, one_set};
use super::input::Input;
use super::numbers::read_width;
use super::xml::{self, Element};
use crate::coords::LatLon;
use crate::features::{Builder, Feature, FieldType, Geometry, Style, Value};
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
    endings: &["gpx"],
    recognises: |probe| {
        xml::root_name(&probe.text).is_some_and(|root| root.eq_ignore_ascii_case("gpx"))
    },
    opener: Opener::Datasets(|input, _| one_set(input, read)),
};

fn read(input: Input, builder: &mut Builder) -> Result<(), String> {
    let text = input.into_text()?;
    let document = xml::parse(&text, builder)?;
    document.all("gpx").for_each(|root| read_root(root, builder));
    Ok(())
}

fn read_root(root: &Element, builder: &mut Builder) {
    for element in &root.children {
        let problems_before = builder.problem_count;
        let parts: Vec<_> = if element.is("wpt") {
            position(element, builder).map(Geometry::Point).into_iter().collect()
        } else if element.is("rte") {
            line(element, "rtept", builder).into_iter().collect()
        } else if element.is("trk") {
            // Some writers leave the segment out.
            let segments = element.all("trkseg").chain([element]);
            segments.filter_map(|segment| line(segment, "trkpt", builder)).collect()
        } else {
            continue;
        };
        if parts.is_empty() && builder.problem_count == problems_before {
            builder.problem(element.line, format_args!("<{}> has no points", element.name));
        }
        let mut feature = Feature::new(Geometry::Collection(parts));
        feature.style = element.child("extensions").map(style).unwrap_or_default();
        read_attributes(element, &mut feature);
        builder.add(feature);
    }
}

fn position(point: &Element, builder: &mut Builder) -> Option<LatLon> {
    let [lat, lon] = ["lat", "lon"].map(|axis| point.attribute(axis).unwrap_or_default());
    let position = xml::position(&lat.replace(',', "."), &lon.replace(',', "."));
    position.map_err(|cause| builder.problem(point.line, cause)).ok()
}

fn line(parent: &Element, point_name: &str, builder: &mut Builder) -> Option<Geometry> {
    let line: Vec<_> = parent.all(point_name).filter_map(|at| position(at, builder)).collect();
    (!line.is_empty()).then_some(Geometry::Line(line))
}

fn read_attributes(element: &Element, feature: &mut Feature) {
    if let Some(name) = element.text_of("name") {
        feature.push_attribute("name", name);
        feature.name_after(0);
    }
    for field in element.children.iter().filter(|child| !child.is("name")) {
        let text = match field.name {
            "link" => field.attribute("href").unwrap_or_default(),
            _ if field.children.is_empty() => xml::without_tags(field.text()),
            _ => continue,
        };
        if !text.is_empty() {
            feature.push_attribute(field.name, Value::read(&text, type_of(field.name)));
        }
    }
    let points = element.all("trkseg").flat_map(|segment| segment.all("trkpt"));
    let mut times = points.filter_map(|point| point.text_of("time"));
    for (key, time) in [("start", times.next()), ("end", times.last())] {
        if let Some(time) = time {
            feature.push_attribute(key, Value::read(time, FieldType::Time));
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
