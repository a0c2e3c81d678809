//! libFuzzer on the parser that `PARSER` names. It first puts that one's seeds into `CORPUS`.

#![no_main]

use std::sync::LazyLock;
use std::{env, fs};

use mapglass::fuzzing::{PARSERS, Parser};

static PARSER: LazyLock<&Parser> = LazyLock::new(|| {
    let name = env::var("PARSER").unwrap_or_default();
    let names = Vec::from_iter(PARSERS.iter().map(|parser| parser.name));
    let parser = PARSERS.iter().find(|parser| parser.name == name);
    parser.unwrap_or_else(|| panic!("PARSER is one of {names:?}"))
});

libfuzzer_sys::fuzz_target!(
    init: {
        mapglass::fuzzing::let_guards_catch_panics();
        let corpus = env::var("CORPUS").expect("CORPUS names a folder");
        for (number, seed) in PARSER.seeds.iter().enumerate() {
            fs::write(format!("{corpus}/seed-{number}"), seed).expect("a writable corpus");
        }
    },
    |bytes: &[u8]| (PARSER.feed)(bytes)
);
