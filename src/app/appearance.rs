//! How the map is drawn: glyphs or pixels, colours, theme, detail, labels and grid.

use std::sync::Arc;

use super::cycle::next_after;
use super::request::{Requests, notify};
use crate::cells::{Colors, Glyphs};
use crate::coords::CellSize;
use crate::graphics::{Graphics, PixelGrid};
use crate::paint::{Detail, Grid, Look, Night, Theme, has_raster_base};
use crate::saved_map::Shown;
use crate::settings::{Remembered, Settings};
use crate::terminal::Obstacle;
use crate::widget::MapState;

#[derive(Clone, Debug)]
pub(crate) enum AppearanceAction {
    NextGlyphs,
    SetGlyphs(Glyphs),
    ShowPixels,
    /// Sets the resolution that the terminal and its connection can handle at the moment. `None`
    /// means that the map is drawn with glyphs.
    SetPixelGrid(Option<PixelGrid>),
    NextDetail,
    NextTheme,
    SetTheme(Theme),
    NextGrid,
    ToggleLabels,
    ToggleNight,
    /// Applies what the terminal has reported about itself.
    AdaptToTerminal(Box<TerminalLook>),
}

/// The display settings that suit the terminal, as far as it has reported its capabilities.
#[derive(Clone, Debug)]
pub(crate) struct TerminalLook {
    pub cell_size: CellSize,
    pub colors: Colors,
    pub theme: Theme,
    /// Glyph sets that the terminal was found not to support.
    pub unusable_glyphs: Vec<Glyphs>,
    /// The name of the terminal's graphics protocol, or the reason why it has none.
    pub pixels: Result<&'static str, Obstacle>,
    /// Why the terminal can show nothing but ASCII, if that is so.
    pub only_ascii: Option<Obstacle>,
    /// The language of the labels, which must be one that the terminal can show.
    pub language: Arc<str>,
}

/// Holds the map's [`Look`], and tracks which of its settings the user has chosen.
pub(crate) struct Appearance {
    look: Look,
    /// The user's custom theme, if any. The theme key cycles through it and the built-in themes.
    custom_theme: Option<Theme>,
    /// Once the user has chosen a theme, it no longer follows the terminal's background colour.
    has_chosen_theme: bool,
    unusable_glyphs: Vec<Glyphs>,
    /// While the terminal can show only ASCII, the reason and the glyph set to go back to.
    only_ascii: Option<(Obstacle, Glyphs)>,
    graphics: Graphics,
    /// The same as [`TerminalLook::pixels`], or `None` until the terminal has been probed.
    pixels: Option<Result<&'static str, Obstacle>>,
    /// The glyph set at startup. Pixels follow it in the cycle, so they are one key press away.
    first_glyphs: Glyphs,
    /// The glyph set and theme chosen during this run, to be remembered for the next.
    new_glyphs: Option<Glyphs>,
    new_theme: Option<Theme>,
    /// The night that has been turned off, so that its time comes back with it.
    hidden_night: Option<Night>,
}

/// The warning for a user who asked for true pixels on a terminal that cannot show them.
pub(crate) fn no_pixels_notice(cause: &str) -> String {
    format!("drawing in cells: {cause} (see mapglass doctor)")
}

/// Tells the user why everything is in ASCII, and how to change that.
pub(crate) fn only_ascii_notice(Obstacle { cause, remedy }: Obstacle) -> String {
    match remedy {
        Some(remedy) => format!("drawing in ASCII: {cause};\n{remedy}"),
        None => format!("drawing in ASCII: {cause}"),
    }
}

impl Appearance {
    pub(super) fn new(look: Look, graphics: Graphics, has_chosen_theme: bool) -> Self {
        let custom_theme = look.theme.name().is_none().then(|| look.theme.clone());
        Self {
            graphics,
            pixels: None,
            first_glyphs: look.glyphs,
            look,
            custom_theme,
            has_chosen_theme,
            unusable_glyphs: Vec::new(),
            only_ascii: None,
            new_glyphs: None,
            new_theme: None,
            hidden_night: None,
        }
    }

    pub fn look(&self) -> &Look {
        &self.look
    }

    pub fn shows_pixels(&self) -> bool {
        self.graphics != Graphics::Cells && matches!(self.pixels, Some(Ok(_)))
    }

    /// Sets whether the next frame is rough, and moves the night on with the clock.
    pub(super) fn follow_clock(&mut self, is_rough: bool) {
        self.look.is_rough = is_rough;
        if let Some(night) = &mut self.look.night {
            night.catch_up();
        }
    }

    /// Whether the key for the next glyphs leads to pixels.
    pub(super) fn offers_pixels(&self) -> bool {
        matches!(self.pixels, Some(Ok(_)))
            && !self.shows_pixels()
            && self.look.glyphs == self.first_glyphs
    }

    pub(super) fn has_chosen_theme(&self) -> bool {
        self.has_chosen_theme
    }

    /// The map in this appearance, for describing it as a map file or a command.
    pub(super) fn shown<'a>(&'a self, map: &'a MapState, settings: &'a Settings) -> Shown<'a> {
        Shown { map, look: self.look(), settings, has_chosen_theme: self.has_chosen_theme }
    }

    /// The choices of this run that should be remembered for the next.
    pub(super) fn changes(&self) -> Remembered {
        // Choosing glyphs counts as turning pixels down only if the terminal could show pixels.
        let had_the_choice = self.new_glyphs.is_some() && matches!(self.pixels, Some(Ok(_)));
        Remembered {
            glyphs: self.new_glyphs,
            wants_pixels: had_the_choice.then(|| self.shows_pixels()),
            theme: self.new_theme.clone(),
            ..Default::default()
        }
    }

    pub(super) fn update(
        &mut self,
        action: AppearanceAction,
        map: &mut MapState,
    ) -> Requests<AppearanceAction> {
        let offers_pixels = self.offers_pixels();
        let look = &mut self.look;
        let notice = match action {
            AppearanceAction::NextGlyphs | AppearanceAction::SetGlyphs(_)
                if let Some((obstacle, _)) = self.only_ascii =>
            {
                only_ascii_notice(obstacle)
            }
            AppearanceAction::NextGlyphs if offers_pixels => {
                return self.update(AppearanceAction::ShowPixels, map);
            }
            AppearanceAction::NextGlyphs => {
                let mut usable = Glyphs::ALL.to_vec();
                usable.retain(|set| !self.unusable_glyphs.contains(set));
                let next = next_after(&usable, &look.glyphs);
                return self.update(AppearanceAction::SetGlyphs(next), map);
            }
            AppearanceAction::SetGlyphs(set) if self.unusable_glyphs.contains(&set) => {
                format!("This terminal lacks {} glyphs. Press g to try another set.", set.name())
            }
            AppearanceAction::SetGlyphs(set) => {
                look.glyphs = set;
                self.new_glyphs = Some(set);
                self.graphics = Graphics::Cells;
                format!("glyphs: {} (g for the next)", set.name())
            }
            AppearanceAction::ShowPixels => match self.pixels {
                Some(Ok(protocol)) => {
                    self.graphics = Graphics::Auto;
                    self.new_glyphs = Some(look.glyphs);
                    format!("pixels: {protocol} (g for glyphs)")
                }
                Some(Err(obstacle)) => no_pixels_notice(obstacle.cause),
                None => return Vec::new(),
            },
            AppearanceAction::SetPixelGrid(grid) => {
                look.pixels = grid;
                return Vec::new();
            }
            AppearanceAction::NextDetail => {
                look.detail = next_after(&Detail::ALL, &look.detail);
                format!("detail: {}", look.detail.name())
            }
            AppearanceAction::NextTheme => {
                let mut themes = vec![Theme::dark(), Theme::light()];
                themes.extend(self.custom_theme.clone());
                let next = next_after(&themes, &look.theme);
                return self.update(AppearanceAction::SetTheme(next), map);
            }
            AppearanceAction::SetTheme(theme) => {
                look.theme = theme.clone();
                self.new_theme = Some(theme);
                self.has_chosen_theme = true;
                let caveat = if look.colors == Colors::None {
                    " (it has no effect while colours are off)"
                } else if has_raster_base(map.layers()) {
                    " (raster tiles keep their own colours)"
                } else {
                    ""
                };
                format!("theme: {}{caveat}", look.theme.name().unwrap_or("your own"))
            }
            AppearanceAction::NextGrid => {
                look.grid = next_after(&Grid::ALL, &look.grid);
                match look.grid {
                    Grid::None => "grid: off".into(),
                    Grid::Graticule => "grid: latitude and longitude".into(),
                    Grid::World => format!("grid: x and y of {}", map.camera().projection().name()),
                    Grid::Tiles => "grid: tiles, with their addresses and sizes".into(),
                }
            }
            AppearanceAction::ToggleLabels => {
                look.shows_labels = !look.shows_labels;
                format!("labels: {}", if look.shows_labels { "on" } else { "off" })
            }
            AppearanceAction::ToggleNight if look.night.is_some() => {
                self.hidden_night = look.night.take();
                "night: off".into()
            }
            AppearanceAction::ToggleNight => {
                let night = look.night.insert(self.hidden_night.take().unwrap_or_else(Night::now));
                format!("night: {night}")
            }
            AppearanceAction::AdaptToTerminal(terminal) => return self.adapt(*terminal, map),
        };
        notify(notice)
    }

    /// Applies the terminal's capabilities, and tells the user if the pixels or glyphs in use turn
    /// out to be unsupported.
    fn adapt(&mut self, terminal: TerminalLook, map: &mut MapState) -> Requests<AppearanceAction> {
        map.set_cell_size(terminal.cell_size);
        self.look.colors = terminal.colors;
        if !self.has_chosen_theme {
            self.look.theme = terminal.theme;
        }
        self.unusable_glyphs = terminal.unusable_glyphs;
        self.look.language = terminal.language;
        let mut requests = self.adapt_to_encoding(terminal.only_ascii);
        let before = self.pixels.replace(terminal.pixels);
        let has_worked_before = self.graphics == Graphics::Auto && matches!(before, Some(Ok(_)));
        let expects_pixels = self.graphics.is_protocol() || has_worked_before;
        if let Err(obstacle) = terminal.pixels
            && expects_pixels
            && before != self.pixels
        {
            requests.extend(notify(no_pixels_notice(obstacle.cause)));
        }
        if self.unusable_glyphs.contains(&self.look.glyphs) {
            let lacking = std::mem::replace(&mut self.look.glyphs, Glyphs::Blocks);
            self.first_glyphs = Glyphs::Blocks;
            requests.extend(notify(format!(
                "This terminal lacks {} glyphs, so the map is drawn with blocks.",
                lacking.name()
            )));
        }
        requests
    }

    /// Switches to ASCII glyphs while the terminal can show no others, and back afterwards.
    fn adapt_to_encoding(&mut self, obstacle: Option<Obstacle>) -> Requests<AppearanceAction> {
        let before = self.only_ascii.take();
        if let Some((_, glyphs)) = before {
            self.look.glyphs = glyphs;
        }
        let Some(obstacle) = obstacle else { return Vec::new() };
        self.only_ascii = Some((obstacle, self.look.glyphs));
        self.look.glyphs = Glyphs::Ascii;
        // Without a remedy, the user has asked for ASCII.
        if before.is_some() || obstacle.remedy.is_none() {
            return Vec::new();
        }
        notify(only_ascii_notice(obstacle))
    }
}
