//! `mapglass convert`, which appends columns in other coordinate systems to a table. Expected
//! coordinates are from PROJ's cs2cs and GeographicLib's GeoConvert.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::support::assert_has;
use crate::support::command::{BINARY, Home, Outcome};

/// Runs `convert` with `input` on its stdin.
fn convert(input: impl AsRef<[u8]>, flags: &str) -> Outcome {
    let arguments: Vec<_> = ["convert", "-"].into_iter().chain(flags.split(' ')).collect();
    Home::new().pipe(input.as_ref(), BINARY, &arguments)
}

#[test]
fn columns_are_appended_and_the_rest_is_left_as_it_was() {
    let input = "Stops\r\n\r\nname,lat,lon\r\n\"Denver, \"\"CO\"\"\", 39.739,-104.985\r\n";
    assert_eq!(
        convert(input, "--add EPSG:32613,mgrs,country").ok(),
        "Stops\r\n\r\nname,lat,lon,EPSG:32613 x,EPSG:32613 y,mgrs,country\r\n\
         \"Denver, \"\"CO\"\"\", 39.739,-104.985,501285.257,4398789.533,13S ED 01285 98789,US\r\n"
    );
}

#[test]
fn a_european_table_keeps_its_decimal_commas_and_becomes_utf8() {
    assert_eq!(
        convert(b"name;lat;lon\nCaf\xe9;39,739;-104,985\n", "--add EPSG:32613").ok(),
        "name;lat;lon;EPSG:32613 x;EPSG:32613 y\nCafé;39,739;-104,985;501285,257;4398789,533\n"
    );
}

#[test]
fn from_reads_x_and_y() {
    let output = convert("501285.257,4398789.533\n", "--from EPSG:32613 --add decimal").ok();
    assert_eq!(output, "501285.257,4398789.533,\"39.739000, -104.985000\"\n");
}

#[test]
fn bad_rows_keep_their_places_and_are_named_then_counted() {
    let outcome =
        convert(format!("lat,lon\n{}39.739,-104.985\n", "95,\n".repeat(30)), "--add country");
    assert_eq!(
        outcome.stdout,
        format!("lat,lon,country\n{}39.739,-104.985,US\n", "95,,\n".repeat(30))
    );
    // The first 20 bad rows get a line each, and the last line gives the total.
    assert_eq!((outcome.code, outcome.stderr.lines().count()), (1, 21));
    assert_has(&outcome.stderr, "line 2: the longitude is empty");
    assert_has(&outcome.stderr, "30 rows");
}

#[test]
fn the_output_may_be_the_input_and_a_refusal_leaves_it_alone() {
    let home = Home::new();
    let path = home.write("a.csv", "39.739,-104.985\n");
    home.run("convert a.csv --add country -o a.csv").ok();
    home.run("convert a.csv --add country --lat-column north -o a.csv").assert_refused("north");
    home.run("convert a.csv --add nonsense -o a.csv").assert_refused("mgrs");
    assert_eq!(std::fs::read_to_string(path).unwrap(), "39.739,-104.985,US\n");
}

#[test]
fn a_slow_pipe_is_answered_line_by_line_and_a_closed_one_is_silent() {
    let home = Home::new();
    let mut command = home.command(BINARY);
    command.args(["convert", "-", "--add", "country"]).stdin(Stdio::piped());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (line, country) in [("39.739,-104.985", "US"), ("48.858,2.340", "FR")] {
        writeln!(stdin, "{line}").unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), format!("{line},{country}"));
    }
    drop(lines);
    writeln!(stdin, "1.5,2.5").unwrap();
    drop(stdin);
    let outcome = Outcome::from(child.wait_with_output().unwrap());
    assert_eq!((outcome.code, outcome.stderr.as_str()), (0, ""));
}

#[test]
fn adding_a_column_that_the_table_has_already_gets_a_warning() {
    let home = Home::new();
    home.write("stops.csv", "country,lat,lon\nFrance,48.8584,2.2945\n");
    let outcome = home.run("convert stops.csv --add country");
    assert_has(&outcome.stderr, "it has a column \"country\" already");
    assert_eq!(outcome.stdout, "country,lat,lon,country\nFrance,48.8584,2.2945,FR\n");
}

#[test]
fn the_region_and_the_time_zone_are_added_and_a_border_is_marked_on_request() {
    let input = "name,lat,lon\nPentagon,38.871,-77.056\nDelhi,28.61,77.21\nAtlantic,0,-30\n";
    let outcome = convert(input, "--add region,timezone");
    assert_eq!(
        outcome.stdout,
        "name,lat,lon,region,timezone\nPentagon,38.871,-77.056,Virginia,America/New_York\n\
         Delhi,28.61,77.21,Delhi,Asia/Kolkata\nAtlantic,0,-30,,Etc/GMT+2\n"
    );
    assert_has(&outcome.stderr, "--add doubt marks them");
    let marked = convert(input, "--add region,doubt");
    assert_has(&marked.stdout, "Virginia,too near the border with District of Columbia");
    assert_has(&marked.stdout, "Delhi,\n");
    assert_has(&marked.stderr, "1 row is doubtful");
}

#[test]
fn names_are_looked_up_and_each_doubt_is_in_its_row() {
    let input = "id,City\n1,Lisbon\n2,Springfield\n3,N/A\n4,hello\n5,\n6,\"Paris, Texas\"\n";
    let outcome = convert(input, "--place-column city --add country");
    let rows: Vec<_> = outcome.stdout.lines().collect();
    assert_eq!(rows[..2], ["id,City,country,matched,doubt", "1,Lisbon,PT,\"Lisbon, PT\","]);
    assert_has(rows[2], "several places have this name");
    for (row, cause) in [(3, "marks an empty value"), (4, "not found"), (5, "the place is empty")] {
        assert_has(rows[row], ",,,");
        assert_has(rows[row], cause);
    }
    assert_eq!(rows[6], "6,\"Paris, Texas\",US,\"Paris, Texas, US\",");
    assert_eq!(outcome.code, 1);
}

#[test]
fn a_column_of_names_is_found_in_any_kind_of_table() {
    // GeoNames has Paris in Texas at 33.66094, -95.55551.
    for (input, flags, position) in [
        ("town;state\nParis;TX\n", "town --place-column state", ";33,660900;-95,555500;"),
        ("Staff\n\nid\tplace\n1\tParis, TX\n", "place", "\t33.660900\t-95.555500\t"),
        ("place\nRome\nParis, TX\n", "place", "\t33.660900\t-95.555500\t"),
        ("place\nParis TX\n", "place", ",33.660900,-95.555500,"),
        ("Rome\nParis, TX\n", "1", "\t33.660900\t-95.555500\t"),
        ("7|Paris, TX\n", "2", "|33.660900|-95.555500|"),
    ] {
        assert_has(&convert(input, &format!("--place-column {flags}")).stdout, position);
    }
    convert("a,b\nRome,1\n", "--place-column city").assert_refused("no column \"city\"");
}

#[test]
fn a_town_and_its_country_are_read_as_people_fill_them_in() {
    for (row, expected) in [
        ("Sydney,N/A", "\"Sydney, New South Wales, AU\",\n"),
        ("Windhoek,NA", ", NA\",\n"),
        ("\"Paris, France\",France", "\"Paris, Île-de-France, FR\",\n"),
        ("Berlin (remote),Germany", "DE\",\"the words in brackets were left out"),
        ("Washington,USA", "\"Washington, District of Columbia, US\",\"several places"),
        ("Vienna,Australia", "not found there; the name alone is Vienna"),
        ("none,Spain", "marks an empty value"),
        (",Spain", "the place is empty"),
    ] {
        let flags = "--place-column city --place-column country";
        assert_has(&convert(format!("city,country\n{row}\n"), flags).stdout, expected);
    }
    convert("name,city\nAna,Lisbon\n", "--add lat,lon").assert_refused("--place-column");
}
