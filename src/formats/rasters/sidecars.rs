//! Reads the georeferencing in a raster's sidecars: a world file, a `.prj` and GDAL's `.aux.xml`.

use euclid::{point2, vec2};

use crate::formats::input::Input;
use crate::io::parse_xml;
use crate::raster::{ControlPoint, ToWorld};

/// What GDAL's `.aux.xml` file, which it calls PAM, says about a raster.
#[derive(Default)]
pub(super) struct Pam {
    pub transform: Option<ToWorld>,
    pub control_points: Vec<ControlPoint>,
    pub crs: Option<String>,
    /// Whether the transform gives the northing before the easting.
    pub is_north_first: bool,
    /// The whole text, which also describes the bands.
    pub xml: String,
}

impl Pam {
    pub fn read(input: &Input) -> Self {
        Self::from_xml(text_of(input.appended_sidecar("aux.xml")).unwrap_or_default())
    }

    /// A VRT has the same elements.
    pub fn from_xml(xml: String) -> Self {
        let transform = element(&xml, "GeoTransform").and_then(|(_, terms)| {
            let [left, x_per_column, x_per_row, top, y_per_column, y_per_row] =
                six_numbers(&with_spaces(&terms))?;
            Some(ToWorld::new(x_per_column, y_per_column, x_per_row, y_per_row, left, top))
        });
        let srs = element(&xml, "SRS").filter(|(_, wkt)| !wkt.trim().is_empty());
        let (control_points, their_srs) = read_control_points(&xml).unwrap_or_default();
        let srs = if transform.is_some() { srs } else { their_srs.or(srs) };
        Self {
            transform,
            control_points,
            is_north_first: srs.as_ref().is_some_and(|(tag, wkt)| is_north_first(tag, wkt)),
            crs: srs.map(|(_, wkt)| wkt),
            xml,
        }
    }

    pub fn has_position(&self) -> bool {
        self.transform.is_some() || !self.control_points.is_empty()
    }
}

/// The attributes of the element that states a CRS, and the CRS.
type Srs = (String, String);

fn read_control_points(xml: &str) -> Option<(Vec<ControlPoint>, Option<Srs>)> {
    let (attributes, _) = element(xml, "GCPList")?;
    let document = parse_xml(xml).ok()?;
    let list = document.root_element().children().find(|node| node.has_tag_name("GCPList"))?;
    let points = list.children().filter_map(|point| {
        let number = |name| point.attribute(name)?.trim().parse().ok();
        let pixel = point2(number("Pixel")?, number("Line")?);
        Some(ControlPoint { pixel, world: point2(number("X")?, number("Y")?) })
    });
    let wkt = list.attribute("Projection").filter(|wkt| !wkt.is_empty());
    Some((points.collect(), wkt.map(|wkt| (attributes, wkt.into()))))
}

pub(super) fn world_file(input: &Input) -> Option<ToWorld> {
    let terms = six_numbers(&text_of(input.world_file())?)?;
    // A world file locates the centre of the first pixel, whereas `ToWorld` locates its corner.
    Some(ToWorld::from_array(terms).pre_translate(vec2(-0.5, -0.5)))
}

pub(super) fn prj(input: &Input) -> Option<String> {
    text_of(input.sidecar("prj"))
}

/// A server may answer for a sidecar with the raster itself, which must not be read to its end.
fn text_of(sidecar: Option<Input>) -> Option<String> {
    let mut sidecar = sidecar?;
    if sidecar.probe().ok()?.is_binary() { None } else { sidecar.into_text().ok() }
}

/// The attributes and the text of the first XML element with this name.
fn element(xml: &str, name: &str) -> Option<(String, String)> {
    let (attributes, rest) = xml.split_once(&format!("<{name}"))?.1.split_once('>')?;
    Some((
        attributes.into(),
        html_escape::decode_html_entities(rest.split('<').next()?).into_owned(),
    ))
}

/// Obeys `dataAxisToSRSAxisMapping`, which says which axis of the WKT the raster's x and y are.
/// GDAL nearly always maps them so that the easting comes first.
fn is_north_first(attributes: &str, wkt: &str) -> bool {
    let mapping = attributes.split_once("dataAxisToSRSAxisMapping");
    let mapping = mapping.and_then(|(_, rest)| rest.split(['"', '\'']).nth(1)).unwrap_or_default();
    // An axis is written as `AXIS["Latitude",NORTH]`.
    let wkt = wkt.to_lowercase();
    let directions: Vec<_> = wkt
        .split("axis[")
        .filter_map(|axis| axis.split('"').nth(2)?.split([',', ']']).nth(1))
        .map(str::trim)
        .filter(|direction| ["north", "south", "east", "west"].contains(direction))
        .collect();
    match directions[..] {
        [.., "north", "east"] => mapping.starts_with("1,2"),
        [.., "east", "north"] => mapping.starts_with("2,1"),
        _ => false,
    }
}

/// The terms of a `GeoTransform` need no space after their commas.
fn with_spaces(terms: &str) -> String {
    if terms.matches(',').count() == 5 { terms.replace(',', " ") } else { terms.into() }
}

/// Parses the six terms of an affine transform. Some programs write them with decimal commas.
fn six_numbers(text: &str) -> Option<[f64; 6]> {
    let numbers = text
        .split_whitespace()
        .map(|word| word.trim_end_matches(',').replace(',', ".").parse().ok());
    numbers.take(6).collect::<Option<Vec<_>>>()?.try_into().ok()
}
