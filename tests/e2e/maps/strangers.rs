//! A map file holds no secret of its author, and gets none of its reader.

use super::{home_with_data, read};
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};
use crate::support::tiles::{RED, flat};

const TOWN: &str = "name,lat,lon\nFürth,49.48,10.99\n";
const KEY: &str = "Zk3v9QmX7Lp2Rt8Yw4Nb";

fn server() -> Server {
    Server::new(|request| match request.path.split('?').next().unwrap() {
        "/maps/m.mapglass" => Reply::ok(
            "version = 1\n[[layers]]\npath = 'a.csv'\n[[layers]]\nurl = 'file:///etc/passwd'",
        ),
        path if path.ends_with(".csv") => Reply::ok(TOWN),
        _ => Reply::ok(flat(RED)),
    })
}

#[test]
fn no_key_is_written() {
    let server = server();
    let url = &server.url;
    let home = Home::online().with("TILE_KEY", KEY);
    let named = format!("[sources.mine]\nurl = '{url}/{{z}}/{{x}}/{{y}}.png?key=${{TILE_KEY}}'");
    home.write(".config/mapglass/config.toml", named);
    let outcome = home.run(&format!(
        "render {url}/a.csv?token={KEY} source:mine --source {url}/{{z}}/{{x}}/{{y}}.png?apikey={KEY} \
         --for mine --role overlay --save-map m.mapglass"
    ));
    assert_has(&outcome.stderr, "*** in the place of a key");
    let text = read(&home, "m.mapglass");
    assert!(!text.contains(KEY), "{text}");
    for part in ["a.csv?token=***", "apikey=***", "source = \"mine\""] {
        assert_has(&text, part);
    }
    let outcome = home.run("render m.mapglass");
    assert_eq!((outcome.code, outcome.stderr.matches("write the key there").count()), (0, 2));
}

#[test]
fn a_variable_in_a_url_stays_as_it_is_written() {
    let server = server();
    let url = &server.url;
    let home = Home::online().with("TILE_KEY", KEY);
    home.write(
        "m.mapglass",
        format!(
            "version = 1\nsave_map = 'written'\n[sources.osm]\nurl = '{url}/${{TILE_KEY}}/{{z}}/{{x}}/{{y}}'\n\
             [[layers]]\nurl = '{url}/{{z}}/{{x}}/{{y}}.png?k=${{TILE_KEY}}'\nrole = 'base'\n\
             [[layers]]\nsource = '{url}/${{TILE_KEY}}/{{z}}/{{x}}/{{y}}.png'\n\
             [[layers]]\nurl = '{url}/a.csv?k=${{TILE_KEY}}'\n[[layers]]\npath = '-'\n[[layers]]\npath = '/dev/zero'\n"
        ),
    );
    let outcome = home.run("render m.mapglass");
    assert_has(&outcome.stdout, "Fürth");
    assert_has(&outcome.stderr, "cannot read from a pipe or a device");
    assert!(server.requests().iter().all(|request| !request.path.contains(KEY)));
    assert!(!home.root().join("written").exists());
}

#[test]
fn a_map_on_a_server_finds_its_neighbours_and_no_local_file() {
    let server = server();
    let outcome = Home::online().run(&format!("render {}/maps/m.mapglass", server.url));
    assert_has(&outcome.stdout, "Fürth");
    assert_has(&outcome.stderr, "cannot name files on this machine");
    assert!(server.requests().iter().any(|request| request.path == "/maps/a.csv"));
}

#[test]
fn no_control_character_of_a_map_reaches_the_terminal() {
    let home = home_with_data();
    let evil = r"\u001b]52;c;x\u0007\u009b";
    home.write(
        "m.mapglass",
        format!(
            "version = 1\ntitle = \"{evil}\"\nmark = [49.5, 10.5]\nmark_name = \"{evil}\"\n\"{evil}\" = 1\n\
             [[layers]]\npath = \"{evil}\"\n[[layers]]\npath = 'data/towns.csv'\nlayer = \"{evil}\"\n\
             [[layers]]\npath = 'data/towns.csv'\ncolor_by = 'pop'\nlegend_title = \"{evil}\"\nwhere = \"{evil}\"\n"
        ),
    );
    for command in ["render", "info", "info --json"] {
        let outcome = home.run(&format!("{command} m.mapglass"));
        let printed = outcome.stdout + &outcome.stderr;
        assert!(
            outcome.code == 0
                && !printed.contains("\x1b]")
                && !printed.contains(['\x07', '\u{9b}']),
            "{printed:?}"
        );
    }
}
