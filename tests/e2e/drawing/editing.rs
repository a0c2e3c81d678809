//! Drawing and editing shapes, with the mouse and with the keyboard alone.

use serde_json::{Value, json};

use super::{DOWN, RIGHT, SIZE, UP, VIEW, coordinates, save_as, start, type_vertices};
use crate::support::assert_near;
use crate::support::command::Home;
use crate::support::session::Session;

/// The longitude and the latitude that the sidebar shows for a cell.
fn position_of(session: &Session, cell: [u16; 2]) -> [f64; 2] {
    session.hover(cell);
    ["lon", "lat"].map(|label| session.number(label))
}

#[track_caller]
fn assert_at(vertex: &Value, expected: [f64; 2]) {
    for (axis, degrees) in expected.into_iter().enumerate() {
        assert_near(vertex[axis].as_f64().unwrap(), degrees, 0.006);
    }
}

fn drag(session: &Session, from: [u16; 2], to: [u16; 2]) {
    session.press(from);
    session.drag_to(to);
    session.send(&format!("\x1b[<0;{};{}m", to[0] + 1, to[1] + 1));
}

#[test]
fn the_mouse_draws_each_kind_of_shape_where_the_sidebar_says() {
    let home = Home::new();
    let session = start(&home, VIEW);
    let cells = [[30, 3], [40, 5], [60, 5], [40, 10], [40, 15], [60, 15]];
    let expected = cells.map(|cell| position_of(&session, cell));
    session.click(cells[0]);
    session.send("nWell\r");
    session.click_on("2 line");
    for cell in [cells[1], cells[2], cells[2]] {
        session.click(cell);
    }
    session.click_on("3 area");
    for cell in [cells[3], cells[4], cells[5], cells[3]] {
        session.click(cell);
    }
    session.send("nField\r1");
    let features = save_as(&session, &home, "a");
    let [point, line, area] = &features[..] else { panic!("{features:?}") };
    assert_eq!(point["properties"], json!({"name": "Well"}));
    let ring = &coordinates(area)[0];
    let line = coordinates(line);
    let vertices = [coordinates(point), &line[0], &line[1], &ring[0], &ring[1], &ring[2]];
    for (vertex, position) in vertices.into_iter().zip(expected) {
        assert_at(vertex, position);
    }
    assert_eq!(ring[3], ring[0]);
    session.send("\x1b");
    session.wait_until("the toolbar to close", |screen| !screen.contents().contains("1 point"));
    session.wait_for_all(&["Well", "Field", "● a.geojson"]);
}

#[test]
fn a_drag_moves_a_vertex_or_pulls_a_new_one_from_an_edge_and_elsewhere_pans() {
    let home = Home::new();
    let session = start(&home, VIEW);
    let [moved, added] = [[70, 5], [50, 12]].map(|cell| position_of(&session, cell));
    session.send("2");
    session.click([40, 5]);
    session.click([60, 5]);
    session.send("4");
    drag(&session, [60, 5], [70, 5]);
    drag(&session, [50, 5], [50, 12]);
    session.wait_for("vertex 2 of 3");
    drag(&session, [30, 15], [36, 15]);
    let features = save_as(&session, &home, "a");
    assert!(position_of(&session, [70, 5]) != moved);
    assert_at(&coordinates(&features[0])[1], added);
    assert_at(&coordinates(&features[0])[2], moved);
}

#[test]
fn the_keyboard_alone_draws_and_moves_a_vertex() {
    let home = Home::new();
    let session = start(&home, VIEW);
    session.send(&format!("3\r{}\r{}\rf", RIGHT.repeat(6), UP.repeat(3)));
    let before = save_as(&session, &home, "a");
    assert_eq!(coordinates(&before[0])[0][0], json!([8, 47]));
    session.send(&format!(",m{}\r", DOWN.repeat(2)));
    let after = save_as(&session, &home, "b");
    let [before, after] = [&before, &after].map(|features| &coordinates(&features[0])[0]);
    assert_eq!([&before[0], &before[2]], [&after[0], &after[2]]);
    assert!(after[1][1].as_f64().unwrap() < before[1][1].as_f64().unwrap() - 0.1, "{after}");
}

#[test]
fn every_edit_can_be_undone_and_redone() {
    let home = Home::new();
    let session = start(&home, VIEW);
    session.send("2");
    type_vertices(&session, &["47.1,8.1", "47.2,8.2"]);
    session.send("\x1b[200~47.123456789012, 8.3\x1b[201~f");
    let mut states = vec![save_as(&session, &home, "s0")];
    assert_eq!(
        *coordinates(&states[0][0]),
        json!([[8.1, 47.1], [8.2, 47.2], [8.3, 47.123456789012]])
    );
    for keys in ["nPath\r", "n\x15Road\r", ",t46.5,8.5\r", "at46.6,8.6\r", ",,x", "X"] {
        session.send(keys);
        states.push(save_as(&session, &home, &format!("s{}", states.len())));
    }
    assert_eq!(states[5][0]["properties"]["name"], "Road");
    assert_eq!(
        *coordinates(&states[5][0]),
        json!([[8.5, 46.5], [8.6, 46.6], [8.3, 47.123456789012]])
    );
    assert!(states[6].is_empty());
    for (index, state) in states.iter().enumerate().rev().skip(1) {
        session.send("u");
        assert_eq!(save_as(&session, &home, &format!("u{index}")), *state);
    }
    for (index, state) in states.iter().enumerate().skip(1) {
        session.send("U");
        assert_eq!(save_as(&session, &home, &format!("r{index}")), *state);
    }
}

#[test]
fn a_shape_that_geojson_forbids_is_refused_with_advice() {
    let home = Home::new();
    let session = start(&home, VIEW);
    session.send("3");
    type_vertices(&session, &["47.1,8.1", "47.2,8.2"]);
    session.send("f");
    session.wait_for("An area needs three points");
    type_vertices(&session, &["47.2,8.1", "47.1,8.2"]);
    session.send("f");
    session.wait_for("crosses itself");
    session.send("xfx");
    session.wait_for("The shape needs this vertex");
}

#[test]
fn the_table_and_the_inspector_see_the_drawing() {
    let home = Home::new();
    let session = start(&home, VIEW);
    session.send("\rnWell\ri");
    session.wait_for_all(&["Well", "c copies"]);
    session.send("qv");
    session.wait_for_all(&["s sorts", "1 row", "Well"]);
    session.send("D");
    session.wait_for("[1 point]");
}

#[test]
fn a_pick_is_not_disturbed() {
    let session = Session::explore(&Home::new(), SIZE, &format!("{VIEW} --pick"));
    session.send("D");
    session.wait_for("Nothing can be drawn");
}
