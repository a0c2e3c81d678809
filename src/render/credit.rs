//! Builds the attribution line, which credits every source that a frame shows.

use crate::layers::{Content, Layer, Stack};

const GAZETTEER: &str = "GeoNames";

/// What a frame uses of the built-in world.
pub(super) struct World {
    pub is_painted: bool,
    /// Whether any label comes from the gazetteer.
    pub lends_names: bool,
}

/// The base map comes first, because its terms are the strictest. The built-in world comes last.
pub(super) fn line(layers: &Stack, world: World) -> String {
    let mut credits = Vec::<String>::new();
    let mut built_in = None;
    for (_, layer) in layers.shown().filter(|(_, layer)| is_or_will_be_seen(layer)) {
        match layer.content() {
            Content::World => built_in = layer.credit(),
            _ => credits.extend(layer.credit()),
        }
    }
    // The world is credited in full if it shows, or if there is nothing else to credit.
    match built_in {
        Some(credit) if world.is_painted || credits.is_empty() => credits.push(credit),
        Some(_) if world.lends_names => credits.push(GAZETTEER.into()),
        _ => {}
    }
    without_repeats(&credits).join("; ")
}

/// Drops each credit whose text is contained in another.
fn without_repeats(credits: &[String]) -> Vec<&str> {
    let mut distinct: Vec<&str> = Vec::new();
    for credit in credits {
        if !distinct.iter().any(|earlier| earlier.contains(credit)) {
            distinct.retain(|earlier| !credit.contains(earlier));
            distinct.push(credit);
        }
    }
    distinct
}

/// False only for a tile layer that is known to have no tiles in this view.
fn is_or_will_be_seen(layer: &Layer) -> bool {
    let Some(tiles) = layer.tile_set() else { return true };
    let progress = tiles.progress();
    progress.shown + progress.loading + progress.failed > 0 || progress.absent == 0
}
