//! All that one frame shows. Nothing else says what is drawn, and drawing cannot change it.

use super::{Look, Theme};
use crate::cells::Colors;
use crate::coords::{CellSize, Chain, Sheet, SheetBox};
use crate::layers::Stack;

pub(crate) struct Scene<'a> {
    pub chain: Chain,
    pub layers: &'a Stack,
    pub look: &'a Look,
    pub sheet: Sheet,
    /// The cells of the sheet that the pane shows.
    pub window: SheetBox,
    /// The look's, unless the layers or the colours call for another.
    pub theme: Theme,
    /// The zoom that the picture is styled for.
    pub zoom: f64,
}

impl<'a> Scene<'a> {
    pub fn new(chain: Chain, cell: CellSize, layers: &'a Stack, look: &'a Look) -> Self {
        let (sheet, window) = chain.sheet(cell);
        // Ink on paper needs a light map. So does the built-in world where it stands in
        // for raster tiles, or they would flash as they come.
        let needs_light = look.colors == Colors::None || has_raster_base(layers);
        let theme = if needs_light { Theme::light() } else { look.theme.clone() };
        Self { chain, layers, look, zoom: sheet.apparent_zoom(), sheet, window, theme }
    }
}

fn has_raster_base(layers: &Stack) -> bool {
    let base = layers.base().map(|(_, layer)| layer).filter(|layer| layer.is_shown());
    base.and_then(|layer| layer.tile_set()).is_some_and(|tiles| {
        tiles.info().is_some_and(|info| !info.is_vector) && !tiles.source.is_unreachable()
    })
}
