//! `--pick=box`, `--pick=line` and `--pick=area` with the mouse, and what other programs make of
//! their output.

use serde_json::Value;

use crate::support::command::{BINARY, Home};
use crate::support::session::Session;
use crate::support::{assert_has, assert_near, tiles};

const TOWNS: &str = "name,lat,lon\nSuva,-18.14,178.44\nLakeba,-18.2,-178.8\nLisbon,38.72,-9.15\n";

/// Runs the explorer at 80×24, lets `draw` use it, and returns what it printed.
fn pick(home: &Home, arguments: &str, draw: impl Fn(&Session)) -> String {
    let script = format!("{BINARY} {arguments} >picked");
    let mut session = Session::start(home, [80, 24], &["sh", "-c", &script], true);
    session.wait_for("HJKL");
    draw(&session);
    assert_eq!(session.exit_code(), 0);
    std::fs::read_to_string(home.path("picked")).unwrap().trim_end().into()
}

fn drag(session: &Session, from: [u16; 2], [column, row]: [u16; 2]) {
    session.press(from);
    session.drag_to([column, row]);
    session.send(&format!("\x1b[<0;{};{}m", column + 1, row + 1));
}

fn box_around(home: &Home, place: &str, flags: &str) -> String {
    let arguments = format!("--pick=box --zoom 6 {place} {flags}");
    pick(home, &arguments, |session| drag(session, [30, 5], [72, 19]))
}

#[test]
fn a_drag_or_two_clicks_pick_the_box_between_two_cells() {
    let home = Home::new();
    let dragged = box_around(&home, "38.72,-9.15", "");
    let clicked = pick(&home, "--pick=box --zoom 6 38.72,-9.15", |session| {
        session.click([72, 5]);
        session.move_to([30, 19]);
        session.wait_for("└");
        session.click([30, 19]);
    });
    assert_eq!(dragged, clicked);
    let edges: Vec<f64> = dragged.split(',').map(|edge| edge.parse().unwrap()).collect();
    let [left, top] = tiles::tile_position([edges[3], edges[0]], 6);
    let [right, bottom] = tiles::tile_position([edges[1], edges[2]], 6);
    // A cell has 8×16 pixels, and a tile 256×256.
    assert_near((right - left) * 256.0, 42.0 * 8.0, 0.01);
    assert_near((bottom - top) * 256.0, 14.0 * 16.0, 0.01);
}

#[test]
fn our_own_bbox_takes_a_picked_box_with_a_leading_minus_or_across_180_degrees() {
    let home = Home::new();
    home.write("towns.csv", TOWNS);
    for (place, count) in [("38.72,-9.15", 1), ("-18.0,179.9", 2)] {
        let bbox = box_around(&home, place, "");
        for flag in [format!("--bbox {bbox}"), format!("--bbox={bbox}")] {
            let info = home.run(&format!("info towns.csv {flag}")).ok();
            assert_has(&info, &format!("{count} point"));
        }
    }
}

#[test]
#[ignore = "needs GDAL's ogr2ogr"]
fn ogr2ogr_takes_a_picked_box_and_across_180_degrees_its_geometry() {
    let home = Home::new();
    home.write("towns.csv", TOWNS);
    let selected = |filter: &[&str]| {
        let mut arguments = vec!["-f", "CSV", "/vsistdout/", "towns.csv", "-select", "name"];
        arguments.extend(["-oo", "X_POSSIBLE_NAMES=lon", "-oo", "Y_POSSIBLE_NAMES=lat"]);
        arguments.extend(filter);
        let table = home.pipe(b"", "ogr2ogr", &arguments).ok();
        table.lines().skip(1).collect::<Vec<_>>().join(" ")
    };
    let bbox = box_around(&home, "38.72,-9.15", "");
    assert_eq!(
        selected(&["-spat"].into_iter().chain(bbox.split(',')).collect::<Vec<_>>()),
        "Lisbon"
    );

    let json: Value = serde_json::from_str(&box_around(&home, "-18.0,179.9", "--json")).unwrap();
    home.write("fiji.geojson", json["geometry"].to_string());
    assert_eq!(selected(&["-clipsrc", "fiji.geojson"]), "Suva Lakeba");

    let area = pick(&home, "--pick=area --zoom 6 -18.0,179.9", |session| {
        for cell in [[25, 18], [78, 18], [51, 2], [25, 18]] {
            session.click(cell);
        }
    });
    assert_eq!(selected(&["-clipsrc", &area]), "Suva Lakeba");
}

#[test]
#[ignore = "needs GDAL's ogr2ogr"]
fn a_box_across_the_edge_of_a_files_map_loses_no_feature() {
    let home = Home::new();
    // There are two points to each degree of longitude.
    let rows = (0..720).map(|index| format!("-18,{}\n", f64::from(index) / 2.0 - 179.75));
    home.write("ring.csv", format!("lat,lon\n{}", rows.collect::<String>()));
    // These maps end at 180°, except for EPSG:3832, which ends at 30°W.
    for crs in ["EPSG:4326", "EPSG:3857", "EPSG:3832", "ESRI:54009"] {
        for extension in ["gpkg", "fgb", "shp"] {
            let file = format!("{}.{extension}", crs.replace(':', "-"));
            let columns = "-oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat";
            let arguments = format!("{file} ring.csv {columns} -s_srs EPSG:4326 -t_srs {crs}");
            home.run_program("ogr2ogr", &arguments).ok();
            for [west, east] in [[170, -170], [100, -61], [3, -20], [-100, -120], [-170, 100]] {
                let info = home.run(&format!("info {file} --bbox {west},-20,{east},-10")).ok();
                assert_has(&info, &format!("({} points)", (east - west + 360) % 360 * 2));
            }
        }
    }
}

#[test]
fn a_double_click_finishes_a_line_and_a_drag_still_pans() {
    let line = pick(&Home::new(), "--pick=line --zoom 6 38.72,-9.15 --json", |session| {
        session.click([30, 5]);
        drag(session, [60, 15], [50, 15]);
        session.click([30, 5]);
        session.click([30, 5]);
    });
    let json: Value = serde_json::from_str(&line).unwrap();
    assert_eq!(json["geometry"]["type"], "LineString");
    assert_eq!(json["geometry"]["coordinates"].as_array().unwrap().len(), 2);
    let width = json["bbox"][2].as_f64().unwrap() - json["bbox"][0].as_f64().unwrap();
    // The map has moved by 10 columns, which are 80 of the 16,384 pixels round the world.
    assert_near(width, 80.0 / 16_384.0 * 360.0, 1e-5);
}

#[test]
fn quitting_with_an_unfinished_shape_prints_nothing() {
    let home = Home::new();
    let script = format!("{BINARY} --pick=line Lisbon >picked");
    let mut session = Session::start(&home, [80, 24], &["sh", "-c", &script], true);
    session.wait_for("HJKL");
    session.send("\rLLL\rq");
    assert_eq!(session.exit_code(), 130);
    assert_eq!(std::fs::read(home.path("picked")).unwrap(), b"");
}

#[test]
fn a_shape_needs_its_equals_sign_and_a_known_name() {
    let home = Home::new();
    home.run("--pick=circle").assert_refused("point, box, line, area");
    assert_has(&home.run("--pick area Xyzzyville").stderr, "--pick=area");
}
