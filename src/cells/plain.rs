//! A flat drawing in characters alone: dark lines on white become line-drawing characters,
//! blue is water and green is dotted.

use super::cell::Cell;
use super::{Glyphs, Rgb, SAMPLES, luma, mono};

/// By the edges that a line crosses: 1 for left, 2 for right, 4 for top and 8 for bottom.
const LIGHT: [char; 16] =
    [' ', '─', '─', '─', '│', '╯', '╰', '┴', '│', '╮', '╭', '┬', '│', '┤', '├', '┼'];
const HEAVY: [char; 16] =
    [' ', '━', '━', '━', '┃', '┛', '┗', '┻', '┃', '┓', '┏', '┳', '┃', '┫', '┣', '╋'];
const ASCII: &[u8; 16] = b" ---|/\\+|\\/+|+++";

const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;
const LAST_COLUMN: u64 = FIRST_COLUMN << 7;
const EDGES: [u64; 4] = [FIRST_COLUMN, LAST_COLUMN, 0xff, 0xff << 56];

fn is_water([red, _, blue]: Rgb) -> bool {
    blue >= 200 && red < 110
}

pub(super) fn glyph(cell: &Cell, glyphs: Glyphs) -> char {
    let mask_of = |test: fn(Rgb) -> bool| {
        cell.samples().enumerate().map(|(bit, sample)| u64::from(test(sample)) << bit).sum::<u64>()
    };
    let covers_half = |test| mask_of(test).count_ones() as usize * 2 >= SAMPLES * SAMPLES;
    let lines = mask_of(|sample| !is_water(sample) && luma(sample) < 170.0);
    let heavy = mask_of(|sample| sample == [0; 3]);
    let is_ascii = glyphs == Glyphs::Ascii;
    let line = match glyphs {
        Glyphs::Sextant | Glyphs::Octant | Glyphs::Braille => {
            let mask: [_; SAMPLES * SAMPLES] =
                std::array::from_fn(|bit| [255 * (lines >> bit & 1) as u8; 4]);
            mono::line(&Cell::cut(&mask, 0), glyphs)
        }
        Glyphs::Ascii => crossed_edges(lines).map(|edges| match ASCII[edges] {
            b'-' if heavy != 0 => '=',
            stroke => stroke.into(),
        }),
        _ => (crossed_edges(heavy).map(|edges| HEAVY[edges]))
            .or(crossed_edges(lines).map(|edges| LIGHT[edges])),
    };
    match line {
        Some(line) => line,
        None if covers_half(is_water) => mono::water(glyphs),
        None if covers_half(|[red, green, _]| green > 200 && red < 200) => {
            if is_ascii {
                '.'
            } else {
                '·'
            }
        }
        None => ' ',
    }
}

/// A line that runs along an edge does not cross it. One that straddles two cells is the
/// right-hand one's.
fn crossed_edges(mask: u64) -> Option<usize> {
    let crosses = |edge: &usize| (1..=5).contains(&(mask & EDGES[*edge]).count_ones());
    let edges = (0..EDGES.len()).filter(crosses).map(|edge| 1 << edge).sum();
    (mask & !LAST_COLUMN != 0 && edges > 0).then_some(edges)
}
