//! The key table as a page, in two columns where they fit.

use ratatui::layout::Constraint;

use super::keys::{Binding, KEY_TABLE};
use super::layout::Layout;
use super::page::{FRAME_WIDTH, Page, Row, framed_height};

const COLUMN_WIDTH: u16 = 38;

pub(super) fn page(layout: &Layout) -> Page {
    let room = layout.between_bars();
    let mut columns = vec![rows(KEY_TABLE)];
    if room.width >= 2 * COLUMN_WIDTH + FRAME_WIDTH {
        for at in 1..KEY_TABLE.len() {
            let split = vec![rows(&KEY_TABLE[..at]), rows(&KEY_TABLE[at..])];
            if framed_height(&split) < framed_height(&columns) {
                columns = split;
            }
        }
    }
    let width = COLUMN_WIDTH * columns.len() as u16 + FRAME_WIDTH;
    let height = framed_height(&columns) as u16;
    let area = room.centered(Constraint::Length(width), Constraint::Length(height));
    Page { title: "Keys", area, columns }
}

fn rows(sections: &[(&str, &[Binding])]) -> Vec<Row> {
    let mut rows = Vec::new();
    for &(heading, bindings) in sections {
        if !rows.is_empty() {
            rows.push(Row::Blank);
        }
        rows.push(Row::Heading { text: heading.into(), aside: String::new(), copies: None });
        for binding in bindings {
            rows.push(Row::Keys { keys: binding.words().collect(), meaning: binding.help });
        }
    }
    rows
}
