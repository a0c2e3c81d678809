//! Parquet and GeoParquet as GeoPandas and Arrow write them, and OpenDocument spreadsheets as GDAL
//! writes them. `parquet.py` makes the GeoParquet variants.

use serde_json::json;

use super::gdal::shell;
use super::{Info, fixture};
use crate::support::assert_has;
use crate::support::command::Home;

#[test]
fn a_plain_table_keeps_its_types_and_can_be_converted() {
    let home = Home::new();
    let file = fixture("stops.parquet");
    let found = home.run_words(&["inspect", "--json", "51.5007,-0.1246", &file]).json();
    let expected = json!({
        "name": "Big, Ben", "code": "42", "lat": 51.5007, "lon": -0.1246,
        "seen": "2024-05-01T12:00:01.5Z", "owner.kind": "crown",
    });
    assert_eq!(found["layers"][0]["features"][0]["properties"], expected);
    assert_has(
        &home.run_words(&["convert", &file, "--add", "mgrs"]).ok(),
        "crown,30U XC 99567 09427\n",
    );
    home.run_words(&["convert", &fixture("fields.parquet"), "--add", "mgrs"])
        .assert_refused("it is GeoParquet");

    let bytes = std::fs::read(file).unwrap();
    home.write("cut.parquet", &bytes[..bytes.len() - 9]);
    home.run("info cut.parquet").assert_refused("cut short");
}

#[test]
#[ignore = "needs GeoPandas"]
fn every_codec_and_encoding_reads_alike_and_a_box_skips_whole_groups() {
    let home = Home::new();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/reading/parquet.py");
    let names = shell(&home, &format!("python3 {script}"));
    assert_eq!(names.lines().count(), 30);
    for name in names.lines() {
        let info = Info::of(&home, name, &[]);
        assert_eq!((info.counts()[0], info.notes()), (1000, String::new()), "{name}");
        assert_eq!(info.layer()["fields"], json!([{"name": "n", "type": "number"}]), "{name}");
        let size = if name.starts_with("point") { 0.0 } else { 0.001 };
        info.assert_bounds([8.0, 47.0, 8.999 + size, 48.998 + size], 1e-7);

        // Damage the first row group, whose pages come right after the file's four-byte magic
        // number.
        let mut bytes = std::fs::read(home.path(name)).unwrap();
        bytes[8..200].fill(0xff);
        home.write(name, bytes);
        let damaged = Info::of(&home, name, &[]);
        assert_eq!(damaged.counts()[0], 900, "{name}");
        assert_has(&damaged.notes(), "rows 1 to 100: ");
        // This box misses the damaged group, so that group is never read. It holds 101 points, and
        // one more line or area reaches into it.
        let part = Info::of(&home, name, &["--bbox", "8.4995,40,8.6005,60"]);
        assert_eq!(
            (part.counts()[0], part.notes()),
            (101 + u64::from(size > 0.0), String::new()),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs GDAL"]
fn a_spreadsheet_that_gdal_indents_has_the_cells_of_its_csv() {
    let home = Home::new();
    let table = "name,day,lat,lon\nBig Ben,2024-05-01,51.5007,-0.1246\n\"a, b\",,-33.5,151\n";
    home.write("t.csv", table);
    shell(&home, "ogr2ogr -oo AUTODETECT_TYPE=YES t.ods t.csv");
    assert_eq!(
        home.run("convert t.ods --add mgrs").ok(),
        home.run("convert t.csv --add mgrs").ok()
    );
    assert_eq!(Info::of(&home, "t.ods", &[]).0["format"], "ods");
}
