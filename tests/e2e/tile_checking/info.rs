//! `info` lists the layers of vector tiles.

use serde_json::{Value, json};

use super::{TOWN, home_with_town, town_tile};
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};

fn details(home: &Home, source: &str) -> Value {
    home.run(&format!("info --json {source}")).json()["layers"][0]["vector_layer_details"].clone()
}

#[test]
fn layers_that_no_metadata_lists_are_found_in_the_tiles() {
    let home = home_with_town();
    let fields =
        json!([{ "name": "name", "type": "text" }, { "name": "floors", "type": "number" }]);
    let layer = |(name, geometry)| json!({ "name": name, "min_zoom": 10, "max_zoom": 10, "geometry": [geometry], "fields": fields });
    let expected = json!([("lots", "areas"), ("roads", "lines"), ("stops", "points")].map(layer));
    for source in ["tiles", "town.mbtiles", "town.pmtiles"] {
        assert_eq!(details(&home, source), expected, "{source}");
        let text = home.run(&format!("info {source}")).ok();
        assert_has(&text, "roads: zoom 10-10, lines\n  name (text), floors (number)\n");
        assert!(!text.contains("note"), "{text}");
    }
}

#[test]
fn tilestats_complete_the_list_and_no_tile_is_downloaded() {
    let server = Server::new(|_| Reply::status(404));
    let home = Home::online();
    let tilejson = json!({
        "tiles": [server.template()],
        "vector_layers": [{
            "id": "stops\u{1b}[2J", "minzoom": 3, "maxzoom": 9, "description": "Bus stops",
            "fields": { "name": "String", "seats": "How many may sit" },
        }],
        "tilestats": { "layers": [{
            "layer": "stops\u{1b}[2J", "count": 1200, "geometry": "Point",
            "attributes": [{ "attribute": "seats", "type": "number" }, { "attribute": "lit", "type": "boolean" }],
        }] },
    });
    home.write("tiles.json", tilejson.to_string());
    let text = home.run("info tiles.json").ok();
    assert_has(&text, ": zoom 3-9, points, made from 1,200 features\n  Bus stops\n");
    assert_has(&text, "  name (text), seats (number), lit (boolean)\n");
    assert!(!text.contains('\u{1b}') && server.requests().is_empty());
}

#[test]
fn a_server_is_sampled_along_the_way_to_its_data() {
    let server = Server::new(|request| {
        let [z, x, y] = request.tile();
        let [_, town_x, town_y] = TOWN[3];
        let is_above_town = z <= 10 && [x, y] == [town_x, town_y].map(|index| index >> (10 - z));
        if is_above_town { Reply::ok(town_tile(TOWN[3])) } else { Reply::status(404) }
    });
    let text = Home::online().run(&format!("info {}/{{z}}/{{x}}/{{y}}.pbf", server.url)).ok();
    assert_has(&text, "stops: zoom 0-10, points");
    assert_has(&text, "a sample of 11 tiles may not show all layers");
    assert!(server.requests().len() < 50);
}
