//! Draws vector tiles by the theme's rules. Each class of feature is drawn across all tiles before
//! the next one, so that a road never disappears under the next tile's land.

use std::collections::{BTreeSet, HashMap};

use tiny_skia::FillRule;

use super::clip::clip_ring;
use super::mesh::Mesh;
use super::surface::Surface;
use super::theme::Style;
use super::tile_window::{Window, length_on_plane};
use super::traces::Traces;
use super::{Canvas, Scene};
use crate::coords::{CellSize, MercatorBox, MercatorPoint};
use crate::tiles::{Batch, Class, Cover, GeometryType, Part, TileSpot};

/// The distance from the start of one dash to the next, in view pixels.
const DASH_PERIOD: f64 = 36.0;
/// How far the widest line of a theme extends from its geometry, in view pixels.
const MAX_REACH: f32 = 16.0;

/// With fewer patches in a chunk or vertices in a ring, it does not pay to crop the ring first.
const MIN_CROPPED_PATCHES: usize = 5;
const MIN_CROPPED_VERTICES: usize = 32;

/// Rings that are cut down to a chunk once, so that not each of its many patches has to go along the whole
/// coast of a continent.
struct CroppedRings {
    reach: MercatorBox,
    /// By the address of the ring's part, and the copy of the world that its tile is in.
    rings: HashMap<(*const Part, TileSpot), Vec<MercatorPoint>>,
}

impl CroppedRings {
    fn for_mesh(mesh: &Mesh, cell: CellSize) -> Option<Self> {
        (mesh.patches.len() >= MIN_CROPPED_PATCHES)
            .then(|| Self { reach: mesh.reach(cell, 1.0), rings: HashMap::new() })
    }

    fn of(
        &mut self,
        part: &Part,
        square: TileSpot,
        points: impl Iterator<Item = MercatorPoint>,
    ) -> &[MercatorPoint] {
        self.rings.entry((std::ptr::from_ref(part), square)).or_insert_with(|| {
            let mut ring = points.collect();
            clip_ring(&mut ring, &mut Vec::new(), self.reach);
            ring
        })
    }
}

/// Draws the classes from `lowest` on. If there are `traces`, thin borders go there instead.
pub(super) fn draw(
    canvas: &mut Canvas,
    mesh: &Mesh,
    cover: &Cover,
    scene: &Scene,
    lowest: Class,
    traces: Option<&mut Traces>,
) {
    let style_of = |batch: Batch| {
        let style = scene.rules.style(batch, scene.zoom)?;
        let is_traced = traces.is_some() && style.stroke.is_some();
        (batch.class >= lowest && !is_traced).then_some(style)
    };
    let mut rings = CroppedRings::for_mesh(mesh, scene.sheet.cell_size());
    Surface::for_each(canvas, mesh, scene.sheet.cell_size(), |surface| {
        draw_batches(surface, cover, scene.zoom, style_of, rings.as_mut());
    });
    if let Some(traces) = traces {
        traces.add_borders(mesh, cover, &scene.rules, scene.zoom);
    }
}

fn draw_batches(
    surface: &mut Surface,
    cover: &Cover,
    zoom: f64,
    style_of: impl Fn(Batch) -> Option<Style>,
    mut rings: Option<&mut CroppedRings>,
) {
    let tiles: Vec<_> = cover
        .vectors()
        .filter(|(shown_square, ..)| shown_square.extent().intersects(&surface.reach(MAX_REACH)))
        .collect();
    let batches: BTreeSet<_> = tiles.iter().flat_map(|(.., tile)| tile.batches.keys()).collect();
    for &batch in batches {
        let Some(style) = style_of(batch) else { continue };
        let reach = if batch.form == GeometryType::Area { 0.0 } else { style.width / 2.0 };
        for &(shown_square, own_square, tile) in &tiles {
            let Some(window) = Window::new(
                surface,
                shown_square,
                own_square,
                reach,
                batch.form != GeometryType::Area,
            ) else {
                continue;
            };
            let min_size = window.length_of(style.min_size, zoom);
            let within = window.within;
            let size_of = |part: &Part| match batch.form {
                GeometryType::Area => part.extent.width().max(part.extent.height()),
                GeometryType::Line | GeometryType::Point => part.stroke,
            };
            let parts = tile.batches.get(&batch).into_iter().flatten();
            for part in parts.filter(|part| size_of(part) >= min_size && window.shows(part)) {
                let mut points = window.on_plane(tile.points(part));
                match batch.form {
                    GeometryType::Area => match &mut rings {
                        Some(rings) if tile.points(part).len() >= MIN_CROPPED_VERTICES => {
                            let ring = rings.of(part, own_square, points);
                            surface.add_ring(ring.iter().copied(), within, false);
                        }
                        _ => surface.add_ring(points, within, window.holds(part)),
                    },
                    GeometryType::Line if batch.is_dashed => {
                        surface.add_dashes(points, within, length_on_plane(DASH_PERIOD, zoom));
                    }
                    GeometryType::Line => surface.add_line(points, within),
                    GeometryType::Point => {
                        if let Some(center) = points.next() {
                            surface.add_dot(center, style.width / 2.0);
                        }
                    }
                }
            }
        }
        match batch.form {
            GeometryType::Line => surface.stroke(style.color, style.width),
            GeometryType::Area | GeometryType::Point => {
                surface.fill(style.color, FillRule::Winding);
            }
        }
    }
}
