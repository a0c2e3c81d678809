//! `PaintedTiles`: where, and between which zooms, the tile layers of a map have something to show.

use super::view::View;
use crate::coords::{Bounds, EQUATOR_M, LatLon};
use crate::features;
use crate::layers::{Layer, Role, Stack, TileSet};

pub(super) const STREET_ZOOM: f64 = 17.0;
/// The camera cannot zoom in further than this.
const MAX_ZOOM: f64 = 22.0;
/// The closest zoom that is used for framing when only the built-in world is available.
pub(super) const BUILT_IN_ZOOM: f64 = 7.0;
/// Up to this zoom, the built-in coasts and borders are accurate to one cell.
pub(crate) const BUILT_IN_DETAIL: f64 = 8.0;
/// From this zoom on, most views of the built-in world hold no coast, river or town.
const BLANK_FROM_ZOOM: f64 = 11.0;
/// How many zoom levels past their last level tiles still look good. Vector tiles stay sharp for
/// longer than raster tiles.
const VECTOR_OVERZOOM: f64 = 3.0;
const RASTER_OVERZOOM: f64 = 2.0;
/// The pixels of a raster file stay crisp, and may be looked at one by one.
const GEORASTER_OVERZOOM: f64 = 7.0;
/// The scale denominator at the equator at zoom 0, for the default of 72 dpi.
const SCALE_AT_ZOOM_0: f64 = 443_744_033.0;

/// The closest zoom at which the tiles still have something to show.
pub(super) fn closest_zoom_of(tiles: &TileSet) -> f64 {
    if tiles.source.is_built_in() || tiles.source.is_unreachable() {
        return BUILT_IN_ZOOM;
    }
    if let Some(view) = &tiles.source.raster {
        let native = view.raster.footprint.pixel_metres().map(|metres| {
            let lat = view.raster.bounds().at(0.5, 0.5).within_mercator().lat();
            (EQUATOR_M * lat.to_radians().cos() / metres / 256.0).log2().ceil()
        });
        return native.map_or(STREET_ZOOM, |zoom| (zoom + GEORASTER_OVERZOOM).clamp(0.0, MAX_ZOOM));
    }
    let Some(info) = tiles.info() else { return STREET_ZOOM };
    let overzoom = if info.is_vector { VECTOR_OVERZOOM } else { RASTER_OVERZOOM };
    (f64::from(*info.levels.end()) + overzoom).min(MAX_ZOOM)
}

/// The zoom at which the source's lowest level is shown at its natural size. The tiles are still
/// drawn one level further out, but not beyond that.
pub(super) fn farthest_zoom_of(tiles: &TileSet) -> f64 {
    let Some(info) = tiles.info() else { return 0.0 };
    let by_level = f64::from(*info.levels.start()) + info.size_in_levels();
    // A scale is reached latest at the equator. The zoom is rounded up to a tenth.
    let by_scale = info
        .farthest_scale
        .map_or(0.0, |scale| ((SCALE_AT_ZOOM_0 / scale).log2() * 10.0).ceil() / 10.0 + 1.0);
    by_level.max(by_scale).min(MAX_ZOOM)
}

/// The shown tile layers, except those that add only labels.
#[derive(Clone, Copy)]
pub(crate) struct PaintedTiles<'a> {
    pub(super) view: &'a View,
    pub(super) layers: &'a Stack,
}

impl<'a> PaintedTiles<'a> {
    /// Whether the tile layers cover this position. True if none of them has bounds.
    pub fn covers(self, position: LatLon) -> bool {
        self.bounds().is_none_or(|bounds| bounds.contains(position))
    }

    /// The combined bounds of the painted tile layers. Layers that cover the world, or whose bounds
    /// are not known yet, are left out.
    pub(super) fn bounds(self) -> Option<Bounds> {
        features::union_of(self.each_bounds())
    }

    pub(super) fn each_bounds(self) -> impl Iterator<Item = Bounds> {
        let is_painted = |layer: &&Layer| layer.tile_set().is_some_and(|set| !set.is_names_only);
        let layers = self.layers.shown().map(|(_, layer)| layer).filter(is_painted);
        layers.filter_map(Layer::bounds)
    }

    pub(super) fn closest_zoom(self) -> f64 {
        self.iter().map(closest_zoom_of).reduce(f64::max).unwrap_or(BUILT_IN_ZOOM)
    }

    pub(super) fn farthest_zoom(self) -> f64 {
        self.iter().map(farthest_zoom_of).reduce(f64::min).unwrap_or(0.0)
    }

    fn iter(self) -> impl Iterator<Item = &'a TileSet> {
        self.layers.shown_tiles().filter(|tiles| !tiles.is_names_only)
    }

    /// Whether nothing but the built-in world is there to see, at a zoom at which it is next to blank.
    /// Tiles that are loading for the first time are expected to fill the view.
    pub fn is_blank(self) -> bool {
        let fills_view = |tiles: &TileSet| {
            let progress = tiles.progress();
            progress.shown > 0 || progress.loading > 0 && progress.error.is_none()
        };
        self.view.sheet().0.apparent_zoom() >= BLANK_FROM_ZOOM
            && self.layers.shown().any(|(_, layer)| layer.role == Role::World)
            && !self.iter().any(fills_view)
    }

    /// Whether the built-in world is shown at a closer zoom than its data was made for, with no
    /// tiles shown or loading above it.
    pub fn is_past_built_in_detail(self) -> bool {
        let has_tiles = |tiles: &TileSet| tiles.progress().shown + tiles.progress().loading > 0;
        self.view.sheet().0.apparent_zoom() > BUILT_IN_DETAIL + 0.5
            && self.layers.shown().any(|(_, layer)| layer.role == Role::World)
            && !self.iter().any(has_tiles)
    }
}
