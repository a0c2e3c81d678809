//! The time to draw a frame of 160×48 cells from decoded tiles.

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

struct Scene {
    look: Map,
    state: MapState,
    buffer: Buffer,
    /// Alternates, so that the view goes to and fro.
    sign: f64,
}

impl Scene {
    fn new(source: &str, camera: Camera, look: Map, [columns, rows]: [u16; 2]) -> Self {
        let mut state = MapState::new(camera);
        state.set_source(Source::open(source, &SourceOptions::default()).unwrap());
        let mut scene =
            Self { look, state, buffer: Buffer::empty(Rect::new(0, 0, columns, rows)), sign: 1.0 };
        scene.load();
        scene
    }

    fn load(&mut self) {
        self.draw();
        support::eventually("the tiles", || !self.state.is_loading());
    }

    fn draw(&mut self) {
        (&self.look).render(self.buffer.area, &mut self.buffer, &mut self.state);
    }

    /// The slightest turn leaves nothing of the last frame to reuse.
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

fn raster() {
    let source = support::sample("osm-paris");
    let look = Map::new().colors(Colors::TrueColor);
    let paris = camera(48.858, 2.340, 16.0);
    let mut turned = camera(48.858, 2.340, 15.6);
    turned.set_bearing(30.0);
    let [utm, conic] = ["utm", "EPSG:2154"].map(|crs| {
        let mut camera = paris.clone();
        camera.set_crs(crs.parse().unwrap()).map(|()| camera).unwrap()
    });
    for (name, camera, look, size) in [
        ("paris in UTM", &utm, look.clone(), [160, 48]),
        ("paris in a conic", &conic, look.clone(), [160, 48]),
        ("paris", &paris, look.clone(), [160, 48]),
        ("paris fine", &paris, look.clone().detail(Detail::Fine), [160, 48]),
        ("paris turned", &turned, look.clone(), [160, 48]),
        ("paris at 80×24", &paris, look.clone(), [80, 24]),
        (
            "paris at 500×140",
            &camera(48.858, 2.340, 17.0),
            look.clone().detail(Detail::Fine),
            [500, 140],
        ),
        ("paris octants", &paris, look.clone().glyphs(Glyphs::Octant), [160, 48]),
        ("paris 256 colours", &paris, Map::new(), [160, 48]),
    ] {
        let mut scene = Scene::new(&source, camera.clone(), look, size);
        measure(&format!("full frame/{name}"), 1, || scene.full_frame());
    }
}

/// Whole continents, where the mesh is at its finest.
fn continents() {
    for (crs, lat, lon, zoom) in
        [("web", 39.0, -96.0, 4.5), ("EPSG:5070", 39.0, -96.0, 4.5), ("EPSG:3031", -85.0, 0.0, 1.0)]
    {
        let mut camera = camera(lat, lon, zoom);
        camera.set_crs(crs.parse().unwrap()).unwrap();
        let mut scene = Scene::new(
            &support::sample("bluemarble"),
            camera,
            Map::new().colors(Colors::TrueColor),
            [160, 48],
        );
        measure(&format!("full frame/a continent in {crs}"), 1, || scene.full_frame());
    }
}

fn vector() {
    let boston = support::sample("vector-openmaptiles/world-boston.mbtiles");
    let look = Map::new().colors(Colors::TrueColor);
    for (name, source, camera) in [
        ("boston at zoom 14", boston.as_str(), camera(42.3585, -71.0596, 14.0)),
        ("boston at zoom 15", &boston, camera(42.3585, -71.0596, 15.0)),
        ("the built-in world", "builtin", camera(48.0, 10.0, 5.0)),
    ] {
        let mut scene = Scene::new(source, camera, look.clone(), [160, 48]);
        measure(&format!("full frame/{name}"), 1, || scene.full_frame());
        // To and fro over more columns than are kept, so that chunks keep being painted.
        let mut steps = (0..240).map(|step| if (60..180).contains(&step) { -1 } else { 1 }).cycle();
        measure(&format!("drag by one cell/{name}"), 240, || {
            scene.state.pan(steps.next().unwrap(), 0);
            scene.draw();
        });
    }
}

/// Prints the median over rounds of the mean time of a frame. Words on the command line choose
/// the cases.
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
            (0..frames_per_round).for_each(|_| frame());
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
