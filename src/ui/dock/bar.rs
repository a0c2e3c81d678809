//! Draws one bar of a chart, to an eighth of a cell.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use crate::cells::Glyphs;

/// The glyphs for a cell that is filled from zero to eight eighths.
const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
const ASCII_EIGHTHS: [char; 9] = [' ', '_', '_', '.', '.', ':', ':', '#', '#'];

pub(super) struct Bar {
    /// The bar's height from 0 to 1, or `None` for no bar. One of height 0 still gets an eighth.
    pub share: Option<f64>,
    pub style: Style,
    /// Whether a line goes on from the bar to the top of the chart.
    pub is_marked: bool,
}

impl Bar {
    pub fn draw(&self, x: u16, chart: Rect, glyphs: Glyphs, buffer: &mut Buffer) {
        let eighths = if glyphs == Glyphs::Ascii { ASCII_EIGHTHS } else { EIGHTHS };
        let most = f64::from(chart.height * 8) - 1.0;
        let filled = self.share.map_or(0, |share| 1 + (share * most).round() as u16);
        for row in 0..chart.height {
            let glyph = eighths[usize::from(filled.saturating_sub(row * 8).min(8))];
            let glyph = if self.is_marked && glyph == ' ' { '│' } else { glyph };
            buffer[(x, chart.bottom() - 1 - row)].set_char(glyph).set_style(self.style);
        }
    }
}
