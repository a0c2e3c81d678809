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

#[test]
fn each_line_of_a_list_gets_its_own_answer() {
    let locate = |text: &str, flags: &[&str]| {
        Home::new().pipe(text.as_bytes(), BINARY, &[&["locate", "-"], flags].concat())
    };
    let outcome = locate("N/A\n1,2\n\n3,4\nXyzzyq\n\n", &["--format", "decimal"]);
    assert_eq!(outcome.stdout, "\n1.000000, 2.000000\n\n3.000000, 4.000000\n\n");
    assert_eq!(outcome.code, 1);
    assert_has(&outcome.stderr, "line 1: N/A");
    assert_has(&outcome.stderr, "line 5: Xyzzyq");

    let objects = locate("Paris\nTexas\nXyzzyq\n", &["--json"]).stdout;
    let objects: Vec<serde_json::Value> =
        objects.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!((&objects[0]["country"], &objects[1]["kind"]), (&"FR".into(), &"state".into()));
    assert_eq!(objects[2]["input"], "Xyzzyq");
}

#[test]
fn one_position_may_still_take_several_lines() {
    for text in [
        "\n48.85, 2.35\n\n",
        "48.85\n2.35\n",
        "Latitude: 48.85\nLongitude: 2.35\n",
        "{\n  \"type\": \"Point\",\n  \"coordinates\": [2.35, 48.85]\n}\n",
        "<Point>\n<coordinates>2.35,48.85</coordinates>\n</Point>\n",
        "File Name : a.jpg\nMake : Canon\nGPS Latitude : 48 deg 51' 0.00\" N\n\
         GPS Longitude : 2 deg 21' 0.00\" E\n\
         GPS Position : 48 deg 51' 0.00\" N, 2 deg 21' 0.00\" E\n",
    ] {
        let outcome =
            Home::new().pipe(text.as_bytes(), BINARY, &["locate", "-", "--format", "decimal"]);
        assert_eq!(outcome.ok(), "48.850000, 2.350000\n", "{text}");
    }
}

#[test]
fn the_state_and_the_time_are_given() {
    let home = Home::new();
    let pentagon = home.run("locate 38.871,-77.056 --json").json();
    assert_eq!(pentagon["region"], "Virginia");
    assert_eq!(pentagon["region_border"], "District of Columbia");
    assert_eq!(pentagon["timezone"], "America/New_York");
    assert_has(
        &home.run("locate 38.871,-77.056").ok(),
        "near the border with District of Columbia",
    );
    assert_eq!(home.run("locate Mumbai --json").json()["utc_offset"], "+05:30");
    assert_has(&home.run("locate Mumbai").ok(), ", UTC+05:30");
    assert!(home.run("locate 0,-30 --json").json()["region"].is_null());
}

#[test]
fn the_systems_time_zone_rules_are_used_only_if_they_are_newer() {
    // A version 1 TZif file with no transitions and one kind of time, which is an hour ahead of UTC.
    let counts = [0_u32, 0, 0, 0, 1, 4].map(u32::to_be_bytes).concat();
    let rules = [b"TZif".as_slice(), &[0; 16], &counts, &3600_i32.to_be_bytes(), b"\0\0NEW\0"];
    let home = Home::new();
    home.write("zones/Asia/Kolkata", rules.concat());
    for (version, offset) in [("2020a", "+05:30"), ("2999a", "+01:00")] {
        let file = home.write("zones/tzdata.zi", format!("# version {version}\n"));
        let mut command = home.command(BINARY);
        command.env("TZDIR", file.trim_end_matches("tzdata.zi")).args(["locate", "Mumbai"]);
        assert_has(&String::from_utf8_lossy(&command.output().unwrap().stdout), offset);
    }
}
