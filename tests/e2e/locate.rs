//! `mapglass locate`, which reads a position in any notation or looks up a name.
//!
//! Two tables in `tests/data` give the expected results: `typed-places.tsv` for positions and
//! `names.tsv` for names. A row has the input, the latitude, the longitude, the kind of input, and
//! a tolerance in degrees. The latitude may instead be `ERROR` or `AMBIGUOUS`.

use crate::support::command::{BINARY, Home};
use crate::support::{assert_has, assert_near};

#[test]
fn every_row_of_the_table_is_read_refused_or_flagged() {
    let home = Home::new();
    for row in include_str!("../data/typed-places.tsv").lines() {
        let [input, lat, lon, _, tolerance] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let outcome = home.run_words(&["locate", input, "--json"]);
        match lat {
            // This link is well-formed, but holds a search text that only the geocoder could find.
            "ERROR" if input.starts_with("geo:0,0") => assert_eq!(outcome.code, 1, "{outcome:?}"),
            "ERROR" => outcome.assert_refused(": "),
            "AMBIGUOUS" => {
                assert!(outcome.code != 1 && !outcome.stderr.is_empty(), "{input}: {outcome:?}");
            }
            _ => {
                let json = outcome.json();
                let tolerance = tolerance.parse().unwrap();
                assert_near(json["lat"].as_f64().unwrap(), lat.parse().unwrap(), tolerance);
                let east = json["lon"].as_f64().unwrap() - lon.parse::<f64>().unwrap();
                // Compare longitudes modulo 360°.
                assert_near((east + 540.0) % 360.0, 180.0, tolerance);
            }
        }
    }
}

#[test]
fn an_ambiguous_position_lists_the_other_reading() {
    // "19S" may mean the latitude band S, which is north of the equator, or the southern
    // hemisphere.
    let outcome = Home::new().run("locate 19S 371837 4107791 --json");
    assert_has(&outcome.stderr, "-53.16");
    assert_near(outcome.json()["alternatives"][0]["lat"].as_f64().unwrap(), -53.16380, 1e-5);
}

#[test]
fn the_object_names_the_country_the_town_and_every_notation() {
    let json = Home::new().run("locate 39.739,-104.985 --json").json();
    assert_eq!(json["country"], "US");
    assert_has(json["name"].as_str().unwrap(), "Denver, Colorado");
    // PROJ gives 501285.257, 4398789.533.
    assert_has(json["notations"]["utm"].as_str().unwrap(), "501285 4398790");
    assert_eq!(json["notations"].as_object().unwrap().len(), 13);
    assert!(Home::new().run("locate 0,-30 --json").json()["country"].is_null());
}

#[test]
fn names_take_qualifiers_accents_and_typos_and_an_unknown_one_exits_1() {
    let home = Home::new();
    for (name, lat) in [
        ("Paris", 48.85),
        ("Paris, Texas", 33.66),
        ("munchen", 48.14),
        ("東京", 35.69),
        ("Springfield IL", 39.80),
        ("Cordoba, AR", -31.41),
    ] {
        assert_near(
            home.run(&format!("locate {name} --json")).json()["lat"].as_f64().unwrap(),
            lat,
            0.02,
        );
    }
    assert_has(&home.run("locate Amsterdma").stderr, "taken as Amsterdam");
    let unknown = home.run("locate Qwxzvbnmlk Street 5");
    assert_eq!((unknown.code, unknown.stdout.as_str()), (1, ""));
}

#[test]
fn format_prints_one_line_and_long_input_is_refused() {
    assert_eq!(Home::new().run("locate -33.8568,151.2153 --format wkt").ok().lines().count(), 1);
    Home::new().run_words(&["locate", &"1 ".repeat(5000)]).assert_refused("8 KB");
}

#[test]
fn every_name_in_the_table_is_found_or_refused() {
    let home = Home::new();
    for row in include_str!("../data/names.tsv").lines() {
        let [input, lat, lon, form, tolerance] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let outcome = home.run_words(&["locate", input, "--json"]);
        if lat == "ERROR" {
            assert!(outcome.code != 0 && outcome.stdout.is_empty(), "{input}: {outcome:?}");
            continue;
        }
        let has_warning = !outcome.stderr.is_empty();
        let json = outcome.json();
        for (key, expected) in [("lat", lat), ("lon", lon)] {
            let tolerance = tolerance.parse().unwrap();
            assert_near(json[key].as_f64().unwrap(), expected.parse().unwrap(), tolerance);
        }
        // Only a typo causes a warning, and then the match is not exact.
        assert_eq!((has_warning, &json["exact"]), (form.contains("typo"), &(!has_warning).into()));
        assert!(form.contains(' ') || form == "abbreviation" || json["kind"] == form, "{json}");
    }
}

#[test]
fn a_weak_match_exits_1_and_is_suggested() {
    let outcome = Home::new().run("locate Big Apple");
    assert_eq!((outcome.code, outcome.stdout.as_str()), (1, ""));
    assert_has(&outcome.stderr, "did you mean New York City");
}

#[test]
fn a_border_is_mentioned_for_a_position_and_not_for_a_town() {
    let home = Home::new();
    let town = home.run("locate Narva");
    assert!(!town.stdout.contains("Russia") && town.stderr.is_empty(), "{town:?}");
    assert_has(&town.stdout, "Estonia (EE)");
    // The bridge between Narva and Ivangorod.
    assert_has(&home.run("locate 59.3768,28.2035").ok(), "too near the border");
    let json = home.run("locate 59.3768,28.2035 --json").json();
    let mut codes = ["country", "border"].map(|key| json[key].as_str().unwrap());
    codes.sort();
    assert_eq!(codes, ["EE", "RU"]);
}

#[test]
fn a_dash_reads_stdin() {
    let locate = |text: &[u8]| Home::new().pipe(text, BINARY, &["locate", "-", "--json"]);
    let json = locate(b"\xef\xbb\xbf48.858, 2.34\r\n").json();
    assert_eq!((&json["lat"], &json["kind"]), (&48.858.into(), &"position".into()));
    assert_eq!(locate(b"Everest\n").json()["height_m"], 8848);
    locate(b"").assert_refused("empty");
    locate(&b"1 ".repeat(500_000)).assert_refused("8 KB");
}
