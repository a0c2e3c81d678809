//! `--layer` opens one layer of vector tiles as features.

use geo_types::{Point, Polygon};
use image::Rgb;
use serde_json::{Value, json};

use super::{CORNER, TOWN, home_with_town, layer, town_tile};
use crate::render::picture;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};
use crate::support::session::Session;
use crate::support::tiles::write_folder;
use crate::support::{assert_has, assert_near};
use crate::vector::square;

fn described(home: &Home, arguments: &str) -> Value {
    home.run(&format!("info --json {arguments}")).json()["layers"][0].clone()
}

#[test]
fn a_feature_counts_once_however_many_tiles_hold_it() {
    let home = home_with_town();
    let server = Server::from_folder(home.path("tiles"));
    let remote = format!("{}/{{z}}/{{x}}/{{y}}.pbf --bbox 139.3,35.5,139.9,36", server.url);
    for source in ["tiles", "town.mbtiles", "town.pmtiles", &remote] {
        let count =
            |name| described(&home, &format!("{source} --layer {name}"))["features"].clone();
        assert_eq!(["lots", "roads", "STOPS"].map(count), [2, 1, 3], "{source}");
        let stops = described(&home, &format!("{source} --layer stops --stats --where floors>1"));
        let floors =
            stops["stats"].as_array().unwrap().iter().find(|field| field["name"] == "floors");
        assert_eq!(floors.unwrap()["mean"], 4.0, "{source}");
    }
    assert_has(&home.run("info tiles --layer roads").ok(), "features  1 (1 line of");
    assert_has(&home.run("info tiles --layer lots --check").ok(), "features  2 (2 areas)");
}

#[test]
fn an_area_around_the_world_keeps_its_extent() {
    let home = Home::new();
    let everywhere =
        layer("sea", &[(Polygon::new(square(-64, 4160), Vec::new()).into(), "Sea", 0)]);
    write_folder(&home, [[1, 0, 0], [1, 1, 0]].into_iter(), "pbf", |_| everywhere.clone());
    let sea = described(&home, "tiles --layer sea");
    assert_eq!(sea["features"], 1);
    for (edge, expected) in
        sea["bounds"].as_array().unwrap().iter().zip([-180.0, 0.0, 180.0, 85.0511])
    {
        assert_near(edge.as_f64().unwrap(), expected, 1e-4);
    }
}

#[test]
fn no_outline_is_drawn_where_tiles_meet() {
    let home = home_with_town();
    // The view lies inside the park. The mark is kept away from the edges of the tiles.
    let draw = |filter: &str| {
        let view = "--size 80x24 --labels off --zoom 14 35.75,139.575";
        home.run(&format!("render tiles --layer lots {view} --where {filter} -o a.png")).ok();
        image::open(home.path("a.png")).unwrap().into_rgb8()
    };
    let map = draw("floors<9");
    let is_near_mark = |x: u32, y: u32| x.abs_diff(320) < 16 && y.abs_diff(192) < 16;
    // The faint relief of the built-in world shows through the fill.
    let is_like = |a: Rgb<u8>, b: Rgb<u8>| a.0.iter().zip(b.0).all(|(a, b)| a.abs_diff(b) <= 3);
    let fill = map[(5, 5)];
    let others = map
        .enumerate_pixels()
        .filter(|&(x, y, &pixel)| y < 384 && !is_near_mark(x, y) && !is_like(pixel, fill));
    assert_eq!(others.count(), 0);
    assert!(!is_like(fill, draw("floors>9")[(5, 5)]));
}

#[test]
fn the_filter_labels_and_colours_work_and_survive_a_pan() {
    let home = home_with_town();
    let text = |arguments: &str| {
        home.run(&format!("render town.pmtiles --color none --layer stops {arguments}")).ok()
    };
    let filtered = text(&format!("--zoom 11 {CORNER} --where floors>1 --label-by name"));
    assert_eq!(["Edge", "Inner", "Cross"].map(|name| filtered.matches(name).count()), [1, 1, 0]);
    assert_has(&filtered, "© Archive");
    // Each of these views holds one stop, and reads one tile or two.
    let legend = |place: &str| {
        let map = home
            .run(&format!("render tiles --layer stops --color-by floors --zoom 17 {place}"))
            .ok();
        map.lines().filter_map(|line| Some(line.split_once('■')?.1.to_owned())).collect::<Vec<_>>()
    };
    assert_eq!(legend("35.7047,139.6132").len(), 3);
    assert_eq!(legend("35.7047,139.6132"), legend("35.7465,139.5188"));
}

#[test]
fn the_map_shows_the_tiles_of_its_zoom_and_commands_read_the_deepest() {
    let home = Home::new();
    let tiles = [[9, 454, 201], [10, 909, 403]].into_iter();
    write_folder(&home, tiles, "pbf", |[z, ..]| {
        let (middle, name) = if z == 9 { (3072, "Cluster") } else { (2048, "Single") };
        layer("stops", &[(Point::new(middle, middle).into(), name, 1)])
    });
    let map =
        |zoom| home.run(&format!("render tiles --label-by name --zoom {zoom} 35.6,139.7")).ok();
    assert_has(&map(10), "Cluster");
    assert_has(&map(11), "Single");
    let found = home.run("inspect 35.603719,139.746094 tiles --layer stops --json").json();
    assert_eq!(
        found["layers"][0]["features"],
        json!([{ "name": "Single", "properties": { "name": "Single", "floors": 1 } }])
    );
}

#[test]
fn a_layer_must_be_named_unless_it_is_the_only_one() {
    let home = home_with_town();
    for command in ["render tiles --color-by floors", "info town.mbtiles --where floors>1"] {
        home.run(command)
            .assert_refused("choose one of its 3 layers with --layer: lots, roads, stops");
    }
    home.run("render tiles --layer rods")
        .assert_refused("no layer \"rods\", but lots, roads, stops");
    home.run("render tiles --layer roads --color-by lanes").assert_refused("lanes");
    assert_eq!(described(&home, "town.mbtiles --layer town")["kind"], "tiles");
    assert_has(
        &home.run("render --source town.pmtiles --layer stops --label-by name").ok(),
        "Inner",
    );
}

#[test]
fn beside_another_file_a_base_map_stays_a_base_map() {
    let home = crate::vector::home_with(|_| crate::vector::lake());
    home.write("water.csv", "name,lat,lon\nWell,35.6,139.75\n");
    let view = "tiles water.csv --zoom 11 35.6,139.7";
    assert_eq!(picture(&home, &format!("{view} --layer water")), picture(&home, view));
}

#[test]
fn a_damaged_tile_is_reported_and_the_rest_is_read() {
    let home = home_with_town();
    home.write("tiles/10/908/402.pbf", [0x1a, 0xff, 0xff]);
    let text = home.run("info tiles --layer stops").ok();
    assert_has(&text, "tile 10/908/402: a damaged tile");
    assert_has(&text, "features  3 ");
}

#[test]
fn a_server_is_not_asked_for_all_its_tiles_and_its_failure_is_no_count() {
    let server = Server::new(|request| match request.tile() {
        [10, 908, 402] => Reply::status(500),
        tile if TOWN.contains(&tile) => Reply::ok(town_tile(tile)),
        _ => Reply::status(404),
    });
    let home = Home::online();
    let layers =
        json!([{ "id": "stops", "minzoom": 10, "maxzoom": 10, "fields": { "floors": "Number" } }]);
    home.write(
        "tiles.json",
        json!({ "tiles": [server.template()], "vector_layers": layers }).to_string(),
    );
    home.run("info tiles.json --layer stops --stats")
        .assert_refused("choose a smaller area with --bbox");
    assert!(server.requests().len() < 10);
    home.run("info tiles.json --layer stops --bbox 139.3,35.5,139.9,36")
        .assert_refused("tile 10/908/402: 500");
}

#[test]
fn the_explorer_chooses_a_layer_and_lists_measures_and_reopens_it() {
    let home = home_with_town();
    let session =
        Session::explore(&home, [120, 36], "town.mbtiles --zoom 11 35.75,139.575 --grid tiles");
    session.wait_for(&format!(" {} B", town_tile(TOWN[1]).len()));
    session.send("oS");
    session.wait_for_all(&["Layer of the tiles", "lots", "roads", "stops"]);
    session.send("lot\r");
    session.wait_for("● lots");
    session.send("v");
    session.wait_for_all(&["2 rows", "Park", "Yard"]);
    session.send("vi");
    // The park is 2,000 of a tile's 4,096 units wide, and a tile is 31.8 km wide there.
    session.wait_for_all(&["floors", "240 km²"]);
    session.send("\x1b");
    session.wait_until("the inspector to close", |screen| !screen.contents().contains("km²"));
    session.send("/yard");
    session.wait_for("Searched all of lots");
    session.wait_for("Yard");
    session.send("\x1b");
    session.wait_until("the search to close", |screen| !screen.contents().contains("Searched"));
    session.send("C");
    session.wait_for("clipboard");
    let command = session.clipboard();
    assert!(command.contains("town.mbtiles") && command.contains("--layer lots"), "{command}");
}
