//! The read-only description of one frame. Everything that is drawn comes from the scene, and
//! drawing cannot change it.

use std::sync::Arc;

use euclid::point2;

use super::{Look, MapLibreStyle, Rules, Theme};
use crate::coords::{CellSize, Chain, LatLon, Sheet, SheetBox};
use crate::layers::Stack;

pub(crate) struct Scene<'a> {
    pub chain: Chain,
    pub layers: &'a Stack,
    pub look: &'a Look,
    pub sheet: Sheet,
    /// The cells of the sheet that the pane shows.
    pub window: SheetBox,
    /// The rules of the look's theme at its colour depth. Over a raster base map they are those of
    /// the light theme.
    pub rules: Arc<Rules>,
    /// The position that the user asked to see. Labels keep clear of it.
    pub mark: Option<LatLon>,
    /// The label of the mark.
    pub mark_name: Option<&'a str>,
    /// The zoom that the picture is styled for.
    pub zoom: f64,
}

impl<'a> Scene<'a> {
    pub fn new(chain: Chain, cell: CellSize, layers: &'a Stack, look: &'a Look) -> Self {
        let (mut sheet, window) = chain.sheet(cell);
        sheet.is_rough = look.is_rough;
        // The built-in world shows while raster tiles load. It has to be light like them, or each
        // tile would flash as it arrives.
        // A style that changes its own rasters has to stay.
        let is_styled = look.theme.maplibre().is_some_and(MapLibreStyle::changes_rasters)
            && layers.base().is_some_and(|(_, base)| base.origin.theme_source.is_some());
        let theme =
            if has_raster_base(layers) && !is_styled { &Theme::light() } else { &look.theme };
        let rules = if look.pixels.is_some() {
            theme.pixel_rules()
        } else {
            theme.rules(look.colors, layers.shows_users_data())
        };
        let zoom = sheet.apparent_zoom();
        Self { chain, layers, look, zoom, sheet, window, rules, mark: None, mark_name: None }
    }

    /// The part of the window in which the map is drawn. See [`shown_window`].
    pub fn shown_window(&self) -> SheetBox {
        shown_window(&self.chain, self.sheet.cell_size(), self.window, self.layers)
    }
}

/// The part of the window in which the map is drawn. That is all of it, unless a repeating world
/// would show the user's data twice. The world is then drawn once, between empty margins.
pub(crate) fn shown_window(
    chain: &Chain,
    cell: CellSize,
    window: SheetBox,
    layers: &Stack,
) -> SheetBox {
    let camera = chain.camera();
    let Some(period) = camera.projection().period() else { return window };
    // A world that is a whole number of columns wide must not gain one by a rounding error.
    let world_columns = (period / camera.scale_factor() / cell.width() - 1e-6).ceil() as i64;
    let spare = window.width() - world_columns;
    let is_upright = camera.bearing() % 180.0 == 0.0;
    if spare > 0 && is_upright && layers.shows_users_data() {
        let left = window.min.x + spare / 2;
        SheetBox::new(point2(left, window.min.y), point2(left + world_columns, window.max.y))
    } else {
        window
    }
}

/// Whether a base map of raster tiles is shown and its source can be reached.
pub(crate) fn has_raster_base(layers: &Stack) -> bool {
    let Some((_, base)) = layers.base() else { return false };
    let Some(tiles) = base.tile_set() else { return false };
    base.appearance.is_shown()
        && tiles.info().is_some_and(|info| !info.is_vector)
        && !tiles.source.is_unreachable()
}
