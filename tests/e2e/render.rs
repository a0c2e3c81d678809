//! `mapglass render` to the terminal: where tiles are drawn, how they are scaled, and the output
//! and exit codes when something is wrong.

use std::process::Stdio;

use image::{ImageFormat, Rgb, RgbImage};

use crate::support::command::{BINARY, Home};
use crate::support::picture::{painted, red_center, screen_of, share};
use crate::support::tiles::{self, GREEN, around, encoded, tile_position, write_folder};
use crate::support::{assert_has, assert_near};

/// Renders 80×24 cells and reads them back as 640×384 pixels. Labels are off, because they would
/// cover part of the map.
pub fn picture(home: &Home, arguments: &str) -> RgbImage {
    let output = home.run(&format!("render --size 80x24 --labels off {arguments}")).ok();
    painted(&screen_of(&output, [80, 24]), [0, 0, 80, 24])
}

#[test]
fn every_format_and_tile_size_puts_the_mark_where_it_belongs() {
    let center = [48.858, 2.340];
    let mark = [48.8595, 2.3365];
    let [from, to] = [center, mark].map(|place| tile_position(place, 16));
    for (format, side) in
        [(ImageFormat::Png, 256), (ImageFormat::Jpeg, 256), (ImageFormat::WebP, 512)]
    {
        let home = Home::new();
        let extension = format.extensions_str()[0];
        write_folder(&home, around(center, 15, 1), extension, |tile| {
            encoded(&tiles::marked(tile, mark, side), format)
        });
        let found = red_center(&picture(&home, "--source tiles --zoom 16 48.858,2.340")).unwrap();
        assert_near(found[0], 320.0 + (to[0] - from[0]) * 256.0, 1.0);
        assert_near(found[1], 192.0 + (to[1] - from[1]) * 256.0, 1.0);
    }
}

#[test]
fn fine_stripes_average_to_grey_at_any_zoom_and_bearing() {
    let home = Home::new();
    let stripes = RgbImage::from_fn(256, 256, |_, y| Rgb([if y % 2 == 0 { 0 } else { 255 }; 3]));
    write_folder(&home, around([0.0, 0.0], 6, 4), "png", |_| encoded(&stripes, ImageFormat::Png));
    for view in ["--zoom 6", "--zoom 5.6", "--zoom 5", "--zoom 6 --bearing 33"] {
        let map = picture(&home, &format!("--source tiles --detail fine {view} 0,0"));
        assert!(share(&map, [128; 3]) > 0.95, "{view}");
    }
}

#[test]
fn past_the_top_zoom_tiles_are_enlarged_on_both_sides_of_the_date_line() {
    let home = Home::new();
    write_folder(&home, around([0.0, 179.9], 3, 1), "png", |_| tiles::flat(GREEN));
    assert!(share(&picture(&home, "--source tiles --zoom 9 0,179.9"), GREEN) > 0.99);
}

#[test]
fn the_map_is_followed_by_one_credit_line() {
    let output = Home::new().run("render --size 30x7").ok();
    assert_eq!(output.lines().count(), 8);
    assert_has(output.lines().last().unwrap(), "Natural Earth");
}

#[test]
fn no_color_leaves_a_map_of_characters_and_a_flag_overrules_it() {
    let home = Home::new().with("NO_COLOR", "1");
    let plain = home.run("render --source builtin --zoom 2 0,-20 --glyphs ascii --labels off").ok();
    let rows: Vec<&str> = plain.lines().collect();
    assert!(rows[..24].iter().all(|row| row.bytes().all(|byte| (b' '..=b'~').contains(&byte))));
    let atlantic = &rows[6][30..34];
    let sahara = &rows[8][48..56];
    assert!(atlantic.contains('~') && !sahara.contains('~'), "{plain}");
    assert!(home.run("render --source builtin --zoom 4 --glyphs ascii Sao Paulo").ok().is_ascii());
    assert_has(&home.run("render --color 256").ok(), "48;5;");
}

#[test]
fn missing_tiles_are_reported_and_none_at_all_is_a_failure() {
    let home = Home::new();
    write_folder(&home, around([10.0, 10.0], 9, 0), "png", |_| tiles::flat(GREEN));
    let some = home.run("render --source tiles --zoom 9 10.0,10.0");
    assert_eq!(some.code, 0);
    assert_has(&some.stderr, "tiles are missing");
    let none = home.run("render --source tiles --zoom 9 50.0,50.0");
    assert_eq!((none.code, none.stdout.lines().count()), (1, 25));
    assert_has(&none.stderr, "outside tiles");
}

#[test]
fn a_closed_pipe_is_silent() {
    let home = Home::new();
    let mut command = home.command(BINARY);
    let mut child = command
        .args(["render", "--size", "400x200"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn bad_input_gets_one_line_and_exit_2() {
    for (arguments, cause) in [
        ("render 95,120", "95"),
        ("--zoom 99", "zoom 99 is outside 0 to 22"),
        ("--scale 0", "scale 1:0"),
        ("--zoom NaN", "not a number"),
        ("--source no/such/folder", "no/such/folder"),
        ("--glyphs runes", "possible values: blocks"),
        ("--cell-size 0x0", "cell size"),
        ("render --size 0x5", "--size"),
        ("48.8,2.3", "needs a terminal"),
    ] {
        Home::new().run(arguments).assert_refused(cause);
    }
}
