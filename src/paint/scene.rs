//! All that one frame shows. Nothing else says what is drawn, and drawing cannot change it.

use std::sync::Arc;

use super::{Look, Rules, Theme};
use crate::coords::{CellSize, Chain, LatLon, Sheet, SheetBox};
use crate::layers::Stack;

pub(crate) struct Scene<'a> {
    pub chain: Chain,
    pub layers: &'a Stack,
    pub look: &'a Look,
    pub sheet: Sheet,
    /// The cells of the sheet that the pane shows.
    pub window: SheetBox,
    /// Of the look's theme at its colour depth, unless the layers call for another theme.
    pub rules: Arc<Rules>,
    /// The spot that was asked for, which labels keep clear of.
    pub mark: Option<LatLon>,
    /// The zoom that the picture is styled for.
    pub zoom: f64,
}

impl<'a> Scene<'a> {
    pub fn new(chain: Chain, cell: CellSize, layers: &'a Stack, look: &'a Look) -> Self {
        let (sheet, window) = chain.sheet(cell);
        // Where the built-in world stands in for raster tiles it is light, or they would
        // flash as they come.
        let theme = if has_raster_base(layers) { &Theme::light() } else { &look.theme };
        let rules =
            if look.pixels.is_some() { theme.pixel_rules() } else { theme.rules(look.colors) };
        let zoom = sheet.apparent_zoom();
        Self { chain, layers, look, zoom, sheet, window, rules, mark: None }
    }
}

pub(crate) fn has_raster_base(layers: &Stack) -> bool {
    let base = layers.base().map(|(_, layer)| layer).filter(|layer| layer.is_shown());
    base.and_then(|layer| layer.tile_set()).is_some_and(|tiles| {
        tiles.info().is_some_and(|info| !info.is_vector) && !tiles.source.is_unreachable()
    })
}
