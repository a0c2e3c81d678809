//! Measures how quickly the explorer shows large GeoTIFFs, from disk and over HTTP, and compares an
//! export with gdalwarp. It needs GDAL.
//!
//! Making the files takes minutes, so they are kept in Cargo's `target/tmp` between runs.

#[path = "../tests/support/mod.rs"]
mod support;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use image::{ImageFormat, Rgb, RgbImage};
use support::command::{BINARY, Home};
use support::median_ms;
use support::server::Server;
use support::session::Session;

const SIZE: [u16; 2] = [160, 48];

/// The path of a GeoTIFF of noise that is `side` pixels square and covers 100×100 km. If the file
/// does not exist yet, gdal_translate makes it with these options.
fn noise_geotiff(name: &str, side: u32, options: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    if !Path::new(&path).exists() {
        let home = Home::new();
        let mut random = fastrand::Rng::with_seed(1);
        let noise = RgbImage::from_fn(2500, 2500, |x, y| {
            Rgb([(x / 13) as u8, (y / 13) as u8, 0].map(|base| base + random.u8(..60)))
        });
        home.write("noise.png", support::tiles::encoded(&noise, ImageFormat::Png));
        let place = "-a_srs EPSG:32632 -a_ullr 500000 5400000 600000 5300000";
        let words = format!("-q {place} -outsize {side} {side} {options} noise.png {path}.part");
        home.run_program("gdal_translate", &words).ok();
        std::fs::rename(format!("{path}.part"), &path).unwrap();
    }
    path
}

/// Opens a file in the explorer, and moves the mouse until every tile is drawn. Returns the time
/// that took, the slowest response to the mouse, and the session.
fn open_and_wait(home: &Home, file: &str) -> (Duration, Duration, Session) {
    let started = Instant::now();
    let session = Session::explore(home, SIZE, &format!("--source builtin {file}"));
    let mut slowest = Duration::ZERO;
    for column in (90..150).cycle() {
        if !session.screen().contents().contains("loading") {
            break;
        }
        let asked = Instant::now();
        session.hover([column, 20]);
        slowest = slowest.max(asked.elapsed());
        std::thread::sleep(Duration::from_millis(10));
    }
    (started.elapsed(), slowest, session)
}

/// A Cloud Optimized GeoTIFF of 50,000×50,000 pixels, which has overviews.
fn cloud_optimized() {
    let home = Home::new();
    let cog = noise_geotiff(
        "cog.tif",
        50_000,
        "-of COG -co COMPRESS=JPEG -co BIGTIFF=YES -co RESAMPLING=NEAREST",
    );
    let median_run_ms = |program: &str, words: String| {
        median_ms((0..5).map(|_| {
            let started = Instant::now();
            home.run_program(program, &words).ok();
            started.elapsed()
        }))
    };
    let ours = median_ms((0..5).map(|_| open_and_wait(&home, &cog).0));
    let exported =
        median_run_ms(BINARY, format!("render --source builtin --size 137x46 -o out.png {cog}"));
    let theirs = median_run_ms(
        "gdalwarp",
        format!("-q -overwrite -multi -t_srs EPSG:3857 -ts 626 626 {cog} out.tif"),
    );
    let sent = Arc::new(AtomicU64::new(0));
    let server = Server::from_file(cog, sent.clone());
    let (remote, _, session) = open_and_wait(&Home::online(), &format!("{}/cog.tif", server.url));
    println!(
        "a COG of 50,000: shown in {ours:.0} ms, exported in {exported:.0} ms, gdalwarp {theirs:.0} ms; \
         over HTTP {} ms and {:.1} MB; {:.0} MB of memory",
        remote.as_millis(),
        sent.load(Ordering::Relaxed) as f64 / 1e6,
        session.peak_megabytes()
    );
}

/// Files of 20,000×20,000 pixels, for which mapglass must make the overviews itself.
fn without_overviews() {
    let home = Home::new();
    for (name, layout) in [("tiled.tif", "-co TILED=YES"), ("strips.tif", "-co TILED=NO")] {
        let file = noise_geotiff(name, 20_000, &format!("-of GTiff -co COMPRESS=DEFLATE {layout}"));
        let (time, slowest, session) = open_and_wait(&home, &file);
        for _ in 0..6 {
            session.time_to_answer("+");
            session.wait_until("the tiles", |screen| !screen.contents().contains("loading"));
        }
        println!(
            "{name} of 20,000 without overviews: shown in {:.1} s, the slowest answer {} ms; {:.0} MB after zooming in",
            time.as_secs_f64(),
            slowest.as_millis(),
            session.peak_megabytes()
        );
    }
}

fn main() {
    cloud_optimized();
    without_overviews();
}
