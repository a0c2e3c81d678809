//! Measures `mapglass convert` on 100,000 and a million positions, and compares its time with
//! that of PROJ's cs2cs and GeographicLib's GeoConvert. A tool that is not installed is skipped.
//! Then measures how many rows a second get their surroundings added, or their names looked up.
//! Last, compares `--sample` with gdallocationinfo, if GDAL and its Python bindings are installed.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fs::File;
use std::process::{Command, Stdio};

use support::command::{BINARY, Home};
use support::usage::Usage;

const RUNS: usize = 5;

/// Runs a command with the file `input` on its stdin. Returns `None` if it is not installed.
fn measure(mut command: Command, arguments: &str, input: &str) -> Option<Usage> {
    let usage =
        Usage::measure(command.args(arguments.split(' ')).stdin(File::open(input).unwrap()))?;
    assert!(usage.status.success(), "{command:?}");
    Some(usage)
}

fn median(mut runs: Vec<Usage>) -> Option<Usage> {
    runs.sort_by(|a, b| a.cpu_seconds.total_cmp(&b.cpu_seconds));
    runs.into_iter().nth(RUNS / 2)
}

fn main() {
    let home = Home::new();
    compare_with_peers(&home);
    measure_look_ups(&home);
    compare_sampling(&home);
}

/// Writes hills with some noise as a compressed GeoTIFF of 8,000 by 8,000 floats in UTM zone 32.
const MAKE_RASTER: &str = "
import numpy as np
from osgeo import gdal
options = ['TILED=YES', 'COMPRESS=DEFLATE', 'PREDICTOR=3']
made = gdal.GetDriverByName('GTiff').Create('dem.tif', 8000, 8000, 1, gdal.GDT_Float32, options)
made.SetProjection('EPSG:32632')
made.SetGeoTransform((380000, 30, 0, 5320000, 0, -30))
wave = np.sin(np.arange(8000, dtype='f4') / 90)
noise = np.random.default_rng(1).integers(0, 8, (8000, 8000), 'u1')
made.GetRasterBand(1).WriteArray(np.round(np.outer(wave, wave) * 900 + 1000) + noise / np.float32(4))
made = None
";

fn compare_sampling(home: &Home) {
    const COUNT: usize = 1_000_000;
    let made = home.command("/usr/bin/python3").args(["-c", MAKE_RASTER]).status();
    if !made.is_ok_and(|status| status.success()) {
        return println!("GDAL's Python bindings are not installed");
    }
    let mut random = fastrand::Rng::with_seed(1);
    let line = |_| format!("{:.6} {:.6}\n", 7.5 + random.f64() * 3.0, 45.9 + random.f64() * 2.1);
    let points = home.write("points.txt", (0..COUNT).map(line).collect::<String>());
    let programs = [
        ("mapglass", BINARY, "convert points.txt --lon-column 1 --lat-column 2 --sample dem.tif"),
        ("gdallocationinfo", "gdallocationinfo", "-wgs84 -valonly dem.tif"),
    ];
    let mut runs = [const { Vec::new() }; 2];
    for _ in 0..RUNS {
        for ((_, program, arguments), runs) in programs.iter().zip(&mut runs) {
            runs.extend(measure(home.command(program), arguments, &points));
        }
    }
    println!("{COUNT} random points on a raster:");
    for ((name, ..), runs) in programs.into_iter().zip(runs) {
        print_median(name, runs);
    }
}

fn print_median(name: &str, runs: Vec<Usage>) {
    match median(runs) {
        Some(Usage { seconds, cpu_seconds, megabytes, .. }) => {
            println!("  {name}: {seconds:.2} s, {cpu_seconds:.2} s of CPU, {megabytes:.0} MB");
        }
        None => println!("  {name} is not installed"),
    }
}

/// Every twentieth name gets a typo, which is by far the slowest kind of look-up.
fn measure_look_ups(home: &Home) {
    const COUNT: usize = 100_000;
    const ROWS_PER_TYPO: usize = 20;
    let report = |what: &str, flags: &str, table: &str| {
        let input = home.write("table.txt", table);
        let mut command = home.command(BINARY);
        command.args(["convert", &input, "-o", &home.path("out.txt")]).args(flags.split(' '));
        // A name that is not found makes the exit status 1, so that is not checked here.
        let Usage { seconds, cpu_seconds, .. } =
            Usage::measure(command.stderr(Stdio::null())).unwrap();
        let output = std::fs::read_to_string(home.path("out.txt")).unwrap();
        assert_eq!(output.lines().count(), COUNT);
        let [elapsed, one_core] = [seconds, cpu_seconds].map(|seconds| COUNT as f64 / seconds);
        println!("{what}: {elapsed:.0} rows a second, and {one_core:.0} for each second of CPU");
        output
    };

    // Europe has the most borders and towns.
    let mut random = fastrand::Rng::with_seed(1);
    let line = |_| format!("{:.5}\t{:.5}\n", 42.0 + random.f64() * 13.0, random.f64() * 30.0);
    let positions: String = (0..COUNT).map(line).collect();
    let columns = "--lat-column 1 --lon-column 2";
    report("region and time zone", &format!("{columns} --add region,timezone"), &positions);
    let described = report("nearest town", &format!("{columns} --add near"), &positions);

    let towns = described.lines().map(|row| {
        let near = row.rsplit('\t').next().unwrap();
        near.split_once(" km ")
            .and_then(|(_, rest)| rest.split_once(" of "))
            .map_or(near, |it| it.1)
    });
    let full_names: String = towns.clone().map(|town| format!("1\t{town}\n")).collect();
    report("names with state and country", "--place-column 2", &full_names);
    let bare_name = |(index, town): (usize, &str)| {
        let typo = if index % ROWS_PER_TYPO == 0 { "q" } else { "" };
        format!("1\t{}{typo}\n", town.split(',').next().unwrap())
    };
    report("bare names", "--place-column 2", &towns.enumerate().map(bare_name).collect::<String>());
}

fn compare_with_peers(home: &Home) {
    let mut random = fastrand::Rng::with_seed(1);
    for count in [100_000, 1_000_000] {
        // Random positions in UTM zone 13, which is EPSG:32613.
        let line =
            |_| format!("{:.6},{:.6}\n", 30.0 + random.f64() * 20.0, -108.0 + random.f64() * 6.0);
        let lines: String = (0..count).map(line).collect();
        let with_commas = home.write("commas.txt", &lines);
        let with_spaces = home.write("spaces.txt", lines.replace(',', " "));
        for (target, peer, flags) in
            [("EPSG:32613", "cs2cs", "-f %.3f EPSG:4326 EPSG:32613"), ("mgrs", "GeoConvert", "-m")]
        {
            let arguments = format!("convert - --add {target}");
            // The programs take turns, so that a slow moment of the machine affects them all.
            let mut runs = [const { Vec::new() }; 3];
            for _ in 0..RUNS {
                let mut on_one_core = home.command(BINARY);
                on_one_core.env("RAYON_NUM_THREADS", "1");
                runs[0].extend(measure(home.command(BINARY), &arguments, &with_commas));
                runs[1].extend(measure(on_one_core, &arguments, &with_commas));
                runs[2].extend(measure(home.command(peer), flags, &with_spaces));
            }
            println!("{count} lines to {target}:");
            for (name, runs) in ["mapglass", "mapglass on one core", peer].into_iter().zip(runs) {
                print_median(name, runs);
            }
        }
    }
}
