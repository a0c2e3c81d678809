//! Tracks the terminal's current colours and attributes, and writes the shortest SGR sequence (`ESC
//! [ … m`) that changes them.

use std::cmp::Ordering;

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier};

use super::glyph::Glyph;

/// Each attribute, with the SGR codes that switch it on and off.
const ATTRIBUTES: [(Modifier, u8, u8); 5] = [
    (Modifier::BOLD, 1, 22),
    (Modifier::DIM, 2, 22),
    (Modifier::ITALIC, 3, 23),
    (Modifier::UNDERLINED, 4, 24),
    (Modifier::REVERSED, 7, 27),
];
const WEIGHTS: Modifier = Modifier::BOLD.union(Modifier::DIM);
/// With these, even a space shows its foreground.
const INKED: Modifier = Modifier::UNDERLINED.union(Modifier::REVERSED);
const SUPPORTED: Modifier = WEIGHTS.union(INKED).union(Modifier::ITALIC);
/// The SGR code of black as the foreground.
const FOREGROUND: u8 = 30;
/// The SGR code of black as the background.
const BACKGROUND: u8 = 40;
// The other colour codes, as offsets from those two.
const EXTENDED_COLOR: u8 = 8;
const DEFAULT_COLOR: u8 = 9;
const BRIGHT_BLACK: u8 = 60;
// The kinds of extended colour.
const RGB: u8 = 2;
const INDEXED: u8 = 5;
/// mlterm ignores the codes of a sequence after this many, which is enough for two RGB colours.
const MAX_CODES: usize = 10;

/// The colours and attributes that text is written with.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Pen {
    pub(super) fg: Color,
    pub(super) bg: Color,
    pub(super) modifier: Modifier,
}

impl Pen {
    /// The visible part of a cell's style. A plain blank has no foreground, for example, so two
    /// cells that look the same get equal pens.
    pub(super) fn of(cell: &Cell, glyph: Glyph) -> Self {
        Self { fg: cell.fg, bg: cell.bg, modifier: cell.modifier & SUPPORTED }.as_seen_in(glyph)
    }

    /// Writes `glyph` so that it looks as it would with the pen `wanted`, but changes this pen as
    /// little as possible. That may mean writing the inverse glyph with the colours swapped.
    pub(super) fn write(&mut self, glyph: Glyph, mut wanted: Self, out: &mut Vec<u8>) {
        if wanted.leaves_no_ink(glyph) {
            wanted.fg = self.fg;
            wanted.modifier = self.modifier - INKED;
        }
        let swapped = Self { fg: wanted.bg, bg: wanted.fg, ..wanted };
        // The default foreground and the default background differ, so they cannot be swapped.
        let has_default_color = wanted.fg == Color::Reset || wanted.bg == Color::Reset;
        if self.count_color_changes(swapped) < self.count_color_changes(wanted)
            && !has_default_color
            && wanted.modifier.is_empty()
            && let Some(inverse) = glyph.inverse()
        {
            self.change_to(swapped, out);
            return out.extend_from_slice(inverse.encode_utf8(&mut [0; 4]).as_bytes());
        }
        self.change_to(wanted, out);
        out.extend_from_slice(glyph.text.as_bytes());
    }

    /// Like [`Self::write`], but a mosaic that has no inverse may swap its colours by reverse video,
    /// which takes two or three bytes.
    pub(super) fn write_reversibly(&mut self, glyph: Glyph, wanted: Self, out: &mut Vec<u8>) {
        // Some terminals cannot show each of the named colours as a background.
        let is_fixed = |color| matches!(color, Color::Rgb(..) | Color::Indexed(16..));
        let is_plain_mosaic = glyph.is_mosaic() && wanted.modifier.is_empty();
        if !(is_plain_mosaic && is_fixed(wanted.fg) && is_fixed(wanted.bg)) {
            return self.write(glyph, wanted, out);
        }
        let swapped = Self { fg: wanted.bg, bg: wanted.fg, ..wanted };
        let is_reversed = self.modifier == Modifier::REVERSED;
        let swaps = match self.count_color_changes(swapped).cmp(&self.count_color_changes(wanted)) {
            Ordering::Less => true,
            Ordering::Equal => is_reversed,
            Ordering::Greater => false,
        };
        // The inverse glyph saves switching reverse video on or off.
        let inverse = if swaps == is_reversed { None } else { glyph.inverse() };
        let mut pen = if swaps { swapped } else { wanted };
        pen.modifier.set(Modifier::REVERSED, swaps != inverse.is_some());
        self.change_to(pen, out);
        match inverse {
            Some(inverse) => out.extend_from_slice(inverse.encode_utf8(&mut [0; 4]).as_bytes()),
            None => out.extend_from_slice(glyph.text.as_bytes()),
        }
    }

    /// The pen that a glyph seems to have when it is written with this one.
    pub(super) fn as_seen_in(self, glyph: Glyph) -> Self {
        if self.leaves_no_ink(glyph) { Self { bg: self.bg, ..Self::default() } } else { self }
    }

    /// Appends the SGR sequence that changes this pen to `wanted`, if they differ.
    pub(super) fn change_to(&mut self, wanted: Self, out: &mut Vec<u8>) {
        if wanted == *self {
            return;
        }
        out.extend_from_slice(b"\x1b[");
        // A sequence without any codes resets everything.
        if wanted != Self::default() {
            if wanted.modifier != self.modifier {
                let start = out.len();
                push_attributes(out, self.modifier, wanted.modifier);
                let attribute_codes = out[start..].iter().filter(|&&byte| byte == b';').count();
                if attribute_codes + self.count_color_codes(wanted) > MAX_CODES {
                    out.pop();
                    out.extend_from_slice(b"m\x1b[");
                }
            }
            if wanted.fg != self.fg {
                push_color(out, FOREGROUND, wanted.fg);
            }
            if wanted.bg != self.bg {
                push_color(out, BACKGROUND, wanted.bg);
            }
            // Drop the `;` after the last code.
            out.pop();
        }
        out.push(b'm');
        *self = wanted;
    }

    /// How many of the two colours differ.
    fn count_color_changes(self, other: Self) -> u8 {
        u8::from(self.fg != other.fg) + u8::from(self.bg != other.bg)
    }

    /// At most how many codes it takes to change to the colours of `wanted`.
    fn count_color_codes(self, wanted: Self) -> usize {
        let changes = [[self.fg, wanted.fg], [self.bg, wanted.bg]];
        let codes = changes.map(|[old, new]| match new {
            _ if new == old => 0,
            Color::Rgb(..) => 5,
            Color::Indexed(_) => 3,
            _ => 1,
        });
        codes.iter().sum()
    }

    /// Whether only the background is visible when `glyph` is written with this pen.
    fn leaves_no_ink(self, glyph: Glyph) -> bool {
        glyph.is_blank() && !self.modifier.intersects(INKED)
    }
}

fn push_attributes(out: &mut Vec<u8>, mut current: Modifier, wanted: Modifier) {
    for (attribute, _, off) in ATTRIBUTES {
        if (current - wanted).contains(attribute) {
            push_codes(out, [off]);
            // One code ends both bold and dim.
            current -= if WEIGHTS.contains(attribute) { WEIGHTS } else { attribute };
        }
    }
    for (attribute, on, _) in ATTRIBUTES {
        if (wanted - current).contains(attribute) {
            push_codes(out, [on]);
        }
    }
}

/// Appends the codes for a colour. `base` is [`FOREGROUND`] or [`BACKGROUND`].
fn push_color(out: &mut Vec<u8>, base: u8, color: Color) {
    let index = match color {
        Color::Rgb(red, green, blue) => {
            return push_codes(out, [base + EXTENDED_COLOR, RGB, red, green, blue]);
        }
        Color::Reset => return push_codes(out, [base + DEFAULT_COLOR]),
        Color::Indexed(index) => index,
        Color::Black => 0,
        Color::Red => 1,
        Color::Green => 2,
        Color::Yellow => 3,
        Color::Blue => 4,
        Color::Magenta => 5,
        Color::Cyan => 6,
        Color::Gray => 7,
        Color::DarkGray => 8,
        Color::LightRed => 9,
        Color::LightGreen => 10,
        Color::LightYellow => 11,
        Color::LightBlue => 12,
        Color::LightMagenta => 13,
        Color::LightCyan => 14,
        Color::White => 15,
    };
    // The short forms are the only ones a 16-colour terminal knows.
    match index {
        0..8 => push_codes(out, [base + index]),
        8..16 => push_codes(out, [base + BRIGHT_BLACK + index - 8]),
        _ => push_codes(out, [base + EXTENDED_COLOR, INDEXED, index]),
    }
}

/// Appends up to five codes in decimal, each followed by `;`.
fn push_codes<const N: usize>(out: &mut Vec<u8>, codes: [u8; N]) {
    let mut text = [0; 20];
    let mut end = 0;
    for code in codes {
        let (digits, length) = CODES[usize::from(code)];
        text[end..end + 4].copy_from_slice(&digits);
        end += usize::from(length);
    }
    // Copying a fixed number of bytes and truncating is faster than copying a varying number.
    let start = out.len();
    out.extend_from_slice(&text);
    out.truncate(start + end);
}

/// The texts `0;` to `255;` with their lengths. A frame holds tens of thousands of these numbers,
/// so they are formatted in advance.
static CODES: [([u8; 4], u8); 256] = {
    let mut table = [([0; 4], 0); 256];
    let mut code = 0;
    while code < table.len() {
        let number = code as u8;
        let hundreds = b'0' + number / 100;
        let tens = b'0' + number / 10 % 10;
        let ones = b'0' + number % 10;
        table[code] = match number {
            0..10 => ([ones, b';', 0, 0], 2),
            10..100 => ([tens, ones, b';', 0], 3),
            _ => ([hundreds, tens, ones, b';'], 4),
        };
        code += 1;
    }
    table
};
