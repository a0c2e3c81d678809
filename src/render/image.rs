//! Paints chunks as images, with their point markers. This serves terminals that can show graphics,
//! and exports.

use std::cmp::Reverse;

use image::{Pixel, Rgba, RgbaImage};

use super::{map_edge, markers};
use crate::cells::Block;
use crate::coords::SheetBox;
use crate::features::FeatureSet;
use crate::graphics::{Image, Piece, PixelGrid, SEE_THROUGH};
use crate::layers::Symbol;
use crate::paint::{Chunk, Contents, DENSE, Look, Marker, Resolution, Scene};
use crate::style::Size;

/// Among more points than this, many hide each other whatever is done.
pub(super) const MAX_UNCROWDED_POINTS: usize = 20_000;
/// The pixels across and down a cell of a rough frame, if the terminal can enlarge them.
const ROUGH_CELL: (usize, usize) = (3, 6);
/// The radius of a marker by itself, as a fraction of a cell's width.
const MARKER_RADIUS: f64 = 0.5;
/// The factor on that radius in a crowd.
const CROWDED_SCALE: f64 = 0.64;
/// The factors on that radius for markers that are sized by value.
const SMALL_SCALE: f64 = 0.55;
const LARGE_SCALE: f64 = 1.7;
/// The rim around a marker, and its width in view pixels.
const RIM: [u8; 4] = [255, 255, 255, 178];
const RIM_WIDTH: f64 = 1.0;
/// An export has a thin, dark rim instead, which shows a pale marker on a light map.
pub(crate) const MARKER_OUTLINE: [u8; 4] = [20, 20, 24, 190];
const OUTLINE_WIDTH: f64 = 0.6;

/// Whether the points of a set are too many for an export to draw each by itself.
pub(super) fn has_crowds(set: &FeatureSet) -> bool {
    set.point_count() > MAX_UNCROWDED_POINTS || set.sample_level > 0 && set.point_count() > 0
}

/// The radius of a marker that stands by itself, in the unit of `cell_width`.
pub(crate) fn marker_radius(size: Size, cell_width: f64) -> f64 {
    let scale = match size {
        Size::Small => SMALL_SCALE,
        Size::Medium => 1.0,
        Size::Large => LARGE_SCALE,
    };
    cell_width * MARKER_RADIUS * scale
}

/// Paints a chunk for the terminal. Returns its image, and the see-through cells that lie over it.
pub(super) fn for_terminal(
    scene: &Scene,
    chunk: &Chunk,
    contents: &Contents,
    grid: PixelGrid,
    is_flat: bool,
) -> (Piece, Vec<Block>) {
    let finest = Resolution::for_picture(grid.cell.width, grid.cell.height);
    let resolution = if !grid.may_be_coarser {
        finest
    } else if scene.look.is_rough {
        Resolution::for_picture(ROUGH_CELL.0, ROUGH_CELL.1)
    } else {
        chunk.native_resolution(scene, contents, finest)
    };
    let painted = paint(scene, chunk, contents, resolution);
    let image = Image { width: painted.width() as usize, pixels: painted.as_chunks().0.to_vec() };
    let cells = chunk.cells();
    let points = chunk.points(scene, contents);
    let block = |index| Block {
        glyph: SEE_THROUGH,
        mean: text_background(&image, resolution, index, is_flat),
        is_marker: points.get(index).is_some_and(|&points| markers::is_marker(points)),
        ..Block::default()
    };
    let blocks = (0..cells.area() as usize).map(block).collect();
    (Piece::new(cells.to_untyped(), image), blocks)
}

/// The background colour for text in the cell with this index, judged from 3×3 samples. It is the
/// commonest colour in a flat drawing, and otherwise the median, which a thin line does not change.
fn text_background(image: &Image, resolution: Resolution, cell: usize, is_flat: bool) -> [u8; 3] {
    let Resolution { across, down, .. } = resolution;
    let columns = image.width / across;
    let left = cell % columns * across;
    let top = cell / columns * down;
    let samples: [[u8; 4]; 9] = std::array::from_fn(|index| {
        // The samples lie at 1/6, 3/6 and 5/6 of the cell on each axis.
        let x = left + (index % 3 * 2 + 1) * across / 6;
        let y = top + (index / 3 * 2 + 1) * down / 6;
        image.pixels[y * image.width + x]
    });
    let count = |sample: &&[u8; 4]| samples.iter().filter(|other| other == sample).count();
    if is_flat && let Some(&[red, green, blue, _]) = samples.iter().max_by_key(count) {
        return [red, green, blue];
    }
    std::array::from_fn(|channel| {
        let mut values = samples.map(|sample| sample[channel]);
        values.sort_unstable();
        values[values.len() / 2]
    })
}

/// Paints a chunk with its markers, including those of neighbouring chunks that overlap it.
fn paint(scene: &Scene, chunk: &Chunk, contents: &Contents, resolution: Resolution) -> RgbaImage {
    let (canvas, _) = chunk.paint(scene, contents, resolution);
    let width = canvas.width as u32;
    let height = (canvas.pixels.len() / canvas.width) as u32;
    let mut image =
        RgbaImage::from_raw(width, height, canvas.pixels.into_flattened()).unwrap_or_default();
    let is_still_globe = scene.sheet.projection().globe().is_some() && !scene.look.is_rough;
    if scene.look.is_for_export || is_still_globe {
        map_edge::smooth(&mut image, &scene.sheet, chunk.cells());
    }
    // The points of a crowd all look like its topmost one, which would misstate their values in a
    // picture that is there to be studied.
    let draws_each =
        scene.look.is_for_export && !scene.layers.shown_sets().any(|(_, set)| has_crowds(set));
    let mut markers = chunk.markers(scene, contents, if draws_each { u32::MAX } else { DENSE });
    if draws_each {
        // Small dots go over large ones, so that both can be seen.
        markers
            .sort_by_key(|marker| (marker.symbol != Symbol::Dot, Reverse(marker.style.size as u8)));
    }
    for marker in markers {
        draw_marker(&mut image, chunk.cells(), &marker, scene.look);
    }
    image
}

/// Draws a marker onto an image that covers `cells`. A marker by itself is about as wide as a cell,
/// and has a rim that separates it from the map and from its neighbours. In a crowd it is
/// smaller, and shaded by density.
pub(super) fn draw_marker(image: &mut RgbaImage, cells: SheetBox, marker: &Marker, look: &Look) {
    let size = cells.size().to_f64();
    let cell_width = f64::from(image.width()) / size.width;
    let cell_height = f64::from(image.height()) / size.height;
    let offset = marker.at - cells.min.to_f64();
    let center_x = offset.x * cell_width;
    let center_y = offset.y * cell_height;

    let is_crowded = marker.crowd.is_some();
    let color = match marker.crowd {
        Some(count) if !marker.style.shows_value => markers::shade(marker.color, count).1,
        _ => marker.color,
    };
    let radius =
        marker_radius(marker.style.size, cell_width) * if is_crowded { CROWDED_SCALE } else { 1.0 };
    let ([rim @ .., rim_alpha], rim_width) =
        if look.is_for_export { (MARKER_OUTLINE, OUTLINE_WIDTH) } else { (RIM, RIM_WIDTH) };
    let rim_width = rim_width * f64::from(look.pixel_ratio);
    let rim_opacity = if is_crowded { 0.0 } else { f64::from(rim_alpha) / 255.0 };
    let heading = if is_crowded { None } else { marker.style.screen_heading.map(f64::from) };

    // No shape extends more than three radii. Anti-aliasing adds a pixel to the rim.
    let is_round = marker.symbol == Symbol::Dot && heading.is_none();
    let reach = (radius + rim_width) * if is_round { 1.0 } else { 3.0 } + 1.0;
    let span = |center: f64| (center - reach).max(0.0) as u32..(center + reach + 1.0) as u32;
    for y in span(center_y) {
        for x in span(center_x) {
            let Some(pixel) = image.get_pixel_mut_checked(x, y) else { continue };
            let right = f64::from(x) + 0.5 - center_x;
            let down = f64::from(y) + 0.5 - center_y;
            let distance = match (heading, marker.symbol) {
                (Some(heading), _) => dart_distance(right, down, radius, heading),
                (None, Symbol::Dot) => (right * right + down * down).sqrt(),
                (None, Symbol::Pin) => pin_distance(right, down, radius),
                (None, Symbol::Stop) => diamond_distance(right, down),
            };
            let mut fill = |[red, green, blue]: [u8; 3], radius: f64, opacity: f64| {
                let coverage = (radius + 0.5 - distance).clamp(0.0, 1.0);
                let alpha = coverage * opacity * f64::from(marker.strength);
                pixel.blend(&Rgba([red, green, blue, (alpha * 255.0) as u8]));
            };
            fill(rim, radius + rim_width, rim_opacity);
            fill(color, radius, 1.0);
        }
    }
}

// The functions below give the shapes of markers. Each takes a pixel's offset from the marker's
// position, and returns a distance that is less than the radius inside the shape and equal to it on
// the outline. A straight edge is given by its outward unit normal.

/// An arrowhead with a notched tail, which points along `heading`.
fn dart_distance(right: f64, down: f64, radius: f64, heading: f64) -> f64 {
    // How far the tip lies ahead of the position and the notch behind it, in radii.
    const TIP: f64 = 1.9;
    const NOTCH: f64 = 0.7;
    // The normals, as their components aside and ahead.
    const FLANK_NORMAL: (f64, f64) = (0.92, 0.39);
    const TAIL_NORMAL: (f64, f64) = (-0.5, -0.87);

    let (sin, cos) = heading.sin_cos();
    let ahead = right * sin - down * cos;
    let aside = (right * cos + down * sin).abs();
    let beyond_flank = FLANK_NORMAL.0 * aside + FLANK_NORMAL.1 * (ahead - TIP * radius);
    let beyond_tail = TAIL_NORMAL.0 * aside + TAIL_NORMAL.1 * (ahead + NOTCH * radius);
    radius + beyond_flank.max(beyond_tail)
}

/// A triangle that points down, with its tip on the position.
fn pin_distance(right: f64, down: f64, radius: f64) -> f64 {
    // In radii.
    const HEIGHT: f64 = 2.5;
    const SIDE_NORMAL: (f64, f64) = (0.9, 0.45);

    let beyond_side = SIDE_NORMAL.0 * right.abs() + SIDE_NORMAL.1 * down;
    let beyond_top = -down - HEIGHT * radius;
    radius + beyond_side.max(beyond_top)
}

/// A square that stands on a corner.
fn diamond_distance(right: f64, down: f64) -> f64 {
    // Puts the corners at 1.25 radii, which gives the diamond about the area of a dot.
    const SCALE: f64 = 0.8;
    (right.abs() + down.abs()) * SCALE
}
