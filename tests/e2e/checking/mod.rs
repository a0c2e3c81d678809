//! `info --check`, `--stats` and `--where`, and the explorer's keys for faults.

mod faults;
mod geos;
mod large;
mod stats;

use serde_json::Value;

use crate::support::command::Home;

/// The first layer in the output of `info --json`, whatever the exit code.
#[track_caller]
fn layer_of(home: &Home, arguments: &[&str]) -> Value {
    let outcome = home.run_words(&[&["info", "--json"], arguments].concat());
    assert!(outcome.code < 2, "{outcome:?}");
    serde_json::from_str::<Value>(&outcome.stdout).unwrap()["layers"][0].take()
}

/// Each fault as its id, kind, latitude and longitude.
#[track_caller]
fn faults_of(home: &Home, arguments: &[&str]) -> Vec<String> {
    let layer = layer_of(home, &[&["--check"], arguments].concat());
    let line = |fault: &Value| {
        ["id", "kind", "lat", "lon"].map(|key| fault[key].to_string()).join(" ").replace('"', "")
    };
    layer["faults"].as_array().unwrap().iter().map(line).collect()
}
