//! Compares mapglass with PROJ and GDAL for every current EPSG and Esri system, in every encoding.
//!
//! `generate.py` writes the inputs and the expected values into a cache, so that a second run only
//! has to run mapglass. Neither side may use grid files or the network. Two environment variables
//! control the test:
//!
//! | Variable | Meaning |
//! |---|---|
//! | `MAPGLASS_SWEEP=seeded` | The default: a random share, plus a system for each oddity. |
//! | `MAPGLASS_SWEEP=all` | Every system. The result must also match the table in the docs. |
//! | `MAPGLASS_SWEEP=cached` | The systems that the cache has so far. |
//! | `MAPGLASS_SWEEP=2053,ESRI:54030` | These systems. |
//! | `MAPGLASS_SWEEP_CACHE=FOLDER` | Where the cache is kept. The default is in `target/tmp`. |

mod binary;
mod cache;
mod code_pages;
mod drivers;
mod measure;
mod table;
mod verdict;

use std::path::Path;

use rayon::prelude::*;

use self::cache::{Group, System};
use self::table::Tally;
use self::verdict::{Judgement, Verdict};

const REQUIRED_PERCENT: f64 = 99.0;
/// The GeoTIFFs of this many systems go to one `mapglass info`.
const SYSTEMS_PER_BATCH: usize = 16;
/// How many examples of a failure are printed. The report file has all of them.
const EXAMPLE_COUNT: usize = 12;

#[test]
#[ignore = "needs pyproj and GDAL"]
fn every_system_lands_where_proj_and_gdal_put_it() {
    let selection = std::env::var("MAPGLASS_SWEEP").unwrap_or_else(|_| "seeded".into());
    let systems = cache::generate(&selection);
    assert!(!systems.is_empty(), "MAPGLASS_SWEEP={selection} selects no system");
    let judgements: Vec<_> = systems.par_chunks(SYSTEMS_PER_BATCH).flat_map(judge_batch).collect();

    let table = table::markdown(&judgements);
    println!("\n{} systems\n\n{table}", systems.len());
    write_report(&judgements);

    let mut failures = Vec::new();
    failures.extend(failure("are silently wrong", &judgements, |it| it.verdict == Verdict::Wrong));
    failures.extend(failure("are marked, but over 2 km off", &judgements, |it| it.is_far_off));
    failures.extend(failure("show Rust's debug text", &judgements, |it| it.has_debug_text));
    failures.extend(failure("crash", &judgements, |it| it.has_crashed));
    // Agreeing with PROJ proves little where PROJ knows no datum shift.
    failures.extend(failure("have no datum shift, and no mark", &judgements, |it| {
        it.has_unmarked_ballpark
    }));
    failures.extend(shortfall(&judgements));
    if selection == "all" {
        let page = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/world-systems.md");
        if !std::fs::read_to_string(page).unwrap().contains(&table) {
            failures.push("docs/world-systems.md lacks the table above".into());
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
}

fn judge_batch(systems: &[System]) -> Vec<Judgement<'_>> {
    let shards: Vec<_> = systems.iter().map(System::shard).collect();
    let rasters = measure::Rasters::describe(&shards);
    let mut judgements = Vec::new();
    for shard in &shards {
        for case in &shard.cases {
            let measurements = measure::case(shard.system, case, &rasters);
            judgements.push(Judgement::new(shard, case, &measurements));
        }
    }
    judgements
}

/// Saves one line for each case that has a reference and is not within 5 m of it, worst first.
fn write_report(judgements: &[Judgement]) {
    let mut listed: Vec<_> =
        judgements.iter().filter(|it| it.verdict > Verdict::WithinButMarked).collect();
    listed.sort_by_key(|it| (std::cmp::Reverse(it.verdict), &it.system.code, it.encoding));
    let mut text = format!("{}\n", verdict::LINE_HEADER);
    text.extend(listed.iter().map(|it| format!("{}\n", it.line)));
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("sweep-report.tsv");
    std::fs::write(&path, text).unwrap();
    println!("The {} cases that are not within 5 m are in {}", listed.len(), path.display());
    let inputs = judgements[0].system.folder.parent().unwrap();
    println!("The inputs and the expected values are in {}", inputs.display());
}

/// Describes the cases that break a rule, if there are any.
fn failure(what: &str, judgements: &[Judgement], breaks: fn(&Judgement) -> bool) -> Option<String> {
    let lines: Vec<_> =
        judgements.iter().filter(|it| breaks(it)).map(|it| it.line.as_str()).collect();
    if lines.is_empty() {
        return None;
    }
    let examples = lines[..lines.len().min(EXAMPLE_COUNT)].join("\n");
    Some(format!("{} cases {what}, such as:\n{examples}", lines.len()))
}

/// Checks the share that is within 5 m. Systems that were picked for being odd do not count.
fn shortfall(judgements: &[Judgement]) -> Option<String> {
    let sample =
        judgements.iter().filter(|it| it.system.is_sampled && it.system.group == Group::Epsg);
    let percent = Tally::of(sample).percent_within()?;
    println!("Of the sampled EPSG cases, {percent:.2}% are within 5 m");
    (percent < REQUIRED_PERCENT)
        .then(|| format!("only {percent:.2}% are within 5 m, and {REQUIRED_PERCENT}% must be"))
}
