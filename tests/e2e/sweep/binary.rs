//! Compares mapglass with GDAL and Arrow on Shapefiles, GeoPackages, FlatGeobuf and Parquet, as many
//! programs and options write them. `binary_drivers.py` and `parquet_writers.py` write the files and
//! read them back.
//!
//! Each file is read whole, by view, by range from a server, and cut short.

use std::collections::BTreeMap;

use mapglass::features::Time;
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::drivers::{GDAL_PYTHON, TOLERANCE_DEGREES, run_script};
use crate::support::archives::range_reply;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};
use crate::support::session::Session;

/// With this budget, a file of over 125 kB is read by view.
const BY_VIEW: &str = "--memory 1MB";

#[derive(Deserialize)]
struct Case {
    file: String,
    types: BTreeMap<String, String>,
    /// The number of rows whose geometry is null or empty.
    left_out: u64,
    /// A part of the one note that the file deserves, if any.
    note: Option<String>,
    features: Vec<Expected>,
}

#[derive(Deserialize)]
struct Expected {
    /// The value of the field `n`, which numbers the features. A file may have them in any order.
    n: u64,
    id: Json,
    /// West, south, east and north.
    bounds: [f64; 4],
    /// Longitude, latitude and any height.
    vertices: Vec<Vec<f64>>,
    values: BTreeMap<String, Json>,
}

#[test]
#[ignore = "needs GDAL"]
fn what_a_binary_driver_writes_is_read_as_gdal_reads_it() {
    sweep(GDAL_PYTHON, "binary_drivers.py");
}

#[test]
#[ignore = "needs GeoPandas and DuckDB"]
fn parquet_from_any_writer_is_read_as_arrow_reads_it() {
    sweep("python3", "parquet_writers.py");
}

fn sweep(python: &str, script: &str) {
    let home = Home::online();
    let cases: Vec<Case> = run_script(python, script, &home);
    assert!(!cases.is_empty());
    let root = home.path("");
    let server = Server::new(move |request| {
        let file = std::fs::read(format!("{root}{}", request.path));
        file.map_or(Reply::status(404), |file| range_reply(&file, "a", request))
    });
    let check = |(seed, case): (usize, &Case)| {
        let mut checker = Checker { home: &home, case, differences: Vec::new() };
        checker.check(&format!("{}/{}", server.url, case.file), seed as u64);
        checker.differences.into_iter().map(|text| format!("{}: {text}", case.file)).collect()
    };
    let failures: Vec<Vec<String>> = cases.par_iter().enumerate().map(check).collect();
    assert!(failures.concat().is_empty(), "\n{}", failures.concat().join("\n"));
}

struct Checker<'a> {
    home: &'a Home,
    case: &'a Case,
    differences: Vec<String>,
}

impl Checker<'_> {
    fn check(&mut self, url: &str, seed: u64) {
        let file = &self.case.file;
        let all: Vec<_> = self.case.features.iter().collect();
        let Some(whole) = self.summarise(file, &all) else { return };
        self.check_description(&whole);
        self.check_saved_features();

        let remote = format!("{url} {BY_VIEW}");
        let local = format!("{file} {BY_VIEW}");
        // Only a layer that is read by view is described from its header.
        if let Some(header) = self.info(&remote) {
            self.expect("from_header", &header["layers"][0]["from_header"], &json!(true));
        }
        if let Some(by_view) = self.summarise(&local, &all) {
            self.check_description(&by_view);
            self.expect("the extremes by view", &extremes(&by_view), &extremes(&whole));
        }
        let mut random = fastrand::Rng::with_seed(seed);
        for source in [file, &local, &local, &remote] {
            // Each box has a corner within a feature's own box, so that it cuts through that.
            let [west, south, east, north] = all[random.usize(..all.len())].bounds;
            let corner = [west.midpoint(east) - 1e-4, south.midpoint(north) - 1e-4];
            let size = 0.05 + random.f64().powi(2) * 3.0;
            let wanted = [corner[0], corner[1], corner[0] + size, corner[1] + size];
            let inside: Vec<_> = all.iter().copied().filter(|it| it.overlaps(wanted)).collect();
            let edges = wanted.map(|edge| edge.to_string()).join(",");
            self.summarise(&format!("{source} --bbox {edges}"), &inside);
        }
        self.check_cut_short(file, &mut random);
        if let Some(stem) = file.strip_suffix(".shp") {
            self.check_cut_short(&format!("{stem}.dbf"), &mut random);
        }
    }

    /// Only the first difference about each subject is kept.
    fn differ(&mut self, subject: &str, text: &str) {
        let subject = format!("{subject}: ");
        if !self.differences.iter().any(|known| known.starts_with(&subject)) {
            self.differences.push(format!("{subject}{text:.300}"));
        }
    }

    fn expect(&mut self, subject: &str, ours: &Json, theirs: &Json) {
        if !is_same(ours, theirs) {
            self.differ(subject, &format!("{ours}, not {theirs}"));
        }
    }

    fn info(&mut self, arguments: &str) -> Option<Json> {
        let outcome = self.home.run(&format!("info --json {arguments}"));
        if outcome.code != 0 {
            self.differ(arguments, outcome.stderr.trim());
            return None;
        }
        Some(outcome.json())
    }

    /// Runs `info --stats`, which must find just these features.
    fn summarise(&mut self, arguments: &str, features: &[&Expected]) -> Option<Json> {
        let info = self.info(&format!("--stats {arguments}"))?;
        let layer = &info["layers"][0];
        let numbers = layer["stats"].as_array()?.iter().find(|field| field["name"] == "n").unwrap();
        let sum = (numbers["mean"].as_f64().unwrap_or(0.0) * features.len() as f64).round();
        let their_sum: u64 = features.iter().map(|it| it.n).sum();
        let their_vertices: usize = features.iter().map(|it| it.vertices.len()).sum();
        self.expect(
            &format!("the features, vertices and sum of n in {arguments}"),
            &json!([layer["features"], layer["vertices"], sum]),
            &json!([features.len(), their_vertices, their_sum]),
        );
        let bounds = [f64::min, f64::min, f64::max, f64::max].into_iter().enumerate();
        for (edge, outer) in bounds {
            let theirs = features.iter().map(|it| it.bounds[edge]).reduce(outer).unwrap();
            let ours = layer["bounds"][edge].as_f64().unwrap();
            if (ours - theirs).abs() > TOLERANCE_DEGREES {
                self.differ(
                    &format!("the bounds of {arguments}"),
                    &format!("{ours}, not {theirs}"),
                );
            }
        }
        Some(info)
    }

    fn check_description(&mut self, info: &Json) {
        let layer = &info["layers"][0];
        let fields = layer["fields"].as_array().unwrap().iter();
        let types = fields.map(|it| (it["name"].as_str().unwrap().to_owned(), it["type"].clone()));
        let mut types: BTreeMap<_, _> = types.collect();
        for (name, theirs) in &self.case.types {
            let ours = types.remove(name).unwrap_or_default();
            self.expect(&format!("the type of {name}"), &ours, &json!(theirs));
        }
        self.expect("the other fields", &json!(types), &json!({}));
        let left_out = layer["left_out"].as_u64().unwrap_or(0);
        self.expect("left_out", &json!(left_out), &json!(self.case.left_out));
        let notes = info["notes"].as_array().unwrap().iter().filter_map(Json::as_str);
        let notes: Vec<_> = notes.filter(|note| !note.ends_with("has no position")).collect();
        let is_right = match &self.case.note {
            Some(wanted) => matches!(notes[..], [only] if only.contains(wanted)),
            None => notes.is_empty(),
        };
        if !is_right {
            self.differ("the notes", &format!("{notes:?}"));
        }
    }

    /// Saves the attribute table as GeoJSON, which shows all that was read of each feature.
    fn check_saved_features(&mut self) {
        let home = Home::new();
        let arguments =
            format!("--source builtin --labels off {}", self.home.path(&self.case.file));
        let session = Session::explore(&home, [100, 24], &arguments);
        session.send("v");
        session.wait_for("s sorts");
        session.send("Ssaved.geojson\r");
        session.wait_for("rows in saved.geojson");
        let saved = std::fs::read(home.path("saved.geojson")).unwrap();
        let saved: Json = serde_json::from_slice(&saved).unwrap();
        let features = saved["features"].as_array().unwrap().iter();
        let by_number: BTreeMap<_, _> =
            features.map(|it| (it["properties"]["n"].as_u64(), it)).collect();
        for expected in &self.case.features {
            let Some(feature) = by_number.get(&Some(expected.n)) else {
                return self.differ("a missing feature", &expected.n.to_string());
            };
            self.expect("an id", &feature["id"], &expected.id);
            for (name, theirs) in &expected.values {
                self.expect(name, &feature["properties"][name], theirs);
            }
            let ours = vertices_of(&feature["geometry"]);
            let is_missing = |theirs: &&Vec<f64>| !ours.iter().any(|ours| is_near(ours, theirs));
            if let Some(vertex) = expected.vertices.iter().find(is_missing) {
                self.differ("a missing vertex", &format!("{vertex:?} in {}", feature["geometry"]));
            }
        }
    }

    /// Shortens `part`, which is the file or one of its sidecars.
    fn check_cut_short(&mut self, part: &str, random: &mut fastrand::Rng) {
        let file = &self.case.file;
        let bytes = std::fs::read(self.home.path(part)).unwrap();
        // The last byte of a `.dbf` file may be a mark that holds no data.
        let longest = bytes.len() - if part == file { 1 } else { 2 };
        let lengths = [longest, random.usize(longest / 50..longest)];
        for (length, options) in lengths.into_iter().zip(["", BY_VIEW]) {
            self.home.write(part, &bytes[..length]);
            let outcome = self.home.run(&format!("info {file} {options}"));
            let said = outcome.stdout + &outcome.stderr;
            if !said.contains("cut short") {
                let last_line = said.lines().last().unwrap_or_default();
                self.differ(&format!("{part} cut at {length}"), last_line);
            }
        }
        self.home.write(part, bytes);
    }
}

impl Expected {
    fn overlaps(&self, [west, south, east, north]: [f64; 4]) -> bool {
        let [own_west, own_south, own_east, own_north] = self.bounds;
        own_west <= east && west <= own_east && own_south <= north && south <= own_north
    }
}

/// The count, the least and the greatest value of each field.
fn extremes(info: &Json) -> Json {
    let fields = info["layers"][0]["stats"].as_array().unwrap().iter();
    fields.map(|field| json!([field["count"], field["min"], field["max"]])).collect()
}

/// Integers must be equal to the last digit, and times must be the same instant.
fn is_same(ours: &Json, theirs: &Json) -> bool {
    let instant = |text| Time::parse(text).map(|time| time.to_system_time());
    match (ours, theirs) {
        (Json::Number(ours), Json::Number(theirs)) if ours.is_f64() || theirs.is_f64() => {
            ours.as_f64() == theirs.as_f64()
        }
        (Json::String(ours), Json::String(theirs)) if instant(theirs).is_some() => {
            instant(ours) == instant(theirs)
        }
        (Json::Array(ours), Json::Array(theirs)) => {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| is_same(a, b))
        }
        _ => ours == theirs,
    }
}

fn vertices_of(geometry: &Json) -> Vec<Vec<f64>> {
    match geometry {
        Json::Array(items) if items.iter().all(Json::is_number) => {
            vec![items.iter().filter_map(Json::as_f64).collect()]
        }
        Json::Array(items) => items.iter().flat_map(vertices_of).collect(),
        Json::Object(members) => members.values().flat_map(vertices_of).collect(),
        _ => Vec::new(),
    }
}

fn is_near(ours: &[f64], theirs: &[f64]) -> bool {
    ours.len() == theirs.len()
        && ours.iter().zip(theirs).all(|(ours, theirs)| (ours - theirs).abs() < TOLERANCE_DEGREES)
}
