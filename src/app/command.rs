//! Builds the command line that reopens the current view with the same layers and styles.

use super::appearance::Appearance;
use super::request::{Request, Requests, copy};
use crate::io::secrets;
use crate::layers::{Layer, Role};
use crate::settings::{CurrentView, Settings};
use crate::tiles::Source;
use crate::widget::MapState;

/// Replaces a URL that may contain an API key. The user has to fill it in.
const URL_PLACEHOLDER: &str = "URL";

/// How the source is written on the command line.
fn spec(source: &Source) -> &str {
    source.spec().unwrap_or(URL_PLACEHOLDER)
}

/// The visible layers, grouped by how the command line names them.
#[derive(Default)]
struct ShownLayers<'a> {
    base: Option<&'a Layer>,
    /// The source of the labels, as it is written on the command line.
    labels: Option<&'a str>,
    /// The source of the terrain, as it is written on the command line.
    terrain: Option<&'a str>,
    /// All other layers, from the bottom up.
    data: Vec<&'a Layer>,
}

impl<'a> ShownLayers<'a> {
    /// Leaves out the built-in world, the tools' layers and the GPS receiver.
    fn from_map(map: &'a MapState, settings: &Settings) -> Self {
        let mut shown = Self::default();
        // The files that `--expr` reads are hidden, but the command needs them.
        let is_needed = |layer: &Layer| {
            layer.appearance.is_shown()
                || settings.expr.is_some() && layer.content().raster().is_some()
        };
        for (_, layer) in map.layers().iter().filter(|(_, layer)| is_needed(layer)) {
            if matches!(layer.role, Role::World | Role::Tool) || layer.origin.is_gps {
                continue;
            }
            if let Some(tiles) = layer.tile_set().filter(|tiles| tiles.is_names_only) {
                shown.labels = Some(spec(&tiles.source));
            } else if layer.content().elevation().is_some() {
                shown.terrain = Some(layer.origin.spec.as_deref().unwrap_or(URL_PLACEHOLDER));
            } else if layer.role == Role::Base {
                shown.base = Some(layer);
            } else {
                shown.data.push(layer);
            }
        }
        shown
    }
}

/// Copies the command, and names the layers that a command cannot bring back.
pub(super) fn copy_reopening<A>(
    settings: &Settings,
    map: &MapState,
    appearance: &Appearance,
) -> Requests<A> {
    let ShownLayers { mut base, labels, terrain, mut data } = ShownLayers::from_map(map, settings);
    // The first tile set among the file arguments becomes the base map, whatever `--source` says.
    // So if the files include a tile set, the current base map has to be listed before it.
    if data.iter().any(|layer| layer.content().may_be_base() && is_file(layer, settings)) {
        data.splice(..0, base.take());
    }
    let (files, left_out): (Vec<&Layer>, Vec<&Layer>) =
        data.into_iter().partition(|layer| is_file(layer, settings));
    let built_in = Source::default();
    let source = base.and_then(Layer::tile_set).map_or(&built_in, |tiles| &tiles.source);
    let style = match &settings.theme {
        Some(choice) if appearance.look().theme.maplibre().is_some() => {
            Some(if secrets::may_be_stored(&choice.origin) {
                &choice.origin
            } else {
                URL_PLACEHOLDER
            })
        }
        _ => None,
    };
    let command = settings.reopening_command(&CurrentView {
        camera: map.camera(),
        look: appearance.look(),
        has_chosen_theme: appearance.has_chosen_theme(),
        source: spec(source),
        labels,
        terrain,
        style,
        layer: (files.iter().rev().find_map(|layer| layer.origin.layer.clone()))
            .or(service_layer(map))
            .or(settings.layer.clone()),
        raster: files.iter().rev().find_map(|layer| Some(layer.content().raster()?.style)),
        sets: files.iter().filter_map(|layer| layer.feature_set()).collect(),
        files: files
            .iter()
            .filter(|layer| !layer.origin.is_extra_dataset)
            .map(|layer| layer.origin.spec.clone().unwrap_or(URL_PLACEHOLDER.into()))
            .collect(),
    });
    let is_masked_in_command =
        |origin: &str| secrets::is_masked(origin) && command.contains(origin);
    let mut notices = Vec::new();
    if command.split(' ').any(|word| word == URL_PLACEHOLDER) {
        notices.push(format!("Write the address with its key in the place of {URL_PLACEHOLDER}."));
    }
    if map
        .layers()
        .iter()
        .filter_map(|(_, layer)| layer.origin.spec.as_deref())
        .any(is_masked_in_command)
    {
        notices.push("Write the key in the place of ***.".into());
    }
    if !left_out.is_empty() {
        let names: Vec<&str> = left_out.into_iter().map(Layer::name).collect();
        notices.push(format!("These layers are not in the command: {}", names.join(", ")));
    }
    let mut requests = copy(command);
    if !notices.is_empty() {
        requests.push(Request::Notify(notices.join(" ")));
    }
    requests
}

/// Whether the layer can be given as a file argument. The name or URL of a tile source cannot,
/// because the command line would read it as a place to look up.
fn is_file(layer: &Layer, settings: &Settings) -> bool {
    match layer.tile_set() {
        Some(tiles) if layer.content().may_be_base() => {
            !tiles.source.is_remote() && !settings.sources.contains_key(spec(&tiles.source))
        }
        _ => true,
    }
}

/// The name of the layer that the lowest visible map service (WMS, WMTS) is showing, if that
/// service offers more than one.
fn service_layer(map: &MapState) -> Option<String> {
    let capabilities = map.layers().shown_tiles().find_map(|tiles| tiles.info()?.capabilities)?;
    (capabilities.layers.len() > 1).then(|| capabilities.shown.clone())
}
