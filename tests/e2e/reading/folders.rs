//! Folders of Parquet files and of Shapefiles, whose files become one layer if they belong together.

use serde_json::{Value, json};

use super::gdal::shell;
use super::{Info, fixture};
use crate::support::assert_has;
use crate::support::command::{BINARY, Home};

fn copy(home: &Home, name: &str, path: &str) {
    home.write(path, std::fs::read(fixture(name)).unwrap());
}

/// The name and the number of features of each layer.
fn layers(home: &Home, folder: &str, options: &[&str]) -> Value {
    let info = Info::of(home, folder, options).0;
    let layers = info["layers"].as_array().unwrap().iter();
    layers.map(|layer| json!([layer["name"], layer["features"]])).collect()
}

#[test]
fn the_parts_of_a_table_are_one_layer_with_the_fields_of_their_partitions() {
    let home = Home::new();
    let count = Info::from_fixture("stops.parquet").counts()[0];
    for path in [
        "year=2023/town=S%C3%A3o Paulo/part-0.parquet",
        "year=2024/town=Wien/part-0.parquet",
        "year=2024/town=Wien/part-1.parquet",
        // None of these is a part of the table.
        "_temporary/year=2025/part-0.parquet",
        "year=2024/town=Wien/.part-2.parquet",
        "old/part-0.parquet",
    ] {
        copy(&home, "stops.parquet", &format!("stops/{path}"));
    }
    home.write("stops/_SUCCESS", "");
    assert_eq!(layers(&home, "stops", &[]), json!([["stops", 3 * count]]));
    assert_eq!(layers(&home, "stops", &["--where", "year > 2023"]), json!([["stops", 2 * count]]));
    let found = home.run("inspect --json 51.5007,-0.1246 stops").json();
    let features = found["layers"][0]["features"].as_array().unwrap().iter();
    let mut towns: Vec<_> = features.map(|found| found["properties"]["town"].to_string()).collect();
    towns.sort();
    assert_eq!(towns, [r#""São Paulo""#, r#""Wien""#, r#""Wien""#]);

    home.write("stops/year=2024/town=Wien/part-1.parquet", "PAR1\x15 and no more");
    let info = Info::of(&home, "stops", &[]);
    assert_eq!(info.counts()[0], 2 * count);
    assert_has(&info.notes(), "left out year=2024/town=Wien/part-1.parquet: ");
}

#[test]
fn parts_need_no_extension_and_other_tables_are_other_layers() {
    let home = Home::new();
    let [stops, fields] =
        ["stops", "fields"].map(|name| Info::from_fixture(&format!("{name}.parquet")).counts()[0]);
    for part in ["000000_0", "000001_0"] {
        copy(&home, "stops.parquet", &format!("all/theme=stops/{part}"));
        copy(&home, "fields.parquet", &format!("all/theme=fields/{part}"));
    }
    let expected = json!([["theme=fields", 2 * fields], ["theme=stops", 2 * stops]]);
    assert_eq!(layers(&home, "all", &[]), expected);
    assert_eq!(layers(&home, "all", &["--layer", "theme=stops"]), json!([expected[1]]));
}

#[test]
fn a_folder_may_have_more_files_than_a_process_may_usually_open() {
    let home = Home::new();
    for part in 0..80 {
        copy(&home, "stops.parquet", &format!("stops/{part}.parquet"));
    }
    let output = shell(&home, &format!("ulimit -Sn 40; '{BINARY}' info --json stops"));
    let count = Info(serde_json::from_str(&output).unwrap()).counts()[0];
    assert_eq!(count, 80 * Info::from_fixture("stops.parquet").counts()[0]);
}

#[test]
#[ignore = "needs GDAL"]
fn shapefiles_are_joined_if_all_are_alike_or_their_names_differ_only_in_digits() {
    let home = Home::new();
    let write = |path: &str, header: &str, wkt: &str| {
        home.write("in.csv", format!("{header},WKT\nx,\"{wkt}\"\n"));
        let options = format!("-a_srs EPSG:4326 -select {header}");
        shell(&home, &format!("mkdir -p d; ogr2ogr {options} d/{path}.shp in.csv"));
    };
    write("north", "name", "POINT(8 48)");
    write("south", "name", "POINT(8 46)");
    assert_eq!(layers(&home, "d", &[]), json!([["d", 2]]));
    assert_eq!(layers(&home, "d", &["--layer", "south"]), json!([["south.shp", 1]]));
    let found = home.run("inspect --json id:1 d").json();
    let expected = json!({"name": "x", "file": "south.shp"});
    assert_eq!(found["layers"][0]["features"][0]["properties"], expected);

    write("roads_01", "name", "LINESTRING(8 46,9 47)");
    write("roads_02", "name", "LINESTRING(9 47,9 48)");
    write("roads_03", "ref", "LINESTRING(9 47,9 48)");
    let expected =
        json!([["north.shp", 1], ["roads_*.shp", 2], ["roads_03.shp", 1], ["south.shp", 1]]);
    assert_eq!(layers(&home, "d", &[]), expected);
}

#[test]
#[ignore = "needs DuckDB"]
fn a_partitioned_table_answers_as_duckdb_does_whether_it_is_held_or_not() {
    let home = Home::new();
    let ask = |sql: &str| {
        home.write("query.sql", sql);
        shell(&home, "duckdb -csv -noheader < query.sql").trim().to_owned()
    };
    ask("COPY (SELECT 'p' || i AS name, 45 + hash(i) % 9973 / 1000 AS lat, 5 + i / 3000 AS lon, \
         i // 2500 AS strip, ['a', 'b c', NULL][i % 3 + 1] AS kind FROM range(30000) t(i)) \
         TO 'table' (FORMAT parquet, PARTITION_BY (strip, kind))");
    let in_box = "lon BETWEEN 7.0001 AND 9.5001 AND lat BETWEEN 47.0001 AND 50.0001";
    let bbox = "--bbox=7.0001,47.0001,9.5001,50.0001";
    for (condition, options) in [
        ("true", &[][..]),
        (in_box, &[bbox]),
        ("strip >= 9 AND kind = 'b c'", &["--where", "strip >= 9 and kind = 'b c'"]),
    ] {
        let expected =
            ask(&format!("SELECT count(*) FROM 'table/*/*/*.parquet' WHERE {condition}"));
        for memory in ["1GB", "1MB"] {
            let info = Info::of(&home, "table", &[options, &["--memory", memory]].concat());
            assert_eq!(info.counts()[0].to_string(), expected, "{condition} in {memory}");
        }
    }
    let place = ask("SELECT lat, lon FROM 'table/*/*/*.parquet' WHERE name = 'p17002'");
    let found = home.run(&format!("inspect --json --memory 1MB {place} table")).json();
    let feature = &found["layers"][0]["features"][0];
    assert_eq!([&feature["name"], &feature["properties"]["kind"]], ["p17002", "b c"]);
    let id = feature["id"].as_str().unwrap();
    assert_eq!(home.run(&format!("inspect --json --memory 1MB id:{id} table")).json(), found);
}
