use fastrand::Rng;

use super::PARSERS;

const CASES: usize = 400;
const ODD_NUMBERS: [&str; 7] = ["0", "-1", "1e308", "1e-320", "nan", "4294967296", "90"];

fn mutate(bytes: &mut Vec<u8>, other: &[u8], random: &mut Rng) {
    let mut span_of = |length: usize| {
        let start = random.usize(..=length);
        start..length.min(start + random.usize(..12))
    };
    let span = span_of(bytes.len());
    let piece = &other[span_of(other.len())];
    match random.u8(..5) {
        0 => bytes.truncate(span.start),
        1 => bytes[span].iter_mut().take(2).for_each(|byte| *byte = random.u8(..)),
        2 => drop(bytes.splice(span, piece.iter().copied())),
        3 => drop(bytes.drain(span)),
        _ => {
            let is_of_number = |byte: &&u8| byte.is_ascii_digit() || **byte == b'.';
            let start = bytes[span.start..].iter().position(u8::is_ascii_digit);
            let start = span.start + start.unwrap_or(0);
            let end = start + bytes[start..].iter().take_while(is_of_number).count();
            bytes.splice(start..end, ODD_NUMBERS[random.usize(..ODD_NUMBERS.len())].bytes());
        }
    }
}

#[test]
fn every_parser_stands_mutations_of_its_seeds() {
    for parser in PARSERS {
        let mut random = Rng::with_seed(20);
        for case in 0..CASES {
            let mut bytes = parser.seeds[case % parser.seeds.len()].to_vec();
            for _ in 0..random.usize(..4) {
                mutate(&mut bytes, parser.seeds[random.usize(..parser.seeds.len())], &mut random);
            }
            let outcome = std::panic::catch_unwind(|| (parser.feed)(&bytes));
            assert!(outcome.is_ok(), "{}: b\"{}\"", parser.name, bytes.escape_ascii());
        }
    }
}
