//! Draws the dock's title row: a rule with a name, a summary and a close button.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::app::{Action, Target};
use crate::ui::style::{HEADING, QUIET, STRONG, draw_left_right};
use crate::ui::surface::Surface;

/// If the name and the figures do not both fit, the name is shortened.
pub(super) fn draw(name: &str, figures: Span, close: Action, dock: Rect, surface: &mut Surface) {
    let row = Rect { height: 1, ..dock };
    surface.buffer.set_string(row.x, row.y, "─".repeat(row.width.into()), QUIET);
    let [_, cross] = draw_left_right(
        Line::default(),
        Span::styled(" × ", STRONG.not_dim()),
        row,
        surface.buffer,
    );
    surface.targets.add(cross, Target::Do(close));
    let figures = Span::styled(format!(" {} ", figures.content), figures.style.not_dim());
    let name = Line::styled(format!(" {name} "), HEADING.not_dim());
    draw_left_right(
        name,
        figures,
        Rect { width: row.width.saturating_sub(4), ..row },
        surface.buffer,
    );
}
