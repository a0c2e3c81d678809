//! `--override-crs`, and the notes on a `--from` that does not apply. Expected positions are from
//! PROJ.

use std::io::Write;

use super::{Info, fixture};
use crate::support::command::Home;
use crate::support::pipe::explore_piped;
use crate::support::server::Server;
use crate::support::session::Session;
use crate::support::tiff::geotiff;
use crate::support::{assert_has, assert_near, eventually, tiles};

const UTM_32: [&str; 2] = ["--override-crs", "EPSG:32632"];
/// Where x 500000, y 5300000 lies in UTM zone 32N.
const IN_ZONE_32: [f64; 2] = [47.853_342, 9.0];

/// Files that hold x 500000, y 5300000, and state that this is in zone 33N.
const IN_THE_WRONG_ZONE: [(&str, &str); 7] = [
    ("a.geojson", r#"{"type":"Point","crs":"EPSG:32633","coordinates":[500000,5300000]}"#),
    (
        "a.topojson",
        r#"{"type":"Topology","crs":{"type":"name","properties":{"name":"EPSG:32633"}},
            "objects":{"a":{"type":"Point","coordinates":[500000,5300000]}},"arcs":[]}"#,
    ),
    ("a.wkt", "SRID=32633;POINT(500000 5300000)\n"),
    ("ewkt.csv", "name,geom\nmast,SRID=32633;POINT(500000 5300000)\n"),
    ("ewkb.csv", "name,geom\nmast,0101000020797F00000000000080841E4100000000C8375441\n"),
    ("column.csv", "name,x,y,epsg\nmast,500000,5300000,32633\n"),
    ("header.csv", "name,x (EPSG:32633),y (EPSG:32633)\nmast,500000,5300000\n"),
];

#[test]
fn text_formats_obey_the_override_and_report_an_unused_from() {
    let home = Home::new();
    for (name, text) in IN_THE_WRONG_ZONE {
        home.write(name, text);
        let moved = Info::of(&home, name, &UTM_32);
        moved.assert_only_at(IN_ZONE_32);
        assert_eq!(moved.layer()["crs"], "EPSG:32632", "{name}");
        assert_eq!(moved.notes(), "", "{name}");

        let kept = Info::of(&home, name, &["--from", "EPSG:32632"]);
        kept.assert_only_at([IN_ZONE_32[0], 15.0]);
        let note =
            "--from was not applied, since it states EPSG:32633; --override-crs replaces that";
        assert_eq!(kept.notes(), note, "{name}");
        assert_eq!(Info::of(&home, name, &["--from", "utm:33N"]).notes(), "", "{name}");
    }
}

#[test]
fn gis_formats_obey_the_override_and_keep_their_numbers() {
    let home = Home::new();
    for name in ["fields.shp", "fields.gpkg", "fields.fgb", "fields.parquet"] {
        let stated = Info::of(&home, &fixture(name), &["--from", "EPSG:32632"]);
        assert_has(&stated.notes(), "--from was not applied, since it states EPSG:27700");
        let moved = Info::of(&home, &fixture(name), &["--override-crs", "EPSG:3857"]);
        assert_eq!(moved.native_bounds(), stated.native_bounds(), "{name}");
        // In Web Mercator, a degree of longitude is 111,319.49 m.
        let west = moved.layer()["bounds"][0].as_f64().unwrap();
        assert_near(west, stated.native_bounds().unwrap()[0] / 111_319.490_8, 1e-6);
    }
}

#[test]
fn a_raster_that_is_not_in_degrees_is_refused_until_it_is_overridden() {
    let home = Home::online();
    home.write("pixels.tif", geotiff([232, 274], Some([0.0, 274.0]), 1.0, |_, _| 1));
    home.run("info pixels.tif").assert_refused("x 0 to 232, y 0 to 274 cannot be longitude");
    home.write("utm.tif", geotiff([2, 2], Some([499_999.0, 5_300_001.0]), 1.0, |_, _| 7));
    home.run("info utm.tif --from EPSG:32632").assert_refused("--override-crs");
    let server = Server::from_folder(home.path(""));
    let url = server.template().split("/{").next().unwrap().to_owned() + "/utm.tif";
    for file in ["utm.tif", &url] {
        Info::of(&home, file, &UTM_32).assert_only_at(IN_ZONE_32);
    }
    let found = home.run("inspect 47.853342,9 utm.tif --override-crs utm:32N --json").json();
    assert_eq!(found["layers"][0]["values"][0], 7);

    // The centres of these pixels run from pole to pole, and from 0 to 360.
    home.write("globe.tif", geotiff([361, 181], Some([-0.5, 90.5]), 1.0, |_, _| 1));
    assert_eq!(Info::of(&home, "globe.tif", &[]).native_bounds(), Some([-0.5, -90.5, 360.5, 90.5]));
}

#[test]
fn features_that_are_not_in_degrees_are_refused_with_a_way_out() {
    let home = Home::new();
    home.write("f.shp", std::fs::read(fixture("fields.shp")).unwrap());
    home.write("f.prj", "EPSG:4326");
    home.write("p.wkt", "SRID=4326;POINT(500000 5300000)\n");
    home.write("t.csv", "x,y,epsg\n500000,5300000,4326\n");
    let point = |y| format!(r#"{{"type":"Point","coordinates":[10,{y}]}}"#);
    let features = [50, 150, 274].map(point).join(",");
    home.write(
        "n.json",
        format!(r#"{{"type":"FeatureCollection","crs":"EPSG:4269","features":[{features}]}}"#),
    );
    for name in ["f.shp", "p.wkt", "t.csv", "n.json"] {
        home.run_words(&["info", name]).assert_refused("--override-crs");
        Info::of(&home, name, &UTM_32);
    }
    home.run("info n.json").assert_refused("x 10, y 50 to 274 cannot be");
}

#[test]
fn an_unusable_crs_points_to_the_override_and_from_says_that_it_stands_in() {
    let home = Home::new();
    home.write("a.geojson", IN_THE_WRONG_ZONE[0].1.replace("32633", "99999"));
    home.run("info a.geojson").assert_refused("--override-crs");
    assert_eq!(Info::of(&home, "a.geojson", &UTM_32).notes(), "");
    home.write("a.csv", "x,y,epsg\n500000,5300000,99999\n");
    for name in ["a.geojson", "a.csv"] {
        let info = Info::of(&home, name, &["--from", "EPSG:32632"]);
        info.assert_only_at(IN_ZONE_32);
        assert_has(&info.notes(), "--from takes the place of the CRS that it states");
    }
    home.write("far.wkt", "SRID=3035;POINT(9e8 9e8)\n");
    home.run("info far.wkt")
        .assert_refused("is outside EPSG:3035; if that CRS is wrong, use --override-crs");
    home.write("bare.csv", "x,y\n500000,5300000\n");
    home.run("info bare.csv").assert_refused("mapglass guess-crs FILE --near PLACE");
}

#[test]
fn a_flag_that_does_not_fit_the_file_is_reported() {
    let home = Home::new();
    home.write("a.gpx", r#"<gpx><wpt lat="48" lon="11"/></gpx>"#);
    let gpx = Info::of(&home, "a.gpx", &UTM_32);
    gpx.assert_only_at([48.0, 11.0]);
    assert_has(&gpx.notes(), "--override-crs was not applied, since GPX is always");
    assert_eq!(Info::of(&home, "a.gpx", &["--override-crs", "EPSG:4326"]).notes(), "");

    home.write("t/0/0/0.png", tiles::flat([0, 0, 0]));
    assert_has(&Info::of(&home, "t", &UTM_32).notes(), "--override-crs was not applied");

    home.write("a.csv", "lat,lon\n48.5,11.5\n");
    home.write("a.geojson", r#"{"type":"Point","coordinates":[11.5,48.5]}"#);
    for name in ["a.csv", "a.geojson"] {
        let unused = Info::of(&home, name, &["--from", "EPSG:32632"]).notes();
        assert_has(&unused, "--from was not applied, since it is in degrees");
        assert_has(&Info::of(&home, name, &UTM_32).notes(), "its numbers look like degrees");
    }
    assert_eq!(home.run("info a.csv --override-crs utm").code, 2);
}

#[test]
fn every_command_takes_the_override_and_a_prj_file() {
    let home = Home::new();
    home.write("t.csv", IN_THE_WRONG_ZONE[3].1);
    home.write("zone.prj", "EPSG:32632\r\n");
    let converted = home.run("convert t.csv --override-crs zone.prj --add decimal,zone.prj").ok();
    assert_has(&converted, "\"47.853342, 9.000000\",500000.000,5300000.000");
    let found =
        home.run("locate mast --in t.csv --override-crs zone.prj --crs zone.prj --json").json();
    assert_near(found["lon"].as_f64().unwrap(), 9.0, 1e-9);
    assert_near(found["world"]["y"].as_f64().unwrap(), 5_300_000.0, 0.01);
    home.run("locate Paris --override-crs zone.prj").assert_refused("need --in");
    assert_has(
        &home.run("convert t.csv --from zone.prj --add utm").stderr,
        "--from was not applied",
    );

    let session = Session::explore(&home, [80, 24], "t.csv --override-crs zone.prj");
    session.wait_for("EPSG:32632");
    session.send("C");
    eventually("the command", || session.clipboard().contains("--override-crs EPSG:32632"));
}

#[test]
fn a_live_stream_obeys_the_override() {
    let home = Home::new();
    let arguments = "--source builtin --follow --override-crs EPSG:32632 --zoom 12 47.8533,9";
    let (session, mut pipe) = explore_piped(&home, None, [120, 40], arguments);
    session.wait_for("0 live");
    writeln!(pipe, r#"{{"id":"Aroha","geometry":"SRID=32633;POINT(500500 5300500)"}}"#).unwrap();
    session.wait_for("●Aroha");
}
