//! `mapglass guess-crs`. The coordinates are from PROJ.

use serde_json::Value;

use crate::reading::{Info, fixture};
use crate::support::command::Home;
use crate::support::{assert_has, assert_near};

fn candidates(home: &Home, input: &str, near: &str) -> Vec<Value> {
    let json = home.run_words(&["guess-crs", input, "--near", near, "--json"]).json();
    json["candidates"].as_array().unwrap().clone()
}

#[test]
fn the_true_system_is_among_the_first() {
    let home = Home::new();
    // The last number is how many candidates may differ from it only in their datum.
    for (xy, near, code, rivals) in [
        ("525175,173871", "London", "EPSG:27700", 0),
        ("525175,173871", "United Kingdom", "EPSG:27700", 0),
        ("3126622,1680168", "Denver", "EPSG:2232", 0),
        ("1011978,194321", "New York City", "EPSG:2263", 0),
        ("125178,479204", "Amsterdam", "EPSG:28992", 0),
        ("2680120,1250450", "Zurich", "EPSG:2056", 0),
        ("847834,6512937", "Lyon", "EPSG:2154", 0),
        ("-737791,-1047907", "Prague", "EPSG:5514", 0),
        ("80265,2849382", "Pretoria", "EPSG:2053", 0),
        ("15551333,4259420", "Tokyo", "EPSG:3857", 0),
        ("1750928,5437479", "Wellington", "EPSG:2193", 0),
        ("1515000,5034000", "Italy", "EPSG:3003", 2),
        ("3385000,6672000", "Finland", "EPSG:2393", 1),
        ("3478610,5551573", "Frankfurt", "EPSG:31467", 2),
        ("685760,5341552", "Munich", "EPSG:25832", 1),
        ("324117,6258397", "Sydney", "EPSG:32756", 1),
        ("484223,4977416", "Minneapolis", "EPSG:26915", 2),
    ] {
        let found = candidates(&home, xy, near);
        let rank = found.iter().position(|candidate| candidate["crs"] == code);
        assert!(rank.is_some_and(|rank| rank <= rivals), "{code} near {near}: {found:#?}");
    }
}

#[test]
fn swapped_axes_and_feet_are_found_and_the_advice_opens_the_file() {
    let home = Home::new();
    for (row, near, is_swapped, unit, [lat, lon]) in [
        ("6512937,847834", "Lyon", true, "m", [45.7, 4.9]),
        // EPSG:26915 in US feet.
        ("1588655,16330072", "Minneapolis", false, "US ft", [44.95, -93.2]),
    ] {
        home.write("t.csv", format!("x,y\n{row}\n"));
        let found = candidates(&home, "t.csv", near);
        let is_right = |guess: &&Value| guess["swapped"] == is_swapped && guess["unit"] == unit;
        let guess = found.iter().take(3).find(is_right).unwrap_or_else(|| panic!("{found:#?}"));
        assert_near(guess["lat"].as_f64().unwrap(), lat, 1e-4);
        let info = Info::of(&home, "t.csv", &["--override-crs", guess["use"].as_str().unwrap()]);
        info.assert_bounds([lon, lat, lon, lat], 1e-4);
    }
}

#[test]
fn the_error_for_a_file_without_a_crs_leads_to_its_crs() {
    let home = Home::new();
    let file = fixture("crs/duckdb-no-crs.parquet");
    home.run_words(&["info", &file]).assert_refused("guess-crs");
    let listing = home.run_words(&["guess-crs", &file, "--near", "Utrecht"]).ok();
    assert_has(listing.lines().nth(1).unwrap(), "Amersfoort / RD New");
    assert_has(&listing, "--override-crs EPSG:28992");
}

#[test]
fn no_candidate_is_a_failure_that_says_what_to_try() {
    let home = Home::new();
    let outcome = home.run("guess-crs 900000000,900000000 --near Paris");
    assert_eq!(outcome.code, 1);
    assert_has(&outcome.stderr, "name a larger place");
    home.run("guess-crs Lyon --near Paris").assert_refused("neither a file nor two numbers");
}
