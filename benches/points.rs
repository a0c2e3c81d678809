//! Measures the time and memory to open a CSV file of 100,000 or a million points in the explorer,
//! and the time of each step of a drag.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fmt::Write;
use std::time::Instant;

use support::command::Home;
use support::session::Session;
use support::{max_ms, median_ms};

fn main() {
    for count in [100_000, 1_000_000] {
        let home = Home::new();
        let mut random = fastrand::Rng::with_seed(1);
        let mut table = "name,lat,lon\n".to_owned();
        for number in 0..count {
            // A sum of three random numbers is bell-shaped, so the points cluster in the middle.
            let mut spread = || random.f64() + random.f64() + random.f64() - 1.5;
            writeln!(
                table,
                "point {number},{:.6},{:.6}",
                48.0 + spread() * 8.0,
                10.0 + spread() * 16.0
            )
            .unwrap();
        }
        home.write("points.csv", table);
        let started = Instant::now();
        let session = Session::explore_files(&home, [160, 48], "points.csv");
        let opened = started.elapsed().as_secs_f64();
        let times = session.drag_times();
        let slowest = max_ms(&times);
        let memory = session.peak_megabytes();
        println!(
            "{count} points: open {opened:.2} s, {memory:.0} MB; drag {:.1} ms, the slowest {slowest:.1} ms",
            median_ms(times)
        );
    }
}
