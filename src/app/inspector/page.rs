//! Descriptions as a page.

use ratatui::layout::{Position, Rect};
use unicode_width::UnicodeWidthStr;

use crate::app::page::{FRAME_WIDTH, Page, Row, framed_height};
use crate::text::{Description, shortened, wrapped};

const WIDTH: u16 = 44;
const NAME_WIDTH: usize = 13;
const LONGEST_VALUE: usize = 400;

/// On the side of the map that is away from the pointer.
pub(in crate::app) fn page(found: &[Description], pointer: Position, map: Rect) -> Page {
    let width = WIDTH.min(map.width);
    let text_width = usize::from(width.saturating_sub(FRAME_WIDTH));
    let columns = vec![found.iter().flat_map(|each| rows(each, text_width)).collect()];
    let height = framed_height(&columns).min(map.height.into()) as u16;
    let x = if pointer.x < map.x + map.width / 2 { map.right() - width } else { map.x };
    Page { title: "Here", area: Rect::new(x, map.y, width, height), columns }
}

fn rows(description: &Description, width: usize) -> Vec<Row> {
    let Description { name, source, attributes } = description;
    let (title, aside) = if name.is_empty() { (source, "") } else { (name, source.as_str()) };
    let aside = if title.width() + aside.width() < width { aside } else { "" };
    let mut rows = Vec::new();
    for text in wrapped(title, width) {
        rows.push(Row::Heading { text, aside: aside.into() });
    }
    for (name, value) in attributes {
        let mut name = shortened(name, NAME_WIDTH);
        let value = shortened(value, LONGEST_VALUE);
        for value in wrapped(&value, width.saturating_sub(NAME_WIDTH + 2)) {
            let padding = " ".repeat(NAME_WIDTH - name.width());
            rows.push(Row::Attribute { name: format!(" {name}{padding} "), value });
            name.clear();
        }
    }
    rows
}
