//! The built-in world, which lies under every other layer.

use std::array::from_fn;

use tiny_skia::FillRule;

use super::canvas::{EighthsBox, in_eighths};
use super::mesh::Mesh;
use super::surface::Surface;
use super::{Canvas, Purpose, Scene, sampler, vector};
use crate::coords::{MercatorPoint, SheetBox};
use crate::tiles::{BuiltIn, Class, Cover};

const FADES_FROM: f64 = 8.5;
const MOST_FADED: f64 = 0.7;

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
    let coarser = if canvas.resolution.purpose == Purpose::Picture { 0.5 } else { 1.5 };
    let z = ((scene.zoom - coarser).max(0.0) as u8).min(*BuiltIn::Atlas.levels().end());
    let atlas = Cover::built_in(BuiltIn::Atlas, mercator.spots(whole, z));
    Surface::for_each(canvas, mercator, scene.sheet.cell_size(), |surface| {
        if let Some(water) = scene.rules.color_of(Class::Water, scene.zoom) {
            fill_arctic(surface, water);
        }
        vector::draw(surface, &atlas, &scene.rules, scene.zoom, false);
    });
}

fn paint_relief(canvas: &mut Canvas, scene: &Scene, whole: EighthsBox, mesh: &Mesh) {
    let levels = BuiltIn::Relief.levels();
    let matching = mesh.patches.iter().filter_map(|patch| patch.level(scene.sheet.cell_size()));
    // A cell shows nothing finer than four pixels, so a coarser level does.
    let z = ((matching.fold(0.0, f64::max) - 0.4) as u8).clamp(*levels.start(), *levels.end());
    let relief = Cover::built_in(BuiltIn::Relief, mesh.spots(whole, z));
    sampler::draw(canvas, mesh, &relief, sampler::Grain::Smooth);

    let [dark, light] = scene.rules.relief.map(|tone| tone.map(i32::from));
    // Enlarged past its detail the relief says nothing, and gives way to the theme's plain land.
    let land = scene.rules.color_of(Class::Land, scene.zoom);
    let fading = ((scene.zoom - FADES_FROM) / 4.0).clamp(0.0, MOST_FADED);
    let toned = |channel: usize, value: usize| {
        let own = f64::from(dark[channel] + (light[channel] - dark[channel]) * value as i32 / 255);
        land.map_or(own, |land| own + (f64::from(land[channel]) - own) * fading) as u8
    };
    let [reds, greens, blues]: [[u8; 256]; 3] = from_fn(|channel| from_fn(|v| toned(channel, v)));
    let saturation = (scene.rules.relief_saturation * 256.0) as i32;
    for [red, green, blue, _] in canvas.pixels.iter_mut().filter(|pixel| pixel[3] == 255) {
        let shade = (i32::from(*red) + 2 * i32::from(*green) + i32::from(*blue)) / 4;
        let faded = |value: u8| (shade + (i32::from(value) - shade) * saturation / 256) as usize;
        *red = reds[faded(*red)];
        *green = greens[faded(*green)];
        *blue = blues[faded(*blue)];
    }
}

/// North of the tiles there is only sea. The overlap hides the joint.
fn fill_arctic(surface: &mut Surface, [red, green, blue]: [u8; 3]) {
    let reach = surface.reach(0.0);
    let edge = surface.margin(0.0);
    if reach.min.y < 0.0 {
        let west = reach.min.x;
        let east = reach.max.x;
        let north = reach.min.y;
        let corners = [(west, north), (east, north), (east, edge), (west, edge)];
        surface.add_ring(corners.into_iter().map(MercatorPoint::from), reach, false);
        surface.fill([red, green, blue, 255], FillRule::Winding);
    }
}
