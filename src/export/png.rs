//! The canvas at full resolution, with the cells' text written on it.

use std::io::Cursor;

use image::{ImageFormat, Pixel, Rgba, RgbaImage, imageops};
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster};
use ratatui::buffer::Buffer;
use ratatui::style::Color;
use unicode_normalization::UnicodeNormalization;

use crate::paint::{Look, Resolution};
use crate::text::wrapped;
use crate::widget::MapState;

const LETTER: [u32; 2] = [8, 16];
const MAX_PIXELS: f64 = 64e6;

#[derive(Debug, thiserror::Error)]
pub(crate) enum PngError {
    #[error("a PNG may have at most 64 million pixels")]
    TooLarge,
    #[error(transparent)]
    Encoder(#[from] image::ImageError),
}

pub(super) fn picture(map: &MapState, look: &Look, cells: &Buffer) -> Result<Vec<u8>, PngError> {
    let size = map.chain().pane().size();
    let cell = map.cell_size();
    if size.area().max(f64::from(cells.area.area()) * 128.0) > MAX_PIXELS {
        return Err(PngError::TooLarge);
    }
    let resolution = Resolution::for_picture(cell.width() as usize, cell.height() as usize);
    let mut canvas = map.image(look, resolution, map.mark);
    let size = size.to_u32();
    // A cell need not be a whole number of pixels.
    if canvas.dimensions() != size.to_tuple() {
        canvas = imageops::resize(&canvas, size.width, size.height, imageops::FilterType::Triangle);
    }
    let credit = wrapped(&map.credit(), (size.width / LETTER[0]) as usize);
    let mut picture = RgbaImage::from_pixel(
        size.width,
        size.height + credit.len() as u32 * LETTER[1],
        Rgba([255; 4]),
    );
    imageops::replace(&mut picture, &canvas, 0, 0);

    // Every halo goes under every letter.
    for is_halo in [true, false] {
        for at in cells.area.positions() {
            let center = cell.center_of(at.x, at.y);
            let text = &cells[at];
            // The picture has the markers already, each on its own spot.
            let is_text =
                |letter: &char| !matches!(letter, ' ' | '▀'..='▟' | '∙' | '●' | '◉' | '▼' | '◆');
            let letter = text.symbol().chars().next().filter(is_text);
            if let (Some(letter), Color::Rgb(red, green, blue)) =
                (letter, if is_halo { text.bg } else { text.fg })
            {
                let corner = [center.x as i64 - 4, center.y as i64 - 8];
                let reach = i64::from(is_halo);
                for (right, down) in (-reach..=reach)
                    .flat_map(|right| (-reach..=reach).map(move |down| (right, down)))
                {
                    write(
                        &mut picture,
                        letter,
                        [corner[0] + right, corner[1] + down],
                        [red, green, blue],
                    );
                }
            }
        }
    }
    for (line, top) in credit.iter().zip((size.height..).step_by(LETTER[1] as usize)) {
        line.chars()
            .zip((0..).step_by(LETTER[0] as usize))
            .for_each(|(letter, left)| write(&mut picture, letter, [left, top.into()], [0; 3]));
    }
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, ImageFormat::Png)?;
    Ok(bytes.into_inner())
}

fn write(
    picture: &mut RgbaImage,
    letter: char,
    [left, top]: [i64; 2],
    [red, green, blue]: [u8; 3],
) {
    let glyph = [letter]
        .into_iter()
        .chain(letter.nfkd())
        .chain(['?'])
        .find_map(|each| get_raster(each, FontWeight::Regular, RasterHeight::Size16));
    for (x, y) in (0..LETTER[1]).flat_map(|y| (0..LETTER[0]).map(move |x| (x, y))) {
        let of_font = || glyph.as_ref()?.pixel(x as usize, y as usize);
        let coverage = symbol_coverage(letter, x, y).or_else(of_font).unwrap_or(0);
        let place =
            u32::try_from(left + i64::from(x)).ok().zip(u32::try_from(top + i64::from(y)).ok());
        if let Some(pixel) = place.and_then(|(x, y)| picture.get_pixel_mut_checked(x, y)) {
            pixel.blend(&Rgba([red, green, blue, coverage]));
        }
    }
}

/// For the symbols of labels, which the font lacks.
fn symbol_coverage(letter: char, x: u32, y: u32) -> Option<u8> {
    let across = (x as f32 - 3.5).abs();
    let down = y as f32 - 7.5;
    let depth = match letter {
        '•' => 2.2 - across.hypot(down),
        '■' => 2.5 - across.max(down.abs()),
        '▲' => (3.0 - down).min(1.6 + 0.45 * down - 0.9 * across),
        _ => return None,
    };
    Some(((depth + 0.5).clamp(0.0, 1.0) * 255.0) as u8)
}
