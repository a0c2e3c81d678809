//! Measures `mapglass convert` on 100,000 and a million positions, and compares its CPU time with
//! that of PROJ's cs2cs and GeographicLib's GeoConvert. A tool that is not installed is skipped.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fs::File;

use support::command::{BINARY, Home};
use support::usage::Usage;

const RUNS: usize = 5;

/// Runs a program several times with the file `input` on its stdin, and returns the run with the
/// median CPU time. Returns `None` if the program is not installed.
fn measure(home: &Home, program: &str, arguments: &str, input: &str) -> Option<Usage> {
    let run = |_| {
        let mut command = home.command(program);
        Usage::measure(command.args(arguments.split(' ')).stdin(File::open(input).unwrap()))
    };
    let mut runs: Vec<_> = (0..RUNS).map(run).collect::<Option<_>>()?;
    assert!(runs.iter().all(|run| run.status.success()), "{program} {arguments}");
    runs.sort_by(|a, b| a.cpu_seconds.total_cmp(&b.cpu_seconds));
    Some(runs.swap_remove(RUNS / 2))
}

fn main() {
    let home = Home::new();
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
            let Usage { seconds, cpu_seconds, megabytes, .. } =
                measure(&home, BINARY, &arguments, &with_commas).unwrap();
            let comparison = match measure(&home, peer, flags, &with_spaces) {
                Some(Usage { cpu_seconds: peer_seconds, .. }) => {
                    format!(
                        "takes {peer_seconds:.2} s of CPU, {:.1} times as much",
                        peer_seconds / cpu_seconds
                    )
                }
                None => "is not installed".into(),
            };
            println!(
                "{count} lines to {target}: {seconds:.2} s, {cpu_seconds:.2} s of CPU, {megabytes:.0} MB; {peer} {comparison}"
            );
        }
    }
}
