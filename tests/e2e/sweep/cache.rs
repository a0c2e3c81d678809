//! Runs `generate.py`, and reads the inputs' descriptions and the expected values from its cache.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;

/// A latitude and a longitude, in degrees on WGS84.
pub type Position = [f64; 2];

/// The part of the results in which a system is counted.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
pub enum Group {
    /// The projected and geographic 2D EPSG systems, which give the main figure.
    Epsg,
    /// The compound and geographic 3D EPSG systems.
    WithHeight,
    Esri,
}

#[derive(Clone, Copy, Deserialize, Eq, Ord, PartialEq, PartialOrd)]
#[serde(rename_all = "snake_case")]
pub enum Encoding {
    Code,
    EsriWkt,
    Wkt1,
    Wkt2,
    Wkt2WithoutIds,
    Projjson,
    ProjString,
    GeotiffCode,
    GeotiffSpeltOut,
    Shapefile,
    Geopackage,
    Flatgeobuf,
}

impl Encoding {
    pub fn title(self) -> &'static str {
        match self {
            Self::Code => "Code",
            Self::EsriWkt => "Esri WKT",
            Self::Wkt1 => "WKT 1",
            Self::Wkt2 => "WKT 2",
            Self::Wkt2WithoutIds => "WKT 2 without IDs",
            Self::Projjson => "PROJJSON",
            Self::ProjString => "PROJ string",
            Self::GeotiffCode => "GeoTIFF with a code",
            Self::GeotiffSpeltOut => "GeoTIFF spelt out",
            Self::Shapefile => "Shapefile",
            Self::Geopackage => "GeoPackage",
            Self::Flatgeobuf => "FlatGeobuf",
        }
    }

    pub fn is_raster(self) -> bool {
        matches!(self, Self::GeotiffCode | Self::GeotiffSpeltOut)
    }

    pub fn is_vector_file(self) -> bool {
        matches!(self, Self::Shapefile | Self::Geopackage | Self::Flatgeobuf)
    }
}

#[derive(Deserialize)]
pub struct System {
    pub code: String,
    pub group: Group,
    /// Whether the system is part of a fair sample, rather than picked for a reason.
    pub is_sampled: bool,
    /// The folder that holds its inputs and `expected.json`.
    pub folder: PathBuf,
}

/// All that the cache knows about one system.
pub struct Shard<'a> {
    pub system: &'a System,
    pub name: String,
    pub cases: Vec<Case>,
}

/// One system in one encoding.
#[derive(Deserialize)]
pub struct Case {
    pub encoding: Encoding,
    /// For a text, whether x and y are angles.
    #[serde(default)]
    pub is_geographic: bool,
    /// For a text, the length of the unit of x and y. An angle is measured along the equator.
    #[serde(default)]
    pub metres_per_unit: f64,
    /// This is empty if PROJ or GDAL has no answer.
    pub points: Vec<Point>,
}

#[derive(Clone, Deserialize)]
pub struct Point {
    /// The name of the file that holds the text or the point.
    pub input: String,
    /// The point's name in a file of features.
    pub feature: Option<String>,
    pub xy: [f64; 2],
    /// For a text, the position that PROJ projects to `xy`.
    pub source: Option<Position>,
    /// Where PROJ or GDAL puts `xy`. Some projections have no inverse in PROJ.
    pub position: Option<Position>,
    /// For a file, where PROJ's newer EPSG data puts `xy`, if that may differ from `position`.
    pub newer: Option<Position>,
    /// For a file, where `xy` is in the system that GDAL was asked to write, if that differs. For a
    /// text, where `meant_xy` is in that system.
    pub meant: Option<Position>,
    /// For a text, the x and y of `source` in the system that PROJ was asked to write.
    #[serde(skip)]
    pub meant_xy: Option<[f64; 2]>,
    /// For a code, whether PROJ knows no datum shift at `source`.
    #[serde(default)]
    pub is_ballpark: bool,
}

impl System {
    pub fn shard(&self) -> Shard<'_> {
        #[derive(Deserialize)]
        struct Expected {
            name: String,
            cases: Vec<Case>,
        }
        let bytes = std::fs::read(self.folder.join("expected.json")).unwrap();
        let Expected { name, mut cases } = serde_json::from_slice(&bytes).unwrap();
        add_meant_values(&mut cases);
        Shard { system: self, name, cases }
    }

    pub fn input_path(&self, point: &Point) -> String {
        self.folder.join(&point.input).to_str().unwrap().to_owned()
    }
}

/// Gives each point of a text the values that PROJ has for the system's code. PROJ sometimes reads a
/// text that it wrote as another system; for example, its WKT 1 drops axes that point south and
/// west. A PROJ string is left alone, since it makes no claim to be the whole system.
fn add_meant_values(cases: &mut [Case]) {
    let Some(by_code) = cases.iter().find(|case| case.encoding == Encoding::Code) else { return };
    let by_code = by_code.points.clone();
    for case in cases.iter_mut().filter(|case| case.encoding != Encoding::ProjString) {
        for point in case.points.iter_mut().filter(|point| point.source.is_some()) {
            if let Some(meant) = by_code.iter().find(|meant| meant.source == point.source) {
                point.meant_xy = Some(meant.xy);
                point.meant = meant.position;
            }
        }
    }
}

/// Adds what the cache lacks for the selected systems, and lists them.
pub fn generate(selection: &str) -> Vec<System> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/sweep/generate.py");
    let default_cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("sweep-cache");
    let cache = std::env::var_os("MAPGLASS_SWEEP_CACHE").map_or(default_cache, PathBuf::from);
    let mut command = Command::new("python3");
    command.arg(script).arg(cache).arg(selection).stderr(Stdio::inherit());
    let output = command.output().unwrap();
    assert!(output.status.success(), "generate.py failed");
    let listing = String::from_utf8(output.stdout).unwrap();
    listing.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
