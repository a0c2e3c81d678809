//! The ruler, "Paris to Rome", boxes, and picking shapes by keys.

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::{Driver, position};
use crate::app::{Effect, Pick, action_for};
use crate::coords::Camera;
use crate::features::Feature;
use crate::layers::Layer;
use crate::terminal::CellOffset;
use crate::testing::assert_near;
use crate::widget::MapState;

fn picking(pick: Pick, [lat, lon]: [f64; 2], zoom: f64) -> Driver {
    Driver::picking(Some(pick), MapState::new(Camera::new(position(lat, lon), zoom).unwrap()))
}

fn picked_wkt(driver: &Driver) -> Option<String> {
    Some(driver.app.ruler().picked()?.in_degrees().wkt())
}

/// Presses a key, and returns the text that it copies.
fn copied_by(driver: &mut Driver, code: KeyCode) -> String {
    let event = Event::Key(code.into());
    let action = action_for(&driver.app, &Default::default(), event, None).unwrap();
    match driver.app.update(action) {
        Some(Effect::Copy(text)) => text,
        other => panic!("{other:?}"),
    }
}

fn labels(driver: &Driver) -> Vec<&str> {
    driver.app.panels().menu().unwrap().choices.rows.iter().map(|row| &*row.label).collect()
}

/// GeodSolve gives 5,551,759 m at 51.199°.
#[test]
fn the_ruler_starts_at_the_pointer_takes_a_typed_place_and_copies_only_finished_legs() {
    let mut driver = Driver::at(0.0, 0.0, 3.0);
    driver.type_keys("/40.6,-73.8\nm/51.6,-0.5\nLLLJJ");
    let measures = driver.app.ruler().measures(&driver.app.aim()).unwrap();
    assert!(measures.iter().any(|(name, _)| *name == "last leg"), "{measures:?}");
    assert_eq!(copied_by(&mut driver, KeyCode::Char('c')), "length 5552 km, heading 51.2°");
}

#[test]
fn a_path_that_crosses_itself_has_no_area() {
    let mut driver = Driver::at(0.0, 0.0, 3.0);
    driver.type_keys("/10.0,10.0\nm/13.0,12.0\n/10.0,12.0\n");
    assert!(copied_by(&mut driver, KeyCode::Char('c')).contains("area"));
    driver.type_keys("/12.0,10.0\n");
    assert!(!copied_by(&mut driver, KeyCode::Char('c')).contains("area"));
}

#[test]
fn one_place_to_another_draws_the_line_and_frames_it() {
    let mut driver = Driver::at(-30.0, 140.0, 9.0);
    driver.type_keys("/from 40.6,-73.8 to 51.6,-0.5\n");
    assert_eq!(copied_by(&mut driver, KeyCode::Char('c')), "length 5552 km, heading 51.2°");
    // The third position is the top of the curve.
    for [lat, lon] in [[40.6, -73.8], [51.6, -0.5], [53.6, -23.0]] {
        assert!(driver.app.map().cell_of(position(lat, lon)).is_some());
    }
    assert_eq!(driver.app.search().new_searches(), ["from 40.6,-73.8 to 51.6,-0.5"]);
}

#[test]
fn a_route_may_have_several_legs_and_an_unfinished_last_name() {
    for (typed, first_row) in [
        ("Paris to Rome", "Paris, FR to Rome, IT"),
        ("lisbon TO madrid to Barcelo", "Lisbon, PT to Madrid, ES to Barcelona, Catalonia, ES"),
    ] {
        let mut driver = Driver::at(45.0, 5.0, 3.0);
        driver.type_keys(&format!("/{typed}"));
        assert_eq!(labels(&driver)[0], first_row);
    }
}

#[test]
fn a_route_from_here_starts_at_the_mark_or_else_at_the_centre() {
    let mut driver = Driver::at(40.6, -73.8, 3.0);
    for typed in ["to 51.6,-0.5", "Here to 51.6,-0.5"] {
        driver.type_keys(&format!("/{typed}"));
        let first = &driver.app.panels().menu().unwrap().choices.rows[0];
        assert!(first.label.starts_with("the map's centre to 51.6"), "{}", first.label);
        assert_eq!(first.detail, "5552 km");
        driver.type_keys("\x1b");
    }
    driver.type_keys("/48.0,2.0\n/to Rome");
    assert_eq!(labels(&driver)[0], "the mark to Rome, IT");
}

#[test]
fn a_name_with_to_in_it_is_still_found_first() {
    let mut map = MapState::new(Camera::new(position(45.0, 5.0), 3.0).unwrap());
    let race = Feature::point(position(50.0, 3.0)).named("Paris to Roubaix");
    map.layers_mut().push(Layer::features("races", [race]));
    let mut driver = Driver::with_map(map);
    driver.type_keys("/Paris to Roubaix");
    assert_eq!(labels(&driver)[0], "Paris to Roubaix");
    assert!(labels(&driver).iter().any(|label| label.starts_with("Paris, FR to Roubaix")));
    driver.type_keys(" to Rome");
    assert_eq!(labels(&driver)[0], "Paris to Roubaix to Rome, IT");
}

#[test]
fn a_picked_line_has_exactly_its_points_and_ends_with_a_second_enter() {
    let mut driver = picking(Pick::Line, [0.0, 0.0], 3.0);
    driver.type_keys("/40.6,-73.8\n\n\n/10.5,10.5\n\n");
    driver.press(KeyCode::Backspace);
    driver.type_keys("/51.6,-0.5\n\n");
    assert_eq!(picked_wkt(&driver), None);
    driver.type_keys("\n");
    assert_eq!(picked_wkt(&driver).unwrap(), "LINESTRING(-73.8 40.6,-0.5 51.6)");
}

#[test]
fn an_area_is_not_picked_until_it_is_one() {
    let mut driver = picking(Pick::Area, [0.0, 0.0], 3.0);
    driver.type_keys("/50.5,50.5\n\n\x1b/10.0,10.0\n\n/13.0,12.0\n\nm");
    assert!(driver.app.panels().notice().unwrap().contains("three points"));
    driver.type_keys("/10.0,12.0\n\n/12.0,10.0\n\n\n");
    assert!(driver.app.panels().notice().unwrap().contains("crosses itself"));
    assert_eq!(picked_wkt(&driver), None);
    driver.press(KeyCode::Backspace);
    driver.type_keys("m");
    assert_eq!(picked_wkt(&driver).unwrap(), "POLYGON((10 10,12 10,12 13,10 10))");
}

#[test]
fn a_box_between_typed_corners_may_cross_180_degrees() {
    let mut driver = picking(Pick::Box, [0.0, 0.0], 3.0);
    driver.type_keys("/-20.5,176.5\n\n\n");
    assert!(driver.app.panels().notice().unwrap().contains("a width and a height"));
    driver.type_keys("/-15.5,-178.5\n\n");
    let shape = driver.app.ruler().picked().unwrap().in_degrees();
    assert_eq!(shape.box_text(), "176.5,-20.5,-178.5,-15.5");
}

#[test]
fn a_click_that_slips_by_a_few_pixels_makes_no_box() {
    let mut driver = picking(Pick::Box, [0.0, 0.0], 3.0);
    let left = MouseButton::Left;
    for (kind, offset) in [(MouseEventKind::Down(left), 0.3), (MouseEventKind::Up(left), 0.6)] {
        let event = MouseEvent { kind, column: 40, row: 9, modifiers: KeyModifiers::NONE };
        let within = Some(CellOffset { across: offset, down: offset });
        let action = action_for(&driver.app, &Default::default(), Event::Mouse(event), within);
        driver.app.update(action.unwrap());
    }
    assert!(driver.app.ruler().has_points());
    assert_eq!(picked_wkt(&driver), None);
}

#[test]
fn a_box_may_be_wider_than_half_the_world() {
    let mut driver = picking(Pick::Box, [0.0, 0.0], 3.0);
    // At zoom 3, a column is 8 of the 2,048 pixels round the equator.
    driver.type_keys(&format!("\nJ{}\n", "L".repeat(200)));
    let [west, _, east, _] = driver.app.ruler().picked().unwrap().in_degrees().bbox;
    assert_near(east - west + 360.0, 200.0 * 8.0 / 2048.0 * 360.0, 1e-5);
}

#[test]
fn a_drawn_box_is_copied_in_degrees_or_in_the_crs_of_the_map() {
    let mut driver = Driver::at(0.0, 0.0, 3.0);
    driver.type_keys("b/48.0,9.0\n\n/48.01,10.0\n\n");
    assert_eq!(copied_by(&mut driver, KeyCode::Char('c')), "9,48,10,48.01");
    driver.type_keys("Bwkt");
    let wkt = copied_by(&mut driver, KeyCode::Enter);
    assert_eq!(wkt, "POLYGON((9 48,10 48,10 48.01,9 48.01,9 48))");
    // The numbers are from PROJ's cs2cs.
    driver.type_keys("Bbox 3857");
    let bbox = copied_by(&mut driver, KeyCode::Enter);
    assert_eq!(bbox, "1001875.42,6106854.83,1113194.91,6108518.64");
}
