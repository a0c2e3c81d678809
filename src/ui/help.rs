//! The key table as a panel, in two columns where they fit.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::text::{Line, Span};

use super::style::{HEADING, STRONG, between_bars, panel, spread};
use crate::app::{KEY_TABLE, Layout};

const COLUMN_WIDTH: u16 = 38;

fn lines(sections: std::ops::Range<usize>) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for (heading, bindings) in &KEY_TABLE[sections] {
        lines.extend((!lines.is_empty()).then(Line::default));
        lines.push(Line::styled(*heading, HEADING));
        lines.extend(bindings.iter().map(|binding| {
            Line::from(vec![
                Span::styled(format!("{:14}", binding.shown_as), STRONG),
                binding.help.into(),
            ])
        }));
    }
    lines
}

/// Also keeps `scroll` within the text.
pub(super) fn draw(scroll: &mut usize, layout: &Layout, buffer: &mut Buffer) {
    let (room, all) = (between_bars(layout), KEY_TABLE.len());
    let height = |columns: &Vec<Vec<Line>>| columns.iter().map(Vec::len).max().unwrap_or(0);
    let splits = (1..all).map(|at| vec![lines(0..at), lines(at..all)]);
    let columns = splits.filter(|_| room.width >= 2 * COLUMN_WIDTH + 4).min_by_key(height);
    let columns = columns.unwrap_or_else(|| vec![lines(0..all)]);
    let size = [COLUMN_WIDTH * columns.len() as u16 + 4, height(&columns) as u16 + 2];
    let area = room.centered(Constraint::Length(size[0]), Constraint::Length(size[1]));
    let hidden = usize::from(size[1] - area.height);
    *scroll = hidden.min(*scroll);
    let inside = panel(
        "Keys",
        if hidden > 0 { "↓ for more, Esc closes" } else { "Esc closes" },
        area,
        buffer,
    );
    for (column, x) in columns.into_iter().zip((inside.x..).step_by(COLUMN_WIDTH.into())) {
        let rows = Rect { x, width: COLUMN_WIDTH, ..inside }.intersection(inside).rows();
        for (line, row) in column.into_iter().skip(*scroll).zip(rows) {
            spread(line, Span::raw(""), row, buffer);
        }
    }
}
