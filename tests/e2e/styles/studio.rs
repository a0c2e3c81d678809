//! Draws small styles, and reads the pictures back.
//!
//! Positions are in the pixels of the tile in the middle, from 0 to 256.

use fast_mvt::{MvtGeometry, MvtLayerBuilder};
use geo_types::{LineString, Point, Polygon};
use image::RgbImage;
use serde_json::{Value, json};

use crate::support::command::Home;
use crate::support::picture::screen_of;
use crate::support::tiles::around;
use crate::vector::layer;

pub const WHITE: [u8; 3] = [255; 3];
const CENTER: [f64; 2] = [35.603719, 139.746094];
/// The map is 48×18 cells, so this much lies to the left of the tile and above it.
const MARGIN: [u32; 2] = [64, 16];
const UNITS_PER_PIXEL: i32 = 16;

pub fn point(x: i32, y: i32) -> MvtGeometry {
    Point::new(x * UNITS_PER_PIXEL, y * UNITS_PER_PIXEL).into()
}

fn in_units(points: &[(i32, i32)]) -> LineString<i32> {
    points.iter().map(|(x, y)| (x * UNITS_PER_PIXEL, y * UNITS_PER_PIXEL)).collect()
}

pub fn line(points: &[(i32, i32)]) -> MvtGeometry {
    in_units(points).into()
}

pub fn square(from: i32, to: i32) -> MvtGeometry {
    Polygon::new(in_units(&[(from, from), (to, from), (to, to), (from, to)]), vec![]).into()
}

/// A tile with one layer, `things`. Its features have the ids 1, 2 and so on. Each has its id as
/// the text `n` too, and the `name` that is given.
pub fn things(features: &[(MvtGeometry, &str)]) -> Vec<u8> {
    let mut layer = MvtLayerBuilder::new("things").unwrap();
    for ((geometry, name), id) in features.iter().zip(1..) {
        let mut feature = layer.feature(geometry).unwrap();
        feature.id(Some(id));
        feature.tag("n", id.to_string()).unwrap();
        feature.tag("name", *name).unwrap();
        layer = feature.end();
    }
    layer.encode()
}

/// Makes tiles of which only the middle one has `things`.
pub fn in_the_middle(features: &[(MvtGeometry, &str)]) -> impl Fn([u32; 3]) -> Vec<u8> {
    move |tile| {
        if tile == [10, 909, 403] {
            things(features)
        } else {
            layer("nothing", &[(point(1, 1), &[])])
        }
    }
}

pub struct Studio(pub Home);

pub struct Drawn {
    pub image: RgbImage,
    pub notes: String,
}

impl Studio {
    /// The middle tile of the source `own` has these features.
    pub fn new(features: &[(MvtGeometry, &str)]) -> Self {
        let studio = Self(Home::new());
        studio.add_tiles("own", "pbf", in_the_middle(features));
        studio
    }

    /// Every tile of the source `own` has these features.
    pub fn everywhere(features: &[(MvtGeometry, &str)]) -> Self {
        let studio = Self(Home::new());
        studio.add_tiles("own", "pbf", |_| things(features));
        studio
    }

    /// Writes a folder of tiles at zoom 10.
    pub fn add_tiles(&self, folder: &str, extension: &str, content: impl Fn([u32; 3]) -> Vec<u8>) {
        self.add_level(folder, 10, extension, content);
    }

    pub fn add_level(
        &self,
        folder: &str,
        z: u32,
        extension: &str,
        content: impl Fn([u32; 3]) -> Vec<u8>,
    ) {
        for [z, x, y] in around(CENTER, z, 2) {
            self.0.write(&format!("{folder}/{z}/{x}/{y}.{extension}"), content([z, x, y]));
        }
    }

    fn run(&self, style: &Value, options: &str) -> (String, String) {
        self.0.write("style.json", style.to_string());
        let outcome =
            self.0.run(&format!("render --theme style.json --size 48x18 --detail fine {options}"));
        (outcome.stdout, outcome.stderr)
    }

    pub fn png(&self, style: &Value) -> Drawn {
        self.png_with(style, "")
    }

    pub fn png_with(&self, style: &Value, options: &str) -> Drawn {
        let path = self.0.write("map.png", "");
        let (_, notes) = self.run(style, &format!("--cell-size 8x16 -o map.png {options}"));
        let image = image::open(path).unwrap_or_else(|_| panic!("{style}: {notes}"));
        Drawn { image: image.into_rgb8(), notes }
    }

    /// The output with its escape sequences, and the notes.
    pub fn cells(&self, style: &Value) -> (String, String) {
        self.run(style, "")
    }

    pub fn text(&self, style: &Value) -> String {
        screen_of(&self.cells(style).0, [48, 18]).contents_between(0, 0, 18, 0)
    }
}

impl Drawn {
    pub fn at(&self, x: u32, y: u32) -> [u8; 3] {
        self.image[(x + MARGIN[0], y + MARGIN[1])].0
    }

    #[track_caller]
    pub fn assert_colors(&self, expected: &[((u32, u32), [u8; 3])]) {
        for &((x, y), color) in expected {
            let found = self.at(x, y);
            let is_near = (0..3).all(|channel| found[channel].abs_diff(color[channel]) <= 6);
            assert!(is_near, "{found:?} at {x}, {y} is not {color:?}. {}", self.notes);
        }
    }

    /// The left, top, right and bottom of the tile's pixels that have exactly this colour.
    pub fn extent_of(&self, color: [u8; 3]) -> Option<[u32; 4]> {
        let all = (0..256).flat_map(|y| (0..256).map(move |x| (x, y)));
        all.filter(|&(x, y)| self.at(x, y) == color)
            .map(|(x, y)| [x, y, x + 1, y + 1])
            .reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
    }
}

pub fn source(kind: &str, folder: &str, extension: &str) -> Value {
    json!({"type": kind, "tiles": [format!("{folder}/{{z}}/{{x}}/{{y}}.{extension}")]})
}

/// A style that opens on the middle tile, with a white background under these layers. Unless a
/// layer says otherwise, it draws the `things` of the source `own`.
pub fn style(layers: &[Value]) -> Value {
    let mut all =
        vec![json!({"id": "paper", "type": "background", "paint": {"background-color": "#fff"}})];
    for mut layer in layers.iter().cloned() {
        if layer["source"].is_null() && layer["ref"].is_null() && layer["type"] != "background" {
            layer["source"] = "own".into();
            layer["source-layer"] = "things".into();
        }
        all.push(layer);
    }
    let sources = json!({"own": source("vector", "own", "pbf")});
    json!({"version": 8, "center": [CENTER[1], CENTER[0]], "zoom": 9, "sources": sources, "layers": all})
}
