//! The help and the inspector.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::style::{HEADING, QUIET, STRONG, panel, spread};
use crate::app::{Page, Row};

pub(super) fn draw(page: &Page, scroll: usize, buffer: &mut Buffer) {
    let hint = if scroll < page.overflow() { "↓ for more, Esc closes" } else { "Esc closes" };
    let inside = panel(page.title, hint, page.area, buffer);
    let width = inside.width / page.columns.len() as u16;
    for (index, column) in page.columns.iter().enumerate() {
        let area = Rect { x: inside.x + index as u16 * width, width, ..inside };
        for (row, line) in column.iter().skip(scroll).zip(area.rows()) {
            let (left, aside) = match row {
                Row::Blank => continue,
                Row::Heading { text, aside } => (vec![Span::styled(text, HEADING)], aside.as_str()),
                Row::Key { keys, meaning } => {
                    (vec![Span::styled(keys, STRONG), Span::raw(*meaning)], "")
                }
                Row::Attribute { name, value } => {
                    (vec![Span::styled(name, QUIET), Span::raw(value)], "")
                }
            };
            spread(Line::from(left), Span::styled(aside, QUIET), line, buffer);
        }
    }
}
