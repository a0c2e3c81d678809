//! Loading tiles from a well-behaved server: which are requested, and what is shown meanwhile.
//! `network.rs` has the servers that misbehave.

use std::collections::BTreeSet;
use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::render::picture;
use crate::support::command::Home;
use crate::support::picture::{painted, share};
use crate::support::server::{Reply, Request, Server};
use crate::support::session::Session;
use crate::support::tiles::{self, GREEN, tile_position};

/// The left, top, width and height of the explorer's map pane in a terminal of 80×24.
pub const PANE: [u16; 4] = [23, 1, 57, 22];

#[test]
fn only_visible_tiles_are_asked_for_two_at_a_time_under_our_own_name() {
    // Hold back the first answer until the second request has arrived, so that a third request
    // cannot overtake the second.
    let arrived = AtomicUsize::new(0);
    let both = Barrier::new(2);
    let server = Server::new(move |tile| {
        if arrived.fetch_add(1, Ordering::SeqCst) < 2 {
            both.wait();
        }
        Reply::ok(tiles::patterned(tile.tile()))
    });
    let view = "--size 160x48 --detail fine --zoom 16 48.858,2.340";
    Home::online().run(&format!("render --source {} {view}", server.template())).ok();

    // The view reaches 640 pixels to each side of the centre, and 384 up and down.
    let [x, y] = tile_position([48.858, 2.340], 16);
    let span =
        |middle: f64, half: f64| (middle - half / 256.0) as u32..=(middle + half / 256.0) as u32;
    let visible: BTreeSet<_> =
        span(x, 640.0).flat_map(|x| span(y, 384.0).map(move |y| [16, x, y])).collect();
    let requests = server.requests();
    assert_eq!(requests.iter().map(Request::tile).collect::<BTreeSet<_>>(), visible);
    assert_eq!(requests.len(), visible.len());
    assert!(requests[..2].iter().any(|first| first.tile() == [16, x as u32, y as u32]));
    for request in requests {
        assert!(
            request.concurrent < 2 && request.headers["user-agent"].starts_with("mapglass/"),
            "{request:?}"
        );
        assert!(!request.headers.contains_key("cache-control"));
    }
}

#[test]
fn a_loading_tile_shows_its_ancestor() {
    let server =
        Server::new(
            |tile| if tile.tile()[0] == 7 { Reply::ok(tiles::flat(GREEN)) } else { Reply::Stall },
        );
    let session = Session::explore(
        &Home::online(),
        [80, 24],
        &format!("--source {} --labels off --zoom 8 10.0,10.0", server.template()),
    );
    session.wait_until("the tiles", |screen| share(&painted(screen, PANE), GREEN) > 0.98);
    session.send("++");
    session.wait_for_row("zoom", "10");
    assert!(share(&painted(&session.wait_for("loading"), PANE), GREEN) > 0.98);
}

#[test]
fn the_first_frame_does_not_wait_for_tiles() {
    let server = Server::new(|_| Reply::Stall);
    let session = Session::explore(
        &Home::online(),
        [80, 24],
        &format!("--source {} --zoom 5 -20.0,-120.0", server.template()),
    );
    session.wait_for("loading");
    session.wait_until("the built-in sea", |screen| {
        painted(screen, PANE).pixels().all(|pixel| pixel[2] >= pixel[0])
    });
}

#[test]
fn a_server_with_fewer_levels_than_expected_is_enlarged() {
    let server = Server::new(|tile| {
        if tile.tile()[0] <= 4 { Reply::ok(tiles::flat(GREEN)) } else { Reply::status(404) }
    });
    let view = format!("--source {} --zoom 9 10.0,10.0", server.template());
    assert!(share(&picture(&Home::online(), &view), GREEN) > 0.99);
}
