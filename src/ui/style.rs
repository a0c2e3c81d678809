//! The look of everything around the map. It keeps to the terminal's own
//! colours, so that it suits light and dark backgrounds alike.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::cells::Colors;
use crate::text::shortened;

/// Mid-tones, which the sixteen named colours do not reliably have.
const BLUE: Color = Color::Indexed(32);
const ORANGE: Color = Color::Indexed(166);

pub(super) const PLAIN: Style = Style::new();
pub(super) const QUIET: Style = Style::new().dim();
pub(super) const STRONG: Style = Style::new().bold();
pub(super) const HEADING: Style = Style::new().bold().fg(BLUE);
pub(super) const WARNING: Style = Style::new().bold().fg(ORANGE);
pub(super) const SELECTED: Style = Style::new().reversed();

/// One row with a text at each end. The right one wins where both do not fit.
/// Returns the cells of each.
pub(super) fn spread(left: Line, right: Span, row: Rect, buffer: &mut Buffer) -> [Rect; 2] {
    if row.is_empty() {
        return [Rect::ZERO; 2];
    }
    let right_text = shortened(&right.content, row.width.into());
    let right_start = row.right() - right_text.width() as u16;
    buffer.set_string(right_start, row.y, &right_text, right.style);
    let mut x = row.x;
    let end = right_start.saturating_sub(u16::from(!right_text.is_empty()));
    for span in &left.spans {
        let text = shortened(&span.content, end.saturating_sub(x).into());
        x = buffer.set_stringn(x, row.y, &text, usize::MAX, left.style.patch(span.style)).0;
    }
    [
        Rect { width: x - row.x, ..row },
        Rect { x: right_start, width: row.right() - right_start, ..row },
    ]
}

/// Keeps the accents within what the terminal has.
pub(super) fn reduce_to(colors: Colors, buffer: &mut Buffer) {
    let [blue, orange] = match colors {
        Colors::TrueColor | Colors::Ansi256 => return,
        Colors::Ansi16 => [Color::LightBlue, Color::Red],
        Colors::None => [Color::Reset; 2],
    };
    for cell in &mut buffer.content {
        cell.fg = match cell.fg {
            BLUE => blue,
            ORANGE => orange,
            other => other,
        };
    }
}
