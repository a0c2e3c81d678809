//! Compares the fits with a brute-force search. The glyphs' shapes are taken from Unicode's charts,
//! and not from the code under test.

use ratatui::symbols::pixel::{OCTANTS, SEXTANTS};

use super::*;

/// Whether `glyph` covers column `x` and row `y` of an 8×24 grid. With 24 rows, both eighths and
/// thirds of a cell are whole rows.
fn covers(glyph: char, x: usize, y: usize) -> bool {
    // The masks of the quadrant glyphs from U+2596 on.
    const QUADRANT_MASKS: [usize; 10] = [4, 8, 1, 13, 9, 7, 11, 2, 6, 14];
    // The bit of a braille code point for each dot, in row-major order.
    const BRAILLE_BITS: [usize; 8] = [0, 3, 1, 4, 2, 5, 6, 7];

    let code = glyph as usize;
    // The index of the part that holds the point, in a grid of two columns.
    let part = |rows: usize| y * rows / 24 * 2 + x / 4;
    let has_bit = |mask: usize, bit: usize| mask >> bit & 1 == 1;
    let mask_in = |table: &[char]| table.iter().position(|&other| other == glyph);
    match glyph {
        // Lower eighths grow from U+2581, and left eighths shrink towards U+258F.
        '▁'..='█' => 7 - y / 3 < code - 0x2580,
        '▉'..='▏' => x < 0x2590 - code,
        '▖'..='▟' => has_bit(QUADRANT_MASKS[code - 0x2596], part(2)),
        '⠀'..='⣿' => has_bit(code, BRAILLE_BITS[part(4)]),
        _ => match mask_in(&SEXTANTS) {
            Some(mask) => has_bit(mask, part(3)),
            None => has_bit(mask_in(&OCTANTS).unwrap(), part(4)),
        },
    }
}

/// The squared error of `glyph` in its best colours, and those colours: first the ink, then the
/// paper.
fn error_and_colors(cell: &[[u8; 4]], glyph: char) -> (f64, [[f64; 3]; 2]) {
    let mut sides = [Vec::new(), Vec::new()];
    for y in 0..24 {
        for x in 0..8 {
            let side = if covers(glyph, x, y) { 0 } else { 1 };
            sides[side].push(cell[y / 3 * 8 + x].map(f64::from));
        }
    }
    let mut error = 0.0;
    let means = sides.map(|side| {
        [0, 1, 2].map(|channel| {
            let mean = side.iter().map(|sample| sample[channel]).sum::<f64>() / side.len() as f64;
            error += side.iter().map(|sample| (sample[channel] - mean).powi(2)).sum::<f64>();
            mean
        })
    });
    (error, means)
}

/// Checks on random cells that the fit picks the best glyph of `set`, in the mean colours of its
/// sides.
fn assert_optimal(glyphs: Glyphs, set: &[char], cells: usize) {
    for cell in noise(64 * cells).chunks(64) {
        let block = fit(cell, 1, glyphs, Colors::TrueColor)[0];
        assert!(set.contains(&block.glyph), "{block:?}");
        let min_error =
            set.iter().map(|&glyph| error_and_colors(cell, glyph).0).fold(f64::MAX, f64::min);
        let (error, means) = error_and_colors(cell, block.glyph);
        assert!(error <= min_error + 0.1, "{block:?} leaves {error}, the best {min_error}");
        for (color, mean) in [block.fg, block.bg].into_iter().zip(means) {
            let Color::Rgb(r, g, b) = color else { panic!("{block:?}") };
            assert!(
                (0..3).all(|channel| (f64::from([r, g, b][channel]) - mean[channel]).abs() < 0.501)
            );
        }
    }
}

#[test]
fn blocks_are_the_best_of_quadrants_and_eighths() {
    let set: Vec<_> = ('▁'..='▐').chain('▖'..='▟').chain(['▀']).collect();
    assert_optimal(Glyphs::Blocks, &set, 500);
}

#[test]
fn half_blocks_take_the_mean_of_each_half() {
    assert_optimal(Glyphs::Half, &['▄'], 50);
}

#[test]
fn grids_are_the_best_of_all_their_patterns() {
    assert_optimal(Glyphs::Sextant, &SEXTANTS, 100);
    assert_optimal(Glyphs::Octant, &OCTANTS, 50);
    assert_optimal(Glyphs::Braille, &('⠀'..='⣿').collect::<Vec<_>>(), 50);
}
