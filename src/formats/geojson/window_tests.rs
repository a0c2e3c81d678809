//! A text must give the same features, problems and notes through a window of any size.

use std::io::{self, Cursor, Read};

use super::file::{self, Layout};
use super::window::Window;
use crate::features::Builder;
use crate::formats::allowance::Allowance;
use crate::formats::replay::Replay;
use crate::formats::{Input, TableOptions};

/// Yields a few bytes at a time, so that a window ends in every kind of place.
struct Trickle(Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = buffer.len().min(7);
        self.0.read(&mut buffer[..count])
    }
}

/// Everything that reading the text gives, in words.
fn outcome(text: &str, layout: Layout, options: &TableOptions, window_bytes: usize) -> String {
    let input = Input::from_stream("test", Trickle(Cursor::new(text.into())));
    let window = Window::new(Replay::new(input).unwrap(), window_bytes).unwrap();
    let mut builder = Builder::default();
    if let Err(error) = file::read(window, layout, options, &Allowance::default(), &mut builder) {
        return error.to_string();
    }
    let set = builder.finish("test");
    let features: Vec<_> = set.iter().collect();
    let about = &set.provenance;
    let problems = (&about.problems, about.problem_count, about.ends_in_problem);
    format!("{problems:?} {:?} {:?} {features:?}", about.notes, set.native_bounds())
}

#[track_caller]
fn assert_same(text: &str, layout: Layout, options: &TableOptions) {
    let whole = outcome(text, layout, options, usize::MAX >> 40);
    for window_bytes in [100, 333, 1500] {
        assert_eq!(outcome(text, layout, options, window_bytes), whole, "{window_bytes}: {text}");
    }
}

fn items(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(",\n")
}

/// Features whose x starts at `first_x`. Some have no geometry, and one is not JSON.
fn features(first_x: f64) -> String {
    items(30, |index| {
        let x = first_x + index as f64 * 10.5;
        let point = format!(r#"{{"type":"Point","coordinates":[{x},4.5e1]}}"#);
        let geometry = match index {
            7 | 29 => "null",
            11 => "{oops}",
            _ => &point,
        };
        format!(
            r#"{{"type":"Feature","properties":{{"name":"Zürich ]}} {index}"}},"geometry":{geometry}}}"#
        )
    })
}

fn documents() -> Vec<String> {
    let degrees = features(-170.0);
    let metres = features(500_000.0);
    let crs = |name| format!(r#""crs":{{"type":"name","properties":{{"name":"{name}"}}}}"#);
    let utm = crs("EPSG:32633");
    let unplaced = items(25, |index| format!(r#"{{"status":"waiting for fix {index}"}}"#));
    let fixes = items(25, |index| format!(r#"{{"lat":48.{index},"lon":11.5}} /* fix */"#));
    let esri = items(25, |index| {
        format!(r#"{{"attributes":{{"OID":{index}}},"geometry":{{"x":{index}000,"y":5}}}}"#)
    });
    let collection = format!(r#"{{"type":"FeatureCollection","features":[{degrees}]}}"#);
    vec![
        format!("// comment\nvar places = {collection};\n"),
        format!("{collection}\n{collection}\nwords\n\u{1e}{collection}"),
        format!("{{{utm},\"features\":[{metres}]}}"),
        format!("{{\"features\":[{metres}],\n{utm}}}\n{collection}"),
        format!("{{\"features\":[{degrees}],\n{}}}", crs("EPSG:4277")),
        format!("{{\"features\":[{degrees}],\n{}}}", crs("urn:ogc:def:crs:OGC:1.3:CRS84")),
        format!("{{\"features\":[{metres}]}}"),
        format!("{{\"features\":[{}]}}", features(0.0)),
        format!("{{\"features\":[{degrees}],\"numberMatched\":99}}"),
        format!("{{\"features\":[{degrees}],\"exceededTransferLimit\":true}}"),
        format!("{{\"features\":[{degrees}],\n\n\"bbox\": oops}}\n{collection}"),
        format!("{{\"features\":[{degrees}, oops, {degrees}]}}"),
        format!(
            r#"{{"features":[{esri}],"spatialReference":{{"wkid":3857}},"objectIdFieldName":"OID"}}"#
        ),
        format!("[{unplaced},\n{fixes},\n{unplaced}]"),
        format!("[{unplaced}]"),
        format!("{{\"data\":{{\"fixes\":[{fixes}]}}}}"),
        format!(
            "{{\"log\":[{unplaced}],\n\"a\":[{fixes}],\n\"b\":[{{\"c\":1}},{{\"lat\":1,\"lon\":2}}],\n\"d\":[{fixes}]}}"
        ),
        format!("{{\"fixes\":[{fixes}],\"lat\":1,\"lon\":2}}"),
        format!("{{\"lat\":1,\"lon\":2,\"fixes\":[{fixes}]}}"),
        degrees,
    ]
}

#[test]
fn documents_read_the_same_whole_or_cut_short() {
    let from = "EPSG:32633".parse().ok();
    let mut with_from = TableOptions::default();
    with_from.crs.from = from;
    let mut random = fastrand::Rng::with_seed(1);
    for text in documents() {
        assert_same(&text, Layout::Documents, &with_from);
        let cuts = [text.len(), text.len() - 1, random.usize(..text.len()), text.len() / 2];
        for end in cuts {
            let start = &text[..text.floor_char_boundary(end)];
            assert_same(start, Layout::Documents, &TableOptions::default());
        }
    }
}

#[test]
fn lines_read_the_same_with_any_ending() {
    let mut options = TableOptions::default();
    options.crs.from = "EPSG:32633".parse().ok();
    for ending in ["\n", "\r\n", "\r"] {
        assert_same(&features(0.0).replace(",\n", ending), Layout::Lines, &options);
    }
}
