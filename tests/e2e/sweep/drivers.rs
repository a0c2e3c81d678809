//! Compares mapglass with GDAL on the files that GDAL's drivers for text and for spreadsheets write,
//! with each of their creation options. `drivers.py` writes the files and reads them back.

use std::collections::BTreeMap;
use std::process::{Command, Stdio};

use mapglass::SourceOptions;
use mapglass::coords::LatLon;
use mapglass::features::{Feature, FeatureSet, Geometry, Time, Value};
use mapglass::layers::Layer;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;

use crate::support::command::Home;

/// GDAL's bindings belong to the system's Python.
pub(super) const GDAL_PYTHON: &str = "/usr/bin/python3";
/// About two metres, which allows for a different choice among the datum shifts.
pub(super) const TOLERANCE_DEGREES: f64 = 2e-5;

#[derive(Deserialize)]
struct Case {
    file: String,
    is_typed: bool,
    is_cut: bool,
    features: Vec<Expected>,
}

#[derive(Deserialize)]
struct Expected {
    id: Option<String>,
    vertices: Vec<[f64; 2]>,
    values: BTreeMap<String, Attribute>,
}

#[derive(Deserialize)]
struct Attribute {
    r#type: String,
    value: Json,
}

fn cases(home: &Home) -> Vec<Case> {
    run_script(GDAL_PYTHON, "drivers.py", home)
}

/// Runs a script of this folder, which writes files into the home and describes each on a line.
pub(super) fn run_script<T: DeserializeOwned>(python: &str, name: &str, home: &Home) -> Vec<T> {
    let script = format!("{}/tests/e2e/sweep/{name}", env!("CARGO_MANIFEST_DIR"));
    let mut command = Command::new(python);
    // The scripts import each other, which would leave compiled files among the sources.
    command.arg("-B");
    let output = command.arg(script).arg(home.path("")).stderr(Stdio::inherit()).output().unwrap();
    assert!(output.status.success(), "{name} failed");
    let listing = String::from_utf8(output.stdout).unwrap();
    listing.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn open(home: &Home, file: &str) -> Result<Layer, mapglass::layers::OpenError> {
    Ok(Layer::open(&home.path(file), &SourceOptions::default())?.remove(0))
}

#[test]
#[ignore = "needs GDAL"]
fn what_a_driver_writes_is_read_as_gdal_reads_it() {
    let home = Home::new();
    let mut failures = Vec::new();
    for case in cases(&home) {
        let mut differences = match open(&home, &case.file) {
            Ok(layer) => [layer.notes(), compare(&case, layer.feature_set().unwrap())].concat(),
            Err(error) => vec![error.to_string()],
        };
        differences.sort();
        differences.dedup();
        failures.extend(differences.iter().map(|text| format!("{}: {text}", case.file)));
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn compare(case: &Case, set: &FeatureSet) -> Vec<String> {
    let counts = [set.len(), set.vertex_count()];
    let expected = [case.features.len(), case.features.iter().map(|it| it.vertices.len()).sum()];
    if counts != expected {
        return vec![format!("has {counts:?} features and vertices, not {expected:?}")];
    }
    let mut differences = Vec::new();
    for (feature, expected) in set.iter().zip(&case.features) {
        if !has_vertices(&feature, &expected.vertices) {
            differences.push(format!("lacks the vertices {:?}", expected.vertices));
        }
        if expected.id.is_some() && feature.id().map(ToString::to_string) != expected.id {
            differences.push(format!("has the id {:?}, not {:?}", feature.id(), expected.id));
        }
        for (name, attribute) in &expected.values {
            let field = set.fields().into_iter().find(|it| it.name().eq_ignore_ascii_case(name));
            let Some(field) = field else {
                differences.push(format!("lacks the field {name}"));
                continue;
            };
            if case.is_typed && !is_same_type(&field.field_type().to_string(), attribute) {
                differences.push(format!("{name} is {}", field.field_type()));
            }
            let value = feature.get(field.name()).unwrap_or(&Value::Null);
            if !is_same_value(value, &attribute.value) {
                differences.push(format!("{name} is {value:?}, not {}", attribute.value));
            }
        }
    }
    differences
}

/// Whether the feature has these vertices in this order. It may have others between them.
fn has_vertices(feature: &Feature, expected: &[[f64; 2]]) -> bool {
    let mut positions = feature.parts().iter().flat_map(|part| match part {
        Geometry::Point(position) => vec![*position],
        Geometry::Line(line) => line.clone(),
        Geometry::Area(rings) => rings.concat(),
        other => panic!("{other:?}"),
    });
    let is_at = |position: LatLon, [lon, lat]: [f64; 2]| {
        (position.lon() - lon).hypot(position.lat() - lat) < TOLERANCE_DEGREES
    };
    expected.iter().all(|&vertex| positions.any(|position| is_at(position, vertex)))
}

/// GDAL calls a date text where the format has no type for dates.
fn is_same_type(ours: &str, Attribute { r#type, value }: &Attribute) -> bool {
    ours == r#type || ours == "time" && value.as_str().and_then(Time::parse).is_some()
}

/// Where a file declares no types, GDAL has text for what mapglass finds to be a number.
fn is_same_value(ours: &Value, theirs: &Json) -> bool {
    let text = theirs.as_str().map_or_else(|| theirs.to_string(), String::from);
    match ours {
        Value::Number(_) => ours.as_f64() == text.parse().ok(),
        Value::Time(time) => Time::parse(&text)
            .is_some_and(|theirs| theirs.to_system_time() == time.to_system_time()),
        Value::Text(list) if theirs.is_array() => {
            serde_json::from_str::<Json>(list).is_ok_and(|list| list == *theirs)
        }
        _ => ours.to_string() == text,
    }
}

#[test]
#[ignore = "needs GDAL"]
fn a_file_that_is_cut_short_at_any_byte_says_so() {
    let home = Home::new();
    let mut failures = Vec::new();
    for Case { file, .. } in cases(&home).into_iter().filter(|case| case.is_cut) {
        let whole = std::fs::read(home.path(&file)).unwrap();
        let name = format!("short-{file}");
        let is_silent = |&length: &usize| {
            home.write(&name, &whole[..length]);
            open(&home, &name).is_ok_and(|layer| layer.notes().is_empty())
        };
        let lengths =
            (0..whole.trim_ascii_end().len()).filter(|&at| can_be_known(&file, &whole, at));
        let silent: Vec<_> = lengths.filter(is_silent).collect();
        if !silent.is_empty() {
            failures.push(format!("{file} says nothing when it is cut at {silent:?}"));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

/// Whether the first `length` bytes of a file differ from every complete file of its format.
fn can_be_known(file: &str, whole: &[u8], length: usize) -> bool {
    let (kept, lost) = whole.split_at(length);
    let is_between_lines = kept.ends_with(b"\n") || lost.starts_with(b"\n");
    match file.rsplit('.').next().unwrap() {
        // RFC 7464 lets a record separator stand without a record.
        "geojsonl" | "geojsons" => !is_between_lines && !kept.ends_with(b"\x1e"),
        // The last line of a table need not end, so a cut within its last cell does not show.
        "csv" => {
            let rest_of_line = lost.split(|&byte| byte == b'\n').next().unwrap();
            !is_between_lines && rest_of_line.contains(&b',')
        }
        _ => true,
    }
}
