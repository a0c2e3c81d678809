//! Finds the layers of a scene that show in one chunk.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::raster::RasterPart;
use super::shapes::world_copies;
use super::{Scene, TileGrid};
use crate::coords::{LatLon, MercatorBox, MercatorPoint};
use crate::features::FeatureSet;
use crate::layers::{Content, Layer, Role, TileSet};
use crate::tiles::Cover;

/// What one layer contributes to a chunk.
pub(super) enum Part<'a> {
    World,
    Tiles(Cover),
    Raster(RasterPart<'a>),
    Features(&'a FeatureSet),
}

/// The layers that reach into a chunk, bottom first. Layers hidden under opaque tiles are left out.
pub(crate) struct Contents<'a> {
    pub(super) parts: Vec<(&'a Layer, Part<'a>)>,
    pub tile_grid: Option<TileGrid>,
}

impl<'a> Contents<'a> {
    /// `reach` is the part of the tile plane that can show in the chunk. `is_on_tiles` is false
    /// near a pole, where tiles cannot cover the whole chunk and so cannot hide the layers below.
    pub(super) fn new(
        scene: &Scene<'a>,
        reach: MercatorBox,
        is_on_tiles: bool,
        part_of: impl Fn(&'a TileSet) -> Option<Part<'a>>,
    ) -> Self {
        let mut parts = Vec::new();
        let style = scene.rules.maplibre.as_deref();
        let mut is_under_style = false;
        for (_, layer) in scene.layers.shown().rev() {
            // A style decides the order of its own sources, so none of them hides another.
            let is_styled = style.is_some() && layer.origin.theme_source.is_some();
            if is_under_style && !is_styled {
                break;
            }
            match layer.content() {
                Content::World => parts.push((layer, Part::World)),
                Content::Features(set) if has_any_in(set, reach) => {
                    parts.push((layer, Part::Features(set)));
                }
                Content::Tiles(tiles) if !tiles.is_names_only => {
                    let Some(part) = part_of(tiles) else { continue };
                    let is_opaque = match &part {
                        Part::Tiles(cover) => is_on_tiles && cover.is_opaque(),
                        Part::Raster(raster) => raster.mesh.fills_chunk && raster.cover.is_opaque(),
                        _ => false,
                    };
                    let hides_all = is_opaque && layer.opacity() == 1.0;
                    let is_whole = is_on_tiles
                        && layer.opacity() == 1.0
                        && matches!(&part, Part::Tiles(cover) if cover.slots.iter().all(|slot| slot.tile.is_some()));
                    parts.push((layer, part));
                    if let Some(style) = style
                        && is_styled
                    {
                        let is_vector = tiles.info().is_some_and(|info| info.is_vector);
                        let has_ground =
                            hides_all && is_vector || is_whole && style.is_opaque(scene.zoom);
                        is_under_style |= has_ground && layer.role == Role::Base;
                    } else if hides_all {
                        break;
                    }
                }
                _ => {}
            }
            if let Some(density) = layer.supply.density().filter(|points| has_any_in(points, reach))
            {
                parts.push((layer, Part::Features(density)));
            }
        }
        parts.reverse();
        Self { parts, tile_grid: None }
    }

    /// A hash that changes whenever the chunk needs repainting. The exception is an edit to a
    /// single feature, which the chunk cache tracks by its extent.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        for (layer, part) in &self.parts {
            layer.history().whole().hash(&mut hasher);
            if let Part::Tiles(cover) | Part::Raster(RasterPart { cover, .. }) = part {
                cover.fingerprint().hash(&mut hasher);
            }
        }
        self.tile_grid.hash(&mut hasher);
        hasher.finish()
    }

    /// Whether the chunk is best shown in the theme's exact colours, without blending them. Raster
    /// tiles need blends, and so does the shaded relief if `blends_relief` is set. The
    /// classes of a raster are never blended, whatever lies under them.
    pub fn is_flat(&self, blends_relief: bool) -> bool {
        let topmost_raster = self.parts.iter().rev().find_map(|(_, part)| match part {
            Part::Raster(raster) if !raster.view.raster.is_vector => Some(raster.view),
            _ => None,
        });
        if let Some(view) = topmost_raster {
            return view.has_classes();
        }
        let slots = self.parts.iter().flat_map(|(_, part)| match part {
            Part::Tiles(cover) => &cover.slots[..],
            _ => &[],
        });
        let mut tiles = slots.filter_map(|slot| Some(&slot.tile.as_ref()?.1));
        let has_base_map =
            tiles.clone().any(|tile| tile.vector().is_some_and(|tile| tile.has_background));
        let shows_relief = self.has_world() && !has_base_map && blends_relief;
        !shows_relief && tiles.all(|tile| tile.raster().is_none())
    }

    /// The resolution of the finest raster tile, in pixels across the whole plane. Returns `None`
    /// if the chunk shows anything other than raster tiles.
    pub(super) fn raster_density(&self) -> Option<f64> {
        let mut finest = 0.0;
        for (_, part) in &self.parts {
            let Part::Tiles(cover) = part else { return None };
            for (spot, tile) in cover.slots.iter().flat_map(|slot| &slot.tile) {
                finest = f64::max(finest, tile.raster()?.size[0] as f64 / spot.side());
            }
        }
        Some(finest)
    }

    pub fn has_world(&self) -> bool {
        matches!(self.parts.first(), Some((_, Part::World)))
    }

    /// The effective opacity at `point` of the part with this index: its layer's opacity, reduced
    /// by the tiles that lie above it.
    pub(super) fn strength_at(&self, index: usize, point: MercatorPoint) -> f32 {
        let transparencies = self.parts[index + 1..].iter().map(|(layer, part)| match part {
            Part::Tiles(cover) if cover.hides(point) => 1.0 - layer.opacity(),
            Part::Raster(raster) if raster.hides(LatLon::from_mercator(point)) => {
                1.0 - layer.opacity()
            }
            _ => 1.0,
        });
        self.parts[index].0.opacity() * transparencies.product::<f32>()
    }
}

fn has_any_in(set: &FeatureSet, reach: MercatorBox) -> bool {
    world_copies(reach).any(|(_, extent)| {
        set.shown().points_in(extent).next().is_some()
            || set.shown().unordered_shapes_in(extent).next().is_some()
    })
}
