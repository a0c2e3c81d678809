//! Writes text and symbols over the map, in colours that can be read on any background.

use euclid::vec2;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier, Style};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_width::UnicodeWidthStr;

use super::cache::ChunkCache;
use super::labels::Label;
use super::viewport::{Viewport, cells_of};
use super::{Ink, Lettering, Side};
use crate::cells::{Colors, Glyphs, luma};
use crate::coords::{LatLon, Sheet, SheetBox, SheetCell, SheetPoint, ViewPoint};
use crate::paint::{LabelStyle, Scene};
use crate::tiles::Class;

/// In a flat drawing, text over these classes gets the land colour as its background. Over other
/// classes, such as water and parks, it keeps the map's colour.
const COVERED: [Class; 13] = {
    use Class::*;
    [
        Plaza, Building, Path, Runway, Tunnel, Service, Rail, Minor, Tertiary, Secondary, Primary,
        Motorway, Border,
    ]
};

/// Writes on a map that has just been drawn into `buffer`.
pub(crate) struct TextOverlay<'a> {
    colors: Colors,
    is_ascii: bool,
    /// The colour that replaces roads and buildings behind text.
    land: Option<[u8; 3]>,
    /// The colours of the `COVERED` classes at this zoom.
    covered: Vec<[u8; 3]>,
    sheet: Sheet,
    /// The top left cell of the pane. The viewport may begin further right.
    origin: SheetCell,
    viewport: Viewport,
    chunks: &'a ChunkCache,
    labels: &'a [Label],
    buffer: &'a mut Buffer,
    /// What has been written, the most important first. It is kept only for a picture.
    lettering: Option<Vec<Lettering>>,
}

impl<'a> TextOverlay<'a> {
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
            origin: scene.window.min,
            viewport: Viewport { area, window: scene.window }.part(scene.shown_window()),
            chunks,
            labels,
            buffer,
            lettering: scene.look.is_for_export.then(Vec::new),
        }
    }

    pub(super) fn into_lettering(self) -> Vec<Lettering> {
        self.lettering.unwrap_or_default()
    }

    fn in_view(&self, point: SheetPoint) -> ViewPoint {
        let cells = point - self.origin.to_f64();
        let cell = self.sheet.cell_size();
        ViewPoint::new(cells.x * cell.width(), cells.y * cell.height())
    }

    /// Text that is written at a cell covers the labels there, so it goes before them.
    fn keep_text(&mut self, start: Position, text: &str, ink: Ink, plate: Option<[u8; 3]>) {
        let middle = self.viewport.on_sheet(start).to_f64() + vec2(text.width() as f64 / 2.0, 0.5);
        if self.viewport.area.contains(start) {
            self.keep_centered(middle, text, ink, plate);
        }
    }

    fn keep_centered(&mut self, middle: SheetPoint, text: &str, ink: Ink, plate: Option<[u8; 3]>) {
        let at = self.in_view(middle);
        if let Some(kept) = &mut self.lettering {
            let lines = vec![text.into()];
            kept.insert(
                0,
                Lettering {
                    lines,
                    at,
                    side: Side::Middle,
                    symbol: None,
                    ink,
                    plate,
                    typography: None,
                },
            );
        }
    }

    fn keep_label(&mut self, label: &Label) {
        if !self.viewport.window.to_f64().contains(label.position) {
            return;
        }
        let at = self.in_view(label.position);
        if let Some(kept) = &mut self.lettering {
            let lines = label.lines.iter().map(|(_, text)| text.clone()).collect();
            let symbol = label.symbol.map(|(_, [unicode, _])| unicode);
            let (ink, plate) = ink_of(label.style);
            let typography = label.style.typography;
            kept.push(Lettering { lines, at, side: label.side, symbol, ink, plate, typography });
        }
    }

    /// Writes text that starts at `at`. Nothing is written unless all of it fits in the pane.
    pub fn write(&mut self, at: Position, text: &str, ink: Ink) {
        self.keep_text(at, text, ink, None);
        self.write_on(at, text, ink, None);
    }

    /// Writes text into a row of cells, or in a picture exactly around `middle`. Beside the world, the
    /// text has the terminal's own colours.
    pub(super) fn write_centered(
        &mut self,
        middle: SheetPoint,
        row: SheetBox,
        text: &str,
        ink: Ink,
    ) {
        self.keep_centered(middle, text, ink, None);
        let Some(at) = self.viewport.on_screen(row.min) else { return };
        let text = if self.is_ascii { &text.replace('°', "") } else { text };
        let middle_of = |x| SheetCell::new(x, row.min.y).to_f64() + vec2(0.5, 0.5);
        if row.x_range().any(|x| self.sheet.geodetic_at(middle_of(x)).is_none()) {
            let modifier = self.modifier_for(ink, Color::Reset);
            self.buffer.set_string(at.x, at.y, text, Style::reset().add_modifier(modifier));
        } else {
            self.write_on(at, text, ink, None);
        }
    }

    /// Draws a piece of a thin line, on the map's own colour.
    pub fn draw_line(&mut self, at: Position, glyph: char, ink: Ink) {
        let ground = self.background_at(self.viewport.on_sheet(at));
        let (color, contrast) = ink.on(ground, self.colors);
        let style = Style::reset()
            .fg(self.colors.for_text(color, contrast))
            .bg(self.colors.nearest(ground));
        self.buffer[at].set_char(glyph).set_style(style);
    }

    fn modifier_for(&self, ink: Ink, fg: Color) -> Modifier {
        match (self.colors, fg) {
            // Without colours, a map is plain text that can go into any file.
            (Colors::None, _) => Modifier::empty(),
            // Many terminals show bold black as grey.
            (_, Color::Black) => ink.modifier - Modifier::BOLD,
            _ => ink.modifier,
        }
    }

    /// Like `write`, but on a background of this colour. Without colours, `plain` is written.
    pub fn write_sign(&mut self, at: Position, [text, plain]: [&str; 2], plate: [u8; 3]) {
        let text = if self.colors == Colors::None { plain } else { text };
        self.keep_text(at, text, Ink::STRONG, Some(plate));
        self.write_on(at, text, Ink::STRONG, Some(plate));
    }

    /// Writes lines in the middle of a box of this colour.
    pub(super) fn write_box(&mut self, cells: SheetBox, lines: &[String], plate: [u8; 3]) {
        let at = self.in_view(cells.to_f64().center());
        let ink = Ink::STRONG;
        if let Some(kept) = &mut self.lettering {
            let lines = lines.into();
            kept.insert(
                0,
                Lettering {
                    lines,
                    at,
                    side: Side::Middle,
                    symbol: None,
                    ink,
                    plate: Some(plate),
                    typography: None,
                },
            );
        }
        for (row, line) in (0..).zip(lines) {
            let Some(at) = self.viewport.on_screen(cells.min + vec2(0, row)) else { continue };
            let text = format!("{line:^width$}", width = cells.width() as usize);
            self.write_on(at, &text, ink, Some(plate));
        }
    }

    /// `plate` is a background colour, as on a road sign. Without one, the background comes from
    /// the map. All letters share the same colours, so that no escape sequence splits a name: that
    /// saves bytes, and lets `grep` find the name.
    fn write_on(&mut self, at: Position, text: &str, ink: Ink, plate: Option<[u8; 3]>) {
        let area = self.viewport.area;
        let width = text.width() as u16;
        if width == 0 || !area.contains(at) || at.x.saturating_add(width) > area.right() {
            return;
        }
        let colors = self.colors;
        let background = plate.unwrap_or_else(|| self.typical_background(at, width));
        let (color, contrast) = ink.on(background, colors);
        let bg = match plate {
            Some(plate) => colors.nearest(plate),
            None => colors.under_text(background, color, contrast),
        };
        let fg = colors.for_text(color, contrast);
        let style = Style::reset().fg(fg).bg(bg).add_modifier(self.modifier_for(ink, fg));
        // If the text would cover half of a double-width character, the whole character is erased.
        for x in [at.x.saturating_sub(1).max(area.x), at.x + width - 1] {
            if self.buffer[(x, at.y)].symbol().width() > 1 {
                let bg = self.buffer[(x, at.y)].bg;
                self.buffer.set_string(x, at.y, "  ", Style::new().bg(bg));
            }
        }
        self.buffer.set_string(at.x, at.y, text, style);
    }

    /// One background colour for `width` cells from `start`. It is their commonest colour if more
    /// than a third of them have it, and otherwise the colour of median brightness.
    fn typical_background(&self, start: Position, width: u16) -> [u8; 3] {
        let first = self.viewport.on_sheet(start);
        let mut colors: Vec<_> =
            (0..width.into()).map(|column| self.background_at(first + vec2(column, 0))).collect();
        colors.sort_by(|a, b| luma(*a).total_cmp(&luma(*b)));
        let longest_run = colors.chunk_by(|a, b| a == b).max_by_key(|run| run.len());
        match longest_run {
            Some(run) if run.len() * 3 > colors.len() => run[0],
            _ => colors[colors.len() / 2],
        }
    }

    fn background_at(&self, cell: SheetCell) -> [u8; 3] {
        let color = self.chunks.block(cell).map(|block| block.mean).unwrap_or_default();
        let is_covered = self.covered.contains(&color) && self.chunks.is_flat_at(cell);
        if is_covered { self.land.unwrap_or(color) } else { color }
    }

    /// Writes the placed labels. A label is skipped as a whole if `prepare_line` rejects any of its
    /// lines, or if it would touch one of the `reserved` boxes.
    pub(super) fn write_labels(&mut self, reserved: &[SheetBox]) {
        let is_in_the_way = |(at, text): &(SheetCell, String)| {
            let cells = SheetBox::new(*at, *at + vec2(text.width() as i64, 1)).inflate(1, 0);
            reserved.iter().any(|other| other.intersects(&cells))
        };
        for label in self.labels.iter().filter(|label| !label.lines.iter().any(is_in_the_way)) {
            self.keep_label(label);
            let symbol =
                label.symbol.map(|(at, [unicode, ascii])| (at, self.symbol(unicode, ascii)));
            let lines = label.lines.iter().map(|(at, text)| (*at, text.as_str()));
            let prepared =
                lines.chain(symbol).map(|(at, text)| self.prepare_line(at, text, label.style));
            let Some(prepared) = prepared.collect::<Option<Vec<_>>>() else { continue };
            let (ink, plate) = ink_of(label.style);
            if self.colors == Colors::None {
                for (at, text) in &prepared {
                    self.clear_beside(*at, text.width() as u16);
                }
            }
            for (at, text) in &prepared {
                self.write_on(*at, text, ink, plate);
            }
        }
    }

    /// The screen position and the final text of one line of a label. Returns `None` if the line is
    /// partly outside the pane, or if only ASCII may be used and removing accents does not make the
    /// text ASCII.
    fn prepare_line(
        &self,
        at: SheetCell,
        text: &str,
        style: LabelStyle,
    ) -> Option<(Position, String)> {
        self.viewport.on_screen(at + vec2(text.width() as i64 - 1, 0))?;
        let text: String = if self.is_ascii {
            text.nfd().filter(|&c| !is_combining_mark(c)).collect()
        } else {
            text.into()
        };
        if self.is_ascii && !text.is_ascii() {
            return None;
        }
        let is_bracketed = style.is_sign && self.colors == Colors::None;
        let text = if is_bracketed { format!("[{}]", text.trim()) } else { text };
        Some((self.viewport.on_screen(at)?, text))
    }

    /// Blanks the cell on each side of some text. Without colours, nothing else separates the text
    /// from the map's own characters.
    fn clear_beside(&mut self, at: Position, width: u16) {
        for x in [at.x.wrapping_sub(1), at.x + width] {
            let cell = Position::new(x, at.y);
            if self.viewport.area.contains(cell) && !self.is_occupied(cell) {
                self.buffer[cell].set_char(' ');
            }
        }
    }

    /// Whether all of these cells are in the pane.
    pub fn holds(&self, cells: Rect) -> bool {
        self.viewport.area.intersection(cells) == cells
    }

    /// Whether this cell holds text or a marker.
    pub fn is_occupied(&self, cell: Position) -> bool {
        if !self.viewport.area.contains(cell) {
            return false;
        }
        let Some(block) = self.chunks.block(self.viewport.on_sheet(cell)) else { return false };
        let Some(shown) = self.buffer.cell(cell) else { return false };
        if block.is_marker || self.has_letter(cell) {
            return true;
        }
        // A blank cell is text too if it is the second half of a double-width character, or a space
        // between two words.
        let has_letter_at = |x: u16| {
            let neighbour = Position::new(x, cell.y);
            self.viewport.area.contains(neighbour) && self.has_letter(neighbour)
        };
        let follows_letter = cell.x > 0 && has_letter_at(cell.x - 1);
        if shown.symbol() != " " || !follows_letter {
            return false;
        }
        let follows_wide_letter = self.buffer[(cell.x - 1, cell.y)].symbol().width() > 1;
        follows_wide_letter || has_letter_at(cell.x + 1)
    }

    /// Whether something other than a space has been written over the map's own glyph.
    fn has_letter(&self, cell: Position) -> bool {
        let symbol = self.buffer[cell].symbol();
        let block = self.chunks.block(self.viewport.on_sheet(cell));
        symbol != " " && block.is_none_or(|block| !symbol.starts_with(block.glyph))
    }

    /// Shows a cell in reverse video, and keeps its character.
    pub fn highlight(&mut self, mut cell: Position) {
        if cell.x > self.viewport.area.x && self.buffer[(cell.x - 1, cell.y)].symbol().width() > 1 {
            cell.x -= 1;
        }
        self.buffer[cell].modifier |= Modifier::REVERSED;
    }

    /// Returns `ascii` if only ASCII may be used, and otherwise `unicode`.
    pub fn symbol<'s>(&self, unicode: &'s str, ascii: &'s str) -> &'s str {
        if self.is_ascii { ascii } else { unicode }
    }

    /// Marks the position that the user asked to see.
    pub fn mark(&mut self, position: LatLon) {
        for cell in cells_of(position, &self.sheet, self.viewport.window, self.viewport.area) {
            if self.has_letter(cell) {
                self.highlight(cell);
            } else {
                self.write(cell, self.symbol("◉", "@"), Ink::MARK);
            }
        }
    }
}

/// The ink of a label, and the colour of its plate if it has one.
fn ink_of(style: LabelStyle) -> (Ink, Option<[u8; 3]>) {
    let mut modifier = Modifier::empty();
    modifier.set(Modifier::BOLD, style.is_bold);
    modifier.set(Modifier::ITALIC, style.is_italic);
    if style.is_sign {
        (Ink { modifier, ..Ink::STRONG }, Some(style.color))
    } else {
        (Ink::like(style.color, modifier), None)
    }
}
