//! Several sources at once, as a program that embeds the map has them.

use std::time::Duration;

use mapglass::coords::{Camera, LatLon};
use mapglass::{Map, MapState, Source, SourceOptions};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::StatefulWidget;

use crate::support::eventually;
use crate::support::server::{Reply, Server};
use crate::support::tiles::{self, GREEN};

fn uncached() -> SourceOptions {
    SourceOptions::default().cache_in("unused", 0)
}

/// A map that has asked for its tiles.
fn map_of(spec: &str, options: &SourceOptions) -> MapState {
    let mut state = MapState::new(Camera::new(LatLon::new(10.0, 10.0).unwrap(), 9.0).unwrap());
    state.set_source(Source::open(spec, options).unwrap());
    draw(&mut state);
    state
}

fn draw(state: &mut MapState) {
    let mut buffer = Buffer::empty(Rect::new(0, 0, 100, 40));
    Map::new().labels(false).render(buffer.area, &mut buffer, state);
}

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
    specs.map(|spec| map_of(&spec, &uncached())).iter_mut().for_each(load);

    let requests = server.requests();
    assert_eq!(requests.iter().map(|request| request.beside).max(), Some(1));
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
    load(&mut map_of(&earlier.template(), &cached));
    let downloads = earlier.requests().len();

    let stalled = [(); 5].map(|()| Server::new(|_| Reply::Stall));
    let waiting = stalled.each_ref().map(|server| map_of(&server.template(), &uncached()));
    eventually("the stalls", || stalled.iter().all(|server| server.open() == 2));
    load(&mut map_of(&another.template(), &uncached()));
    load(&mut map_of(&earlier.template(), &cached));
    assert_eq!([earlier.requests().len(), another.requests().len()], [downloads; 2]);
    // Had they timed out, they would be closed by now, or asked again.
    assert!(stalled.iter().all(|server| server.open() == 2 && server.requests().len() == 2));

    drop(waiting);
    eventually("the hang-ups", || stalled.iter().all(|server| server.open() == 0));
    let waited = stalled[0].requests()[0].at.elapsed();
    assert!(waited < Duration::from_secs(8), "the time-out closed them, after {waited:?}");
}

#[test]
fn a_program_names_itself_to_every_server_on_the_way() {
    const NAME: &str = "harbour-watch/2.1 (ops@example.org)";
    let target = green_server();
    let url = target.url.clone();
    let first = Server::new(move |request| {
        Reply::status(302).header("Location", format!("{url}{}", request.path))
    });
    load(&mut map_of(&first.template(), &uncached().user_agent(NAME)));
    for requests in [first.requests(), target.requests()] {
        assert!(!requests.is_empty());
        assert!(requests.iter().all(|request| request.headers["user-agent"] == NAME));
    }
    for wrong in ["two\nlines", " "] {
        let error = Source::open(&first.template(), &uncached().user_agent(wrong)).unwrap_err();
        assert!(error.to_string().contains("User-Agent"), "{error}");
    }
}
