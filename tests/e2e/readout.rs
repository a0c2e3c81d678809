//! The position readout. After going to a position, the sidebar and every panel must describe
//! exactly that point, and not the middle of the cell that it falls in.

use crate::support::command::Home;
use crate::support::session::{Session, place_of};

#[test]
fn every_readout_shows_the_exact_position_at_any_zoom() {
    let session =
        Session::explore(&Home::new(), [100, 30], "--crs EPSG:32632 --zoom 4 48.1372,11.5756");
    // cs2cs gives 691611.21 and 5334758.05.
    session.wait_for_pair("world", ["691611.2 m", "5334758.1 m"]);
    // Zoom and rotate, which must not move the point, and open the chain panel.
    session.send("+--]t");
    session.wait_for("48.1372, 11.5756");
    session.wait_for_row("lat", "48.137200°");
    session.wait_for("Munich, Bavaria, DE");
    session.send("ti");
    session.wait_for("position 48.137200, 11.575600");
    // Close the inspector, and list the position in every notation.
    session.send("if");
    let list = session
        .wait_for_all(&["x,y in EPSG:32632", "691611.2, 5334758.1", "32U PU 91611 34758", "H3"])
        .contents();
    assert!(!list.contains("Irish grid"));
    session.send("j\rc");
    session.wait_for("clipboard");
    assert_eq!(session.clipboard(), "691611.2, 5334758.1");
    session.send("L");
    session.wait_until("a pointer that has moved", |screen| !screen.contents().contains("exact"));
}

#[test]
fn a_country_is_pointed_at_where_its_mark_is() {
    let session = Session::explore(&Home::new(), [80, 24], "Chile");
    session.wait_for_row("POINTER", "exact");
    let mark = place_of(&session.wait_for("◉"), "◉").unwrap();
    session.wait_for_cell(mark);
}

#[test]
fn both_poles_give_a_readout_in_any_system() {
    for (arguments, lat) in [
        ("90.0,0.0", "90.000000°"),
        ("-90.0,0.0", "-90.000000°"),
        ("-90.0,0.0 --crs EPSG:3031", "-90.000000°"),
        ("90.0,0.0 --crs utm", "90.000000°"),
    ] {
        let session = Session::explore(&Home::new(), [80, 24], arguments);
        session.wait_for_row("lat", lat);
        session.send("f");
        // A pole has this easting and northing in UPS.
        session.wait_for("2000000 2000000");
    }
}

#[test]
fn the_inspector_puts_names_first_hides_what_is_empty_and_leaves_its_subject_in_sight() {
    let home = Home::new();
    let note = "a remark that is far too long for a narrow panel to hold in one line";
    let point = |properties: &str| {
        format!(
            r#"{{"type":"Feature","geometry":{{"type":"Point","coordinates":[13.7,46.4]}},"properties":{properties}}}"#
        )
    };
    let named = format!(r#"{{"name":"Refuge","note":"{note}","void":null,"blank":" ","list":[]}}"#);
    home.write(
        "huts.geojsonl",
        [point(r#"{"beds":12}"#), point(&named), point(r#"{"beds":13}"#)].join("\n"),
    );
    let session = Session::explore(&home, [160, 40], "huts.geojsonl 46.4,13.7");
    session.send("i");
    let screen = session.wait_for_all(&["country", note, "◉"]).contents();
    assert!(screen.find(note).unwrap() < screen.find("beds").unwrap(), "{screen}");
    assert!(!["void", "blank", "list"].iter().any(|key| screen.contains(key)), "{screen}");
}
