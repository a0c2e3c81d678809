//! Measures the time and memory to open one shape of up to a million vertices in the explorer, and
//! to reject an XML file that has too many elements.

#[path = "../tests/support/mod.rs"]
mod support;

use std::f64::consts::TAU;
use std::process::Stdio;
use std::time::Instant;

use support::command::{BINARY, Home};
use support::session::Session;
use support::usage::Usage;

/// `count` points on a wavy ring, as longitude and latitude. Each point is moved in or out by up to
/// `noise` degrees at random.
fn ring(count: u32, noise: f64) -> impl Iterator<Item = [f64; 2]> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..count).map(move |index| {
        let fraction = f64::from(index) / f64::from(count);
        let radius = 1.0 + 0.1 * (fraction * 200.0).sin() + noise * (random.f64() * 2.0 - 1.0);
        [11.0 + radius * (fraction * TAU).cos(), 48.0 + radius * (fraction * TAU).sin()]
    })
}

/// The ring as a GeoJSON polygon.
fn polygon(count: u32, noise: f64) -> String {
    let mut points: Vec<_> = ring(count, noise).map(|[x, y]| format!("[{x:.6},{y:.6}]")).collect();
    points.push(points[0].clone());
    format!(r#"{{"type":"Polygon","coordinates":[[{}]]}}"#, points.join(","))
}

/// The ring as a GPX track, with heights and times.
fn track(count: u32) -> String {
    let point = |[lon, lat]: [f64; 2]| {
        format!(
            "<trkpt lat=\"{lat:.6}\" lon=\"{lon:.6}\"><ele>512.3</ele><time>2024-05-01T10:00:00Z</time></trkpt>\n"
        )
    };
    format!(
        "<gpx><trk><trkseg>{}</trkseg></trk></gpx>",
        ring(count, 0.0).map(point).collect::<String>()
    )
}

fn main() {
    let home = Home::new();
    for count in [100_000, 1_000_000] {
        for (what, text) in [
            ("a polygon", polygon(count, 0.0)),
            ("a jagged polygon", polygon(count, 0.3)),
            ("a GPX track", track(count)),
        ] {
            home.write("shape", text);
            let started = Instant::now();
            let session = Session::explore_files(&home, [160, 48], "shape");
            let seconds = started.elapsed().as_secs_f64();
            println!(
                "{what} of {count} vertices: {seconds:.2} s, {:.0} MB",
                session.peak_megabytes()
            );
        }
    }
    for (place, start) in [("the document", "<kml>"), ("one feature", "<kml><Placemark>")] {
        home.write("many.kml", start.to_owned() + &"<a/>".repeat(21_000_000));
        let mut command = home.command(BINARY);
        let usage =
            Usage::measure(command.args(["info", "many.kml"]).stderr(Stdio::null())).unwrap();
        assert_eq!(usage.status.code(), Some(2));
        println!(
            "too many elements in {place}: refused in {:.2} s, {:.0} MB",
            usage.seconds, usage.megabytes
        );
    }
}
