//! The text styles of everything around the map. They mostly use the terminal's own colours, so
//! that they suit light and dark backgrounds alike.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::cells::Colors;
use crate::text::shortened;

/// The two accent colours are mid-tones, which the sixteen named colours do not reliably provide.
const BLUE: Color = Color::Indexed(32);
const ORANGE: Color = Color::Indexed(166);

pub(super) const PLAIN: Style = Style::new();
pub(super) const QUIET: Style = Style::new().dim();
pub(super) const STRONG: Style = Style::new().bold();
pub(super) const HEADING: Style = Style::new().bold().fg(BLUE);
pub(super) const WARNING: Style = Style::new().bold().fg(ORANGE);
pub(super) const SELECTED: Style = Style::new().reversed();

/// Draws one text at the left end of a row and another at the right end. If they do not both fit,
/// the left one is shortened. Returns the areas that the two texts cover.
pub(super) fn draw_left_right(
    left: Line,
    right: Span,
    row: Rect,
    buffer: &mut Buffer,
) -> [Rect; 2] {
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

/// Replaces the accent colours if the terminal has fewer than 256 colours.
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
