//! The online geocoder, against a server that imitates Photon: when it is asked, what is sent, and
//! how its answers and failures are reported.

use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{ErrorCase, Reply, Server};
use crate::support::session::{Session, sidebar};

/// A reply in Photon's format. The first feature is invalid, and the name of the second has an
/// escape sequence that must not reach the terminal.
const ANSWER: &str = r#"{"features":[{"geometry":{"coordinates":[999,999]}},
    {"geometry":{"coordinates":[-0.1276,51.5034]},"properties":{"name":"Number\u001b[2J Ten","city":"London",
     "extent":[-0.13,51.504,-0.125,51.502]}}]}"#;

/// A home whose config file names this server as the geocoder.
fn home_with(server: &Server) -> Home {
    let home = Home::online().without("MAPGLASS_GEOCODER");
    home.write(crate::config::CONFIG, format!("geocoder = '{}'", server.url));
    home
}

#[test]
fn an_address_is_found_and_credited() {
    let server = Server::new(|_| Reply::ok(ANSWER));
    let outcome = home_with(&server).run("locate 10 Downing Street --json");
    assert_has(&outcome.stderr, "© OpenStreetMap contributors");
    let json = outcome.json();
    assert_eq!((&json["lat"], &json["name"]), (&51.5034.into(), &"Number[2J Ten, London".into()));
    assert_eq!(server.requests()[0].path, "/api?q=10+Downing+Street&limit=6");
}

#[test]
fn coordinates_known_towns_and_offline_runs_send_nothing() {
    let server = Server::new(|_| Reply::ok(ANSWER));
    let home = home_with(&server);
    // A `geo:0,0` link holds a search text, so it is meant to go to the geocoder.
    let rows =
        include_str!("../data/typed-places.tsv").lines().filter(|row| !row.starts_with("geo:0,0"));
    for input in rows.map(|row| row.split('\t').next().unwrap()).chain(["Denver"]) {
        home.run_words(&["locate", input]);
    }
    assert_eq!(home.run("locate --offline 10 Downing Street").code, 1);
    assert!(server.requests().is_empty(), "{:?}", server.requests());
}

#[test]
fn empty_refused_and_malformed_answers_exit_1_with_the_cause() {
    let cases: [ErrorCase; 4] = [
        (|| Reply::ok(r#"{"features":[]}"#), "nor by 127.0.0.1"),
        (|| Reply::status(429), "429"),
        (|| Reply::status(400), "400"),
        (|| Reply::ok("<html>"), "not GeoJSON"),
    ];
    for (reply, cause) in cases {
        let outcome = home_with(&Server::new(move |_| reply())).run("locate 10 Downing Street");
        assert_eq!(outcome.code, 1);
        assert_has(&outcome.stderr, cause);
    }
}

#[test]
fn the_prompt_asks_only_on_enter_and_stays_alive_while_it_waits() {
    let server = Server::new(|request| {
        if request.path.contains("Downing") { Reply::ok(ANSWER) } else { Reply::Stall }
    });
    let home = home_with(&server);
    let session = Session::explore(&home, [80, 24], "");
    session.send("/10 Downing Street");
    session.wait_for("› 10 Downing Street");
    assert!(server.requests().is_empty());
    session.send("\r");
    session.wait_for("found by Photon");
    session.send("\r");
    session.wait_until("Westminster", |screen| {
        sidebar(screen, "lat").is_some_and(|lat| lat.starts_with("51.50"))
    });
    session.send("/5 Slow Lane Nowhere\r");
    session.wait_for("asking 127.0.0.1");
    session.send("\x15Oslo\r");
    session.wait_for("Oslo, NO");
}

#[test]
fn the_request_states_the_users_language() {
    for (name, value, header) in [
        ("LANG", "pt_BR.UTF-8", Some("pt-BR, pt;q=0.9")),
        ("LANG", "C.UTF-8", Some("en")),
        ("MAPGLASS_LANG", "de", Some("de")),
        ("MAPGLASS_LANG", "local", None),
    ] {
        let server = Server::new(|_| Reply::ok(ANSWER));
        home_with(&server).with(name, value).run("locate White House").ok();
        let request = server.requests().remove(0);
        assert_eq!(request.headers.get("accept-language").map(String::as_str), header);
    }
}
