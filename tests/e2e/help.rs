//! What guides a newcomer: the explorer's help, `--help`, and actions found by everyday words.

use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::session::Session;

const F1: &str = "\x1bOP";
const PAGE_DOWN: &str = "\x1b[6~";
const END: &str = "\x1b[F";
/// The width of the sidebar's text, in cells.
const SIDEBAR_WIDTH: u16 = 22;

#[test]
fn the_help_fits_80_by_24_and_scrolls_and_searches() {
    let session = Session::explore(&Home::new(), [80, 24], "--zoom 5 48.0,10.0");
    session.send(F1);
    let screen = session.wait_for_all(&["TO BEGIN WITH", "type to search", "Esc closes"]);
    let mut below_title = screen.rows(0, 80).skip(1);
    assert!(!below_title.any(|row| row.contains('…')), "cut short:\n{}", screen.contents());
    session.send(PAGE_DOWN);
    session.wait_for("rotate left");
    session.send(END);
    session.wait_for("An overview of the surroundings");
    session.send("mouse");
    session.wait_for_all(&["THE MOUSE", "pan the map"]);
}

#[test]
fn the_help_explains_every_label_of_the_sidebar() {
    let session = Session::explore(&Home::new(), [120, 200], "--zoom 5 48.0,10.0");
    let screen = session.wait_for_all(&["unit size", "LEGEND"]);
    let rows = screen.rows(0, SIDEBAR_WIDTH).skip(1).take_while(|row| !row.contains("LAYERS"));
    // A label is the words at the start of a row. A row without one starts with its number.
    let label_of = |row: String| {
        let first_word = row.split_whitespace().next()?;
        first_word.chars().all(char::is_alphabetic).then(|| first_word.to_owned())
    };
    let labels: Vec<_> = rows.filter_map(label_of).collect();
    assert!(labels.len() >= 15, "{labels:?}");

    session.send("?the sidebar:");
    let help = session.wait_until("only the sidebar's sections", |screen| {
        screen.contents().contains("small map") && !screen.contents().contains("MOVING AROUND")
    });
    let help: Vec<_> = help.rows(SIDEBAR_WIDTH, 120).collect();
    for label in labels {
        assert_has(&help.join("\n"), &label);
    }
}

#[test]
fn y_copies_the_position() {
    let session = Session::explore(&Home::new(), [80, 24], "35.69,139.69");
    session.wait_for("exact");
    session.send("y");
    session.wait_for("clipboard");
    assert_eq!(session.clipboard(), "35.690000, 139.690000");
}

#[test]
fn a_screenshot_is_the_picture_that_render_writes_and_replaces_no_file_unasked() {
    let home = Home::new();
    let view = "--source builtin --zoom 4 Lisbon";
    // Beside the sidebar and between the bars, the map has 57×22 of the 80×24 cells.
    home.run(&format!("render {view} --size 57x22 --pixel-ratio 4 -o expected.png")).ok();
    let earlier = home.write("map.png", "an earlier file");

    let session = Session::explore(&home, [80, 24], view);
    session.wait_for("Madrid");
    session.send(":screenshot\r\r");
    session.wait_for("That file exists");
    assert_eq!(std::fs::read(&earlier).unwrap(), b"an earlier file");
    session.send("\x1b[B\r");
    session.wait_for("Saved map.png");
    let saved = image::open(&earlier).unwrap();
    assert!(saved == image::open(home.path("expected.png")).unwrap());

    session.send("Sno/such/folder.txt\r");
    session.wait_for("Cannot save no/such/folder.txt");
}

/// A picture needs finer tiles of a raster than the glyphs on the screen do.
#[test]
fn a_screenshot_of_a_raster_is_as_sharp_as_the_picture_that_render_writes() {
    let home = Home::new();
    let stripes = image::RgbImage::from_fn(1024, 1024, |x, y| [(x * 40) as u8, y as u8, 0].into());
    stripes.save(home.path("stripes.png")).unwrap();
    home.write("stripes.pgw", "0.004\n0\n0\n-0.004\n8\n50\n");
    let view = "stripes.png --from EPSG:4326 --source builtin --zoom 7 48.0,10.0";
    home.run(&format!("render {view} --size 57x22 --pixel-ratio 4 -o expected.png")).ok();

    let session = Session::explore(&home, [80, 24], view);
    session.wait_for("col, row");
    session.send("S\r");
    session.wait_for("Saved map.png");
    let saved = image::open(home.path("map.png")).unwrap();
    assert!(saved == image::open(home.path("expected.png")).unwrap());
}

#[test]
fn the_help_of_every_command_ends_with_examples_of_its_own_flags() {
    let home = Home::new();
    let overview = home.run("--help").ok();
    let listed = overview.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = listed.lines().filter(|line| !line.starts_with("   "));
    let mut commands: Vec<_> = names.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.len() >= 11, "{commands:?}");
    commands.extend(["", "cache info", "cache clear"]);

    for command in commands {
        let help = home.run(&format!("{command} --help")).ok();
        let last_section = help.trim_end().rsplit("\n\n").next().unwrap();
        let examples = last_section.strip_prefix("Examples:\n").expect(&help);
        assert_has(examples, format!("mapglass {command}").trim());
        let options = help.strip_suffix(&format!("{last_section}\n")).unwrap();
        let start = format!("mapglass {command} ");
        for (_, arguments) in examples.lines().filter_map(|line| line.split_once(&start)) {
            for flag in arguments.split(' ').filter(|word| word.starts_with("--")) {
                assert!(options.contains(flag), "{command} has no {flag}");
            }
        }
    }
}
