//! Draws what lies on top of the map: the mark, the crosshair, the rows of a search, the ruler's next
//! leg, the north arrow and notices.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui::text::Text;
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::pending;
use super::surface::{FRAME_HEIGHT, FRAME_WIDTH, Surface};
use crate::app::{Action, App, Menu, Target};
use crate::render::{Ink, TextOverlay};
use crate::text::{units, wrapped};

/// The room that a notice asks for. If the map is narrower, the notice covers the sidebar too.
const NOTICE_ROOM: Size = Size::new(50, 8);
const MIN_NOTICE_WIDTH: u16 = 24;
/// The background colours of the letters that mark the rows of a search. They differ from water and
/// from road signs.
const LISTED_PLATE: [u8; 3] = [175, 0, 95];
const SELECTED_PLATE: [u8; 3] = [95, 255, 215];
const SIGN_WIDTH: u16 = 3;
/// A letter whose cells are taken moves right and down by the first of these that is free.
#[rustfmt::skip]
const SIGN_SHIFTS: [(i16, i16); 13] = [
    (0, 0), (1, 0), (-1, 0), (2, 0), (-2, 0), (0, 1), (3, 0), (-3, 0), (0, -1), (3, 1), (-3, 1),
    (3, -1), (-3, -1),
];

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    let mut text_overlay = app.map().frame(app.look()).text_overlay(buffer);
    let pointed = app.pointed();
    match app.map().mark {
        // The mark's symbol would hide a live feature's heading, so only crosshair arms are drawn.
        Some(position) if app.live().holds_mark(app.map()) => {
            for cell in app.map().view.cells_of(position) {
                crosshair(cell, true, &mut text_overlay);
            }
        }
        Some(position) => text_overlay.mark(position),
        None => {}
    }
    pending::draw(app, &mut text_overlay);
    if let Some(menu) = app.panels().menu().filter(|menu| menu.choices.has_marks()) {
        listed_places(app, menu, &mut text_overlay);
    } else if app.pointer().is_crosshair() || app.panels().open().is_some() {
        // While a panel is open the pointer does not follow the mouse, so show where it is.
        crosshair(pointed.cell, pointed.mark.is_some(), &mut text_overlay);
    }
    let bearing = app.map().camera().bearing();
    if bearing != 0.0 {
        north_arrow(bearing, app.layout().map, &mut text_overlay);
    }
}

/// Marks the rows of the search that are in sight with their letters, and the centre from which
/// their distances are measured with a cross.
fn listed_places(app: &App, menu: &Menu<Action>, text_overlay: &mut TextOverlay) {
    let map = app.map();
    let choices = &menu.choices;
    if let Some(center) = map.cell_of(app.search().own_view(map).center()) {
        crosshair(
            center,
            map.mark.and_then(|mark| map.cell_of(mark)) == Some(center),
            text_overlay,
        );
    }
    let others = menu.shape(app.layout()).rows.filter(|&index| index != choices.selected);
    let mut taken: Vec<Rect> = Vec::new();
    // The selected row goes first, so that it gets its exact place.
    for index in [choices.selected].into_iter().chain(others) {
        let Some(place) = choices.rows.get(index).and_then(|row| row.place.as_ref()) else {
            continue;
        };
        let Some((letter, cell)) = place.letter.zip(map.cell_of(place.position)) else { continue };
        let (texts, plate) = if index == choices.selected {
            ([format!(">{letter}<"), format!(">{letter}<")], SELECTED_PLATE)
        } else {
            ([format!(" {letter} "), format!("[{letter}]")], LISTED_PLATE)
        };
        let sign_at = |(right, down): (i16, i16)| {
            let x = cell.x.checked_add_signed(right - 1)?;
            Some(Rect::new(x, cell.y.checked_add_signed(down)?, SIGN_WIDTH, 1))
        };
        let is_free = |sign: &Rect| {
            map.view.area.intersection(*sign) == *sign
                && !taken.iter().any(|other| other.intersects(*sign))
        };
        let Some(sign) = SIGN_SHIFTS.into_iter().filter_map(sign_at).find(is_free) else {
            continue;
        };
        text_overlay.write_sign(sign.as_position(), [&texts[0], &texts[1]], plate);
        taken.push(sign);
    }
}

/// Draws an arrow in the top right corner that points north, to the nearest 45°.
fn north_arrow(bearing: f64, pane: Rect, text_overlay: &mut TextOverlay) {
    let [unicode, ascii] = units::arrow(-bearing);
    let arrow = text_overlay.symbol(unicode, ascii);
    let text = format!(" N {arrow} ");
    let x = pane.right().saturating_sub(text.width() as u16 + 1);
    text_overlay.write(Position::new(x, pane.y), &text, Ink::MARK);
}

/// Draws the crosshair without covering labels or markers. An arm is left out if its cell is taken,
/// and a taken middle cell is highlighted instead of overwritten, unless it holds the mark.
fn crosshair(at: Position, is_on_mark: bool, text_overlay: &mut TextOverlay) {
    let horizontal = text_overlay.symbol("─", "-");
    let vertical = text_overlay.symbol("│", "|");
    let arms = [(-2, 0, horizontal), (2, 0, horizontal), (0, -1, vertical), (0, 1, vertical)];
    let arms = arms.map(|(right, down, symbol)| {
        let cell = Position::new(at.x.wrapping_add_signed(right), at.y.wrapping_add_signed(down));
        (!text_overlay.is_occupied(cell)).then_some((cell, symbol))
    });
    if !text_overlay.is_occupied(at) {
        text_overlay.write(at, "+", Ink::STRONG);
    } else if !is_on_mark {
        text_overlay.highlight(at);
    }
    for (cell, symbol) in arms.into_iter().flatten() {
        text_overlay.write(cell, symbol, Ink::STRONG);
    }
}

/// Draws the notice in a box above the footer, so that a long one fits and the credit stays
/// visible. The box stands above or beside the `legend` rather than cover it.
pub(super) fn notice(app: &App, legend: Rect, surface: &mut Surface) {
    let Some(text) = app.panels().notice() else { return };
    let room = app.layout().room_for(NOTICE_ROOM);
    let above = Rect { height: legend.y.saturating_sub(room.y), ..room };
    let beside = Rect { width: legend.x.saturating_sub(room.x), ..room };
    let is_good = |(area, lines): &(Rect, Vec<String>)| {
        let is_whole = usize::from(area.height) == lines.len() + FRAME_HEIGHT;
        is_whole && !area.intersects(legend)
    };
    let rooms = [room, above, beside].into_iter().filter(|room| room.width >= MIN_NOTICE_WIDTH);
    let (area, lines) = (rooms.map(|room| notice_in(room, text)).find(is_good))
        .unwrap_or_else(|| notice_in(room, text));
    app.map().frame(app.look()).make_room(area, surface.buffer);
    let inside = surface.frame("", area);
    if app.panels().has_unconfirmed_copy() {
        surface.targets.add(area, Target::Do(Action::OfferCopiedText));
    }
    lines.into_iter().collect::<Text>().render(inside, surface.buffer);
}

/// The box of a notice in the lower left corner of `room`, and its lines.
fn notice_in(room: Rect, text: &str) -> (Rect, Vec<String>) {
    let lines = wrapped(text, usize::from(room.width).saturating_sub(FRAME_WIDTH));
    let widest = lines.iter().map(|line| line.width() + FRAME_WIDTH).max().unwrap_or(0);
    let width = widest.min(room.width.into()) as u16;
    let height = (lines.len() + FRAME_HEIGHT).min(room.height.into()) as u16;
    (Rect::new(room.x, room.bottom() - height, width, height), lines)
}
