//! Opening a big table of points in the explorer, and dragging it.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fmt::Write;
use std::time::Instant;

use support::command::Home;
use support::median_ms;
use support::session::Session;

fn main() {
    for count in [100_000, 1_000_000] {
        let home = Home::new();
        let mut random = fastrand::Rng::with_seed(1);
        let mut table = "name,lat,lon\n".to_owned();
        for number in 0..count {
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
        let session = Session::explore(&home, [160, 48], "points.csv");
        let opened = started.elapsed().as_secs_f64();
        let times = session.drag_times();
        let slowest = times.iter().max().unwrap().as_secs_f64() * 1e3;
        let memory = session.peak_megabytes();
        println!(
            "{count} points: open {opened:.2} s, {memory:.0} MB; drag {:.1} ms, the slowest {slowest:.1} ms",
            median_ms(times)
        );
    }
}
