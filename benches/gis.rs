//! GIS files of many points: opening them beside ogr2ogr, and asking questions in the explorer.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fmt::Write;
use std::time::Instant;

use support::command::{BINARY, Home};
use support::median_ms;
use support::session::Session;

const FILES: [(&str, u32); 8] = [
    ("a.shp", 4326),
    ("a.gpkg", 4326),
    ("a.fgb", 4326),
    ("utm.fgb", 25832),
    ("a.parquet", 4326),
    ("a.geojson", 4326),
    ("a.xlsx", 4326),
    ("a.ods", 4326),
];

fn seconds(home: &Home, command: &str) -> f64 {
    let words: Vec<_> = command.split(' ').collect();
    let run = |_| {
        let started = Instant::now();
        home.pipe(b"", words[0], &words[1..]).ok();
        started.elapsed()
    };
    median_ms((0..3).map(run)) / 1e3
}

/// From Enter in a menu of the layer list until its effect is on the screen.
fn milliseconds(session: &Session, keys: &str, offer: &str, effect: &str) -> f64 {
    session.send(keys);
    session.wait_for(offer);
    let started = Instant::now();
    session.send("\r");
    session.wait_for(effect);
    started.elapsed().as_secs_f64() * 1e3
}

fn main() {
    for count in [100_000, 1_000_000] {
        let home = Home::new();
        let mut random = fastrand::Rng::with_seed(1);
        let mut table = String::from("name,value,lat,lon\n");
        for number in 0..count {
            let [lat, lon] = [45.0, 5.0].map(|least| least + random.f64() * 9.0);
            writeln!(table, "p{number},{:.2},{lat:.6},{lon:.6}", random.f64() * 100.0).unwrap();
        }
        home.write("points.csv", table);
        let read = "-s_srs EPSG:4326 -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat \
                    -oo AUTODETECT_TYPE=YES -select name,value";
        for (file, crs) in FILES {
            // Debian's GDAL has no Parquet.
            if file.ends_with("parquet")
                && !home.pipe(b"", "ogr2ogr", &["--formats"]).ok().contains("Parquet")
            {
                continue;
            }
            let is_sheet = file.ends_with("xlsx") || file.ends_with("ods");
            let read = if is_sheet { "-oo AUTODETECT_TYPE=YES" } else { read };
            let words = format!(
                "{read} {} {file} points.csv",
                if is_sheet { String::new() } else { format!("-t_srs EPSG:{crs}") }
            );
            home.pipe(b"", "ogr2ogr", &Vec::from_iter(words.split_whitespace())).ok();
            let [ours, theirs, part] = [
                format!("{BINARY} info {file}"),
                format!("ogr2ogr -f Memory out {file}"),
                format!("{BINARY} info --bbox 8,47,8.1,47.1 {file}"),
            ]
            .map(|command| seconds(&home, &command));
            let session = Session::explore(&home, [160, 48], &format!("--source builtin {file}"));
            let color = milliseconds(&session, "obvalue", "number", "■ <");
            let filter = milliseconds(&session, "Fvalue > 50", "show only these", " pass");
            session.send("o");
            let drags = session.drag_times();
            let slowest = drags.iter().max().unwrap().as_secs_f64() * 1e3;
            println!(
                "{count} points in {file}: {ours:.2} s, ogr2ogr {theirs:.2} s, a small box {part:.3} s; \
                 colour {color:.0} ms, filter {filter:.0} ms, drag {:.1} ms, the slowest {slowest:.1} ms, {:.0} MB",
                median_ms(drags),
                session.peak_megabytes()
            );
        }
    }
}
