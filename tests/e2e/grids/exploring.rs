//! The timeline, the list of variables and the series in the explorer.

use std::collections::BTreeSet;

use vt100::Screen;

use super::model::output;
use crate::support::command::{BINARY, Home};
use crate::support::link::{Link, ONE_MEGABIT};
use crate::support::session::{Session, place_of};
use crate::support::{assert_has, eventually};

const SIZE: [u16; 2] = [120, 40];
const PAGE_UP: &str = "\x1b[5~";
const END: &str = "\x1b[F";
/// The middle of the map, which is at 5°N, 145°W.
const MIDDLE: [u16; 2] = [71, 18];

fn home() -> Home {
    let home = Home::new().with("MAPGLASS_SOURCE", "builtin");
    home.write("out.nc", output(0..8));
    home
}

fn explore(home: &Home, arguments: &str) -> Session {
    let session = Session::explore_files(home, SIZE, &format!("{arguments} 5,-145 --zoom 5"));
    session.hover(MIDDLE);
    session
}

#[test]
fn a_file_opens_at_its_first_variable_with_name_unit_and_time() {
    let session = Session::explore_files(&home(), [80, 24], "out.nc");
    session.wait_for_all(&[
        "t Air temperature (K)",
        "2026-03-01 00:00",
        "1/8",
        "1000 hPa",
        "Space plays",
    ]);
    // The coasts are braille dots.
    session.wait_until("coasts", |screen| {
        screen.contents().matches(|c| ('⠁'..='⣿').contains(&c)).count() > 50
    });
}

#[test]
fn keys_the_prompt_and_the_mouse_move_through_time_and_levels() {
    let session = explore(&home(), "out.nc");
    for (keys, value) in [
        ("", "289 K"),
        ("))", "291 K"),
        ("(", "290 K"),
        (PAGE_UP, "270 K"),
        (END, "276 K"),
        ("@500\r", "256 K"),
        ("@2026-03-02\r", "253 K"),
    ] {
        session.send(keys);
        session.wait_for_row("value", value);
    }
    let [_, row] = place_of(&session.screen(), "5/8").unwrap();
    session.click([SIZE[0] - 6, row]);
    session.wait_for("8/8");
}

#[test]
fn play_goes_round_and_the_colour_range_holds_still() {
    let session = explore(&home(), "out.nc");
    // The legend has a title, a bar, and then the ends of the range.
    let range = || {
        let screen = session.screen();
        let [column, row] = place_of(&screen, "Air temperature").unwrap();
        screen.contents_between(row + 2, column, row + 2, SIZE[0])
    };
    session.wait_until("the legend", |screen| {
        screen.contents().matches("Air temperature").count() == 2
    });
    let before = range();
    assert_has(&before, " K");
    session.send("{");
    for step in ["8/8", "2/8", "7/8"] {
        session.wait_for(step);
        assert_eq!(range(), before);
    }
    session.send(" ");
    session.wait_for("Space plays");
}

#[test]
fn on_a_slow_link_play_skips_steps_and_sends_each_that_it_shows_in_full() {
    let home = home();
    home.write("out.nc", output(0..200));
    // The colours of all cells change with each step.
    let view = "out.nc --range 270,500 --labels off --zoom 3 0,-145 --bearing 30";
    let words: Vec<_> = [BINARY].into_iter().chain(view.split(' ')).collect();
    let session =
        Session::over(Link { bytes_per_second: 30_000.0, ..ONE_MEGABIT }, &home, SIZE, &words);
    session.wait_for("1/200");
    session.send(" ");
    let step_on = |screen: &Screen| {
        let text = screen.contents();
        text.split_once("/200")?.0.rsplit(' ').next()?.parse::<usize>().ok()
    };
    let mut steps = BTreeSet::new();
    eventually("the sixtieth step", || {
        steps.extend(step_on(&session.screen()));
        steps.last().is_some_and(|&step| step >= 60)
    });
    // Once the link has been measured, a whole frame takes at least as long as three steps.
    assert!(steps.range(20..60).count() <= 14, "{steps:?}");
    session.send(" ");
    session.wait_for("Space plays");
}

#[test]
fn the_list_chooses_a_variable_at_the_same_step() {
    let session = explore(&home(), "out.nc --time last");
    session.send("V");
    session.wait_for_all(&["Eastward wind (m/s)", "as arrows"]);
    session.send("northward\r");
    session.wait_for_row("value", "4 m/s");
    session.wait_for("8/8");
    session.send("A");
    session.wait_for_row("speed", "5 m/s");
    session.wait_for("↗");
    session.send("A");
    session.wait_until("no arrows", |screen| !screen.contents().contains('↗'));
}

#[test]
fn the_list_computes_with_variables_and_page_up_always_changes_the_level() {
    let session = explore(&home(), "out.nc");
    session.send("Vspeed\r");
    session.wait_for_row("value", "5 m/s");
    session.send("Vt - 273\r");
    session.wait_for_row("value", "16");
    session.send(&format!("X{PAGE_UP}"));
    session.wait_for_row("value", "-4");
    session.wait_for_all(&["1/8", "2/3"]);
}

#[test]
fn a_click_plots_the_series_and_a_key_the_profile() {
    let session = explore(&home(), "out.nc");
    session.click(MIDDLE);
    session.wait_for_all(&["t at 5", "mean 292.5", "2026-03-02 18:00"]);
    session.send("I");
    session.wait_for_all(&["mean 269", "500 hPa"]);
    session.send("\x1b");
    session.wait_until("the chart to close", |screen| !screen.contents().contains("mean"));
}

#[test]
fn one_clock_drives_all_layers() {
    let home = home();
    home.write("late.nc", output(2..6));
    let session = explore(&home, "out.nc late.nc --time 2026-03-01T12:00");
    session.send(")");
    session.wait_until("both layers", |screen| screen.contents().matches("292 K").count() >= 2);
    // A layer that has ended keeps its last step, and its legend says which that is.
    session.send(END);
    session.wait_for_all(&["296 K", "294 K", "2026-03-02 06:00, 1000 hPa"]);
}

#[test]
fn the_steps_that_a_model_adds_appear() {
    let home = home();
    home.write("run/a_1.nc", output(0..2));
    let session = explore(&home, "run/a_*.nc --time last");
    session.wait_for("2/2");
    home.write("run/a_1.nc", output(0..4));
    session.wait_for("4/4");
    session.wait_for_row("value", "292 K");
    // Someone who has gone back is not taken to the end.
    session.send("(");
    session.wait_for("3/4");
    home.write("run/a_2.nc", output(4..6));
    session.wait_for("3/6");
}

#[test]
fn the_copied_command_brings_back_the_variable_the_step_and_the_arrows() {
    let home = home();
    let session = explore(&home, "out.nc --arrows");
    session.send(&format!(")){PAGE_UP}"));
    session.wait_for_row("value", "271 K");
    session.send("C");
    eventually("the command", || session.clipboard().contains("out.nc"));
    let command = session.clipboard().replace('\'', "");
    assert_has(&command, "2026-03-01T12:00");
    let reopened = Session::explore_files(&home, SIZE, command.trim_start_matches("mapglass"));
    reopened.hover(MIDDLE);
    reopened.wait_for_row("value", "271 K");
    reopened.wait_for_row("speed", "5 m/s");
}

#[test]
fn a_saved_map_opens_at_its_step() {
    let home = home();
    let session = explore(&home, "out.nc --expr t-273");
    session.send(&format!(")){PAGE_UP}"));
    session.wait_for_row("value", "-2");
    session.send("M\x15run.mapglass\r");
    eventually("the map file", || home.root().join("run.mapglass").exists());
    let reopened = Session::explore_files(&home, SIZE, "run.mapglass");
    reopened.hover(MIDDLE);
    reopened.wait_for_all(&["3/8", "2/3"]);
    reopened.wait_for_row("value", "-2");
}
