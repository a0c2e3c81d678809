//! Helpers that the end-to-end tests and the benchmarks share.
//!
//! Most tests run the real binary, in one of two ways:
//!
//! - [`command::Home::run`] runs a command such as `render` to its end, and returns the output.
//! - [`session::Session::explore`] starts the explorer in a pseudo-terminal. The test then sends
//!   keys and waits for text to appear on an emulated screen.
//!
//! Fixtures come from [`tiles`], [`archives`] and [`tiff`], and [`server`] serves them on loopback.
//! [`picture`] and [`graphics`] turn what was drawn back into pixels. None of these helpers calls
//! the code of mapglass, so a mistake there cannot cancel itself out.
//!
//! Pairs are plain arrays: a size is `[columns, rows]`, a cell is `[column, row]` counted from 0, a
//! position is `[latitude, longitude]`, and a tile is `[z, x, y]`.

#![allow(dead_code, reason = "each test or benchmark target uses its own part")]

pub mod archives;
pub mod command;
pub mod graphics;
pub mod link;
pub mod packing;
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

/// How long a test waits before it fails. This is far longer than anything should take, so that a
/// busy machine does not cause failures.
pub const TIMEOUT: Duration = Duration::from_secs(25);

/// Polls until `condition` holds. After [`TIMEOUT`] it panics, with `what` in the message.
#[track_caller]
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + TIMEOUT;
    while !condition() {
        assert!(Instant::now() < deadline, "never happened: {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected} ± {tolerance}");
}

/// Asserts that `text` contains `part`, and prints the whole text if not.
#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// A path in the folder of real map files that `MAPGLASS_SAMPLES` names.
pub fn sample(name: &str) -> String {
    let root = std::env::var_os("MAPGLASS_SAMPLES").expect("MAPGLASS_SAMPLES names the samples");
    PathBuf::from(root).join(name).to_str().unwrap().to_owned()
}

/// The median of the times, in milliseconds.
pub fn median_ms(times: impl IntoIterator<Item = Duration>) -> f64 {
    let mut times: Vec<_> = times.into_iter().collect();
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}

/// The longest of the times, in milliseconds.
pub fn max_ms(times: &[Duration]) -> f64 {
    times.iter().max().unwrap().as_secs_f64() * 1e3
}

pub fn minutes_since_1970() -> u64 {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_secs() / 60
}
