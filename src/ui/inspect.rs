//! The features under the pointer, with their attributes.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::style::{HEADING, QUIET, panel, spread};
use crate::app::Layout;
use crate::text::{Description, shortened, wrapped};

const WIDTH: u16 = 44;
const KEY_WIDTH: usize = 13;

/// On the side away from the pointer. Also keeps `scroll` within the text.
pub(super) fn draw(
    found: &[Description],
    scroll: &mut usize,
    pointer: Position,
    layout: &Layout,
    buffer: &mut Buffer,
) {
    let (room, width) = (layout.map, WIDTH.min(layout.map.width));
    let text_width = usize::from(width).saturating_sub(4);
    let mut rows = Vec::new();
    for Description { name, source, attributes } in found {
        let (title, aside) = if name.is_empty() { (source, "") } else { (name, source.as_str()) };
        let aside = if title.width() + aside.width() < text_width { aside } else { "" };
        rows.extend(
            wrapped(title, text_width).into_iter().map(|line| (Line::styled(line, HEADING), aside)),
        );
        for (key, value) in attributes {
            let key = shortened(key, KEY_WIDTH);
            let keys = [format!(" {key}{} ", " ".repeat(KEY_WIDTH - key.width()))]
                .into_iter()
                .chain(std::iter::repeat(" ".repeat(KEY_WIDTH + 2)));
            let lines = wrapped(&shortened(value, 400), text_width.saturating_sub(KEY_WIDTH + 2));
            rows.extend(
                keys.zip(lines).map(|(key, line)| {
                    (Line::from(vec![Span::styled(key, QUIET), line.into()]), "")
                }),
            );
        }
    }
    let height = (rows.len() + 2).min(room.height.into()) as u16;
    let x = if pointer.x < room.x + room.width / 2 { room.right() - width } else { room.x };
    let hidden = (rows.len() + 2).saturating_sub(height.into());
    *scroll = hidden.min(*scroll);
    let hint = if hidden > 0 { "↓ for more, Esc closes" } else { "Esc closes" };
    let inside = panel("Here", hint, Rect::new(x, room.y, width, height), buffer);
    for ((line, aside), row) in rows.into_iter().skip(*scroll).zip(inside.rows()) {
        spread(line, Span::styled(aside, QUIET), row, buffer);
    }
}
