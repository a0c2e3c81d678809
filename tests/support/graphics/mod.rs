//! The graphics of a terminal, written from the protocols' documents and sharing no code with
//! mapglass. Text is left to the emulator.

pub mod kitty;
pub mod sixel;

use image::{Rgba, RgbaImage};
use vt100::{Callbacks, Color, Parser, Screen};

/// Written into the emulator's cells where a sixel image lies, so that text wipes it.
const SIXEL_MARK: &str = "\u{e000}";

/// What a terminal says of itself.
#[derive(Clone, Copy)]
pub struct Profile {
    pub name: &'static str,
    pub attributes: &'static str,
    pub has_kitty: bool,
    pub cell: [u32; 2],
}

pub const KITTY: Profile =
    Profile { name: "kitty(0.41.1)", attributes: "62;", has_kitty: true, cell: [8, 16] };
pub const OLD_KITTY: Profile = Profile { name: "kitty(0.26.5)", ..KITTY };
pub const FOOT: Profile =
    Profile { name: "foot(1.13.1)", attributes: "62;4;22", has_kitty: false, cell: [8, 16] };

pub struct Graphics {
    pub profile: Profile,
    pub kitty: kitty::Images,
    sixels: RgbaImage,
    pub sixel_count: usize,
    /// Until the program has cleared a resized screen, what arrives was drawn for the old size.
    pub is_resized: bool,
    /// The start of a sequence whose end has not come.
    held: Vec<u8>,
}

impl Graphics {
    pub fn new(profile: Profile) -> Self {
        let kitty = kitty::Images::default();
        let sixels = RgbaImage::new(2048, 1600);
        Self { profile, kitty, sixels, sixel_count: 0, is_resized: false, held: Vec::new() }
    }

    /// Hands all text on to the emulator. `answers` finds its buffer for replies.
    pub fn feed<C: Callbacks>(
        &mut self,
        bytes: &[u8],
        text: &mut Parser<C>,
        answers: fn(&mut C) -> &mut Vec<u8>,
    ) {
        let mut input = std::mem::take(&mut self.held);
        input.extend(bytes);
        let mut rest = &input[..];
        while let Some(start) = rest.iter().position(|&byte| byte == 0x1b) {
            text.process(&rest[..start]);
            rest = &rest[start..];
            let Some(length) = length_of_sequence(rest) else { return self.held = rest.to_vec() };
            let answer = self.obey(&rest[..length], text);
            answers(text.callbacks_mut()).extend(answer.bytes());
            rest = &rest[length..];
        }
        text.process(rest);
    }

    fn obey<C: Callbacks>(&mut self, sequence: &[u8], text: &mut Parser<C>) -> String {
        let Profile { name, attributes, has_kitty, cell: [width, height] } = self.profile;
        let (row, column) = text.screen().cursor_position();
        let sequence = std::str::from_utf8(sequence).unwrap_or_default();
        match sequence.get(1..).unwrap_or_default() {
            "[c" => return format!("\x1b[?{attributes}c"),
            "[>0q" | "[>q" => return format!("\x1bP>|{name}\x1b\\"),
            "[16t" => return format!("\x1b[6;{height};{width}t"),
            "[?1;1;0S" => return "\x1b[?1;0;256S".into(),
            "[2J" => {
                self.kitty.placements.clear();
                self.is_resized = false;
            }
            body if body.starts_with("_G") && has_kitty => {
                return self.kitty.obey(&body[2..body.len() - 2], [column, row]);
            }
            body if body.starts_with("P0;1q") => return self.paint_sixel(sequence, text),
            body if body.starts_with('[') && body.ends_with(['S', 'T']) => {
                let rows = body[1..body.len() - 1].parse().unwrap_or(1);
                self.kitty.scroll(if body.ends_with('S') { -rows } else { rows });
            }
            _ => {}
        }
        text.process(sequence.as_bytes());
        String::new()
    }

    fn paint_sixel<C: Callbacks>(&mut self, sequence: &str, text: &mut Parser<C>) -> String {
        let image = sixel::decode(sequence);
        let [width, height] = self.profile.cell;
        let (row, column) = text.screen().cursor_position();
        // Konsole pads an image to whole bands, and then puts the cursor below it.
        let rows = image.height().next_multiple_of(6).div_ceil(height) as u16;
        let fits = row + rows < text.screen().size().0.get();
        assert!(fits || self.is_resized, "this image would scroll the screen");
        for (x, y, &pixel) in image.enumerate_pixels() {
            let [x, y] = [x + u32::from(column) * width, y + u32::from(row) * height];
            if pixel[3] > 0 || !self.has_sixel(text.screen(), [x / width, y / height]) {
                self.sixels.put_pixel(x, y, pixel);
            }
        }
        let marks = SIXEL_MARK.repeat((image.width() / width) as usize);
        for row in (row..).take((image.height() / height) as usize) {
            text.process(format!("\x1b[{};{}H{marks}", row + 1, column + 1).as_bytes());
        }
        self.sixel_count += 1;
        String::new()
    }

    fn has_sixel(&self, screen: &Screen, [column, row]: [u32; 2]) -> bool {
        screen.cell(row as u16, column as u16).is_some_and(|cell| cell.contents() == SIXEL_MARK)
    }

    /// What of any image can be seen; the rest is transparent.
    pub fn visible(&self, screen: &Screen) -> RgbaImage {
        let (rows, columns) = screen.size();
        let cell @ [width, height] = self.profile.cell;
        let mut picture =
            RgbaImage::new(u32::from(columns.get()) * width, u32::from(rows.get()) * height);
        let has_background = |[column, row]: [u32; 2]| {
            screen.cell(row as u16, column as u16).is_some_and(|it| it.bgcolor() != Color::Default)
        };
        self.kitty.paint(&mut picture, cell, has_background);
        self.kitty.paint_placeholders(&mut picture, cell, screen);
        for (x, y, pixel) in picture.enumerate_pixels_mut() {
            if self.sixel_count > 0 && self.has_sixel(screen, [x / width, y / height]) {
                *pixel = self.sixels.get_pixel_checked(x, y).copied().unwrap_or(Rgba([0; 4]));
            }
        }
        picture
    }
}

/// By ECMA-48; `None` while it is not complete.
fn length_of_sequence(bytes: &[u8]) -> Option<usize> {
    match bytes.get(1)? {
        b'[' => Some(3 + bytes[2..].iter().position(|byte| (0x40..=0x7e).contains(byte))?),
        b']' => {
            bytes.windows(2).position(|pair| pair == b"\x1b\\" || pair[1] == 7).map(|at| at + 2)
        }
        b'_' | b'P' => Some(2 + bytes.windows(2).position(|pair| pair == b"\x1b\\")?),
        b'(' | b')' => bytes.get(2).map(|_| 3),
        _ => Some(2),
    }
}
