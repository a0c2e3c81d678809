//! Measures a drag of the globe in the explorer, at 160×48 cells: its frame rate in a local terminal, and
//! how soon the picture is finished on a slow link. It needs the samples that `MAPGLASS_SAMPLES` names.
//!
//! Words on the command line select cases, as in `cargo bench --bench globe -- kitty`.

#[path = "../tests/support/mod.rs"]
mod support;

use std::thread::sleep;
use std::time::{Duration, Instant};

use support::command::{BINARY, Home};
use support::graphics::{FOOT, KITTY, Profile};
use support::link::{Link, ONE_MEGABIT};
use support::sample;
use support::session::Session;

const SIZE: [u16; 2] = [160, 48];
const FIRST_COLUMN: u16 = 60;
const STEPS: u16 = 60;
const ROW: u16 = 22;
/// On the slow link, the mouse moves this often whether or not the picture keeps up.
const STEP_TIME: Duration = Duration::from_millis(50);

/// Starts the explorer, and grabs the globe once the picture is finished.
fn grab(arguments: &str, terminal: Option<Profile>, link: Option<Link>, home: &Home) -> Session {
    let graphics = if terminal.is_some() { "auto" } else { "cells" };
    let command = format!("{BINARY} --crs globe --graphics {graphics} {arguments}");
    let words: Vec<_> = command.split(' ').collect();
    let session = match (terminal, link) {
        (Some(profile), _) => Session::with_graphics(profile, link, home, SIZE, &words),
        (None, Some(link)) => Session::over(link, home, SIZE, &words),
        (None, None) => Session::start(home, SIZE, &words, true),
    };
    session.wait_for("mapglass");
    session.hover([FIRST_COLUMN, ROW]);
    session.time_to_settle("");
    session.press([FIRST_COLUMN, ROW]);
    session
}

/// Each step waits for its frame. Returns the frames per second, and the kilobytes of each.
fn frame_rate(session: &Session) -> [f64; 2] {
    let bytes = || session.seen(|seen| seen.bytes.len());
    let before = bytes();
    let start = Instant::now();
    for step in 1..=STEPS {
        session.drag_to([FIRST_COLUMN + step, ROW]);
        session.wait_for_cell([FIRST_COLUMN + step, ROW]);
    }
    let steps = f64::from(STEPS);
    [steps / start.elapsed().as_secs_f64(), (bytes() - before) as f64 / steps / 1e3]
}

/// The seconds from the last move to the last byte.
fn time_to_finish(session: &Session) -> f64 {
    for step in 1..=STEPS {
        sleep(STEP_TIME);
        session.drag_to([FIRST_COLUMN + step, ROW]);
    }
    let last_move = Instant::now();
    sleep(Duration::from_secs(1));
    session.time_to_settle("");
    session.seen(|seen| seen.last_at).saturating_duration_since(last_move).as_secs_f64()
}

fn main() {
    let maps = [
        ("the built-in world", "--source builtin".to_owned()),
        ("with night and a graticule", "--source builtin --night --grid graticule".into()),
        ("Blue Marble", format!("--source {}", sample("bluemarble"))),
        ("Paris", format!("--source {} 48.858,2.340 --zoom 16", sample("osm-paris"))),
    ];
    for (map, arguments) in &maps {
        for (drawn_with, terminal) in
            [("cells", None), ("kitty", Some(KITTY)), ("sixel", Some(FOOT))]
        {
            let name = format!("{map}, {drawn_with}");
            let mut words = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
            if !words.all(|word| name.contains(&word)) {
                continue;
            }
            let home = Home::new().with("MAPGLASS_REMEMBER", "0");
            let [rate, kilobytes] = frame_rate(&grab(arguments, terminal, None, &home));
            let seconds = time_to_finish(&grab(arguments, terminal, Some(ONE_MEGABIT), &home));
            println!(
                "{name:36}{rate:5.0} frames/s {kilobytes:6.1} KB each; at 1 Mbit/s done after {seconds:.1} s"
            );
        }
    }
}
