//! Turns a screen of block characters back into pixels, and measures the resulting picture.
//!
//! A cell is always 8×16 pixels here, so a screen of 80×24 cells is a picture of 640×384 pixels
//! with its centre at (320, 192).

use image::{Rgb, RgbImage};
use vt100::{Color, Parser, Screen};

use super::sample;
use super::tiles::tile_position;

/// A count of rows or columns, in the type that the emulator takes.
pub fn non_zero(cells: u16) -> std::num::NonZeroU16 {
    cells.try_into().unwrap()
}

/// What a terminal shows after `render` has printed `output` for a map of this size. The screen has
/// three more rows, so that the credit line does not scroll the map.
pub fn screen_of(output: &str, [columns, rows]: [u16; 2]) -> Screen {
    let mut parser = Parser::new(non_zero(rows + 3), non_zero(columns), 0);
    parser.process(output.replace('\n', "\r\n").as_bytes());
    parser.screen().clone()
}

/// Whether a block element covers the pixel (`x`, `y`) of its 8×16 cell, by the Unicode chart. Any
/// other character covers nothing.
pub fn covers(glyph: char, x: u32, y: u32) -> bool {
    // From the lowest, the bits of a mask are upper left, upper right, lower left and lower right.
    let quadrant = |mask: u32| mask >> (y / 8 * 2 + x / 4) & 1 == 1;
    match glyph {
        '▀' => y < 8,
        // The lower one to eight eighths.
        '▁'..='█' => y >= 16 - 2 * (u32::from(glyph) - 0x2580),
        // The left seven eighths down to one eighth.
        '▉'..='▏' => x < 0x2590 - u32::from(glyph),
        '▐' => x >= 4,
        '▔' => y < 2,
        '▕' => x >= 7,
        '▖'..='▟' => quadrant([4, 8, 1, 13, 9, 7, 11, 2, 6, 14][glyph as usize - 0x2596]),
        _ => false,
    }
}

/// The pixels of a rectangle of cells. The default colour and the 16 basic colours differ between
/// terminals, so they come out as black.
pub fn painted(screen: &Screen, [left, top, columns, rows]: [u16; 4]) -> RgbImage {
    RgbImage::from_fn(u32::from(columns) * 8, u32::from(rows) * 16, |x, y| {
        let cell = screen.cell(top + (y / 16) as u16, left + (x / 8) as u16).unwrap();
        let is_ink = covers(cell.contents().chars().next().unwrap_or(' '), x % 8, y % 16);
        let color = if is_ink != cell.inverse() { cell.fgcolor() } else { cell.bgcolor() };
        to_rgb(color)
    })
}

/// Resolves a colour by xterm's palette: 16 to 231 are a 6×6×6 cube, and the rest a ramp of greys.
fn to_rgb(color: Color) -> Rgb<u8> {
    const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    match color {
        Color::Rgb(r, g, b) => Rgb([r, g, b]),
        Color::Idx(grey @ 232..) => Rgb([8 + 10 * (grey - 232); 3]),
        Color::Idx(cube @ 16..) => {
            Rgb([36, 6, 1].map(|stride| CUBE_LEVELS[usize::from((cube - 16) / stride % 6)]))
        }
        _ => Rgb([0; 3]),
    }
}

/// Whether two colours are roughly the same: no channel differs by 40 or more.
pub fn is_similar(a: [u8; 3], b: [u8; 3]) -> bool {
    (0..3).all(|i| a[i].abs_diff(b[i]) < 40)
}

/// The fraction of the picture's pixels, from 0 to 1, that have roughly this colour.
pub fn share(picture: &RgbImage, color: [u8; 3]) -> f64 {
    picture.pixels().filter(|pixel| is_similar(pixel.0, color)).count() as f64
        / picture.pixels().len() as f64
}

/// Finds the red disc of [`super::tiles::marked`], as the centre of mass of all red pixels. Pixels
/// on its edge count by how red they are. Returns `None` if less than 100 pixels' worth are red.
pub fn red_center(picture: &RgbImage) -> Option<[f64; 2]> {
    let mut sum = [0.0; 2];
    let mut total = 0.0;
    for (x, y, &Rgb([r, g, b])) in picture.enumerate_pixels() {
        let weight =
            if r >= 235 && g.abs_diff(b) < 8 { f64::from(r.saturating_sub(g)) } else { 0.0 };
        sum = [sum[0] + weight * (f64::from(x) + 0.5), sum[1] + weight * (f64::from(y) + 0.5)];
        total += weight;
    }
    (total > 255.0 * 100.0).then(|| sum.map(|v| v / total))
}

/// The peak signal-to-noise ratio of two pictures, in decibels. Higher means more alike.
pub fn psnr(a: &RgbImage, b: &RgbImage) -> f64 {
    let squares = a.iter().zip(b.iter()).map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2));
    let mean_square_error = squares.sum::<f64>() / a.len() as f64;
    10.0 * (255.0f64.powi(2) / mean_square_error).log10()
}

/// Describes how each cell looks, for comparing screens. Half and quadrant blocks are described by
/// the colours of their corners, so `▀` in red on blue equals `▄` in blue on red.
pub fn cell_appearances(screen: &Screen) -> Vec<String> {
    let (rows, columns) = screen.size();
    let cells = (0..rows.get())
        .flat_map(|row| (0..columns.get()).map(move |column| screen.cell(row, column).unwrap()));
    let look = |cell: &vt100::Cell| match cell.contents().chars().next().unwrap_or(' ') {
        _ if cell.is_wide_continuation() => String::new(),
        glyph @ (' ' | '▀' | '▄' | '▌' | '▐' | '▖'..='▟') => {
            let color = |(x, y)| {
                if covers(glyph, x, y) != cell.inverse() { cell.fgcolor() } else { cell.bgcolor() }
            };
            format!("{:?}", [(0, 0), (7, 0), (0, 15), (7, 15)].map(color))
        }
        // Any other block looks the same in reverse video with its colours swapped.
        glyph @ ('▁'..='▕' | '\u{2800}'..='\u{28ff}' | '\u{1cd00}'..='\u{1fbef}') => {
            let mut colors = [cell.fgcolor(), cell.bgcolor()];
            if cell.inverse() {
                colors.reverse();
            }
            format!("{glyph} {colors:?}")
        }
        _ => format!(
            "{:?}",
            (cell.contents(), cell.fgcolor(), cell.bgcolor(), cell.bold(), cell.inverse())
        ),
    };
    let mut looks: Vec<_> = cells.map(look).collect();
    // Two screens are never taken at the same moment, so the title bar's clock may differ.
    let title = (0..columns.get()).map(|column| screen.cell(0, column).unwrap().contents());
    let shape: Vec<_> =
        title.map(|text| if text.parse::<u8>().is_ok() { "0" } else { text }).collect();
    const CLOCK: [&str; 5] = ["0", "0", ":", "0", "0"];
    if let Some(start) = shape.windows(CLOCK.len()).position(|cells| cells == CLOCK) {
        looks[start..start + CLOCK.len()].fill("clock".into());
    }
    looks
}

/// The zoom 16 sample tiles of central Paris, joined and cropped to a view of 160×48 cells
/// (1280×768 pixels).
pub fn paris_mosaic() -> RgbImage {
    let [center_x, center_y] =
        tile_position([48.858, 2.340], 16).map(|tiles| (tiles * 256.0).round() as i64);
    let left = center_x - 640;
    let top = center_y - 384;
    let mut mosaic = RgbImage::new(1280, 768);
    for x in left / 256..=(left + 1279) / 256 {
        for y in top / 256..=(top + 767) / 256 {
            let tile =
                image::open(sample(&format!("osm-paris/16/{x}/{y}.png"))).unwrap().into_rgb8();
            image::imageops::replace(&mut mosaic, &tile, x * 256 - left, y * 256 - top);
        }
    }
    mosaic
}
