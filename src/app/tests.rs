use std::time::{Duration, Instant};

use crossterm::event::KeyCode;
use ratatui::layout::{Position, Rect, Size};

use super::action::Direction;
use super::*;
use crate::coords::Camera;
use crate::testing::assert_near;

fn app(lat: f64, lon: f64, zoom: f64) -> App {
    let camera = Camera::new(LatLon::new(lat, lon).unwrap(), zoom).unwrap();
    App::new(MapState::new(camera), Look::default(), Size::new(80, 24))
}

fn type_keys(app: &mut App, text: &str) {
    for c in text.chars() {
        let code = if c == '\n' { KeyCode::Enter } else { KeyCode::Char(c) };
        let action = app.action_for_key(code.into());
        app.update(action.unwrap());
    }
}

fn under_pointer(app: &App) -> LatLon {
    app.pointer().unwrap().geodetic
}

#[track_caller]
fn assert_same_place(a: LatLon, b: LatLon) {
    assert_near(a.lat(), b.lat(), 1e-9);
    assert_near(a.lon(), b.lon(), 1e-9);
}

#[test]
fn the_first_cell_of_the_pane_is_view_4_8_and_document_188_24() {
    let mut app = app(39.7, -105.0, 16.0);
    assert_eq!(app.layout.map, Rect::new(23, 1, 57, 22));
    app.update(Action::Hover(Position::new(23, 1)));
    let at = app.pointer().unwrap();
    assert_eq!((at.view.to_tuple(), at.document.to_tuple()), ((4.0, 8.0), (188.0, 24.0)));
}

#[test]
fn a_drag_and_the_wheel_keep_the_spot_under_the_pointer() {
    let mut app = app(48.0, 2.0, 9.4);
    type_keys(&mut app, "]]");
    app.update(Action::Press(Position::new(30, 4)));
    let spot = under_pointer(&app);
    app.update(Action::Drag(Position::new(2, 23)));
    app.update(Action::Release(Position::new(78, 21), Instant::now()));
    assert_same_place(under_pointer(&app), spot);
    app.update(Action::Wheel(Position::new(78, 21), 1.0));
    assert_same_place(under_pointer(&app), spot);
}

#[test]
fn only_two_quick_clicks_on_one_cell_zoom() {
    let (mut app, start) = (app(0.0, 0.0, 5.0), Instant::now());
    for (millis, zoom) in [(0, 5.0), (900, 5.0), (1100, 6.0), (1200, 6.0)] {
        app.update(Action::Press(Position::new(30, 4)));
        app.update(Action::Release(Position::new(30, 4), start + Duration::from_millis(millis)));
        assert_eq!(app.map.camera().zoom(), zoom);
    }
}

#[test]
fn panning_east_through_two_worlds_keeps_the_longitude_in_range() {
    let mut app = app(0.0, 0.0, 1.0);
    for _ in 0..32 {
        app.update(Action::Pan(Direction::Right));
        assert!((0.0..=512.0).contains(&app.pointer().unwrap().world.x));
    }
    assert_near(app.map.camera().center().lon(), 0.0, 1e-9);
    type_keys(&mut app, &"k".repeat(50));
    assert_near(app.map.camera().center().lat(), 85.0511, 1e-4);
}

#[test]
fn the_zoom_prompt_takes_a_zoom_or_a_scale_and_explains_a_refusal() {
    let mut app = app(39.7, -105.0, 3.0);
    type_keys(&mut app, "z15.4\n");
    assert_eq!(app.map.camera().zoom(), 15.4);
    type_keys(&mut app, "z1:25,000\n");
    assert_near(app.map.camera().scale(), 25_000.0, 1e-6);
    type_keys(&mut app, "z99\n");
    assert!(
        matches!(&app.panel, Some(Panel::Menu(menu)) if menu.message == "zoom 99 is outside 0 to 22")
    );
}

#[test]
fn the_crosshair_pushes_the_map_at_the_edge() {
    let mut app = app(0.0, 0.0, 8.0);
    let start = app.pointer().unwrap().world;
    type_keys(&mut app, &"L".repeat(100));
    assert_eq!(app.pointer_cell().x, 79);
    assert_eq!(app.pointer().unwrap().world.x - start.x, 800.0);
}
