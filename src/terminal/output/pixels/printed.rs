//! Prints a map in pixels once, in the normal flow of the shell's output. The screen is not taken
//! over, so the map scrolls like any other output.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use rayon::prelude::*;

use super::sixels::MAX_IMAGE_WIDTH;
use crate::graphics::kitty::{self, MAX_PLACEHOLDER_CELLS, Upload};
use crate::graphics::{Cells, Image, Picture, sixel};
use crate::terminal::output::cursor::push_counted;
use crate::terminal::output::frame::{CellRole, picture_cell_at};
use crate::terminal::output::glyph::glyphs_of;
use crate::terminal::output::pen::Pen;
use crate::terminal::output::rows::print_rows;
use crate::terminal::protocol::Protocol;

/// The map is printed in bands of this many rows, so it may be taller than the window.
const BAND_ROWS: u16 = 6;
/// The size of the palette of an image for kitty.
const KITTY_COLORS: usize = 256;
const SAVE_CURSOR: &[u8] = b"\x1b7";
const RESTORE_CURSOR: &[u8] = b"\x1b8";

/// Returns the output that prints the map. `cells` must hold only the map. The cursor ends up at
/// the start of the line below it.
pub(crate) fn print_with_picture(cells: &Buffer, picture: &Picture, protocol: Protocol) -> String {
    let area = cells.area;
    let bands: Vec<_> = (0..area.height)
        .step_by(BAND_ROWS.into())
        .map(|y| Rect { y, height: BAND_ROWS, ..area }.intersection(area))
        .collect();
    let printout = Printout { cells, picture };
    let print = |&band: &Rect| {
        let images = match protocol {
            Protocol::Kitty(_) => {
                let upload = Upload::of(&printout.cut(band), KITTY_COLORS);
                vec![(band, upload.show_once(band.as_size()).collect::<String>().into())]
            }
            Protocol::Sixel(terminal) => {
                let blocks = blocks(band, (MAX_IMAGE_WIDTH / terminal.cell.width) as u16);
                blocks
                    .map(|block| (block, sixel::encode(&printout.cut(block), terminal.colors)))
                    .collect()
            }
            Protocol::Placeholders => return printout.with_placeholders(band),
        };
        printout.with_images(band, &images)
    };
    bands.par_iter().map(print).collect()
}

/// Splits a band into blocks that are at most `width` columns wide.
fn blocks(band: Rect, width: u16) -> impl Iterator<Item = Rect> {
    (0..band.width).step_by(width.into()).map(move |x| Rect { x, width, ..band }.intersection(band))
}

/// The text and the picture of the map to print.
struct Printout<'a> {
    cells: &'a Buffer,
    picture: &'a Picture,
}

impl Printout<'_> {
    /// The picture's pixels in `area`, transparent in the cells that hold text.
    fn cut(&self, area: Rect) -> Image {
        let corners = [area.as_position(), Position::new(area.right(), area.bottom())];
        let [min, max] =
            corners.map(|corner| picture_cell_at(corner, self.cells.area, self.picture));
        let cell = self.picture.pieces()[0].cell();
        let mut image = self.picture.cut(Cells::new(min, max), cell);
        for (row, y) in image.pixels.chunks_mut(image.width * cell.height).zip(area.y..) {
            let columns = (area.left()..area.right()).cycle();
            for (pixels, x) in row.chunks_mut(cell.width).zip(columns) {
                if CellRole::at_position(self.cells, Position::new(x, y)) != CellRole::Picture {
                    pixels.fill([0; 4]);
                }
            }
        }
        image
    }

    /// Prints a band: scrolls it and one more row into view, draws the images, and writes the text
    /// over them.
    fn with_images(&self, band: Rect, images: &[(Rect, Vec<u8>)]) -> String {
        let mut out = vec![b'\n'; usize::from(band.height) + 1];
        push_counted(&mut out, band.height + 1, b'A');
        for (area, image) in images {
            out.extend(SAVE_CURSOR);
            push_counted(&mut out, area.x + 1, b'G');
            out.extend(image.iter().chain(RESTORE_CURSOR));
        }
        for y in band.top()..band.bottom() {
            let mut pen = Pen::default();
            let mut x = 0;
            for (position, cell, glyph) in glyphs_of(self.cells, y, 0..band.width) {
                if CellRole::of(cell) != CellRole::Picture {
                    if position.x != x {
                        push_counted(&mut out, position.x + 1, b'G');
                    }
                    pen.write(glyph, Pen::of(cell, glyph), &mut out);
                    x = position.x + glyph.width as u16;
                }
            }
            pen.change_to(Pen::default(), &mut out);
            out.push(b'\n');
        }
        String::from_utf8_lossy(&out).into_owned()
    }

    /// Prints a band inside tmux: uploads its images, and writes the text with placeholders for
    /// them.
    fn with_placeholders(&self, band: Rect) -> String {
        let mut commands = String::new();
        let mut text = Buffer::empty(band);
        let blocks_in_band = band.width.div_ceil(MAX_PLACEHOLDER_CELLS);
        let first = u32::from(band.y / BAND_ROWS) * u32::from(blocks_in_band);
        for (block, number) in blocks(band, MAX_PLACEHOLDER_CELLS).zip(first..) {
            let id = kitty::id_for_placeholders(number);
            let upload = Upload::of(&self.cut(block), KITTY_COLORS);
            let store = upload.store_for_placeholders(id, block.as_size());
            commands.extend(store.map(|command| kitty::through_tmux(&command)));
            for position in block.positions() {
                text[position] = self.cells[position].clone();
                if CellRole::of(&text[position]) == CellRole::Picture {
                    let within = [position.x - block.x, position.y - block.y].map(usize::from);
                    let (symbol, color) = kitty::placeholder(id, within.into());
                    text[position].set_symbol(&symbol).set_fg(color);
                }
            }
        }
        commands + &print_rows(&text)
    }
}
