//! Measures the explorer's peak resident memory during a long pan and a few tours. It needs Linux,
//! and the samples that `MAPGLASS_SAMPLES` names.

#[path = "../tests/support/mod.rs"]
mod support;

use std::collections::HashSet;

use support::command::Home;
use support::server::{Reply, Request, Server};
use support::session::{Session, sidebar};
use support::tiles;

/// Pans, zooms and rotates by keys, and waits for the tiles after each step.
fn tour(name: &str, size: [u16; 2], arguments: &str) {
    let session = Session::explore(&Home::new(), size, arguments);
    for (index, key) in
        "hhhhhhkkkkkk-llllllll-jjjjjj++]]]dd----------++++++++++".chars().enumerate()
    {
        session.send(&key.to_string());
        // Once the sidebar shows a new cell, the key before it has been handled too.
        session.hover([30 + index as u16, 9]);
        session.wait_until("the tiles", |screen| !screen.contents().contains("loading"));
    }
    assert!(sidebar(&session.screen(), "zoom").is_some());
    println!("peak memory, {name}: {:.0} MB", session.peak_megabytes());
}

/// Drags the map eastwards until the server has been asked for 10,000 tiles.
fn long_pan() {
    let home = Home::online();
    let tile = tiles::patterned([0; 3]);
    let server = Server::new(move |_| Reply::ok(tile.clone()));
    let session = Session::explore(
        &home,
        [160, 48],
        &format!("--source {} --detail fine --zoom 14 0,0", server.template()),
    );
    for row in [9, 10].into_iter().cycle() {
        if server.requests().len() >= 10_000 {
            break;
        }
        // Press at the right edge, drag to the left edge, and release.
        session.send("\x1b[<0;160;10M\x1b[<32;25;10M\x1b[<0;25;10m");
        session.hover([30, row]);
        session.wait_until("the tiles", |screen| !screen.contents().contains("loading"));
    }
    let distinct: HashSet<_> = server.requests().iter().map(Request::tile).collect();
    println!(
        "peak memory, a pan across {} tiles: {:.0} MB",
        distinct.len(),
        session.peak_megabytes()
    );
}

fn main() {
    long_pan();
    let paris = format!("{} --zoom 16 48.858,2.340", support::sample("osm-paris"));
    let boston = support::sample("vector-openmaptiles/world-boston.mbtiles");
    tour("a tour of Paris", [160, 48], &paris);
    tour("a tour of Paris at 500×140", [500, 140], &paris);
    tour("a tour of Boston", [160, 48], &format!("{boston} --zoom 15 42.3585,-71.0596"));
}
