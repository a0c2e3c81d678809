//! The colour of text on the map.

use ratatui::style::Modifier;

use super::markers::mixed;
use crate::cells::{Contrast, luma};

/// A colour for light ground and one for dark ground.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ink {
    pub on_light: [u8; 3],
    pub on_dark: [u8; 3],
    /// The luma from which ground counts as light.
    pub light_from: f32,
    pub modifier: Modifier,
}

impl Ink {
    /// This colour where it stands out, and else a lighter or darker one of its hue.
    pub fn like(color: [u8; 3], modifier: Modifier) -> Self {
        let own = luma(color);
        let on_light = mixed(color, [0; 3], (1.0 - 65.0 / own).max(0.0));
        let on_dark = mixed(color, [255; 3], ((175.0 - own) / (255.0 - own)).max(0.0));
        // A label keeps its own colour across a bright road or a dark one.
        let light_from = match own {
            ..85.0 => 140.0,
            ..160.0 => 160.0,
            _ => 190.0,
        };
        Self { on_light, on_dark, light_from, modifier }
    }

    /// The colour for this ground.
    pub(super) fn on(self, ground_luma: f32) -> ([u8; 3], Contrast) {
        if ground_luma >= self.light_from {
            (self.on_light, Contrast::DarkOnLight)
        } else {
            (self.on_dark, Contrast::LightOnDark)
        }
    }

    pub const STRONG: Self = Self {
        on_light: [0, 0, 0],
        on_dark: [255, 255, 255],
        light_from: 128.0,
        modifier: Modifier::BOLD,
    };
    pub const GRID: Self = Self {
        on_light: [0, 0, 135],
        on_dark: [215, 215, 255],
        light_from: 128.0,
        modifier: Modifier::empty(),
    };
    pub const MARK: Self = Self {
        on_light: [215, 0, 0],
        on_dark: [255, 95, 95],
        light_from: 128.0,
        modifier: Modifier::BOLD,
    };
}
