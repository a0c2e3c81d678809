//! The properties at the top of a style, and the layers that copy others.

use std::collections::HashMap;

use serde_json::{Value as Json, json};

use super::expression::State;
use super::layer::is_plain_transition;
use super::omissions::{Omissions, Topic, is_default};
use crate::coords::LatLon;

const VERSION: u8 = 8;
const OBEYED: &str = "center zoom bearing state sources layers";
/// These do not concern the picture. Style editors add all but the first two.
const DESCRIPTIVE: &str = "name metadata id owner created modified draft protected visibility";
/// What a layer takes from the one that its `ref` names.
const INHERITED: [&str; 7] =
    ["type", "source", "source-layer", "minzoom", "maxzoom", "filter", "layout"];

/// The view in which a style asks to be opened.
#[derive(Clone, Copy)]
pub(crate) struct StatedView {
    pub center: Option<LatLon>,
    /// As mapglass counts zooms.
    pub zoom: Option<f64>,
    pub bearing: Option<f64>,
}

impl StatedView {
    pub(super) fn read(style: &Json, omissions: &mut Omissions) -> Self {
        let center =
            || LatLon::new(style["center"][1].as_f64()?, style["center"][0].as_f64()?).ok();
        let view = Self {
            center: center(),
            zoom: style["zoom"].as_f64().map(|zoom| zoom + 1.0),
            bearing: style["bearing"].as_f64(),
        };
        let parts = [
            ("center", view.center.is_some()),
            ("zoom", view.zoom.is_some()),
            ("bearing", view.bearing.is_some()),
        ];
        for (name, is_read) in parts {
            if !is_read && !style[name].is_null() {
                omissions.add(Topic::Layers, &format!("its invalid {name}"));
            }
        }
        view
    }
}

/// The default of each `global-state` variable.
pub(super) fn state(style: &Json) -> State {
    let variables = style["state"].as_object().into_iter().flatten();
    variables.map(|(name, variable)| (name.clone(), variable["default"].clone())).collect()
}

/// Completes each layer that has a `ref`. It returns `None` once more than `max_bytes` have been copied.
pub(super) fn without_refs(layers: &[Json], max_bytes: usize) -> Option<Vec<Json>> {
    let by_id: HashMap<_, _> =
        layers.iter().filter_map(|layer| Some((layer["id"].as_str()?, layer))).collect();
    let mut copied_bytes = 0;
    let mut completed = layers.to_vec();
    for layer in &mut completed {
        let Some(parent) = layer["ref"].as_str().and_then(|id| by_id.get(id)) else { continue };
        for (key, value) in INHERITED.iter().filter_map(|&key| Some((key, parent.get(key)?))) {
            copied_bytes += value.to_string().len();
            layer[key] = value.clone();
        }
        if copied_bytes > max_bytes {
            return None;
        }
    }
    Some(completed)
}

pub(super) fn add_omissions(style: &Json, omissions: &mut Omissions) {
    for (name, value) in style.as_object().into_iter().flatten() {
        let (topic, default) = match name.as_str() {
            _ if OBEYED.split(' ').chain(DESCRIPTIVE.split(' ')).any(|key| key == name) => continue,
            "transition" if is_plain_transition(value) => continue,
            "transition" => (Topic::Transitions, Json::Null),
            "version" => (Topic::Unknown, json!(VERSION)),
            "projection" => (Topic::Projection, json!({"type": "mercator"})),
            "pitch" | "roll" | "centerAltitude" => (Topic::Relief, json!(0)),
            "terrain" => (Topic::Relief, Json::Null),
            "sky" => (
                Topic::Relief,
                json!({
                    "sky-color": "#88c6fc", "horizon-color": "#fff", "fog-color": "#fff",
                    "fog-ground-blend": 0.5, "horizon-fog-blend": 0.8, "sky-horizon-blend": 0.8,
                    "atmosphere-blend": 0.8,
                }),
            ),
            "light" => (
                Topic::Lighting,
                json!({
                    "anchor": "viewport", "position": [1.15, 210, 30], "color": "#fff",
                    "intensity": 0.5, "shadow-intensity": 0,
                }),
            ),
            "sprite" => (Topic::Icons, json!("")),
            "glyphs" | "font-faces" => (Topic::Typography, json!("")),
            _ => (Topic::Unknown, Json::Null),
        };
        if !is_default(value, &default) {
            omissions.add(topic, name);
        }
    }
}
