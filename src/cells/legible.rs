//! Colours for text and its ground that can be read at every depth.

use ratatui::style::Color;

use super::{Colors, Rgb};

/// Brightness from 0 to 255, by the weights of Rec. 709.
pub(crate) fn luma([red, green, blue]: Rgb) -> f32 {
    0.2126 * f32::from(red) + 0.7152 * f32::from(green) + 0.0722 * f32::from(blue)
}

/// Which way text differs from its ground.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Contrast {
    DarkOnLight,
    LightOnDark,
}

impl Colors {
    /// Of the 16, only some can be read in every terminal's shades.
    pub(crate) fn for_text(self, ink: Rgb, contrast: Contrast) -> Color {
        use Color::*;
        match (self.nearest(ink), contrast) {
            (color, _) if self != Self::Ansi16 => color,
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

    /// `ground` itself where `ink` stands out on it. Mid-tones suit neither ink, so they are
    /// pushed away; a small palette has no such shades, and takes a neutral one.
    pub(crate) fn under_text(self, ground: Rgb, ink: Rgb, contrast: Contrast) -> Color {
        let (far_end, limit, neutral) = match contrast {
            Contrast::DarkOnLight => (255.0, (luma(ink) + 105.0).clamp(160.0, 215.0), [238; 3]),
            Contrast::LightOnDark => (0.0, (luma(ink) - 115.0).clamp(50.0, 110.0), [48; 3]),
        };
        let is_clear = (luma(ground) - far_end).abs() <= (limit - far_end).abs();
        match (self, self.nearest(ground), contrast) {
            (Self::Ansi16, Color::Blue, Contrast::LightOnDark) => Color::Blue,
            (Self::Ansi16, Color::Cyan | Color::LightCyan, Contrast::DarkOnLight) => {
                self.nearest(ground)
            }
            (Self::Ansi16, _, Contrast::LightOnDark) => Color::Black,
            (Self::Ansi16, _, Contrast::DarkOnLight) => Color::White,
            (_, own, _) if is_clear => own,
            (Self::TrueColor, ..) => {
                let push = (limit - luma(ground)) / (far_end - luma(ground));
                let pushed = |value: u8| f32::from(value) + (far_end - f32::from(value)) * push;
                self.nearest(ground.map(|value| pushed(value) as u8))
            }
            _ => self.nearest(neutral),
        }
    }
}
