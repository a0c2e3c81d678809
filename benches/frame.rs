//! Measures the time to draw one frame from tiles that are already decoded, at 160×48 cells unless
//! a case says otherwise. It needs the samples that `MAPGLASS_SAMPLES` names.
//!
//! Words on the command line select cases, as in `cargo bench --bench frame -- paris`.

#[path = "../tests/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use mapglass::coords::{Camera, LatLon};
use mapglass::{Colors, Detail, Glyphs, Map, MapState, Source, SourceOptions};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::StatefulWidget;

const WARM_UP: Duration = Duration::from_millis(300);
const MEASUREMENT: Duration = Duration::from_secs(1);

/// A map widget whose tiles are loaded, with a buffer to draw into.
struct Fixture {
    widget: Map,
    state: MapState,
    buffer: Buffer,
    /// Alternates between 1 and -1, so that the view turns back and forth instead of drifting.
    sign: f64,
}

impl Fixture {
    fn new(source: &str, camera: Camera, widget: Map, [columns, rows]: [u16; 2]) -> Self {
        let mut state = MapState::new(camera);
        state.set_source(Source::open(source, &SourceOptions::default()).unwrap());
        let mut fixture = Self {
            widget,
            state,
            buffer: Buffer::empty(Rect::new(0, 0, columns, rows)),
            sign: 1.0,
        };
        fixture.load();
        fixture
    }

    fn load(&mut self) {
        self.draw();
        support::eventually("the tiles", || !self.state.is_loading());
    }

    fn draw(&mut self) {
        (&self.widget).render(self.buffer.area, &mut self.buffer, &mut self.state);
    }

    /// Draws a frame from scratch. Even the slightest rotation leaves no cached chunk to reuse.
    fn full_frame(&mut self) {
        self.sign = -self.sign;
        let bearing = self.state.camera().bearing();
        self.state.camera_mut().set_bearing(bearing + self.sign * 1e-6);
        self.draw();
    }
}

fn camera(lat: f64, lon: f64, zoom: f64) -> Camera {
    Camera::new(LatLon::new(lat, lon).unwrap(), zoom).unwrap()
}

/// OpenStreetMap's raster tiles of Paris, in several projections, sizes and glyph sets.
fn raster() {
    let source = support::sample("osm-paris");
    let widget = Map::new().colors(Colors::TrueColor);
    let paris = camera(48.858, 2.340, 16.0);
    let mut turned = camera(48.858, 2.340, 15.6);
    turned.set_bearing(30.0);
    let [utm, conic] = ["utm", "EPSG:2154"].map(|crs| {
        let mut camera = paris.clone();
        camera.set_crs(crs.parse().unwrap()).unwrap();
        camera
    });
    for (name, camera, widget, size) in [
        ("paris in UTM", &utm, widget.clone(), [160, 48]),
        ("paris in a conic", &conic, widget.clone(), [160, 48]),
        ("paris", &paris, widget.clone(), [160, 48]),
        ("paris fine", &paris, widget.clone().detail(Detail::Fine), [160, 48]),
        ("paris turned", &turned, widget.clone(), [160, 48]),
        ("paris at 80×24", &paris, widget.clone(), [80, 24]),
        (
            "paris at 500×140",
            &camera(48.858, 2.340, 17.0),
            widget.clone().detail(Detail::Fine),
            [500, 140],
        ),
        ("paris octants", &paris, widget.clone().glyphs(Glyphs::Octant), [160, 48]),
        ("paris 256 colours", &paris, Map::new(), [160, 48]),
    ] {
        let mut fixture = Fixture::new(&source, camera.clone(), widget, size);
        measure(&format!("full frame/{name}"), 1, || fixture.full_frame());
    }
}

/// Whole continents, where reprojection needs the finest mesh.
fn continents() {
    for (crs, lat, lon, zoom) in
        [("web", 39.0, -96.0, 4.5), ("EPSG:5070", 39.0, -96.0, 4.5), ("EPSG:3031", -85.0, 0.0, 1.0)]
    {
        let mut camera = camera(lat, lon, zoom);
        camera.set_crs(crs.parse().unwrap()).unwrap();
        let mut fixture = Fixture::new(
            &support::sample("bluemarble"),
            camera,
            Map::new().colors(Colors::TrueColor),
            [160, 48],
        );
        measure(&format!("full frame/a continent in {crs}"), 1, || fixture.full_frame());
    }
}

/// Vector tiles: a full frame, and one step of a drag.
fn vector() {
    let boston = support::sample("vector-openmaptiles/world-boston.mbtiles");
    let widget = Map::new().colors(Colors::TrueColor);
    for (name, source, camera) in [
        ("boston at zoom 14", boston.as_str(), camera(42.3585, -71.0596, 14.0)),
        ("boston at zoom 15", &boston, camera(42.3585, -71.0596, 15.0)),
        ("the built-in world", "builtin", camera(48.0, 10.0, 5.0)),
    ] {
        let mut fixture = Fixture::new(source, camera, widget.clone(), [160, 48]);
        measure(&format!("full frame/{name}"), 1, || fixture.full_frame());
        // Pan back and forth over more columns than the chunk cache keeps, so that new chunks
        // always need painting.
        let mut steps = (0..240).map(|step| if (60..180).contains(&step) { -1 } else { 1 }).cycle();
        measure(&format!("drag by one cell/{name}"), 240, || {
            fixture.state.pan(steps.next().unwrap(), 0);
            fixture.draw();
        });
    }
}

/// Calls `frame` in rounds for a fixed time, and prints the median of the rounds' mean frame times.
/// Does nothing unless `name` contains every word on the command line.
fn measure(name: &str, frames_per_round: u32, mut frame: impl FnMut()) {
    let mut words = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
    if !words.all(|word| name.contains(&word)) {
        return;
    }
    let mut rounds_for = |period: Duration| {
        let deadline = Instant::now() + period;
        let mut times = Vec::new();
        while Instant::now() < deadline {
            let start = Instant::now();
            for _ in 0..frames_per_round {
                frame();
            }
            times.push(start.elapsed() / frames_per_round);
        }
        times
    };
    rounds_for(WARM_UP);
    println!("{name:40} {:6.2} ms", support::median_ms(rounds_for(MEASUREMENT)));
}

fn main() {
    raster();
    continents();
    vector();
}
