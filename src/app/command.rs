//! The command line that reopens the present view.

use super::appearance::Appearance;
use crate::layers::Role;
use crate::settings::{Settings, Shown};
use crate::tiles::Source;
use crate::widget::MapState;

/// Stands for a URL that may hold a key, and is left for the user to fill in.
const SECRET: &str = "URL";

fn spec(source: &Source) -> &str {
    source.spec().unwrap_or(SECRET)
}

pub(super) fn reopening(settings: &Settings, map: &MapState, appearance: &Appearance) -> String {
    let (mut files, mut labels) = (Vec::new(), None);
    for (_, layer) in map.layers().shown().filter(|(_, layer)| layer.role == Role::Data) {
        match layer.tile_set().filter(|tiles| tiles.is_names_only) {
            Some(names) => labels = Some(spec(&names.source)),
            None => files.push(layer.origin.clone().unwrap_or(SECRET.into())),
        }
    }
    settings.reopening_command(&Shown {
        camera: map.camera(),
        look: appearance.look(),
        has_chosen_theme: appearance.has_chosen_theme(),
        source: spec(map.source()),
        labels,
        files,
    })
}
