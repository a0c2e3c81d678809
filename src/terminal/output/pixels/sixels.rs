//! Sends a picture as sixel images. The terminal cannot store such an image, so every cell that
//! changes is painted again. Only a few terminals can move one along with the text.

use std::collections::HashMap;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Color;
use rayon::prelude::*;

use crate::graphics::{Cells, Digest, Image, Picture, rectangles, sixel};
use crate::terminal::output::frame::{Budget, CellRole, Frame, picture_cell_at};
use crate::terminal::output::glyph::{Glyph, glyphs_of};
use crate::terminal::output::pen::Pen;
use crate::terminal::output::screen_model::ScreenModel;
use crate::terminal::protocol::Sixel;

/// The maximum width of an image in pixels. xterm cuts off a wider one.
pub(super) const MAX_IMAGE_WIDTH: usize = 1000;
/// Sixel encodes an image in bands that are this many pixels high.
const BAND_HEIGHT: usize = 6;
/// The maximum height of an image on a fast link, in rows.
const LARGE_BLOCK_ROWS: u16 = 12;
/// The maximum size of an image on a slow link, in cells. An image cannot be sent in parts, so only
/// small ones can keep to a budget.
const SMALL_BLOCK: Size = Size::new(32, 3);
/// The maximum number of colours in an image. Each colour in a band adds another pass over it.
const MAX_COLORS: usize = 64;
const COLORS_ON_A_SLOW_LINK: usize = 24;

/// What a budget allows the images of one frame.
struct Limits {
    /// The pane is divided into blocks of this many cells, and each is sent separately.
    block: Size,
    colors: usize,
    /// No further image is started once this many bytes have been sent.
    bytes: Option<usize>,
}

impl Limits {
    fn new(budget: Budget, terminal: Sixel, pane: Rect) -> Self {
        match budget {
            Budget::Unlimited => {
                let max_columns = (MAX_IMAGE_WIDTH / terminal.cell.width) as u16;
                let blocks_across = pane.width.div_ceil(max_columns).max(1);
                let block = Size::new(pane.width.div_ceil(blocks_across), LARGE_BLOCK_ROWS);
                Self { block, colors: terminal.colors.min(MAX_COLORS), bytes: None }
            }
            Budget::Rows(bytes) | Budget::Sketch { bytes, .. } => Self {
                block: SMALL_BLOCK,
                colors: terminal.colors.min(COLORS_ON_A_SLOW_LINK),
                bytes: Some(bytes / 2),
            },
        }
    }
}

/// Remembers what has been painted, in order to find the cells that changed.
#[derive(Default)]
pub(in crate::terminal::output) struct Sixels {
    /// A digest of the pixels last painted in each cell. An entry is valid only while the screen
    /// model still has pixels in that cell.
    painted: HashMap<Position, Digest>,
}

impl Sixels {
    /// Chooses between following a pan and leaving the screen as it is. Returns the shift in
    /// columns and rows, and how many cells are then left to paint.
    pub fn best_shift(
        &self,
        frame: Frame,
        picture: &Picture,
        terminal: Sixel,
        pan: [i32; 2],
        screen: &ScreenModel,
    ) -> ([i32; 2], usize) {
        let with_cells_left = |shift| {
            let positions = frame.pane.positions();
            let is_stale = |&position: &_| self.is_stale(position, shift, frame, picture, screen);
            (shift, positions.filter(is_stale).count())
        };
        let unshifted = with_cells_left([0, 0]);
        if pan == [0, 0] || !terminal.shifts.allow(pan) {
            return unshifted;
        }
        std::cmp::min_by_key(unshifted, with_cells_left(pan), |&(_, cells)| cells)
    }

    /// Moves the images on the screen to follow a pan, if the terminal can and that saves painting.
    pub fn shift_for_pan(
        &mut self,
        frame: Frame,
        picture: &Picture,
        terminal: Sixel,
        pan: [i32; 2],
        screen: &mut ScreenModel,
    ) {
        if pan == [0, 0] || self.best_shift(frame, picture, terminal, pan, screen).0 != pan {
            return;
        }
        screen.shift_images(frame.pane, pan);
        let digest_for = |position| {
            let digest = self.painted.get(&shift_source(position, pan, frame.pane)?)?;
            Some((position, *digest))
        };
        self.painted = frame.pane.positions().filter_map(digest_for).collect();
    }

    /// Whether a cell would need painting after the screen has been shifted.
    fn is_stale(
        &self,
        position: Position,
        shift: [i32; 2],
        frame: Frame,
        picture: &Picture,
        screen: &ScreenModel,
    ) -> bool {
        let is_right = |source| {
            screen.has_pixels(source)
                && self.painted.get(&source).copied()
                    == picture.digest_at(picture_cell_at(position, frame.pane, picture))
        };
        CellRole::of(&frame.cells[position]) == CellRole::Picture
            && !shift_source(position, shift, frame.pane).is_some_and(is_right)
    }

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
        let limits = Limits::new(budget, terminal, frame.pane);
        let areas = self.changed_areas(frame, picture, limits.block, screen);
        let aligned = |area| extend_to_whole_bands(area, frame.pane, terminal);
        let areas: Vec<_> = areas.into_iter().map(aligned).collect();
        let encode = |&area: &Rect| {
            sixel::encode(&image_of(area, frame.pane, picture, terminal), limits.colors)
        };
        let stop_at = limits.bytes.map_or(usize::MAX, |bytes| screen.out.len() + bytes);
        // With a budget, images are encoded one at a time. Without one, all are encoded in
        // parallel.
        let images_at_once = if limits.bytes.is_some() { 1 } else { usize::MAX };
        for areas in areas.chunks(images_at_once) {
            if screen.out.len() > stop_at {
                return false;
            }
            let images: Vec<_> = areas.par_iter().map(encode).collect();
            for (&area, image) in areas.iter().zip(images) {
                self.paint(area, &image, frame, picture, screen);
                restore_text(&text, area, frame.pane, terminal, screen);
                screen.query_if_due();
            }
        }
        true
    }

    /// The areas to repaint, sorted from the middle of the pane outward. The pane is divided into
    /// blocks of size `block`, and no area is larger than one block.
    fn changed_areas(
        &self,
        frame: Frame,
        picture: &Picture,
        block: Size,
        screen: &ScreenModel,
    ) -> Vec<Rect> {
        let pane = frame.pane;
        let is_changed = |position| self.is_stale(position, [0, 0], frame, picture, screen);
        let mut areas = Vec::new();
        for y in (pane.top()..pane.bottom()).step_by(block.height.into()) {
            for x in (pane.left()..pane.right()).step_by(block.width.max(1).into()) {
                let block = Rect::from((Position::new(x, y), block)).intersection(pane);
                let parts = rectangles(block, |position| is_changed(position).then_some(()));
                let parts = parts.into_iter().map(|(part, ())| part);
                let changed: u32 = parts.clone().map(Rect::area).sum();
                // Every image carries its own palette. If at least half of the bounding box
                // changed, one image of it is shorter than one for each part.
                match parts.clone().reduce(Rect::union) {
                    Some(whole) if changed * 2 >= whole.area() => areas.push(whole),
                    _ => areas.extend(parts),
                }
            }
        }
        let mut areas = join_stacked(areas, Rect::from((Position::ORIGIN, block)).area());
        let squared_distance_from_middle = |area: &Rect| {
            let across = u32::from((area.x * 2 + area.width).abs_diff(pane.x * 2 + pane.width));
            let down = u32::from((area.y * 2 + area.height).abs_diff(pane.y * 2 + pane.height));
            // A row is about twice as high as a column is wide.
            across.pow(2) + (down * 2).pow(2)
        };
        areas.sort_by_key(squared_distance_from_middle);
        areas
    }

    /// Draws one image, after blanking the cells whose old content would stay visible.
    fn paint(
        &mut self,
        area: Rect,
        image: &[u8],
        frame: Frame,
        picture: &Picture,
        screen: &mut ScreenModel,
    ) {
        for position in area.positions() {
            let digest = picture
                .digest_at(picture_cell_at(position, frame.pane, picture))
                .unwrap_or_default();
            // Old pixels would show through the transparent parts of the new image, and some
            // terminals keep old text on top of an image.
            let is_in_the_way = if screen.has_pixels(position) {
                digest.has_holes
            } else {
                !screen.shows(position, Glyph::BLANK, Pen::default())
            };
            if is_in_the_way && CellRole::of(&frame.cells[position]) == CellRole::Picture {
                screen.put(position, Glyph::BLANK, Pen::default());
            }
            self.painted.insert(position, digest);
        }
        screen.paint(area, image);
    }
}

/// The cell of the pane whose content a shift brings to `position`, if there is one.
fn shift_source(position: Position, [columns, rows]: [i32; 2], pane: Rect) -> Option<Position> {
    let x = u16::try_from(i32::from(position.x) + columns).ok()?;
    let y = u16::try_from(i32::from(position.y) + rows).ok()?;
    Some(Position::new(x, y)).filter(|&source| pane.contains(source))
}

/// Joins each area to one that lies exactly on top of it, up to `max_cells`. The strip that a
/// sideways pan uncovers thus becomes one image, with one palette.
fn join_stacked(areas: Vec<Rect>, max_cells: u32) -> Vec<Rect> {
    let mut joined: Vec<Rect> = Vec::new();
    for area in areas {
        let can_join = |above: &&mut Rect| {
            [above.x, above.width, above.bottom()] == [area.x, area.width, area.y]
                && above.area() + area.area() <= max_cells
        };
        match joined.iter_mut().find(can_join) {
            Some(above) => above.height += area.height,
            None => joined.push(area),
        }
    }
    joined
}

/// The picture's pixels in `area`. At the bottom of the pane they are cropped to whole bands, for
/// the reason given at [`extend_to_whole_bands`].
fn image_of(area: Rect, pane: Rect, picture: &Picture, terminal: Sixel) -> Image {
    let corners = [area.as_position(), Position::new(area.right(), area.bottom())];
    let [min, max] = corners.map(|corner| picture_cell_at(corner, pane, picture));
    let mut image = picture.cut(Cells::new(min, max), terminal.cell);
    if terminal.may_pad && area.bottom() == pane.bottom() {
        image.pixels.truncate(image.height() / BAND_HEIGHT * BAND_HEIGHT * image.width);
    }
    image
}

/// Writes the text that an image in `area` has just painted over. If the image's last band sticks
/// out below the area, that includes the next row, where Konsole erases the text.
fn restore_text(text: &Buffer, area: Rect, pane: Rect, terminal: Sixel, screen: &mut ScreenModel) {
    let pixel_height = usize::from(area.height) * terminal.cell.height;
    let overhang = u16::from(terminal.may_pad && !pixel_height.is_multiple_of(BAND_HEIGHT));
    let below = Rect { y: area.bottom(), height: overhang, ..area }.intersection(pane);
    for position in below.positions() {
        screen.invalidate_text(position);
    }
    write_text(text, Rect { height: area.height + below.height, ..area }, screen);
}

/// Extends an area at the bottom of the pane upward, until its height is a whole number of bands.
///
/// Konsole pads an image to whole bands and puts the cursor below it, which at the bottom of the
/// pane would scroll the screen. If the pane is too low to extend the area, [`image_of`] crops
/// the image instead.
fn extend_to_whole_bands(area: Rect, pane: Rect, terminal: Sixel) -> Rect {
    let is_whole =
        |rows: &u16| (usize::from(*rows) * terminal.cell.height).is_multiple_of(BAND_HEIGHT);
    match (area.height..=pane.height).find(is_whole) {
        Some(height) if terminal.may_pad && area.bottom() == pane.bottom() => {
            Rect { y: area.bottom() - height, height, ..area }
        }
        _ => area,
    }
}

/// The frame's text, with a background colour for the panels if the terminal needs one to hide the
/// image.
fn text_of(frame: Frame, terminal: Sixel) -> Buffer {
    let mut cells = frame.cells.clone();
    if let Some([red, green, blue]) = terminal.cover {
        let is_bare =
            |cell: &Cell| CellRole::of(cell) == CellRole::Panel && cell.bg == Color::Reset;
        for position in frame.pane.positions().filter(|&position| is_bare(&frame.cells[position])) {
            cells[position].bg = Color::Rgb(red, green, blue);
        }
    }
    cells
}

/// Writes the changed text in `area`. It starts one column early, to include a wide character of
/// which only the second half lies in the area.
fn write_text(text: &Buffer, area: Rect, screen: &mut ScreenModel) {
    for y in area.top()..area.bottom() {
        for (position, cell, glyph) in glyphs_of(text, y, area.x.saturating_sub(1)..area.right()) {
            let pen = Pen::of(cell, glyph);
            if CellRole::of(cell) != CellRole::Picture && !screen.shows(position, glyph, pen) {
                screen.put(position, glyph, pen);
            }
        }
    }
}
