//! What the description of an ArcGIS service states, and what the user's URL asks of it.

use serde_json::{Value, json};

use super::{
    assert_square_fills_close_view, assert_square_shows, parameter, picture, picture_of_box,
    render, values_sent,
};
use crate::reading::Info;
use crate::support::assert_has;
use crate::support::command::Home;
use crate::support::server::{Reply, Server};

/// The degrees in a pixel at each cached level, and the scale that ArcGIS states for that.
const LEVELS: [(f64, f64); 4] =
    [(0.01, 4_202_633.0), (0.001, 420_263.0), (0.000_25, 105_066.0), (0.000_01, 4203.0)];

/// Serves a map in degrees, whose description has these members too. Returns the map's URL as well.
fn arcgis(members: Value) -> (Server, String) {
    let lod = |level: usize| json!({"level": level, "resolution": LEVELS[level].0, "scale": LEVELS[level].1});
    let mut description = json!({
        "spatialReference": {"wkid": 4326},
        "fullExtent": {"xmin": 11, "ymin": 48, "xmax": 12, "ymax": 49},
        "tileInfo": {"rows": 256, "cols": 256, "origin": {"x": -400, "y": 400}, "lods": ([0, 1, 2, 3].map(lod))},
        "layers": [{"id": 0, "name": "Roads"}],
    });
    description.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
    let server = Server::new(move |request| {
        if request.path.contains("/tile/") {
            let [level, row, column] = request.tile();
            let side = LEVELS[level as usize].0 * 256.0;
            picture(256, |[across, down]| {
                [
                    400.0 - (f64::from(row) + down) * side,
                    (f64::from(column) + across) * side - 400.0,
                ]
            })
        } else if let Some(size) = parameter(request, "size") {
            let side = size.split(',').next().unwrap().parse().unwrap();
            picture_of_box(request, [side; 2], false, |[lon, lat]| [lat, lon])
        } else {
            Reply::ok(description.to_string())
        }
    });
    let url = format!("{}/rest/services/a/MapServer", server.url);
    (server, url)
}

fn has_requested(server: &Server, part: &str) -> bool {
    server.requests().iter().any(|request| request.path.contains(part))
}

#[test]
fn a_cache_has_tiles_only_within_its_scales() {
    let (server, url) =
        arcgis(json!({"singleFusedMapCache": true, "minScale": 420_263, "maxScale": 105_066}));
    assert_square_fills_close_view(&url);
    assert_has(&render(&url, 8, &[]).stderr, "zoom in past 1:420,263");
    assert!(!has_requested(&server, "/tile/3/") && !has_requested(&server, "/tile/0/"));
}

#[test]
fn a_layer_in_the_path_is_drawn_whatever_kind_of_map_it_is_in() {
    let two = json!([{"id": 0, "name": "Roads"}, {"id": 1, "name": "Rivers"}]);
    for (members, operation, note) in [
        (json!({}), "layers=show:0", ""),
        (json!({"singleFusedMapCache": true}), "/tile/", ""),
        (json!({"singleFusedMapCache": true, "layers": two}), "layers=show:0", ""),
        (
            json!({"singleFusedMapCache": true, "layers": two, "capabilities": "Map,TilesOnly"}),
            "/tile/",
            "showing the whole map",
        ),
    ] {
        let (server, url) = arcgis(members);
        let url = format!("{url}/0");
        assert_square_shows(&url, &[]);
        assert!(has_requested(&server, operation), "{operation}");
        let notes = render(&url, 8, &[]).stderr;
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{notes}");
    }
}

#[test]
fn the_scales_of_an_export_are_those_of_the_layers_that_it_draws() {
    let layers = json!([
        {"id": 0, "name": "Group", "minScale": 80_000, "subLayerIds": [1]},
        {"id": 1, "name": "Parcels", "parentLayerId": 0, "minScale": 0},
        {"id": 2, "name": "Counties", "parentLayerId": -1, "defaultVisibility": false},
    ]);
    let (_server, url) = arcgis(json!({"layers": layers}));
    for layer in ["map", "Parcels", "0", "hide:2"] {
        assert_has(&render(&url, 8, &["--layer", layer]).stderr, "zoom in past 1:80,000");
    }
    assert_eq!(render(&url, 8, &["--layer", "2"]).stderr, "");
    assert_has(
        &render(&url, 8, &["--layer", "1,2"]).stderr,
        "zoom in past 1:80,000 to see Parcels",
    );
    assert_square_shows(&url, &[]);
}

#[test]
fn a_copied_export_url_keeps_what_it_draws_and_loses_its_view() {
    let (server, url) = arcgis(json!({
        "singleFusedMapCache": true, "maxImageWidth": 300, "supportedImageFormatTypes": "JPG,PNG24",
    }));
    let query =
        "bbox=1,2,3,4&bboxSR=3857&imageSR=3857&size=9,9&f=image&layerDefs=%7B%220%22:%22a%22%7D";
    assert_square_shows(&format!("{url}/export?{query}"), &[]);
    let sent =
        ["bboxSR", "size", "format", "layerDefs"].map(|name| values_sent(&server, name).join(" "));
    assert_eq!(sent, ["", "256,256", "png24", "%7B%220%22:%22a%22%7D"]);
}

#[test]
fn vector_tiles_are_requested_inside_the_service_with_its_token() {
    let description = |wkid: u32| {
        json!({
            "tiles": ["tile/{z}/{y}/{x}.pbf"], "copyrightText": "County", "maxLOD": 9,
            "tileInfo": {"spatialReference": {"wkid": wkid}},
            "fullExtent": {"xmin": 1_224_514, "ymin": 6_106_855, "xmax": 1_335_834, "ymax": 6_274_861},
        })
    };
    let server = Server::new(move |request| match parameter(request, "f").as_deref() {
        Some("json") if request.path.starts_with("/web") => {
            Reply::ok(description(102_100).to_string())
        }
        Some("json") => Reply::ok(description(27_700).to_string()),
        _ => Reply::status(404),
    });
    for end in ["", "/"] {
        let url = format!("{}/web/VectorTileServer{end}?token=t", server.url);
        render(&url, 16, &[]);
        let info = Info::of(&Home::online(), &url, &[]);
        info.assert_bounds([11.0, 48.0, 12.0, 49.0], 0.001);
        assert_eq!(info.layer()["credit"], "County");
    }
    assert!(has_requested(&server, "/web/VectorTileServer/tile/9/176/272.pbf?token=t"));
    assert!(
        server.requests().iter().all(|request| request.path.starts_with("/web/VectorTileServer"))
    );
    let url = format!("{}/national/VectorTileServer", server.url);
    assert_has(&render(&url, 8, &[]).stderr, "its vector tiles are in EPSG:27700");
}
