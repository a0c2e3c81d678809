//! The explorer's peak memory, as Linux counts it.

#[path = "../tests/support/mod.rs"]
mod support;

use support::command::Home;
use support::session::{Session, sidebar};

fn tour(name: &str, arguments: &str) {
    let session = Session::explore(&Home::new(), [160, 48], arguments);
    for (index, key) in
        "hhhhhhkkkkkk-llllllll-jjjjjj++]]]dd----------++++++++++".chars().enumerate()
    {
        session.send(&key.to_string());
        session.hover([30 + index as u16, 9]);
        session.wait_until("the tiles", |screen| !screen.contents().contains("loading"));
    }
    assert!(sidebar(&session.screen(), "zoom").is_some());
    println!("peak memory, {name}: {:.0} MB", session.peak_megabytes());
}

fn main() {
    tour(
        "a tour of Paris",
        &format!("--source {} --zoom 16 48.858,2.340", support::sample("osm-paris")),
    );
}
