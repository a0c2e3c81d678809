//! Converts RGB to the colours that the terminal can show at each colour depth.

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

static CACHE_256: PaletteCache = PaletteCache::new();
static CACHE_16: PaletteCache = PaletteCache::new();

impl Colors {
    /// The colour of this depth that best represents `rgb`.
    pub(crate) fn nearest(self, rgb: [u8; 3]) -> Color {
        match self {
            Self::TrueColor => Color::Rgb(rgb[0], rgb[1], rgb[2]),
            Self::Ansi256 => Color::Indexed(
                palette::exact_entry(rgb)
                    .unwrap_or_else(|| CACHE_256.get(rgb, palette::nearest_of_256)),
            ),
            Self::Ansi16 => NAMED[usize::from(CACHE_16.get(rgb, named_number)) - 1],
            Self::None => Color::Reset,
        }
    }

    /// Like [`Self::nearest`], but a colour that is exactly in the 256-colour palette is given by its
    /// number, which takes half the bytes.
    pub(crate) fn shortest(self, rgb: Rgb) -> Color {
        match palette::exact_entry(rgb) {
            Some(index) if self == Self::TrueColor => Color::Indexed(index),
            _ => self.nearest(rgb),
        }
    }

    /// The foreground and background of a split. If both sides of a clear edge map to the same
    /// palette entry, the smaller side gets a lighter or darker entry, so that the edge survives.
    pub(super) fn pair(self, split: &Split) -> (Color, Color) {
        let ink = split.ink.mean();
        let paper = split.paper.mean();
        let fg = self.nearest(ink);
        let bg = self.nearest(paper);
        if fg != bg {
            (fg, bg)
        } else if split.ink.weight() <= split.paper.weight() {
            (self.distinct_entry(ink, paper).unwrap_or(fg), bg)
        } else {
            (fg, self.distinct_entry(paper, ink).unwrap_or(bg))
        }
    }

    /// An entry for `moved` that differs from the entry for `fixed`, found by exaggerating their
    /// difference in brightness. Returns `None` if the difference is too small to be an edge, or if
    /// no other entry is near.
    fn distinct_entry(self, moved: Rgb, fixed: Rgb) -> Option<Color> {
        // The coarser the palette, the more a forced edge exaggerates, so the clearer it must be.
        let min_difference = if self == Self::Ansi16 { 28 } else { 14 };
        let difference = luma(moved) - luma(fixed);
        if difference.abs() < min_difference {
            return None;
        }
        let shifted = |by: i32| moved.map(|channel| (i32::from(channel) + by).clamp(0, 255) as u8);
        let shared = self.nearest(fixed);
        // The shift grows in halves of the difference, up to twice the difference.
        let mut entries = (1..=4).map(|halves| self.nearest(shifted(halves * difference / 2)));
        entries.find(|&color| color != shared)
    }
}

/// Brightness from 0 to 255, by the weights of Rec. 601.
pub(super) fn luma(rgb: Rgb) -> i32 {
    let [r, g, b] = rgb.map(i32::from);
    (77 * r + 150 * g + 29 * b) >> 8
}

/// The position in `NAMED` of the nearest colour. It counts from 1, because 0 marks an empty slot
/// of a `PaletteCache`.
fn named_number(rgb: Rgb) -> u8 {
    let color = palette::nearest_of_16(rgb);
    NAMED.iter().position(|&named| named == color).unwrap_or(0) as u8 + 1
}

/// A cache of palette searches, keyed by the upper six bits of each channel. It is filled on
/// demand, because a map uses few of the slots.
struct PaletteCache([AtomicU8; 1 << 18]);

impl PaletteCache {
    const fn new() -> Self {
        Self([const { AtomicU8::new(0) }; 1 << 18])
    }

    /// `search` is given the slot's own colour instead of `rgb`, so the result does not depend on
    /// which colour was looked up first. It must not return 0.
    fn get(&self, rgb: Rgb, search: fn(Rgb) -> u8) -> u8 {
        let [r, g, b] = rgb.map(|channel| usize::from(channel >> 2));
        let slot = &self.0[r << 12 | g << 6 | b];
        let mut answer = slot.load(Relaxed);
        if answer == 0 {
            // Repeating the top two bits at the bottom keeps black and white exact.
            answer = search(rgb.map(|channel| channel & !3 | channel >> 6));
            slot.store(answer, Relaxed);
        }
        answer
    }
}
