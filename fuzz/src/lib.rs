//! The parsers are private to mapglass, so their source is compiled in here.

#![allow(dead_code, irrefutable_let_patterns, unexpected_cfgs, unused_imports)]

#[path = "../../src/coords/mod.rs"]
mod coords;
#[path = "../../src/features/mod.rs"]
mod features;
#[path = "../../src/folders/mod.rs"]
mod folders;
#[path = "../../src/formats/mod.rs"]
mod formats;
#[path = "../../src/guard.rs"]
mod guard;
#[path = "../../src/notation/mod.rs"]
mod notation;
mod terminal;
#[path = "../../src/text/mod.rs"]
mod text;
mod tiles;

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
    let input = formats::Input::of_stream("input", std::io::Cursor::new(bytes.to_vec()));
    let Ok(opened) = formats::open::open_input(input, &Default::default()) else { return };
    for dataset in opened.datasets {
        let formats::Data::Features(set) = dataset.data else { continue };
        set.problems.iter().chain(&set.notes).for_each(|text| assert_is_text(text));
        for feature in set.iter() {
            assert_is_text(feature.name());
            feature
                .details()
                .iter()
                .for_each(|(key, value)| assert_is_text(&format!("{key}{value}")));
        }
    }
}
