//! Shows a flat drawing without colours. The drawing is painted with `data/themes/plain.toml`,
//! whose colours stand for characters: grey and black become light and heavy box-drawing lines,
//! blue is water, and green is dotted.

use super::cell::Cell;
use super::{Glyphs, Rgb, SAMPLES, Stroke, luma, mono};

/// These masks have one bit for each sample of a cell, row by row from the lowest bit.
const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;
const LAST_COLUMN: u64 = FIRST_COLUMN << 7;
/// Left, right, top and bottom.
const EDGES: [u64; 4] = [FIRST_COLUMN, LAST_COLUMN, 0xff, 0xff << 56];
/// A line that covers more samples of an edge than this runs along the edge, and does not cross it.
const MAX_CROSSING_WIDTH: u32 = 5;

fn is_water([red, _, blue]: Rgb) -> bool {
    blue >= 200 && red < 110
}

fn is_park([red, green, _]: Rgb) -> bool {
    green > 200 && red < 200
}

fn is_line(sample: Rgb) -> bool {
    !is_water(sample) && luma(sample) < 170.0
}

pub(super) fn glyph(cell: &Cell, glyphs: Glyphs) -> char {
    let mask_of = |test: fn(Rgb) -> bool| {
        cell.samples().enumerate().map(|(bit, sample)| u64::from(test(sample)) << bit).sum::<u64>()
    };
    let covers_half = |test| mask_of(test).count_ones() as usize * 2 >= SAMPLES * SAMPLES;
    let lines = mask_of(is_line);
    let heavy = mask_of(|sample| sample == [0; 3]);
    let is_ascii = glyphs == Glyphs::Ascii;
    let line = match glyphs {
        Glyphs::Sextant | Glyphs::Octant | Glyphs::Braille => {
            let mask: [_; SAMPLES * SAMPLES] =
                std::array::from_fn(|bit| [255 * (lines >> bit & 1) as u8; 4]);
            mono::line(&Cell::cut(&mask, 0), glyphs)
        }
        Glyphs::Ascii => {
            let stroke = if heavy == 0 { Stroke::Light } else { Stroke::Heavy };
            crossed_edges(lines).map(|edges| stroke.glyph(edges, glyphs))
        }
        _ => (crossed_edges(heavy).map(|edges| Stroke::Heavy.glyph(edges, glyphs)))
            .or(crossed_edges(lines).map(|edges| Stroke::Light.glyph(edges, glyphs))),
    };
    if let Some(line) = line {
        line
    } else if covers_half(is_water) {
        mono::water(glyphs)
    } else if covers_half(is_park) {
        if is_ascii { '.' } else { '·' }
    } else {
        ' '
    }
}

/// The set of edges that the line in `mask` crosses, or `None` if there are none.
fn crossed_edges(mask: u64) -> Option<u8> {
    // A line that straddles two cells is drawn only in the right-hand one.
    if mask & !LAST_COLUMN == 0 {
        return None;
    }
    let crosses =
        |edge: &usize| (1..=MAX_CROSSING_WIDTH).contains(&(mask & EDGES[*edge]).count_ones());
    let edges = (0..EDGES.len()).filter(crosses).map(|edge| 1 << edge).sum();
    (edges > 0).then_some(edges)
}
