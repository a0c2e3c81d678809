//! Text and marks over the map, readable on any ground.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_width::UnicodeWidthStr;

use super::cache::ChunkCache;
use super::labels::Label;
use super::viewport::{Viewport, cells_of};
use crate::cells::{Colors, Glyphs};
use crate::coords::{LatLon, Sheet, SheetCell};
use crate::paint::Scene;

/// A colour for light ground and one for dark ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ink {
    pub on_light: [u8; 3],
    pub on_dark: [u8; 3],
    /// The luma from which ground counts as light.
    pub light_from: f32,
    pub modifier: Modifier,
}

impl Ink {
    /// This colour where it stands out, and else a lighter or darker one of its hue.
    pub fn like(color: [u8; 3], modifier: Modifier) -> Self {
        let own = luma(color);
        let on_light = mixed(color, 0.0, (1.0 - 65.0 / own).max(0.0));
        let on_dark = mixed(color, 255.0, ((175.0 - own) / (255.0 - own)).max(0.0));
        // A label keeps its own colour across a bright road or a dark one.
        let light_from = match own {
            ..85.0 => 100.0,
            ..160.0 => 150.0,
            _ => 190.0,
        };
        Self { on_light, on_dark, light_from, modifier }
    }

    pub const STRONG: Self = Self {
        on_light: [0, 0, 0],
        on_dark: [255, 255, 255],
        light_from: 128.0,
        modifier: Modifier::BOLD,
    };
    pub const GRID: Self = Self {
        on_light: [0, 0, 135],
        on_dark: [215, 215, 255],
        light_from: 128.0,
        modifier: Modifier::empty(),
    };
    pub const MARK: Self = Self {
        on_light: [215, 0, 0],
        on_dark: [255, 95, 95],
        light_from: 128.0,
        modifier: Modifier::BOLD,
    };
}

fn luma([r, g, b]: [u8; 3]) -> f32 {
    0.2126 * f32::from(r) + 0.7152 * f32::from(g) + 0.0722 * f32::from(b)
}

fn mixed(color: [u8; 3], toward: f32, share: f32) -> [u8; 3] {
    color.map(|value| (f32::from(value) + (toward - f32::from(value)) * share) as u8)
}

/// Writes on a map that has just been drawn into `buffer`.
pub(crate) struct Lettering<'a> {
    colors: Colors,
    is_ascii: bool,
    sheet: Sheet,
    viewport: Viewport,
    chunks: &'a ChunkCache,
    labels: &'a [Label],
    buffer: &'a mut Buffer,
}

impl<'a> Lettering<'a> {
    pub(super) fn new(
        scene: &Scene,
        area: Rect,
        chunks: &'a ChunkCache,
        labels: &'a [Label],
        buffer: &'a mut Buffer,
    ) -> Self {
        Self {
            colors: scene.look.colors,
            is_ascii: scene.look.glyphs == Glyphs::Ascii,
            sheet: scene.sheet.clone(),
            viewport: Viewport { area, window: scene.window },
            chunks,
            labels,
            buffer,
        }
    }

    /// Writes from `at` rightward, and only if all of the text fits the pane.
    pub fn write(&mut self, at: Position, text: &str, ink: Ink) {
        let (area, width) = (self.viewport.area, text.width() as u16);
        if width == 0 || !area.contains(at) || at.x.saturating_add(width) > area.right() {
            return;
        }
        let first = self.viewport.on_sheet(at);
        let grounds = (0..i64::from(width))
            .filter_map(|x| self.chunks.ground(SheetCell::new(first.x + x, first.y)));
        let sums = grounds.fold([0; 3], |sums, rgb| [0, 1, 2].map(|i| sums[i] + u32::from(rgb[i])));
        let ground = sums.map(|sum| (sum / u32::from(width)) as u8);

        // Mid-tones suit neither ink, so the ground is pushed away from them.
        let (fg, toward, limit) = if luma(ground) >= ink.light_from {
            (ink.on_light, 255.0, (luma(ink.on_light) + 140.0).clamp(170.0, 215.0))
        } else {
            (ink.on_dark, 0.0, (luma(ink.on_dark) - 130.0).clamp(50.0, 95.0))
        };
        let push = ((limit - luma(ground)) / (toward - luma(ground))).clamp(0.0, 1.0).max(0.0);
        let is_clear = (luma(ground) - toward).abs() <= (limit - toward).abs();
        let bg = if is_clear { ground } else { mixed(ground, toward, push) };
        let colors = self.colors;
        // Without colours, a map is plain text that can go into any file.
        let modifier = if colors == Colors::None { Modifier::empty() } else { ink.modifier };
        let style =
            Style::reset().fg(colors.nearest(fg)).bg(colors.nearest(bg)).add_modifier(modifier);
        // Half of a wide character cannot stay: its other half goes too.
        for x in [at.x.saturating_sub(1).max(area.x), at.x + width - 1] {
            if self.buffer[(x, at.y)].symbol().width() > 1 {
                let bg = self.buffer[(x, at.y)].bg;
                self.buffer.set_string(x, at.y, "  ", Style::new().bg(bg));
            }
        }
        self.buffer.set_string(at.x, at.y, text, style);
    }

    /// A label that would be cut by the pane's edge is left out.
    pub(super) fn write_labels(&mut self) {
        for Label { at, text, style, dot } in self.labels {
            let flag = |is_set: bool, modifier| if is_set { modifier } else { Modifier::empty() };
            let ink = Ink::like(
                style.color,
                flag(style.is_bold, Modifier::BOLD) | flag(style.is_italic, Modifier::ITALIC),
            );
            let (start, text) = match *dot {
                Some(dot) if dot.x < at.x => (dot, format!("{}{text}", self.symbol("•", "*"))),
                Some(_) => (*at, format!("{text}{}", self.symbol("•", "*"))),
                None => (*at, text.clone()),
            };
            // Accents come off for a terminal without Unicode; other scripts cannot be written.
            let text = match self.is_ascii {
                true => text.nfd().filter(|&c| !is_combining_mark(c)).collect(),
                false => text,
            };
            let can_be_written = !self.is_ascii || text.is_ascii();
            if let Some(cell) = self.viewport.on_screen(start).filter(|_| can_be_written) {
                self.write(cell, &text, ink);
            }
        }
    }

    pub fn has_text(&self, cell: Position) -> bool {
        let at = self.viewport.on_sheet(cell);
        self.labels.iter().any(|label| {
            label.at.y == at.y && (0..label.text.width() as i64).contains(&(at.x - label.at.x))
        })
    }

    /// `fancy`, or `plain` where only ASCII may be used.
    pub fn symbol<'s>(&self, fancy: &'s str, plain: &'s str) -> &'s str {
        if self.is_ascii { plain } else { fancy }
    }

    /// Marks the spot that was asked for.
    pub fn mark(&mut self, position: LatLon) {
        for cell in cells_of(position, &self.sheet, self.viewport.window, self.viewport.area) {
            self.write(cell, self.symbol("◉", "@"), Ink::MARK);
        }
    }
}
