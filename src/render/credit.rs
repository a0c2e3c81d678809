//! The line that names everyone whose work a frame shows.

use crate::layers::{Content, Layer, Stack};

const GAZETTEER: &str = "GeoNames";

/// What a frame has taken from the built-in world.
pub(super) struct World {
    pub is_painted: bool,
    pub lends_names: bool,
}

/// The base map comes first, since its terms are the strictest, and the built-in world last.
pub(super) fn line(layers: &Stack, world: World) -> String {
    let mut credits = Vec::<String>::new();
    let mut built_in = None;
    for (_, layer) in layers.shown().filter(|(_, layer)| is_or_will_be_seen(layer)) {
        match layer.content() {
            Content::World => built_in = layer.credit(),
            _ => credits.extend(layer.credit()),
        }
    }
    match built_in {
        Some(credit) if world.is_painted || credits.is_empty() => credits.push(credit),
        Some(_) if world.lends_names => credits.push(GAZETTEER.into()),
        _ => {}
    }
    let mut distinct: Vec<&str> = Vec::new();
    for credit in &credits {
        if !distinct.iter().any(|earlier| earlier.contains(credit)) {
            distinct.retain(|earlier| !credit.contains(earlier));
            distinct.push(credit);
        }
    }
    distinct.join("; ")
}

fn is_or_will_be_seen(layer: &Layer) -> bool {
    layer.tile_set().map(|tiles| tiles.progress()).is_none_or(|progress| {
        progress.shown + progress.loading + progress.failed > 0 || progress.absent == 0
    })
}
