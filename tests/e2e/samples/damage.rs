//! Damages every sample file, by truncating it or changing bytes, and renders it. mapglass may
//! refuse the file, but must not panic, hang or use unbounded memory.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::docs::files_under;
use crate::support::command::{BINARY, Home};
use crate::support::sample;

/// A shell script that runs its arguments with limits on memory and CPU time. The memory limit is
/// generous because it counts address space, of which threads reserve much more than they use.
const LIMITS: &str = "ulimit -v 4000000; ulimit -t 40; exec \"$0\" \"$@\"";
/// How many damaged versions of each file are tried, unless `MAPGLASS_DAMAGE_ROUNDS` is set.
const ROUNDS: u64 = 3;

/// A damaged copy of a file. The rounds take turns to truncate it, to change bytes near its ends,
/// and to change bytes anywhere.
fn damaged(whole: &[u8], round: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(round ^ whole.len() as u64);
    let mut bytes = whole.to_vec();
    // Headers and directories lie at the ends.
    let edge_length = whole.len().min(600);
    for _ in 0..random.usize(1..20) {
        let index = match round % 3 {
            0 => return bytes[..random.usize(..whole.len())].into(),
            1 if random.bool() => random.usize(..edge_length),
            1 => whole.len() - 1 - random.usize(..edge_length),
            _ => random.usize(..whole.len()),
        };
        bytes[index] = [0, 0xff, 0x7f, bytes[index] ^ (1 << random.u8(..8))][random.usize(..4)];
    }
    bytes
}

/// Whether the file is one tile of a z/x/y folder, judging by a name such as `123.png`.
fn is_tile(path: &Path) -> bool {
    path.file_stem().is_some_and(|stem| stem.to_string_lossy().parse::<u32>().is_ok())
}

/// Copies the file's sidecar files, such as a Shapefile's `.dbf`, into the home. Returns the path
/// at which to write the damaged file, and the arguments that make `render` read it.
fn prepare(path: &Path, home: &Home) -> (String, Vec<String>) {
    let name = path.file_name().unwrap().to_string_lossy().into_owned();
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    if is_tile(path) {
        return (format!("tiles/0/0/0.{extension}"), vec!["./tiles".into()]);
    }
    let mut opened = name.clone();
    for other in files_under(path.parent().unwrap()) {
        if other.with_extension("") == path.with_extension("") {
            let copy = home
                .write(&other.file_name().unwrap().to_string_lossy(), fs::read(&other).unwrap());
            if copy.ends_with(".shp") {
                opened = copy;
            }
        }
    }
    if name.starts_with("style-") {
        (name, vec![sample("vector-protomaps/perth.pmtiles"), format!("--theme={opened}")])
    } else {
        (name, vec![opened])
    }
}

/// For each round, `Ok` with whether a map was drawn despite the damage, or `Err` with a
/// description of the crash.
fn render_damaged(path: &Path, rounds: u64) -> Vec<Result<bool, String>> {
    let home = Home::new();
    let whole = fs::read(path).unwrap();
    let (name, words) = prepare(path, &home);
    let outcome = |round| {
        home.write(&name, damaged(&whole, round));
        let mut command = home.command("timeout");
        command.args(["120", "sh", "-c", LIMITS, BINARY, "render", "--size", "40x12"]).args(&words);
        let outcome = command.output().unwrap();
        let stderr = String::from_utf8_lossy(&outcome.stderr);
        let is_acceptable = matches!(outcome.status.code(), Some(0..=2))
            && !stderr.contains("panicked")
            && !stderr.contains(|c: char| c.is_control() && c != '\n');
        if is_acceptable {
            Ok(outcome.status.success())
        } else {
            Err(format!("{} in round {round}: {}: {stderr:.300}", path.display(), outcome.status))
        }
    };
    (0..rounds).map(outcome).collect()
}

#[test]
#[ignore = "needs the samples"]
fn no_damaged_sample_causes_a_panic_a_hang_or_runaway_memory() {
    let rounds =
        std::env::var("MAPGLASS_DAMAGE_ROUNDS").map_or(ROUNDS, |text| text.parse().unwrap());
    let mut paths: Vec<PathBuf> = files_under(Path::new(&sample("")));
    paths.retain(|path| path.extension().is_some_and(|extension| extension != "md"));
    paths.sort();
    // Keep only one tile of each z/x/y folder.
    let set_of = |path: &Path| {
        if is_tile(path) { path.ancestors().nth(3).map(PathBuf::from) } else { None }
    };
    paths.dedup_by(|a, b| set_of(a).is_some() && set_of(a) == set_of(b));
    assert!(paths.len() > 30);
    let queue = Mutex::new(paths);
    let outcomes = Mutex::new(Vec::new());
    let next = || queue.lock().unwrap().pop();
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                while let Some(path) = next() {
                    let found = render_damaged(&path, rounds);
                    outcomes.lock().unwrap().extend(found);
                }
            });
        }
    });
    let outcomes = outcomes.into_inner().unwrap();
    let faults: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.clone().err()).collect();
    // Over a third of the damaged files must still draw. If nearly all were refused at once, the
    // parsers would hardly be tested.
    assert!(outcomes.iter().filter(|outcome| **outcome == Ok(true)).count() * 3 > outcomes.len());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
