//! Checks the seeds, and runs a short, repeatable round of fuzzing on every target.

use std::ops::Range;
use std::{fs, thread};

use fastrand::Rng;

use super::{PARSERS, Parser, check_path, offline_options, seeds};

/// The number of mutated inputs that each target is fed.
const CASES: usize = 1500;
const MAX_MUTATIONS: usize = 3;
const MAX_SPAN: usize = 11;
/// Numbers at which arithmetic tends to overflow or to divide by zero.
const EDGE_NUMBERS: [&str; 7] = ["0", "-1", "1e308", "1e-320", "nan", "4294967296", "90"];

/// A short range within `0..length`, which may be empty.
fn random_span(length: usize, random: &mut Rng) -> Range<usize> {
    let start = random.usize(..=length);
    start..length.min(start + random.usize(..=MAX_SPAN))
}

/// Damages `bytes` in one random way, which may be to splice in a piece of `other_seed`.
fn mutate(bytes: &mut Vec<u8>, other_seed: &[u8], random: &mut Rng) {
    let span = random_span(bytes.len(), random);
    let piece = &other_seed[random_span(other_seed.len(), random)];
    match random.u8(..5) {
        0 => bytes.truncate(span.start),
        1 => {
            for byte in bytes[span].iter_mut().take(2) {
                *byte = random.u8(..);
            }
        }
        2 => drop(bytes.splice(span, piece.iter().copied())),
        3 => drop(bytes.drain(span)),
        _ => {
            let number = EDGE_NUMBERS[random.usize(..EDGE_NUMBERS.len())];
            replace_next_number(bytes, span.start, number);
        }
    }
}

/// Replaces the first decimal number at or after `from`. If there is none, inserts at `from`.
fn replace_next_number(bytes: &mut Vec<u8>, from: usize, number: &str) {
    let is_part_of_number = |byte: &&u8| byte.is_ascii_digit() || **byte == b'.';
    let start = from + bytes[from..].iter().position(u8::is_ascii_digit).unwrap_or(0);
    let end = start + bytes[start..].iter().take_while(is_part_of_number).count();
    bytes.splice(start..end, number.bytes());
}

#[test]
fn every_seed_is_accepted_by_its_parser() {
    let mut refusals = Vec::new();
    for parser in PARSERS {
        let seeds = (parser.seeds)();
        assert!(!seeds.is_empty(), "{} has no seeds", parser.name);
        for (index, seed) in seeds.iter().enumerate() {
            if let Err(cause) = (parser.feed)(seed) {
                refusals.push(format!("{}, seed {index}: {cause}", parser.name));
            }
        }
    }
    assert!(refusals.is_empty(), "{refusals:#?}");
}

/// The test above would prove nothing about a target that accepts everything.
#[test]
fn every_parser_refuses_nonsense() {
    for parser in PARSERS.iter().filter(|parser| parser.name != "tile") {
        assert!((parser.feed)(b"\xff\xfe\xfd\xfc").is_err(), "{}", parser.name);
    }
}

/// The `tile` target accepts everything, so here each seed is loaded from a z/x/y folder.
#[test]
fn every_seed_of_a_tile_is_decoded() {
    let load = |tile: &[u8]| {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir_all(folder.path().join("0/0")).unwrap();
        // A tile's format is detected from its content, whatever its extension.
        fs::write(folder.path().join("0/0/0.png"), tile).unwrap();
        check_path(folder.path(), &offline_options())
    };
    for (index, seed) in seeds::tiles().iter().enumerate() {
        load(seed).unwrap_or_else(|cause| panic!("seed {index}: {cause}"));
        assert!(load(&seed[..20]).is_err(), "the start of seed {index}");
    }
}

fn feed_mutations(parser: &Parser) {
    let seeds = (parser.seeds)();
    let mut random = Rng::with_seed(20);
    for case in 0..CASES {
        let mut bytes = seeds[case % seeds.len()].clone();
        for _ in 0..random.usize(..=MAX_MUTATIONS) {
            mutate(&mut bytes, &seeds[random.usize(..seeds.len())], &mut random);
        }
        let outcome = std::panic::catch_unwind(|| (parser.feed)(&bytes));
        assert!(outcome.is_ok(), "{}: b\"{}\"", parser.name, bytes.escape_ascii());
    }
}

#[test]
fn every_parser_survives_mutations_of_its_seeds() {
    thread::scope(|scope| {
        for parser in PARSERS {
            scope.spawn(|| feed_mutations(parser));
        }
    });
}
