//! The fits against a brute-force search, with shapes taken from Unicode's charts.

use ratatui::symbols::pixel::{OCTANTS, SEXTANTS};

use super::*;

/// Whether `glyph` covers column `x` of 8 in row `y` of 24, where thirds are whole rows.
fn covers(glyph: char, x: usize, y: usize) -> bool {
    let bit = |mask: usize, rows: usize| mask >> (y * rows / 24 * 2 + x / 4) & 1 == 1;
    let place = |table: &[char]| table.iter().position(|&other| other == glyph);
    match glyph {
        '▁'..='█' => 7 - y / 3 < glyph as usize - 0x2580,
        '▉'..='▏' => x < 0x2590 - glyph as usize,
        '▖'..='▟' => bit([4, 8, 1, 13, 9, 7, 11, 2, 6, 14][glyph as usize - 0x2596], 2),
        '⠀'..='⣿' => glyph as usize >> [0, 3, 1, 4, 2, 5, 6, 7][y / 6 * 2 + x / 4] & 1 == 1,
        _ => place(&SEXTANTS).map_or_else(|| bit(place(&OCTANTS).unwrap(), 4), |mask| bit(mask, 3)),
    }
}

/// The squared error of `glyph` in its best colours, and those: ink, then paper.
fn paint(cell: &[[u8; 4]], glyph: char) -> (f64, [[f64; 3]; 2]) {
    let mut sides = [Vec::new(), Vec::new()];
    for (x, y) in (0..192).map(|at| (at % 8, at / 8)) {
        sides[usize::from(!covers(glyph, x, y))].push(cell[y / 3 * 8 + x].map(f64::from));
    }
    let mut error = 0.0;
    let means = sides.map(|side| {
        [0, 1, 2].map(|c| {
            let mean = side.iter().map(|sample| sample[c]).sum::<f64>() / side.len() as f64;
            error += side.iter().map(|sample| (sample[c] - mean).powi(2)).sum::<f64>();
            mean
        })
    });
    (error, means)
}

fn assert_optimal(glyphs: Glyphs, set: &[char], cells: usize) {
    for cell in noise(64 * cells).chunks(64) {
        let block = fit(cell, 1, glyphs, Colors::TrueColor)[0];
        assert!(set.contains(&block.glyph), "{block:?}");
        let least = set.iter().map(|&glyph| paint(cell, glyph).0).fold(f64::MAX, f64::min);
        let (error, means) = paint(cell, block.glyph);
        assert!(error <= least + 0.1, "{block:?} leaves {error}, the best {least}");
        for (color, mean) in [block.fg, block.bg].into_iter().zip(means) {
            let Color::Rgb(r, g, b) = color else { panic!("{block:?}") };
            assert!((0..3).all(|c| (f64::from([r, g, b][c]) - mean[c]).abs() < 0.501));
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
