//! Chunks as pixels: for a terminal that has graphics, and for an export.

use image::{Pixel, Rgba, RgbaImage, imageops};
use rayon::prelude::*;

use super::markers;
use crate::cells::Block;
use crate::coords::SheetBox;
use crate::features::Size;
use crate::graphics::{Image, Piece, PixelGrid, SEE_THROUGH};
use crate::layers::Symbol;
use crate::paint::{Chunk, Contents, Marker, Resolution, Scene};

/// As shares of a cell's width.
const MARKER_RADIUS: f64 = 0.5;
const CROWDED_RADIUS: f64 = 0.32;

/// The scene's window, from the chunks that cover it.
pub(super) fn of_window(
    scene: &Scene,
    chunks: &[(&Chunk, Contents)],
    resolution: Resolution,
) -> RgbaImage {
    let across = resolution.across as i64;
    let down = resolution.down as i64;
    let size = scene.window.size();
    let mut image = RgbaImage::new((size.width * across) as u32, (size.height * down) as u32);
    let paint = |(chunk, contents): &(&Chunk, Contents)| paint(scene, chunk, contents, resolution);
    let parts: Vec<_> = chunks.par_iter().map(paint).collect();
    for ((chunk, _), part) in chunks.iter().zip(parts) {
        let corner = chunk.cells().min - scene.window.min;
        imageops::replace(&mut image, &part, corner.x * across, corner.y * down);
    }
    image
}

/// A chunk for the terminal, and the cells through which it shows.
pub(super) fn piece(
    scene: &Scene,
    chunk: &Chunk,
    contents: &Contents,
    grid: PixelGrid,
    is_flat: bool,
) -> (Piece, Vec<Block>) {
    let finest = Resolution::for_picture(grid.cell.width, grid.cell.height);
    let resolution =
        if grid.may_be_coarser { chunk.own_resolution(scene, contents, finest) } else { finest };
    let painted = paint(scene, chunk, contents, resolution);
    let image = Image { width: painted.width() as usize, pixels: painted.as_chunks().0.to_vec() };
    let cells = chunk.cells();
    let points = chunk.points(scene, contents);
    let block = |index| Block {
        glyph: SEE_THROUGH,
        mean: ground(&image, resolution, index, is_flat),
        is_marker: points.get(index).is_some_and(|&points| markers::is_marker(points)),
        ..Block::default()
    };
    let blocks = (0..cells.area() as usize).map(block).collect();
    (Piece::new(cells.to_untyped(), image), blocks)
}

/// What text in a cell stands on: the commonest colour of a drawing, the mean of a photograph.
fn ground(image: &Image, resolution: Resolution, cell: usize, is_flat: bool) -> [u8; 3] {
    let Resolution { across, down, .. } = resolution;
    let columns = image.width / across;
    let corner = cell / columns * down * image.width + cell % columns * across;
    let samples: [[u8; 4]; 9] = std::array::from_fn(|index| {
        let x = (index % 3 * 2 + 1) * across / 6;
        let y = (index / 3 * 2 + 1) * down / 6;
        image.pixels[corner + y * image.width + x]
    });
    let count = |sample: &&[u8; 4]| samples.iter().filter(|other| other == sample).count();
    let commonest = samples.iter().max_by_key(count).filter(|_| is_flat);
    std::array::from_fn(|channel| match commonest {
        Some(sample) => sample[channel],
        None => (samples.iter().map(|sample| u32::from(sample[channel])).sum::<u32>() / 9) as u8,
    })
}

/// With its points, and those of its neighbours that reach into it.
fn paint(scene: &Scene, chunk: &Chunk, contents: &Contents, resolution: Resolution) -> RgbaImage {
    let canvas = chunk.paint(scene, contents, resolution);
    let width = canvas.width as u32;
    let height = (canvas.pixels.len() / canvas.width) as u32;
    let mut image =
        RgbaImage::from_raw(width, height, canvas.pixels.into_flattened()).unwrap_or_default();
    for marker in chunk.markers(scene, contents, markers::DENSE) {
        draw_marker(&mut image, chunk.cells(), &marker);
    }
    image
}

/// Onto an image of `cells`. A point by itself is about as wide as a cell, with a pale rim that
/// parts it from its ground and its neighbours. In a crowd it is small, and shaded by density.
pub(super) fn draw_marker(image: &mut RgbaImage, cells: SheetBox, marker: &Marker) {
    let size = cells.size().to_f64();
    let cell = [f64::from(image.width()) / size.width, f64::from(image.height()) / size.height];
    let within = marker.at - cells.min.to_f64();
    let [center_x, center_y] = [within.x * cell[0], within.y * cell[1]];
    let (radius, color, rim) = match marker.crowd {
        Some(_) if marker.code.has_meaning => (cell[0] * CROWDED_RADIUS, marker.color, 0.0),
        Some(count) => (cell[0] * CROWDED_RADIUS, markers::shade(marker.color, count).1, 0.0),
        None => (cell[0] * MARKER_RADIUS, marker.color, 0.7),
    };
    let radius = radius
        * match marker.code.size {
            Size::Small => 0.55,
            Size::Usual => 1.0,
            Size::Large => 1.7,
        };
    let turn = marker.code.turn.filter(|_| marker.crowd.is_none()).map(f64::from);
    let is_round = marker.symbol == Symbol::Dot && turn.is_none();
    let reach = if is_round { radius + 2.0 } else { 3.0 * radius + 2.0 };
    let span = |center: f64| (center - reach).max(0.0) as u32..(center + reach + 1.0) as u32;
    for (x, y) in span(center_y).flat_map(|y| span(center_x).map(move |x| (x, y))) {
        let Some(pixel) = image.get_pixel_mut_checked(x, y) else { continue };
        let right = f64::from(x) + 0.5 - center_x;
        let down = f64::from(y) + 0.5 - center_y;
        let distance = match marker.symbol {
            // A dart, around its middle.
            _ if let Some((sin, cos)) = turn.map(f64::sin_cos) => {
                let ahead = right * sin - down * cos;
                let aside = (right * cos + down * sin).abs();
                let flank = 0.92 * aside + 0.39 * (ahead - 1.9 * radius);
                radius + flank.max(-0.87 * (ahead + 0.7 * radius) - 0.5 * aside)
            }
            Symbol::Dot => (right * right + down * down).sqrt(),
            // A triangle whose tip is the spot.
            Symbol::Pin => radius + (0.9 * right.abs() + 0.45 * down).max(-down - 2.5 * radius),
            Symbol::Stop => (right.abs() + down.abs()) * 0.8,
        };
        for ([red, green, blue], reach, strength) in
            [([255; 3], radius + 1.0, rim), (color, radius, 1.0)]
        {
            let coverage =
                (reach + 0.5 - distance).clamp(0.0, 1.0) * strength * f64::from(marker.strength);
            pixel.blend(&Rgba([red, green, blue, (coverage * 255.0) as u8]));
        }
    }
}
