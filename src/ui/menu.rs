//! Draws an open prompt: its line of text, its choices and its message.

use ratatui::layout::{Position, Rect, Size};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::style::{HEADING, PLAIN, QUIET, SELECTED, STRONG, draw_left_right};
use super::surface::{CLOSE, Surface};
use crate::app::{Action, App, Menu, MenuShape, Prompt, Target, hints};
use crate::text::shortened;

/// A row's letter and the space after it.
const LETTER_WIDTH: u16 = 2;
/// A row this wide can spare a second space before the distance.
const ROOMY_WIDTH: u16 = 60;

/// Returns where the text cursor stands.
pub(super) fn draw(app: &App, menu: &Menu<Action>, surface: &mut Surface) -> Option<Position> {
    let choices = &menu.choices;
    let is_typed = menu.prompt.is_typed();
    let MenuShape { room, size, rows: shown, message } = menu.shape(app.layout());
    let corner = match menu.prompt {
        Prompt::Spot => beside(app.pointed().cell, size, room),
        _ => Position::new(room.x + (room.width - size.width) / 2, room.y),
    };
    let frame = Rect::from((corner, size));
    let inside = surface.panel(menu.prompt.title(), &hints(app), CLOSE, frame);
    let mut rows = inside.rows();
    let cursor = if is_typed {
        Some(surface.input_line(&menu.input, menu.prompt.placeholder(), rows.next()?)?)
    } else {
        None
    };

    let list = Rect { y: inside.y + u16::from(is_typed), height: shown.len() as u16, ..inside };
    surface.scrollbar(frame, list, shown.start, choices.rows.len());
    let places = choices.rows[shown.clone()].iter().filter_map(|row| row.place.as_ref());
    let way_width = places.map(|place| place.way.width()).max().unwrap_or(0);
    for (index, row) in shown.zip(&mut rows) {
        draw_choice(menu, index, way_width, row, surface);
    }
    for (line, row) in message.into_iter().zip(rows) {
        Line::styled(line, QUIET).render(row, surface.buffer);
    }
    cursor
}

/// Draws the choice with this index: its label on the left, and its detail on the right. A place
/// also has its letter before these, and its distance and direction in the last `way_width` columns.
fn draw_choice(
    menu: &Menu<Action>,
    index: usize,
    way_width: usize,
    row: Rect,
    surface: &mut Surface,
) {
    let choice = &menu.choices.rows[index];
    let is_selected = index == menu.choices.selected;
    let mut text = row;
    if menu.choices.has_marks() {
        let letter = Span::raw(choice.letter().map(String::from).unwrap_or_default());
        let style = if is_selected { STRONG } else { HEADING };
        letter.style(style).render(row, surface.buffer);
        text.x += LETTER_WIDTH.min(text.width);
        text.width = text.width.saturating_sub(LETTER_WIDTH);
    }
    if way_width > 0 {
        let way = choice.place.as_ref().map_or("", |place| &place.way);
        draw_left_right(Line::default(), Span::raw(way), text, surface.buffer);
        let gap = if row.width < ROOMY_WIDTH { 1 } else { 2 };
        text.width = text.width.saturating_sub(way_width as u16 + gap);
    }
    // The detail gets what the label and a gap leave over, but at least a quarter of the row. It
    // gets half if it has the street that tells a feature from others of the same name.
    let is_feature = choice.place.as_ref().is_some_and(|place| place.is_from_layer);
    let least = usize::from(text.width) / if is_feature { 2 } else { 4 };
    let left_over = usize::from(text.width).saturating_sub(choice.label.width() + 2);
    let detail = match &choice.place {
        Some(place) if choice.detail.width() > left_over => &place.short_detail,
        _ => &choice.detail,
    };
    let detail = shortened(detail, left_over.max(least));
    // In the list of notations the detail is the position itself, so it is not dimmed.
    let is_quiet = !is_selected && menu.prompt != Prompt::Notation;
    let detail = Span::styled(detail, if is_quiet { QUIET } else { PLAIN });
    draw_left_right(Line::raw(&choice.label), detail, text, surface.buffer);
    surface.buffer.set_style(row, if is_selected { SELECTED } else { PLAIN });
    surface.targets.add(row, Target::Choice(index));
}

/// The top left corner for a box next to `spot`. The box goes below the spot if it fits, or else
/// above, or else to one side, so that the spot stays visible.
fn beside(spot: Position, size: Size, room: Rect) -> Position {
    let last_x = room.right() - size.width;
    let last_y = room.bottom() - size.height;
    let above = spot.y.checked_sub(size.height).filter(|&y| y >= room.y);
    let y = if spot.y < last_y { Some(spot.y + 1) } else { above };
    let x = match y {
        None if spot.x >= last_x => spot.x.saturating_sub(size.width),
        _ => spot.x + 1,
    };
    Position::new(x.clamp(room.x, last_x), y.unwrap_or(last_y).max(room.y))
}
