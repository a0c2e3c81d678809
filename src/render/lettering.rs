//! Text and marks over the map, readable on any ground.

use euclid::vec2;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Modifier, Style};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_width::UnicodeWidthStr;

use super::Ink;
use super::cache::ChunkCache;
use super::labels::Label;
use super::viewport::{Viewport, cells_of};
use crate::cells::{Colors, Glyphs, luma};
use crate::coords::{LatLon, Sheet, SheetCell};
use crate::paint::{LabelStyle, Scene};
use crate::tiles::Class;

/// What text hides. Other ground shows through it.
const COVERED: [Class; 13] = {
    use Class::*;
    [
        Plaza, Building, Path, Runway, Tunnel, Service, Rail, Minor, Tertiary, Secondary, Primary,
        Motorway, Border,
    ]
};

/// Writes on a map that has just been drawn into `buffer`.
pub(crate) struct Lettering<'a> {
    colors: Colors,
    is_ascii: bool,
    /// What roads and buildings give way to under text.
    land: Option<[u8; 3]>,
    covered: Vec<[u8; 3]>,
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
        let color_of = |class| scene.rules.color_of(class, scene.zoom);
        Self {
            land: color_of(Class::Land),
            covered: COVERED.into_iter().filter_map(color_of).collect(),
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
        self.write_on(at, text, ink, None);
    }

    /// Without a `plate`, the text stands on the ground that most of it covers. One colour for
    /// all letters keeps a name in one piece, for the link and for `grep`.
    fn write_on(&mut self, at: Position, text: &str, ink: Ink, plate: Option<[u8; 3]>) {
        let area = self.viewport.area;
        let width = text.width() as u16;
        if width == 0 || !area.contains(at) || at.x.saturating_add(width) > area.right() {
            return;
        }
        let first = self.viewport.on_sheet(at);
        let colors = self.colors;
        let mut grounds: Vec<_> =
            (0..width.into()).map(|column| self.ground(first + vec2(column, 0))).collect();
        grounds.sort_by(|a, b| luma(*a).total_cmp(&luma(*b)));
        let commonest = grounds
            .chunk_by(|a, b| a == b)
            .max_by_key(|run| run.len())
            .filter(|run| run.len() * 3 > grounds.len());
        let ground = plate.unwrap_or(commonest.map_or(grounds[grounds.len() / 2], |run| run[0]));
        let (color, contrast) = ink.on(luma(ground));
        let bg = plate.map_or_else(
            || colors.under_text(ground, color, contrast),
            |plate| colors.nearest(plate),
        );
        // Without colours, a map is plain text that can go into any file.
        let modifier = if colors == Colors::None { Modifier::empty() } else { ink.modifier };
        let style =
            Style::reset().fg(colors.for_text(color, contrast)).bg(bg).add_modifier(modifier);
        // Half of a wide character cannot stay: its other half goes too.
        for x in [at.x.saturating_sub(1).max(area.x), at.x + width - 1] {
            if self.buffer[(x, at.y)].symbol().width() > 1 {
                let bg = self.buffer[(x, at.y)].bg;
                self.buffer.set_string(x, at.y, "  ", Style::new().bg(bg));
            }
        }
        self.buffer.set_string(at.x, at.y, text, style);
    }

    fn ground(&self, cell: SheetCell) -> [u8; 3] {
        let own = self.chunks.block(cell).map(|block| block.mean).unwrap_or_default();
        let is_covered = self.covered.contains(&own) && self.chunks.is_flat_at(cell);
        self.land.filter(|_| is_covered).unwrap_or(own)
    }

    /// A label that would be cut by the pane's edge is left out.
    pub(super) fn write_labels(&mut self) {
        for label in self.labels {
            let symbol = label.symbol.map(|(at, [fancy, plain])| (at, self.symbol(fancy, plain)));
            let lines = label.lines.iter().map(|(at, text)| (*at, text.as_str()));
            let pieces = lines.chain(symbol).map(|(at, text)| self.piece(at, text, label.style));
            let Some(pieces) = pieces.collect::<Option<Vec<_>>>() else { continue };
            let (ink, plate) = ink_of(label.style);
            if self.colors == Colors::None {
                pieces.iter().for_each(|(at, text)| self.clear_beside(*at, text.width() as u16));
            }
            pieces.iter().for_each(|(at, text)| self.write_on(*at, text, ink, plate));
        }
    }

    /// `None` for a line that is not all in the pane, or cannot be written in these glyphs.
    fn piece(&self, at: SheetCell, text: &str, style: LabelStyle) -> Option<(Position, String)> {
        self.viewport.on_screen(at + vec2(text.width() as i64 - 1, 0))?;
        let text: String = if self.is_ascii {
            text.nfd().filter(|&c| !is_combining_mark(c)).collect()
        } else {
            text.into()
        };
        let is_bracketed = style.is_sign && self.colors == Colors::None;
        let text = if is_bracketed { format!("[{}]", text.trim()) } else { text };
        Some((self.viewport.on_screen(at)?, text))
            .filter(|(_, text)| !self.is_ascii || text.is_ascii())
    }

    /// Without colours, only a space parts text from the map's own characters.
    fn clear_beside(&mut self, at: Position, width: u16) {
        for x in [at.x.wrapping_sub(1), at.x + width] {
            let cell = Position::new(x, at.y);
            if self.viewport.area.contains(cell) && !self.is_occupied(cell) {
                self.buffer[cell].set_char(' ');
            }
        }
    }

    /// Whether text or a marker stands in this cell.
    pub fn is_occupied(&self, cell: Position) -> bool {
        let block = self.chunks.block(self.viewport.on_sheet(cell));
        let Some((block, shown)) = block.zip(self.buffer.cell(cell)) else { return false };
        let is_written = |x: Option<u16>| {
            let cell =
                x.map(|x| Position::new(x, cell.y)).filter(|&at| self.viewport.area.contains(at));
            cell.is_some_and(|cell| self.has_letter(cell))
        };
        // A space between two words, or the second half of a wide letter, is text too.
        let is_within = shown.symbol() == " " && is_written(cell.x.checked_sub(1));
        let is_wide = || self.buffer[(cell.x - 1, cell.y)].symbol().width() > 1;
        block.is_marker
            || self.has_letter(cell)
            || is_within && (is_wide() || is_written(Some(cell.x + 1)))
    }

    fn has_letter(&self, cell: Position) -> bool {
        let symbol = self.buffer[cell].symbol();
        let block = self.chunks.block(self.viewport.on_sheet(cell));
        symbol != " " && block.is_none_or(|block| !symbol.starts_with(block.glyph))
    }

    /// Points out a cell and leaves what stands in it.
    pub fn highlight(&mut self, mut cell: Position) {
        if cell.x > self.viewport.area.x && self.buffer[(cell.x - 1, cell.y)].symbol().width() > 1 {
            cell.x -= 1;
        }
        self.buffer[cell].modifier |= Modifier::REVERSED;
    }

    /// `fancy`, or `plain` where only ASCII may be used.
    pub fn symbol<'s>(&self, fancy: &'s str, plain: &'s str) -> &'s str {
        if self.is_ascii { plain } else { fancy }
    }

    /// Marks the spot that was asked for.
    pub fn mark(&mut self, position: LatLon) {
        for cell in cells_of(position, &self.sheet, self.viewport.window, self.viewport.area) {
            if self.has_letter(cell) {
                self.highlight(cell)
            } else {
                self.write(cell, self.symbol("◉", "@"), Ink::MARK)
            }
        }
    }
}

/// The ink of a label, and the colour of its plate if it has one.
fn ink_of(style: LabelStyle) -> (Ink, Option<[u8; 3]>) {
    let flag = |is_set: bool, modifier| if is_set { modifier } else { Modifier::empty() };
    let modifier = flag(style.is_bold, Modifier::BOLD) | flag(style.is_italic, Modifier::ITALIC);
    if style.is_sign {
        (Ink { modifier, ..Ink::STRONG }, Some(style.color))
    } else {
        (Ink::like(style.color, modifier), None)
    }
}
