//! A layer's own coordinates, in `info` and in the explorer.

use super::Info;
use crate::support::command::Home;
use crate::support::session::{Session, place_of};
use crate::support::{assert_has, assert_near, eventually, tiles};

/// Big Ben, in the British grid and in UTM zone 30N. The numbers are from PROJ.
const BRITISH: &str = "name,x,y,epsg\nBig Ben,530270,179641,27700\n";
const UTM: &str = "name,x,y,epsg\nBig Ben,699568,5709428,32630\n";

#[test]
fn info_gives_the_bounds_in_the_numbers_of_the_file() {
    let table = format!("{BRITISH}York,460300.5,452200,27700\n");
    let info = Info::from_text("t.csv", &table);
    assert_eq!(info.native_bounds(), Some([460_300.5, 179_641.0, 530_270.0, 452_200.0]));
    assert_eq!(info.layer()["crs_unit"], "m");

    let home = Home::new();
    home.write("t.csv", table);
    assert_has(&home.run("info t.csv").ok(), "x 460300.5 to 530270, y 179641 to 452200");
    let london = Info::of(&home, "t.csv", &["--bbox", "-1,51,1,52"]).native_bounds().unwrap();
    assert_near(london[0], 530_270.0, 0.01);

    let pacific = r#"{"type":"LineString","coordinates":[[170,-5],[200,8]]}"#;
    assert_eq!(Info::from_text("p.json", pacific).native_bounds(), Some([170.0, -5.0, 200.0, 8.0]));
    let gpx = r#"<gpx><wpt lat="48" lon="11"/><wpt lat="47" lon="12"/></gpx>"#;
    assert_eq!(Info::from_text("a.gpx", gpx).native_bounds(), Some([11.0, 47.0, 12.0, 48.0]));

    home.write("tiles/1/1/0.png", tiles::flat([0, 0, 0]));
    let north_east = Info::of(&home, "tiles", &[]).native_bounds().unwrap();
    for (actual, expected) in north_east.into_iter().zip([0.0, 0.0, 20_037_508.34, 20_037_508.34]) {
        assert_near(actual, expected, 0.1);
    }
}

#[test]
fn a_file_without_one_kind_of_x_and_y_has_no_native_bounds() {
    let mixed = "SRID=27700;POINT(530270 179641)\nSRID=32630;POINT(699568 5709428)\n";
    for text in ["name,mgrs\nBig Ben,30U XC 99567 09427\n", mixed] {
        assert_eq!(Info::from_text("t.csv", text).native_bounds(), None, "{text}");
    }
}

fn explore_two_layers(home: &Home) -> Session {
    home.write("utm.csv", UTM);
    home.write("gb.csv", BRITISH);
    Session::explore(home, [80, 24], "51.5007,-0.1246 utm.csv gb.csv --zoom 14")
}

#[test]
fn the_sidebar_shows_the_pointer_in_the_crs_of_each_layer_in_turn() {
    let home = Home::new();
    let session = explore_two_layers(&home);
    session.wait_for_row("EPSG:27700", "gb.csv");
    session.wait_for("1796");
    session.send("W");
    session.wait_for_row("EPSG:32630", "utm.csv");
    session.send("Y");
    eventually("x and y", || session.clipboard().starts_with("699567."));
    session.send("W");
    session.wait_until("no layer's CRS", |screen| !screen.contents().contains("EPSG:"));
    session.send("W");
    session.wait_for_row("EPSG:27700", "gb.csv");
}

#[test]
fn the_list_of_systems_starts_with_the_layers_and_switching_keeps_the_view() {
    let home = Home::new();
    let session = explore_two_layers(&home);
    session.wait_for_row("EPSG:27700", "gb.csv");
    session.send("w");
    let screen = session.wait_for_all(&["the CRS of gb.csv", "the CRS of utm.csv", "51.50, -0.12"]);
    let row_of = |text| place_of(&screen, text).unwrap()[1];
    assert!(row_of("the CRS of utm.csv") < row_of("Web Mercator"));
    session.send("\r");
    session.wait_for_row("world CS", "EPSG:27700");
    // The world coordinates are now those of the top layer, so the next one is shown.
    session.wait_for_row("EPSG:32630", "utm.csv");
    session.wait_for_row("zoom", "14");
    assert_near(session.number("lat"), 51.5007, 1e-5);
}

#[test]
fn the_list_of_systems_is_for_the_place_of_the_pointer() {
    let home = Home::new();
    // At zoom 4, a column is 0.7° wide, so the pointer is in zone 33 and the centre in zone 31.
    let session = Session::explore(&home, [80, 24], "48,3 --zoom 4");
    session.wait_for("exact");
    session.hover([68, 12]);
    session.send("wWGS 84 / UTM zone");
    session.wait_until("zone 33 first", |screen| {
        let row_of = |text| place_of(screen, text).map(|[_, row]| row);
        row_of("zone 33N").is_some_and(|row| row_of("zone 31N").is_none_or(|other| row < other))
    });
}
