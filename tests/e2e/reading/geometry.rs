//! Geometry that is easy to misread, in each format that can hold it: curves, longitudes that go on
//! round the world, boxes near the date line and outlines that overshoot a pole.

use super::gdal::shell;
use super::{Info, fixture};
use crate::support::assert_has;
use crate::support::command::Home;

const NEAR_DATE_LINE: [f64; 4] = [-179.0, -60.0, 179.0, 60.0];
const SECOND_WORLD: [f64; 4] = [376.3, 48.1, 376.5, 48.3];
const FOOTPRINT: [f64; 4] = [-180.125, -89.875, 179.875, 90.125];

/// Writes a box in each text format, and returns the names of the files.
fn as_text(home: &Home, [west, south, east, north]: [f64; 4]) -> Vec<&'static str> {
    let ring = [[west, south], [west, north], [east, north], [east, south], [west, south]];
    let wkt = ring.map(|[x, y]| format!("{x} {y}")).join(",");
    let kml = ring.map(|[x, y]| format!("{x},{y}")).join(" ");
    let objects = r#"{"a":{"type":"Polygon","arcs":[[0]]}}"#;
    let files = [
        ("a.geojson", format!(r#"{{"type":"Polygon","coordinates":[{ring:?}]}}"#)),
        ("esri.json", format!(r#"{{"rings":[{ring:?}],"spatialReference":{{"wkid":4326}}}}"#)),
        ("a.topojson", format!(r#"{{"type":"Topology","objects":{objects},"arcs":[{ring:?}]}}"#)),
        ("wkt.json", format!(r#"{{"geometry":"POLYGON(({wkt}))"}}"#)),
        ("a.wkt", format!("POLYGON(({wkt}))")),
        ("a.csv", format!("name,WKT\na,\"POLYGON(({wkt}))\"\n")),
        ("a.kml", format!("<kml><Polygon><coordinates>{kml}</coordinates></Polygon></kml>")),
    ];
    for (name, text) in &files {
        home.write(name, text);
    }
    files.map(|(name, _)| name).into()
}

fn as_binary(home: &Home, edges: [f64; 4]) -> Vec<&'static str> {
    as_text(home, edges);
    let names = ["a.fgb", "a.gpkg", "a.shp"];
    shell(home, &names.map(|name| format!("rm -f {name}; ogr2ogr {name} a.geojson")).join("; "));
    names.into()
}

fn check_boxes(write: fn(&Home, [f64; 4]) -> Vec<&'static str>) {
    let home = Home::new();
    let info = |file, options: &[&str]| Info::of(&home, file, options);
    for file in write(&home, NEAR_DATE_LINE) {
        let guessed = info(file, &[]);
        guessed.assert_bounds([179.0, -60.0, -179.0, 60.0], 1e-9);
        assert_has(&guessed.notes(), "cross the date line; --wide-edges long");
        assert_eq!(info(file, &["--wide-edges", "short"]).notes(), "", "{file}");
        let long = info(file, &["--wide-edges", "long"]);
        long.assert_bounds(NEAR_DATE_LINE, 1e-9);
        assert_eq!((long.counts(), long.notes()), ([1, 5], String::new()), "{file}");
    }
    for file in write(&home, SECOND_WORLD) {
        let wrapped = info(file, &[]);
        wrapped.assert_bounds([16.3, 48.1, 16.5, 48.3], 1e-9);
        assert_has(&wrapped.notes(), "longitudes beyond ±360°");
    }
    for file in write(&home, [-343.7, 48.1, -343.5, 48.3]) {
        let wrapped = info(file, &[]);
        wrapped.assert_bounds([16.3, 48.1, 16.5, 48.3], 1e-9);
        assert_eq!(wrapped.notes(), "", "{file}");
    }
    for file in write(&home, FOOTPRINT) {
        let world = info(file, &[]);
        world.assert_bounds([-180.0, -89.875, 180.0, 90.0], 1e-9);
        assert_eq!(world.counts(), [1, 5], "{file}");
    }
}

#[test]
fn awkward_boxes_are_read_alike_in_every_text_format() {
    check_boxes(as_text);
}

#[test]
#[ignore = "needs GDAL"]
fn awkward_boxes_are_read_alike_in_every_binary_format() {
    check_boxes(as_binary);
}

#[test]
fn a_point_may_lie_in_the_next_copy_of_the_world() {
    for (name, text) in [
        ("a.csv", "name,lat,lon\na,48.1,376.3\n"),
        ("wkt.csv", "name,WKT\na,POINT (376.3 48.1)\n"),
        ("a.json", r#"{"lat":48.1,"lng":376.3}"#),
        ("a.gpx", r#"<gpx><wpt lat="48.1" lon="376.3"/></gpx>"#),
    ] {
        let info = Info::from_text(name, text);
        info.assert_only_at([48.1, 16.3]);
        assert_has(&info.notes(), "longitudes beyond ±360°");
    }
    Info::from_text("a.csv", "name,lat,lon\na,48.1,-343.7\n").assert_only_at([48.1, 16.3]);
}

#[test]
fn a_route_in_kml_or_gpx_takes_the_short_way_unless_the_user_says_otherwise() {
    let home = Home::new();
    home.write(
        "a.kml",
        "<kml><LineString><coordinates>139,35 -118,34</coordinates></LineString></kml>",
    );
    home.write(
        "a.gpx",
        r#"<gpx><rte><rtept lat="35" lon="139"/><rtept lat="34" lon="-118"/></rte></gpx>"#,
    );
    for file in ["a.kml", "a.gpx"] {
        let info = Info::of(&home, file, &[]);
        info.assert_bounds([139.0, 34.0, -118.0, 35.0], 1e-9);
        assert_eq!(info.notes(), "");
        let long = Info::of(&home, file, &["--wide-edges", "long"]);
        long.assert_bounds([-118.0, 34.0, 139.0, 35.0], 1e-9);
        assert_eq!(long.counts(), [1, 2]);
    }
}

/// The counts and the bounds are GDAL's.
#[test]
fn curves_are_drawn_and_count_only_their_own_vertices() {
    let arc = "CIRCULARSTRING (1.4146 47.1707,2.4238 47.4837,1.4075 46.7266)";
    let table =
        format!("name,WKT\narc,\"COMPOUNDCURVE ((-0.9105 47.2195,1.4146 47.1707),{arc})\"\n");
    let info = Info::from_text("a.csv", &table);
    info.assert_bounds([-0.9105, 46.2718, 2.7065, 47.6054], 1e-4);
    assert_eq!(info.counts(), [1, 4]);
    let surfaces = Info::of(&Home::new(), &fixture("multisurface.gpkg.gz"), &[]);
    assert_eq!((surfaces.counts()[0], surfaces.notes()), (2, String::new()));
}

/// The edge runs along a northing of UTM zone 32, and so bends 0.09° to the north between its ends.
/// The expected positions are from PROJ.
#[test]
fn bounds_are_those_of_the_vertices_although_an_edge_bends_beyond_them() {
    let home = Home::new();
    let line = "LINESTRING (200000 6000000, 800000 6000000)";
    home.write("a.csv", format!("n,wkt\n1,\"{line}\"\n2,POINT (500000 5000000)\n"));
    let info = Info::of(&home, "a.csv", &["--from", "EPSG:32632", "--where", "n = 1"]);
    info.assert_bounds([4.415118, 54.060680, 13.584882, 54.060680], 1e-5);
    assert_has(&home.run("inspect 54.148104,9 a.csv --from EPSG:32632").ok(), "n  1");
}

#[test]
fn a_kml_track_leaves_out_its_points_without_a_fix() {
    let coords = ["0 0 0", "174.77 -41.29 0", "0 0 0", "174.774 -41.292 0"];
    let coords = coords.map(|coord| format!("<gx:coord>{coord}</gx:coord>")).concat();
    let info = Info::from_text("a.kml", &format!("<kml><gx:Track>{coords}</gx:Track></kml>"));
    info.assert_bounds([174.77, -41.292, 174.774, -41.29], 1e-9);
    assert_has(&info.notes(), "left out 2 points without a fix");
}

#[test]
fn four_numbers_in_kml_are_not_two_positions() {
    let shapes = [
        ("Point", "-122.08,37.42,0,20"),
        ("LineString", "-122.08,37.42,0,20 -122.09,37.43,0,21"),
        ("Point", "8,47"),
    ];
    let shapes =
        shapes.map(|(tag, text)| format!("<{tag}><coordinates>{text}</coordinates></{tag}>\n"));
    let info = Info::from_text("a.kml", &format!("<kml>{}</kml>", shapes.concat()));
    info.assert_only_at([47.0, 8.0]);
    assert_has(&info.notes(), "line 1: a position has 4 numbers");
    assert_has(&info.notes(), "line 2: a position has 4 numbers");
}
