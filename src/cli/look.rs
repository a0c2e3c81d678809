//! Decides how the map looks. A setting wins if the user gave it, and otherwise the value is
//! derived from the terminal's capabilities.

use crate::cells::{Colors, Glyphs};
use crate::coords::CellSize;
use crate::graphics::{CellPixels, Graphics};
use crate::paint::{Look, Theme};
use crate::settings::Settings;
use crate::terminal::{Capabilities, ColorDepth, Obstacle, Protocol};
use crate::text::ascii::to_ascii;
use crate::text::bidi::Bidi;

/// A background is light if its red, green and blue add up to more than those of mid-grey.
const MID_GREY_SUM: u32 = 3 * 128;
/// The languages whose scripts have no stand-ins in ASCII.
const LANGUAGES_BEYOND_ASCII: &str =
    "am ar bn fa gu he hi hy ja ka km kn ko lo ml mr my ne pa si ta te th ur zh";

impl Settings {
    pub fn cell_size(&self, terminal: &Capabilities) -> CellSize {
        let from_font =
            terminal.font_cell.and_then(|[width, height]| CellSize::shaped_like(width, height));
        self.cell_size.or(from_font).unwrap_or_default()
    }

    pub fn colors(&self, terminal: &Capabilities) -> Colors {
        self.color.unwrap_or(detected_colors(terminal))
    }

    /// Returns the chosen theme, or else the one that matches the terminal's background.
    pub fn theme(&self, terminal: &Capabilities) -> Theme {
        if let Some(theme) = self.theme.as_ref().and_then(|choice| choice.theme.clone()) {
            return theme;
        }
        let is_light = terminal
            .background
            .is_some_and(|rgb| rgb.into_iter().map(u32::from).sum::<u32>() > MID_GREY_SUM);
        if is_light { Theme::light() } else { Theme::dark() }
    }

    pub fn bidi(&self, terminal: &Capabilities) -> Bidi {
        match self.bidi.unwrap_or_default() {
            Bidi::Auto => terminal.bidi(),
            chosen => chosen,
        }
    }

    pub fn wants_pixels(&self) -> bool {
        self.graphics.unwrap_or_default() != Graphics::Cells
    }

    /// Returns the graphics protocol that the terminal could show pixels with, or the reason why it
    /// cannot. This does not check whether the user wants pixels.
    pub fn protocol(&self, terminal: &Capabilities) -> Result<Protocol, Obstacle> {
        if self.colors(terminal) == Colors::None {
            return Err(Obstacle { cause: "colours are turned off", remedy: None });
        }
        let stated_cell = self.cell_size.map(|cell| cell_pixels(cell).cast().to_array());
        terminal.protocol(self.graphics.unwrap_or_default(), stated_cell)
    }

    /// The user's language, or English if names in that language cannot be shown.
    pub fn label_language(&self, terminal: &Capabilities) -> String {
        let tag = self.language_tag();
        let language = tag.split('-').next().unwrap_or_default();
        let is_unreadable = terminal.encoding.obstacle().is_some()
            && LANGUAGES_BEYOND_ASCII.split(' ').any(|listed| listed == language);
        if is_unreadable { "en".into() } else { tag }
    }

    pub fn look(&self, terminal: &Capabilities) -> Look {
        let is_only_ascii = terminal.encoding.obstacle().is_some();
        Look {
            glyphs: if is_only_ascii { Glyphs::Ascii } else { self.glyphs.unwrap_or_default() },
            colors: self.colors(terminal),
            detail: self.detail.unwrap_or_default(),
            grid: self.grid.unwrap_or_default(),
            night: self.night.clone(),
            theme: self.theme(terminal),
            shows_labels: self.labels.as_deref() != Some("off"),
            language: self.label_language(terminal).into(),
            orders_right_to_left: !is_only_ascii,
            ..Look::default()
        }
    }
}

/// The text as the terminal can show it.
pub(super) fn readable_in(terminal: &Capabilities, text: String) -> String {
    if terminal.encoding.obstacle().is_some() { to_ascii(&text) } else { text }
}

pub(super) fn cell_pixels(cell: CellSize) -> CellPixels {
    CellPixels::new(cell.width() as usize, cell.height() as usize)
}

/// Returns the glyph sets that the probe found the terminal not to support.
pub(super) fn unusable_glyphs(terminal: &Capabilities) -> Vec<Glyphs> {
    if terminal.encoding.obstacle().is_some() {
        return Glyphs::ALL.into_iter().filter(|&set| set != Glyphs::Ascii).collect();
    }
    let sets = [(Glyphs::Sextant, terminal.sextants), (Glyphs::Octant, terminal.octants)];
    sets.into_iter().filter(|(_, works)| !works).map(|(set, _)| set).collect()
}

pub(super) fn detected_colors(terminal: &Capabilities) -> Colors {
    match terminal.depth {
        ColorDepth::TrueColor => Colors::TrueColor,
        ColorDepth::Ansi256 => Colors::Ansi256,
        ColorDepth::Ansi16 => Colors::Ansi16,
        ColorDepth::None => Colors::None,
    }
}
