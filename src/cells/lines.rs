//! The glyphs for thin lines. A fitted glyph makes a thin line ragged and faint, so such lines are
//! drawn with box-drawing characters or with braille dots.

use ratatui::symbols::braille::BRAILLE;

use super::Glyphs;

/// The edges of a cell through which a line leaves it. A set of them is their sum.
pub(crate) mod edge {
    pub const LEFT: u8 = 1;
    pub const RIGHT: u8 = 2;
    pub const TOP: u8 = 4;
    pub const BOTTOM: u8 = 8;
}

/// The columns and rows of dots in a cell.
pub(crate) const DOTS: (usize, usize) = (2, 4);

/// Indexed by a set of edges.
const LIGHT: [char; 16] =
    [' ', '─', '─', '─', '│', '╯', '╰', '┴', '│', '╮', '╭', '┬', '│', '┤', '├', '┼'];
const HEAVY: [char; 16] =
    [' ', '━', '━', '━', '┃', '┛', '┗', '┻', '┃', '┓', '┏', '┳', '┃', '┫', '┣', '╋'];
const ASCII: &[u8; 16] = b" ---|/\\+|\\/+|+++";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stroke {
    Dashed,
    Light,
    Heavy,
}

impl Stroke {
    /// The character that joins the middle of a cell to these edges.
    pub fn glyph(self, edges: u8, glyphs: Glyphs) -> char {
        let edges = usize::from(edges);
        let light = if glyphs == Glyphs::Ascii { ASCII[edges].into() } else { LIGHT[edges] };
        match (self, light) {
            (Self::Dashed, '─') => '╌',
            (Self::Dashed, '│') => '╎',
            (Self::Dashed, '|') => ':',
            (Self::Heavy, '-') => '=',
            (Self::Heavy, _) if glyphs != Glyphs::Ascii => HEAVY[edges],
            _ => light,
        }
    }
}

impl Glyphs {
    /// Whether dotted lines are drawn in braille. The other sets are for fonts that have little.
    pub(crate) fn has_dots(self) -> bool {
        !matches!(self, Self::Half | Self::Ascii)
    }

    /// The character for a piece of a dotted line. `dots` has a bit for each of the cell's dots, row
    /// by row from the lowest bit.
    pub(crate) fn dotted(self, dots: u8) -> char {
        let is_steep = dots.count_ones() as usize > DOTS.0;
        match self {
            _ if self.has_dots() => BRAILLE[usize::from(dots)],
            _ if is_steep => ':',
            Self::Ascii => '.',
            _ => '·',
        }
    }
}
