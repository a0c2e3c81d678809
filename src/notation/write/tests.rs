//! Tests of the writers: known outputs, rounding, and reading the output back.

use proptest::prelude::*;

use super::Notation::*;
use super::*;
use crate::coords::{MERCATOR_MAX_LAT, METRES_PER_DEGREE};
use crate::testing::seeded;

fn at(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

#[test]
fn degrees_in_each_form() {
    let link =
        "https://www.openstreetmap.org/?mlat=48.858000&mlon=2.340000#map=16/48.858000/2.340000";
    for (notation, text) in [
        (Decimal, "48.858000, 2.340000"),
        (Dms, "48°51'28.8\"N 2°20'24.0\"E"),
        (Ddm, "48°51.480'N 2°20.400'E"),
        (GeoUri, "geo:48.858000,2.340000"),
        (Wkt, "POINT(2.340000 48.858000)"),
        (GeoJson, r#"{"type":"Point","coordinates":[2.340000,48.858000]}"#),
        (OsmLink, link),
        (GoogleLink, "https://www.google.com/maps/search/?api=1&query=48.858000,2.340000"),
        (AppleLink, "https://maps.apple.com/?ll=48.858000,2.340000&q=48.858000,2.340000&z=16"),
    ] {
        assert_eq!(notation.write(at(48.858, 2.34)), text);
    }
    assert!(Notation::ALL.iter().all(|notation| notation.title().len() <= 10));
    assert!(Notation::NAMED.iter().all(|notation| notation.title().len() <= 11));
}

#[test]
fn no_sixty_and_no_negative_zero() {
    let edge = at(10.999_999_9, -0.000_000_1);
    assert_eq!(Dms.write(edge), "11°00'00.0\"N 0°00'00.0\"E");
    assert_eq!(Ddm.write(edge), "11°00.000'N 0°00.000'E");
    assert_eq!(Decimal.write(edge), "11.000000, 0.000000");
    assert_eq!(Ddm.write(at(-0.5, -0.5)), "0°30.000'S 0°30.000'W");
}

#[test]
fn utm_and_mgrs_match_geoconvert() {
    for (lat, lon, utm, mgrs) in [
        (48.858, 2.34, "31U 451589 5411880", "31U DQ 51588 11880"),
        (60.39, 5.32, "32V 297230 6700510", "32V KN 97230 00510"),
        (60.0, 12.0, "33V 332705 6655205", "33V UG 32705 55205"),
        (78.92, 11.93, "33X 434165 8762777", "33X VH 34165 62776"),
        (-33.87, 151.21, "56H 334436 6250816", "56H LH 34435 50816"),
        (0.0, 180.0, "1N 166021 0", "1N AA 66021 00000"),
        (-0.000_001, 3.0, "31M 500000 10000000", "31M EV 00000 99999"),
        (-80.0, 10.0, "32C 519385 1118248", "32C NS 19384 18247"),
        (84.0, 10.0, "Z 2115776 1343401", "Z BA 15776 43401"),
        (85.0, -40.0, "Y 1642959 1574495", "Y UC 42958 74494"),
        (-82.0, 100.0, "B 2876063 1845526", "B LL 76063 45526"),
        (-90.0, 0.0, "B 2000000 2000000", "B AN 00000 00000"),
    ] {
        assert_eq!([Utm.write(at(lat, lon)), Mgrs.write(at(lat, lon))], [utm, mgrs]);
    }
}

#[test]
fn digits_follow_the_precision() {
    for (notation, lat, lon, metres, text) in [
        (Decimal, 48.858, 2.34, 500.0, "48.858, 2.340"),
        (Dms, 48.858, 2.34, 30.0, "48°51'29\"N 2°20'24\"E"),
        (Dms, 48.858, 2.34, 5000.0, "48°51'N 2°20'E"),
        (Utm, 48.858, 2.34, 0.02, "31U 451588.99 5411880.49"),
        (Mgrs, 48.858, 2.34, 150.0, "31U DQ 515 118"),
        (PlusCode, 5.556_062_5, -0.196_937_5, 10.0, "6CQXHR43+C6"),
        (PlusCode, -23.550_487_5, -46.633_296_87, 2.0, "588MC9X8+RM4"),
        (Geohash, 45.764_000_42, 4.835_679_53, 3.0, "u05kq514x"),
        (Geohash, 39.968_261, -75.168_457, 3000.0, "geohash:dr4e3"),
        (Maidenhead, 35.681_25, 139.6875, 500.0, "PM95uq23"),
        (Maidenhead, 41.7292, -72.7083, 1e6, "FN31pr"),
        (Tile, 41.385, 2.1643, 1.0, "14/8290/6119"),
        (Tile, -90.0, 180.0, 1.0, "14/16383/16383"),
    ] {
        let precision = Precision::metres(metres).at_zoom(14.2);
        assert_eq!(notation.write_within(at(lat, lon), precision), text);
    }
}

/// Random degrees, half of them on or right beside a whole degree. Those are the edges of zones,
/// bands and cells.
fn degrees(limit: i32) -> impl Strategy<Value = f64> {
    let far = f64::from(limit);
    let near_whole = (-limit..=limit, -1..=1).prop_map(move |(whole, side)| {
        (f64::from(whole) + f64::from(side) * 1e-9).clamp(-far, far)
    });
    prop_oneof![-far..=far, near_whole]
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn what_is_written_reads_back(
        lat in degrees(90),
        lon in degrees(180),
        metres in prop_oneof![Just(1.0), (-2.0..5.5).prop_map(|power| 10f64.powf(power))],
    ) {
        for notation in Notation::ALL {
            let allowed_m = match notation {
                Tile if lat.abs() > MERCATOR_MAX_LAT => continue,
                Tile => 440.0,
                Maidenhead => f64::max(22.0, 1.5 * metres),
                Mgrs => f64::max(0.75, metres),
                _ => 2.3 * metres,
            };
            let text = notation.write_within(at(lat, lon), Precision::metres(metres));
            let back = crate::notation::read(&text).map(|read| read.best.position);
            prop_assert!(back.is_ok(), "{text}: {back:?}");
            let back = back.unwrap();
            let east = LatLon::wrapping(0.0, back.lon() - lon).lon()
                * lat.abs().max(back.lat().abs()).to_radians().cos();
            let error_m = east.hypot(back.lat() - lat) * METRES_PER_DEGREE;
            prop_assert!(error_m <= allowed_m, "{text} is {error_m} m off");
        }
    }
}
