//! A frame as pixels, for an export.

use image::{Pixel, Rgba, RgbaImage, imageops};
use rayon::prelude::*;

use super::cache::{ChunkCache, Piece};
use super::markers;
use crate::layers::Symbol;
use crate::paint::{Marker, Resolution, Scene};

pub(super) fn paint(scene: &Scene, chunks: &ChunkCache, resolution: Resolution) -> RgbaImage {
    let (across, down) = (resolution.across as i64, resolution.down as i64);
    let size = scene.window.size();
    let mut image = RgbaImage::new((size.width * across) as u32, (size.height * down) as u32);
    let pieces: Vec<_> = chunks.in_window().collect();
    let parts: Vec<_> = pieces.par_iter().map(|piece| part(scene, piece, resolution)).collect();
    for (piece, part) in pieces.iter().zip(parts) {
        let corner = piece.chunk.cells().min - scene.window.min;
        imageops::replace(&mut image, &part, corner.x * across, corner.y * down);
    }
    for piece in pieces {
        for marker in piece.chunk.markers(scene, &piece.contents(scene), markers::DENSE - 1) {
            draw_marker(&mut image, scene, &marker);
        }
    }
    image
}

/// About as wide as a cell, with a pale rim that parts it from its ground and its neighbours.
pub(super) fn draw_marker(image: &mut RgbaImage, scene: &Scene, marker: &Marker) {
    let size = scene.window.size().to_f64();
    let cell = [f64::from(image.width()) / size.width, f64::from(image.height()) / size.height];
    let within = marker.at - scene.window.min.to_f64();
    let ([center_x, center_y], radius) = ([within.x * cell[0], within.y * cell[1]], cell[0] / 2.0);
    let span = |center: f64| {
        (center - 3.0 * radius - 2.0).max(0.0) as u32..(center + 2.0 * radius + 3.0) as u32
    };
    for (x, y) in span(center_y).flat_map(|y| span(center_x).map(move |x| (x, y))) {
        let Some(pixel) = image.get_pixel_mut_checked(x, y) else { continue };
        let (right, down) = (f64::from(x) + 0.5 - center_x, f64::from(y) + 0.5 - center_y);
        let distance = match marker.symbol {
            Symbol::Dot => right.hypot(down),
            // A triangle whose tip is the spot.
            Symbol::Pin => radius + (0.9 * right.abs() + 0.45 * down).max(-down - 2.5 * radius),
            Symbol::Stop => (right.abs() + down.abs()) * 0.8,
        };
        for ([red, green, blue], reach, strength) in
            [([255; 3], radius + 1.0, 0.7), (marker.color, radius, 1.0)]
        {
            let coverage =
                (reach + 0.5 - distance).clamp(0.0, 1.0) * strength * f64::from(marker.strength);
            pixel.blend(&Rgba([red, green, blue, (coverage * 255.0) as u8]));
        }
    }
}

fn part(scene: &Scene, piece: &Piece, resolution: Resolution) -> RgbaImage {
    let contents = piece.contents(scene);
    let canvas = piece.chunk.paint(scene, &contents, resolution);
    let points = piece.chunk.points(scene, &contents);
    let (width, columns) = (canvas.width, canvas.width / resolution.across);
    RgbaImage::from_fn(width as u32, (canvas.pixels.len() / width) as u32, |x, y| {
        let (x, y) = (x as usize, y as usize);
        let pixel @ [red, green, blue, _] = canvas.pixels[y * width + x];
        let cell = points.get(y / resolution.down * columns + x / resolution.across);
        let shade = cell.and_then(|&points| markers::density(points, [red, green, blue]));
        Rgba(shade.map_or(pixel, |(_, [red, green, blue])| [red, green, blue, 255]))
    })
}
