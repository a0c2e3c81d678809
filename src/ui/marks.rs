//! What stands on the map itself: the mark, the crosshair, north, and notices.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Modifier;
use ratatui::text::Text;
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::surface::Surface;
use crate::app::{App, RULER_COLOR};
use crate::coords::LatLon;
use crate::features::measure;
use crate::render::{Ink, Lettering};
use crate::text::wrapped;

/// On the ruler's next leg. Each is sent anew whenever the pointer moves.
const MOST_DOTS: usize = 8;

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    let mut lettering = app.map().lettering(app.look(), buffer);
    let pointed = app.pointed();
    match app.map().mark {
        // The mark would hide which way the feature heads.
        Some(position) if app.live().holds_mark(app.map()) => {
            app.map()
                .cells_of(position)
                .into_iter()
                .for_each(|cell| crosshair(cell, true, &mut lettering));
        }
        Some(position) => lettering.mark(position),
        None => {}
    }
    if let Some(leg) = app.ruler().next_leg(pointed.place()) {
        next_leg(app, leg, &mut lettering);
    }
    // An open panel holds the pointer where it was.
    if app.pointer().is_crosshair() || app.panels().open().is_some() {
        crosshair(pointed.cell, pointed.mark.is_some(), &mut lettering);
    }
    let pane = app.layout().map;
    let bearing = app.map().camera().bearing();
    if bearing != 0.0 {
        let octant = ((360.0 - bearing) / 45.0).round() as usize % 8;
        let arrow = lettering.symbol(
            ["↑", "↗", "→", "↘", "↓", "↙", "←", "↖"][octant],
            ["^", "/^", ">", "\\v", "v", "v/", "<", "^\\"][octant],
        );
        let text = format!(" N {arrow} ");
        lettering.write(
            Position::new(pane.right().saturating_sub(text.width() as u16 + 1), pane.y),
            &text,
            Ink::MARK,
        );
    }
}

fn next_leg(app: &App, leg: [LatLon; 2], lettering: &mut Lettering) {
    let mut cells: Vec<_> = measure::geodesic_through(&leg)
        .into_iter()
        .filter_map(|at| app.map().cell_of(at))
        .collect();
    cells.dedup();
    cells.pop();
    let dot = lettering.symbol("•", "*");
    let spacing = cells.len().div_ceil(MOST_DOTS).max(2);
    for cell in cells.into_iter().step_by(spacing) {
        if !lettering.is_occupied(cell) {
            lettering.write(cell, dot, Ink::like(RULER_COLOR, Modifier::BOLD));
        }
    }
}

/// It covers no letter and no marker: its arms give way, and its middle points them out.
fn crosshair(at: Position, is_on_mark: bool, lettering: &mut Lettering) {
    let level = lettering.symbol("─", "-");
    let upright = lettering.symbol("│", "|");
    let arms = [(-2, 0, level), (2, 0, level), (0, -1, upright), (0, 1, upright)];
    let arms = arms.map(|(right, down, symbol)| {
        let cell = Position::new(at.x.wrapping_add_signed(right), at.y.wrapping_add_signed(down));
        (!lettering.is_occupied(cell)).then_some((cell, symbol))
    });
    match lettering.is_occupied(at) {
        true if is_on_mark => {}
        true => lettering.highlight(at),
        false => lettering.write(at, "+", Ink::STRONG),
    }
    arms.into_iter()
        .flatten()
        .for_each(|(cell, symbol)| lettering.write(cell, symbol, Ink::STRONG));
}

/// In a box above the footer, so that a long one is whole and the credit stays.
pub(super) fn notice(app: &App, surface: &mut Surface) {
    let Some(text) = app.panels().notice() else { return };
    let room = app.layout().room_for(Size::new(50, 8));
    let lines = wrapped(text, usize::from(room.width).saturating_sub(4));
    let width =
        lines.iter().map(|line| line.width() + 4).max().unwrap_or(0).min(room.width.into()) as u16;
    let height = (lines.len() + 2).min(room.height.into()) as u16;
    let inside = surface.frame("", Rect::new(room.x, room.bottom() - height, width, height));
    Text::from_iter(lines).render(inside, surface.buffer);
}
