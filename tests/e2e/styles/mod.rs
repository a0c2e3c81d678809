//! MapLibre styles as themes: filters in the legacy and the expression syntax, paint properties,
//! symbols, and the tile sources that a style names.

mod drawing;
mod labels;
mod sources;
mod specification;
mod studio;

use fast_mvt::MvtGeometry;
use geo_types::{LineString, Point, Polygon};
use serde_json::{Value, json};

use crate::render::picture;
use crate::support::command::Home;
use crate::support::picture::{is_similar, screen_of, share};
use crate::support::server::{Reply, Server};
use crate::support::tiles::{BLUE, GREEN, RED};
use crate::support::{assert_has, sample};
use crate::vector::{MIDDLE, home_with, layer, square};

/// A vector tile with a field in the middle, a fence south of it, and a well in the north-west. Its
/// layers belong to no known schema.
fn tile() -> Vec<u8> {
    let field: MvtGeometry = Polygon::new(square(1536, 2560), vec![]).into();
    let fence = LineString::from(vec![(0, 3200), (4096, 3200)]).into();
    let well = Point::new(800, 800).into();
    [
        layer("farm", &[(field, &[("crop", "rye")]), (fence, &[])]),
        layer("wells", &[(well, &[("owner", "Ada"), ("kind", "hospital")])]),
    ]
    .concat()
}

fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// A style with a blue background, followed by these layers. Its source is the folder `tiles`.
fn style(layers: Value) -> Value {
    let mut all =
        vec![json!({"id": "back", "type": "background", "paint": {"background-color": hex(BLUE)}})];
    for mut layer in layers.as_array().unwrap().clone() {
        layer["source"] = "own".into();
        all.push(layer);
    }
    json!({"version": 8, "sources": {"own": {"type": "vector", "tiles": ["tiles/{z}/{x}/{y}.pbf"], "maxzoom": 10, "attribution": "<a>Farmers</a>"}}, "layers": all})
}

fn home_with_style(layers: Value) -> Home {
    let home = home_with(|_| tile());
    home.write("style.json", style(layers).to_string());
    home
}

#[test]
fn filters_and_expressions_choose_what_is_filled_and_how() {
    let red = hex(RED);
    let green = hex(GREEN);
    // Each case has more keys for a fill layer, the fill colour, and the colour that the field must
    // get. MapLibre's tiles have 512 pixels, so our zoom 10 is its zoom 9.
    for (extra, color, expected) in [
        (
            json!({"filter": ["all", ["==", "$type", "Polygon"], ["in", "crop", "rye", "oats"]]}),
            json!(red),
            RED,
        ),
        (json!({"filter": ["!has", "crop"]}), json!(red), BLUE),
        (
            json!({"filter": [">=", ["zoom"], 9]}),
            json!(["match", ["get", "crop"], "rye", green, red]),
            GREEN,
        ),
        (json!({"minzoom": 9.5}), json!(red), BLUE),
        (json!({"layout": {"visibility": "none"}}), json!(red), BLUE),
        (json!({}), json!({"stops": [[8, green], [9, red], [10, green]]}), RED),
        (
            json!({}),
            json!(["interpolate", ["linear"], ["zoom"], 8, "black", 10, "hsl(0, 0%, 100%)"]),
            [128; 3],
        ),
    ] {
        let mut layer = extra.clone();
        layer["type"] = "fill".into();
        layer["source-layer"] = "farm".into();
        layer["paint"] = json!({"fill-color": color});
        let shown = picture(
            &home_with_style(json!([layer])),
            &format!("--theme style.json --source tiles --zoom 10 {MIDDLE}"),
        );
        assert!(
            is_similar(shown[(340, 176)].0, expected) && is_similar(shown[(420, 176)].0, BLUE),
            "{extra} {color}"
        );
    }
}

#[test]
fn lines_circles_and_symbols_are_drawn_and_unsupported_layers_are_reported_once() {
    let home = home_with_style(json!([
        {"type": "line", "source-layer": "farm", "filter": ["==", ["geometry-type"], "LineString"], "paint": {"line-color": hex(RED), "line-width": 16}},
        {"type": "circle", "source-layer": "wells", "paint": {"circle-color": hex(GREEN), "circle-radius": 16}},
        {"type": "symbol", "source-layer": "wells", "layout": {"text-field": "{owner}'s", "text-transform": "uppercase", "icon-image": "{kind}_11"}},
        {"type": "heatmap", "source-layer": "wells"},
        {"type": "heatmap", "source-layer": "farm"},
        {"id": "odd", "type": "fill", "source-layer": "farm", "filter": ["no-such-operator", ["get", "a"]]},
    ]));
    let view = format!("--theme style.json --zoom 10 {MIDDLE}");
    let shown = picture(&home, &view);
    // The fence is 16 pixels wide, and repeats in every tile of 256 pixels.
    assert!((share(&shown, RED) - 16.0 / 256.0).abs() < 0.03 && share(&shown, GREEN) > 0.003);
    let outcome = home.run(&format!("render --size 80x24 {view}"));
    assert_eq!(outcome.stderr.matches("heatmap layers").count(), 1);
    assert_has(&outcome.stderr, "layer odd, whose filter cannot be read");
    let output = outcome.ok();
    for text in ["✚", "ADA'S"] {
        assert_has(&screen_of(&output, [80, 25]).contents(), text);
    }
    assert_has(&output, "Farmers");
    home.write("other.json", "{\"type\": \"Feature\"}");
    home.run("render --theme other.json").assert_refused("not a MapLibre style");
}

#[test]
fn a_style_on_a_server_brings_its_tiles_works_offline_and_names_no_local_file() {
    let own =
        style(json!([{"type": "fill", "source-layer": "farm", "paint": {"fill-color": hex(RED)}}]))
            .to_string();
    let server = Server::new(move |request| match request.path.as_str() {
        "/maps/style.json" => Reply::ok(own.clone()),
        // A remote style must not be able to make mapglass read local files.
        "/sly.json" => Reply::ok(own.replace("tiles/{z}", "file:///tmp/{z}")),
        path if path.starts_with("/maps/tiles/") => Reply::ok(tile()),
        _ => Reply::status(404),
    });
    let home = Home::online().without("MAPGLASS_SOURCE");
    for offline in ["", "--offline"] {
        let shown = picture(
            &home,
            &format!(
                "{offline} --theme {}/maps/style.json --zoom 10 --detail fine {MIDDLE}",
                server.url
            ),
        );
        assert!(is_similar(shown[(340, 176)].0, RED), "{offline}");
    }
    home.run(&format!("render --theme {}/sly.json", server.url))
        .assert_refused("not on http or https");
    home.run(&format!("render --theme {}/none.json", server.url)).assert_refused("404");
}

mod samples {
    use super::*;

    /// The expected colours are the ones that each style file gives to water.
    #[test]
    #[ignore = "needs the samples"]
    fn real_styles_have_their_own_water_and_names() {
        let boston = ("vector-openmaptiles/world-boston.mbtiles", "42.3585,-71.0496");
        let perth = ("vector-protomaps/perth.pmtiles", "-31.920,115.8055");
        for (style, (source, place), water, name) in [
            ("liberty", boston, [158, 189, 255], "NORTH END"),
            ("positron", boston, [194, 200, 202], "NORTH END"),
            ("protomaps", perth, [0x80, 0xde, 0xea], "Herdsman Lake"),
        ] {
            let home = Home::new();
            let style = sample(&format!("geodata/style-{style}.json"));
            let view = format!("--theme {style} --source {} --zoom 15 {place}", sample(source));
            assert!(share(&picture(&home, &view), water) > 0.1, "{style}");
            let outcome = home.run(&format!("render --size 120x40 {view}"));
            for fault in ["cannot be read", "invalid", "unknown"] {
                assert!(!outcome.stderr.contains(fault), "{}", outcome.stderr);
            }
            assert_has(&screen_of(&outcome.ok(), [120, 41]).contents(), name);
        }
    }
}
