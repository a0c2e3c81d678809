//! A picture by sixel. The terminal stores nothing, so each cell that changes is painted again.

use std::collections::HashMap;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;
use rayon::prelude::*;

use crate::graphics::{Cells, Digest, Picture, rectangles, sixel};
use crate::terminal::output::frame::{Budget, Frame, Role, cell_of};
use crate::terminal::output::glyph::{Glyph, glyphs_of};
use crate::terminal::output::pen::Pen;
use crate::terminal::output::screen_model::ScreenModel;
use crate::terminal::protocol::Sixel;

/// xterm cuts off an image that is wider.
pub(super) const WIDEST_PIXELS: usize = 1000;
const BAND: usize = 6;
const TALL_BLOCK: u16 = 12;
/// An image cannot be sent in parts, so a slow link gets small ones.
const SMALL_BLOCK: Size = Size::new(32, 3);
/// For each image. Every colour in a band is one more trip along it.
const MOST_COLORS: usize = 64;
const COLORS_ON_A_SLOW_LINK: usize = 24;

#[derive(Default)]
pub(in crate::terminal::output) struct Sixels {
    /// What was last painted in each cell. It holds while the screen has pixels there.
    painted: HashMap<Position, Digest>,
}

impl Sixels {
    /// Returns whether the terminal then shows all of the pane.
    pub fn send(
        &mut self,
        frame: Frame,
        picture: &Picture,
        terminal: Sixel,
        budget: Budget,
        screen: &mut ScreenModel,
    ) -> bool {
        let text = text_of(frame, terminal);
        write_text(&text, frame.pane, screen);
        let (block, colors, bytes) = match budget {
            Budget::Unlimited => {
                let widest = (WIDEST_PIXELS / terminal.cell.width) as u16;
                let width = frame.pane.width.div_ceil(frame.pane.width.div_ceil(widest).max(1));
                (Size::new(width, TALL_BLOCK), terminal.colors.min(MOST_COLORS), None)
            }
            Budget::Rows(bytes) | Budget::Sketch { bytes, .. } => {
                (SMALL_BLOCK, terminal.colors.min(COLORS_ON_A_SLOW_LINK), Some(bytes / 2))
            }
        };
        let areas = self.changed_areas(frame, picture, block, screen);
        let ending = |area| ending_with_a_band(area, frame.pane, terminal.cell.height);
        let areas: Vec<_> = areas.into_iter().map(ending).collect();
        let encode = |area: &Rect| {
            let corners = [area.as_position(), Position::new(area.right(), area.bottom())];
            let [min, max] = corners.map(|corner| cell_of(corner, frame.pane, picture));
            let mut image = picture.cut(Cells::new(min, max), terminal.cell);
            if area.bottom() == frame.pane.bottom() {
                image.pixels.truncate(image.height() / BAND * BAND * image.width);
            }
            sixel::encode(&image, colors)
        };
        let limit = bytes.map_or(usize::MAX, |bytes| screen.out.len() + bytes);
        for areas in areas.chunks(if bytes.is_some() { 1 } else { usize::MAX }) {
            if screen.out.len() > limit {
                return false;
            }
            let images: Vec<_> = areas.par_iter().map(encode).collect();
            for (&area, image) in areas.iter().zip(images) {
                self.paint(area, &image, frame, picture, screen);
                // Konsole erases the text that the last band reaches into.
                let overhang = u16::from(
                    !(usize::from(area.height) * terminal.cell.height).is_multiple_of(BAND),
                );
                let below =
                    Rect { y: area.bottom(), height: overhang, ..area }.intersection(frame.pane);
                below.positions().for_each(|at| screen.doubt_text(at));
                write_text(&text, Rect { height: area.height + below.height, ..area }, screen);
                screen.query_if_due();
            }
        }
        true
    }

    /// From the middle outward, none reaching out of its block.
    fn changed_areas(
        &self,
        frame: Frame,
        picture: &Picture,
        block: Size,
        screen: &ScreenModel,
    ) -> Vec<Rect> {
        let pane = frame.pane;
        let is_changed = |at: Position| {
            let digest = || picture.digest_at(cell_of(at, pane, picture));
            Role::of(&frame.cells[at]) == Role::Picture
                && (!screen.has_pixels(at) || self.painted.get(&at).copied() != digest())
        };
        let mut areas = Vec::new();
        for y in (pane.top()..pane.bottom()).step_by(block.height.into()) {
            for x in (pane.left()..pane.right()).step_by(block.width.max(1).into()) {
                let block = Rect::from((Position::new(x, y), block)).intersection(pane);
                let parts = rectangles(block, |at| is_changed(at).then_some(()));
                let parts = parts.into_iter().map(|(part, ())| part);
                let changed: u32 = parts.clone().map(Rect::area).sum();
                // Every image has its own palette, so one that paints a little too much is shorter.
                match parts.clone().reduce(Rect::union) {
                    Some(whole) if changed * 2 >= whole.area() => areas.push(whole),
                    _ => areas.extend(parts),
                }
            }
        }
        let remoteness = |area: &Rect| {
            let across = u32::from((area.x * 2 + area.width).abs_diff(pane.x * 2 + pane.width));
            let down = u32::from((area.y * 2 + area.height).abs_diff(pane.y * 2 + pane.height));
            across.pow(2) + (down * 2).pow(2)
        };
        areas.sort_by_key(remoteness);
        areas
    }

    fn paint(
        &mut self,
        area: Rect,
        image: &[u8],
        frame: Frame,
        picture: &Picture,
        screen: &mut ScreenModel,
    ) {
        for at in area.positions() {
            let digest = picture.digest_at(cell_of(at, frame.pane, picture)).unwrap_or_default();
            // What was there would show through a hole, and in some terminals text stays on top.
            let is_in_the_way = if screen.has_pixels(at) {
                digest.has_holes
            } else {
                !screen.has(at, Glyph::BLANK, Pen::default())
            };
            if is_in_the_way && Role::of(&frame.cells[at]) == Role::Picture {
                screen.put(at, Glyph::BLANK, Pen::default());
            }
            self.painted.insert(at, digest);
        }
        screen.paint(area, image);
    }
}

/// Konsole pads an image to whole bands and puts the cursor below it, which at the foot of the
/// pane scrolls the screen. So there an image starts higher; in a low pane it is cut short.
fn ending_with_a_band(area: Rect, pane: Rect, cell_height: usize) -> Rect {
    let is_whole = |rows: &u16| (usize::from(*rows) * cell_height).is_multiple_of(BAND);
    match (area.height..=pane.height).find(is_whole) {
        Some(height) if area.bottom() == pane.bottom() => {
            Rect { y: area.bottom() - height, height, ..area }
        }
        _ => area,
    }
}

fn text_of(frame: Frame, terminal: Sixel) -> Buffer {
    let mut cells = frame.cells.clone();
    if let Some([red, green, blue]) = terminal.cover {
        let is_bare = |cell: &Cell| Role::of(cell) == Role::Panel && cell.bg == Color::Reset;
        for at in frame.pane.positions().filter(|&at| is_bare(&frame.cells[at])) {
            cells[at].bg = Color::Rgb(red, green, blue);
        }
    }
    cells
}

/// Also a wide letter of which only the second half lies in `area`.
fn write_text(text: &Buffer, area: Rect, screen: &mut ScreenModel) {
    for y in area.top()..area.bottom() {
        for (at, cell, glyph) in glyphs_of(text, y, area.x.saturating_sub(1)..area.right()) {
            let pen = Pen::of(cell, glyph);
            if Role::of(cell) != Role::Picture && !screen.has(at, glyph, pen) {
                screen.put(at, glyph, pen);
            }
        }
    }
}
