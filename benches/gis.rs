//! Measures GIS files of 100,000 and a million points, in each format: the time to read one,
//! compared with ogr2ogr, and the time to colour, filter and drag it in the explorer. It needs
//! GDAL.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fmt::Write;
use std::time::Instant;

use support::command::{BINARY, Home};
use support::session::Session;
use support::{max_ms, median_ms};

/// The files to make, each with the EPSG code of its coordinates.
const FILES: [(&str, u32); 7] = [
    ("a.shp", 4326),
    ("a.gpkg", 4326),
    ("a.fgb", 4326),
    ("utm.fgb", 25832),
    ("a.geojson", 4326),
    ("a.xlsx", 4326),
    ("a.ods", 4326),
];

/// The median time of three runs of a program, in seconds.
fn median_seconds(home: &Home, program: &str, arguments: &str) -> f64 {
    let run = |_| {
        let started = Instant::now();
        home.run_program(program, arguments).ok();
        started.elapsed()
    };
    median_ms((0..3).map(run)) / 1e3
}

/// Types `keys` and waits for `menu_text`. Then returns the milliseconds from pressing Enter until
/// `effect` is on the screen.
fn menu_choice_ms(session: &Session, keys: &str, menu_text: &str, effect: &str) -> f64 {
    session.send(keys);
    session.wait_for(menu_text);
    let started = Instant::now();
    session.send("\r");
    session.wait_for(effect);
    started.elapsed().as_secs_f64() * 1e3
}

/// A CSV table of random points in central Europe, each with a name and a value.
fn random_points(count: u32) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut table = String::from("name,value,lat,lon\n");
    for number in 0..count {
        let lat = 45.0 + random.f64() * 9.0;
        let lon = 5.0 + random.f64() * 9.0;
        writeln!(table, "p{number},{:.2},{lat:.6},{lon:.6}", random.f64() * 100.0).unwrap();
    }
    table
}

/// Converts `points.csv` to `file` with ogr2ogr.
fn convert_points(home: &Home, file: &str, crs: u32) {
    // A spreadsheet has no geometry, so it keeps the columns of latitude and longitude.
    let is_spreadsheet = file.ends_with("xlsx") || file.ends_with("ods");
    let options = if is_spreadsheet {
        "-oo AUTODETECT_TYPE=YES".to_owned()
    } else {
        format!(
            "-s_srs EPSG:4326 -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat \
             -oo AUTODETECT_TYPE=YES -select name,value -t_srs EPSG:{crs}"
        )
    };
    home.run_program("ogr2ogr", &format!("{options} {file} points.csv")).ok();
}

fn main() {
    for count in [100_000, 1_000_000] {
        let home = Home::new();
        home.write("points.csv", random_points(count));
        for (file, crs) in FILES {
            convert_points(&home, file, crs);
            let ours = median_seconds(&home, BINARY, &format!("info --stats {file}"));
            let theirs = median_seconds(&home, "ogr2ogr", &format!("-f Memory out {file}"));
            let part = median_seconds(&home, BINARY, &format!("info --bbox 8,47,8.1,47.1 {file}"));

            // In the explorer, `o` opens the layer list, `b` colours by a field and `F` filters.
            let session =
                Session::explore_files(&home, [160, 48], &format!("--source builtin {file}"));
            let color = menu_choice_ms(&session, "obvalue", "number", "■ <");
            let filter = menu_choice_ms(&session, "Fvalue > 50", "show only these", " pass");
            session.send("o");
            let drags = session.drag_times();
            let slowest = max_ms(&drags);
            println!(
                "{count} points in {file}: {ours:.2} s, ogr2ogr {theirs:.2} s, a small box {part:.3} s; \
                 colour {color:.0} ms, filter {filter:.0} ms, drag {:.1} ms, the slowest {slowest:.1} ms, {:.0} MB",
                median_ms(drags),
                session.peak_megabytes()
            );
        }
    }
}
