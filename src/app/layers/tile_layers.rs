//! The menu of the layers in a set of vector tiles, which opens one of them as features.

use std::sync::Arc;

use super::action::LayerAction;
use crate::app::prompt::Choices;
use crate::app::request::{Request, Requests};
use crate::app::tasks::discard;
use crate::layers::{Flags, Layer, LayerId, Stack, TileLayerRequest};

/// The layers whose name contains the typed text.
pub(super) fn choices(typed: &str, layer: &Layer) -> Choices<LayerAction> {
    let mut choices = Choices::default();
    let Some(info) = layer.pyramid() else { return choices };
    let names = layer.tile_layer_names();
    for name in names.iter().filter(|name| name.to_lowercase().contains(&typed.to_lowercase())) {
        let declared = info.declared.details().iter().find(|declared| declared.name == *name);
        let levels = declared.and_then(|declared| declared.levels.as_ref());
        let zooms = levels.map(|levels| format!("zoom {}-{}", levels.start(), levels.end()));
        if layer.origin.flags.get(Flags::LAYER) == Some(name) {
            choices.selected = choices.rows.len();
        }
        choices.offer(name, zooms.unwrap_or_default(), LayerAction::OpenTileLayer(name.clone()));
    }
    choices.message = "The layer opens as features, which you can filter, colour and list.".into();
    choices
}

/// Opens the features in the background.
pub(super) fn open(id: LayerId, layer: &Layer, name: String) -> Requests<LayerAction> {
    let Some(request) = TileLayerRequest::of(layer, name) else { return Vec::new() };
    vec![Request::run(move || Ok(LayerAction::AddTileLayer(id, Arc::new(request.open()?))))]
}

/// Puts the features on the map, and returns their id. They replace another layer of the same tiles,
/// and hide tiles that would draw them a second time. A base map stays under them.
pub(super) fn add(from: LayerId, features: Arc<Layer>, stack: &mut Stack) -> Option<LayerId> {
    let features = Arc::into_inner(features)?;
    let old = stack.get_mut(from)?;
    let Some(store) = old.tile_set().and_then(|tiles| tiles.store.as_ref()) else {
        discard(stack.replace(from, features));
        return Some(from);
    };
    let mut tiles = store.loaded().into_iter();
    if !tiles.any(|(_, tile)| tile.vector().is_some_and(|tile| tile.has_background)) {
        old.set_visible(false);
    }
    Some(stack.push(features))
}
