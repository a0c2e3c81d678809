//! Each parser of ours behind one signature, with what must hold for any input. The tests here
//! feed them mutations of their seeds, and `fuzz/run` has libFuzzer do so.

#![allow(missing_docs, reason = "no build but a fuzzer's has it")]

mod seeds;

use std::io::Cursor;
use std::sync::LazyLock;
use std::time::Instant;

use crate::coords::{Camera, Crs, LatLon};
use crate::features::{Feature, FeatureSet, StyleOption, Time};
use crate::formats::{self, Data, Input, OpenOptions};
use crate::layers::{Layer, LiveOptions};
use crate::notation::{self, Notation};
use crate::tiles::{self, Catalog, SourceOptions};

pub struct Parser {
    pub name: &'static str,
    /// Panics on a fault.
    pub feed: fn(&[u8]),
    pub seeds: &'static [&'static [u8]],
}

pub static PARSERS: &[Parser] = &[
    Parser { name: "filter", feed: filter, seeds: seeds::FILTERS },
    Parser { name: "live", feed: live, seeds: seeds::STREAMS },
    Parser { name: "formats", feed: file, seeds: seeds::FILES },
    Parser { name: "geometry", feed: geometry, seeds: seeds::GEOMETRIES },
    Parser { name: "crs", feed: crs, seeds: seeds::SYSTEMS },
    Parser { name: "services", feed: service, seeds: seeds::SERVICES },
    Parser { name: "notation", feed: position, seeds: seeds::POSITIONS },
    #[cfg(all(unix, not(mapglass_portable)))]
    Parser { name: "terminal", feed: crate::terminal::parse_in_pieces, seeds: seeds::KEYS },
];

/// A fuzzer's own hook would end the process before a decoder's panic is caught.
#[cfg(fuzzing)]
pub fn let_guards_catch_panics() {
    crate::guard::on_other_panics(|report| report());
}

fn assert_is_text(text: impl AsRef<str>) {
    assert!(!text.as_ref().contains(char::is_control), "{:?}", text.as_ref());
}

fn assert_is_sound(set: &FeatureSet) {
    set.problems.iter().chain(&set.notes).for_each(assert_is_text);
    for (index, feature) in set.iter().enumerate().take(100) {
        assert_is_text(feature.name());
        feature.details().into_iter().for_each(|(key, value)| assert_is_text(key + &value));
        set.spot_on(index);
    }
    set.bounds();
}

/// Nothing passes both a filter and its negation.
fn filter(bytes: &[u8]) {
    static SET: LazyLock<FeatureSet> = LazyLock::new(|| {
        let point = || Feature::point(LatLon::default());
        let full = point().with("mag", 4.5).with("place", "Alaska, 東").with("felt", true);
        [full.with("day", Time::parse("2024-02-29")), point().with("mag", -1), point()]
            .into_iter()
            .collect()
    });
    let passing = |text: &str| {
        let mut set = SET.clone();
        set.set_style_option(StyleOption::Where, Some(text)).map(|()| Vec::from_iter(set.shown()))
    };
    let text = String::from_utf8_lossy(bytes);
    match (passing(&text), passing(&format!("not ({text})"))) {
        (Ok(those), Ok(others)) => assert!(!those.iter().any(|at| others.contains(at))),
        (outcome, _) => outcome.err().into_iter().for_each(assert_is_text),
    }
}

/// No line keeps a later one from being read.
fn live(bytes: &[u8]) {
    let (mut layer, feed) = Layer::live("", LiveOptions::default().trail(2));
    for (option, text) in StyleOption::ALL.into_iter().zip(["speed != 3", "speed", "speed", "id"]) {
        layer.ask_or_wait(option, text);
    }
    let last = b"\n{\"id\":\"the last\",\"lat\":1,\"lon\":2}";
    for piece in bytes.split(|&byte| byte == 0) {
        feed.read(&[piece, last].concat()[..], None).expect("a slice can be read");
        layer.catch_up(Instant::now());
    }
    layer.notes().into_iter().for_each(assert_is_text);
    let set = layer.feature_set().expect("a live layer has features");
    assert!(set.get("the last").is_some());
    assert_is_sound(set);
}

/// Telling the format, and the reader behind it.
fn file(bytes: &[u8]) {
    let catalog = Catalog::new(SourceOptions::default().offline(true), Default::default());
    let input = Input::of_stream("input", Cursor::new(bytes.to_vec()));
    match formats::open::open_input(input, &OpenOptions { catalog, ..OpenOptions::default() }) {
        Ok(opened) => opened.datasets.into_iter().for_each(|dataset| match dataset.data {
            Data::Features(set) => assert_is_sound(&set),
            Data::Tiles(_) => dataset.notes.iter().for_each(assert_is_text),
        }),
        Err(cause) => assert_is_text(cause),
    }
}

/// As WKB, as WKT, and as a vector tile.
fn geometry(bytes: &[u8]) {
    let hex = String::from_iter(bytes.iter().map(|byte| format!("{byte:02X}")));
    for text in [hex.into(), String::from_utf8_lossy(bytes)] {
        if let Ok((geometry, _)) = formats::table::read_position(&text, None) {
            assert_is_sound(&FeatureSet::from_iter([Feature::new(geometry)]));
        }
    }
    tiles::try_tile(bytes);
}

/// A system that is accepted can be looked at, and gives no position that is no number.
fn crs(bytes: &[u8]) {
    let crs = match String::from_utf8_lossy(bytes).parse::<Crs>() {
        Ok(crs) => crs,
        Err(error) => return assert_is_text(error.to_string()),
    };
    assert_is_text(crs.to_string());
    let mut camera = Camera::default();
    let home = crs.home();
    if camera.set_crs_at(crs, home).is_ok() {
        for position in [home, LatLon::wrapping(90.0, 0.0), LatLon::wrapping(-33.0, 180.0)] {
            let projection = camera.projection();
            let back = projection.project(position).and_then(|point| projection.unproject(point));
            assert!(back.is_none_or(|back| back.lat().is_finite() && back.lon().is_finite()));
        }
    }
}

fn service(bytes: &[u8]) {
    tiles::try_description(bytes).iter().for_each(assert_is_text);
}

/// Whatever is read can be written in every notation, and read again.
fn position(bytes: &[u8]) {
    match notation::read(&String::from_utf8_lossy(bytes)) {
        Ok(readings) => {
            assert_is_text(&readings.best.read_as);
            let written =
                Notation::ALL[bytes.len() % Notation::ALL.len()].write(readings.best.position);
            assert!(notation::read(&written).is_ok(), "{written}");
        }
        Err(error) => assert_is_text(error.to_string()),
    }
}

#[cfg(test)]
mod tests;
