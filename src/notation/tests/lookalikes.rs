//! Tests with text that only looks like a position. It must never be read as one without a doubt,
//! and a plain name must not get a needless reading as a grid code.

use proptest::prelude::*;

use crate::notation::{Meaning, interpret};
use crate::testing::seeded;

fn is_certain_position(text: &str) -> bool {
    matches!(interpret(text), Ok(Meaning::Position(readings)) if readings.doubt.is_none())
}

fn is_only_a_name(text: &str) -> bool {
    matches!(interpret(text), Ok(Meaning::Name { codes, .. }) if codes.is_empty())
}

// Regular expressions from which proptest generates each kind of lookalike.
const LETTERED_POSTCODES: &str = "(E|N|W|S|B|EC|SE|NW|EH|KT|NE|SW|BN|GL|NN)[1-9][0-9]? ?[0-9][ABDEFGHJLNPQRSTUWXYZ]{2}\
    |(EC|SW|W|WC|E|N)[1-4][A-Y] ?[0-9][ABDEFGHJLNPQRSTUWXYZ]{2}\
    |[ABCEGHJKLMNPRSTVXY][0-9][ABCEGHJKLMNPRSTVWXYZ] ?[0-9][ABCEGHJKLMNPRSTVWXYZ][0-9]\
    |[1-9][0-9]{3} ?[A-Z]{2}|[ACDFHKPRTVXY][0-9]{2} ?[ACDEFHKNPRTVWXY][0-9ACDEFHKNPRTVWXY]{3}";
const NUMERIC_POSTCODES: &str = "[0-9]{4,6}|[0-9]{3}-[0-9]{4}|[0-9]{2}-[0-9]{3}|[0-9]{5}-[0-9]{3,4}\
    |[0-9]{4}-[0-9]{3}|[0-9]{3} [0-9]{2}";
const DATES_AND_TIMES: &str = "(19|20)[0-9]{2}[-/. ](0[1-9]|1[0-2])[-/. ](0[1-9]|[12][0-9])\
    |[1-9]-(1[0-2]|[1-9])-(20)?[0-9]{2}|[12]?[1-9]/(1[0-2]|[1-9])(/(20)?[0-9]{2})?|[12]?[1-9]\\.[1-9]\\.20[0-9]{2}\
    |[12][0-9] ?(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC|Jan|mar) ?(20)?[0-9]{2}\
    |2024-0[1-9]-1[0-9][T ]1[0-9]:[0-5][0-9](:[0-5][0-9](\\.[0-9]{3})?)?(Z|\\+0[0-9]:00)?\
    |1?[0-9]:[0-5][0-9](:[0-5][0-9])?((-| - | |, )1[0-9]:[0-5][0-9])?";
const NUMBERS: &str = "[0-9]{1,3}(-| - )[0-9]{1,3}|[0-9]{1,2}\\.[0-9]{1,4}-[0-9]{1,2}\\.[0-9]{1,4}\
    |v?[0-9]{1,2}\\.[0-9]{1,2}\\.[0-9]{1,2}(-rc[0-9])?|[0-9]{1,3}(\\.[0-9]{1,3}){3}\
    |\\+[1-9][0-9]?( [0-9]{1,4}){2,5}|\\+[1-9](-[0-9]{3}){1,2}-[0-9]{4}|\\([0-9]{3}\\) [0-9]{3}-[0-9]{4}\
    |0[1-9]( [0-9]{2}){3,4}|[1-9][0-9]?,0[0-9]{2}";
const IDS: &str = "[0-9a-f]{7,12}|[0-9a-f]{32}|[0-9a-f]{40}|[0-9a-f]{64}\
    |[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|[A-Z]{3}[- ]?[0-9]{2,8}|[A-Z]{1,2}-[0-9]{2,6}\
    |(user|test|node|bus|sku|server|step|key)[0-9]{1,5}|[0-9]{1,4}(km|kg|MB|GB|MW|th|px)|[A-Z][0-9]{1,4}";

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_lettered_postcode_is_a_name(code in LETTERED_POSTCODES, is_lower: bool) {
        let code = if is_lower { code.to_lowercase() } else { code };
        prop_assert!(is_only_a_name(&code), "{:?}", interpret(&code));
    }

    #[test]
    fn a_postcode_beside_a_town_is_a_name(
        code in prop_oneof![LETTERED_POSTCODES, NUMERIC_POSTCODES],
        town in "Berlin|Tokyo|São Paulo|Den Haag|West Ham|Long Beach",
    ) {
        for text in [format!("{code} {town}"), format!("{town} {code}"), format!("{town}, {code}")] {
            prop_assert!(is_only_a_name(&text), "{text}: {:?}", interpret(&text));
        }
    }

    #[test]
    fn no_lookalike_is_read_without_doubt(text in prop_oneof![NUMERIC_POSTCODES, DATES_AND_TIMES, NUMBERS, IDS]) {
        prop_assert!(!is_certain_position(&text), "{:?}", interpret(&text));
    }

    #[test]
    fn no_word_is_a_position(word in "[a-z]{1,12}|[A-Z]{2,8}|[A-Z][a-z]{2,10}|[bcdefghjkmnprstuvwyz]{4,9}") {
        prop_assert!(!matches!(interpret(&word), Ok(Meaning::Position(_))));
    }
}

#[test]
fn words_and_airport_codes_have_no_other_reading() {
    let names = "asdf x LHR KJFK 00AK 1NY2 5NAA bern denver nuremberg perth essen schwedt jersey \
        greece sweden bremen utrecht szeged fukuy test123 100km M25 e14 U05KQ514X";
    for name in names.split(' ').chain([
        "EH12 Edinburgh",
        "PO Box 12, 34, 56, 78",
        "Tokyo Tower",
        "Potsdam",
    ]) {
        assert!(is_only_a_name(name), "{name}: {:?}", interpret(name));
    }
}

#[test]
fn a_short_code_with_evidence_is_offered_beside_the_name() {
    for text in ["gcpvj", "gbsuv", "u09t", "JN18", "SU12"] {
        let meaning = interpret(text);
        assert!(
            matches!(&meaning, Ok(Meaning::Name { codes, .. }) if !codes.is_empty()),
            "{text}: {meaning:?}"
        );
    }
}

#[test]
fn an_error_says_what_the_text_seems_to_be() {
    for (text, kind) in [
        ("100-0001", "postcode"),
        ("00-950", "postcode"),
        ("2024-03-15", "date"),
        ("12/5/2024", "date"),
        ("01/02/1990,0", "date"),
        ("21JAN2024", "date"),
        ("10:30-11:45", "time"),
        ("10-20", "range"),
        ("1.2.3", "version"),
        ("192.168.1.1", "IP address"),
        ("+49-30-1234", "phone"),
        ("1,000", "one number"),
    ] {
        let message = interpret(text).unwrap_err().to_string();
        assert!(message.contains(kind), "{text}: {message}");
    }
}
