//! What the end-to-end tests and the benchmarks share: the real binary in a
//! temporary home, a pseudo-terminal, a loopback server and generated tiles.

#![allow(dead_code, reason = "each test or benchmark target uses its own part")]

pub mod archives;
pub mod command;
pub mod graphics;
pub mod link;
pub mod picture;
pub mod pipe;
pub mod server;
pub mod session;
pub mod ssh;
pub mod tiff;
pub mod tiles;
pub mod usage;

use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Far longer than anything should take, so that a busy machine fails nothing.
pub const PATIENCE: Duration = Duration::from_secs(25);

/// Polls until `condition` holds.
#[track_caller]
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !condition() {
        assert!(Instant::now() < deadline, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} ± {tolerance}");
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// A path in the folder of real map files that `MAPGLASS_SAMPLES` names.
pub fn sample(name: &str) -> String {
    let root = std::env::var_os("MAPGLASS_SAMPLES").expect("MAPGLASS_SAMPLES names the samples");
    PathBuf::from(root).join(name).to_str().unwrap().to_owned()
}

pub fn median_ms(times: impl IntoIterator<Item = Duration>) -> f64 {
    let mut times: Vec<_> = times.into_iter().collect();
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}
