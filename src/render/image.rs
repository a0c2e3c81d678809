//! A frame as pixels, for an export.

use image::{Rgba, RgbaImage, imageops};
use rayon::prelude::*;

use super::cache::{ChunkCache, Piece};
use super::markers;
use crate::paint::{Resolution, Scene};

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
    image
}

fn part(scene: &Scene, piece: &Piece, resolution: Resolution) -> RgbaImage {
    let contents = piece.contents(scene);
    let canvas = piece.chunk.paint(scene, &contents, resolution);
    let points = piece.chunk.points(&contents);
    let (width, columns) = (canvas.width, canvas.width / resolution.across);
    RgbaImage::from_fn(width as u32, (canvas.pixels.len() / width) as u32, |x, y| {
        let (x, y) = (x as usize, y as usize);
        let pixel @ [red, green, blue, _] = canvas.pixels[y * width + x];
        let cell = points.get(y / resolution.down * columns + x / resolution.across);
        let shade = cell.and_then(|&points| markers::density(points, [red, green, blue]));
        Rgba(shade.map_or(pixel, |(_, [red, green, blue])| [red, green, blue, 255]))
    })
}
