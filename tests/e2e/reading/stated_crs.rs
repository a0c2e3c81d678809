//! The places in which each format can state its CRS. Expected positions are from PROJ.

use std::io::Write;

use rusqlite::Connection;

use super::{Info, fixture};
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::pipe::explore_piped;
use crate::support::tiff::geotiff;

/// Where x 155000, y 463000 lies in the Dutch grid.
const AMERSFOORT: [f64; 2] = [52.155_172, 5.387_204];
/// The bounds of the fixtures `fields.*`, which are in the British grid.
const FIELDS: [f64; 4] = [-4.0, 52.0, 0.5, 57.0];

/// Copies a fixture into the home, with a text replaced by another of the same length.
fn patched(home: &Home, name: &str, old: &str, new: &str) -> String {
    let mut bytes = std::fs::read(fixture(name)).unwrap();
    let start = bytes.windows(old.len()).position(|part| part == old.as_bytes()).unwrap();
    bytes[start..start + old.len()].copy_from_slice(new.as_bytes());
    home.write(name, bytes)
}

#[test]
fn parquet_states_its_crs_in_the_type_of_its_column() {
    let home = Home::new();
    let with_crs = |crs| patched(&home, "crs/duckdb-v2.parquet", "EPSG:28992", crs);
    for crs in ["EPSG:28992", "srid:28992"] {
        Info::of(&home, &with_crs(crs), &[]).assert_only_at(AMERSFOORT);
    }
    home.run_words(&["info", &with_crs("projjson:k")]).assert_refused("lacks the CRS \"k\"");
}

#[test]
fn parquet_without_a_crs_opens_with_from_whether_or_not_it_states_its_bounds() {
    let home = Home::new();
    let name = "crs/duckdb-no-crs.parquet";
    for file in [fixture(name), patched(&home, name, "\"bbox\"", "\"none\"")] {
        home.run_words(&["info", &file]).assert_refused("--from");
        let info = Info::of(&home, &file, &["--from", "EPSG:28992", "--bbox", "5,52,6,53"]);
        info.assert_only_at(AMERSFOORT);
        assert_eq!(info.notes(), "");
    }
}

#[test]
fn a_geopackage_states_its_crs_as_a_code_as_wkt_or_as_wkt_2() {
    let equal_earth = Info::from_fixture("crs/wkt2.gpkg.gz");
    equal_earth.assert_bounds([0.000_120, 0.000_374, 0.000_120, 0.000_374], 1e-6);

    let home = Home::new();
    let changed = |sql: &str| {
        let path = home.write("f.gpkg", std::fs::read(fixture("fields.gpkg")).unwrap());
        Connection::open(path)
            .unwrap()
            .execute_batch(&format!("PRAGMA foreign_keys = 0; {sql}"))
            .unwrap();
    };
    for change in [
        "organization = 'NONE'",
        "organization = 'ESRI', organization_coordsys_id = 1",
        "organization = 'epsg', definition = 'undefined'",
        // The code is not the row's own id, so the definition counts.
        "organization_coordsys_id = 32632",
    ] {
        changed(&format!("UPDATE gpkg_spatial_ref_sys SET {change} WHERE srs_id = 27700"));
        Info::of(&home, "f.gpkg", &[]).assert_bounds(FIELDS, 1e-4);
    }
    for undefined in [0, -1] {
        changed(&format!("UPDATE gpkg_geometry_columns SET srs_id = {undefined}"));
        home.run("info f.gpkg").assert_refused("it states no CRS");
        Info::of(&home, "f.gpkg", &["--from", "EPSG:27700"]).assert_bounds(FIELDS, 1e-4);
    }
}

#[test]
fn a_prj_file_may_be_in_any_encoding_and_a_qpj_file_stands_in_for_it() {
    let home = Home::new();
    home.write("f.shp", std::fs::read(fixture("fields.shp")).unwrap());
    home.write("t.csv", "x,y\n530270,179641\n");
    let wkt = std::fs::read_to_string(fixture("fields.prj")).unwrap();
    let marked = format!("\u{feff}{}\r\n", wkt.replace("],", "],\r\n  "));
    let utf_16: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin_1 = wkt.replacen("[\"", "[\"é", 1).chars().map(|c| c as u8).collect();
    for bytes in [marked.into_bytes(), utf_16, latin_1, format!("{wkt}\0").into_bytes()] {
        home.write("f.prj", bytes);
        Info::of(&home, "f.shp", &[]).assert_bounds(FIELDS, 1e-4);
        Info::of(&home, "t.csv", &["--from", "f.prj"]).assert_only_at([51.5007, -0.1246]);
    }
    home.write("f.qpj", "EPSG:3857");
    Info::of(&home, "f.shp", &[]).assert_bounds(FIELDS, 1e-4);
    home.write("f.prj", "");
    assert_eq!(Info::of(&home, "f.shp", &[]).layer()["crs"], "EPSG:3857");
}

#[test]
fn an_aux_xml_file_wins_over_a_tiff_and_may_swap_its_axes() {
    const WGS84: &str = r#"GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],
        PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],
        AXIS["Latitude",NORTH],AXIS["Longitude",EAST],AUTHORITY["EPSG","4326"]]"#;
    let home = Home::new();
    home.write("a.tif", geotiff([2, 1], Some([10.0, 50.0]), 1.0, |_, _| 1));
    let with_srs = |mapping: &str, srs: &str| {
        let srs = format!("<SRS dataAxisToSRSAxisMapping=\"{mapping}\">{srs}</SRS>");
        home.write("a.tif.aux.xml", format!("<PAMDataset>{srs}</PAMDataset>"));
        Info::of(&home, "a.tif", &[])
    };
    with_srs("2,1", WGS84).assert_bounds([10.0, 49.0, 12.0, 50.0], 1e-9);
    with_srs("1,2", WGS84).assert_bounds([49.0, 10.0, 50.0, 12.0], 1e-9);
    assert_eq!(with_srs("1,2", "EPSG:3857").layer()["crs"], "EPSG:3857");
}

#[test]
fn one_approximate_vertex_anywhere_brings_the_note() {
    // The shift from OSGB36 is good in London, but is not meant for Spain.
    let home = Home::new();
    let from = ["--override-crs", "EPSG:4277"];
    home.write("in.wkt", "LINESTRING(-0.1 51.5,-0.2 51.6)\n");
    assert_eq!(Info::of(&home, "in.wkt", &from).notes(), "");
    home.write("out.wkt", "LINESTRING(-0.1 51.5,-3.7 40.4)\n");
    home.write("out.json", r#"{"type":"MultiPoint","coordinates":[[-0.1,51.5],[-3.7,40.4]]}"#);
    // The middle of this raster is in Britain, and its corners are not.
    home.write("out.tif", geotiff([40, 40], Some([-22.0, 73.0]), 1.0, |_, _| 1));
    for name in ["out.wkt", "out.json", "out.tif"] {
        assert_has(&Info::of(&home, name, &from).notes(), "approximate: ");
    }
}

#[test]
fn a_live_feature_states_its_crs_as_it_does_in_a_file() {
    let home = Home::new();
    let arguments = "--source builtin --follow --zoom 12 52.15,5.38";
    let (session, mut pipe) = explore_piped(&home, None, [120, 40], arguments);
    session.wait_for("0 live");
    let point = r#"{"type":"Point","coordinates":[155000,463000]}"#;
    writeln!(pipe, r#"{{"id":"Tower","crs":"EPSG:28992","geometry":{point}}}"#).unwrap();
    session.wait_for("●Tower");
}
