//! Whatever the user has done, the saved map and the copied command both give the same picture again.

use fastrand::Rng;
use vt100::Screen;

use super::{home_with_data, read};
use crate::support::command::BINARY;
use crate::support::eventually;
use crate::support::picture::cell_appearances;
use crate::support::session::{SCRIBBLE, Session, is_reading};

/// `MAPGLASS_TEST_CASES` asks for more.
const CASES: u64 = 16;
const SIZE: [u16; 2] = [100, 30];
/// The sidebar, the title and the footer name hidden layers too, which a command leaves out.
const SIDEBAR_WIDTH: usize = 24;
const FILES: [&str; 9] = [
    "data/towns.csv",
    "data/towns.csv",
    "data/districts.geojson",
    "data/lines.topojson",
    "data/dem.tif",
    "data/grid.csv --for grid.csv --from EPSG:32632",
    "data/old/dem.tif",
    "--terrain data/old/dem.tif",
    "tiles/",
];
const OPTIONS: [&str; 6] = [
    "",
    "--crs globe --night=2026-03-20T17:30Z",
    "--crs utm",
    "--crs EPSG:3035",
    "--bearing 30 --grid graticule",
    "--source tiles Ansbach --zoom 8",
];
const MAP_KEYS: [&str; 10] = ["h", "j", "k", "l", "+", "-", "]", "a", "T", "#"];
/// These select, hide, reorder, fade and remove layers, and put one back.
const LIST_KEYS: [&str; 12] = ["j", "j", "k", " ", "J", "K", "J", "h", "x", "u", "j", "K"];
const PANEL_KEYS: [&str; 5] = ["j", "j", "k", "l", "h"];

fn arguments(random: &mut Rng) -> String {
    if random.u8(..6) == 0 {
        return "data/old/dem.tif data/dem.tif data/towns.csv --expr B-A".into();
    }
    let mut files = FILES;
    random.shuffle(&mut files);
    let files = files[..random.usize(2..6)].join(" ");
    format!("{} {files}", random.choice(OPTIONS).unwrap())
}

fn some(keys: &[&str], count: usize, random: &mut Rng) -> String {
    (0..count).map(|_| *random.choice(keys).unwrap()).collect()
}

/// Waits until all keys have been handled and drawn. The key that redraws also clears any notice.
fn catch_up(session: &Session) {
    session.scribble();
    session.send("\x0c");
    session.wait_until("a new frame", |screen| {
        let text = screen.contents();
        !text.contains(SCRIBBLE) && (text.contains("Esc ") || text.contains("? help"))
    });
}

/// Presses keys in the style panel. A row that can only be typed in opens a prompt, which gets a value.
fn change_style(session: &Session, random: &mut Rng) {
    session.send("e");
    for _ in 0..12 {
        session.send(random.choice(PANEL_KEYS).unwrap());
        catch_up(session);
        let screen = session.screen().contents();
        let texts = [
            ("Show only where", "pop > 20"),
            ("Range ─", "-50,900"),
            ("Breaks ─", "15,45,2000"),
            ("Legend ─", "It's \"ours\""),
        ];
        if let Some((_, text)) = texts.iter().find(|(title, _)| screen.contains(title)) {
            session.send(&format!("\x15{text}\r"));
            catch_up(session);
            if !session.screen().contents().contains("Style of") {
                session.send("\x15\r");
            }
        }
    }
    session.send("oo");
    catch_up(session);
    if !session.screen().contents().contains("Layers, top first") {
        session.send("o");
    }
}

fn map_cells(screen: &Screen) -> Vec<String> {
    let cells = cell_appearances(screen);
    let rows = cells.chunks(SIZE[0].into()).skip(1).take(usize::from(SIZE[1]) - 2);
    rows.flat_map(|row| row[SIDEBAR_WIDTH..].to_vec()).collect()
}

/// Clears the notices, and puts the pointer where it is in every session.
fn tidy_up(session: &Session) {
    session.wait_until("all files", |screen| {
        screen.contents().contains("? help") && !is_reading(screen)
    });
    catch_up(session);
    session.hover([60, 8]);
}

#[track_caller]
fn assert_same(first: &Session, second: &Session, what: &str) {
    tidy_up(second);
    let what = format!("the same map for {what}\n{}", first.screen().contents());
    second.wait_until(&what, |screen| map_cells(screen) == map_cells(&first.screen()));
}

#[test]
fn a_saved_map_and_a_copied_command_give_the_picture_that_they_came_from() {
    let cases = std::env::var("MAPGLASS_TEST_CASES").map_or(CASES, |count| count.parse().unwrap());
    for seed in 0..cases {
        let mut random = Rng::with_seed(seed);
        let home = home_with_data().with("MAPGLASS_REMEMBER", "0");
        let arguments = arguments(&mut random);
        let first = Session::explore_files(&home, SIZE, &arguments);
        first.send(&format!("{}o", some(&MAP_KEYS, random.usize(..5), &mut random)));
        for _ in 0..2 {
            first.send(&some(&LIST_KEYS, random.usize(..6), &mut random));
            change_style(&first, &mut random);
        }
        first.send("oMsaved\r");
        first.wait_for("Saved saved.mapglass");
        first.send("C");
        eventually("the command", || !first.clipboard().is_empty());
        first.wait_for("clipboard");
        tidy_up(&first);

        let command = first.clipboard().replacen("mapglass", BINARY, 1);
        let from_command = Session::start(&home, SIZE, &["sh", "-c", &command], true);
        assert_same(&first, &from_command, &format!("seed {seed}, {arguments}:\n{command}"));
        let from_file = Session::explore(&home, SIZE, "saved.mapglass");
        let text = read(&home, "saved.mapglass");
        assert_same(&first, &from_file, &format!("seed {seed}, {arguments}:\n{text}"));
        println!("{command}");
    }
}
