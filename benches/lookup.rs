//! Measures place look-ups: a whole run of `mapglass locate`, and one keystroke in the explorer's
//! search prompt. With `MAPGLASS_SAMPLES` set, it also measures a search of vector tiles.

#[path = "../tests/support/mod.rs"]
mod support;

use std::time::{Duration, Instant};

use support::command::Home;
use support::session::Session;
use support::{max_ms, median_ms, sample};

fn main() {
    let home = Home::new();
    for place in ["40.1,-105.2", "Denver", "Cordoba, AR", "Amsterdma"] {
        let times = (0..41).map(|_| {
            let started = Instant::now();
            home.run(&format!("locate {place}")).ok();
            started.elapsed()
        });
        println!("locate {place}: {:.1} ms", median_ms(times));
    }

    // Nearly the longest input allowed, full of things that look like coordinates.
    let junk = "at 12.5 or N 7° ".repeat(470);
    let started = Instant::now();
    // Rust exits with 101 after a panic.
    assert_ne!(home.run_words(&["locate", &junk]).code, 101);
    println!("locate 8 KB of numbers among words: {:.1} ms", median_ms([started.elapsed()]));

    let session = Session::explore(&home, [160, 48], "");
    session.send("/");
    let names = ["San Francisco", "Springfield IL", "Amsterdma", "48.858,2.340"];
    let times = keystroke_times(&session, &names);
    let slowest = max_ms(&times);
    println!("a keystroke in the prompt: {:.1} ms, the slowest {slowest:.1} ms", median_ms(times));
    if std::env::var_os("MAPGLASS_SAMPLES").is_some() {
        search_tiles(&home);
    }
}

/// Measures reading the names in a city's vector tiles, and then a keystroke that searches them.
fn search_tiles(home: &Home) {
    let boston = sample("vector-openmaptiles/world-boston.mbtiles");
    let session =
        Session::explore(home, [160, 48], &format!("{boston} --zoom 16 42.3585,-71.0596"));
    session.wait_for("Boston, Massachusetts");
    let started = Instant::now();
    session.send("/starbucks");
    session.wait_for("A Starbucks");
    println!("the first nearby rows: {:.0} ms", median_ms([started.elapsed()]));
    session.wait_for("Searched all");
    println!("all 141 tiles of Boston searched: {:.0} ms", median_ms([started.elapsed()]));
    let times = keystroke_times(&session, &["pharmacy", "Tremont Street", "100 Cambridge St"]);
    let slowest = max_ms(&times);
    println!("a keystroke among them: {:.1} ms, the slowest {slowest:.1} ms", median_ms(times));
}

/// Types each text into the open prompt, and returns how long each key took to show.
fn keystroke_times(session: &Session, texts: &[&str]) -> Vec<Duration> {
    let mut times = Vec::new();
    for text in texts {
        session.send("\x15");
        session.wait_for("any notation");
        // A space does not show at the end of the prompt, so it is sent with the next letter.
        for (index, key) in text.char_indices().filter(|(_, key)| *key != ' ') {
            let keys = if text[..index].ends_with(' ') { format!(" {key}") } else { key.into() };
            times.push(session.time_to_answer(&keys));
            session.wait_for(&format!("› {}", &text[..=index]));
        }
    }
    times
}
