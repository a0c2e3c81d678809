//! What stands on the map itself: the mark, the crosshair, north, and notices.

use crate::text::wrapped;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Text;
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::style::panel;
use crate::app::App;
use crate::render::{Ink, Lettering};

pub(super) fn draw(app: &App, buffer: &mut Buffer) {
    let mut lettering = app.map().lettering(app.look(), buffer);
    if app.pointer().is_crosshair() {
        crosshair(app.pointed().cell, &mut lettering);
    }
    if let Some(position) = app.navigation().mark() {
        lettering.mark(position);
    }
    let (pane, bearing) = (app.layout().map, app.map().camera().bearing());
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

fn crosshair(at: Position, lettering: &mut Lettering) {
    let (level, upright) = (lettering.symbol("─", "-"), lettering.symbol("│", "|"));
    let parts = [(0, 0, "+"), (-2, 0, level), (2, 0, level), (0, -1, upright), (0, 1, upright)];
    for (right, down, symbol) in parts {
        let cell = Position::new(at.x.wrapping_add_signed(right), at.y.wrapping_add_signed(down));
        // The arms give way to labels.
        if (right, down) == (0, 0) || !lettering.has_text(cell) {
            lettering.write(cell, symbol, Ink::STRONG);
        }
    }
}

/// In a box above the footer, so that a long one is whole and the credit stays.
pub(super) fn notice(app: &App, buffer: &mut Buffer) {
    let Some(text) = app.panels().notice() else { return };
    let room = app.layout().room_for(50);
    let lines = wrapped(text, usize::from(room.width).saturating_sub(4));
    let width =
        lines.iter().map(|line| line.width() + 4).max().unwrap_or(0).min(room.width.into()) as u16;
    let height = (lines.len() + 2).min(room.height.into()) as u16;
    let inside = panel("", "", Rect::new(room.x, room.bottom() - height, width, height), buffer);
    Text::from_iter(lines).render(inside, buffer);
}
