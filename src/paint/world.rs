//! Paints the built-in world, which lies under every other layer: first the shaded relief, which is
//! a raster, and then the vector atlas of water and borders.

use std::array::from_fn;

use tiny_skia::FillRule;

use super::canvas::{EighthsBox, in_eighths};
use super::mesh::Mesh;
use super::surface::Surface;
use super::traces::Traces;
use super::{Canvas, Purpose, Scene, sampler, vector};
use crate::coords::{MercatorPoint, SheetBox};
use crate::tiles::{BuiltIn, Class, Cover};

/// Beyond this zoom the relief is enlarged too much to be useful, and starts to fade into the
/// theme's plain land colour.
const FADE_START_ZOOM: f64 = 8.5;
/// A complete fade would take this many zoom levels, but the fade stops at `MAX_FADE`.
const FADE_ZOOMS: f64 = 4.0;
const MAX_FADE: f64 = 0.7;
/// Subtracted from the level that matches the relief to the view. A cell shows nothing finer than
/// four view pixels, so a coarser level is enough.
const RELIEF_LEVEL_BIAS: f64 = 0.4;
/// How far the atlas's level lies below the zoom.
const ATLAS_BIAS_FOR_PICTURE: f64 = 0.5;
const ATLAS_BIAS_FOR_GLYPHS: f64 = 1.5;

/// Needs two meshes of the chunk, because the relief is equirectangular and the atlas is in Web
/// Mercator.
pub(super) fn paint(
    canvas: &mut Canvas,
    scene: &Scene,
    cells: SheetBox,
    mercator: &Mesh,
    in_degrees: &Mesh,
    traces: Option<&mut Traces>,
) {
    let whole = in_eighths(cells, cells);
    paint_relief(canvas, scene, whole, in_degrees);
    // The level follows the frame's zoom and not the chunk's own scale, so that coasts meet between
    // neighbouring chunks.
    let is_picture = canvas.resolution.purpose == Purpose::Picture;
    let bias = if is_picture { ATLAS_BIAS_FOR_PICTURE } else { ATLAS_BIAS_FOR_GLYPHS };
    let z = ((scene.zoom - bias).max(0.0) as u8).min(*BuiltIn::Atlas.levels().end());
    let atlas = Cover::built_in(BuiltIn::Atlas, mercator.spots(whole, z));
    let reaches_arctic = || mercator.reach(scene.sheet.cell_size(), 0.0).min.y < 0.0;
    if let Some(water) = scene.rules.color_of(Class::Water, scene.zoom)
        && reaches_arctic()
    {
        Surface::for_each(canvas, mercator, scene.sheet.cell_size(), |surface| {
            fill_arctic(surface, water);
        });
    }
    // The relief takes the place of the sea and the land, which are the lowest classes.
    vector::draw(canvas, mercator, &atlas, scene, Class::Built, traces);
}

fn paint_relief(canvas: &mut Canvas, scene: &Scene, whole: EighthsBox, mesh: &Mesh) {
    let levels = BuiltIn::Relief.levels();
    let matching = mesh.patches.iter().filter_map(|patch| patch.level(scene.sheet.cell_size()));
    let level = matching.fold(0.0, f64::max) - RELIEF_LEVEL_BIAS;
    let z = (level as u8).clamp(*levels.start(), *levels.end());
    let relief = Cover::built_in(BuiltIn::Relief, mesh.spots(whole, z));
    sampler::draw(canvas, mesh, &relief, sampler::Sampling::Smooth);
    match scene.rules.relief_tints {
        Some(tints) => apply_tints(canvas, scene, tints),
        None => apply_theme(canvas, scene),
    }
}

/// Replaces the relief by four flat colours, for a palette that has no fine shades.
fn apply_tints(canvas: &mut Canvas, scene: &Scene, [lush, open, bare, ice]: [[u8; 3]; 4]) {
    // The relief goes from green to brown as the land gets drier or higher. Its shading changes all
    // channels alike, so the excess of red over green is free of it.
    const OPEN_FROM: i32 = -9;
    const BARE_FROM: i32 = 12;
    const MIN_BLUE_OF_ICE: u8 = 205;
    let land = scene.rules.color_of(Class::Land, scene.zoom);
    // The tints are variations of the land's colour, so they end where that colour changes.
    let plain = land.filter(|&land| land != lush || scene.zoom > FADE_START_ZOOM);
    for pixel in canvas.pixels.iter_mut().filter(|pixel| pixel[3] == 255) {
        let [red, green, blue, _] = *pixel;
        let tint = match i32::from(red) - i32::from(green) {
            _ if blue >= MIN_BLUE_OF_ICE.max(red).max(green) => ice,
            ..OPEN_FROM => lush,
            OPEN_FROM..BARE_FROM => open,
            _ => bare,
        };
        pixel[..3].copy_from_slice(&plain.unwrap_or(tint));
    }
}

/// Desaturates the relief as the theme says, and maps it onto the theme's range of tones.
fn apply_theme(canvas: &mut Canvas, scene: &Scene) {
    let [dark, light] = scene.rules.relief.map(|tone| tone.map(i32::from));
    let land = scene.rules.color_of(Class::Land, scene.zoom);
    let fade = ((scene.zoom - FADE_START_ZOOM) / FADE_ZOOMS).clamp(0.0, MAX_FADE);
    let toned = |channel: usize, value: usize| {
        let tone = f64::from(dark[channel] + (light[channel] - dark[channel]) * value as i32 / 255);
        land.map_or(tone, |land| tone + (f64::from(land[channel]) - tone) * fade) as u8
    };
    // A look-up table for each channel.
    let [reds, greens, blues]: [[u8; 256]; 3] =
        from_fn(|channel| from_fn(|value| toned(channel, value)));
    let saturation = (scene.rules.relief_saturation * 256.0) as i32;
    for [red, green, blue, _] in canvas.pixels.iter_mut().filter(|pixel| pixel[3] == 255) {
        let grey = (i32::from(*red) + 2 * i32::from(*green) + i32::from(*blue)) / 4;
        let desaturated =
            |value: u8| (grey + (i32::from(value) - grey) * saturation / 256) as usize;
        *red = reds[desaturated(*red)];
        *green = greens[desaturated(*green)];
        *blue = blues[desaturated(*blue)];
    }
}

/// Fills the area north of the tile plane, which is all sea. The fill overlaps the plane's edge a
/// little, to hide the seam.
fn fill_arctic(surface: &mut Surface, [red, green, blue]: [u8; 3]) {
    let reach = surface.reach(0.0);
    let south = surface.margin(0.0);
    if reach.min.y < 0.0 {
        let west = reach.min.x;
        let east = reach.max.x;
        let north = reach.min.y;
        let corners = [(west, north), (east, north), (east, south), (west, south)];
        surface.add_ring(corners.into_iter().map(MercatorPoint::from), reach, false);
        surface.fill([red, green, blue, 255], FillRule::Winding);
    }
}
