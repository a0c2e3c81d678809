//! The drawing tool, on a terminal of 80 by 24 cells.

mod editing;
mod files;
mod keeping;

use serde_json::Value;

use crate::support::command::Home;
use crate::support::session::Session;

const SIZE: [u16; 2] = [80, 24];
const VIEW: &str = "--source builtin --zoom 7 47,8";
const UP: &str = "\x1b[A";
const DOWN: &str = "\x1b[B";
const RIGHT: &str = "\x1b[C";

/// Starts an explorer, and opens the drawing tool on a new drawing.
fn start(home: &Home, arguments: &str) -> Session {
    let session = Session::explore_files(home, SIZE, arguments);
    session.send("D");
    session.wait_for("[1 point]");
    session
}

/// Types the positions, each as a latitude and a longitude.
fn type_vertices(session: &Session, positions: &[&str]) {
    for position in positions {
        session.send(&format!("t{position}\r"));
    }
}

fn read(home: &Home, name: &str) -> Value {
    serde_json::from_str(&std::fs::read_to_string(home.path(name)).unwrap()).unwrap()
}

/// Saves the drawing in a new file, and returns its features.
fn save_as(session: &Session, home: &Home, name: &str) -> Vec<Value> {
    session.send(&format!("S\x15{name}\r"));
    session.wait_for(&format!(" in {name}.geojson"));
    read(home, &format!("{name}.geojson"))["features"].as_array().unwrap().clone()
}

fn coordinates(feature: &Value) -> &Value {
    &feature["geometry"]["coordinates"]
}
