//! Runs libFuzzer on the target that the variable `PARSER` names. The target's seeds are first
//! written into the folder that `CORPUS` names. `fuzz/run` sets both variables.

#![no_main]

use std::sync::LazyLock;
use std::{env, fs};

use mapglass::fuzzing::{PARSERS, Parser};

static PARSER: LazyLock<&Parser> = LazyLock::new(|| {
    let name = env::var("PARSER").unwrap_or_default();
    let names: Vec<_> = PARSERS.iter().map(|parser| parser.name).collect();
    let parser = PARSERS.iter().find(|parser| parser.name == name);
    parser.unwrap_or_else(|| panic!("there is no target {name:?}; the targets are {names:?}"))
});

libfuzzer_sys::fuzz_target!(
    init: {
        mapglass::fuzzing::let_guards_catch_panics();
        let corpus = env::var("CORPUS").expect("CORPUS names a folder");
        for (number, seed) in (PARSER.seeds)().iter().enumerate() {
            fs::write(format!("{corpus}/seed-{number}"), seed).expect("a writable corpus");
        }
    },
    |bytes: &[u8]| {
        // A parser may refuse its input. Only a panic is a finding.
        let _ = (PARSER.feed)(bytes);
    }
);
