//! Measures place look-ups: a whole run of `mapglass locate`, and one keystroke in the explorer's
//! search prompt.

#[path = "../tests/support/mod.rs"]
mod support;

use std::time::Instant;

use support::command::Home;
use support::session::Session;
use support::{max_ms, median_ms};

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
    let mut times = Vec::new();
    for name in ["San Francisco", "Springfield IL", "Amsterdma", "48.858,2.340"] {
        // A space does not show at the end of the prompt, so it is sent with the next letter.
        for (index, key) in name.char_indices().filter(|(_, key)| *key != ' ') {
            let keys = if name[..index].ends_with(' ') { format!(" {key}") } else { key.into() };
            times.push(session.time_to_answer(&keys));
            session.wait_for(&format!("› {}", &name[..=index]));
        }
        session.send("\x15");
        session.wait_for("any notation");
    }
    let slowest = max_ms(&times);
    println!("a keystroke in the prompt: {:.1} ms, the slowest {slowest:.1} ms", median_ms(times));
}
