//! How the map looks, from the settings and what the terminal can do.

use crate::cells::{Colors, Glyphs};
use crate::coords::CellSize;
use crate::paint::Look;
use crate::paint::Theme;
use crate::settings::Settings;
use crate::terminal::{Capabilities, Depth};

impl Settings {
    pub fn cell_size(&self, terminal: &Capabilities) -> CellSize {
        let from_font =
            terminal.font_cell.and_then(|[width, height]| CellSize::shaped_like(width, height));
        self.cell_size.or(from_font).unwrap_or_default()
    }

    pub fn colors(&self, terminal: &Capabilities) -> Colors {
        self.color.unwrap_or(colors_of(terminal))
    }

    pub fn theme(&self, terminal: &Capabilities) -> Theme {
        let is_light = terminal
            .background
            .is_some_and(|rgb| rgb.iter().map(|&value| u32::from(value)).sum::<u32>() > 384);
        self.theme.clone().unwrap_or_else(if is_light { Theme::light } else { Theme::dark })
    }

    pub fn look(&self, terminal: &Capabilities) -> Look {
        Look {
            glyphs: self.glyphs.unwrap_or_default(),
            colors: self.colors(terminal),
            detail: self.detail.unwrap_or_default(),
            grid: self.grid.unwrap_or_default(),
            theme: self.theme(terminal),
            shows_labels: self.labels.as_deref() != Some("off"),
            language: self.language_tag().into(),
        }
    }
}

/// The glyph sets that the terminal was seen not to know.
pub(super) fn unusable_glyphs(terminal: &Capabilities) -> Vec<Glyphs> {
    let sets = [(Glyphs::Sextant, terminal.sextants), (Glyphs::Octant, terminal.octants)];
    sets.into_iter().filter(|(_, works)| !works).map(|(set, _)| set).collect()
}

pub(super) fn colors_of(terminal: &Capabilities) -> Colors {
    match terminal.depth {
        Depth::TrueColor => Colors::TrueColor,
        Depth::Ansi256 => Colors::Ansi256,
        Depth::Ansi16 => Colors::Ansi16,
        Depth::None => Colors::None,
    }
}
