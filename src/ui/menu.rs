//! A prompt with its choices.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};
use unicode_width::UnicodeWidthStr;

use super::style::{HEADING, PLAIN, QUIET, SELECTED, panel, spread};
use crate::app::{Action, Layout, Menu};
use crate::text::{shortened, wrapped};

const WIDTH: u16 = 76;
const MOST_ITEMS: usize = 12;

/// Returns where the text cursor stands.
pub(super) fn draw(menu: &Menu<Action>, layout: &Layout, buffer: &mut Buffer) -> Option<Position> {
    let room = layout.room_for(57);
    let width = WIDTH.min(room.width);
    let message = wrapped(&menu.choices.message, usize::from(width).saturating_sub(4));
    let message_rows = if menu.choices.message.is_empty() { 0 } else { message.len() };
    let shown = menu
        .choices
        .rows
        .len()
        .min(MOST_ITEMS)
        .min(usize::from(room.height).saturating_sub(3 + message_rows));
    let height = (shown + message_rows + 3).min(room.height.into()) as u16;
    let area = Rect::new(room.x + (room.width - width) / 2, room.y, width, height);
    let inside = panel(menu.prompt.title(), menu.prompt.hint(), area, buffer);
    let mut rows = inside.rows();

    let prompt = rows.next().filter(|row| row.width > 3)?;
    let field = Rect { x: prompt.x + 2, width: prompt.width - 2, ..prompt };
    let scrolled = menu.input.visual_scroll(usize::from(field.width) - 1);
    buffer.set_string(prompt.x, prompt.y, "›", HEADING);
    Paragraph::new(menu.input.value()).scroll((0, scrolled as u16)).render(field, buffer);

    let first = (menu.choices.selected + 1).saturating_sub(shown);
    for ((index, item), row) in
        menu.choices.rows.iter().enumerate().skip(first).take(shown).zip(&mut rows)
    {
        let is_selected = index == menu.choices.selected;
        let left_over = usize::from(row.width).saturating_sub(item.label.width() + 2);
        let detail = shortened(&item.detail, left_over.max(usize::from(row.width) / 4));
        spread(
            Line::raw(&item.label),
            Span::styled(detail, if is_selected { PLAIN } else { QUIET }),
            row,
            buffer,
        );
        buffer.set_style(row, if is_selected { SELECTED } else { PLAIN });
    }
    for (line, row) in message.into_iter().zip(rows) {
        Line::styled(line, QUIET).render(row, buffer);
    }
    Some(Position::new(
        field.x + menu.input.visual_cursor().saturating_sub(scrolled) as u16,
        field.y,
    ))
}
