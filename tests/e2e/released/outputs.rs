//! What scripts read: JSON keys, rows, columns and exit codes.

use serde_json::{Value, json};

use crate::support::assert_near;
use crate::support::command::{BINARY, Home};
use crate::support::server::{Reply, Server};
use crate::support::session::Session;

const PLACE: &str = "48.8584,2.2945";
const NOTATIONS: [(&str, &str); 13] = [
    ("decimal", "48.858400, 2.294500"),
    ("dms", "48°51'30.2\"N 2°17'40.2\"E"),
    ("ddm", "48°51.504'N 2°17.670'E"),
    ("utm", "31U 448252 5411955"),
    ("mgrs", "31U DQ 48252 11954"),
    ("pluscode", "8FW4V75V+9R62"),
    ("geohash", "u09tunquc9"),
    ("maidenhead", "JN18du56ia"),
    ("geo", "geo:48.858400,2.294500"),
    ("wkt", "POINT(2.294500 48.858400)"),
    ("geojson", r#"{"type":"Point","coordinates":[2.294500,48.858400]}"#),
    ("tile", "16/33185/22545"),
    (
        "osm",
        "https://www.openstreetmap.org/?mlat=48.858400&mlon=2.294500#map=16/48.858400/2.294500",
    ),
];

/// Every key of `released` is there with its value. Other keys may have joined them.
#[track_caller]
fn assert_holds(actual: &Value, released: &Value) {
    match released {
        Value::Object(members) => {
            for (key, value) in members {
                assert_holds(
                    actual.get(key).unwrap_or_else(|| panic!("no {key}: {actual}")),
                    value,
                );
            }
        }
        Value::Number(number) => {
            assert_near(actual.as_f64().unwrap(), number.as_f64().unwrap(), 1e-3);
        }
        _ => assert_eq!(actual, released),
    }
}

#[test]
fn locate_keeps_its_json() {
    let home = Home::new();
    let place = home.run(&format!("locate {PLACE} --json --offline")).json();
    let released = json!({
        "lat": 48.8584, "lon": 2.2945, "read_as": "decimal degrees", "country": "FR", "zoom": null,
        "alternatives": [],
    });
    assert_holds(&place, &released);
    assert!(place["name"].is_string() && place["near"].is_string());
    for (name, text) in NOTATIONS {
        assert_eq!(place["notations"][name], text);
    }

    let town = home.run("locate Paris --json --crs utm").json();
    let released = json!({
        "name": "Paris, Île-de-France, FR", "near": "Paris, Île-de-France, FR", "read_as": "town",
        "crs": "utm:31N", "world": { "x": 452230.092, "y": 5411363.589 }, "unit": "m",
        "approximate": false,
    });
    assert_holds(&town, &released);
    let texas =
        json!({ "lat": 33.6609, "lon": -95.5555, "read_as": "town", "name": "Paris, Texas, US" });
    let mut alternatives = town["alternatives"].as_array().unwrap().iter();
    assert_holds(alternatives.find(|other| other["name"] == texas["name"]).unwrap(), &texas);
    let at_sea = home.run("locate geo:0,-30?z=7 --json").json();
    assert_holds(&at_sea, &json!({ "country": null, "zoom": 7 }));
}

#[test]
fn locate_keeps_its_rows_and_formats() {
    let home = Home::new();
    let listing = home.run(&format!("locate {PLACE}")).ok();
    let mut values = listing.lines();
    let head = [("country", "France (FR)"), ("read as", "decimal degrees")];
    assert!(listing.starts_with("where "), "{listing}");
    for (label, text) in head.into_iter().chain(NOTATIONS) {
        // Each search goes on from the row before, which pins their order too.
        let value = values.find_map(|row| row.strip_prefix(label)?.strip_prefix("  "));
        assert_eq!(value.map(str::trim), Some(text), "{label} in:\n{listing}");
    }
    for (name, text) in NOTATIONS {
        assert_eq!(home.run(&format!("locate {PLACE} --format {name}")).ok(), format!("{text}\n"));
    }
    assert!(home.run("locate Iceland").ok().starts_with("place "));
    let projected = home.run("locate Paris --crs EPSG:2154").ok();
    assert_eq!(row(&projected, "EPSG:2154"), "652216.626, 6861681.500 m");
}

/// The first cell after a label.
#[track_caller]
fn row<'a>(table: &'a str, label: &str) -> &'a str {
    let rest = table.lines().find_map(|row| row.strip_prefix(label)?.strip_prefix("  "));
    let rest = rest.unwrap_or_else(|| panic!("no {label} in:\n{table}"));
    rest.trim().split("  ").next().unwrap()
}

#[test]
fn transform_keeps_its_json_and_rows() {
    let home = Home::new();
    let command = "transform 100,100 --from document --center-world 3495974,6367308 \
        --view 500x500 --origin 100,100";
    let released = json!({
        "geodetic": { "lat": 39.743857, "lon": -104.989901 },
        "world": { "x": 3495724, "y": 6367058 },
        "view": { "x": 0, "y": 0 },
        "document": { "x": 100, "y": 100 },
        "center": { "lat": 39.739732, "lon": -104.984536 },
        "pane": { "x": 100, "y": 100, "width": 500, "height": 500 },
        "crs": "web", "unit": "px", "approximate": false, "zoom": 16, "scale": 5206.601,
        "bearing": 0, "unit_size_cm": 183.677, "scale_factor": 1,
    });
    assert_holds(&home.run(&format!("{command} --json")).json(), &released);
    let table = home.run(command).ok();
    for (label, value) in [
        ("document", "100, 100"),
        ("view", "0, 0"),
        ("world", "3495724, 6367058"),
        ("geodetic", "39.743857246, -104.989900589"),
        ("centre", "39.739732366, -104.984536171"),
        ("world CS", "web"),
        ("zoom", "16"),
        ("scale", "1:5206.6 at 72 dpi"),
        ("unit size", "183.68 cm"),
        ("scale factor", "1"),
    ] {
        assert_eq!(row(&table, label), value);
    }
}

#[test]
fn pick_keeps_its_line_its_json_and_its_exit_codes() {
    let home = Home::new();
    let pick = |flags: &str, key: &str| {
        let script = format!("{BINARY} --pick --zoom 16 {PLACE} {flags} >picked");
        let mut session = Session::start(&home, [80, 24], &["sh", "-c", &script], true);
        session.wait_for("mapglass");
        session.send(key);
        (session.exit_code(), std::fs::read_to_string(home.path("picked")).unwrap())
    };
    assert_eq!(pick("", "q"), (130, String::new()));

    let (code, line) = pick("", "\r");
    let (lat, lon) = line.trim_end().split_once(',').unwrap();
    assert_eq!(code, 0);
    assert_near(lat.parse().unwrap(), 48.8584, 1e-3);
    assert_near(lon.parse().unwrap(), 2.2945, 1e-3);

    let picked: Value = serde_json::from_str(&pick("--json", "\r").1).unwrap();
    let position = json!({ "lat": 48.8584, "lon": 2.2945 });
    let released = json!({
        "geodetic": position, "center": position, "crs": "web", "unit": "px",
        "approximate": false, "zoom": 16, "bearing": 0, "scale_factor": 1,
    });
    assert_holds(&picked, &released);
    let numbers = "/world/x /world/y /view/x /view/y /document/x /document/y /pane/x /pane/y \
        /pane/width /pane/height /scale /unit_size_cm";
    for path in numbers.split(' ') {
        assert!(picked.pointer(path).is_some_and(Value::is_number), "{path}");
    }
}

#[test]
fn convert_keeps_its_columns() {
    let home = Home::new();
    let added = |name: &str| {
        let table = b"lat\tlon\n48.8584\t2.2945\n";
        let printed = home.pipe(table, BINARY, &["convert", "-", "--add", name]).ok();
        printed.replace("lat\tlon\t", "").replace("48.8584\t2.2945\t", "")
    };
    for (name, text) in NOTATIONS {
        let cell = if text.contains('"') {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text.into()
        };
        assert_eq!(added(name), format!("{name}\n{cell}\n"));
    }
    assert_eq!(
        added("country,EPSG:4326"),
        "country\tEPSG:4326 x\tEPSG:4326 y\nFR\t2.29450000\t48.85840000\n"
    );
}

#[test]
fn cache_info_keeps_its_rows() {
    let home = Home::new();
    let table = home.run("cache info").ok();
    assert_eq!(row(&table, "folder"), home.path(".cache/mapglass/tiles"));
    assert_eq!(["tiles", "size", "limit"].map(|label| row(&table, label)), ["0", "0 MB", "512 MB"]);
}

#[test]
fn failed_work_exits_1_and_wrong_usage_2() {
    let (home, server) = (Home::online(), Server::new(|_| Reply::status(403)));
    home.write("bad-row.csv", "lat,lon\n1,2\nx,y\n");
    for (command, code) in [
        ("locate Nowhere Upon Nothing", 1),
        ("convert bad-row.csv --add mgrs", 1),
        ("render -o no/such/folder.png", 1),
        (&format!("render --source {}", server.template()), 1),
        ("", 2),
        ("--no-such-flag", 2),
        ("locate 95,200", 2),
        ("locate 1,2 --json --format dms", 2),
        ("render missing.gpx", 2),
        ("render --zoom 99", 2),
        ("render --source no-such-source", 2),
        ("convert bad-row.csv --add nonsense", 2),
        ("transform 0,0 --from view", 2),
    ] {
        let outcome = home.run(command);
        assert_eq!(outcome.code, code, "{command}: {outcome:?}");
        assert!(!outcome.stderr.is_empty(), "{command}");
    }
    let mut explorer = Session::explore(&home, [80, 24], "");
    explorer.send("q");
    assert_eq!(explorer.exit_code(), 0);
}
