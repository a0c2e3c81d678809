//! `mapglass distance`. The expected values are from GeographicLib's GeodSolve.

use serde_json::Value;

use crate::config::CONFIG;
use crate::support::command::Home;
use crate::support::{assert_has, assert_near};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn the_total_is_of_all_legs_and_the_bearing_is_that_of_the_first() {
    let outcome = Home::new().run("distance -33.8568,151.2153 40.6,-73.8 51.6,-0.5 --json");
    assert_eq!(outcome.stderr, "");
    let json = outcome.json();
    assert_near(number(&json["legs"][0]["metres"]), 16_003_517.716, 0.001);
    assert_near(number(&json["legs"][1]["metres"]), 5_551_759.400, 0.001);
    assert_near(number(&json["legs"][1]["bearing"]), 51.198_883, 1e-6);
    assert_near(number(&json["metres"]), 16_003_517.716 + 5_551_759.400, 0.002);
    assert_near(number(&json["bearing"]), 65.877_802, 1e-6);
}

#[test]
fn places_are_told_apart_by_quotes_commas_or_to() {
    let home = Home::new();
    let expected = home.run_words(&["distance", "New York", "Paris, Texas"]).ok();
    assert_eq!(home.run("distance New York to Paris, Texas").ok(), expected);
    assert_eq!(home.run_words(&["distance", "New York to Paris, Texas"]).ok(), expected);
    assert_eq!(home.run("distance New York - Paris, Texas").ok(), expected);
    assert_eq!(home.run_words(&["distance", "New York", "Paris,", "Texas"]).ok(), expected);
    home.run_words(&["distance", "New York"]).assert_refused("two places");
    home.run("distance Paris to").assert_refused("two places");
    assert_eq!(home.run("distance Paris Xyzzyville").code, 1);
}

#[test]
fn the_flag_or_the_config_sets_the_units() {
    let home = Home::new();
    home.write(CONFIG, "units = 'imperial'");
    assert_has(&home.run("distance 40.6,-73.8 51.6,-0.5").ok(), "3450 mi");
    assert_has(&home.run("distance 40.6,-73.8 51.6,-0.5 --units nautical").ok(), "2998 NM");
}

#[test]
fn a_guessed_place_and_an_arbitrary_bearing_get_a_note() {
    let home = Home::new();
    assert_has(&home.run("distance Springfield Chicago").stderr, "Springfield: ");
    for opposite in ["30.0,10.0 -30.0,-170.0", "90.0,0.0 -90.0,0.0", "0.0,0.0 0.0,179.8"] {
        assert_has(&home.run(&format!("distance {opposite}")).stderr, "opposite each other");
    }
    for unique in ["30.0,10.0 -29.9,-170.0", "0.0,0.0 0.0,179.0", "60.0,0.0 -60.0,179.6"] {
        assert_eq!(home.run(&format!("distance {unique}")).stderr, "", "{unique}");
    }
}

/// A path whose legs include the hard cases: equal, very near and opposite points, the poles, the
/// equator and 180°.
fn hard_path() -> Vec<[f64; 2]> {
    let mut random = fastrand::Rng::with_seed(2013);
    let mut path = Vec::new();
    for _ in 0..250 {
        let lat = random.f64() * 176.0 - 88.0;
        let lon = random.f64() * 356.0 - 178.0;
        let opposite = lon - 180.0_f64.copysign(lon);
        let nudge = 10f64.powf(-7.0 * random.f64());
        let near_opposite = opposite - nudge.copysign(opposite);
        for other in [[lat, lon], [lat + nudge, lon], [-lat, opposite], [-lat, near_opposite]] {
            path.extend([[lat, lon], other]);
        }
        path.extend([[lat, lon], [nudge - lat, near_opposite], [90.0, lon], [-90.0, opposite]]);
        path.extend([[lat, 180.0], [-lat, -180.0], [lat, 180.0 - nudge], [lat, nudge - 180.0]]);
        path.extend([[0.0, lon], [0.0, near_opposite]]);
    }
    path
}

#[test]
#[ignore = "needs GeographicLib's GeodSolve"]
fn every_leg_agrees_with_geodsolve() {
    let home = Home::new();
    let places: Vec<_> =
        hard_path().iter().map(|[lat, lon]| format!("{lat:.9},{lon:.9}")).collect();
    let json = home.run(&format!("distance --json {}", places.join(" "))).json();
    let legs: Vec<_> = places.windows(2).map(|ends| ends.join(" ").replace(',', " ")).collect();
    let input = legs.join("\n") + "\n";
    let solved = home.pipe(input.as_bytes(), "GeodSolve", &["-i", "-p", "9"]).ok();
    assert_eq!(solved.lines().count(), json["legs"].as_array().unwrap().len());
    for (index, line) in solved.lines().enumerate() {
        let expected: Vec<f64> = line.split(' ').map(|word| word.parse().unwrap()).collect();
        let leg = &json["legs"][index];
        let context = format!("{}: {leg}, but GeodSolve gives {line}", legs[index]);
        assert!((number(&leg["metres"]) - expected[2]).abs() < 1e-6, "{context}");
        for (key, azimuth) in [("bearing", expected[0]), ("final_bearing", expected[1])] {
            let bearing = number(&leg[key]);
            let error = (bearing - azimuth + 180.0).rem_euclid(360.0) - 180.0;
            assert!((0.0..360.0).contains(&bearing) && error.abs() < 1e-6, "{context}");
        }
    }
}
