//! Checks every row of `tests/data/typed-places.tsv`, a table of positions as people type them.

use super::name_of;
use crate::coords::LatLon;
use crate::notation::{Meaning, interpret, read};

/// The table's rows: input, latitude, longitude, the name of the case, and the tolerance in
/// degrees. The latitude is ERROR or AMBIGUOUS if the input has no single position.
pub fn rows() -> impl Iterator<Item = [&'static str; 5]> {
    let lines = include_str!("../../../tests/data/typed-places.tsv").lines();
    lines.map(|line| line.split('\t').collect::<Vec<_>>().try_into().unwrap())
}

#[test]
fn plain_rows_are_read_without_doubt() {
    let mut wrong = Vec::new();
    for [input, lat, lon, case, tolerance] in rows() {
        let (Ok(lat), Ok(lon)) = (lat.parse::<f64>(), lon.parse::<f64>()) else { continue };
        let tolerance: f64 = tolerance.parse().unwrap();
        let near = |at: LatLon| (at.lat() - lat).abs().max((at.lon() - lon).abs()) <= tolerance;
        match read(input) {
            Ok(readings) if near(readings.best.position) && readings.doubt.is_none() => {}
            other => wrong.push(format!("{case}: {other:?}")),
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn error_rows_name_their_cause() {
    for [input, _, _, case, _] in rows().filter(|row| row[1] == "ERROR") {
        let cause = match case {
            "nmea-no-fix" => "no fix",
            "range-lat" => "neither number can be a latitude",
            "range-lon-letter" => "longitude 181.2 is outside",
            "dms-minutes" => "minutes are 61",
            "dms-fraction-then-minutes" => "fractional degrees",
            "same-axis" => "two latitudes",
            "sign-conflict" => "minus sign contradicts N",
            "incomplete" => "only one number",
            "labelled-incomplete" => "longitude is missing",
            "not-finite" => "not numbers",
            "typo" => "two decimal points",
            "blank" => "empty",
            "wkt-empty" => "no position",
            "wkt-swapped" => "swapping",
            "geo-uri-text" => "place name only",
            "google-short" => "shortened link",
            "osm-object" => "object id",
            "tile-range" => "140 is not a tile column at zoom 5",
            "mgrs-digits" => "digits",
            "mgrs-letters" => "I and O",
            "nmea-minutes" => "minutes are 72",
            _ => panic!("no cause is listed for {case}"),
        };
        let message = read(input).unwrap_err().to_string();
        assert!(message.contains(cause), "{case}: {message}");
        match case {
            "geo-uri-text" => assert_eq!(name_of(input), "Central Station"),
            _ => assert!(interpret(input).is_err(), "{case}"),
        }
    }
}

#[test]
fn ambiguous_rows_are_never_read_silently() {
    for [input, _, _, case, _] in rows().filter(|row| row[1] == "AMBIGUOUS") {
        let shown = |at: LatLon| format!("{:.2},{:.2}", at.lat(), at.lon());
        let outcome = match interpret(input) {
            Ok(Meaning::Position(readings)) => {
                assert!(readings.doubt.is_some(), "{case}");
                let all = [readings.best].into_iter().chain(readings.alternatives);
                all.map(|reading| shown(reading.position)).collect::<Vec<_>>().join(" or ")
            }
            Ok(Meaning::Name { codes, .. }) if codes.is_empty() => "only a name".to_owned(),
            Ok(Meaning::Name { codes, .. }) => format!("a name or {}", shown(codes[0].position)),
            Ok(Meaning::ShortPlusCode { locality, .. }) => format!("near '{locality}'"),
            Err(error) => error.to_string(),
        };
        let expected = match case {
            "utm-s-both-fit" => "37.11,-70.44 or -53.16,-70.92",
            "utm-s-both-fit-us" => "35.69,-105.94 or -54.59,-106.31",
            "bare-metres" => "Web Mercator metres it is 52.22970, 21.01220",
            "plus-code-short" => "near ''",
            "plus-code-locality" => "near 'Kigali, Rwanda'",
            "swapped-detectable" => "-33.87,151.21",
            "array-order" => "59.91,10.75 or 10.75,59.91",
            "decimal-comma-one" => "48.00,2.00",
            "decimal-comma-three-parts" => "48.00,20.00 or 48.20,16.00 or 48.00,20.16",
            "lon-over-180" => "21.30,-157.90",
            "sign-repeated" => "-33.90,18.40 or 33.90,18.40",
            "hemisphere-o" => "40.42,-3.70 or 40.42,3.70",
            "nmea-no-letters" => "NMEA ddmm.mmm without its letters (48.11730, 11.51667) or metres",
            "tile-or-hash" => "84.66,-164.00 or 45.00,12.00",
            "word-or-geohash" => "only a name",
            "maidenhead-or-geohash" => "41.73,-72.71 or 80.37,-88.27",
            "postcode-or-maidenhead" => "a name or -17.50,-97.00",
            _ => panic!("no outcome is listed for {case}"),
        };
        assert!(outcome.contains(expected), "{case}: {outcome}");
    }
}
