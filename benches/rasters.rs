//! Measures how quickly the explorer shows large GeoTIFFs and mosaics, from disk and over HTTP, and
//! compares an export with gdalwarp. It needs GDAL.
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
use support::session::{Session, is_reading, sidebar};
use support::tiff::geotiff;

const SIZE: [u16; 2] = [160, 48];
/// An argument runs only that part.
const PARTS: [&str; 2] = ["files", "mosaics"];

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
        if !is_reading(&session.screen()) {
            break;
        }
        let asked = Instant::now();
        session.hover([column, 20]);
        slowest = slowest.max(asked.elapsed());
        std::thread::sleep(Duration::from_millis(10));
    }
    (started.elapsed(), slowest, session)
}

fn median_run_ms(home: &Home, runs: usize, program: &str, words: &str) -> f64 {
    median_ms((0..runs).map(|_| {
        let started = Instant::now();
        home.run_program(program, words).ok();
        started.elapsed()
    }))
}

/// A Cloud Optimized GeoTIFF of 50,000×50,000 pixels, which has overviews.
fn cloud_optimized() {
    let home = Home::new();
    let cog = noise_geotiff(
        "cog.tif",
        50_000,
        "-of COG -co COMPRESS=JPEG -co BIGTIFF=YES -co RESAMPLING=NEAREST",
    );
    let median_run_ms = |program, words: String| median_run_ms(&home, 5, program, &words);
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

/// The path of a folder of elevation tiles, each one degree wide and `side` pixels square, in this many
/// columns and rows from 0°E 50°N. GDAL makes the first tile, and the others are copies of it that are
/// given another place.
fn elevation_tiles(name: &str, [columns, rows]: [u32; 2], side: u32, options: &str) -> String {
    let folder = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    if Path::new(&folder).exists() {
        return folder;
    }
    let home = Home::new();
    let mut random = fastrand::Rng::with_seed(1);
    let mut hills = geotiff([side / 8, side / 8], Some([0.0, 50.0]), 1.0, |x, y| {
        let phase = |index: u32| f64::from(index) / f64::from(side / 8) * std::f64::consts::TAU;
        (1500.0 + 900.0 * phase(x).sin() * phase(y).cos()) as i16
    });
    // Noise in the low byte of each height makes the tile as hard to compress as real ground is.
    let pixels_start = hills.len() - (side / 8 * (side / 8) * 2) as usize;
    for low_byte in hills[pixels_start..].iter_mut().step_by(2) {
        *low_byte ^= random.u8(..32);
    }
    home.write("hills.tif", hills);
    let words = format!(
        "-q -a_ullr 0.125 50.125 1.125 49.125 -outsize {side} {side} -r cubic {options} hills.tif first.tif"
    );
    home.run_program("gdal_translate", &words).ok();
    let mut tile = std::fs::read(home.path("first.tif")).unwrap();
    let corner = |lon: f64, lat: f64| [lon.to_le_bytes(), lat.to_le_bytes()].concat();
    let place = tile.windows(16).position(|bytes| bytes == corner(0.125, 50.125)).unwrap();
    std::fs::create_dir_all(format!("{folder}.part")).unwrap();
    for index in 0..columns * rows {
        let own = corner((index % columns).into(), 50.0 - f64::from(index / columns));
        tile[place..place + 16].copy_from_slice(&own);
        std::fs::write(format!("{folder}.part/{index}.tif"), &tile).unwrap();
    }
    std::fs::rename(format!("{folder}.part"), &folder).unwrap();
    folder
}

/// What the explorer does from its start until the view is complete.
struct Opening {
    first_picture: Duration,
    complete: Duration,
    slowest_answer: Duration,
    session: Session,
}

/// The first picture is there once the middle of the map has a colour of the ramp `plasma`, which the
/// built-in world lacks. Meanwhile the pointer moves.
fn watch_opening(home: &Home, arguments: &str) -> Opening {
    let is_plasma = |color| matches!(color, vt100::Color::Rgb(red, green, blue) if red > 200 && blue < 120 || green < 20 && blue > 120);
    let started = Instant::now();
    let session = Session::explore(
        home,
        SIZE,
        &format!("--source builtin --color truecolor --ramp plasma {arguments}"),
    );
    let mut first_picture = None;
    let mut slowest_answer = Duration::ZERO;
    for column in (90..150).cycle() {
        let screen = session.screen();
        let mut middle = (70..110).filter_map(|column| screen.cell(22, column));
        if middle.any(|cell| is_plasma(cell.bgcolor())) {
            first_picture.get_or_insert(started.elapsed());
        }
        if first_picture.is_some() && !is_reading(&screen) {
            break;
        }
        let asked = Instant::now();
        session.hover([column, 20]);
        slowest_answer = slowest_answer.max(asked.elapsed());
        std::thread::sleep(Duration::from_millis(10));
    }
    Opening {
        first_picture: first_picture.unwrap(),
        complete: started.elapsed(),
        slowest_answer,
        session,
    }
}

/// The slowest of a few zooms that are made while the whole mosaic is being read. Each is timed until
/// the sidebar shows the new zoom.
fn slowest_key(home: &Home, folder: &str) -> Duration {
    let session = Session::explore(home, SIZE, &format!("--source builtin {folder}"));
    session.wait_for("value");
    let time_of = |key: char| {
        let before = sidebar(&session.screen(), "zoom");
        let asked = Instant::now();
        session.send(&key.to_string());
        session.wait_until("the zoom", |screen| sidebar(screen, "zoom") != before);
        asked.elapsed()
    };
    "+--++-+++".chars().map(time_of).max().unwrap()
}

fn mosaics() {
    let home = Home::new();
    let deflate = "-co COMPRESS=DEFLATE -co PREDICTOR=2";
    for (name, shape, side, options) in [
        ("dem-cog", [20, 10], 3601, "-of COG -co COMPRESS=DEFLATE -co PREDICTOR=YES".into()),
        ("dem-strips", [20, 10], 3601, deflate.to_owned()),
        ("dem-tiled", [20, 10], 3601, format!("{deflate} -co TILED=YES")),
        ("dem-2000", [50, 40], 1201, deflate.to_owned()),
    ] {
        let folder = elevation_tiles(name, shape, side, &options);
        let whole = watch_opening(&home, &folder);
        let close = watch_opening(&home, &format!("{folder} --zoom 11 45,10"));
        let open_files = std::fs::read_dir(format!("/proc/{}/fd", whole.session.pid()))
            .map_or(0, Iterator::count);
        println!(
            "{name}: first picture {} ms, complete {} ms, {:.0} MB, {open_files} open files; a close view {} ms; \
             the slowest answer to the mouse {} ms, and to a key {} ms",
            whole.first_picture.as_millis(),
            whole.complete.as_millis(),
            whole.session.peak_megabytes(),
            close.complete.as_millis(),
            whole.slowest_answer.as_millis(),
            slowest_key(&home, &folder).as_millis(),
        );
        let exported = median_run_ms(
            &home,
            1,
            BINARY,
            &format!("render --source builtin --size 137x46 -o out.png {folder}"),
        );
        // gdal_translate reads only the rows that it needs, which makes it quicker here than gdalwarp.
        let started = Instant::now();
        let script = format!(
            "gdalbuildvrt -q all.vrt {folder}/*.tif && gdal_translate -q -outsize 930 0 all.vrt out.tif"
        );
        home.command("sh")
            .args(["-c", &script])
            .env("GDAL_NUM_THREADS", "ALL_CPUS")
            .status()
            .unwrap();
        println!(
            "  exported in {exported:.0} ms; gdalbuildvrt and gdal_translate {} ms",
            started.elapsed().as_millis()
        );
    }
}

fn main() {
    let is_wanted =
        |part: &str| std::env::args().all(|word| !PARTS.contains(&&*word) || word == part);
    if is_wanted("files") {
        cloud_optimized();
        without_overviews();
    }
    if is_wanted("mosaics") {
        mosaics();
    }
}
