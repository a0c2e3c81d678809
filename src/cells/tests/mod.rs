//! Tests of fitting single cells, in every glyph set and at every colour depth.

mod colors;
mod optimum;

use ratatui::style::Color;

use super::{Block, Colors, Glyphs, Rgb, fit};

const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];
const CLEAR: [u8; 4] = [0; 4];
const LAND: [u8; 4] = [242, 239, 233, 255];
const WATER: [u8; 4] = [170, 211, 223, 255];

/// Fits one cell, whose sample at each column and row is given by `sample`.
fn fit_one(glyphs: Glyphs, colors: Colors, sample: impl Fn(usize, usize) -> [u8; 4]) -> Block {
    let samples: Vec<_> = (0..64).map(|index| sample(index % 8, index / 8)).collect();
    fit(&samples, 1, glyphs, colors)[0]
}

/// Opaque samples in random colours, from a xorshift generator with a fixed seed.
fn noise(count: usize) -> Vec<[u8; 4]> {
    let mut state = 0x9e37_79b9_7f4a_7c15_u64;
    let next = || {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        [(state >> 16) as u8, (state >> 32) as u8, (state >> 48) as u8, 255]
    };
    std::iter::repeat_with(next).take(count).collect()
}

#[test]
fn mode_names_match_the_command_line() {
    assert_eq!(Glyphs::ALL.map(Glyphs::name).join(" "), "blocks half sextant octant braille ascii");
    assert_eq!(Colors::ALL.map(Colors::name).join(" "), "truecolor 256 16 none");
}

#[test]
fn a_flat_cell_is_a_space_in_its_exact_colour() {
    for glyphs in Glyphs::ALL {
        for sample @ [r, g, b, _] in noise(200).into_iter().chain([BLACK, WHITE]) {
            let color = Color::Rgb(r, g, b);
            let flat =
                Block { glyph: ' ', fg: color, bg: color, mean: [r, g, b], is_marker: false };
            assert_eq!(fit_one(glyphs, Colors::TrueColor, |_, _| sample), flat);
        }
    }
}

#[test]
fn a_block_depends_on_its_own_cell_alone() {
    let image = noise(24 * 16);
    for (glyphs, colors) in Glyphs::ALL.into_iter().flat_map(|g| Colors::ALL.map(|c| (g, c))) {
        let alone = |index: usize| {
            fit_one(glyphs, colors, |x, y| image[(index / 3 * 8 + y) * 24 + index % 3 * 8 + x])
        };
        assert_eq!(fit(&image, 3, glyphs, colors), [0, 1, 2, 3, 4, 5].map(alone));
        assert_eq!(fit(&[], 0, glyphs, colors), []);
    }
}

#[test]
fn braille_dots_draw_the_smaller_side() {
    for (dot, rest) in [(BLACK, WHITE), (WHITE, BLACK)] {
        let corner = |x, y| if x >= 4 && y >= 6 { dot } else { rest };
        let block = fit_one(Glyphs::Braille, Colors::TrueColor, corner);
        assert_eq!((block.glyph, block.fg), ('⢀', Color::Rgb(dot[0], dot[1], dot[2])));
    }
}

#[test]
fn ascii_follows_a_line_and_stays_printable() {
    for colors in Colors::ALL {
        let line = |is_on_line: fn(usize, usize) -> bool| {
            fit_one(Glyphs::Ascii, colors, |x, y| if is_on_line(x, y) { BLACK } else { WHITE })
                .glyph
        };
        assert_eq!(line(|x, _| x == 3 || x == 4), '|');
        assert_eq!(line(|_, y| y >= 6), '_');
        assert_eq!(line(|x, y| x + y == 7), '/');
        assert_eq!(line(|x, y| x == y), '\\');
        for sample in noise(500) {
            let flat = fit_one(Glyphs::Ascii, colors, |_, _| sample);
            let map_edge =
                fit_one(Glyphs::Ascii, colors, |x, _| if x < 4 { sample } else { CLEAR });
            assert!([flat, map_edge].iter().all(|block| matches!(block.glyph, ' '..='~')));
        }
    }
}

#[test]
fn the_terminal_shows_where_there_is_no_map() {
    for (glyphs, colors) in Glyphs::ALL.into_iter().flat_map(|g| Colors::ALL.map(|c| (g, c))) {
        let block = fit_one(glyphs, colors, |_, _| CLEAR);
        assert_eq!((block.glyph, block.fg, block.bg), (' ', Color::Reset, Color::Reset));
    }
    for (glyphs, glyph) in [(Glyphs::Octant, '▄'), (Glyphs::Half, '▄'), (Glyphs::Ascii, '_')] {
        // The clear row inside the lower half must not darken it.
        let block = fit_one(glyphs, Colors::TrueColor, |_, y| if y > 4 { WATER } else { CLEAR });
        let water = Color::Rgb(170, 211, 223);
        assert_eq!((block.glyph, block.fg, block.bg), (glyph, water, Color::Reset));
    }
}

#[test]
fn without_colour_areas_differ_by_texture() {
    for glyphs in Glyphs::ALL {
        let flat = |sample| fit_one(glyphs, Colors::None, |_, _| sample);
        let blocks = [LAND, WATER, BLACK, [200, 250, 204, 255], [110, 110, 110, 255]].map(flat);
        for (index, block) in blocks.iter().enumerate() {
            assert_eq!((block.fg, block.bg), (Color::Reset, Color::Reset));
            assert!(blocks[..index].iter().all(|other| other.glyph != block.glyph));
        }
        assert_eq!([flat(LAND).glyph, flat(WHITE).glyph], [' '; 2]);
        assert_eq!(flat([29, 63, 107, 255]).glyph, flat(WATER).glyph);
    }
}

#[test]
fn without_colour_the_line_is_the_ink() {
    let houses = [217, 208, 201, 255];
    let night = [26, 28, 35, 255];
    let grey = [120, 120, 120, 255];
    for (line, ground) in [(WHITE, houses), (grey, night), (grey, LAND)] {
        let left = |x, _| if x < 4 { line } else { ground };
        assert_eq!(fit_one(Glyphs::Blocks, Colors::None, left).glyph, '▌');
    }
}
