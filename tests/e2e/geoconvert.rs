//! Compares the writing and reading of UTM, UPS and MGRS with GeographicLib's GeoConvert.

use mapglass::coords::LatLon;
use mapglass::notation::{Notation, read};

use crate::support::command::Home;

/// Random positions all over the world, and positions where the zones are irregular or meet.
fn points() -> Vec<LatLon> {
    let mut random = fastrand::Rng::with_seed(1569);
    let mut points = Vec::new();
    let mut add = |lat, lon| points.extend(LatLon::new(lat, lon));
    // The whole world, the irregular zones of Norway and Svalbard, and the two polar caps.
    for [south, west, height, width] in [
        [-90.0, -180.0, 180.0, 360.0],
        [55.0, -1.0, 10.0, 14.0],
        [71.0, -1.0, 14.0, 44.0],
        [83.0, -180.0, 7.0, 360.0],
        [-90.0, -180.0, 11.0, 360.0],
    ] {
        for _ in 0..600 {
            add(south + random.f64() * height, west + random.f64() * width);
        }
    }
    // On the edges of bands and zones, and just short of them.
    for lat in (-80..=72).step_by(8).chain([-90, 84, 90]) {
        for lon in (-6..=45).step_by(3).chain([-180, -90, 90, 180]) {
            for (down, back) in [(0.0, 0.0), (1e-7, 0.0), (0.0, 1e-7), (1e-7, 1e-7)] {
                add(f64::from(lat) - down, f64::from(lon) - back);
            }
        }
    }
    points
}

/// Runs GeoConvert, and returns one line of output for each line of input.
fn geoconvert(lines: &[String], arguments: &[&str]) -> Vec<String> {
    let input = lines.join("\n") + "\n";
    let output = Home::new().pipe(input.as_bytes(), "GeoConvert", arguments).ok();
    assert_eq!(output.lines().count(), lines.len());
    output.lines().map(str::to_owned).collect()
}

/// An MGRS reference in a form that can be compared. GeoConvert pads the zone with a zero, and
/// writes no spaces.
fn compact(mgrs: &str) -> String {
    mgrs.trim_start_matches('0').replace(' ', "")
}

/// The zone's number (0 for UPS), whether it is in the northern hemisphere, and the easting and
/// northing.
fn utm_parts(text: &str) -> (u8, bool, [f64; 2]) {
    let words: Vec<&str> = text.split(' ').collect();
    let number = words[0].trim_end_matches(char::is_alphabetic).parse().unwrap_or(0);
    let side = words[0].trim_start_matches(char::is_numeric);
    // GeoConvert writes "north" or "south". mapglass writes the band's letter, from N on in the
    // north.
    let northern = side == "north" || (side != "south" && side >= "N");
    (number, northern, [words[1], words[2]].map(|word| word.parse().unwrap()))
}

/// Asserts that mapglass reads `text` as the position `degrees`, which is "latitude longitude".
#[track_caller]
fn assert_reads_as(text: &str, degrees: &str) {
    let (lat, lon) = degrees.split_once(' ').unwrap();
    let lat: f64 = lat.parse().unwrap();
    let lon: f64 = lon.parse().unwrap();
    let ours = read(text).unwrap().best.position;
    let east = ((ours.lon() - lon + 180.0).rem_euclid(360.0) - 180.0) * lat.to_radians().cos();
    assert!(east.hypot(ours.lat() - lat) < 1e-9, "{text}: {ours:?} is not {degrees}");
}

#[test]
#[ignore = "needs GeoConvert"]
fn utm_and_mgrs_agree_with_geoconvert() {
    let points = points();
    let degrees: Vec<String> = points.iter().map(|p| format!("{} {}", p.lat(), p.lon())).collect();
    let utm = geoconvert(&degrees, &["-u", "-l", "-p", "4"]);
    let mgrs = geoconvert(&degrees, &["-m"]);

    for ((&point, utm), mgrs) in points.iter().zip(&utm).zip(&mgrs) {
        assert_eq!(compact(&Notation::Mgrs.write(point)), compact(mgrs), "{point:?}");
        let ours = utm_parts(&Notation::Utm.write(point));
        let theirs = utm_parts(utm);
        // mapglass rounds to whole metres.
        let close = ours.2.iter().zip(theirs.2).all(|(ours, theirs)| (ours - theirs).abs() < 0.501);
        assert!(close && (ours.0, ours.1) == (theirs.0, theirs.1), "{ours:?} is not {utm}");
    }

    let coarse = geoconvert(&degrees, &["-m", "-p", "-4"]);
    for texts in [utm, mgrs, coarse] {
        for (text, degrees) in texts.iter().zip(geoconvert(&texts, &["-p", "7"])) {
            assert_reads_as(text, &degrees);
        }
    }
}
