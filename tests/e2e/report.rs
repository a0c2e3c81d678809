//! A picture that is fit for a report: its title, legend, scale bar, credit, north arrow and fonts.

use image::{Rgb, RgbImage};

use crate::support::command::{BINARY, Home};
use crate::support::picture::screen_of;
use crate::support::session::{Session, place_of};
use crate::support::tiles::{self, GREEN};
use crate::support::{assert_has, assert_near, eventually};

const WHITE: [u8; 3] = [255; 3];
/// The map in this many cells has 640×384 pixels.
const MAP: &str = "green --size 80x24 --labels off";
const MAP_HEIGHT: u32 = 384;

fn home() -> Home {
    let home = Home::new();
    home.write("green/0/0/0.png", tiles::flat(GREEN));
    home.write("green/metadata.json", r#"{"attribution":"Green Survey"}"#);
    home.write("points.csv", "lat,lon,kind\n60.1,9.9,a\n59.9,10.1,b\n");
    home
}

fn picture(home: &Home, arguments: &str) -> RgbImage {
    home.run(&format!("render {arguments} -o map.png")).ok();
    image::open(home.path("map.png")).unwrap().into_rgb8()
}

fn pixels_where(picture: &RgbImage, test: impl Fn([u8; 3]) -> bool) -> Vec<[u32; 2]> {
    let found = picture.enumerate_pixels().filter(|(.., pixel)| test(pixel.0));
    found.map(|(x, y, _)| [x, y]).collect()
}

fn is_dark(color: [u8; 3]) -> bool {
    color.iter().all(|&channel| channel < 128)
}

fn square(west: f64, south: f64, side: f64, value: u8) -> String {
    let east = west + side;
    let north = south + side;
    let ring = [[west, south], [east, south], [east, north], [west, north], [west, south]];
    let geometry = format!(r#"{{"type":"Polygon","coordinates":[{ring:?}]}}"#);
    format!(r#"{{"type":"Feature","properties":{{"value":{value}}},"geometry":{geometry}}}"#)
}

#[test]
fn each_part_can_be_left_out_and_the_map_keeps_its_size() {
    let home = home();
    let view = format!("{MAP} points.csv --color-by kind --zoom 8 --bearing 30 --title Kinds");
    let parts = ["title", "legend", "scale", "credit", "north"];
    let whole = picture(&home, &view);
    for part in parts {
        assert!(picture(&home, &format!("{view} --without {part}")) != whole, "{part}");
    }
    let bare = picture(&home, &format!("{view} --without {}", parts.join(",")));
    assert_eq!(bare.dimensions(), (640, MAP_HEIGHT));
    assert_eq!(pixels_where(&bare, |color| color == WHITE).len(), 0);
    home.run("render --without compass").assert_refused("title, legend, scale, credit and north");
}

#[test]
fn a_picture_is_sharp_unless_its_size_is_given() {
    let home = home();
    for (options, size) in [
        ("", (1920, 1200)),
        ("--size 80x24", (640, 400)),
        ("--cell-size 10x20", (800, 496)),
        ("--size 80x24 --pixel-ratio 2", (1280, 800)),
    ] {
        assert_eq!(picture(&home, &format!("green 60,10 --zoom 8 {options}")).dimensions(), size);
    }
    home.run("render --size 400x200 --pixel-ratio 8 -o map.png").assert_refused("64 million");
}

/// At zoom 8 and 60°N, a view pixel is 306.52 m of WGS 84's parallel, so 20 km are 65.25 of them.
#[test]
fn the_scale_bar_is_drawn_at_its_true_length() {
    let view = format!("{MAP} 60.0,10.0 --zoom 8 --pixel-ratio 4 --without credit");
    let picture = picture(&home(), &view);
    let longest_run_in = |y: u32| {
        let row: Vec<_> = (0..picture.width()).map(|x| is_dark(picture[(x, y)].0)).collect();
        row.split(|is_dark| !is_dark).map(<[bool]>::len).max().unwrap()
    };
    let length = (MAP_HEIGHT * 4..picture.height()).map(longest_run_in).max().unwrap();
    assert_near(length as f64 / 4.0, 65.25, 0.5);
}

#[test]
fn the_north_arrow_shows_only_on_a_map_that_the_user_or_the_crs_has_turned() {
    let home = home();
    let white_on_map = |view: &str| {
        let map = picture(&home, &format!("{MAP} --zoom 8 --without scale,credit {view}"));
        pixels_where(&map, |color| color.iter().all(|&channel| channel > 220)).len()
    };
    assert_eq!(white_on_map("60.0,10.0"), 0);
    assert_eq!(white_on_map("60.0,15.0 --crs EPSG:32633"), 0);
    assert!(white_on_map("60.0,20.0 --crs EPSG:32633") > 800);
    assert!(white_on_map("60.0,10.0 --bearing 90") > 800);
}

#[test]
fn a_legend_takes_a_free_corner_or_else_goes_under_the_map() {
    let home = home();
    let collection = |squares: [String; 2]| {
        format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, squares.join(","))
    };
    home.write("east.json", collection([square(0.0, -2.0, 4.0, 1), square(0.0, 0.0, 0.1, 2)]));
    home.write("all.json", collection([square(-4.0, -4.0, 8.0, 1), square(0.0, 0.0, 0.1, 2)]));
    let view = "0.0,0.0 --zoom 8 --color-by value --without scale,credit";

    let in_corner = picture(&home, &format!("{MAP} east.json {view}"));
    let card = pixels_where(&in_corner, |color| color == WHITE);
    assert_eq!(in_corner.height(), MAP_HEIGHT);
    assert!(card.len() > 1000 && card.iter().all(|&[x, y]| x < 320 && y > 192));
    let printed = screen_of(&home.run(&format!("render {MAP} east.json {view}")).ok(), [80, 24]);
    assert_eq!(place_of(&printed, "value").unwrap()[0], 1);

    let below = picture(&home, &format!("{MAP} all.json {view}"));
    let paper = pixels_where(&below, |color| color == WHITE);
    assert!(below.height() > MAP_HEIGHT + 30 && paper.iter().all(|&[_, y]| y >= MAP_HEIGHT));
}

#[test]
fn a_raster_has_a_bar_in_the_colours_of_its_ramp() {
    let home = home();
    let heights = image::ImageBuffer::from_fn(64, 64, |x, _| image::Luma([x as u16 * 50]));
    heights.save(home.path("heights.png")).unwrap();
    home.write("heights.pgw", "0.01\n0\n0\n-0.01\n8\n50\n");
    let picture = picture(&home, "green heights.png --from EPSG:4326 --zoom 8 --pixel-ratio 1");
    // Matplotlib's viridis, at its start, its middle and its end.
    let places = [[68, 1, 84], [33, 145, 140], [253, 231, 37]].map(|expected: [u8; 3]| {
        let is_near = |color: [u8; 3]| (0..3).all(|i| color[i].abs_diff(expected[i]) < 10);
        let found = pixels_where(&picture, is_near);
        found.into_iter().find(|&[_, y]| y >= MAP_HEIGHT).unwrap()[0]
    });
    assert!(places[0] < 20 && places[1].abs_diff(170) < 15 && places[2] > 310, "{places:?}");
}

#[test]
fn several_plain_layers_are_named_with_their_colours() {
    let home = home();
    home.write("others.csv", "lat,lon\n60.0,10.0\n");
    let view = "green --labels off --zoom 8 --pixel-ratio 2 --without scale,credit points.csv";
    assert_eq!(picture(&home, view).height(), MAP_HEIGHT * 2);

    home.write("elsewhere.csv", "lat,lon\n-30.0,100.0\n");
    assert_eq!(picture(&home, &format!("{view} elsewhere.csv 60.0,10.0")).height(), MAP_HEIGHT * 2);

    let picture = picture(&home, &format!("{view} others.csv"));
    let Rgb(middle) = picture[(640, MAP_HEIGHT)];
    let in_legend = |color: [u8; 3]| {
        pixels_where(&picture, |own| own == color)
            .iter()
            .filter(|&&[_, y]| y > MAP_HEIGHT * 2)
            .count()
    };
    assert!(middle != GREEN && in_legend(middle) > 100, "{middle:?}");
}

#[test]
fn text_and_web_pages_have_the_title_and_a_missing_credit_is_reported_once() {
    let home = home();
    let written = |file: &str, options: &[&str]| {
        let words = ["render", "green", "--title", "A <b>\x1b[2J map", "-o", file];
        let outcome = home.run_words(&[&words, options].concat());
        (
            String::from_utf8_lossy(&std::fs::read(home.path(file)).unwrap()).into_owned(),
            outcome.stderr,
        )
    };
    assert!(written("map.txt", &[]).0.starts_with("A <b>[2J map\n"));
    assert_has(&written("map.html", &[]).0, "<title>A &lt;b&gt;[2J map</title>");
    for file in ["map.txt", "map.html", "map.png"] {
        assert!(!written(file, &[]).1.contains("credit"));
        let (content, warnings) = written(file, &["--without", "credit,title"]);
        assert!(!content.contains("Green Survey") && !content.contains("2J map"));
        assert_eq!(warnings.matches("Green Survey").count(), 1, "{warnings}");
    }
    assert_eq!(home.run("render --source builtin --without credit -o map.png").stderr, "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_character_comes_from_the_systems_fonts_or_is_reported_once() {
    let home = home();
    let config = format!("<fontconfig><dir>{}</dir></fontconfig>", home.path("fonts"));
    let config = home.write("fonts.conf", config);
    let home = home.with("FONTCONFIG_FILE", &config);
    let warnings =
        |title: &str| home.run(&format!("render green --title {title} -o map.png")).stderr;
    assert_eq!(warnings("≥ΩЖשع"), "");
    let missing = warnings("東京दिल्ली東京");
    assert_eq!(missing.lines().count(), 1);
    for part in ["Han script", "Devanagari script", "fonts-noto-cjk", "fonts-noto-core"] {
        assert_has(&missing, part);
    }

    // DejaVu Serif has this mathematical letter, and the built-in fonts do not.
    assert_has(&warnings("\u{1d434}"), "U+1D434");
    let with_box = std::fs::read(home.path("map.png")).unwrap();
    home.write("fonts/damaged.ttf", &dejavu::serif::regular()[..5000]);
    home.write("fonts/serif.ttf", dejavu::serif::regular());
    assert_eq!(warnings("\u{1d434}"), "");
    assert!(std::fs::read(home.path("map.png")).unwrap() != with_box);
}

/// Equal Earth's outline is 2.05 times as wide as it is high.
#[test]
fn worldwide_data_gets_a_map_of_the_whole_world_with_a_smooth_edge() {
    let home = Home::new();
    home.write("far.csv", "lat,lon\n10,-150\n0,-60\n-10,40\n20,130\n");
    let map = picture(&home, "far.csv --source builtin --labels off --without scale,credit");
    let world = pixels_where(&map, |color| color != WHITE);
    let span = |axis: usize| {
        let values = || world.iter().map(|pixel| pixel[axis]);
        values().max().unwrap() - values().min().unwrap()
    };
    assert_near(f64::from(span(0)) / f64::from(span(1)), 2.05, 0.03);

    let left_edge = |y: u32| (0..map.width()).find(|&x| map[(x, y)].0 != WHITE).unwrap();
    let edge: Vec<_> = (200..760).map(left_edge).collect();
    assert!(edge.windows(2).all(|pair| pair[0].abs_diff(pair[1]) <= 2), "{edge:?}");
}

#[test]
fn a_found_country_is_outlined() {
    let is_outline = |[red, green, blue]: [u8; 3]| red > 240 && green < 80 && blue < 80;
    let map = picture(&Home::new(), "Austria --source builtin --size 80x24 --labels off");
    assert!(pixels_where(&map, is_outline).len() > 1000);
}

#[test]
fn the_explorer_takes_a_title_and_leaves_parts_out_and_its_command_keeps_both() {
    let home = home();
    let view = "green 60.0,10.0 --zoom 8";
    let words = [BINARY, "green", "60.0,10.0", "--zoom", "8"];
    let session = Session::start(&home, [80, 24], &words, true);
    session.wait_for("POINTER");
    session.send("Sfjord.png");
    session.wait_for("a picture");
    session.click_on("[ ] title");
    session.wait_for("Title of the map");
    session.send("Fjords\r");
    session.wait_for("[x] title");
    session.click_on("[x] scale bar");
    session.wait_for("[ ] scale bar");
    // The selection stays on the row that was switched, three rows under the file's.
    session.send("\x1b[A\x1b[A\x1b[A\r");
    session.wait_for("Saved fjord.png");

    let options = "--size 57x22 --pixel-ratio 4 --title Fjords --without scale";
    let saved = image::open(home.path("fjord.png")).unwrap().into_rgb8();
    assert!(saved == picture(&home, &format!("{view} {options}")));
    session.send("C");
    eventually("the command", || !session.clipboard().is_empty());
    assert_has(&session.clipboard(), "--title Fjords --without scale");
}
