//! Chooses the colour of text on the map, so that it can be read on any background.

use ratatui::style::Modifier;

use super::markers::mixed;
use crate::cells::{Colors, Contrast, luma};

/// The maximum luma of text on a light background, and the minimum on a dark one.
const MAX_LUMA_ON_LIGHT: f32 = 65.0;
const MIN_LUMA_ON_DARK: f32 = 175.0;

/// A text style with two colours: one for light backgrounds and one for dark backgrounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ink {
    pub on_light: [u8; 3],
    pub on_dark: [u8; 3],
    /// The luma from which a background counts as light.
    pub light_from: f32,
    pub modifier: Modifier,
}

impl Ink {
    /// An ink that uses `color` where it stands out, and otherwise a lighter or darker shade of it.
    pub fn like(color: [u8; 3], modifier: Modifier) -> Self {
        let text_luma = luma(color);
        let darkening = (1.0 - MAX_LUMA_ON_LIGHT / text_luma).max(0.0);
        let lightening = ((MIN_LUMA_ON_DARK - text_luma) / (255.0 - text_luma)).max(0.0);
        let on_light = mixed(color, [0; 3], darkening);
        let on_dark = mixed(color, [255; 3], lightening);
        // The lighter the text, the lighter a background must be before the text turns dark. A
        // label so keeps its colour where it crosses a bright road or a dark one.
        let light_from = match text_luma {
            ..85.0 => 140.0,
            ..160.0 => 160.0,
            _ => 190.0,
        };
        Self { on_light, on_dark, light_from, modifier }
    }

    /// The colour to use on this background.
    pub(super) fn on(self, ground: [u8; 3], colors: Colors) -> ([u8; 3], Contrast) {
        // With 256 colours the background cannot be adjusted, so the ink has no say.
        let prefers_dark = colors != Colors::Ansi256 && luma(ground) >= self.light_from;
        if prefers_dark || colors.needs_dark_text(ground) {
            (self.on_light, Contrast::DarkOnLight)
        } else {
            (self.on_dark, Contrast::LightOnDark)
        }
    }

    /// Bold black or white.
    pub const STRONG: Self = Self {
        on_light: [0, 0, 0],
        on_dark: [255, 255, 255],
        light_from: 128.0,
        modifier: Modifier::BOLD,
    };
    /// For the patterns of the tile grid, and the labels of meridians or of lines of constant x.
    pub const GRID: Self = Self {
        on_light: [0, 0, 175],
        on_dark: [135, 255, 255],
        light_from: 145.0,
        modifier: Modifier::empty(),
    };
    /// For the labels of parallels or of lines of constant y.
    pub const CROSS_GRID: Self = Self {
        on_light: [135, 0, 0],
        on_dark: [255, 255, 95],
        light_from: 145.0,
        modifier: Modifier::ITALIC,
    };
    /// For the position that the user asked to see.
    pub const MARK: Self = Self {
        on_light: [215, 0, 0],
        on_dark: [255, 95, 95],
        light_from: 128.0,
        modifier: Modifier::BOLD,
    };
}
