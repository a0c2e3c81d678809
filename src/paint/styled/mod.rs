//! Draws tiles with a MapLibre style. Each style layer is drawn across all tiles and sources before
//! the next one, so that the layers stack in the style's order.

mod circles;
mod features;
mod lines;

use std::sync::Arc;

use tiny_skia::{PixmapMut, PixmapPaint, PixmapRef, Transform};

use self::features::{Painter, StyledTile, TileOp};
use super::contents::Part;
use super::mesh::Mesh;
use super::surface::Surface;
use super::theme::{DrawOp, MapLibreStyle, SourcedTile, Stage};
use super::{Canvas, Purpose, Scene, sampler};
use crate::layers::{Layer, Role};
use crate::tiles::{Cover, TileSpot};

/// The tiles of one chunk that a style applies to.
pub(super) struct StyledTiles<'a> {
    style: &'a MapLibreStyle,
    scene: &'a Scene<'a>,
    tiles: Vec<StyledTile>,
    /// The drawing operations of each of those tiles.
    draw_ops: Vec<Arc<Vec<DrawOp>>>,
    /// The squares that get the style's background, which are those of the base map.
    ground: Vec<TileSpot>,
    /// The raster tiles of each of the style's sources.
    rasters: Vec<(&'a str, &'a Cover)>,
}

/// Whether two neighbours in the stack are sources of the style whose layers may alternate. A
/// source that the user has faded is painted on its own.
pub(super) fn are_drawn_together(scene: &Scene, lower: &Layer, upper: &Layer) -> bool {
    let is_joint = |layer: &Layer| layer.origin.theme_source.is_some() && layer.opacity() == 1.0;
    scene.rules.maplibre.is_some() && is_joint(lower) && is_joint(upper)
}

/// Draws several sources for which [`are_drawn_together`] holds.
pub(super) fn draw_together(
    canvas: &mut Canvas,
    mesh: &Mesh,
    scene: &Scene,
    parts: &[(&Layer, Part)],
) {
    let Some(mut styled) = StyledTiles::new(scene) else { return };
    for (layer, part) in parts {
        if let Part::Tiles(cover) = part {
            styled.add(layer, cover);
        }
    }
    styled.draw(canvas, mesh);
}

impl<'a> StyledTiles<'a> {
    /// Returns `None` if the scene has no style.
    pub fn new(scene: &'a Scene) -> Option<Self> {
        Some(Self {
            style: scene.rules.maplibre.as_deref()?,
            scene,
            tiles: Vec::new(),
            draw_ops: Vec::new(),
            ground: Vec::new(),
            rasters: Vec::new(),
        })
    }

    /// Adds the tiles of a layer, and returns those that the style does not apply to.
    pub fn add(&mut self, layer: &'a Layer, cover: &'a Cover) -> Cover {
        let source = layer.origin.theme_source.as_deref();
        let first_tile = self.tiles.len();
        let mut others = Cover::default();
        for slot in &cover.slots {
            let Some((own_square, tile)) = &slot.tile else {
                others.slots.push(slot.clone());
                continue;
            };
            if let Some(grouped) =
                self.style.grouped(SourcedTile { tile, id: own_square.id(), source })
            {
                self.draw_ops.push(self.style.draw_ops(tile, &grouped, self.scene.zoom));
                let own_square = *own_square;
                self.tiles.push(StyledTile {
                    shown_square: slot.spot,
                    own_square,
                    grouped,
                    first_tile,
                });
            } else if source.is_none() {
                others.slots.push(slot.clone());
                continue;
            }
            if layer.role == Role::Base {
                self.ground.push(slot.spot);
            }
        }
        self.rasters.extend(source.map(|source| (source, cover)));
        others
    }

    pub fn draw(&self, canvas: &mut Canvas, mesh: &Mesh) {
        let stages = self.style.stages(self.scene.zoom);
        let mut ops = Vec::new();
        if !self.ground.is_empty() {
            ops.extend(stages.backgrounds.iter().map(|op| TileOp { op, tile: 0 }));
        }
        for (tile, draw_ops) in self.draw_ops.iter().enumerate() {
            ops.extend(draw_ops.iter().map(|op| TileOp { op, tile }));
        }
        ops.sort_by(|a, b| a.op.compare(b.op));

        let mut rest = &ops[..];
        for stage in &stages.stages {
            let raster =
                self.rasters.iter().find(|(name, _)| Some(*name) == stage.raster.as_deref());
            let start = rest.partition_point(|op| op.op.order.layer < stage.layer);
            let end = rest.partition_point(|op| op.op.order.layer <= stage.layer);
            if raster.is_none() && start == end {
                continue;
            }
            self.draw_features(canvas, mesh, &rest[..start]);
            compose(canvas, stage, |canvas| match raster {
                Some((_, cover)) => sampler::draw(canvas, mesh, cover, sampler::Sampling::Snapped),
                None => self.draw_features(canvas, mesh, &rest[start..end]),
            });
            rest = &rest[end..];
        }
        self.draw_features(canvas, mesh, rest);
    }

    fn draw_features(&self, canvas: &mut Canvas, mesh: &Mesh, ops: &[TileOp]) {
        if ops.is_empty() {
            return;
        }
        let painter = Painter {
            tiles: &self.tiles,
            ground: &self.ground,
            zoom: self.scene.zoom,
            is_picture: canvas.resolution.purpose == Purpose::Picture,
        };
        Surface::for_each(canvas, mesh, self.scene.sheet.cell_size(), |surface| {
            painter.draw(surface, ops);
        });
    }
}

/// Paints a layer on a canvas of its own, and then adjusts, fades and blends it as a whole.
fn compose(canvas: &mut Canvas, stage: &Stage, paint: impl FnOnce(&mut Canvas)) {
    if stage.is_plain() {
        return paint(canvas);
    }
    let mut alone = Canvas { pixels: vec![[0; 4]; canvas.pixels.len()], ..*canvas };
    paint(&mut alone);
    if let Some(adjustment) = stage.adjustment {
        for pixel in &mut alone.pixels {
            adjustment.apply(pixel);
        }
    }
    let width = canvas.width as u32;
    let height = (canvas.pixels.len() / canvas.width) as u32;
    if let Some(mut under) = PixmapMut::from_bytes(canvas.pixels.as_flattened_mut(), width, height)
        && let Some(over) = PixmapRef::from_bytes(alone.pixels.as_flattened(), width, height)
    {
        let paint = PixmapPaint {
            opacity: stage.opacity,
            blend_mode: stage.blend,
            ..PixmapPaint::default()
        };
        under.draw_pixmap(0, 0, over, &paint, Transform::identity(), None);
    }
}
