//! Finding the positions in a CSV table: which columns hold them, in which order, unit and
//! hemisphere, and what happens if no column does.

use super::{Info, fixture};
use crate::support::assert_has;
use crate::support::command::{BINARY, Home};
use crate::support::session::Session;

const SANTIAGO: [f64; 2] = [-33.4378, -70.6503];

#[test]
fn hemispheres_units_and_order_in_the_header_are_applied_without_a_warning() {
    for (name, position) in [
        ("exif-ref.csv", SANTIAGO),
        ("west-header.csv", [40.7128, -74.006]),
        ("lon_lat-column.csv", [48.1372, 11.5756]),
        ("ru-header.csv", [55.7558, 37.6173]),
        ("units-row.csv", [48.1, 11.5]),
        ("wkb.csv", [48.0, 11.5]),
    ] {
        let info = Info::from_fixture(name);
        info.assert_only_at(position);
        assert_eq!(info.notes(), "", "{name}");
    }
    for text in [
        "lat,NS,lon,EW\n33.4378,S,70.6503,W",
        "Lat (°S),lon_W\n33.4378,70.6503",
        "Longitud Oeste;Latitud Sur\n70,6503;33,4378",
        "Längengrad;Breitengrad\n-70,6503;-33,4378",
        "经度,纬度\n-70.6503,-33.4378",
        "długość geograficzna,szerokość geograficzna\n-70.6503,-33.4378",
        "lat_deg,lat_min,lat_sec,lat_dir,lon_deg,lon_min,lon_sec,lon_dir\n33,26,16.08,S,70,39,1.08,W",
        "lat (rad),lon (rad)\n-0.58359970,-1.23308035",
        "latitudeE7,longitudeE7\n-334378000,-706503000",
        "id,lnglat\n1,\"[-70.6503, -33.4378]\"",
    ] {
        let info = Info::from_text("a.csv", text);
        info.assert_only_at(SANTIAGO);
        assert_eq!(info.notes(), "", "{text}");
    }
}

#[test]
fn one_axis_order_holds_for_the_whole_table_and_is_named() {
    let info = Info::from_fixture("lonlat.csv");
    info.assert_bounds([80.27, -31.95, 119.8, 13.08], 1e-9);
    assert_has(&info.notes(), "longitude");
    // The first rows, from which the layout is detected, are valid in either order. Only the last
    // rows, with a number above 90, show that the longitude comes first.
    let early = "\"80.27, 13.08\"\n".repeat(20_000);
    let late = "\"119.8, -23.3\"\n".repeat(1000);
    let table = format!("position\n{early}{late}");
    Info::from_text("a.csv", &table).assert_bounds([80.27, -23.3, 119.8, 13.08], 1e-9);
}

#[test]
fn columns_of_grid_references_and_geometries_are_read_whole() {
    Info::from_fixture("os-grid.csv").assert_bounds([-1.450, 50.932, -0.127, 51.751], 2e-3);
    assert_eq!(Info::from_fixture("geojson-column.csv").counts(), [3, 6]);
}

#[test]
fn a_table_without_positions_is_refused_until_a_column_is_named() {
    let home = Home::new();
    for name in ["ranges.csv", "dates.csv", "id-column.csv"] {
        for command in [&["info"][..], &["render"], &["convert", "--add", "utm"]] {
            let outcome = home.run_words(&[command, &[&fixture(name)]].concat());
            outcome.assert_refused("no column holds a position");
        }
    }
    assert_eq!(
        Info::of(&home, &fixture("id-column.csv"), &["--lat-column", "code"]).counts(),
        [2, 2]
    );
    home.write("half.csv", "name;up;kind\nHut;48,1;wood\n");
    home.run("info half.csv --lat-column up").assert_refused("only one of the two");
}

#[test]
fn from_moves_only_the_files_whose_numbers_need_it() {
    let home = Home::new();
    home.run_words(&["info", &fixture("wkt-projected.csv")]).assert_refused("--from");
    let from = ["--from", "EPSG:25832"];
    // The expected bounds are from cs2cs.
    Info::of(&home, &fixture("wkt-projected.csv"), &from)
        .assert_bounds([11.5756, 48.1372, 13.405, 52.52], 1e-4);
    // These files are already in degrees, so `--from` must not apply to them.
    Info::of(&home, &fixture("line.geojson"), &from)
        .assert_bounds([11.55, 48.12, 11.63, 48.17], 0.0);
    Info::of(&home, &fixture("ru-header.csv"), &from).assert_only_at([55.7558, 37.6173]);
}

#[test]
fn convert_extends_the_header_row_and_refuses_files_that_are_not_tables() {
    let home = Home::new();
    let convert = |name| home.run_words(&["convert", "--add", "geohash", &fixture(name)]);
    let table = convert("units-row.csv").ok();
    assert!(
        table.starts_with("time,latitude,longitude,geohash\nUTC,degrees_north,degrees_east,\n")
    );
    for name in ["no-fix.gpx", "kml-commas.kml", "photo.jpg", "nan.geojson", "log.nmea"] {
        convert(name).assert_refused("not a table");
    }
    convert("towns.mif").assert_refused("ogr2ogr");
}

#[test]
fn control_characters_stay_in_a_pipe_and_do_nothing_on_a_terminal() {
    let home = Home::new();
    let file = fixture("esc.csv");
    let piped = home.run_words(&["convert", "--add", "geohash", &file]);
    assert_has(&piped.stdout, "\x1b]0;TITLE\x07\x1b[41mred");
    assert!(!piped.stderr.contains(['\x1b', '\x07', '\u{9b}']));

    let script = format!("{BINARY} convert --add geohash {file}; echo finished; read line");
    let session = Session::start(&home, [120, 24], &["sh", "-c", &script], true);
    session.wait_for("finished");
    let shown = session.output();
    assert_has(&shown, "TITLE");
    assert!(!["\x1b]0", "\x1b[41m", "\x07", "\u{9b}"].iter().any(|code| shown.contains(code)));
}

#[test]
fn a_row_of_sums_is_left_out_but_a_place_called_total_is_not() {
    let rows = "name,lat,lon\nA,48.1372,11.5756\nB,-23.5505,-46.6333\n";
    let summed = Info::from_text("a.csv", &format!("{rows}Total,24.59,-35.06\n"));
    assert_eq!(summed.counts(), [2, 2]);
    assert_has(&summed.notes(), "line 4");
    assert_eq!(Info::from_text("a.csv", &format!("{rows}Total,48.85,2.35\n")).counts(), [3, 3]);
}
