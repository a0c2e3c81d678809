//! Exports pins as GeoJSON, CSV, GPX or KML.

use std::io;
use std::path::Path;

use quick_xml::escape::escape;

use super::losses::Tally;
use super::{Rings, csv, geojson};
use crate::coords::LatLon;
use crate::features::planar::rounded;
use crate::features::{Feature, FeatureSet};
use crate::formats::pins::Pin;
use crate::text::number::trimmed;

/// The number of decimals in a coordinate. Nine give a precision of about a tenth of a millimetre.
const DECIMALS: usize = 9;
const XML_DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const GPX_START: &str =
    r#"<gpx version="1.1" creator="mapglass" xmlns="http://www.topografix.com/GPX/1/1">"#;
const KML_START: &str =
    r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>pins</name>"#;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PinFormat {
    GeoJson,
    Csv,
    Gpx,
    Kml,
}

impl PinFormat {
    pub const ALL: [Self; 4] = [Self::GeoJson, Self::Csv, Self::Gpx, Self::Kml];

    /// The format's name, which is also its file extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::GeoJson => "geojson",
            Self::Csv => "csv",
            Self::Gpx => "gpx",
            Self::Kml => "kml",
        }
    }

    /// Chooses the format by the path's extension.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_lowercase();
        let name = if extension == "json" { "geojson" } else { &extension };
        Self::ALL.into_iter().find(|format| format.name() == name)
    }

    /// The whole text of a file with these pins.
    pub fn write(self, pins: &[Pin]) -> io::Result<String> {
        let feature = |pin: &Pin| {
            let [lat, lon] =
                [pin.position.lat(), pin.position.lon()].map(|angle| rounded(angle, DECIMALS));
            Feature::point(LatLon::wrapping(lat, lon)).with("name", pin.name.as_str())
        };
        let set: FeatureSet = pins.iter().map(feature).collect();
        let mut bytes = Vec::new();
        match self {
            Self::GeoJson => {
                geojson::write(&set, Rings::Unchanged, &mut bytes, &mut Tally::default())?
            }
            // The columns of a table are taken from its features.
            Self::Csv if pins.is_empty() => return Ok("name,lat,lon\n".into()),
            Self::Csv => csv::write(&set, &mut bytes, &mut Tally::default())?,
            Self::Gpx => return Ok(document(GPX_START, pins.iter().map(waypoint), "</gpx>")),
            Self::Kml => {
                return Ok(document(KML_START, pins.iter().map(placemark), "</Document></kml>"));
            }
        };
        String::from_utf8(bytes).map_err(io::Error::other)
    }
}

fn degrees(angle: f64) -> String {
    trimmed(angle, DECIMALS)
}

fn document(start: &str, elements: impl Iterator<Item = String>, end: &str) -> String {
    let elements: String = elements.map(|element| format!("  {element}\n")).collect();
    format!("{XML_DECLARATION}\n{start}\n{elements}{end}\n")
}

fn waypoint(pin: &Pin) -> String {
    let lat = degrees(pin.position.lat());
    let lon = degrees(pin.position.lon());
    // The longitudes of GPX stop just short of 180.
    let lon = if lon == "180" { "-180" } else { &lon };
    format!(r#"<wpt lat="{lat}" lon="{lon}">{}</wpt>"#, name_element(pin))
}

fn placemark(pin: &Pin) -> String {
    let coordinates = [pin.position.lon(), pin.position.lat()].map(degrees).join(",");
    let name = name_element(pin);
    format!("<Placemark>{name}<Point><coordinates>{coordinates}</coordinates></Point></Placemark>")
}

fn name_element(pin: &Pin) -> String {
    // XML forbids these two, besides the control characters, which no pin's name has.
    let name = pin.name.replace(['\u{fffe}', '\u{ffff}'], "");
    format!("<name>{}</name>", escape(name))
}
