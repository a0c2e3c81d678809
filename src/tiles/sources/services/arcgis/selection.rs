//! Which layers of an ArcGIS map are drawn, and at which scales.

use serde_json::Value;

use super::fields::{scales_of, text};
use crate::tiles::sources::services::description::find_layers;
use crate::tiles::sources::services::error::ServiceError;
use crate::tiles::sources::services::scales::Scales;

/// The name of the pseudo-layer that shows the whole map, as its author has set it up.
pub(super) const WHOLE_MAP: &str = "map";
/// Groups are followed this deep, which also ends a loop in a damaged description.
const MAX_GROUP_DEPTH: usize = 16;

/// What the `layers` parameter does with the layers that it lists.
#[derive(Clone, Copy, PartialEq)]
enum Verb {
    /// Draws only these.
    Show,
    /// Draws all but these.
    Hide,
    /// Draws these and the map's default layers.
    Include,
    /// Draws the map's default layers but these.
    Exclude,
}

const VERBS: [(&str, Verb); 4] = [
    ("show", Verb::Show),
    ("hide", Verb::Hide),
    ("include", Verb::Include),
    ("exclude", Verb::Exclude),
];

/// A choice among a map's layers.
pub(super) struct Selection<'a> {
    /// The entries of the description's `layers`.
    all: &'a [Value],
    verb: Verb,
    /// The ids of the listed layers. Empty for the whole map.
    ids: Vec<u64>,
}

/// The id and the name of each layer, after those of the whole map.
pub(super) fn names_in(json: &Value) -> Vec<[String; 2]> {
    let whole = [WHOLE_MAP.into(), text(json.get("mapName").unwrap_or(&json["name"]))];
    let parts = layers_in(json)
        .iter()
        .filter_map(|layer| Some([layer["id"].as_u64()?.to_string(), text(&layer["name"])]));
    [whole].into_iter().chain(parts).collect()
}

fn layers_in(json: &Value) -> &[Value] {
    json["layers"].as_array().map_or(&[], Vec::as_slice)
}

impl<'a> Selection<'a> {
    /// Reads a list of ids or names, such as `0,2`, which may follow a verb, as in `hide:1`.
    pub fn new(json: &'a Value, wanted: Option<&str>) -> Result<Self, ServiceError> {
        let with_verb = wanted.and_then(|wanted| {
            let (word, list) = wanted.split_once(':')?;
            let (_, verb) = VERBS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;
            Some((*verb, Some(list)))
        });
        let (verb, list) = with_verb.unwrap_or((Verb::Show, wanted));
        let names = names_in(json);
        let found = find_layers(&names, list)?;
        let ids: Vec<_> =
            found.into_iter().filter_map(|index| names[index][0].parse().ok()).collect();
        let verb = if ids.is_empty() { Verb::Include } else { verb };
        Ok(Self { all: layers_in(json), verb, ids })
    }

    /// Whether the selection draws what the map does by default, as its cached tiles do.
    pub fn is_whole_map(&self) -> bool {
        self.ids.is_empty()
            || (self.verb == Verb::Show
                && self.all.len() == 1
                && self.all[0]["defaultVisibility"] != false)
    }

    fn id_list(&self) -> String {
        self.ids.iter().map(u64::to_string).collect::<Vec<_>>().join(",")
    }

    /// The value for the `layers` parameter, or `None` if no layer is listed.
    pub fn parameter(&self) -> Option<String> {
        let (word, _) = VERBS.iter().find(|(_, verb)| *verb == self.verb)?;
        if self.ids.is_empty() { None } else { Some(format!("{word}:{}", self.id_list())) }
    }

    /// The selection as `--layer` takes it.
    pub fn name(&self) -> String {
        if self.verb == Verb::Show {
            self.id_list()
        } else {
            self.parameter().unwrap_or(WHOLE_MAP.into())
        }
    }

    /// A layer and the groups around it, from the innermost.
    fn lineage(&self, layer: &'a Value) -> impl Iterator<Item = &'a Value> + Clone {
        let all = self.all;
        let parent = move |layer: &&'a Value| {
            let id = layer["parentLayerId"].as_u64()?;
            all.iter().find(|other| other["id"] == id)
        };
        std::iter::successors(Some(layer), parent).take(MAX_GROUP_DEPTH)
    }

    fn is_listed(&self, layer: &Value) -> bool {
        layer["id"].as_u64().is_some_and(|id| self.ids.contains(&id))
    }

    fn draws(&self, layer: &'a Value) -> bool {
        let is_listed = self.lineage(layer).any(|layer| self.is_listed(layer));
        let is_default = self.lineage(layer).all(|layer| layer["defaultVisibility"] != false);
        match self.verb {
            Verb::Show => is_listed,
            Verb::Hide => !is_listed,
            Verb::Include => is_default || is_listed,
            Verb::Exclude => is_default && !is_listed,
        }
    }

    /// A layer is drawn only at the scales that every group around it allows too.
    fn scales_of_layer(&self, layer: &'a Value) -> Scales {
        self.lineage(layer).map(scales_of).reduce(Scales::within).unwrap_or(Scales::ALL)
    }

    /// The scales at which any selected layer is drawn.
    pub fn scales(&self) -> Scales {
        let is_group =
            |layer: &Value| layer["subLayerIds"].as_array().is_some_and(|ids| !ids.is_empty());
        let drawn = self.all.iter().filter(|layer| !is_group(layer) && self.draws(layer));
        Scales::around(drawn.map(|layer| self.scales_of_layer(layer)))
    }

    /// Says which of the layers that the user listed are drawn at fewer scales than the others, or
    /// that there is nothing to draw.
    pub fn notes(&self) -> Vec<String> {
        if !self.all.is_empty() && !self.all.iter().any(|layer| self.draws(layer)) {
            return vec!["none of its layers is switched on; --layer chooses one".into()];
        }
        let whole = self.scales();
        let listed = self.all.iter().filter(|layer| self.is_listed(layer) && self.draws(layer));
        listed
            .filter_map(|layer| {
                self.scales_of_layer(layer).note_on_part(&text(&layer["name"]), whole)
            })
            .collect()
    }
}
