//! Draws a page: the help, the inspector or the card of a found place.

use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};

use super::style::{HEADING, QUIET, STRONG, draw_left_right};
use super::surface::{CLOSE, Surface, copy};
use crate::app::{App, CARD_HINTS, Page, Panel, Row, TERM_WIDTH, Target, hints};

const SEARCH_PLACEHOLDER: &str =
    "type to search: a key, or a word such as mouse, sidebar or measure";

/// Returns where the text cursor stands, if the page has a line to type in.
pub(super) fn draw(app: &App, page: &Page, surface: &mut Surface) -> Option<Position> {
    let mut list = surface.panel(&page.title, &hints(app), CLOSE, page.area);
    let mut cursor = None;
    if let Some(Panel::Help { search }) = app.panels().open() {
        cursor = surface.input_line(search, SEARCH_PLACEHOLDER, list.rows().next()?);
        list = Rect { y: list.y + 1, height: list.height - 1, ..list };
    }
    let first = app.panels().scroll();
    surface.scrollbar(page.area, list, first, page.rows.len());
    for (row, area) in page.rows.iter().skip(first).zip(list.rows()) {
        draw_row(row, area, surface);
    }
    cursor
}

pub(super) fn draw_card(card: &Page, surface: &mut Surface) {
    let inside = surface.panel(&card.title, &CARD_HINTS, CLOSE, card.area);
    for (row, area) in card.rows.iter().zip(inside.rows()) {
        draw_row(row, area, surface);
    }
}

fn draw_row(row: &Row, area: Rect, surface: &mut Surface) {
    let (spans, aside, on_click) = match row {
        Row::Blank => return,
        Row::Heading { text, aside, copies } => {
            (vec![Span::styled(text, HEADING)], aside.as_str(), copies.as_deref().map(copy))
        }
        Row::Definition { term, text, aside, click_presses } => {
            let term = format!("{term:width$}", width = TERM_WIDTH.into());
            let spans = vec![Span::styled(term, STRONG), Span::raw(text)];
            (spans, aside.as_str(), click_presses.map(Target::CloseAndPress))
        }
        Row::Attribute { name, value, copies } => {
            (vec![Span::styled(name, QUIET), Span::raw(value)], "", Some(copy(copies)))
        }
    };
    let [cells, _] =
        draw_left_right(Line::from(spans), Span::styled(aside, QUIET), area, surface.buffer);
    if let Some(target) = on_click {
        surface.targets.add(cells, target);
    }
}
