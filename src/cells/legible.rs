//! Chooses colours for text and its background that can be read at every colour depth.

use ratatui::style::Color;

use super::{Colors, Rgb};

/// The difference in luma that dark text and light text want from their background.
const DARK_TEXT_CONTRAST: f32 = 105.0;
const LIGHT_TEXT_CONTRAST: f32 = 115.0;
/// Neutral backgrounds, which are both entries of the 256-colour palette.
const LIGHT_GREY: Rgb = [238; 3];
const DARK_GREY: Rgb = [48; 3];

/// A palette has no lighter or darker shade of a mid-tone, so the land's own colour stays under
/// text. The text is dark from this luma on, and light below it.
const PALETTE_LIGHT_FROM: f32 = 145.0;
/// Light text on such a mid-tone must have at least this luma.
const MIN_LUMA_ON_MID_TONE: f32 = 195.0;

/// Brightness from 0 to 255, by the weights of Rec. 709.
pub(crate) fn luma([red, green, blue]: Rgb) -> f32 {
    0.2126 * f32::from(red) + 0.7152 * f32::from(green) + 0.0722 * f32::from(blue)
}

/// Whether text is darker or lighter than its background.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Contrast {
    DarkOnLight,
    LightOnDark,
}

impl Colors {
    /// Whether text on this background has to be dark, whichever colour it would prefer.
    pub(crate) fn needs_dark_text(self, background: Rgb) -> bool {
        use Color::*;
        match self {
            Self::Ansi256 => luma(background) >= PALETTE_LIGHT_FROM,
            Self::Ansi16 => {
                matches!(self.nearest(background), Green | LightGreen | Yellow | LightYellow)
            }
            Self::TrueColor | Self::None => false,
        }
    }

    /// The terminal colour for text. Of the 16 named colours, only those are used that can be read
    /// in every terminal's colour scheme.
    pub(crate) fn for_text(self, ink: Rgb, contrast: Contrast) -> Color {
        use Color::*;
        let nearest = self.nearest(ink);
        if self != Self::Ansi16 {
            return nearest;
        }
        match (nearest, contrast) {
            (Blue | LightBlue | Cyan | LightCyan, Contrast::LightOnDark) => LightCyan,
            (Green | LightGreen, Contrast::LightOnDark) => LightGreen,
            (Yellow | LightYellow, Contrast::LightOnDark) => LightYellow,
            (Red | LightRed, Contrast::LightOnDark) => LightRed,
            (Magenta | LightMagenta, Contrast::LightOnDark) => LightMagenta,
            (Gray, Contrast::LightOnDark) => Gray,
            (_, Contrast::LightOnDark) => White,
            (Blue | LightBlue, Contrast::DarkOnLight) => Blue,
            (Red | LightRed, Contrast::DarkOnLight) => Red,
            (_, Contrast::DarkOnLight) => Black,
        }
    }

    /// The terminal colour for the background of text. It is `background` itself if `ink` stands
    /// out on it. Otherwise it is lightened or darkened just enough, or, in a palette that lacks
    /// such shades, replaced by a neutral colour.
    pub(crate) fn under_text(self, background: Rgb, ink: Rgb, contrast: Contrast) -> Color {
        let nearest = self.nearest(background);
        if self == Self::Ansi16 {
            // Only water and coloured land keep their colours.
            return match (nearest, contrast) {
                (_, Contrast::DarkOnLight) if self.needs_dark_text(background) => nearest,
                (Color::Blue, Contrast::LightOnDark)
                | (Color::Cyan | Color::LightCyan, Contrast::DarkOnLight) => nearest,
                (_, Contrast::LightOnDark) => Color::Black,
                (_, Contrast::DarkOnLight) => Color::White,
            };
        }
        // The background's luma must lie between `limit` and `extreme`, which is white or black.
        // The clamps rule out mid-tones, and keep some of the map's colour.
        let (extreme, limit, neutral) = match contrast {
            Contrast::DarkOnLight => {
                (255.0, (luma(ink) + DARK_TEXT_CONTRAST).clamp(160.0, 215.0), LIGHT_GREY)
            }
            Contrast::LightOnDark => {
                (0.0, (luma(ink) - LIGHT_TEXT_CONTRAST).clamp(50.0, 110.0), DARK_GREY)
            }
        };
        let has_contrast = (luma(background) - extreme).abs() <= (limit - extreme).abs();
        let suits_palette = match contrast {
            Contrast::DarkOnLight => self.needs_dark_text(background),
            Contrast::LightOnDark => {
                !self.needs_dark_text(background) && luma(ink) >= MIN_LUMA_ON_MID_TONE
            }
        };
        if has_contrast || self == Self::Ansi256 && suits_palette {
            nearest
        } else if self == Self::TrueColor {
            let share = (limit - luma(background)) / (extreme - luma(background));
            let toward_extreme =
                |value: u8| f32::from(value) + (extreme - f32::from(value)) * share;
            self.nearest(background.map(|value| toward_extreme(value) as u8))
        } else {
            self.nearest(neutral)
        }
    }
}
