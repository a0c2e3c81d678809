//! The user's layers: lines and areas on the canvas, points in cells.

use std::sync::Arc;

use euclid::vec2;
use tiny_skia::FillRule;

use super::canvas::EighthsBox;
use super::mesh::Mesh;
use super::surface::Surface;
use crate::coords::MercatorBox;
use crate::features::FeatureSet;

const LINE_WIDTH: f32 = 4.0;
const FILL_ALPHA: u8 = 80;

/// A layer, and the colour of whatever in it has none of its own.
#[derive(Clone)]
pub(crate) struct Overlay {
    pub layer: Arc<FeatureSet>,
    pub color: [u8; 3],
}

impl PartialEq for Overlay {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.layer, &other.layer) && self.color == other.color
    }
}

/// The points that lie in one cell.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub count: u32,
    /// Of the last one in the uppermost layer.
    pub color: [u8; 3],
    last: (usize, usize),
}

/// Each copy of the world that `extent` may touch: how far east it lies, and
/// `extent` moved into the first copy. Shapes reach a turn beyond it.
pub(super) fn copies(extent: MercatorBox) -> impl Iterator<Item = (f64, MercatorBox)> {
    let turns = extent.min.x.floor() as i64 - 1..=extent.max.x.floor() as i64 + 1;
    turns.map(move |turn| (turn as f64, extent.translate(vec2(-turn as f64, 0.0))))
}

pub(super) fn draw_shapes(surface: &mut Surface, overlays: &[Overlay]) {
    let within = surface.reach(16.0);
    for Overlay { layer, color: [red, green, blue] } in overlays {
        for (east, extent) in copies(within) {
            for shape in layer.shapes_in(extent) {
                let outlines = || {
                    shape
                        .outlines
                        .iter()
                        .map(|outline| outline.iter().map(move |&point| point + vec2(east, 0.0)))
                };
                let stroke = shape.style.stroke.unwrap_or([*red, *green, *blue, 255]);
                if shape.is_area {
                    outlines().for_each(|ring| surface.add_ring(ring, within, false));
                    surface.fill(
                        shape.style.fill.unwrap_or([stroke[0], stroke[1], stroke[2], FILL_ALPHA]),
                        FillRule::EvenOdd,
                    );
                }
                outlines().for_each(|line| surface.add_line(line, within));
                // A hairline meant for a screen would vanish in the fit.
                surface.stroke(
                    stroke,
                    shape.style.width.map_or(LINE_WIDTH, |width| (width + 2.0).min(16.0)),
                );
            }
        }
    }
}

/// Row by row over a chunk that covers `area`. Empty where there is no layer.
pub(super) fn tally_points(mesh: &Mesh, area: EighthsBox, overlays: &[Overlay]) -> Vec<Tally> {
    let columns = area.width() as usize / 8;
    let mut tallies =
        vec![Tally::default(); if overlays.is_empty() { 0 } else { area.area() as usize / 64 }];
    for (patch, back) in mesh.patches.iter().filter_map(|patch| Some((patch, patch.inverse()?))) {
        let (extent, inside) = (patch.extent_of(patch.area), patch.area.to_f64());
        let extent = extent.inflate(extent.width() / 64.0, extent.height() / 64.0);
        for (order, overlay) in overlays.iter().enumerate() {
            for (east, extent) in copies(extent) {
                for (point, feature) in overlay.layer.points_in(extent) {
                    // The map's centre often lies exactly on a cell's corner.
                    let at = back.transform_point(point + vec2(east, 0.0)) + vec2(1e-3, 1e-3);
                    if inside.contains(at) {
                        let tally = &mut tallies[at.y as usize / 8 * columns + at.x as usize / 8];
                        (tally.count, tally.last) =
                            (tally.count + 1, tally.last.max((order, feature)));
                    }
                }
            }
        }
    }
    for tally in tallies.iter_mut().filter(|tally| tally.count > 0) {
        let overlay = &overlays[tally.last.0];
        tally.color = overlay.layer.marker_of(tally.last.1).unwrap_or(overlay.color);
    }
    tallies
}
