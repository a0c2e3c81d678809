//! How the map looks, from the settings and what the terminal can do.

use crate::cells::{Colors, Glyphs};
use crate::coords::CellSize;
use crate::graphics::{CellPixels, Graphics};
use crate::paint::{Look, Theme};
use crate::settings::Settings;
use crate::terminal::{Capabilities, Depth, Obstacle, Protocol};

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
        self.theme.clone().and_then(|choice| choice.theme).unwrap_or_else(if is_light {
            Theme::light
        } else {
            Theme::dark
        })
    }

    pub fn wants_pixels(&self) -> bool {
        self.graphics.unwrap_or_default() != Graphics::Cells
    }

    /// How the terminal would show pixels, whether they are wanted now or not.
    pub fn protocol(&self, terminal: &Capabilities) -> Result<Protocol, Obstacle> {
        if self.colors(terminal) == Colors::None {
            return Err(Obstacle { cause: "colours are turned off", remedy: None });
        }
        let stated_cell = self.cell_size.map(|cell| pixels_of(cell).cast().to_array());
        terminal.protocol(self.graphics.unwrap_or_default(), stated_cell)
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
            ..Look::default()
        }
    }
}

pub(super) fn pixels_of(cell: CellSize) -> CellPixels {
    CellPixels::new(cell.width() as usize, cell.height() as usize)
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
