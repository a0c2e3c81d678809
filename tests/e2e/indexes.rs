//! A large file without an index gets one in the cache, and gives the same answers as when it is
//! read whole. A tiny `--memory` makes small files count as large.

use std::fs::{self, File};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::{Value, json};
use zip::CompressionMethod;

use crate::support::assert_has;
use crate::support::command::{BINARY, Home};
use crate::support::packing::{gzip, zip};
use crate::support::server::{Reply, Server};

const ROWS: usize = 3000;
const TINY: &str = "--memory 1MB";
/// Where row 1234 lies.
const PLACE: &str = "48.12,11.34";
/// Makes the features so large that they exceed a quarter of the tiny budget.
const REMARK: &str =
    "a-remark-that-is-long-enough-to-fill-the-memory-of-a-small-budget-with-only-a-few-rows";

/// The features lie on a grid of a hundredth of a degree, with 100 in each line.
fn position(row: usize) -> [f64; 2] {
    [(1100 + row % 100) as f64 / 100.0, (4800 + row / 100) as f64 / 100.0]
}

fn rows(line: impl Fn(usize, f64, f64) -> String) -> String {
    (0..ROWS).map(|row| line(row, position(row)[0], position(row)[1]) + "\n").collect()
}

/// Only the last rows show that `code` is text, that `day` has the month first, and that `sum` has
/// thousands separators. One row has no position.
fn csv() -> String {
    let body = rows(|row, lon, lat| match ROWS - row {
        1 => format!("last,{lat:.2},{lon:.2},A7,12/31/2020,\"1,500\""),
        100 => "lost,north,east,1,,".into(),
        _ => format!("{row} {REMARK},{lat:.2},{lon:.2},{row}.50,03/04/2021,{}", row % 900),
    });
    format!("name,lat,lon,code,day,sum\n{body}")
}

fn feature(row: usize, x: f64, y: f64) -> String {
    let step = 0.004;
    let geometry = match row % 10 {
        0 => json!({"type": "LineString", "coordinates": [[x, y], [x + step, y + step]]}),
        4 => {
            let ring =
                [[x - step, y - step], [x + step, y - step], [x, y + step], [x - step, y - step]];
            json!({"type": "Polygon", "coordinates": [ring]})
        }
        _ if row == 2001 => Value::Null,
        _ => json!({"type": "Point", "coordinates": [x, y]}),
    };
    let mut properties =
        json!({"name": format!("place {row}"), "day": "03.04.2021", "size": row, "remark": REMARK});
    if row == ROWS - 1 {
        properties["size"] = "unknown".into();
        properties["late"] = true.into();
    }
    json!({"type": "Feature", "id": row * 2, "properties": properties, "geometry": geometry})
        .to_string()
}

fn collection(end: &str) -> String {
    format!(r#"{{"features":[{}]{end}}}"#, rows(feature).trim_end().replace('\n', ",\n"))
}

/// The style comes after the placemarks, and only the last one shows that `code` is text.
fn kml() -> String {
    let placemarks = rows(|row, lon, lat| {
        let code = if row == ROWS - 1 { "A7".into() } else { row.to_string() };
        format!(
            "<Placemark><name>{row} {REMARK}</name><styleUrl>#s</styleUrl><ExtendedData><Data name='code'>\
             <value>{code}</value></Data></ExtendedData><Point><coordinates>{lon},{lat}</coordinates>\
             </Point></Placemark>"
        )
    });
    let style = "<Style id='s'><IconStyle><color>ff00ff00</color></IconStyle></Style>";
    format!("<kml><Folder><name>all</name>{placemarks}</Folder>{style}</kml>")
}

fn index_files(home: &Home) -> Vec<PathBuf> {
    let entries = fs::read_dir(home.root().join(".cache/mapglass/tiles/indexes"));
    entries.into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

/// Writes a file, and waits until the clock has moved on so far that a change would show.
fn write_settled(home: &Home, name: &str, content: impl AsRef<[u8]>) {
    home.write(name, content);
    std::thread::sleep(std::time::Duration::from_millis(20));
}

/// The first run with little memory builds the index, and the others find it in the cache.
#[track_caller]
fn assert_same_as_whole(name: &str, content: impl AsRef<[u8]>) {
    let home = Home::new();
    write_settled(&home, name, content);
    for command in [
        "info --json".into(),
        "info".into(),
        format!("inspect --json {PLACE}"),
        // Where a label goes also depends on the points outside the view.
        format!("render --source builtin --labels off --size 80x24 --zoom 13 {PLACE}"),
        "info --json --bbox 11.3,48.1,11.4,48.2".into(),
        "info --json --bbox 11.05,48.0,12,49".into(),
    ] {
        let whole = home.run(&format!("{command} {name}"));
        let indexed = home.run(&format!("{command} {name} {TINY}"));
        // Only a layer that is held whole sums up what it draws.
        let remarks = |stderr: &str| {
            stderr.replace("at least ", "").split("left out").next().map(String::from)
        };
        assert_eq!(remarks(&indexed.stderr), remarks(&whole.stderr), "{command} {name}");
        assert_eq!(indexed.ok(), whole.ok(), "{command} {name}");
        assert!(!index_files(&home).is_empty(), "{name} has no index");
    }
}

#[test]
fn tables_read_the_same_through_an_index() {
    assert_same_as_whole("a.csv", csv());
    assert_same_as_whole(
        "a.zip",
        zip(&[("a.csv".into(), csv().into())], CompressionMethod::DEFLATE),
    );
    let shapes = rows(|row, x, y| format!("{row} {REMARK};LINESTRING({x} {y},{x} {})", y + 0.004));
    assert_same_as_whole("shapes.csv", format!("name;wkt\n{shapes}"));
}

#[test]
fn json_reads_the_same_through_an_index() {
    assert_same_as_whole("a.geojson", collection(""));
    assert_same_as_whole("a.geojsonl.gz", gzip(rows(feature).as_bytes()));
    let crs = r#","crs":{"type":"name","properties":{"name":"EPSG:4258"}}"#;
    assert_same_as_whole("late-crs.geojson", collection(crs));
    assert_same_as_whole("cut.geojson", &collection("")[..600_000]);
}

#[test]
fn logs_and_xml_read_the_same_through_an_index() {
    assert_same_as_whole(
        "a.log",
        rows(|row, lon, lat| format!("name={row}-{REMARK} lat={lat} lon={lon}")),
    );
    let points = rows(|row, lon, lat| {
        format!("<wpt lat='{lat}' lon='{lon}'><name>{row} {REMARK}</name></wpt>")
    });
    assert_same_as_whole("a.gpx", format!("<gpx>{points}</gpx>"));
    assert_same_as_whole("a.kml", kml());
}

#[test]
fn the_last_rows_of_an_indexed_table_decide_its_types() {
    let home = Home::new();
    home.write("a.csv", csv());
    let found = home.run(&format!("inspect --json {PLACE} a.csv {TINY}")).ok();
    assert_has(&found, "\"1234.50\"");
    let kept = home.run(&format!("info --json a.csv {TINY} --where day<2021-01-01")).json();
    assert_eq!(kept["layers"][0]["features"], 1);
}

#[test]
fn an_index_serves_only_the_file_and_the_options_that_it_was_built_for() {
    let home = Home::new();
    let info = |options: &str| home.run(&format!("info --json a.csv {TINY} {options}")).json();
    write_settled(&home, "a.csv", csv());
    let first = info("");
    assert_eq!(info(""), first);
    assert_eq!(index_files(&home).len(), 1);
    assert_ne!(info("--lat-column lon --lon-column lat"), first);

    // The new content has the length and the time of the old.
    let modified = fs::metadata(home.path("a.csv")).unwrap().modified().unwrap();
    let path = home.write("a.csv", csv().replace(",48.", ",58."));
    File::open(path).unwrap().set_modified(modified).unwrap();
    let moved = info("");
    assert_eq!(moved["layers"][0]["bounds"][1], 58.0);
    write_settled(&home, "a.csvt", "String,Real,Real,String,String,String");
    assert_ne!(info(""), moved);
}

#[test]
fn a_damaged_index_is_never_believed() {
    let home = Home::new();
    write_settled(&home, "a.csv", csv());
    let info = || home.run(&format!("info --stats a.csv {TINY}"));
    let expected = info().ok();
    let path = index_files(&home).remove(0);
    let sound = fs::read(&path).unwrap();
    for length in [0, 10, sound.len() / 2, sound.len() - 1] {
        fs::write(&path, &sound[..length]).unwrap();
        assert_eq!(info().ok(), expected);
    }
    let mut flipped = sound;
    flipped[1000] ^= 1;
    fs::write(&path, flipped).unwrap();
    info().assert_refused("was damaged, and has been removed; open the file again");
    assert_eq!(info().ok(), expected);
}

#[test]
fn indexes_count_as_part_of_the_cache() {
    let home = Home::new();
    write_settled(&home, "a.csv", csv());
    home.run(&format!("info a.csv {TINY}")).ok();
    assert_has(&home.run("cache info").ok(), "indexes  1");
    assert_has(&home.run("cache clear").ok(), "removed 0 tiles and 1 index");
    assert!(index_files(&home).is_empty());

    home.write(".config/mapglass/config.toml", "cache_size_mb = 1");
    for number in 0..6 {
        write_settled(&home, &format!("{number}.csv"), csv());
        home.run(&format!("info {number}.csv {TINY}")).ok();
        let bytes: u64 = index_files(&home).iter().map(|path| path.metadata().unwrap().len()).sum();
        assert!((1..=1_000_000).contains(&bytes), "{bytes}");
    }
}

#[test]
fn a_pipe_or_a_home_without_a_cache_gets_a_temporary_index() {
    let home = Home::new();
    let pipe = |options: &str| {
        let words: Vec<_> = "info --json -".split(' ').chain(options.split_whitespace()).collect();
        home.pipe(csv().as_bytes(), BINARY, &words).json()
    };
    let whole = pipe("");
    assert_eq!(pipe(TINY), whole);
    assert!(index_files(&home).is_empty());
    fs::remove_dir_all(home.path(".cache")).unwrap();
    home.write(".cache", "This file is in the way of the folder.");
    assert_eq!(pipe(TINY), whole);
    home.write("a.csv", csv());
    home.with("TMPDIR", "/no/such/folder")
        .run(&format!("info a.csv {TINY}"))
        .assert_refused("its index cannot be written: no such file or folder");
}

#[test]
fn a_download_is_indexed_again_when_its_etag_changes() {
    let edition = Arc::new(AtomicUsize::new(4));
    let served = edition.clone();
    let server = Server::new(move |request| {
        if !request.path.ends_with(".csv") {
            return Reply::status(404);
        }
        let edition = served.load(Ordering::Relaxed);
        Reply::ok(csv().replace(",48.", &format!(",{edition}8.")))
            .header("ETag", format!("\"{edition}\""))
    });
    let home = Home::online();
    let south = || {
        home.run(&format!("info --json {}/a.csv {TINY}", server.url)).json()["layers"][0]["bounds"]
            [1]
        .clone()
    };
    assert_eq!([south(), south()], [48.0, 48.0]);
    assert_eq!(index_files(&home).len(), 1);
    edition.store(5, Ordering::Relaxed);
    assert_eq!(south(), 58.0);
}
