//! Large GeoTIFFs in the explorer, beside gdalwarp. Making them takes minutes, so they are kept.

#[path = "../tests/support/mod.rs"]
mod support;

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use image::{ImageFormat, Rgb, RgbImage};
use support::command::{BINARY, Home};
use support::median_ms;
use support::server::{Reply, Server};
use support::session::Session;

const SIZE: [u16; 2] = [160, 48];

/// Noise that is enlarged to `side`, in a square of 100 km.
fn made(name: &str, side: u32, options: &str) -> String {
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
        home.pipe(b"", "gdal_translate", &Vec::from_iter(words.split(' '))).ok();
        std::fs::rename(format!("{path}.part"), &path).unwrap();
    }
    path
}

/// From the start until every tile is drawn, with the slowest answer to the mouse meanwhile.
fn shown(home: &Home, file: &str) -> (Duration, Duration, Session) {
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

/// Counts the bytes that it sends.
fn serve(path: String, sent: Arc<AtomicU64>) -> Server {
    Server::new(move |request| {
        let (first, last) =
            request.headers["range"].trim_start_matches("bytes=").split_once('-').unwrap();
        let [first, last] = [first, last].map(|number| number.parse::<u64>().unwrap());
        let mut file = std::fs::File::open(&path).unwrap();
        let mut bytes = Vec::new();
        let length = file.metadata().unwrap().len();
        file.seek(SeekFrom::Start(first)).unwrap();
        sent.fetch_add(
            file.take(last + 1 - first).read_to_end(&mut bytes).unwrap() as u64,
            Ordering::Relaxed,
        );
        Reply::Whole(206, Vec::new(), bytes)
            .header("Content-Range", format!("bytes {first}-{last}/{length}"))
    })
}

fn main() {
    let home = Home::new();
    let cog =
        made("cog.tif", 50_000, "-of COG -co COMPRESS=JPEG -co BIGTIFF=YES -co RESAMPLING=NEAREST");
    let timed = |program: &str, words: String| {
        median_ms((0..5).map(|_| {
            let started = Instant::now();
            home.pipe(b"", program, &Vec::from_iter(words.split(' '))).ok();
            started.elapsed()
        }))
    };
    let ours = median_ms((0..5).map(|_| shown(&home, &cog).0));
    let exported = timed(BINARY, format!("render --source builtin --size 137x46 -o out.png {cog}"));
    let theirs = timed(
        "gdalwarp",
        format!("-q -overwrite -multi -t_srs EPSG:3857 -ts 626 626 {cog} out.tif"),
    );
    let sent = Arc::new(AtomicU64::new(0));
    let server = serve(cog, sent.clone());
    let (remote, _, session) = shown(&Home::online(), &format!("{}/cog.tif", server.url));
    println!(
        "a COG of 50,000: shown in {ours:.0} ms, exported in {exported:.0} ms, gdalwarp {theirs:.0} ms; \
         over HTTP {} ms and {:.1} MB; {:.0} MB of memory",
        remote.as_millis(),
        sent.load(Ordering::Relaxed) as f64 / 1e6,
        session.peak_megabytes()
    );

    for (name, layout) in [("tiled.tif", "-co TILED=YES"), ("strips.tif", "-co TILED=NO")] {
        let file = made(name, 20_000, &format!("-of GTiff -co COMPRESS=DEFLATE {layout}"));
        let (time, slowest, session) = shown(&home, &file);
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
