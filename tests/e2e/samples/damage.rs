//! Every sample, cut short and with bytes flipped: no panic, no hang and no runaway memory.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use crate::docs::files_under;
use crate::support::command::{BINARY, Home};
use crate::support::sample;

/// The limit is on address space, of which threads reserve much that they never use.
const LIMITS: &str = "ulimit -v 4000000; ulimit -t 40; exec \"$0\" \"$@\"";
/// For each file, unless `MAPGLASS_DAMAGE_ROUNDS` asks for more.
const ROUNDS: u64 = 3;

fn damaged(whole: &[u8], round: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(round ^ whole.len() as u64);
    let mut bytes = whole.to_vec();
    // Headers and directories lie at the ends.
    let end = whole.len().min(600);
    for _ in 0..random.usize(1..20) {
        let at = match round % 3 {
            0 => return bytes[..random.usize(..whole.len())].into(),
            1 if random.bool() => random.usize(..end),
            1 => whole.len() - 1 - random.usize(..end),
            _ => random.usize(..whole.len()),
        };
        bytes[at] = [0, 0xff, 0x7f, bytes[at] ^ (1 << random.u8(..8))][random.usize(..4)];
    }
    bytes
}

fn is_tile(path: &Path) -> bool {
    path.file_stem().is_some_and(|stem| stem.to_string_lossy().parse::<u32>().is_ok())
}

/// Puts the file's sidecars into the home. Returns where the file goes, and the words that draw it.
fn laid_out(path: &Path, home: &Home) -> (String, Vec<String>) {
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
            opened = if copy.ends_with(".shp") { copy } else { opened };
        }
    }
    if name.starts_with("style-") {
        (name, vec![sample("vector-protomaps/perth.pmtiles"), format!("--theme={opened}")])
    } else {
        (name, vec![opened])
    }
}

/// For each round, whether a map was drawn all the same, or what went wrong.
fn outcomes_of(path: &Path, rounds: u64) -> Vec<Result<bool, String>> {
    let home = Home::new();
    let whole = fs::read(path).unwrap();
    let (name, words) = laid_out(path, &home);
    let outcome = |round| {
        home.write(&name, damaged(&whole, round));
        let mut command = home.command("timeout");
        command.args(["120", "sh", "-c", LIMITS, BINARY, "render", "--size", "40x12"]).args(&words);
        let outcome = command.output().unwrap();
        let said = String::from_utf8_lossy(&outcome.stderr);
        let is_sound = matches!(outcome.status.code(), Some(0..=2))
            && !said.contains("panicked")
            && !said.contains(|c: char| c.is_control() && c != '\n');
        let fault =
            || format!("{} in round {round}: {}: {said:.300}", path.display(), outcome.status);
        is_sound.then_some(outcome.status.success()).ok_or_else(fault)
    };
    (0..rounds).map(outcome).collect()
}

#[test]
#[ignore = "needs the samples"]
fn no_damage_brings_it_down() {
    let rounds = std::env::var("MAPGLASS_DAMAGE_ROUNDS").map_or(ROUNDS, |it| it.parse().unwrap());
    let mut paths: Vec<PathBuf> = files_under(Path::new(&sample("")));
    paths.retain(|path| path.extension().is_some_and(|extension| extension != "md"));
    paths.sort();
    // One tile stands for all of its set.
    let set_of = |path: &Path| path.ancestors().nth(3).filter(|_| is_tile(path)).map(PathBuf::from);
    paths.dedup_by(|a, b| set_of(a).is_some() && set_of(a) == set_of(b));
    assert!(paths.len() > 30);
    let queue = Mutex::new(paths);
    let outcomes = Mutex::new(Vec::new());
    let next = || queue.lock().unwrap().pop();
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| {
                let found = Vec::from_iter(
                    std::iter::from_fn(next).flat_map(|it| outcomes_of(&it, rounds)),
                );
                outcomes.lock().unwrap().extend(found);
            });
        }
    });
    let outcomes = outcomes.into_inner().unwrap();
    let faults = Vec::from_iter(outcomes.iter().filter_map(|it| it.clone().err()));
    // Most damage gets past the first checks, or this would prove little.
    assert!(outcomes.iter().filter(|it| **it == Ok(true)).count() * 3 > outcomes.len());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
