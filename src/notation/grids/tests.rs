//! Tests of the grid parsers, through `grids::read`.

use proptest::prelude::*;

use super::*;
use crate::coords::LatLon;
use crate::testing::{assert_near, seeded};

/// Asserts that the text has exactly these readings, as latitude and longitude, in this order.
#[track_caller]
fn assert_reads(text: &str, expected: &[(f64, f64)], tolerance: f64) {
    let readings = read(text);
    assert_eq!(readings.len(), expected.len(), "{text}: {readings:?}");
    for (reading, (lat, lon)) in readings.into_iter().zip(expected) {
        let position = reading.unwrap().position;
        let error = (position.lat() - lat).abs().max((position.lon() - lon).abs());
        assert!(error <= tolerance, "{text}: {position:?}");
    }
}

#[test]
fn each_grid_has_one_reading() {
    for (text, lat, lon) in [
        ("55G 526720mE 5252226mN", -42.882_097_71, 147.327_194_13),
        ("zone 55 G, 5252226 m N, 526720 m E", -42.882_097_71, 147.327_194_13),
        ("E 526720 N 5252226 (UTM 55G, WGS84)", -42.882_097_71, 147.327_194_13),
        ("10 T 0525119 5040235", 45.515_195_70, -122.678_397_66),
        ("UTM 30N 595556 5962335", 53.800_796_70, -1.549_103_43),
        ("18 south 277617 8667488", -12.046_399_04, -77.042_804_15),
        ("18S 277617 8667488", -12.046_399_04, -77.042_804_15),
        ("UPS n 1642958.871 1574494.952", 85.0, -40.0),
        ("B 2876063.289 1845526.405", -82.0, 100.0),
        ("32UPU9161134758", 48.137_203_93, 11.575_604_02),
        ("USNG: 11S MS 8490 1978", 32.715_730_63, -117.161_074_67),
        ("5qkb809829", 19.729_974_61, -155.090_161_58),
        ("31UDQ", 49.200_756_206, 2.313_637_994),
        ("YYE1234567890", 87.312_060_265, -38.954_639_011),
        ("B KL 123 456", -83.441_799_788, 102.225_698_866),
        ("6CQXHR43+C6", 5.556_062_5, -0.196_937_5),
        ("588mc9x8+rm4", -23.550_487_5, -46.633_296_87),
        ("8PV8WW00+", 47.925, 106.925),
        ("https://plus.codes/796RWF9R%2B38", 14.917_687_5, -23.509_187_5),
        ("u05kq514x", 45.764_000_42, 4.835_679_53),
        ("geohash:U05KQ514X", 45.764_000_42, 4.835_679_53),
        ("geohash:dr4e3", 39.968_261_72, -75.168_457_03),
        ("http://geohash.org/wydm9qy8", 37.566_461_56, 126.978_092_19),
        ("GF05TJ", -34.604_166_67, -58.375),
        ("PM95uq23", 35.681_25, 139.6875),
        ("EH12", -17.5, -97.0),
        ("https://osm.org/go/0jfaIJOm", 50.450_103_88, 30.523_399_11),
        ("https://www.openstreetmap.org/go/T0F96OLz-?m=", 40.760_795_47, -111.890_999_08),
    ] {
        assert_reads(text, &[(lat, lon)], if text.contains("/go/") { 1.28e-5 } else { 1e-7 });
    }
}

#[test]
fn ambiguous_text_gives_the_likeliest_reading_first() {
    assert_reads("19S 371837 4107791", &[(37.10768, -70.44242), (-53.1638, -70.9171)], 1e-4);
    assert_reads("fn31pr", &[(41.7292, -72.7083), (80.3732, -88.2697)], 1e-4);
    assert_eq!(read("UTM 31 451589 5411880").len(), 2);
}

#[test]
fn errors_give_their_cause() {
    for (text, cause) in [
        ("32UPU9160034", "odd number of digits"),
        ("32UIO12345678", "I and O"),
        ("31U DQ 515 11880", "same number of digits"),
        ("31VEM1234", "no square EM"),
        ("61UDQ1234", "zone 61"),
        ("61U 451589 5411880", "zone 61"),
        ("31I 451589 5411880", "not a latitude band"),
        ("31C 451589 5411880", "outside UTM's band C"),
        ("31U 5411880 451589", "easting"),
        ("UPS north 100000 100000", "too far from the pole"),
        ("6CQXHR43+C", "at least two"),
        ("6CQXHA43+C6", "made of"),
        ("XCQXHR43+C6", "beyond the globe"),
        ("geohash:oil", "other than a, i, l and o"),
        ("osm.org/go/!", "damaged"),
    ] {
        let readings = read(text);
        assert!(
            matches!(&readings[..], [Err(error)] if error.to_string().contains(cause)),
            "{text}: {readings:?}"
        );
    }
}

#[test]
fn other_text_is_left_alone() {
    let texts = "|90210|Bern|BAN|12 Elm 90210|21 Jan 2024|46N078W|4620N07805W|48 N 2 20|3346+9Q\
        |48.858, 2.340|N483000 E0022000|48,858123,234567|14/8290/6119|東京";
    for text in texts.split('|') {
        assert_eq!(read(text), [], "{text}");
    }
}

#[test]
fn a_code_carries_its_cell_and_a_link_its_zoom() {
    let first = |text| read(text).remove(0).unwrap();
    assert_eq!(first("EH12").extent, Bounds::from_edges([-98.0, -18.0, -96.0, -17.0]));
    let across = first("1NAA").extent.unwrap();
    assert!(across.west < 180.0 && (180.0..181.0).contains(&across.east), "{across:?}");
    assert_eq!(first("osm.org/go/0EEQjE--").zoom, Some(9.0));
    assert_eq!(first("osm.org/go/0jfaIJOm").zoom, Some(16.0));
}

#[test]
fn a_short_plus_code_takes_the_nearest_match() {
    for text in ["3346+9Q Kigali, Rwanda", "Kigali, Rwanda, 3346+9q"] {
        assert_eq!(short_plus_code(text).unwrap().1, "Kigali, Rwanda");
    }
    assert!(short_plus_code("6CQXHR43+C6").is_none());
    for (short, lat, lon, full) in [
        ("HR43+C6", 5.6, -0.2, "6CQXHR43+C6"),
        ("HR43+C6", 6.01, 0.1, "6CQXHR43+C6"),
        ("2222+22", 89.6, 0.0, "CFX22222+22"),
        ("2222+22", 0.1, 179.9, "62G22222+22"),
        ("XXXX+XX", -0.1, 180.0, "6VFXXXXX+XX"),
    ] {
        let found = short_plus_code(short).unwrap().0.near(LatLon::new(lat, lon).unwrap());
        let expected = read(full).remove(0).unwrap();
        assert_near(found.position.lat(), expected.position.lat(), 1e-9);
        assert_near(found.position.lon(), expected.position.lon(), 1e-9);
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn no_text_panics(
        text in "(geohash:|MGRS |UTM |osm.org/go/|plus.codes/)?\
            [0-9]{0,3} ?[A-Zcfxé]{0,4}[ +]?[0-9CX.é]{0,14}[ +-]?[0-9X]{0,24}",
    ) {
        read(&text);
        if let Some((code, _)) = short_plus_code(&text) {
            code.near(LatLon::default());
        }
    }
}
