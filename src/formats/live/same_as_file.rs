//! Gives the same text to a file's reader and to a stream's, and requires the same result.

use std::io::Cursor;

use super::{LineReader, Lines, Report};
use crate::features::{Feature, FeatureSet, Geometry};
use crate::formats::open::open_input;
use crate::formats::{CrsOptions, Data, Input, OpenOptions, TableOptions};

fn opened(text: &str, table: &TableOptions) -> FeatureSet {
    let input = Input::from_stream("test", Cursor::new(text.to_owned()));
    let options = OpenOptions { table: table.clone(), ..OpenOptions::default() };
    let opened = open_input(input, &options).unwrap_or_else(|error| panic!("{text}: {error}"));
    match opened.datasets.into_iter().next().unwrap().data {
        Data::Features(set) => set,
        _ => panic!("{text} was not read whole"),
    }
}

#[derive(Default)]
struct Followed {
    features: Vec<Feature>,
    notes: Vec<String>,
    bad_lines: usize,
}

/// Feeds the text a few bytes at a time, as a slow pipe would.
fn followed(text: &str, table: &TableOptions) -> Followed {
    let mut reader = LineReader::new(table.clone(), None).unwrap();
    let mut followed = Followed::default();
    let mut read = |line: Result<&str, _>| {
        let outcome = reader.read(line.unwrap(), |report| match report {
            Report::Place(feature) => followed.features.push(*feature),
            Report::Note(note) if !followed.notes.contains(&note) => followed.notes.push(note),
            Report::Note(_) | Report::Remove(_) => {}
        });
        followed.bad_lines += usize::from(outcome.is_err());
    };
    let mut lines = Lines::default();
    for piece in text.as_bytes().chunks(7) {
        lines.feed(piece, &mut read);
    }
    lines.end_line(read);
    followed
}

/// Describes features by their first position and their fields' names, as in `48.10,11.50 id speed`.
fn outline(features: &[Feature]) -> String {
    let describe = |feature: &Feature| {
        let position = feature.parts[0].first_position().unwrap();
        let keys = feature.attributes().map(|(key, _)| format!(" {key}"));
        format!("{:.2},{:.2}{}", position.lat(), position.lon(), keys.collect::<String>())
    };
    features.iter().map(describe).collect::<Vec<_>>().join(" | ")
}

/// Checks both readers with each line end. Returns the notes that they agree on.
#[track_caller]
fn assert_both_give(text: &str, table: &TableOptions, expected: &str) -> String {
    let mut notes = String::new();
    for line_end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', line_end);
        let set = opened(&text, table);
        let from_file: Vec<_> = set.iter().map(|feature| feature.into_owned()).collect();
        let stream = followed(&text, table);
        assert_eq!(outline(&from_file), expected, "as a file: {text}");
        assert_eq!(outline(&stream.features), expected, "as a stream: {text}");
        for (one, other) in from_file.iter().zip(&stream.features) {
            assert_eq!((&one.parts, &one.attributes), (&other.parts, &other.attributes), "{text}");
            assert_eq!(one.style, other.style, "{text}");
            assert!(one.name().is_empty() || one.name() == other.name(), "{text}");
        }
        assert_eq!(set.provenance.problem_count, stream.bad_lines, "{text}");
        assert_eq!(set.provenance.notes, stream.notes, "{text}");
        notes = set.provenance.notes.join("\n");
    }
    notes
}

#[rustfmt::skip]
const KNOWN: &[(&str, &str)] = &[
    ("{\"name\":\"a\",\"speed\":5,\"lat\":48.1,\"lon\":11.5}\n{\"name\":\"b\",\"lat\":48.2,\"lon\":11.6}\n",
        "48.10,11.50 name speed lat lon | 48.20,11.60 name lat lon"),
    ("id=a speed=5 lat=48.1 lon=11.5\nid=b speed=9 lat=48.2 lon=11.6", "48.10,11.50 id speed lat lon | 48.20,11.60 id speed lat lon"),
    ("id=a lat=48,1 lon=11,5\nid=b; lat=48.2 S; lon=11.6 W", "48.10,11.50 id lat lon | -48.20,-11.60 id lat lon"),
    ("gps,id=a lat=48.1,lon=11.5,n=3i 1700000000000", "48.10,11.50 id lat lon n"),
    ("started\n[10:00:01] INFO {\"id\":\"a\",\"pos\":{\"lat\":48.1,\"lng\":11.5}} (3 ms)", "48.10,11.50 id pos.lat pos.lng"),
    ("owntracks/kim/phone {\"tid\":\"k\",\"lat\":48.1,\"lon\":11.5}", "48.10,11.50 tid lat lon"),
    ("{'id': 'a', 'lat': 48.1, 'lon': 11.5, 'ok': None}", "48.10,11.50 id lat lon ok"),
    ("{\"type\":\"Feature\",\"id\":7,\"properties\":{\"a\":[1,{\"b\":2}],\"stroke\":\"#f00\"},\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[11.5,48.1],[12,49]]}}\n\
      {\"type\":\"Point\",\"coordinates\":[11.6,48.2]}", "48.10,11.50 a stroke | 48.20,11.60"),
    ("\u{1e}{\"type\":\"Point\",\"coordinates\":[11.5,48.1]}\n\u{1e}{\"lat\":1,\"lon\":2}\n", "48.10,11.50 | 1.00,2.00 lat lon"),
    ("{\"lat\":1,\"lon\":2}\n{\"lat\":3,\"lon\":4.\n{\"lat\":91,\"lon\":4}\n{\"a\":1}\n{\"lat\":5,\"lon\":6}", "1.00,2.00 lat lon | 5.00,6.00 lat lon"),
    ("{\n  \"lat\": 1,\n  \"lon\": 2\n}\n{\n  \"lat\": 3,\n  \"lon\": 4\n}\n", "1.00,2.00 lat lon | 3.00,4.00 lat lon"),
    ("[{\"name\":\"a\",\"lat\":1,\"lon\":2},{\"name\":\"b\",\"lat\":3,\"lon\":4}]", "1.00,2.00 name lat lon | 3.00,4.00 name lat lon"),
    ("[\n  {\"stop_lat\": 1, \"stop_lon\": 2}\n]", "1.00,2.00 stop_lat stop_lon"),
    (r#"{"links":[{"rel":"self"}],"region":{"center":{"lat":9,"lon":9}},"data":{"stations":[{"lat":1,"lon":2}]}}"#, "1.00,2.00 lat lon"),
    (r#"{"A":{"lat":1,"lon":2},"B":{"lat":3,"lon":4},"C":{"lat":5,"lon":6}}"#, "1.00,2.00 lat lon id | 3.00,4.00 lat lon id | 5.00,6.00 lat lon id"),
    (r#"{"lat":37.81,"ns":"S","lon":144.96,"ew":"E"}"#, "-37.81,144.96 lat ns lon ew"),
    (r#"{"x":691611,"y":5334758,"srid":32632}"#, "48.14,11.58 x y srid"),
    (r#"{"crs":"PAD","lat":51.52,"lon":-0.18}"#, "51.52,-0.18 crs lat lon"),
    (r#"{"lnglat":[11.5,48.1]}"#, "48.10,11.50 lnglat"),
    (r#"{"seen":"48.1234,11.5678"}"#, "48.12,11.57 seen"),
    // Google's exports: Records.json, the semantic history, and the timelines of Android and iOS.
    (r#"{"locations":[{"latitudeE7":3956267296,"longitudeE7":1512000000,"activity":[{"type":"STILL"}]}]}"#, "-33.87,151.20 latitudeE7 longitudeE7 activity"),
    (r#"{"timelineObjects":[{"placeVisit":{"location":{"latitudeE7":482000000,"longitudeE7":163000000}}}]}"#,
        "48.20,16.30 placeVisit.location.latitudeE7 placeVisit.location.longitudeE7"),
    (r#"{"semanticSegments":[{"startTime":"2025-01-02","timelinePath":[{"point":"48.20°, 16.30°"}]},{"visit":{"topCandidate":{"placeLocation":{"latLng":"48.3°, 16.4°"}}}}]}"#,
        "48.20,16.30 point semanticSegments.startTime | 48.30,16.40 visit.topCandidate.placeLocation"),
    (r#"[{"visit":{"topCandidate":{"placeID":"x","at":"geo:48.2,16.3"}}}]"#, "48.20,16.30 visit.topCandidate.placeID visit.topCandidate.at"),
    (r#"{"spatialReference":{"wkid":102100},"features":[{"attributes":{"N":"a"},"geometry":{"x":1113195,"y":1118890}}]}"#, "10.00,10.00 N"),
    ("{\"class\":\"VERSION\",\"release\":\"3.25\"}\n{\"class\":\"TPV\",\"mode\":3,\"lat\":48.1,\"lon\":11.5}\n\
      {\"class\":\"SKY\",\"satellites\":[{\"PRN\":1}]}\n{\"class\":\"GST\",\"lat\":4.7,\"lon\":1.9}\n\
      {\"class\":\"POLL\",\"tpv\":[{\"class\":\"TPV\",\"mode\":2,\"lat\":1,\"lon\":2}],\"gst\":[{\"class\":\"GST\",\"lat\":4,\"lon\":1}]}\n\
      {\"class\":\"AIS\",\"scaled\":false,\"lat\":1800000,\"lon\":2400000}\n{\"class\":\"AIS\",\"lat\":91,\"lon\":181}",
        "48.10,11.50 class mode lat lon | 1.00,2.00 class mode lat lon | 3.00,4.00 class scaled lat lon"),
    ("id,lat,lon\na,48.1,11.5\n", "48.10,11.50 id lat lon"),
];

#[test]
fn a_known_layout_gives_the_same_features_and_no_note() {
    for (text, expected) in KNOWN {
        assert_eq!(assert_both_give(text, &TableOptions::default(), expected), "", "{text}");
    }
}

#[test]
fn a_guess_gets_the_same_note() {
    #[rustfmt::skip]
    let cases = [
        (r#"{"pos":[11.5,48.1]}"#, "48.10,11.50 pos", "--lat-column pos.0 --lon-column pos.1"),
        ("{\"pos\":[40,-105]}\n{\"pos\":[40,-75]}", "40.00,-105.00 pos | 40.00,-75.00 pos", "latitude first"),
        (r#"{"x":11.5,"y":48.1}"#, "48.10,11.50 x y", "x as longitude"),
        (r#"{"trip":{"start":"geo:1,2","end":"geo:3,4"}}"#, "1.00,2.00 trip.start trip.end", "\"trip.end\" has one too"),
        (r#"{"from_lat":1,"from_lon":2,"to_lat":3,"to_lon":4}"#, "1.00,2.00 from_lat from_lon to_lat to_lon", "\"to_lat\""),
        (r#"{"lat":1,"lon":2,"route":[{"lat":3,"lon":4}]}"#, "1.00,2.00 lat lon route", "--lat-column route.lat"),
        ("{\"class\":\"TPV\",\"mode\":1,\"lat\":9,\"lon\":9}\n{\"lat\":1,\"lon\":2}", "1.00,2.00 lat lon", "without a fix"),
    ];
    for (text, expected, note) in cases {
        let notes = assert_both_give(text, &TableOptions::default(), expected);
        assert!(notes.contains(note), "{text}: {notes}");
    }
}

#[test]
fn the_members_that_a_note_suggests_can_be_chosen() {
    for (text, [lat, lon], expected) in [
        (r#"{"pos":[11.5,48.1]}"#, ["pos.0", "pos.1"], "11.50,48.10 pos"),
        (
            r#"{"trip":{"start":"geo:1,2","end":"geo:3,4"}}"#,
            ["trip.end"; 2],
            "3.00,4.00 trip.start trip.end",
        ),
        (
            r#"{"lat":1,"lon":2,"route":[{"lat":3,"lon":4}]}"#,
            ["route.lat", "route.lon"],
            "3.00,4.00 lat lon",
        ),
    ] {
        let table = TableOptions {
            lat_column: Some(lat.into()),
            lon_column: Some(lon.into()),
            ..TableOptions::default()
        };
        assert_eq!(assert_both_give(text, &table, expected), "");
    }
}

/// The expected position was computed with PROJ's cs2cs.
#[test]
fn from_applies_to_the_same_records_and_gets_the_same_note_where_it_does_not() {
    let crs = CrsOptions { from: "EPSG:32632".parse().ok(), ..Default::default() };
    let table = TableOptions { crs, ..TableOptions::default() };
    for (text, expected, is_applied) in [
        (r#"{"x":691611,"y":5334758}"#, "48.14,11.58 x y", true),
        (r#"{"type":"Point","coordinates":[691611,5334758]}"#, "48.14,11.58", true),
        (r#"{"geometry":"POINT (691611 5334758)"}"#, "48.14,11.58", true),
        (r#"{"lat":48.1,"lon":11.5}"#, "48.10,11.50 lat lon", false),
        (r#"{"type":"Point","coordinates":[11.5,48.1]}"#, "48.10,11.50", false),
        (r#"{"x":0,"y":0,"epsg":3857}"#, "0.00,0.00 x y epsg", false),
        ("id=a lat=48.1 lon=11.5", "48.10,11.50 id lat lon", false),
        ("id,lat,lon\na,48.1,11.5\n", "48.10,11.50 id lat lon", false),
    ] {
        let notes = assert_both_give(text, &table, expected);
        assert_eq!(!notes.contains("--from was not applied"), is_applied, "{text}: {notes}");
    }
    for text in ["$GPGLL,4916.45,N,12311.12,W,225444,A\n", "48.1 11.5\n"] {
        let notes = followed(text, &table).notes;
        assert!(
            notes.len() == 1 && opened(text, &table).provenance.notes.contains(&notes[0]),
            "{text}: {notes:?}"
        );
    }
}

fn with_checksum(body: &str) -> String {
    format!("${body}*{:02X}", body.bytes().fold(0, |sum, byte| sum ^ byte))
}

/// A log becomes one track, and a stream moves one point, but both through the same positions.
#[test]
fn nmea_gives_a_fix_exactly_where_its_flags_and_its_checksum_allow() {
    const AT: &str = "4830.000,N,01130.000,E";
    let mut cases = Vec::new();
    for (quality, is_fix) in
        ["", "0", "1", "2", "3", "4", "5", "6", "7", "8"].map(|quality| (quality, quality > "0"))
    {
        cases.push((
            with_checksum(&format!("GPGGA,100001,{AT},{quality},08,1.0,5,M,47,M,,")),
            is_fix,
        ));
    }
    for (status, mode) in ["A", "V"]
        .into_iter()
        .flat_map(|status| ["", ",A", ",D", ",E", ",N", ",R"].map(|mode| (status, mode)))
    {
        let is_fix = status == "A" && mode != ",N";
        cases.push((
            with_checksum(&format!("GNRMC,100001,{status},{AT},0.1,,010125,,{mode}")),
            is_fix,
        ));
        cases.push((with_checksum(&format!("GPGLL,{AT},100001,{status}{mode}")), is_fix));
    }
    for modes in ["N", "NN", "NNNNNN", "A", "NA", "NNDN", "RF"] {
        let is_fix = modes.contains(|mode| mode != 'N');
        cases.push((with_checksum(&format!("GNGNS,100001,{AT},{modes},08,1.0,5,47,,,V")), is_fix));
    }
    let good = with_checksum(&format!("GPGGA,100001,{AT},1,08,1.0,5,M,47,M,,"));
    cases.extend([
        (good.replace("4830", "4831"), false),
        (good[..good.len() - 1].into(), false),
        (good[..good.len() - "*00".len()].into(), true),
        (format!("$GPGGA,100001,{AT}"), false),
        (format!("$GPGSV,1,1,0{good}"), true),
        (with_checksum(&format!("PGRMC,1,A,{AT}")), false),
    ]);
    let first = with_checksum("GPGLL,4700.000,N,01100.000,E,100000,A");
    for (sentence, is_fix) in cases {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = ["$SDDBT,7.7,f,2.3,M,1.3,F*05", &first, &sentence, ""].join(line_end);
            let stream = followed(&text, &TableOptions::default()).features;
            let fixes: Vec<_> = stream.iter().filter_map(Feature::position).collect();
            assert_eq!(fixes.len(), 1 + usize::from(is_fix), "{sentence}");
            let set = opened(&text, &TableOptions::default());
            assert_eq!(
                set.feature(0).parts,
                Feature::new(Geometry::Line(fixes)).parts,
                "{sentence}"
            );
        }
    }
}
