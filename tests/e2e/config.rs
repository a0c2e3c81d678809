//! The config file: named sources and their API keys, error messages, and how it ranks against
//! flags and environment variables.

use crate::cache::cached_files;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};
use crate::support::tiles::{self, GREEN};

/// The path of the config file within a home.
pub const CONFIG: &str = ".config/mapglass/config.toml";

#[test]
fn api_keys_reach_only_their_own_server() {
    // The configured server redirects to this one, which must never see a key.
    let elsewhere = Server::new(|tile| {
        if tile.tile()[0] > 5 { Reply::status(401) } else { Reply::ok(tiles::flat(GREEN)) }
    });
    let target = elsewhere.url.clone();
    let server = Server::new(move |request| {
        Reply::status(302).header("Location", format!("{target}{}", request.path))
    });
    let home = Home::online().with("MY_KEY", "SECRET-A");
    home.write(
        CONFIG,
        format!(
            "[sources.mine]\nurl = '{}?style=plain&apikey=${{MY_KEY}}'\ncredit = 'My tiles'\nmax_zoom = 12\n\
             headers = {{ X-Api-Key = 'SECRET-B' }}",
            server.template()
        ),
    );
    let runs = ["render --source mine --zoom 3", "render --source mine --zoom 9", "sources"]
        .map(|command| home.run(command));
    assert_eq!(runs.each_ref().map(|run| run.code), [0, 1, 0]);
    assert_has(&runs[0].stdout, "My tiles");
    assert_has(runs[2].stdout.lines().last().unwrap(), "0-12");

    let first = &server.requests()[0];
    assert!(first.path.ends_with("apikey=SECRET-A") && first.headers["x-api-key"] == "SECRET-B");
    assert!(elsewhere.requests()[0].path.ends_with("style=plain"));
    let files = cached_files(&home);
    let contents: Vec<_> = files
        .iter()
        .map(|file| String::from_utf8_lossy(&std::fs::read(file).unwrap()).into_owned())
        .collect();
    assert!(!files.is_empty());
    // No key may be in the output, in a redirected request, or in the cache's names or contents.
    let everything = format!("{runs:?} {:?} {files:?} {contents:?}", elsewhere.requests());
    assert!(!everything.contains("SECRET"));
    home.without("MY_KEY").run("render --source mine").assert_refused("MY_KEY is not set");
}

#[test]
fn a_wrong_config_names_the_file_the_line_and_the_key() {
    for (text, place) in [
        ("detail = 'fine'\nglyphs = 'runes'", "line 2, key `glyphs`: expected one of blocks"),
        ("\n\ncolour = '256'", "line 3, key `colour`"),
        ("[sources.a]\nurl = 'x'\nmax_zoom = 'SECRET'", "line 3, key `max_zoom`"),
        ("[sources.a]\nurl = http://host/?key=SECRET", "line 2, key `url`"),
        ("[sources.a]\ncredit = 'x'", "key `sources.a`: missing field `url`"),
    ] {
        let home = Home::new();
        let path = home.write(CONFIG, text);
        let outcome = home.run("render");
        outcome.assert_refused(place);
        assert!(outcome.stderr.contains(&path) && !outcome.stderr.contains("SECRET"));
    }
}

#[test]
fn a_flag_beats_a_variable_beats_the_file() {
    let home = Home::new();
    home.write(CONFIG, "dpi = 100");
    // The output does not state the DPI, but it follows from the scale and the size of a pixel.
    let dpi = |home: &Home, flag: &str| {
        let json = home
            .run(&format!("transform 0,0 --from view --center 0,0 --view 9x9 --json {flag}"))
            .json();
        (json["scale"].as_f64().unwrap() * 2.54 / json["unit_size_cm"].as_f64().unwrap()).round()
    };
    assert_eq!(dpi(&home, ""), 100.0);
    let home = home.with("MAPGLASS_DPI", "200");
    assert_eq!([dpi(&home, ""), dpi(&home, "--dpi 300")], [200.0, 300.0]);
}

#[test]
fn sources_lists_zooms_and_credits() {
    let list = Home::new().run("sources").ok();
    for part in [
        "osm",
        "0-19",
        "© OpenStreetMap contributors",
        "usgs-topo",
        "usgs-imagery",
        "bluemarble",
        "builtin",
    ] {
        assert_has(&list, part);
    }
}
