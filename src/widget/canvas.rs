//! The last frame's pixels, before they were fitted to cells.

use image::{Rgba, RgbaImage, imageops};

use super::markers::heat;
use super::{Map, MapState};

const CELL: [u32; 2] = [8, 16];

impl MapState {
    /// At 8×16 pixels a cell, without text; transparent where there is no map.
    pub(crate) fn canvas(&self, look: &Map) -> RgbaImage {
        let (area, palette) = (self.area(), self.palette(look));
        let mut image =
            RgbaImage::new(u32::from(area.width) * CELL[0], u32::from(area.height) * CELL[1]);
        let Some(picture) = &self.picture else { return image };
        for (chunk, cover) in picture.chunks(&self.feeds[0]) {
            let (canvas, tallies) =
                (chunk.paint(&cover, &palette, 2), chunk.tally_points(&palette.overlays));
            let width = canvas.width as u32;
            let part =
                RgbaImage::from_fn(width, canvas.pixels.len() as u32 / width, |x, y| {
                    let shade = tallies
                        .get((y / CELL[1] * (width / CELL[0]) + x / CELL[0]) as usize)
                        .and_then(|tally| heat(tally.count));
                    Rgba(shade.map_or(
                        canvas.pixels[(y * width + x) as usize],
                        |(_, [red, green, blue])| [red, green, blue, 255],
                    ))
                });
            let corner = chunk.cells().min - picture.window.min;
            imageops::replace(
                &mut image,
                &part,
                corner.x * i64::from(CELL[0]),
                corner.y * i64::from(CELL[1]),
            );
        }
        image
    }
}
