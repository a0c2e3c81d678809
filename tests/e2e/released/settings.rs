//! Every environment variable and config key has its effect.

use crate::support::assert_has;
use crate::support::command::{BINARY, Home};
use crate::support::server::{Reply, Server};
use crate::support::session::Session;
use crate::support::tiles::{self, around, write_folder};

pub const CONFIG: &str = ".config/mapglass/config.toml";

/// A vector tile with one city in its middle, named Munich, and München in German.
const CITY_TILE: &[u8] = b"\x1a\x53\x78\x02\x0a\x05place\
    \x12\x11\x12\x06\x00\x00\x01\x01\x02\x02\x18\x01\x22\x05\x09\x80\x20\x80\x20\
    \x1a\x05class\x1a\x04name\x1a\x07name:de\
    \x22\x06\x0a\x04city\x22\x08\x0a\x06Munich\x22\x0a\x0a\x08M\xc3\xbcnchen\x28\x80\x20";

fn home_with_tiles() -> Home {
    let home = Home::new();
    for level in 3..=5 {
        write_folder(&home, around([40.0, -4.0], level, 1), "png", tiles::patterned);
    }
    home.write("city/5/15/12.pbf", CITY_TILE);
    home
}

#[test]
fn a_flag_its_variable_and_its_key_do_the_same() {
    let home = home_with_tiles();
    // The flag, a value as TOML writes it, and a view in which that value shows.
    for (flag, toml, view) in [
        ("source", "'tiles'", "--zoom 5"),
        ("glyphs", "'braille'", "--zoom 5"),
        ("color", "'16'", "--zoom 5"),
        ("color", "256", "--zoom 5"),
        ("detail", "'fine'", "--zoom 5 --source tiles"),
        ("detail", "'coarse'", "--zoom 5 --source tiles"),
        ("crs", "'EPSG:3035'", "--zoom 5"),
        ("dpi", "144.5", "--scale 20000000"),
        ("cell-size", "'10x10'", "--zoom 5"),
        ("theme", "'light'", "--zoom 5"),
        ("labels", "'off'", "--zoom 5"),
        ("labels", "'city'", "--zoom 6 --source tiles"),
        ("lang", "'de'", "--zoom 6 --source city"),
    ] {
        let (key, value) = (flag.replace('-', "_"), toml.trim_matches('\''));
        let variable = format!("MAPGLASS_{}", key.to_uppercase());
        let render = format!("render --size 40x12 36,-5.6 {view}");
        home.write(CONFIG, "");
        let by_flag = home.run(&format!("{render} --{flag} {value}")).ok();
        assert!(by_flag != home.run(&render).ok(), "--{flag} {value} changes nothing");

        let mut command = home.command(BINARY);
        let by_variable = command.args(render.split(' ')).env(&variable, value).output().unwrap();
        assert!(by_variable.stdout == by_flag.as_bytes(), "{variable}={value}");

        home.write(CONFIG, format!("{key} = {toml}"));
        assert!(home.run(&render).ok() == by_flag, "{key} = {toml}");
    }
    home.write(CONFIG, "detail = 'normal'");
    assert_has(&home.run("render 36,-5.6 --zoom 6 --source city --lang local").ok(), "Munich");
}

#[test]
fn the_geocoder_is_asked_unless_offline() {
    let answer = r#"{"features":[{"geometry":{"coordinates":[2,1]},"properties":{"name":"A"}}]}"#;
    let server = Server::new(move |_| Reply::ok(answer));
    let finds = |home: Home, config: &str, flag: &str| {
        home.write(CONFIG, config);
        let before = server.requests().len();
        let code = home.run(&format!("locate 10 Downing Street {flag}")).code;
        assert_eq!(code == 0, server.requests().len() > before);
        code == 0
    };
    let online = || Home::online().with("MAPGLASS_GEOCODER", &server.url);
    let by_key = format!("geocoder = '{}'", server.url);
    assert!(finds(online(), "", ""));
    assert!(finds(online().without("MAPGLASS_GEOCODER"), &by_key, ""));
    assert!(finds(online().with("MAPGLASS_OFFLINE", "0"), "offline = true", ""));
    assert!(!finds(online().with("MAPGLASS_GEOCODER", "none"), &by_key, ""));
    assert!(!finds(online(), "", "--offline"));
    assert!(!finds(online(), "offline = true", ""));
    assert!(!finds(online().with("MAPGLASS_OFFLINE", "1"), "", ""));
}

#[test]
fn the_units_key_sets_the_rulers_units() {
    for (units, length) in [("metric", "5552 km"), ("imperial", "3450 mi"), ("nautical", "2998 NM")]
    {
        let home = Home::new();
        home.write(CONFIG, format!("units = '{units}'"));
        let session = Session::explore(&home, [80, 24], "40.6,-73.8");
        session.send("m\r/51.6,-0.5\r\r");
        session.wait_for(length);
    }
}

#[test]
fn no_color_and_the_xdg_variables_are_followed() {
    let render = "render --size 20x4 --zoom 3 40,-4";
    let plain = Home::new().run(&format!("{render} --color none")).ok();
    assert_eq!(Home::new().with("NO_COLOR", "1").run(render).ok(), plain);

    let mut home = Home::new();
    for variable in ["XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME"] {
        let folder = home.path(variable);
        home = home.with(variable, &folder);
    }
    home.write("XDG_CONFIG_HOME/mapglass/config.toml", "cache_size_mb = 77");
    home.write("XDG_DATA_HOME/mapglass/pins.geojson", super::stored::PINS);
    let cache = home.run("cache info").ok();
    assert_has(&cache, "77 MB");
    assert_has(&cache, "XDG_CACHE_HOME/mapglass/tiles");
    assert_eq!(home.run("locate Office --json").json()["lat"], 39.739);
}

#[test]
fn a_variable_switches_off_the_pixel_mouse() {
    let switches_to_pixels = |home: Home| {
        let session = Session::start(&home, [80, 24], &[BINARY], false);
        session.wait_for("mapglass");
        // The terminal tells its sizes and that it has the mode, and the mouse moves.
        session.send("\x1b[6;20;10t\x1b[4;480;800t\x1b[?1016;2$y\x1b[<35;31;6M?");
        session.wait_for("move the crosshair");
        session.output().contains("\x1b[?1016h")
    };
    assert!(switches_to_pixels(Home::new()));
    assert!(!switches_to_pixels(Home::new().with("MAPGLASS_NO_PIXEL_MOUSE", "1")));
}

#[test]
fn a_variable_switches_off_shifting() {
    let home = crate::link::home_with_busy_tiles();
    let [shifted, _] = crate::link::drag_bytes(&home, crate::link::VIEW);
    let [redrawn, _] =
        crate::link::drag_bytes(&home.with("MAPGLASS_NO_SHIFT", "1"), crate::link::VIEW);
    assert!(redrawn > 10 * shifted, "{redrawn} and {shifted} bytes");
}
