//! Text and marks over the map, readable on any ground.

use ratatui::buffer::Buffer;
use ratatui::layout::Position;
use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthStr;

use super::{Map, MapState};
use crate::cells::{Colors, Glyphs};
use crate::coords::{LatLon, SheetCell};

/// A colour for light ground and one for dark ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ink {
    pub on_light: [u8; 3],
    pub on_dark: [u8; 3],
    pub modifier: Modifier,
}

impl Ink {
    pub const STRONG: Self =
        Self { on_light: [0, 0, 0], on_dark: [255, 255, 255], modifier: Modifier::BOLD };
    pub const GRID: Self =
        Self { on_light: [0, 0, 135], on_dark: [215, 215, 255], modifier: Modifier::empty() };
    pub const MARK: Self =
        Self { on_light: [215, 0, 0], on_dark: [255, 95, 95], modifier: Modifier::BOLD };
}

fn luma([r, g, b]: [u8; 3]) -> f32 {
    0.2126 * f32::from(r) + 0.7152 * f32::from(g) + 0.0722 * f32::from(b)
}

/// Writes on a map that has just been drawn into `buffer`.
pub(crate) struct Lettering<'a> {
    pub look: &'a Map,
    pub state: &'a MapState,
    pub buffer: &'a mut Buffer,
}

impl Lettering<'_> {
    /// Writes from `at` rightward, and only if all of the text fits the pane.
    pub fn write(&mut self, at: Position, text: &str, ink: Ink) {
        let (area, width) = (self.state.area(), text.width() as u16);
        let Some(picture) = &self.state.picture else { return };
        if width == 0 || !area.contains(at) || at.x.saturating_add(width) > area.right() {
            return;
        }
        let first = picture.window.min + euclid::vec2(at.x - area.x, at.y - area.y).to_i64();
        let grounds = (0..i64::from(width))
            .filter_map(|x| picture.ground(SheetCell::new(first.x + x, first.y)));
        let sums = grounds.fold([0; 3], |sums, rgb| [0, 1, 2].map(|i| sums[i] + u32::from(rgb[i])));
        let ground = sums.map(|sum| (sum / u32::from(width)) as u8);

        // Mid-tones suit neither ink, so the ground is pushed away from them.
        let (fg, toward, limit) = if luma(ground) >= 128.0 {
            (ink.on_light, 255.0, 190.0)
        } else {
            (ink.on_dark, 0.0, 70.0)
        };
        let push = ((limit - luma(ground)) / (toward - luma(ground))).clamp(0.0, 1.0).max(0.0);
        let bg = ground.map(|value| (f32::from(value) + (toward - f32::from(value)) * push) as u8);
        let colors = self.look.colors;
        // Without colours, a map is plain text that can go into any file.
        let modifier = if colors == Colors::None { Modifier::empty() } else { ink.modifier };
        let style =
            Style::reset().fg(colors.nearest(fg)).bg(colors.nearest(bg)).add_modifier(modifier);
        self.buffer.set_string(at.x, at.y, text, style);
    }

    /// `fancy`, or `plain` where only ASCII may be used.
    pub fn symbol<'s>(&self, fancy: &'s str, plain: &'s str) -> &'s str {
        if self.look.glyphs == Glyphs::Ascii { plain } else { fancy }
    }

    /// Marks the spot that was asked for.
    pub fn mark(&mut self, position: LatLon) {
        for cell in self.state.cells_of(position) {
            self.write(cell, self.symbol("◉", "@"), Ink::MARK);
        }
    }
}

impl MapState {
    /// Every terminal cell that shows this position.
    pub(crate) fn cells_of(&self, position: LatLon) -> Vec<Position> {
        let ((sheet, window), area) = (self.sheet(), self.area());
        // The centre often lies exactly on a cell's corner; rounding must not pick the side.
        let cells = sheet
            .copies_of(position, window)
            .map(|point| (point + euclid::vec2(1e-6, 1e-6)).floor().to_i64());
        let inside = cells.filter(|cell| window.contains(*cell)).map(|cell| cell - window.min);
        inside
            .map(|offset| Position::new(area.x + offset.x as u16, area.y + offset.y as u16))
            .collect()
    }
}
