//! Adds kitty and sixel graphics to the `vt100` emulator, which handles only text.
//!
//! [`Graphics::feed`] takes the program's output, handles the graphics sequences and the queries
//! about them, and passes the rest on to the emulator. The decoders are written from the protocols'
//! documents and share no code with mapglass.

pub mod kitty;
pub mod sixel;

use image::math::Rect;
use image::{GenericImage, Rgba, RgbaImage};
use vt100::{Callbacks, Color, Parser, Screen};

/// A private-use character that is written into each emulator cell that a sixel image covers. Text
/// that overwrites the mark thereby erases that part of the image, as in a real terminal.
const SIXEL_MARK: &str = "\u{e000}";

/// The terminal to imitate: what it replies to queries, and what it supports.
#[derive(Clone, Copy)]
pub struct Profile {
    /// The reply to XTVERSION.
    pub name: &'static str,
    /// The primary device attributes (DA1). A 4 among them means that sixel is supported.
    pub attributes: &'static str,
    /// Whether the terminal supports kitty's graphics protocol.
    pub has_kitty: bool,
    /// The width and height of a cell in pixels.
    pub cell: [u32; 2],
    /// Whether sixel images follow the text when a region scrolls.
    pub scrolls_sixel: bool,
    /// Whether they follow it when characters are inserted or deleted.
    pub shifts_sixel: bool,
    /// Whether an image is padded to whole bands of six pixels, as in Konsole.
    pub pads_sixel: bool,
}

pub const KITTY: Profile = Profile {
    name: "kitty(0.41.1)",
    attributes: "62;",
    has_kitty: true,
    cell: [8, 16],
    scrolls_sixel: false,
    shifts_sixel: false,
    pads_sixel: true,
};
pub const OLD_KITTY: Profile = Profile { name: "kitty(0.26.5)", ..KITTY };
pub const SIXEL_XTERM: Profile =
    Profile { name: "XTerm(379)", attributes: "63;4;22", has_kitty: false, ..KITTY };
pub const FOOT: Profile =
    Profile { name: "foot(1.13.1)", scrolls_sixel: true, pads_sixel: false, ..SIXEL_XTERM };
pub const MLTERM: Profile = Profile { name: "mlterm(3.9.3)", shifts_sixel: true, ..FOOT };

/// The images on the screen of an emulated terminal.
pub struct Graphics {
    pub profile: Profile,
    pub kitty: kitty::Images,
    /// All sixel pixels received, at their places on the screen. Only those in cells that still
    /// hold `SIXEL_MARK` are visible.
    sixels: RgbaImage,
    /// How many pixels all sixel images so far have had.
    pub sixel_pixels: usize,
    /// True from a resize until the program clears the screen. Output that arrives meanwhile was
    /// drawn for the old size.
    pub awaits_redraw: bool,
    /// The first row of the region that scrolls, and the row after its last.
    region: [u16; 2],
    /// The start of an escape sequence whose end has not arrived yet.
    incomplete: Vec<u8>,
}

impl Graphics {
    pub fn new(profile: Profile) -> Self {
        let kitty = kitty::Images::default();
        let sixels = RgbaImage::new(2048, 1600);
        Self {
            profile,
            kitty,
            sixels,
            sixel_pixels: 0,
            awaits_redraw: false,
            region: [0; 2],
            incomplete: Vec::new(),
        }
    }

    /// Processes output of the program. Replies to it are appended to the buffer that
    /// `reply_buffer` finds in the emulator's callbacks.
    pub fn feed<C: Callbacks>(
        &mut self,
        bytes: &[u8],
        emulator: &mut Parser<C>,
        reply_buffer: fn(&mut C) -> &mut Vec<u8>,
    ) {
        let mut input = std::mem::take(&mut self.incomplete);
        input.extend(bytes);
        let mut rest = &input[..];
        while let Some(start) = rest.iter().position(|&byte| byte == 0x1b) {
            emulator.process(&rest[..start]);
            rest = &rest[start..];
            let Some(length) = sequence_length(rest) else {
                self.incomplete = rest.to_vec();
                return;
            };
            let answer = self.handle_sequence(&rest[..length], emulator);
            reply_buffer(emulator.callbacks_mut()).extend(answer.bytes());
            rest = &rest[length..];
        }
        emulator.process(rest);
    }

    /// Handles one complete escape sequence, and returns the terminal's reply, which may be empty.
    fn handle_sequence<C: Callbacks>(
        &mut self,
        sequence: &[u8],
        emulator: &mut Parser<C>,
    ) -> String {
        let Profile { name, attributes, has_kitty, cell: [width, height], .. } = self.profile;
        let (row, column) = emulator.screen().cursor_position();
        let sequence = std::str::from_utf8(sequence).unwrap_or_default();
        match sequence.get(1..).unwrap_or_default() {
            // Queries for the device attributes, the version, the cell size and the palette size.
            "[c" => return format!("\x1b[?{attributes}c"),
            "[>0q" | "[>q" => return format!("\x1bP>|{name}\x1b\\"),
            "[16t" => return format!("\x1b[6;{height};{width}t"),
            "[?1;1;0S" => return "\x1b[?1;0;256S".into(),
            // Clear the screen.
            "[2J" => {
                self.kitty.placements.clear();
                self.awaits_redraw = false;
            }
            body if body.starts_with("_G") && has_kitty => {
                return self.kitty.handle_command(&body[2..body.len() - 2], [column, row]);
            }
            body if body.starts_with("P0;1q") => return self.paint_sixel(sequence, emulator),
            // Scroll up or down, which moves kitty's placements along with the text.
            body if body.starts_with('[') && body.ends_with(['S', 'T']) => {
                let rows = body[1..body.len() - 1].parse().unwrap_or(1);
                let rows = if body.ends_with('S') { -rows } else { rows };
                self.kitty.scroll(rows);
                self.scroll_sixels(rows, emulator.screen());
            }
            // Set the region that scrolls.
            body if body.starts_with('[') && body.ends_with('r') => {
                if let Some((top, bottom)) = body[1..body.len() - 1].split_once(';') {
                    self.region = [top.parse::<u16>().unwrap() - 1, bottom.parse().unwrap()];
                }
            }
            // Delete or insert characters.
            body if body.starts_with('[') && body.ends_with(['P', '@']) => {
                let columns = body[1..body.len() - 1].parse().unwrap_or(1);
                let columns = if body.ends_with('P') { -columns } else { columns };
                self.shift_sixels(columns, emulator.screen());
            }
            _ => {}
        }
        emulator.process(sequence.as_bytes());
        String::new()
    }

    /// Moves the sixel pixels of the scrolled region down, or up if `rows` is negative.
    fn scroll_sixels(&mut self, rows: i64, screen: &Screen) {
        let [top, bottom] = self.region;
        if !(top..bottom).any(|row| self.row_has_sixel(screen, row)) {
            return;
        }
        assert!(self.profile.scrolls_sixel, "this terminal would leave its images behind");
        let count = rows.unsigned_abs() as u16;
        let mut leaving = if rows < 0 { top..top + count } else { bottom - count..bottom };
        // In foot, an image that is scrolled out of the region covers the text beyond it.
        assert!(!leaving.any(|row| self.row_has_sixel(screen, row)), "an image leaves the region");
        let [from, to] = if rows < 0 { [top + count, top] } else { [top, top + count] };
        let in_pixels = |rows: u16| u32::from(rows) * self.profile.cell[1];
        let height = in_pixels(bottom - top - count);
        let source = Rect { x: 0, y: in_pixels(from), width: self.sixels.width(), height };
        assert!(self.sixels.copy_within(source, 0, in_pixels(to)));
    }

    /// Moves the sixel pixels from the cursor on to the right, or left if `columns` is negative.
    fn shift_sixels(&mut self, columns: i64, screen: &Screen) {
        let (row, column) = screen.cursor_position();
        if !self.row_has_sixel(screen, row) {
            return;
        }
        assert!(self.profile.shifts_sixel, "this terminal would leave its images behind");
        let [cell_width, height] = self.profile.cell;
        let start = u32::from(column) * cell_width;
        let further = start + columns.unsigned_abs() as u32 * cell_width;
        let [from, to] = if columns < 0 { [further, start] } else { [start, further] };
        let y = u32::from(row) * height;
        let source = Rect { x: from, y, width: self.sixels.width() - further, height };
        assert!(self.sixels.copy_within(source, to, y));
    }

    fn row_has_sixel(&self, screen: &Screen, row: u16) -> bool {
        let mut columns = 0..u32::from(screen.size().1.get());
        self.sixel_pixels > 0 && columns.any(|column| self.has_sixel(screen, [column, row.into()]))
    }

    /// Draws a sixel image at the cursor, and marks the cells that it covers.
    fn paint_sixel<C: Callbacks>(&mut self, sequence: &str, emulator: &mut Parser<C>) -> String {
        let image = sixel::decode(sequence);
        let [width, height] = self.profile.cell;
        let (row, column) = emulator.screen().cursor_position();
        // The cursor ends up below the image.
        let padding = if self.profile.pads_sixel { 6 } else { 1 };
        let rows = image.height().next_multiple_of(padding).div_ceil(height) as u16;
        let fits = row + rows < emulator.screen().size().0.get();
        assert!(fits || self.awaits_redraw, "this image would scroll the screen");
        for (x, y, &pixel) in image.enumerate_pixels() {
            let x = x + u32::from(column) * width;
            let y = y + u32::from(row) * height;
            // A transparent pixel leaves an earlier image showing.
            if pixel[3] > 0 || !self.has_sixel(emulator.screen(), [x / width, y / height]) {
                self.sixels.put_pixel(x, y, pixel);
            }
        }
        let marks = SIXEL_MARK.repeat((image.width() / width) as usize);
        for row in (row..).take((image.height() / height) as usize) {
            emulator.process(format!("\x1b[{};{}H{marks}", row + 1, column + 1).as_bytes());
        }
        self.sixel_pixels += image.pixels().len();
        String::new()
    }

    fn has_sixel(&self, screen: &Screen, [column, row]: [u32; 2]) -> bool {
        screen.cell(row as u16, column as u16).is_some_and(|cell| cell.contents() == SIXEL_MARK)
    }

    /// A picture of the whole screen with the visible parts of all images. The rest is transparent.
    pub fn visible(&self, screen: &Screen) -> RgbaImage {
        let (rows, columns) = screen.size();
        let cell @ [width, height] = self.profile.cell;
        let mut picture =
            RgbaImage::new(u32::from(columns.get()) * width, u32::from(rows.get()) * height);
        let has_background = |[column, row]: [u32; 2]| {
            screen
                .cell(row as u16, column as u16)
                .is_some_and(|cell| cell.bgcolor() != Color::Default)
        };
        self.kitty.paint(&mut picture, cell, has_background);
        self.kitty.paint_placeholders(&mut picture, cell, screen);
        for (x, y, pixel) in picture.enumerate_pixels_mut() {
            if self.sixel_pixels > 0 && self.has_sixel(screen, [x / width, y / height]) {
                *pixel = self.sixels.get_pixel_checked(x, y).copied().unwrap_or(Rgba([0; 4]));
            }
        }
        picture
    }
}

/// The length of the escape sequence at the start of `bytes`, by the syntax of ECMA-48. Returns
/// `None` if the sequence is not complete yet.
fn sequence_length(bytes: &[u8]) -> Option<usize> {
    match bytes.get(1)? {
        // CSI runs up to its final byte.
        b'[' => Some(3 + bytes[2..].iter().position(|byte| (0x40..=0x7e).contains(byte))?),
        // OSC runs up to the string terminator or BEL.
        b']' => bytes
            .windows(2)
            .position(|pair| pair == b"\x1b\\" || pair[1] == 7)
            .map(|index| index + 2),
        // APC (kitty) and DCS (sixel) run up to the string terminator.
        b'_' | b'P' => Some(2 + bytes.windows(2).position(|pair| pair == b"\x1b\\")?),
        // The choice of a character set has one more byte.
        b'(' | b')' => bytes.get(2).map(|_| 3),
        _ => Some(2),
    }
}
