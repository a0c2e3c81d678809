//! The worker pool that all tile sources share, tested through the library with several maps at
//! once.

use std::time::Duration;

use mapglass::coords::{Camera, LatLon};
use mapglass::{Map, MapState, Source, SourceOptions};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::StatefulWidget;

use crate::support::eventually;
use crate::support::server::{Reply, Server};
use crate::support::tiles::{self, GREEN};

/// Options with a cache of no size, so that nothing is written to disk.
fn uncached() -> SourceOptions {
    SourceOptions::default().cache_in("unused", 0)
}

/// A map of this source that has been drawn once, and so has requested its tiles.
fn open_map(spec: &str, options: &SourceOptions) -> MapState {
    let mut state = MapState::new(Camera::new(LatLon::new(10.0, 10.0).unwrap(), 9.0).unwrap());
    state.set_source(Source::open(spec, options).unwrap());
    draw(&mut state);
    state
}

fn draw(state: &mut MapState) {
    let mut buffer = Buffer::empty(Rect::new(0, 0, 100, 40));
    Map::new().labels(false).render(buffer.area, &mut buffer, state);
}

/// Draws the map until all its tiles have arrived.
fn load(state: &mut MapState) {
    eventually("the tiles", || {
        draw(state);
        !state.is_loading()
    });
}

fn green_server() -> Server {
    Server::new(|_| Reply::ok(tiles::flat(GREEN)))
}

#[test]
fn a_host_is_asked_two_at_a_time_however_many_sources_lead_to_it() {
    let server = Server::new(|_| {
        std::thread::sleep(Duration::from_millis(20));
        Reply::ok(tiles::flat(GREEN))
    });
    let template = |layer| format!("{}/{layer}/{{z}}/{{x}}/{{y}}.png", server.url);
    let tilejson = format!(r#"{{"tiles": ["{}"]}}"#, template("c"));
    let index = Server::new(move |_| Reply::ok(tilejson.clone()));
    let specs = [template("a"), template("b"), format!("{}/tiles.json", index.url)];
    let mut maps = specs.map(|spec| open_map(&spec, &uncached()));
    for map in &mut maps {
        load(map);
    }

    let requests = server.requests();
    assert_eq!(requests.iter().map(|request| request.concurrent).max(), Some(1));
    for layer in ["/a/", "/b/", "/c/"] {
        assert!(requests.iter().filter(|request| request.path.starts_with(layer)).count() > 2);
    }
}

#[test]
fn stalled_servers_hold_up_neither_another_nor_the_cache_and_are_dropped_with_their_maps() {
    let folder = tempfile::tempdir().unwrap();
    let cached = SourceOptions::default().cache_in(folder.path(), 10_000_000);
    let earlier = green_server();
    let another = green_server();
    load(&mut open_map(&earlier.template(), &cached));
    let downloads = earlier.requests().len();

    let stalled = [(); 5].map(|()| Server::new(|_| Reply::Stall));
    let waiting = stalled.each_ref().map(|server| open_map(&server.template(), &uncached()));
    eventually("the stalls", || stalled.iter().all(|server| server.open() == 2));
    load(&mut open_map(&another.template(), &uncached()));
    load(&mut open_map(&earlier.template(), &cached));
    assert_eq!([earlier.requests().len(), another.requests().len()], [downloads; 2]);
    // If the stalled requests had timed out, they would have been closed or repeated by now.
    assert!(stalled.iter().all(|server| server.open() == 2 && server.requests().len() == 2));

    drop(waiting);
    eventually("the hang-ups", || stalled.iter().all(|server| server.open() == 0));
    let waited = stalled[0].requests()[0].received_at.elapsed();
    assert!(waited < Duration::from_secs(8), "the time-out closed them, after {waited:?}");
}

#[test]
fn a_custom_user_agent_is_sent_to_every_server_of_a_redirect() {
    const NAME: &str = "harbour-watch/2.1 (ops@example.org)";
    let target = green_server();
    let url = target.url.clone();
    let first = Server::new(move |request| {
        Reply::status(302).header("Location", format!("{url}{}", request.path))
    });
    load(&mut open_map(&first.template(), &uncached().user_agent(NAME)));
    for requests in [first.requests(), target.requests()] {
        assert!(!requests.is_empty());
        assert!(requests.iter().all(|request| request.headers["user-agent"] == NAME));
    }
    for wrong in ["two\nlines", " "] {
        let error = Source::open(&first.template(), &uncached().user_agent(wrong)).unwrap_err();
        assert!(error.to_string().contains("User-Agent"), "{error}");
    }
}
