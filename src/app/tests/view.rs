//! Moving the view and the pointer with the mouse and the keys.

use std::time::{Duration, Instant};

use crossterm::event::MouseButton::Left;
use crossterm::event::MouseEventKind::{self, Down, Drag, Moved, ScrollUp, Up};
use crossterm::event::{KeyModifiers, MouseEvent};
use ratatui::layout::Rect;

use super::{Driver, position};
use crate::app::Action;
use crate::app::pointer::PointerAction;
use crate::coords::{LatLon, Position};
use crate::testing::assert_near;

impl Driver {
    fn mouse_at(&mut self, kind: MouseEventKind, [column, row]: [u16; 2], at: Instant) {
        let event = MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE };
        self.app.update(Action::Pointer(PointerAction::Mouse { event, within: None, at }));
    }

    fn mouse(&mut self, kind: MouseEventKind, cell: [u16; 2]) {
        self.mouse_at(kind, cell, Instant::now());
    }

    fn pointed(&self) -> Position {
        self.app.pointed().position().unwrap()
    }
}

#[track_caller]
fn assert_same_place(a: LatLon, b: LatLon) {
    assert_near(a.lat(), b.lat(), 1e-9);
    assert_near(a.lon(), b.lon(), 1e-9);
}

#[test]
fn the_first_cell_of_the_pane_is_view_4_8_and_document_188_24() {
    let mut driver = Driver::at(39.7, -105.0, 16.0);
    assert_eq!(driver.app.layout().map, Rect::new(23, 1, 57, 22));
    driver.mouse(Moved, [23, 1]);
    let at = driver.pointed();
    assert_eq!((at.view.to_tuple(), at.document.to_tuple()), ((4.0, 8.0), (188.0, 24.0)));
}

#[test]
fn a_drag_and_the_wheel_keep_the_spot_under_the_pointer() {
    let mut driver = Driver::at(48.0, 2.0, 9.4);
    driver.type_keys("]]");
    driver.mouse(Down(Left), [30, 4]);
    let spot = driver.pointed().geodetic;
    driver.mouse(Drag(Left), [2, 23]);
    driver.mouse(Up(Left), [78, 21]);
    assert_same_place(driver.pointed().geodetic, spot);
    driver.mouse(ScrollUp, [78, 21]);
    assert_same_place(driver.pointed().geodetic, spot);
}

#[test]
fn only_two_quick_clicks_on_one_cell_zoom() {
    let mut driver = Driver::at(0.0, 0.0, 5.0);
    let start = Instant::now();
    for (millis, zoom) in [(0, 5.0), (900, 5.0), (1100, 6.0), (1200, 6.0)] {
        driver.mouse(Down(Left), [30, 4]);
        driver.mouse_at(Up(Left), [30, 4], start + Duration::from_millis(millis));
        assert_eq!(driver.app.map().camera().zoom(), zoom);
    }
}

#[test]
fn panning_east_through_two_worlds_keeps_the_longitude_in_range() {
    let mut driver = Driver::at(0.0, 0.0, 1.0);
    for _ in 0..32 {
        driver.type_keys("l");
        assert!((0.0..=512.0).contains(&driver.pointed().world.x));
    }
    assert_near(driver.app.map().camera().center().lon(), 0.0, 1e-9);
    driver.type_keys(&"k".repeat(50));
    assert_near(driver.app.map().camera().center().lat(), 85.0511, 1e-4);
}

#[test]
fn the_zoom_prompt_takes_a_zoom_or_a_scale_and_explains_a_refusal() {
    let mut driver = Driver::at(39.7, -105.0, 3.0);
    driver.type_keys("z15.4\n");
    assert_eq!(driver.app.map().camera().zoom(), 15.4);
    driver.type_keys("z1:25,000\n");
    assert_near(driver.app.map().camera().scale(), 25_000.0, 1e-6);
    driver.type_keys("z99\n");
    assert_eq!(driver.app.panels().menu().unwrap().choices.message, "zoom 99 is outside 0 to 22");
}

#[test]
fn the_crosshair_pushes_the_map_at_the_edge() {
    let mut driver = Driver::at(0.0, 0.0, 8.0);
    let start = driver.pointed().world;
    driver.type_keys(&"L".repeat(100));
    assert_eq!(driver.app.pointed().cell.x, 79);
    assert_eq!(driver.pointed().world.x - start.x, 800.0);
}

#[test]
fn back_and_forward_retrace_the_jumps() {
    let mut driver = Driver::at(10.0, 10.0, 5.0);
    for (keys, lat) in [("/20.5,30.5\n", 20.5), ("<", 10.0), ("<", 10.0), (">", 20.5)] {
        driver.type_keys(keys);
        assert_near(driver.app.map().camera().center().lat(), lat, 1e-9);
    }
    driver.type_keys(">");
    assert_eq!(driver.app.panels().notice(), Some("There is no later place to go forward to."));
}

#[test]
fn the_card_of_a_state_or_a_country_leaves_all_of_it_in_sight() {
    for (name, [north, south], lon) in [
        ("Colorado", [41.0, 37.0], -105.0),
        ("Wyoming", [45.0, 41.0], -107.0),
        ("Egypt", [31.5, 22.0], 30.0),
    ] {
        let mut driver = Driver::at(0.0, 0.0, 3.0);
        driver.type_keys(&format!("/{name}\n"));
        driver.wait_until(|app| app.card().is_some());
        let card = driver.app.card().unwrap();
        let row_of = |lat| driver.app.map().cell_of(position(lat, lon)).unwrap().y;
        assert!(row_of(north) < row_of(south) && row_of(south) < card.area.y, "{name}");
        let names_country = card.rows.iter().any(|row| {
            matches!(row, crate::app::Row::Attribute { name, value, .. }
                if name.trim() == "country" && value == "United States")
        });
        assert_eq!(names_country, name != "Egypt");
    }
}
