//! The parsers are private to mapglass, so their source is compiled in here.

#![allow(dead_code, unused_imports)]

#[path = "../../src/coords/mod.rs"]
mod coords;
#[path = "../../src/features/mod.rs"]
mod features;
#[path = "../../src/formats/mod.rs"]
mod formats;
#[path = "../../src/notation/mod.rs"]
mod notation;
mod terminal;
#[path = "../../src/text/mod.rs"]
mod text;

pub use terminal::feed as terminal;

fn assert_is_text(text: &str) {
    assert!(!text.contains(char::is_control), "{text:?}");
}

/// Whatever is read can be written in every notation, and read again.
pub fn notation(bytes: &[u8]) {
    let Some((&choice, text)) = bytes.split_first() else { return };
    match notation::read(&String::from_utf8_lossy(text)) {
        Ok(readings) => {
            assert_is_text(&readings.best.read_as);
            let all = notation::Notation::ALL;
            let written = all[usize::from(choice) % all.len()].write(readings.best.position);
            assert!(notation::read(&written).is_ok(), "{written}");
        }
        Err(error) => assert_is_text(&error.to_string()),
    }
}

/// Sniffing, and the readers behind it.
pub fn table(bytes: &[u8]) {
    if let Ok(layer) = formats::load("input", bytes, &Default::default()) {
        layer.problems.iter().chain(&layer.notes).for_each(|text| assert_is_text(text));
        (0..layer.len()).for_each(|index| assert_is_text(&layer.feature(index).name));
    }
}
