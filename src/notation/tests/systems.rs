//! Tests of national grids, and of coordinate systems and datums that a text states.

use proptest::prelude::*;

use crate::coords::{Bounds, LatLon};
use crate::notation::{Notation, read};
use crate::testing::{assert_near, seeded};

/// The rows of `positions.tsv`: input, latitude, longitude, a label, and the tolerance in degrees.
pub fn rows() -> impl Iterator<Item = [&'static str; 5]> {
    let lines = include_str!("../../../tests/data/positions.tsv").lines();
    lines.map(|line| line.split('\t').collect::<Vec<_>>().try_into().unwrap())
}

fn at(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

#[test]
fn every_row_is_read_without_doubt() {
    let mut wrong = Vec::new();
    for [input, lat, lon, _, tolerance] in rows() {
        let [lat, lon, tolerance] = [lat, lon, tolerance].map(|text| text.parse::<f64>().unwrap());
        let near = |at: LatLon| (at.lat() - lat).abs().max((at.lon() - lon).abs()) <= tolerance;
        match read(input) {
            Ok(readings) if near(readings.best.position) && readings.doubt.is_none() => {}
            other => wrong.push(format!("{input} is {lat}, {lon}: {other:?}")),
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn whatever_is_assumed_or_ignored_is_reported() {
    for (text, doubt) in [
        ("48.858, 2.340 NAD27", "NAD27 was not applied"),
        ("48.858, 2.340 GCJ-02", "GCJ-02 was not applied"),
        ("39.9, 116.4 Beijing 1954", "Beijing 1954 was not applied"),
        ("9.05, 7.49 datum: Minna", "Minna was not applied"),
        ("SU 1224 4219 ED50", "ED50 was not applied"),
        ("35.6812, 139.7671 Tokyo", "datum was not applied"),
        ("51°30'N 0°07'W EPSG:27700", "EPSG:27700 was not applied"),
        ("EPSG:4326 2.35 48.85", "either order fits"),
        ("EPSG:31467 5404000 3513000", "northing first"),
        ("EPSG:28992 900000 2000000", "outside the area"),
        ("2683250, 1247950", "Swiss grid"),
        ("GPSLatitude=37.8 GPSLatitudeRef=S GPSLongitude=144.9", "tag is missing"),
        ("parked at SU 1224 4219 today", "among other words"),
        ("J3527", "road"),
        ("N37 E120", "Eircode"),
        ("ABCD1234", "an id"),
        ("nkkh4322", "read as GEOREF"),
        ("48.8583-2.2945", "a range"),
        ("gcpvj0", "a name or an id"),
    ] {
        let readings = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(
            readings.doubt.as_ref().is_some_and(|actual| actual.contains(doubt)),
            "{text}: {readings:?}"
        );
    }
}

#[test]
fn errors_give_their_cause() {
    for (text, cause) in [
        ("SU 1224 421", "as many digits"),
        ("EPSG:27700", "no point"),
        ("h3:881f115839ffff0", "not the index"),
        ("0101000020E6100000F6285C8FC27523408FC2F5285C2F", "cut short"),
        ("<coordinates>1,2 3,4</coordinates>", "shape"),
        ("bbox=500000,170000,540000,190000", "add EPSG"),
        ("GPSLatitude=-37.8 GPSLatitudeRef=N GPSLongitude=1 GPSLongitudeRef=E", "contradicts"),
        ("N 38 43 9 W", "where the first angle ends"),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_box_and_a_square_carry_their_extent() {
    let extent = |text| read(text).unwrap().best.extent;
    assert_eq!(extent("bbox=10.6,59.8,10.9,60"), Bounds::from_edges([10.6, 59.8, 10.9, 60.0]));
    assert_eq!(extent("bbox=170,-20,-170,-10"), Bounds::from_edges([170.0, -20.0, 190.0, -10.0]));
    let kilometre = extent("SU1242").unwrap();
    assert_near(kilometre.north - kilometre.south, 0.009, 1e-4);
}

#[test]
fn national_grids_are_written_where_they_apply() {
    // The middles of these squares, by PROJ.
    assert_eq!(Notation::Osgb.write(at(51.508470, -0.127010)), "TQ 30080 80500");
    assert_eq!(Notation::Irish.write(at(53.349800, -6.260241)), "O 15904 34671");
    assert_eq!(Notation::H3.write(at(48.858, 2.34)), "8f1fb4675225219");
    let british = [
        at(49.91, -6.31), // Scilly
        at(57.81, -8.57), // St Kilda
        at(60.85, -0.88), // Unst
        at(54.07, -4.8),  // Isle of Man
        at(51.13, 1.38),  // Dover
    ];
    let irish = [
        at(55.3, -6.2),   // Rathlin
        at(55.38, -7.37), // Malin Head
        at(52.07, -10.6), // the Blaskets
        at(54.6, -5.93),  // Belfast
    ];
    let applies =
        |place| [Notation::Osgb, Notation::Irish].map(|grid| grid.try_write(place).is_ok());
    assert_eq!(british.map(applies), [[true, false]; 5]);
    assert_eq!(irish.map(applies), [[false, true]; 4]);
    let calais = at(50.95, 1.85);
    assert_eq!(applies(calais), [false; 2]);
    assert_eq!(Notation::Osgb.write(calais), Notation::Decimal.write(calais));
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn positions_around_the_british_isles_read_back_without_doubt(lat in 49.5..61.5, lon in -11.0..2.5) {
        for notation in [Notation::Osgb, Notation::Irish, Notation::H3, Notation::Geohash, Notation::Mgrs] {
            let text = notation.write(at(lat, lon));
            let readings = read(&text).unwrap();
            let back = readings.best.position;
            prop_assert!((back.lat() - lat).hypot(back.lon() - lon) < 3e-5, "{text}: {back:?}");
            prop_assert_eq!(readings.doubt, None, "{}", text);
        }
    }
}
