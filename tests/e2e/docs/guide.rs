//! Works through the guide. Its reader starts with an empty home, so these tests do too.

use super::page::Page;
use super::reader::Reader;
use super::{assert_no_problems, empty_home};
use crate::support::command::Home;
use crate::support::eventually;

pub const PAGE: &str = "docs/guide.md";

fn section(title: &str) -> Page {
    Page::read(PAGE).section(title)
}

/// Starts the explorer as the first section does.
fn start_explorer(home: &Home) -> Reader {
    Reader::run(section("Start the explorer and get around"), home, "mapglass --source builtin")
}

/// A home with the `peaks.csv` that the guide has its reader write.
fn home_with_peaks() -> Home {
    let home = empty_home();
    let write_file = &section("Open a file").examples()[0];
    assert_eq!(write_file.run(&home), None);
    home
}

#[test]
fn every_command_prints_what_the_guide_shows() {
    let page = Page::read(PAGE);
    assert!(page.examples().len() > 10);
    assert_no_problems(&page.run_examples(&empty_home()));
}

#[test]
fn getting_around() {
    let home = empty_home();
    let mut reader = start_explorer(&home);
    reader.sees("World");
    reader.sees("zoom 1.25");
    reader.press("+");
    reader.sees("zoom 2.25");
    reader.press("-");
    reader.sees("zoom 1.25");

    reader.session.wait_for_row("lon", "11.0°");
    reader.press("Right");
    reader.no_longer_sees("lon 11.0°");

    reader.press("]");
    reader.sees("bearing 15°");
    reader.press("n");
    reader.session.wait_for_row("bearing", "0°");

    reader.press("0");
    reader.session.wait_for_row("lon", "11.0°");
    reader.press("q");
    assert_eq!(reader.session.exit_code(), 0);
}

#[test]
fn finding_help() {
    let home = empty_home();
    let reader = start_explorer(&home);
    reader.press("F1");
    reader.type_text("rotate");
    reader.sees("] rotate right");
    reader.press("Esc");
    reader.no_longer_sees("] rotate right");

    reader.press(":");
    reader.type_text("distance");
    reader.sees("measure a distance or an area with the ruler");
    reader.press("Enter");
    reader.session.wait_for("RULER");
}

#[test]
fn measuring_a_distance() {
    let home = empty_home();
    let reader = start_explorer(&home).turn_to(section("Measure a distance"));
    reader.press("/");
    reader.type_text("Lisbon to Madrid");
    reader.press("Enter");
    reader.session.wait_for("RULER");
    reader.sees("504.2 km");
}

#[test]
fn looking_up_a_place() {
    let home = empty_home();
    let reader = start_explorer(&home).turn_to(section("Look up a place"));
    reader.press("/");
    reader.type_text("Lisbon");
    reader.sees_block("Maine");
    reader.press("Enter");
    reader.sees("◉Lisbon");

    reader.press("/");
    reader.type_text("29S MC 87000 85000");
    reader.sees("MGRS");
    reader.press("Enter");
    reader.sees("lat 38.713552°");
    reader.press("<");
    reader.no_longer_sees("lat 38.713552°");
}

#[test]
fn reading_the_four_coordinate_systems() {
    let home = empty_home();
    let page = section("Read the four coordinate systems");
    let reader = Reader::run(page, &home, "mapglass --source builtin Lisbon");
    reader.sees_block("POINTER");

    reader.press("t");
    reader.sees_block("geodetic");
    reader.press("t");
    reader.no_longer_sees("geodetic");

    reader.press("w");
    reader.type_text("utm");
    reader.press("Enter");
    reader.sees_block("486978.5 m");

    reader.sees("exact");
    reader.press("L");
    reader.sees("view x 316 px");
    reader.sees("±7.6 km");
}

/// This follows the section locally, as it allows. `real_links.rs` tests a real SSH connection.
#[test]
fn copying_a_position() {
    let home = empty_home();
    let page = section("Copy a position over SSH");
    let reader = Reader::run(page, &home, "mapglass --source builtin Lisbon");
    let wait_for_clipboard = |start: &str| {
        eventually(start, || reader.session.clipboard().starts_with(start));
    };
    reader.press("c");
    reader.sees_block("38.725100");
    wait_for_clipboard("38.725100, -9.149800");

    reader.press("f");
    reader.sees("MGRS");
    let rows_above_mgrs = 5;
    for _ in 0..rows_above_mgrs {
        reader.press("Down");
    }
    reader.press("c");
    wait_for_clipboard("29S MC 86978 86282");
    reader.sees("29S MC 86978 86282");

    reader.press("C");
    reader.sees("mapglass 38.72510,-9.14980 --zoom 7");
    wait_for_clipboard("mapglass 38.72510,-9.14980 --zoom 7");
}

#[test]
fn opening_a_file() {
    let home = home_with_peaks();
    let reader = Reader::run(section("Open a file"), &home, "mapglass --source builtin peaks.csv");
    reader.sees("●Zugspitze");
    reader.press(".");
    reader.sees_block("1 of 6");
    reader.press(".");
    reader.sees("Monte Rosa 2 of 6");
    reader.press(",");
    reader.sees_block("1 of 6");
    reader.press("Esc");
    reader.no_longer_sees("1 of 6");
}

#[test]
fn opening_a_file_in_the_running_explorer() {
    let home = home_with_peaks();
    let reader = start_explorer(&home).turn_to(section("Open a file"));
    reader.press("o");
    reader.press("a");
    reader.type_text("peaks.csv");
    reader.press("Enter");
    reader.sees("6 points");
}

#[test]
fn colouring_and_filtering() {
    let home = home_with_peaks();
    let page = section("Colour and filter your data");
    let reader = Reader::run(page, &home, "mapglass --source builtin peaks.csv");
    reader.session.wait_for("●Zugspitze");
    reader.press("v");
    reader.sees("6 rows");
    reader.sees_block("Triglav");

    reader.press("Right");
    reader.press("b");
    reader.sees_block("■");

    reader.press("F");
    reader.type_text("height > 4000");
    reader.press("Enter");
    reader.sees("3 rows, filtered");
    reader.no_longer_sees("Zugspitze 2963");

    reader.press("Esc");
    reader.no_longer_sees("3 rows, filtered");
    reader.sees_block("■");
    reader.no_longer_sees("●Zugspitze");
}

#[test]
fn styling_and_keeping_a_map() {
    let home = home_with_peaks();
    let command = "mapglass --source builtin peaks.csv --color-by height";
    let reader = Reader::run(section("Style a map and keep it"), &home, command);
    reader.session.wait_for("●Zugspitze");
    reader.press("o");
    reader.press("e");
    reader.sees("Style of peaks.csv");
    for key in ["Down", "Right", "Right"] {
        reader.press(key);
    }
    reader.sees("quantile");
    for key in ["Down", "Left", "Left"] {
        reader.press(key);
    }
    reader.sees_block("■");
    reader.press("M");
    reader.type_text("alps");
    reader.press("Enter");
    reader.sees("Saved alps.mapglass");
    assert!(home.run("render alps.mapglass").ok().contains("> 4400"));
}

#[test]
fn colouring_and_filtering_with_options() {
    let home = home_with_peaks();
    let command = "mapglass --source builtin peaks.csv --color-by height --where 'height > 4000'";
    let reader = Reader::run(section("Colour and filter your data"), &home, command);
    reader.sees_block("■");
    reader.press("v");
    reader.sees("3 rows, filtered");
}

#[test]
fn saving_a_picture() {
    let home = empty_home();
    let reader = start_explorer(&home).turn_to(section("Save a picture"));
    reader.press("S");
    reader.type_text("alps.png");
    reader.press("Enter");
    reader.sees("Saved alps.png");
    // The map has 77×28 cells, and the credit takes one more row. Three times that is wide enough
    // for a report.
    assert_eq!(image::image_dimensions(home.path("alps.png")).unwrap(), (77 * 24, 29 * 48));
}
