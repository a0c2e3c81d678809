//! Draws an open prompt: its line of text, its choices and its message.

use ratatui::layout::{Position, Rect, Size};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::style::{PLAIN, QUIET, SELECTED, draw_left_right};
use super::surface::{CLOSE, FRAME_HEIGHT, FRAME_WIDTH, Surface};
use crate::app::{Action, App, Menu, Prompt, Target, hints};
use crate::text::{shortened, wrapped};

const WIDTH: u16 = 76;
/// If the map is narrower than this, the menu covers the sidebar too.
const MIN_WIDTH: u16 = 37;
const MAX_SPOT_MENU_WIDTH: usize = 44;
const MAX_VISIBLE_ROWS: usize = 12;

/// Returns where the text cursor stands.
pub(super) fn draw(app: &App, menu: &Menu<Action>, surface: &mut Surface) -> Option<Position> {
    let choices = &menu.choices;
    let is_typed = menu.prompt.is_typed();
    let room = app.layout().room_for(Size::new(MIN_WIDTH, u16::MAX));
    let width = wanted_width(menu).min(room.width);
    let mut message = Vec::new();
    if !choices.message.is_empty() {
        message = wrapped(&choices.message, usize::from(width).saturating_sub(FRAME_WIDTH));
    }
    let other_rows = FRAME_HEIGHT + usize::from(is_typed) + message.len();
    // These two lists are short, and are of most use when they show whole.
    let shows_all = matches!(menu.prompt, Prompt::Notation | Prompt::Spot);
    let max_rows = if shows_all { usize::MAX } else { MAX_VISIBLE_ROWS };
    let shown =
        choices.rows.len().min(max_rows).min(usize::from(room.height).saturating_sub(other_rows));
    let size = Size::new(width, (shown + other_rows).min(room.height.into()) as u16);
    let corner = match menu.prompt {
        Prompt::Spot => beside(app.pointed().cell, size, room),
        _ => Position::new(room.x + (room.width - width) / 2, room.y),
    };
    let frame = Rect::from((corner, size));
    let inside = surface.panel(menu.prompt.title(), &hints(app), CLOSE, frame);
    let mut rows = inside.rows();
    let cursor = if is_typed {
        Some(surface.input_line(&menu.input, menu.prompt.placeholder(), rows.next()?)?)
    } else {
        None
    };

    // The list scrolls just far enough to show the selected row.
    let first = (choices.selected + 1).saturating_sub(shown);
    let list = Rect { y: inside.y + u16::from(is_typed), height: shown as u16, ..inside };
    surface.scrollbar(frame, list, first, choices.rows.len());
    for (index, row) in (first..choices.rows.len()).take(shown).zip(&mut rows) {
        draw_choice(menu, index, row, surface);
    }
    for (line, row) in message.into_iter().zip(rows) {
        Line::styled(line, QUIET).render(row, surface.buffer);
    }
    cursor
}

/// Draws the choice with this index: its label on the left, and its detail on the right.
fn draw_choice(menu: &Menu<Action>, index: usize, row: Rect, surface: &mut Surface) {
    let choice = &menu.choices.rows[index];
    let is_selected = index == menu.choices.selected;
    // The detail gets what the label and a gap leave over, but at least a quarter of the row.
    let left_over = usize::from(row.width).saturating_sub(choice.label.width() + 2);
    let detail = shortened(&choice.detail, left_over.max(usize::from(row.width) / 4));
    // In the list of notations the detail is the position itself, so it is not dimmed.
    let is_quiet = !is_selected && menu.prompt != Prompt::Notation;
    let detail = Span::styled(detail, if is_quiet { QUIET } else { PLAIN });
    draw_left_right(Line::raw(&choice.label), detail, row, surface.buffer);
    surface.buffer.set_style(row, if is_selected { SELECTED } else { PLAIN });
    surface.targets.add(row, Target::Choice(index));
}

/// The context menu is only as wide as its rows need. All other menus have the same width.
fn wanted_width(menu: &Menu<Action>) -> u16 {
    /// The frame, and the key that is shown after a label.
    const EXTRA_WIDTH: usize = 7;
    const WIDTH_WITHOUT_ROWS: usize = 24;
    if menu.prompt != Prompt::Spot {
        return WIDTH;
    }
    let widest = menu.choices.rows.iter().map(|row| row.label.width() + EXTRA_WIDTH).max();
    widest.unwrap_or(WIDTH_WITHOUT_ROWS).min(MAX_SPOT_MENU_WIDTH) as u16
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
