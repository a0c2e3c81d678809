//! No output of mapglass contains a key or a password, wherever in a URL it was given.

use std::net::TcpListener;

use crate::docs::files_under;
use crate::support::archives::range_reply;
use crate::support::assert_has;
use crate::support::command::{BINARY, Home};
use crate::support::server::{Reply, Request, Server};
use crate::support::session::Session;
use crate::support::tiff::geotiff;
use crate::support::tiles::{RED, flat};

const SECRET: &str = "q7Zx9Kw2mB4vT8nR1pL6";
/// A message may be cut short, so this much of the secret already counts as a leak.
const TELLTALE: &str = "q7Zx";
const PLACE: &str = "49.9,10.1";
const STYLE: &str = r#"{"version":8,"sources":{},"layers":[{"id":"a","type":"background"}]}"#;

/// Serves a file of each kind, or fails in the way that the path names.
fn answer(request: &Request) -> Reply {
    let path = request.path.split('?').next().unwrap();
    let point = r#"{"type":"Feature","properties":{"name":"Spot"},"geometry":{"type":"Point","coordinates":[10.1,49.9]}}"#;
    let quoting =
        format!("<ExceptionReport><Exception>{SECRET} is not valid</Exception></ExceptionReport>");
    match path.rsplit('.').next().unwrap() {
        _ if path.contains("/401/") => Reply::status(401),
        _ if path.contains("/404/") => Reply::status(404),
        _ if path.contains("/noise/") => Reply::ok(&b"\0\x01\x02 noise"[..]),
        _ if path.contains("/quoting/") => Reply::Whole(400, Vec::new(), quoting.into()),
        _ if path.contains("/netcdf/") => Reply::ok(&b"CDF\x01\0\0\0\0"[..]),
        _ if path.contains("/foreign/") => Reply::ok(&b"LASF\0\0\0\0"[..]),
        "csv" => Reply::ok("name,lat,lon\nSpot,49.9,10.1\n"),
        "geojson" => Reply::ok(point),
        "json" => Reply::ok(STYLE),
        "png" => Reply::ok(flat(RED)),
        "tif" => range_reply(&geotiff([8, 8], Some([10.0, 50.0]), 0.1, |_, _| 7), "1", request),
        _ => Reply::status(404),
    }
}

/// The URL of `path` with the secret in each of the places where a URL can have one.
fn with_secrets(server: &str, path: &str) -> [String; 6] {
    let host = server.trim_start_matches("http://");
    [
        format!("http://me:{SECRET}@{host}/{path}"),
        format!("http://{SECRET}@{host}/{path}"),
        format!("http://{host}/{SECRET}/{path}"),
        format!("http://{host}/{path}?api_key={SECRET}"),
        format!("http://{host}/{path}?where=a = 1&k={SECRET}"),
        format!("http://{host}/{path}?X-Amz-Date=20240101T000000Z&X-Amz-Signature={SECRET}"),
    ]
}

fn closed_port() -> String {
    format!("http://{}", TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap())
}

#[track_caller]
fn assert_no_secret(text: &str, what: &str) {
    let leak = text.lines().find(|line| line.contains(TELLTALE));
    assert!(leak.is_none(), "{what}: {leak:?}");
}

/// Searches the state, the cache, the log and the exports.
fn assert_no_secret_in_files(home: &Home) {
    for path in files_under(home.root()).iter().filter(|path| !path.ends_with("config.toml")) {
        let name = path.to_string_lossy();
        assert_no_secret(&name, "a file's name");
        assert_no_secret(&String::from_utf8_lossy(&std::fs::read(path).unwrap()), &name);
    }
}

/// Runs the command with `url` in the place of the word `URL`, and returns its exit code.
fn run_checked(home: &Home, command: &str, url: &str) -> i32 {
    let words: Vec<_> =
        command.split(' ').map(|word| word.replace("URL", url).replace("PLACE", PLACE)).collect();
    let outcome = home.run_words(&words.iter().map(String::as_str).collect::<Vec<_>>());
    assert_no_secret(&(outcome.stdout + &outcome.stderr), &format!("{command} with {url}"));
    outcome.code
}

fn logging_home() -> Home {
    Home::online().with("MAPGLASS_LOG", "log.txt")
}

#[test]
fn no_command_that_succeeds_shows_or_stores_a_secret() {
    let server = Server::new(answer);
    let home = logging_home();
    for (path, command) in [
        ("a.geojson", "info URL"),
        ("a.geojson", "info --json URL"),
        ("a.tif", "info --json URL"),
        ("{z}/{x}/{y}.png", "info --json URL"),
        ("a.tif", "inspect --json PLACE URL"),
        ("a.csv", "locate Spot --json --in URL"),
        ("a.csv", "convert URL --add mgrs"),
        ("a.csv", "guess-crs URL --near PLACE"),
        ("a.geojson", "render --size 20x6 -o map.html URL"),
        ("{z}/{x}/{y}.png", "render --size 60x6 -o map.txt --source URL PLACE"),
        ("a.tif", "render --size 20x6 -o map.png --terrain URL PLACE"),
        ("style.json", "render --size 20x6 --theme URL PLACE"),
    ] {
        for url in with_secrets(&server.url, path) {
            assert_eq!(run_checked(&home, command, &url), 0, "{command} with {url}");
            assert_no_secret_in_files(&home);
        }
    }
}

#[test]
fn no_failure_of_a_server_shows_or_stores_a_secret() {
    let server = Server::new(answer);
    let home = logging_home();
    let failing = ["401", "404", "noise", "quoting", "netcdf", "foreign"]
        .map(|how| (server.url.clone(), how));
    for (server, how) in failing.into_iter().chain([(closed_port(), "refused")]) {
        for (path, command) in [
            ("a.nc", "info URL"),
            ("a.csv", "convert URL --add mgrs"),
            ("a.tif", "inspect PLACE URL"),
            ("a.pmtiles", "info URL"),
            ("wms", "render --size 20x6 --source URL"),
            ("style.json", "render --size 20x6 --theme URL"),
        ] {
            for url in with_secrets(&server, &format!("{how}/{path}")) {
                assert_ne!(run_checked(&home, command, &url), 0, "{command} with {url}");
            }
        }
    }
    assert_no_secret_in_files(&home);
}

#[test]
fn a_url_in_the_wrong_place_is_not_repeated_with_its_secret() {
    let server = Server::new(answer);
    let home = logging_home().with("MAPGLASS_OFFLINE", "1");
    let mut urls = with_secrets(&server.url, "page").to_vec();
    urls.push(format!("htps://me:{SECRET}@127.0.0.1/a.csv"));
    urls.push(format!("http://me:{SECRET}/{SECRET}@127.0.0.1/a.csv"));
    urls.push(format!("s3://id:{SECRET}@bucket/a.csv"));
    for command in [
        "URL",
        "locate URL",
        "locate --json URL",
        "distance Paris URL",
        "transform URL --view 9x9",
        "inspect URL a.csv",
        "guess-crs 1,2 --near URL",
        "render --zoom URL",
        "render --crs URL",
        "render --sorce=URL",
        "pins URL",
        "cache URL",
    ] {
        for url in &urls {
            assert_ne!(run_checked(&home, command, url), 0, "{command} with {url}");
        }
    }
    for url in &urls {
        // Offline, these are either refused or drawn as a source that has no tiles yet.
        run_checked(&home, "render --size 60x6 URL", url);
        run_checked(&home, "render --size 60x6 --labels URL", url);
        let outcome = home.pipe(url.as_bytes(), BINARY, &["locate", "--json", "-"]);
        assert_no_secret(&(outcome.stdout + &outcome.stderr), "a line of stdin");
    }
    assert_no_secret_in_files(&home);
}

#[test]
fn the_secrets_of_the_config_and_the_environment_stay_out_of_the_log() {
    let server = Server::new(answer);
    // This key does not look like one, so only its place in the config gives it away.
    let plain_key = format!("{TELLTALE}key");
    let home = logging_home()
        .with("KEY", &plain_key)
        .with("MAPGLASS_GEOCODER", &format!("{}/401/?key={SECRET}", server.url))
        .with("AWS_ENDPOINT_URL", &format!("{}/quoting", server.url))
        .with("AWS_ACCESS_KEY_ID", "id")
        .with("AWS_SECRET_ACCESS_KEY", SECRET)
        .with("AWS_SESSION_TOKEN", SECRET)
        .with("AZURE_STORAGE_ENDPOINT", &format!("{}/quoting", server.url))
        .with("AZURE_STORAGE_SAS_TOKEN", &format!("sp=r&sig={SECRET}"));
    let config = format!(
        "source = 'http://me:{SECRET}@127.0.0.1/'\n[sources.mine]\nurl = '{}/${{KEY}}/{{z}}/{{x}}/{{y}}.png'\n\
         [sources.headed]\nurl = '{0}/quoting/wms'\nheaders = {{ Authorization = 'Bearer {SECRET}' }}",
        server.url
    );
    home.write(".config/mapglass/config.toml", config);
    for command in
        ["sources", "doctor", "cache info", "info --json mine", "render --source mine --size 20x6"]
    {
        assert_eq!(run_checked(&home, command, ""), 0, "{command}");
    }
    for command in ["info headed", "locate Xqzzyv", "info s3://b/a.csv", "info az://b/a.csv"] {
        assert_ne!(run_checked(&home, command, ""), 0, "{command}");
    }
    assert!(server.requests().iter().any(|request| request.path.contains(&plain_key)));
    assert_no_secret_in_files(&home);
}

#[test]
fn the_explorer_neither_shows_nor_copies_a_secret() {
    let server = Server::new(answer);
    let [data, tiles, heights, styles] = ["a.geojson", "{z}/{x}/{y}.png", "a.tif", "style.json"]
        .map(|path| with_secrets(&server.url, path));
    for index in 0..data.len() {
        let home = logging_home();
        let flags =
            ["--source", &tiles[index], "--terrain", &heights[index], "--theme", &styles[index]];
        let words = [&[BINARY, &data[index]], &flags[..]].concat();
        let mut session = Session::start(&home, [200, 40], &words, true);
        session.wait_for("Spot");
        session.send("C");
        session.wait_for("in the place of ***");
        assert_has(&session.clipboard(), "--source URL");
        let copied = session.clipboard();
        let masked = copied[copied.find("http").unwrap()..copied.find(" --zoom").unwrap()]
            .trim_end_matches('\'');
        assert_has(masked, "a.geojson");
        home.run_words(&["info", masked]).assert_refused("write it in the place of ***");
        assert_no_secret(&session.clipboard(), "the copied command");
        for key in ["o", "j", "j", "\x1b"] {
            session.send(key);
            session.let_it_draw();
        }
        session.signal("TERM");
        session.exit_code();
        assert_no_secret(&session.output(), "the screen");
        assert_no_secret_in_files(&home);
    }
}

#[test]
fn a_secret_that_is_typed_in_the_explorer_is_not_remembered() {
    let server = Server::new(answer);
    let home = logging_home();
    let earlier = format!(r#"{{"searches": ["Lisbon", "https://a.test/?key={SECRET}"]}}"#);
    let state = home.write(".local/state/mapglass/state.json", earlier);
    let mut session = Session::explore(&home, [200, 40], "");
    for (index, url) in with_secrets(&server.url, "page").iter().enumerate() {
        let url = url.replace(' ', "%20");
        session.send(&format!("/{url}#map=9/4{index}.5/10.5\r"));
        session.wait_for(&format!("4{index}.50"));
    }
    session.send("/");
    assert_no_secret(&session.wait_for("earlier").contents(), "the earlier searches");
    session.send("Madrid\r");
    session.send(&format!("oa{}\r", with_secrets(&server.url, "404/a.csv")[0]));
    assert_no_secret(&session.wait_for("Not Found").contents(), "the error");
    session.signal("TERM");
    session.exit_code();
    let state = std::fs::read_to_string(state).unwrap();
    assert!(state.contains("Lisbon") && state.contains("Madrid"), "{state}");
    assert_no_secret_in_files(&home);
}

#[test]
fn a_harmless_url_stays_in_the_copied_command() {
    let server = Server::new(answer);
    let home = Home::online().with("AWS_ENDPOINT_URL", &server.url);
    let query = format!("{}/a.geojson?service=WFS&typeNames=topp:administrative_areas", server.url);
    let long_name = format!("{}/ne_10m_populated_places_simple.geojson", server.url);
    let object = "s3://bucket/8ee2a50541944fb9bcedded5165f09d9/a.csv";
    let session = Session::explore(&home, [80, 24], &format!("{query} {long_name} {object}"));
    session.send("C");
    session.wait_for("clipboard");
    assert_has(&session.clipboard(), &format!("'{query}' {long_name} {object} "));
}
