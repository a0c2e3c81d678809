//! `convert` beside PROJ's cs2cs and GeographicLib's GeoConvert, at two sizes.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fs::File;

use support::command::{BINARY, Home};
use support::usage::Usage;

const RUNS: usize = 5;

/// The run with the median CPU time. `None` if the program is not installed.
fn measure(home: &Home, program: &str, arguments: &str, input: &str) -> Option<Usage> {
    let run = |_| {
        let mut command = home.command(program);
        Usage::of(command.args(arguments.split(' ')).stdin(File::open(input).unwrap()))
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
        let line =
            |_| format!("{:.6},{:.6}\n", 30.0 + random.f64() * 20.0, -108.0 + random.f64() * 6.0);
        let lines: String = (0..count).map(line).collect();
        let ours = home.write("commas.txt", &lines);
        let theirs = home.write("spaces.txt", lines.replace(',', " "));
        for (target, peer, flags) in
            [("EPSG:32613", "cs2cs", "-f %.3f EPSG:4326 EPSG:32613"), ("mgrs", "GeoConvert", "-m")]
        {
            let arguments = format!("convert - --add {target}");
            let Usage { seconds, cpu_seconds, megabytes, .. } =
                measure(&home, BINARY, &arguments, &ours).unwrap();
            let beside = match measure(&home, peer, flags, &theirs) {
                Some(Usage { cpu_seconds: other, .. }) => {
                    format!("takes {other:.2} s of CPU, {:.1} times as much", other / cpu_seconds)
                }
                None => "is not installed".into(),
            };
            println!(
                "{count} lines to {target}: {seconds:.2} s, {cpu_seconds:.2} s of CPU, {megabytes:.0} MB; {peer} {beside}"
            );
        }
    }
}
