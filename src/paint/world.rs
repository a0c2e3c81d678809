//! The built-in world, which lies under every other layer.

use std::array::from_fn;

use tiny_skia::FillRule;

use super::canvas::{EighthsBox, in_eighths};
use super::mesh::Mesh;
use super::surface::Surface;
use super::{Canvas, Scene, sampler, vector};
use crate::coords::{MercatorPoint, SheetBox};
use crate::tiles::{BuiltIn, Class, Cover};

/// The two meshes of a chunk: the relief is in plain degrees, and the atlas in Web Mercator.
pub(super) fn paint(
    canvas: &mut Canvas,
    scene: &Scene,
    cells: SheetBox,
    mercator: &Mesh,
    in_degrees: &Mesh,
) {
    let whole = in_eighths(cells, cells);
    paint_relief(canvas, scene, whole, in_degrees);
    // By the frame's zoom, so that neighbouring chunks have the same coast.
    let z = ((scene.zoom - 1.5).max(0.0) as u8).min(*BuiltIn::Atlas.levels().end());
    let atlas = Cover::built_in(BuiltIn::Atlas, mercator.spots(whole, z));
    Surface::for_each(canvas, mercator, scene.sheet.cell_size(), |surface| {
        fill_arctic(surface, scene.theme.color_of(Class::Water));
        vector::draw(surface, &atlas, &scene.theme, scene.zoom, false);
    });
}

fn paint_relief(canvas: &mut Canvas, scene: &Scene, whole: EighthsBox, mesh: &Mesh) {
    let levels = BuiltIn::Relief.levels();
    let matching = mesh.patches.iter().filter_map(|patch| patch.level(scene.sheet.cell_size()));
    // A cell shows nothing finer than four pixels, so a coarser level does.
    let z = ((matching.fold(0.0, f64::max) - 0.4) as u8).clamp(*levels.start(), *levels.end());
    let relief = Cover::built_in(BuiltIn::Relief, mesh.spots(whole, z));
    sampler::draw(canvas, mesh, &relief, sampler::Grain::Smooth);

    let [dark, light] = scene.theme.relief_tones().map(|tone| tone.map(i32::from));
    let toned = |channel: usize, value: usize| {
        (dark[channel] + (light[channel] - dark[channel]) * value as i32 / 255) as u8
    };
    let [reds, greens, blues]: [[u8; 256]; 3] = from_fn(|channel| from_fn(|v| toned(channel, v)));
    for [red, green, blue, _] in canvas.pixels.iter_mut().filter(|pixel| pixel[3] == 255) {
        (*red, *green, *blue) =
            (reds[usize::from(*red)], greens[usize::from(*green)], blues[usize::from(*blue)]);
    }
}

/// North of the tiles there is only sea. The overlap hides the joint.
fn fill_arctic(surface: &mut Surface, [red, green, blue]: [u8; 3]) {
    let (reach, edge) = (surface.reach(0.0), surface.margin(0.0));
    if reach.min.y < 0.0 {
        let (west, east, north) = (reach.min.x, reach.max.x, reach.min.y);
        let corners = [(west, north), (east, north), (east, edge), (west, edge)];
        surface.add_ring(corners.into_iter().map(MercatorPoint::from), reach, false);
        surface.fill([red, green, blue, 255], FillRule::Winding);
    }
}
