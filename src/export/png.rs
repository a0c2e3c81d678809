//! Writes the map as a PNG.
//!
//! The map is painted again at full resolution. The labels exist only as text in the cells, so they
//! are drawn on top with a bitmap font. The credit goes on a white strip below the map.

use std::io::Cursor;

use image::{ImageFormat, Pixel, Rgba, RgbaImage, imageops};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};
use ratatui::buffer::Buffer;
use ratatui::style::Color;
use unicode_normalization::UnicodeNormalization;

use crate::coords::CellSize;
use crate::paint::{Look, Resolution};
use crate::text::wrapped;
use crate::widget::MapState;

/// The size of a character of the bitmap font, in pixels.
const GLYPH_WIDTH: u32 = 8;
const GLYPH_HEIGHT: u32 = 16;
const MAX_PIXELS: f64 = 64e6;
const WHITE: Rgba<u8> = Rgba([255; 4]);
const BLACK: [u8; 3] = [0; 3];

#[derive(Debug, thiserror::Error)]
pub(crate) enum PngError {
    #[error("a PNG may have at most 64 million pixels")]
    TooLarge,
    #[error(transparent)]
    Encoder(#[from] image::ImageError),
}

pub(super) fn encode(map: &MapState, look: &Look, cells: &Buffer) -> Result<Vec<u8>, PngError> {
    let size = map.chain().pane().size();
    let cell = map.cell_size();
    // Small cells make a small picture, but every cell may still need a whole glyph drawn.
    let glyph_pixels = f64::from(cells.area.area()) * f64::from(GLYPH_WIDTH * GLYPH_HEIGHT);
    if size.area().max(glyph_pixels) > MAX_PIXELS {
        return Err(PngError::TooLarge);
    }
    let resolution = Resolution::for_picture(cell.width() as usize, cell.height() as usize);
    let mut canvas = map.frame(look).image(resolution, map.mark);
    let size = size.to_u32();
    // The canvas has a whole number of pixels in each cell, but a cell's true size may be
    // fractional.
    if canvas.dimensions() != size.to_tuple() {
        canvas = imageops::resize(&canvas, size.width, size.height, imageops::FilterType::Triangle);
    }
    let credit = wrapped(&map.credit(), (size.width / GLYPH_WIDTH) as usize);
    let credit_height = credit.len() as u32 * GLYPH_HEIGHT;
    let mut picture = RgbaImage::from_pixel(size.width, size.height + credit_height, WHITE);
    imageops::replace(&mut picture, &canvas, 0, 0);
    draw_labels(&mut picture, cells, cell);
    draw_credit(&mut picture, &credit, size.height);

    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, ImageFormat::Png)?;
    Ok(bytes.into_inner())
}

/// Draws the text of the cells. Each character has a halo of one pixel in its cell's background
/// colour. All halos are drawn first, so that none covers a neighbouring character.
fn draw_labels(picture: &mut RgbaImage, cells: &Buffer, cell_size: CellSize) {
    for is_halo in [true, false] {
        // A halo is the same glyph, repeated at every offset within this radius.
        let radius = if is_halo { 1 } else { 0 };
        for position in cells.area.positions() {
            let cell = &cells[position];
            let color = if is_halo { cell.bg } else { cell.fg };
            let Color::Rgb(red, green, blue) = color else { continue };
            let Some(character) = cell.symbol().chars().next().filter(|&c| is_text(c)) else {
                continue;
            };
            let center = cell_size.center_of(position.x, position.y);
            let left = center.x as i64 - i64::from(GLYPH_WIDTH / 2);
            let top = center.y as i64 - i64::from(GLYPH_HEIGHT / 2);
            for dx in -radius..=radius {
                for dy in -radius..=radius {
                    draw_glyph(picture, character, [left + dx, top + dy], [red, green, blue]);
                }
            }
        }
    }
}

/// Block glyphs and markers are not text. The canvas already shows them, at their exact positions.
fn is_text(character: char) -> bool {
    !matches!(character, ' ' | '▀'..='▟' | '∙' | '●' | '◉' | '▼' | '◆')
}

/// Draws the lines of the credit, starting at the pixel row `top`.
fn draw_credit(picture: &mut RgbaImage, lines: &[String], top: u32) {
    for (row, line) in (0..).zip(lines) {
        let y = i64::from(top + row * GLYPH_HEIGHT);
        for (column, character) in (0..).zip(line.chars()) {
            draw_glyph(picture, character, [i64::from(column * GLYPH_WIDTH), y], BLACK);
        }
    }
}

/// Blends one character into the picture. Pixels that fall outside the picture are skipped.
fn draw_glyph(
    picture: &mut RgbaImage,
    character: char,
    [left, top]: [i64; 2],
    [red, green, blue]: [u8; 3],
) {
    // If the font lacks the character, its base letter without accents is tried, and then `?`.
    let mut candidates = [character].into_iter().chain(character.nfkd()).chain(['?']);
    let glyph = candidates.find_map(|c| get_raster(c, FontWeight::Regular, RasterHeight::Size16));
    for y in 0..GLYPH_HEIGHT {
        let Ok(row) = u32::try_from(top + i64::from(y)) else { continue };
        for x in 0..GLYPH_WIDTH {
            let Ok(column) = u32::try_from(left + i64::from(x)) else { continue };
            let Some(pixel) = picture.get_pixel_mut_checked(column, row) else { continue };
            let font_coverage = || glyph.as_ref()?.pixel(x as usize, y as usize);
            let coverage = symbol_coverage(character, x, y).or_else(font_coverage).unwrap_or(0);
            pixel.blend(&Rgba([red, green, blue, coverage]));
        }
    }
}

/// Returns how much of the glyph's pixel at `x`, `y` is covered, for the symbols of labels and
/// legends that the font lacks. Returns `None` for any other character.
fn symbol_coverage(character: char, x: u32, y: u32) -> Option<u8> {
    const DOT_RADIUS: f32 = 2.2;
    const SQUARE_HALF_SIDE: f32 = 2.5;
    /// How far the triangle's base lies below the glyph's centre.
    const TRIANGLE_BASE: f32 = 3.0;

    // The pixel's offset from the glyph's centre.
    let across = (x as f32 - (GLYPH_WIDTH - 1) as f32 / 2.0).abs();
    let down = y as f32 - (GLYPH_HEIGHT - 1) as f32 / 2.0;
    // How far the pixel's centre lies inside the outline, in pixels. It is negative outside.
    let depth = match character {
        '•' => DOT_RADIUS - across.hypot(down),
        '■' => SQUARE_HALF_SIDE - across.max(down.abs()),
        '▲' => {
            // A sloping side passes 1.6 pixels from the centre, and (0.9, -0.45) is its normal.
            let inside_slope = 1.6 + 0.45 * down - 0.9 * across;
            (TRIANGLE_BASE - down).min(inside_slope)
        }
        '▶' => {
            // This is the same triangle, turned to point right.
            let rightward = x as f32 - (GLYPH_WIDTH - 1) as f32 / 2.0;
            let inside_slope = 1.6 - 0.45 * rightward - 0.9 * down.abs();
            (TRIANGLE_BASE + rightward).min(inside_slope)
        }
        '≥' => {
            // The sign is a chevron, whose arms close in by 0.45 pixels for each one to the right,
            // above a bar. Both are one pixel thick and six wide.
            let arm_spread = 0.45 * (GLYPH_WIDTH as f32 - 1.5 - x as f32);
            let from_chevron = ((down + 1.0).abs() - arm_spread).abs();
            let from_bar = (down - 4.5).abs();
            (0.6 - from_chevron.min(from_bar)).min(3.0 - across)
        }
        _ => return None,
    };
    // A pixel whose centre is on the outline is half covered, which smooths the edge.
    Some(((depth + 0.5).clamp(0.0, 1.0) * 255.0) as u8)
}
