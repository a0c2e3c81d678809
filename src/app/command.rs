//! The command line that reopens the present view.

use super::appearance::Appearance;
use super::request::{Request, Requests, copy};
use crate::layers::{Layer, Role};
use crate::settings::{Settings, Shown};
use crate::tiles::Source;
use crate::widget::MapState;

/// Stands for a URL that may hold a key, and is left for the user to fill in.
const SECRET: &str = "URL";

fn spec(source: &Source) -> &str {
    source.spec().unwrap_or(SECRET)
}

/// Copies the command, and names the layers that a command cannot bring back.
pub(super) fn copy_reopening<A>(
    settings: &Settings,
    map: &MapState,
    appearance: &Appearance,
) -> Requests<A> {
    let mut base = None;
    let mut labels = None;
    let mut terrain = None;
    let mut data = Vec::new();
    for (_, layer) in map.layers().shown() {
        match (layer.role, layer.tile_set()) {
            (Role::World | Role::Tool, _) => {}
            _ if layer.is_gps => {}
            (_, Some(tiles)) if tiles.is_names_only => labels = Some(spec(&tiles.source)),
            _ if layer.elevation().is_some() => {
                terrain = Some(layer.origin.as_deref().unwrap_or(SECRET));
            }
            (Role::Base, _) => base = Some(layer),
            (Role::Data, _) => data.push(layer),
        }
    }
    // Among the files, the first set of tiles becomes the base map, whatever `--source` says.
    if data.iter().any(|layer| layer.may_be_base() && is_file(layer, settings)) {
        data.splice(..0, base.take());
    }
    let (files, left_out): (Vec<&Layer>, Vec<&Layer>) =
        data.into_iter().partition(|layer| is_file(layer, settings));
    let built_in = Source::default();
    let mut requests = copy(
        settings.reopening_command(&Shown {
            camera: map.camera(),
            look: appearance.look(),
            has_chosen_theme: appearance.has_chosen_theme(),
            source: spec(base.and_then(Layer::tile_set).map_or(&built_in, |tiles| &tiles.source)),
            labels,
            terrain,
            style: appearance.look().theme.maplibre().and(settings.theme.as_ref()).map(|choice| {
                if choice.origin.contains(['?', '@']) { SECRET } else { &choice.origin }
            }),
            layer: service_layer(map).or(settings.layer.clone()),
            raster: files.iter().rev().find_map(|layer| Some(layer.raster()?.style)),
            sets: files.iter().filter_map(|layer| layer.feature_set()).collect(),
            files: files
                .iter()
                .filter(|layer| !layer.is_further)
                .map(|layer| layer.origin.clone().unwrap_or(SECRET.into()))
                .collect(),
        }),
    );
    if !left_out.is_empty() {
        let names: Vec<&str> = left_out.into_iter().map(Layer::name).collect();
        requests.push(Request::Notify(format!("not in the command: {}", names.join(", "))));
    }
    requests
}

/// A source's name or URL would be read as a place.
fn is_file(layer: &Layer, settings: &Settings) -> bool {
    layer.tile_set().filter(|_| layer.may_be_base()).is_none_or(|tiles| {
        !tiles.source.is_remote() && !settings.sources.contains_key(spec(&tiles.source))
    })
}

fn service_layer(map: &MapState) -> Option<String> {
    let capabilities = map.layers().shown_tiles().find_map(|tiles| tiles.info()?.capabilities)?;
    Some(capabilities.layers[capabilities.shown][0].clone())
        .filter(|_| capabilities.layers.len() > 1)
}
