//! Tests of reading live lines in each format, splitting bytes into lines, and following a file.

use proptest::prelude::*;

use super::*;
use crate::features::Value;
use crate::formats::limits::Limit;

/// Reads `text` and summarises the results, separated by " | ". A report appears as "id@lat,lon",
/// "-id" or "note", and a line that fails appears as "bad".
fn reports_with(options: TableOptions, id_field: Option<&str>, text: &str) -> String {
    let mut reader = LineReader::new(options, id_field.map(String::from)).unwrap();
    let mut reports = Vec::new();
    for line in text.lines() {
        let outcome = reader.read(line, |report| {
            reports.push(match report {
                Report::Place(feature) => {
                    let position = feature.parts[0].first_position().unwrap();
                    let id = feature.id().map(ToString::to_string).unwrap_or_default();
                    format!("{id}@{:.2},{:.2}", position.lat(), position.lon())
                }
                Report::Remove(id) => format!("-{id}"),
                Report::Note(_) => "note".into(),
            });
        });
        if outcome.is_err() {
            reports.push("bad".into());
        }
    }
    reports.join(" | ")
}

#[track_caller]
fn assert_all(id_field: Option<&str>, cases: &[(&str, &str)]) {
    let reports = |text| reports_with(TableOptions::default(), id_field, text);
    let wrong = cases.iter().filter(|(text, expected)| reports(text) != *expected);
    let wrong: Vec<_> = wrong.map(|(text, _)| format!("{text:?} gave {}", reports(text))).collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn position_and_id_are_found_in_common_json_layouts() {
    assert_all(
        None,
        &[
            (
                r#"{"type":"Feature","id":7,"geometry":{"type":"Point","coordinates":[11.5,48.1]},"properties":null}"#,
                "7@48.10,11.50",
            ),
            (
                r#"{"type":"Feature","geometry":{"type":"Point","coordinates":[11.5,48.1,3]},"properties":{"ID":"a"}}"#,
                "a@48.10,11.50",
            ),
            (r#"{"type":"Feature","id":"7","geometry":null,"properties":{}}"#, "-7"),
            (r#"{"type":"Point","coordinates":[11.5,48.1]}"#, "@48.10,11.50"),
            ("\u{1e}{\"id\":\"a\",\"lng\":\"11.5\",\"Latitude\":\"48.1\"},", "a@48.10,11.50"),
            (
                r#"{"id":"a","dest_lat":1.0,"dest_lon":2.0,"lat":48.1,"lon":191.5}"#,
                "a@48.10,-168.50",
            ),
            (
                r#"{"id":"a","position":{"latitudeE7":481000000,"longitudeE7":115000000}}"#,
                "a@48.10,11.50",
            ),
            (r#"{"id":"a","geoip":{"location":"48.1,11.5"}}"#, "a@48.10,11.50"),
            (r#"{"id":"a","geometry":"POINT (11.5 48.1)"}"#, "a@48.10,11.50"),
            (r#"{"id":"a","lat":null,"lon":null}"#, "-a"),
            (
                r#"owntracks/kim/phone {"_type":"location","id":"k","lat":48.1,"lon":11.5}"#,
                "k@48.10,11.50",
            ),
            (
                r#"{"now":1,"aircraft":[{"id":"a","lat":1,"lon":2},{"id":"b"},{"id":"c","lat":3,"lon":4}]}"#,
                "a@1.00,2.00 | c@3.00,4.00 | bad",
            ),
            ("{'id': 'a', 'lat': 48.1, 'lon': 11.5, 'ok': None}", "a@48.10,11.50"),
            ("{\n  \"id\": \"a\",\n  \"lat\": 48.1, \"lon\": 11.5\n}", "a@48.10,11.50"),
            ("{\n  \"id\": \"a\",\n{\"lat\":1,\"lon\":2}", "@1.00,2.00 | bad"),
            ("\x1b[1;39m{\x1b[0m\"id\":\x1b[0;32m\"a\",\"lat\":1,\"lon\":2}\x1b[m", "a@1.00,2.00"),
            (r#"{"payload":{"latitude_i":481000000,"longitude_i":115000000}}"#, "@48.10,11.50"),
            (r#"{"id":"a","lat":111.5,"lon":48.1}"#, "bad"),
            (r#"{"id":"a","pos":[11.5,48.1]}"#, "note | a@48.10,11.50"),
            (r#"{"id":"a","location":"Berlin"}"#, "bad"),
            (r#"{"id":"a","lat":48.1,"lon":11."#, "bad"),
            (r#"{"geometry":null}"#, "bad"),
        ],
    );
    assert_all(
        Some("vehicle.id"),
        &[
            (
                r#"{"id":"e1","vehicle":{"id":"bus"},"position":{"latitude":48.1,"longitude":11.5}}"#,
                "bus@48.10,11.50",
            ),
            (r#"{"id":"e1","lat":48.1,"lon":11.5}"#, "note | @48.10,11.50"),
        ],
    );
}

#[test]
fn rows_follow_their_header_even_when_that_changes() {
    assert_all(
        None,
        &[
            ("lon,lat,id\n11.5,48.1,a\n,,a", "a@48.10,11.50 | -a"),
            ("id;Breite;Länge\na;48,1;11,5", "a@48.10,11.50"),
            ("id lat lon\na 48.1 11.5", "a@48.10,11.50"),
            ("\u{feff}id\tWKT\na\tPOINT (11.5 48.1)", "a@48.10,11.50"),
            (
                "# made by a logger\nid,lat,lon\nbroken\na,48.1,11.5\na,48.1\n",
                "bad | a@48.10,11.50 | bad",
            ),
            (
                "id,lat,lon\na,1.5,2.5\nid,lat,lon\na,1.5,2.5\nid,lon,lat\na,1.5,2.5",
                "a@1.50,2.50 | a@1.50,2.50 | a@2.50,1.50",
            ),
            (
                "id,lat,lon\na,1.5,2.5\nerror lat and lon missing\na,3.5,4.5",
                "a@1.50,2.50 | bad | a@3.50,4.50",
            ),
            (
                "==> a.csv <==\nid,lat,lon\na,1.5,2.5\n\n==> b.csv <==\nid,lon,lat\nb,1.5,2.5",
                "a@1.50,2.50 | b@2.50,1.50",
            ),
            ("id,x,y\na,691611,5334758", "bad"),
        ],
    );
    let lat_column = Some("3".into());
    let lon_column = Some("2".into());
    let numbered = TableOptions { lat_column, lon_column, ..TableOptions::default() };
    assert_eq!(
        reports_with(numbered, Some("1"), "a,11.5,48.1\nb,12.5,49.1"),
        "a@48.10,11.50 | b@49.10,12.50"
    );
    // The expected position was computed with PROJ's cs2cs.
    let utm = TableOptions {
        crs: crate::formats::CrsOptions { from: "EPSG:32632".parse().ok(), ..Default::default() },
        ..TableOptions::default()
    };
    let lines =
        "{\"id\":\"j\",\"x\":691611,\"y\":5334758}\np 691611 5334758\nid,x,y\nt,691611,5334758";
    assert_eq!(reports_with(utm, None, lines), "j@48.14,11.58 | p@48.14,11.58 | t@48.14,11.58");
}

#[test]
fn a_name_may_accompany_any_notation() {
    assert_all(
        None,
        &[
            ("bus7 48.1 11.5", "bus7@48.10,11.50"),
            ("48.1,11.5,truck-12", "truck-12@48.10,11.50"),
            ("\"Bus 7\",48.1,11.5,30", "Bus 7@48.10,11.50"),
            ("211234560,48.1,11.5", "211234560@48.10,11.50"),
            ("2026-01-01T10:00:00Z N628TS 48.1 -11.5", "N628TS@48.10,-11.50"),
            ("1767261600.25 aa:bb:cc:00:11:22 48.1 11.5", "aa:bb:cc:00:11:22@48.10,11.50"),
            ("Kim: 48°06'N 11°30'W", "Kim@48.10,-11.50"),
            ("48.1 S 11.5 W Sea Bird", "Sea Bird@-48.10,-11.50"),
            ("Alpha 32U 691611 5334758", "Alpha@48.14,11.58"),
            ("32U 691611 5334758", "@48.14,11.58"),
            ("team2 32UPU9161134758", "team2@48.14,11.58"),
            ("walker TQ 30 80", "walker@51.51,-0.12"),
            ("node lon=11.5 lat=48.1", "node@48.10,11.50"),
            ("zone POLYGON ((11.5 48.1, 12.5 48.1, 12.5 49.1, 11.5 48.1))", "zone@48.10,11.50"),
            ("Dec 24 10:00:01 host tracker[12]: bus7 48.1 11.5", "bus7@48.10,11.50"),
            ("level=info msg=\"at lat=1\" id=bus7 lat=48.1 lon=11.5", "bus7@48.10,11.50"),
            ("gps,id=a lat=48.1,lon=11.5 1700000000000", "a@48.10,11.50"),
            ("ship 10 20", "ship@10.00,20.00"),
            ("a 48.1 11.5 520.5", "note | a@48.10,11.50"),
            ("a 111.5 48.1", "bad"),
            ("connection reset by peer", "bad"),
            ("retry 3 of 5", "bad"),
            ("u4pruy", "bad"),
            ("   \n# a comment", ""),
        ],
    );
}

/// The sentences are the examples that descriptions of NMEA commonly use.
#[test]
fn values_from_several_nmea_sentences_are_combined() {
    let text = "$GPRMC,123519,A,4807.038,N,01131.000,E,022.4,084.4,230394,003.1,W*6A\n\
        $GPGSV,2,1,08,01,40,083,46,02,17,308,41,12,07,344,39,14,22,228,45*75\n\
        $GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47";
    let mut reader = LineReader::new(TableOptions::default(), None).unwrap();
    let mut last = None;
    for line in text.lines() {
        reader.read(line, |report| last = Some(report)).unwrap();
    }
    let Some(Report::Place(fix)) = last else { panic!("{last:?}") };
    let values = ["speed", "course", "altitude"].map(|key| fix.get(key).and_then(Value::as_f64));
    assert_eq!((fix.name(), values), ("GPS", [11.52, 84.4, 545.4].map(Some)));
    assert_all(
        None,
        &[
            ("boat $GPGLL,4916.45,N,12311.12,W,225444,A", "boat@49.27,-123.19"),
            ("$GPGGA,123519,4907.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47", "bad"),
        ],
    );
}

fn lines_of(pieces: &[&[u8]]) -> Vec<Result<String, Limit>> {
    let mut lines = Lines::default();
    let mut found = Vec::new();
    for piece in pieces {
        lines.feed(piece, |line| found.push(line.map(String::from)));
    }
    found
}

#[test]
fn a_line_past_the_limit_is_dropped_and_the_next_is_read() {
    let found = lines_of(&[&[b'x'; 1 << 20], b"x\r", b"\nnext\n"]);
    assert_eq!(found, [Err(Limit::Line), Ok("next".into())]);
}

#[test]
fn a_growing_file_starts_over_when_it_is_rewritten_or_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log");
    std::fs::write(&path, "one ").unwrap();
    let mut file = GrowingFile::open(&path).unwrap();
    let mut read_new_text = || {
        let mut buffer = [0; 3];
        let mut text = String::new();
        let mut empty_reads = 0;
        while empty_reads < 2 {
            match file.read(&mut buffer).unwrap() {
                Growth::Bytes(count) => text += str::from_utf8(&buffer[..count]).unwrap(),
                Growth::Restart => text += "|",
                Growth::Nothing => empty_reads += 1,
            }
        }
        text
    };
    assert_eq!(read_new_text(), "one ");
    std::fs::write(&path, "one two ").unwrap();
    assert_eq!(read_new_text(), "two ");
    std::fs::write(&path, "longer than before ").unwrap();
    assert_eq!(read_new_text(), "|longer than before ");
    std::fs::rename(&path, path.with_extension("1")).unwrap();
    assert_eq!(read_new_text(), "");
    std::fs::write(path.with_extension("1"), "longer than before late ").unwrap();
    std::fs::write(&path, "new").unwrap();
    assert_eq!(read_new_text(), "late |new");
}

proptest! {
    #![proptest_config(crate::testing::seeded(2000))]

    #[test]
    fn lines_do_not_depend_on_where_the_bytes_are_cut(text in "[a東\r\n]{0,30}", cut in 0..90usize) {
        let (first, rest) = text.as_bytes().split_at(cut.min(text.len()));
        prop_assert_eq!(lines_of(&[first, rest]), lines_of(&[text.as_bytes()]));
    }

    #[test]
    fn no_line_disturbs_the_next_or_brings_a_control_character(
        words in prop::collection::vec(prop::sample::select(&[
            "{", "}", "[", "]", "\"", ":", ",", " ", "\t", "id", "lat", "lon", "geometry", "null", "48.1",
            "-1e999", "$GPGGA,", "*", "N", "°", "\u{1b}[2J", "\\u001b", "\u{9b}", "POINT(", "#", "東",
        ][..]), 0..14)
    ) {
        let mut reader = LineReader::new(TableOptions::default(), None).unwrap();
        let mut reports = Vec::new();
        _ = reader.read(&words.concat(), |report| reports.push(report));
        _ = reader.read(r#"{"id":"\u001b[2J","lat":1,"lon":2}"#, |report| reports.push(report));
        prop_assert!(matches!(reports.last(), Some(Report::Place(last)) if last.name() == "[2J"));
        for report in reports {
            let Report::Place(feature) = report else { continue };
            let shown = format!("{}{:?}", feature.name(), feature.details());
            prop_assert!(!shown.contains(char::is_control) && !shown.contains("\\u{1b}"), "{}", shown);
        }
    }
}
