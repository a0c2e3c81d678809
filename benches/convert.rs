//! `convert` beside PROJ's cs2cs and GeographicLib's GeoConvert, at two sizes.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fs::{self, File};
use std::process::Stdio;
use std::time::{Duration, Instant};

use support::command::{BINARY, Home};

/// Seconds, and peak megabytes as Linux counts them. `None` if the program is not installed.
fn measure(home: &Home, program: &str, arguments: &str, input: &str) -> Option<(f64, f64)> {
    let mut command = home.command(program);
    command.args(arguments.split(' ')).stdin(File::open(input).unwrap()).stdout(Stdio::null());
    let (started, mut peak) = (Instant::now(), 0.0);
    let mut child = command.spawn().ok()?;
    while child.try_wait().unwrap().is_none() {
        peak = peak_megabytes(child.id()).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success(), "{program} {arguments}");
    Some((started.elapsed().as_secs_f64(), peak))
}

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

fn main() {
    let (home, mut random) = (Home::new(), fastrand::Rng::with_seed(1));
    for count in [100_000, 1_000_000] {
        let line =
            |_| format!("{:.6},{:.6}\n", 30.0 + random.f64() * 20.0, -108.0 + random.f64() * 6.0);
        let lines: String = (0..count).map(line).collect();
        let ours = home.write("commas.txt", &lines);
        let theirs = home.write("spaces.txt", lines.replace(',', " "));
        for (target, peer, flags) in
            [("EPSG:32613", "cs2cs", "-f %.3f EPSG:4326 EPSG:32613"), ("mgrs", "GeoConvert", "-m")]
        {
            let arguments = format!("convert - --add {target}");
            let (seconds, peak) = measure(&home, BINARY, &arguments, &ours).unwrap();
            let beside = match measure(&home, peer, flags, &theirs) {
                Some((other, _)) => {
                    format!("takes {other:.2} s, {:.1} times as long", other / seconds)
                }
                None => "is not installed".into(),
            };
            println!("{count} lines to {target}: {seconds:.2} s, {peak:.0} MB; {peer} {beside}");
        }
    }
}
