//! Compares `info --check` with GEOS, on the geometries that `geos.py` makes and on real files.

use std::collections::HashMap;

use serde_json::Value;

use super::layer_of;
use crate::support::command::Home;
use crate::support::sample;

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/checking/geos.py");
/// GEOS has no opinion on these.
const OTHER_KINDS: [&str; 6] = [
    "empty-ring",
    "missing-geometry",
    "duplicate-geometry",
    "duplicate-id",
    "null-island",
    "outlier",
];

/// For each file and row, the kind of fault and its x and y, or nothing if the row is valid.
type Answers = HashMap<String, HashMap<u64, Option<(String, f64, f64)>>>;

/// Every row must be valid for both or for neither. The kinds may differ only where a geometry has
/// several faults, since each program names the one that it meets first.
fn compare(home: &Home, script_arguments: &[&str]) {
    let output = home.pipe(b"", "python3", &[&[SCRIPT], script_arguments].concat()).ok();
    let answers: Answers = serde_json::from_str(&output).unwrap();
    assert!(!answers.is_empty());
    for (file, answers) in answers {
        let layer = layer_of(home, &["--check", &file]);
        let is_about_validity =
            |fault: &&Value| !OTHER_KINDS.iter().any(|kind| fault["kind"] == *kind);
        let faults = layer["faults"].as_array().unwrap().iter().filter(is_about_validity);
        let found: HashMap<_, _> =
            faults.map(|fault| (fault["row"].as_u64().unwrap(), fault)).collect();
        let mut same_kind = 0;
        for (row, answer) in &answers {
            let fault = found.get(row);
            assert_eq!(fault.is_some(), answer.is_some(), "{file} {row}: {fault:?} {answer:?}");
            if let Some((fault, (kind, ..))) = fault.zip(answer.as_ref()) {
                same_kind += usize::from(fault["kind"] == *kind);
            }
        }
        let invalid = answers.values().flatten().count();
        println!(
            "{file}: {} agree; {same_kind} of {invalid} faults have GEOS's kind",
            answers.len()
        );
        assert!(same_kind >= invalid * 9 / 10, "{file}");
    }
}

#[test]
#[ignore = "needs geopandas, pyarrow and shapely"]
fn generated_polygons_are_as_valid_as_geos_says_in_every_format() {
    let home = Home::new();
    compare(&home, &["files", "3000", &home.path("")]);
}

#[test]
#[ignore = "needs geopandas and the samples"]
fn real_polygons_are_as_valid_as_geos_says() {
    for name in [
        "overlays/borders.geojson",
        "geodata/countries.topojson",
        "geodata/countries.fgb",
        "geodata/shp/countries-latin1.shp",
        "geodata/shp/sweden-sweref.shp",
    ] {
        compare(&Home::new(), &["answers", &sample(name)]);
    }
}
