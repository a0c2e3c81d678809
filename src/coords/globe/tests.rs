use fastrand::Rng;

use super::*;
use crate::coords::geodetic::metres_between;
use crate::coords::{Camera, CellSize, Crs, Pane, ViewVector};

fn at([lat, lon]: [f64; 2]) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn camera(center: [f64; 2], radius: f64) -> Camera {
    let mut camera = Camera::default();
    camera.set_crs_at(Crs::GLOBE, at(center)).unwrap();
    let steps = (radius / camera.globe_radius().unwrap()).log2();
    camera.zoom_about(ViewVector::zero(), steps);
    camera
}

fn pane() -> Pane {
    Pane::from_cells([0, 0, 160, 48], CellSize::default())
}

fn place_at(camera: &Camera, offset: ViewVector) -> Option<LatLon> {
    Some(camera.chain(pane()).at_view(pane().center() + offset)?.geodetic)
}

fn offset_of(camera: &Camera, place: LatLon) -> ViewVector {
    camera.chain(pane()).at_geodetic(place).unwrap().view - pane().center()
}

/// Any view, with the poles and the date line more likely than by chance.
fn any_camera(random: &mut Rng) -> Camera {
    let lat =
        [random.f64() * 180.0 - 90.0, 90.0, -89.999, 75.0][random.usize(..8).saturating_sub(4)];
    let lon = if random.u8(..8) == 0 { 180.0 } else { random.f64() * 360.0 - 180.0 };
    let mut camera = camera([lat, lon], 100.0 * (random.f64().powi(3) * 20.0).exp2());
    camera.set_bearing(if random.bool() { 0.0 } else { random.f64() * 360.0 });
    camera
}

fn any_offset(camera: &Camera, random: &mut Rng) -> ViewVector {
    let length = (camera.globe_radius().unwrap() * 0.98).min(700.0) * random.f64().sqrt();
    ViewVector::from_angle_and_length(euclid::Angle::degrees(random.f64() * 360.0), length)
}

/// The numbers are those of PROJ 9.5.
#[test]
fn x_and_y_are_those_of_proj() {
    for (center, position, expected) in [
        ([40.0, 10.0], [52.52, 13.405], [230_993.377, 1_385_034.571]),
        ([40.0, 10.0], [-33.9, 18.4], [774_160.138, -6_058_513.237]),
        ([90.0, 0.0], [1.0, -120.0], [-5_522_793.026, 3_188_586.040]),
        ([-77.85, 166.67], [-33.87, 151.21], [-1_413_146.240, 4_242_314.504]),
        ([0.0, 180.0], [21.3, -157.9], [2_236_683.574, 2_302_373.237]),
        ([48.858, 2.34], [48.8581, 2.3402], [14.676, 11.121]),
    ] {
        let globe = Globe::facing(at(center));
        let point = globe.project(at(position)).unwrap();
        assert!((point - WorldPoint::from(expected)).length() < 1e-3, "{position:?}: {point:?}");
        assert!(metres_between(globe.unproject(point).unwrap(), at(position)) < 1e-3);
    }
    let globe = Globe::facing(at([40.0, 10.0]));
    assert_eq!(globe.project(at([-33.87, 151.21])), None);
    for x in [6_380_000.0, f64::NAN, f64::INFINITY] {
        assert_eq!(globe.unproject(WorldPoint::new(x, 0.0)), None);
    }
}

#[test]
fn a_grabbed_place_goes_wherever_it_is_dragged() {
    let mut random = Rng::with_seed(1);
    for _ in 0..3000 {
        let mut camera = any_camera(&mut random);
        let place = place_at(&camera, any_offset(&camera, &mut random)).unwrap();
        for _ in 0..4 {
            let to = any_offset(&camera, &mut random);
            let before = camera.clone();
            camera.bring(place, to);
            assert!(
                (offset_of(&camera, place) - to).length() < 0.01,
                "{place:?} to {to:?} from {before:?}"
            );
            assert_eq!(camera.globe_radius(), before.globe_radius());
        }
    }
}

#[test]
fn north_stays_up_away_from_the_poles_and_a_drag_can_cross_one() {
    let mut globe = camera([30.0, 0.0], 300.0);
    let place = place_at(&globe, ViewVector::new(-40.0, -90.0)).unwrap();
    for step in 0..30 {
        globe.bring(place, ViewVector::new(-40.0 + f64::from(step) * 7.0, -90.0 + f64::from(step)));
        assert_eq!(globe.bearing(), 0.0);
    }
    let mut globe = camera([70.0, 0.0], 300.0);
    for step in 0..20 {
        globe.bring(at([70.0, 0.0]), ViewVector::new(0.0, f64::from(step) * 10.0));
    }
    assert_eq!([globe.center().lon().abs().round(), globe.bearing().round()], [180.0; 2]);
}

#[test]
fn a_small_move_of_the_mouse_never_makes_the_picture_jump() {
    let mut random = Rng::with_seed(3);
    for _ in 0..500 {
        let mut globe = camera([random.f64() * 180.0 - 90.0, 0.0], 300.0);
        let mut at = any_offset(&globe, &mut random) * 0.7;
        let place = place_at(&globe, at).unwrap();
        let step = (any_offset(&globe, &mut random) * 0.7 - at) / 100.0;
        for _ in 0..100 {
            let corner = ViewVector::new(100.0, 100.0);
            let other = place_at(&globe, corner).unwrap();
            at += step;
            globe.bring(place, at);
            let jump = (offset_of(&globe, other) - corner).length();
            assert!(jump <= 9.0 * step.length(), "{jump} for {step:?} in {globe:?}");
        }
    }
}

#[test]
fn steps_keep_their_parallel_and_stop_at_a_pole() {
    let mut globe = camera([50.0, 170.0], 300.0);
    globe.spin(ViewVector::new(80.0, 0.0));
    assert!(globe.center().lat() == 50.0 && globe.center().lon() < 0.0, "{globe:?}");
    for _ in 0..20 {
        globe.spin(ViewVector::new(0.0, 80.0));
    }
    assert_eq!(globe.center().lat(), -90.0);
}

#[test]
fn zooming_in_holds_a_place_all_the_way_to_the_street() {
    let mut random = Rng::with_seed(2);
    for _ in 0..100 {
        let mut camera = camera([random.f64() * 180.0 - 90.0, random.f64() * 180.0], 300.0);
        let pivot = any_offset(&camera, &mut random);
        let place = place_at(&camera, pivot).unwrap();
        for _ in 0..15 {
            camera.zoom_about(pivot, 1.0);
        }
        assert!((offset_of(&camera, place) - pivot).length() < 0.05, "{camera:?}");
        assert!(camera.metres_per_pixel() < 1.0);
    }
}

#[test]
fn a_slid_picture_stays_within_half_a_pixel_and_can_be_restored() {
    let cell = CellSize::default();
    let mut camera = camera([48.858, 2.34], 4e6);
    let mut new_pictures = 0;
    for _ in 0..400 {
        let before = camera.chain(pane()).sheet(cell).0;
        assert!(camera.pan(cell.span(2, 1)));
        let (sheet, window) = camera.chain(pane()).sheet(cell);
        new_pictures += usize::from(sheet != before);
        let painted = sheet.geodetic_at(window.min.to_f64()).unwrap();
        let exact = camera.chain(pane()).at_geodetic(painted).unwrap();
        assert!(exact.view.to_vector().length() <= 0.5, "{exact:?}");
        assert_eq!(camera.projection().globe(), Some(&Globe::facing(camera.center())));

        let mut restored = camera.clone();
        restored.look_at(camera.center(), camera.zoom()).unwrap();
        restored.set_panned(camera.panned());
        let (restored, restored_window) = restored.chain(pane()).sheet(cell);
        assert_eq!(restored_window, window);
        assert!(metres_between(restored.anchor().unwrap(), sheet.anchor().unwrap()) < 1e-3);
    }
    assert!((1..10).contains(&new_pictures), "{new_pictures}");
}
