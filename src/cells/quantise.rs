//! From RGB to what the terminal can show.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use ratatui::style::Color;

use super::split::Split;
use super::{Colors, Rgb, palette};

const NAMED: [Color; 16] = {
    use Color::*;
    [
        Black,
        Red,
        Green,
        Yellow,
        Blue,
        Magenta,
        Cyan,
        Gray,
        DarkGray,
        LightRed,
        LightGreen,
        LightYellow,
        LightBlue,
        LightMagenta,
        LightCyan,
        White,
    ]
};

static OF_256: Memo = Memo::new();
static OF_16: Memo = Memo::new();

impl Colors {
    /// The colour of this depth that best stands for `rgb`.
    pub(crate) fn nearest(self, rgb: [u8; 3]) -> Color {
        match self {
            Self::TrueColor => Color::Rgb(rgb[0], rgb[1], rgb[2]),
            Self::Ansi256 => Color::Indexed(
                palette::entry_of(rgb).unwrap_or_else(|| OF_256.get(rgb, palette::nearest_of_256)),
            ),
            Self::Ansi16 => NAMED[usize::from(OF_16.get(rgb, place_in_named)) - 1],
            Self::None => Color::Reset,
        }
    }

    /// The foreground and background of a split. Where a clear edge would vanish
    /// into one entry, its smaller side moves on to a lighter or darker one.
    pub(super) fn pair(self, split: &Split) -> (Color, Color) {
        let ink = split.ink.mean();
        let paper = split.paper.mean();
        let fg = self.nearest(ink);
        let bg = self.nearest(paper);
        if fg != bg {
            (fg, bg)
        } else if split.ink.weight() <= split.paper.weight() {
            (self.apart(ink, paper).unwrap_or(fg), bg)
        } else {
            (fg, self.apart(paper, ink).unwrap_or(bg))
        }
    }

    fn apart(self, moved: Rgb, from: Rgb) -> Option<Color> {
        // The coarser the palette, the more a forced edge exaggerates.
        let clear_edge = if self == Self::Ansi16 { 28 } else { 14 };
        let step = luma(moved) - luma(from);
        if step.abs() < clear_edge {
            return None;
        }
        let shifted = |by: i32| moved.map(|channel| (i32::from(channel) + by).clamp(0, 255) as u8);
        let shared = self.nearest(from);
        (1..=4).map(|n| self.nearest(shifted(n * step / 2))).find(|&color| color != shared)
    }
}

/// Brightness from 0 to 255, by the weights of Rec. 601.
pub(super) fn luma(rgb: Rgb) -> i32 {
    let [r, g, b] = rgb.map(i32::from);
    (77 * r + 150 * g + 29 * b) >> 8
}

/// Counts from 1, since 0 marks an empty slot.
fn place_in_named(rgb: Rgb) -> u8 {
    let color = palette::nearest_of_16(rgb);
    NAMED.iter().position(|&named| named == color).unwrap_or(0) as u8 + 1
}

/// Answers by six bits a channel, filled on demand: a map uses few of the slots.
struct Memo([AtomicU8; 1 << 18]);

impl Memo {
    const fn new() -> Self {
        Self([const { AtomicU8::new(0) }; 1 << 18])
    }

    /// `search` sees the slot's own colour, so it does not matter who asks first.
    fn get(&self, rgb: Rgb, search: fn(Rgb) -> u8) -> u8 {
        let [r, g, b] = rgb.map(|channel| usize::from(channel >> 2));
        let slot = &self.0[r << 12 | g << 6 | b];
        let mut answer = slot.load(Relaxed);
        if answer == 0 {
            answer = search(rgb.map(|channel| channel & !3 | channel >> 6));
            slot.store(answer, Relaxed);
        }
        answer
    }
}
