//! The help and the inspector.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::style::{HEADING, QUIET, spread};
use super::surface::{CLOSE, Surface, copy};
use crate::app::{App, Page, Row, Target, hints};

const KEYS_WIDTH: u16 = 14;

pub(super) fn draw(app: &App, page: &Page, surface: &mut Surface) {
    let inside = surface.panel(page.title, &hints(app), CLOSE, page.area);
    let width = inside.width / page.columns.len() as u16;
    for (index, column) in page.columns.iter().enumerate() {
        let area = Rect { x: inside.x + index as u16 * width, width, ..inside };
        for (row, line) in column.iter().skip(app.panels().scroll()).zip(area.rows()) {
            let (left, aside, copies) = match row {
                Row::Blank => continue,
                Row::Keys { keys, meaning } => {
                    let keys: Vec<_> = keys
                        .iter()
                        .map(|&(name, key)| (name, Target::CloseAndPress(key)))
                        .collect();
                    surface.keys(&keys, KEYS_WIDTH, meaning, line);
                    continue;
                }
                Row::Heading { text, aside, copies } => {
                    (vec![Span::styled(text, HEADING)], aside.as_str(), copies.as_ref())
                }
                Row::Attribute { name, value, copies } => {
                    (vec![Span::styled(name, QUIET), Span::raw(value)], "", Some(copies))
                }
            };
            let [cells, _] =
                spread(Line::from(left), Span::styled(aside, QUIET), line, surface.buffer);
            copies.into_iter().for_each(|text| surface.targets.add(cells, copy(text)));
        }
    }
}
