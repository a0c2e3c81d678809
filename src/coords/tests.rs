//! Tests of the camera and the chain: reference values, limits and round trips.

use proptest::prelude::*;

use super::*;
use crate::testing::{assert_near, seeded};

fn pane() -> Pane {
    Pane::new(DocumentPoint::new(100.0, 100.0), ViewSize::new(500.0, 500.0))
}

fn at(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

/// A view of the Colorado State Capitol. The expected values were computed with PROJ.
#[test]
fn a_view_of_denver_matches_proj() {
    let mut camera = Camera::new(LatLon::default(), 16.0).unwrap();
    camera.set_center_world(WorldPoint::new(3_495_974.0, 6_367_308.0)).unwrap();
    assert_near(camera.center().lat(), 39.739732366, 1e-8);
    assert_near(camera.center().lon(), -104.984536171, 1e-8);
    assert_near(camera.unit_size_cm(), 183.68, 0.005);
    assert_near(camera.scale(), 5206.6, 0.05);
    assert_eq!(camera.scale_factor(), 1.0);

    let chain = camera.chain(pane());
    let corner = chain.at_document(DocumentPoint::new(100.0, 100.0)).unwrap();
    assert_eq!(corner.view, ViewPoint::zero());
    assert_eq!(corner.world, WorldPoint::new(3_495_724.0, 6_367_058.0));
    assert_near(corner.geodetic.lat(), 39.743857246, 1e-8);
    assert_near(corner.geodetic.lon(), -104.989900589, 1e-8);

    let rounded = chain.at_geodetic(at(39.739, -104.985)).unwrap();
    assert_near(rounded.world.x, 3_495_952.384, 0.001);
    assert_near(rounded.world.y, 6_367_352.386, 0.001);
}

#[test]
fn bearing_90_puts_east_up() {
    let mut camera = Camera::new(at(0.0, 0.0), 4.0).unwrap();
    camera.set_bearing(90.0);
    let up = camera.chain(pane()).at_view(ViewPoint::new(250.0, 0.0)).unwrap().geodetic;
    assert_eq!(up.lat(), 0.0);
    assert_near(up.lon(), 250.0 / 4096.0 * 360.0, 1e-12);
}

#[test]
fn a_fractional_zoom_uses_the_world_of_the_nearest_whole_level() {
    let camera = Camera::new(at(0.0, 0.0), 15.4).unwrap();
    assert_eq!(camera.center_world().x, 128.0 * 32768.0);
    assert_near(camera.scale_factor(), 0.757858283, 1e-9);
}

#[test]
fn the_scale_sets_the_ground_length_of_a_pixel() {
    let mut camera = Camera::new(at(48.0, 2.0), 3.0).unwrap();
    camera.set_dpi(96.0).unwrap();
    camera.set_scale(25_000.0).unwrap();
    assert_near(camera.unit_size_cm() * camera.scale_factor(), 25_000.0 / (96.0 / 2.54), 1e-7);
    for wrong in [0.0, -5.0, 1e12, f64::NAN] {
        assert!(matches!(camera.set_scale(wrong), Err(CoordError::Scale { .. })));
    }
}

#[test]
fn the_world_wraps_and_the_poles_stop_the_pan() {
    let mut camera = Camera::new(at(0.0, 179.9), 2.0).unwrap();
    let across = camera.chain(pane()).at_geodetic(at(0.0, -179.9)).unwrap();
    assert_near(across.view.x, 250.0 + 0.2 / 360.0 * 1024.0, 1e-9);
    assert!(camera.pan(ViewVector::new(2048.0, 0.0)));
    assert_near(camera.center().lon(), 179.9, 1e-9);
    assert!(camera.pan(ViewVector::new(0.0, -512.0)));
    assert!(!camera.pan(ViewVector::new(0.0, -1.0)));
    assert_near(camera.center().lat(), 85.05112878, 1e-8);
}

#[test]
fn zooming_at_a_limit_does_not_move_the_camera() {
    for (zoom, steps) in [(22.0, 1.0), (0.0, -1.0)] {
        let mut camera = Camera::new(at(10.0, 20.0), zoom).unwrap();
        let before = camera.clone();
        camera.zoom_about(ViewVector::new(200.0, -90.0), steps);
        assert_eq!(camera, before);
    }
}

#[test]
fn fitting_handles_the_date_line_and_a_single_point() {
    let mut camera = Camera::default();
    let across = Bounds::from_edges([179.9, 0.0, -179.9, 0.0]).unwrap();
    camera.fit(across, pane().size(), 16.0).unwrap();
    assert_near(camera.center().lon().abs(), 180.0, 1e-9);
    assert_eq!(camera.zoom(), 11.7);
    camera.fit(Bounds::from_edges([5.0, 6.0, 5.0, 6.0]).unwrap(), pane().size(), 16.0).unwrap();
    assert_eq!(camera.zoom(), 16.0);
}

fn cameras() -> impl Strategy<Value = Camera> {
    (-70.0..70.0, -180.0..180.0, 0.0..=22.0, -360.0..360.0).prop_map(|(lat, lon, zoom, bearing)| {
        let mut camera = Camera::new(at(lat, lon), zoom).unwrap();
        camera.set_bearing(bearing);
        camera
    })
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn document_to_geodetic_and_back(camera in cameras(), x in 290.0..410.0, y in 290.0..410.0) {
        let chain = camera.chain(pane());
        let there = chain.at_document(DocumentPoint::new(x, y)).unwrap();
        let back = chain.at_geodetic(there.geodetic).unwrap();
        prop_assert!((back.document - there.document).length() < 1e-5);
    }

    #[test]
    fn geodetic_to_document_and_back(camera in cameras(), lat in -85.0..85.0, lon in -179.9..179.9) {
        let chain = camera.chain(pane());
        let document = chain.at_geodetic(at(lat, lon)).unwrap().document;
        let back = chain.at_document(document).unwrap().geodetic;
        prop_assert!((back.lat() - lat).abs() < 1e-9 && (back.lon() - lon).abs() < 1e-9);
    }

    #[test]
    fn the_pivot_of_a_zoom_stays_put(mut camera in cameras(), steps in -1.0..3.0) {
        let pivot = ViewPoint::new(265.0, 235.0);
        let place = camera.chain(pane()).at_view(pivot).unwrap().geodetic;
        camera.zoom_about(pivot - pane().center(), steps);
        let view = camera.chain(pane()).at_geodetic(place).unwrap().view;
        prop_assert!((view - pivot).length() < 1e-4);
    }

    #[test]
    fn a_pan_by_cells_keeps_the_sheet(mut camera in cameras(), columns in -3..4, rows in -1..2) {
        let cell = CellSize::new(8, 17).unwrap();
        let pane = Pane::from_cells([23, 1, 57, 22], cell);
        let (sheet, window) = camera.chain(pane).sheet(cell);
        prop_assert!(camera.pan(cell.span(columns, rows)));
        let chain = camera.chain(pane);
        let (moved_sheet, moved) = chain.sheet(cell);
        prop_assert_eq!(&sheet, &moved_sheet);
        prop_assert_eq!((moved.min - window.min).to_tuple(), (columns.into(), rows.into()));
        let corner = sheet.world_at(moved.min.to_f64());
        let corner = sheet.projection().nearest_copy(corner, chain.view_to_world(ViewPoint::zero()));
        prop_assert!(chain.world_to_view(corner).to_vector().length() < 1e-5);
    }
}
