//! Walks MapLibre's style specification. Each property in it must change the picture or be named
//! in a note, and must do neither when it is set to its default.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use super::sources::ridges;
use super::studio::{Studio, line, point, source, square, style, things};
use crate::support::tiles::{BLUE, flat, patterned};

const SPECIFICATION: &str =
    "target/maplibre/node_modules/@maplibre/maplibre-gl-style-spec/dist/latest.json";

fn specification() -> Value {
    let bytes = std::fs::read(format!("{}/{SPECIFICATION}", env!("CARGO_MANIFEST_DIR")));
    serde_json::from_slice(&bytes.expect("CONTRIBUTING.md says how to install MapLibre's package"))
        .unwrap()
}

fn members(json: &Value) -> &Map<String, Value> {
    json.as_object().unwrap()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Output {
    Png,
    Cells,
}

struct Judge {
    studio: Studio,
    /// The picture and the notes of each style that has been drawn.
    seen: HashMap<(String, Output), (Vec<u8>, String)>,
}

impl Judge {
    fn new() -> Self {
        let features = [
            (square(40, 120), ""),
            (square(100, 200), ""),
            (line(&[(30, 150), (150, 150), (150, 30)]), "Lane"),
            (point(128, 100), "Alpha beta gamma"),
            (point(134, 100), ""),
        ];
        let studio = Studio::new(&features);
        studio.add_level("own", 9, "pbf", |_| things(&features));
        studio.add_level("own", 11, "pbf", |_| things(&features));
        for z in 8..=11 {
            studio.add_level("photo", z, "png", patterned);
            studio.add_level("heights", z, "png", ridges);
        }
        studio.add_tiles("other-vector", "pbf", |_| things(&[(square(0, 50), "")]));
        studio.add_tiles("other-raster", "png", |_| flat(BLUE));
        studio.add_tiles("other-raster-dem", "png", |_| flat([128, 0, 0]));
        Self { studio, seen: HashMap::new() }
    }

    fn draw(&mut self, style: &Value, output: Output) -> (Vec<u8>, String) {
        let draw = || match output {
            Output::Png => {
                let drawn = self.studio.png(style);
                (drawn.image.into_raw(), drawn.notes)
            }
            Output::Cells => {
                let (text, notes) = self.studio.cells(style);
                (text.into_bytes(), notes)
            }
        };
        self.seen.entry((style.to_string(), output)).or_insert_with(draw).clone()
    }

    /// Whether `changed` gives another picture than `plain`, or a note that has `word` in it.
    fn notices(&mut self, plain: &Value, changed: &Value, word: &str, output: Output) -> bool {
        let (picture, notes) = self.draw(changed, output);
        for fault in ["invalid", "cannot be read", "unknown properties"] {
            assert!(!notes.contains(fault) || word == "version", "{changed}: {notes}");
        }
        let mut words = notes.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
        words.any(|named| named == word) || picture != self.draw(plain, output).0
    }
}

/// A style in which a layer of this type, which is the last, has something to show.
fn style_with(kind: &str) -> Value {
    let by_id = json!(["match", ["id"], [1, 4], "#c33", "#38c"]);
    let mut layer = match kind {
        "background" => json!({"paint": {"background-color": "#38c"}}),
        "fill" | "fill-extrusion" => json!({"paint": {format!("{kind}-color"): by_id}}),
        "line" => json!({"paint": {"line-color": by_id, "line-width": 14}}),
        "circle" => json!({"paint": {"circle-color": by_id, "circle-radius": 14}}),
        "symbol" => json!({"filter": ["!=", "name", ""], "layout": {"text-field": "{name}\n{n}"}}),
        "raster" => json!({"source": "photo"}),
        "hillshade" | "color-relief" => json!({"source": "heights"}),
        _ => json!({}),
    };
    layer["type"] = kind.into();
    // Every mode of blending changes this colour in its own way.
    let under = json!({"type": "fill", "paint": {"fill-color": "#7a5"}});
    let mut style = style(&[under, layer]);
    style["sources"]["photo"] = source("raster", "photo", "png");
    style["sources"]["heights"] = source("raster-dem", "heights", "png");
    // On a turned map, a shift on the screen is not the same as one on the map.
    style["bearing"] = 30.into();
    style
}

/// Values that differ from the default. Each word of an enumeration has to be noticed, and of
/// other values at least one.
fn values_for(name: &str, property: &Value) -> Vec<Value> {
    let default = &property["default"];
    match property["type"].as_str().unwrap() {
        _ if name.ends_with("sort-key") => vec![json!(["-", ["id"]])],
        _ if name == "text-font" => vec![json!(["Noto Sans Bold"])],
        "enum" => members(&property["values"])
            .keys()
            .filter(|word| default != *word)
            .map(|word| json!(word))
            .collect(),
        "boolean" => vec![json!(default != true)],
        "number" | "numberArray" | "padding" => match default.as_f64() {
            Some(number) if number != 0.0 => vec![json!(number / 2.0), json!(0)],
            _ => vec![json!(property["maximum"].as_f64().map_or(3.0, |most| most / 2.0))],
        },
        "color" | "colorArray" => vec![json!("#d0f")],
        "formatted" | "resolvedImage" => vec![json!("hospital")],
        "variableAnchorOffsetCollection" => vec![json!(["top", [0, 1]])],
        "array" if property["value"] == "enum" => {
            vec![json!([members(&property["values"]).keys().next_back()])]
        }
        "array" => vec![vec![2; property["length"].as_u64().unwrap_or(2) as usize].into()],
        other => panic!("{name} has the new type {other}"),
    }
}

/// The properties that another one needs before it can have an effect.
fn companions(name: &str, property: &Value) -> Vec<String> {
    let required = property["requires"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let unlisted = match name {
        "circle-stroke-color" | "circle-stroke-opacity" => Some("circle-stroke-width"),
        "text-halo-color" => Some("text-halo-width"),
        "text-halo-width" => Some("text-halo-color"),
        "text-justify" | "text-radial-offset" => Some("text-variable-anchor"),
        _ => None,
    };
    required.chain(unlisted).filter(|name| *name != "text-field").map(String::from).collect()
}

#[test]
#[ignore = "needs MapLibre's package"]
fn every_layer_type_and_property_is_obeyed_or_named() {
    let specification = specification();
    let mut judge = Judge::new();
    let mut ignored = Vec::new();
    for kind in members(&specification["layer"]["type"]["values"]).keys() {
        let style = style_with(kind);
        if judge.draw(&style, Output::Png).1.contains(&format!("without {kind} layers")) {
            continue;
        }
        let properties: HashMap<_, _> = ["layout", "paint"]
            .into_iter()
            .flat_map(|group| {
                let properties = members(&specification[format!("{group}_{kind}")]);
                properties.iter().map(move |(name, property)| (name.as_str(), (group, property)))
            })
            .collect();
        let outputs: &[_] =
            if kind == "symbol" { &[Output::Png, Output::Cells] } else { &[Output::Png] };
        let mut with_defaults = style.clone();
        for (&name, &(group, property)) in &properties {
            let mut plain = style.clone();
            plain["layers"][2][group][name] = Value::Null;
            for companion in companions(name, property) {
                let (group, property) = properties[companion.as_str()];
                plain["layers"][2][group][&companion] = values_for(&companion, property).remove(0);
            }
            for &output in outputs {
                let mut is_noticed = values_for(name, property).into_iter().map(|value| {
                    let mut changed = plain.clone();
                    changed["layers"][2][group][name] = value;
                    judge.notices(&plain, &changed, name, output)
                });
                let passes = if property["type"] == "enum" {
                    is_noticed.all(|is| is)
                } else {
                    is_noticed.any(|is| is)
                };
                if !passes {
                    ignored.push(format!("{name} of a {kind} in {output:?}"));
                }
            }
            let stated = &mut with_defaults["layers"][2][group][name];
            if stated.is_null() {
                *stated = property["default"].clone();
            }
        }
        for &output in outputs {
            let [picture, expected] =
                [&with_defaults, &style].map(|style| judge.draw(style, output));
            assert_eq!(picture.1, expected.1, "the defaults of a {kind}");
            assert!(picture.0 == expected.0, "the defaults of a {kind}");
        }
    }
    assert_eq!(ignored, [""; 0]);
}

#[test]
#[ignore = "needs MapLibre's package"]
fn every_property_of_the_root_and_of_a_layer_is_obeyed_or_named() {
    let specification = specification();
    let mut judge = Judge::new();
    let mut plain = style_with("line");
    plain["sources"]["other"] = source("vector", "other-vector", "pbf");
    plain["layers"][2]["paint"]["line-width"] = json!(["coalesce", ["global-state", "width"], 14]);
    let mut other_sources = plain["sources"].clone();
    other_sources["own"] = plain["sources"]["other"].clone();
    let of_root = json!({
        "version": 7, "center": [139.8, 35.6], "centerAltitude": 100, "zoom": 9.5, "bearing": 10,
        "pitch": 30, "roll": 10, "state": {"width": {"default": 3}}, "light": {"intensity": 0.1},
        "sky": {"sky-color": "red"}, "projection": {"type": "globe"}, "terrain": {"source": "heights"},
        "sources": other_sources, "sprite": "sprite", "glyphs": "{fontstack}/{range}.pbf",
        "font-faces": {"Own": "own.ttf"}, "transition": {"duration": 900}, "layers": [plain["layers"][1]],
    });
    let of_layer = json!({
        "type": "background", "source": "other", "source-layer": "other", "minzoom": 12, "maxzoom": 5,
        "filter": false, "layout": {"visibility": "none"}, "paint": {},
    });
    for (group, place, values) in [("$root", "", of_root), ("layer", "/layers/2", of_layer)] {
        // These three do not concern the picture.
        let names = members(&specification[group]).keys();
        for name in names.filter(|name| !["id", "name", "metadata"].contains(&name.as_str())) {
            let mut changed = plain.clone();
            let target = changed.pointer_mut(place).unwrap();
            target[name] = values.get(name).expect(name).clone();
            if name == "type" {
                target["paint"] = json!({});
            }
            assert!(judge.notices(&plain, &changed, name, Output::Png), "{name}");
        }
    }

    let mut with_defaults = plain.clone();
    for group in ["light", "sky", "projection", "transition"] {
        for (name, property) in members(&specification[group]) {
            with_defaults[group][name] = property["default"].clone();
            let mut changed = plain.clone();
            let is_projection = group == "projection";
            changed[group][name] =
                if is_projection { json!("globe") } else { values_for(name, property).remove(0) };
            assert!(judge.notices(&plain, &changed, group, Output::Png), "{group} {name}");
            assert_eq!(judge.draw(&changed, Output::Png).1.contains("--crs globe"), is_projection);
        }
    }
    for name in ["pitch", "roll"] {
        with_defaults[name] = specification["$root"][name]["default"].clone();
    }
    assert_eq!(judge.draw(&with_defaults, Output::Png).1, "");
}

#[test]
#[ignore = "needs MapLibre's package"]
fn every_source_type_and_property_is_obeyed_or_named() {
    let specification = specification();
    let mut judge = Judge::new();
    for group in specification["source"].as_array().unwrap() {
        let properties = members(&specification[group.as_str().unwrap()]);
        let kind = members(&properties["type"]["values"]).keys().next().unwrap();
        let (layer, name, extension) = match kind.as_str() {
            "vector" => ("line", "own", "pbf"),
            "raster" => ("raster", "photo", "png"),
            "raster-dem" => ("hillshade", "heights", "png"),
            _ => {
                let mut style = style_with("raster");
                style["sources"]["photo"] = json!({"type": kind});
                assert!(
                    judge.draw(&style, Output::Png).1.contains(&format!("without {kind} sources"))
                );
                continue;
            }
        };
        let plain = style_with(layer);
        let other = source(kind, &format!("other-{kind}"), extension);
        let values = json!({
            "url": format!("other-{kind}"), "tiles": other["tiles"], "bounds": [139.3, 35.3, 139.5, 35.9],
            "scheme": "tms", "minzoom": 11, "maxzoom": 9, "tileSize": 1024, "attribution": "Surveyors",
            "promoteId": "name", "volatile": true, "redFactor": 2, "greenFactor": 2, "blueFactor": 2,
            "baseShift": 2, "encoding": if kind == "vector" { "mlt" } else { "custom" },
        });
        let mut with_defaults = plain.clone();
        // Every source is read as if it were sparse, which has a test of its own.
        for (key, property) in
            properties.iter().filter(|(key, _)| !["type", "*", "sparse"].contains(&key.as_str()))
        {
            let mut changed = plain.clone();
            changed["sources"][name][key] = values.get(key).expect(key).clone();
            assert!(judge.notices(&plain, &changed, key, Output::Png), "{key} of a {kind} source");
            if let Some(default) = property.get("default") {
                with_defaults["sources"][name][key] = default.clone();
            }
        }
        assert!(!judge.draw(&with_defaults, Output::Png).1.contains("the style"), "{kind}");
    }
}
