//! A frame with its picture, to print between other output.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use rayon::prelude::*;

use super::sixels::WIDEST_PIXELS;
use crate::graphics::kitty::{self, Upload};
use crate::graphics::{Cells, Image, Picture, sixel};
use crate::terminal::output::cursor::push_counted;
use crate::terminal::output::frame::{Role, cell_of};
use crate::terminal::output::glyph::glyphs_of;
use crate::terminal::output::pen::Pen;
use crate::terminal::output::rows::print_rows;
use crate::terminal::protocol::Protocol;

/// Room is made for this many rows at a time, so a map may be taller than the window.
const BAND: u16 = 6;
/// Placeholders can number no more columns.
const WIDEST_FOR_PLACEHOLDERS: u16 = 64;
const SAVE_CURSOR: &[u8] = b"\x1b7";
const RESTORE_CURSOR: &[u8] = b"\x1b8";

/// `cells` is a map and nothing else. The cursor ends at the start of the line below it.
pub(crate) fn print_with_picture(cells: &Buffer, picture: &Picture, protocol: Protocol) -> String {
    let area = cells.area;
    let bands: Vec<_> = (0..area.height)
        .step_by(BAND.into())
        .map(|y| Rect { y, height: BAND, ..area }.intersection(area))
        .collect();
    let sheet = Sheet { cells, picture };
    let print = |&band: &Rect| {
        let images = match protocol {
            Protocol::Kitty(_) => {
                let upload = Upload::of(&sheet.cut(band), 256);
                vec![(band, upload.show_once(band.as_size()).collect::<String>().into())]
            }
            Protocol::Sixel(terminal) => {
                let blocks = blocks(band, (WIDEST_PIXELS / terminal.cell.width) as u16);
                blocks
                    .map(|block| (block, sixel::encode(&sheet.cut(block), terminal.colors)))
                    .collect()
            }
            Protocol::Placeholders => return sheet.with_placeholders(band),
        };
        sheet.over(band, &images)
    };
    bands.par_iter().map(print).collect()
}

fn blocks(band: Rect, width: u16) -> impl Iterator<Item = Rect> {
    (0..band.width).step_by(width.into()).map(move |x| Rect { x, width, ..band }.intersection(band))
}

struct Sheet<'a> {
    cells: &'a Buffer,
    picture: &'a Picture,
}

impl Sheet<'_> {
    /// With holes where text stands.
    fn cut(&self, area: Rect) -> Image {
        let corners = [area.as_position(), Position::new(area.right(), area.bottom())];
        let [min, max] = corners.map(|corner| cell_of(corner, self.cells.area, self.picture));
        let cell = self.picture.pieces()[0].cell();
        let mut image = self.picture.cut(Cells::new(min, max), cell);
        for (row, y) in image.pixels.chunks_mut(image.width * cell.height).zip(area.y..) {
            let columns = (area.left()..area.right()).cycle();
            for (pixels, x) in row.chunks_mut(cell.width).zip(columns) {
                if Role::at(self.cells, Position::new(x, y)) != Role::Picture {
                    pixels.fill([0; 4]);
                }
            }
        }
        image
    }

    /// Scrolls the band and one more row into view, draws the images, and writes the text.
    fn over(&self, band: Rect, images: &[(Rect, Vec<u8>)]) -> String {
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
            for (at, cell, glyph) in glyphs_of(self.cells, y, 0..band.width) {
                if Role::of(cell) != Role::Picture {
                    if at.x != x {
                        push_counted(&mut out, at.x + 1, b'G');
                    }
                    pen.write(glyph, Pen::of(cell, glyph), &mut out);
                    x = at.x + glyph.width as u16;
                }
            }
            pen.change_to(Pen::default(), &mut out);
            out.push(b'\n');
        }
        String::from_utf8_lossy(&out).into_owned()
    }

    fn with_placeholders(&self, band: Rect) -> String {
        let mut commands = String::new();
        let mut text = Buffer::empty(band);
        let blocks_in_band = band.width.div_ceil(WIDEST_FOR_PLACEHOLDERS);
        let first = u32::from(band.y / BAND) * u32::from(blocks_in_band);
        for (block, number) in blocks(band, WIDEST_FOR_PLACEHOLDERS).zip(first..) {
            let id = kitty::id_for_placeholders(number);
            let upload = Upload::of(&self.cut(block), 256);
            let store = upload.store_for_placeholders(id, block.as_size());
            commands.extend(store.map(|command| kitty::through_tmux(&command)));
            for at in block.positions() {
                text[at] = self.cells[at].clone();
                if Role::of(&text[at]) == Role::Picture {
                    let within = [at.x - block.x, at.y - block.y].map(usize::from);
                    let (symbol, color) = kitty::placeholder(id, within.into());
                    text[at].set_symbol(&symbol).set_fg(color);
                }
            }
        }
        commands + &print_rows(&text)
    }
}
