//! Tests of whole frames: which chunks are painted again, and that caching never changes the
//! result.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Color;

use super::Renderer;
use crate::cells::Colors;
use crate::coords::{Camera, CellSize, LatLon, Pane};
use crate::features::Feature;
use crate::graphics::PixelGrid;
use crate::layers::{Layer, LayerId, Stack};
use crate::paint::{ChunkId, Look, Scene};

const AREA: Rect = Rect::new(0, 0, 128, 48);

struct Fixture {
    camera: Camera,
    layers: Stack,
    look: Look,
    renderer: Renderer,
}

fn at(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn square(lat: f64, lon: f64, side: f64) -> Feature {
    Feature::area([
        at(lat, lon),
        at(lat, lon + side),
        at(lat + side, lon + side),
        at(lat + side, lon),
    ])
}

impl Fixture {
    fn new(crs: &str) -> Self {
        let mut camera = Camera::new(at(48.0, 10.0), 6.0).unwrap();
        camera.set_crs(crs.parse().unwrap()).unwrap();
        let look = Look { colors: Colors::TrueColor, ..Look::default() };
        Self { camera, layers: Stack::new(), look, renderer: Renderer::default() }
    }

    fn with_scene<T>(&mut self, work: impl FnOnce(&Scene, &mut Renderer) -> T) -> T {
        let cell = CellSize::default();
        let chain = self.camera.chain(Pane::from_cells([0, 0, AREA.width, AREA.height], cell));
        work(&Scene::new(chain, cell, &self.layers, &self.look), &mut self.renderer)
    }

    fn draw(&mut self) -> Buffer {
        self.with_scene(|scene, renderer| {
            let mut buffer = Buffer::empty(AREA);
            renderer.update(scene);
            renderer.draw(scene, AREA, &mut buffer);
            buffer
        })
    }

    /// Draws a frame and returns how many chunks it painted. Also checks that the frame equals one
    /// drawn with an empty cache.
    #[track_caller]
    fn repainted(&mut self) -> usize {
        let frame = self.draw();
        let count = self.renderer.painted_count();
        let kept = std::mem::take(&mut self.renderer);
        assert!(frame == self.draw(), "a chunk was left out of date");
        self.renderer = kept;
        count
    }

    fn layer(&mut self, id: LayerId) -> &mut Layer {
        self.layers.get_mut(id).unwrap()
    }
}

#[test]
fn a_change_repaints_only_the_chunks_that_it_touches() {
    for crs in ["web", "EPSG:3035"] {
        let mut map = Fixture::new(crs);
        let all = map.with_scene(|scene, _| ChunkId::covering(scene.window).count());
        assert_eq!([map.repainted(), map.repainted()], [all, 0]);

        let bus = |lat, lon| Feature::point(at(lat, lon)).with_id("bus");
        let id = map.layers.push(Layer::features("few", [bus(46.5, 4.0), square(50.0, 14.0, 0.2)]));
        assert!((2..=8).contains(&map.repainted()));
        map.layer(id).set_feature(bus(46.5, 12.0));
        assert!((2..=8).contains(&map.repainted()));
        map.layer(id).remove_feature("bus");
        assert!((1..=4).contains(&map.repainted()));
        map.layer(id).set_opacity(0.5);
        assert!((1..=4).contains(&map.repainted()));
        map.layer(id).set_visible(false);
        assert!((1..=4).contains(&map.repainted()));
        map.layers.remove(id);
        assert_eq!(map.repainted(), 0);
    }
}

#[test]
fn after_any_edits_and_pans_a_frame_equals_a_fresh_one() {
    let mut map = Fixture::new("web");
    let mut random = fastrand::Rng::with_seed(3);
    let ids: [_; 3] = std::array::from_fn(|_| map.layers.push(Layer::features("some", [])));
    for _ in 0..30 {
        let lat = 40.0 + random.f64() * 16.0;
        let lon = -5.0 + random.f64() * 30.0;
        let id = ids[random.usize(..3)];
        let feature = random.i64(..).rem_euclid(4);
        match random.u8(..8) {
            0 | 1 => _ = map.layer(id).set_feature(square(lat, lon, 3.0).with_id(feature)),
            2 => _ = map.layer(id).set_feature(Feature::point(at(lat, lon)).with_id(feature)),
            3 => _ = map.layer(id).remove_feature(feature),
            4 => _ = map.layers.shift(id, random.isize(-2..=2)),
            5 => map.layer(id).set_visible(random.u8(..3) > 0),
            _ => {
                let offset = CellSize::default().span(random.i32(-20..20), random.i32(-9..9));
                _ = map.camera.pan(offset);
            }
        }
        map.repainted();
    }
}

#[test]
fn edits_are_drawn_even_if_they_overflow_the_edit_log() {
    let mut map = Fixture::new("web");
    let stationary = Feature::point(at(46.5, 4.01));
    let id = map.layers.push(Layer::features("many", [stationary]));
    map.repainted();
    map.layer(id).set_feature(Feature::point(at(46.5, 4.4)));
    for step in 0..5000 {
        map.layer(id).set_feature(Feature::point(at(50.0, 14.0)).with_id(step % 2));
    }
    map.repainted();
}

fn image_of(map: &mut Fixture, across: usize, down: usize) -> ::image::RgbaImage {
    map.look.pixels = Some(PixelGrid { cell: (across, down).into(), may_be_coarser: false });
    map.with_scene(|scene, renderer| {
        renderer.update(scene);
        renderer.image(scene).unwrap()
    })
}

#[test]
fn a_half_opaque_layer_is_averaged_with_what_lies_under_it() {
    let mut map = Fixture::new("web");
    map.look.shows_labels = false;
    let band = Feature::line([at(48.0, 0.0), at(48.0, 20.0)]).color([255, 0, 0]);
    let id = map.layers.push(Layer::features("band", [band]));
    let mut red_at = |opacity| {
        map.layer(id).set_opacity(opacity);
        i32::from(image_of(&mut map, 8, 16)[(512, 384)][0])
    };
    let [under, half, whole] = [0.0, 0.5, 1.0].map(&mut red_at);
    assert!(whole == 255 && under < 200 && (half - (under + whole) / 2).abs() <= 1);
}

#[test]
fn a_picture_is_the_same_at_any_resolution() {
    let mut map = Fixture::new("EPSG:3035");
    map.layers.push(Layer::features("square", [square(48.0, 10.0, 2.0).color([255, 0, 255])]));
    // The bounding box, in cells, of the square's magenta outline.
    let mut outline = |across: u32, down: u32| {
        let image = image_of(&mut map, across as usize, down as usize);
        assert_eq!(image.dimensions(), (128 * across, 48 * down));
        assert!(image.pixels().all(|pixel| pixel[3] == 255), "a pixel fell between two patches");
        let line = image.enumerate_pixels().filter(|(.., pixel)| pixel[0] > 230 && pixel[1] < 40);
        let cells = line.map(|(x, y, _)| {
            euclid::default::Point2D::new(
                (f64::from(x) + 0.5) / f64::from(across),
                (f64::from(y) + 0.5) / f64::from(down),
            )
        });
        euclid::default::Box2D::from_points(cells)
    };
    let reference = outline(8, 16);
    // The square's south-west corner is the map's centre, and its outline is 2 pixels wide.
    assert!(
        (reference.min.x - 63.875).abs() < 0.15 && (reference.max.y - 24.0625).abs() < 0.1,
        "{reference:?}"
    );
    for other in [outline(5, 11), outline(13, 27)] {
        let difference =
            (other.min - reference.min).length().max((other.max - reference.max).length());
        assert!(difference < 0.25, "{other:?} and {reference:?}");
    }
}

#[test]
fn a_hidden_world_is_neither_drawn_nor_credited() {
    let mut map = Fixture::new("web");
    let dot = Feature::point(at(48.0, 10.0));
    map.layers.push(Layer::features("dot", [dot]).with_credit("Survey office"));
    map.draw();
    assert_eq!(map.renderer.credit(&map.layers), "Survey office; Natural Earth, GeoNames");
    let world = map.layers.iter().next().unwrap().0;
    assert!(map.layers.remove(world).is_none() && !map.layers.shift(world, 1));
    map.layer(world).set_visible(false);
    let frame = map.draw();
    assert_eq!(map.renderer.credit(&map.layers), "Survey office");
    let drawn = AREA
        .positions()
        .filter(|&cell| frame[cell].symbol() != " " || frame[cell].bg != Color::Reset);
    assert_eq!(drawn.collect::<Vec<_>>(), [Position::new(64, 24)]);
}
