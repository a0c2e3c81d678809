//! How the map is drawn: glyphs or pixels, colours, theme, detail, labels and grid.

use super::cycle::next_after;
use super::request::{Requests, notify};
use crate::cells::{Colors, Glyphs};
use crate::coords::CellSize;
use crate::graphics::{Graphics, PixelGrid};
use crate::paint::{Detail, Grid, Look, Theme, has_raster_base};
use crate::settings::Remembered;
use crate::widget::MapState;

#[derive(Clone, Debug)]
pub(crate) enum AppearanceAction {
    NextGlyphs,
    SetGlyphs(Glyphs),
    ShowPixels,
    /// What the terminal and its link can take for now; `None` for glyphs.
    PaintOn(Option<PixelGrid>),
    NextDetail,
    NextTheme,
    SetTheme(Theme),
    NextGrid,
    ToggleLabels,
    Adapt(Box<TerminalLook>),
}

/// What suits the terminal, as far as it has described itself.
#[derive(Clone, Debug)]
pub(crate) struct TerminalLook {
    pub cell_size: CellSize,
    pub colors: Colors,
    pub theme: Theme,
    /// Glyph sets that it was seen not to know.
    pub unusable_glyphs: Vec<Glyphs>,
    /// The name of its protocol for pixels, or why it has none.
    pub pixels: Result<&'static str, &'static str>,
}

pub(crate) struct Appearance {
    look: Look,
    /// The user's own, which the theme key comes back to.
    own_theme: Option<Theme>,
    /// Once the user has chosen, the terminal's background no longer does.
    has_chosen_theme: bool,
    unusable_glyphs: Vec<Glyphs>,
    graphics: Graphics,
    /// `None` until the terminal has been asked.
    pixels: Option<Result<&'static str, &'static str>>,
    /// Pixels come next after these, so that they are one key away at the start.
    first_glyphs: Glyphs,
    /// What was chosen in this run.
    new_glyphs: Option<Glyphs>,
    new_theme: Option<Theme>,
}

/// For someone who asked for pixels.
pub(crate) fn without_pixels(cause: &str) -> String {
    format!("drawing in cells: {cause} (see mapglass doctor)")
}

impl Appearance {
    pub(super) fn new(look: Look, graphics: Graphics, has_chosen_theme: bool) -> Self {
        let own_theme = look.theme.name().is_none().then(|| look.theme.clone());
        Self {
            graphics,
            pixels: None,
            first_glyphs: look.glyphs,
            look,
            own_theme,
            has_chosen_theme,
            unusable_glyphs: Vec::new(),
            new_glyphs: None,
            new_theme: None,
        }
    }

    pub fn look(&self) -> &Look {
        &self.look
    }

    pub fn shows_pixels(&self) -> bool {
        self.graphics != Graphics::Cells && matches!(self.pixels, Some(Ok(_)))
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

    pub(super) fn changes(&self) -> Remembered {
        // A choice among glyphs says nothing of pixels where there are none.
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
        notify(match action {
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
                format!("this terminal lacks {} glyphs", set.name())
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
                Some(Err(cause)) => without_pixels(cause),
                None => return Vec::new(),
            },
            AppearanceAction::PaintOn(grid) => {
                look.pixels = grid;
                return Vec::new();
            }
            AppearanceAction::NextDetail => {
                look.detail = next_after(&Detail::ALL, &look.detail);
                format!("detail: {}", look.detail.name())
            }
            AppearanceAction::NextTheme => {
                let mut themes = vec![Theme::dark(), Theme::light()];
                themes.extend(self.own_theme.clone());
                let next = next_after(&themes, &look.theme);
                return self.update(AppearanceAction::SetTheme(next), map);
            }
            AppearanceAction::SetTheme(theme) => {
                look.theme = theme.clone();
                self.new_theme = Some(theme);
                self.has_chosen_theme = true;
                let caveat = match look.colors {
                    Colors::None => "; without colours it does not show",
                    _ if has_raster_base(map.layers()) => "; raster tiles keep their own colours",
                    _ => "",
                };
                format!("theme: {}{caveat}", look.theme.name().unwrap_or("your own"))
            }
            AppearanceAction::NextGrid => {
                look.grid = next_after(&Grid::ALL, &look.grid);
                match look.grid {
                    Grid::None => "grid: off".into(),
                    Grid::Graticule => "grid: latitude and longitude".into(),
                    Grid::World => format!("grid: x and y of {}", map.camera().projection()),
                }
            }
            AppearanceAction::ToggleLabels => {
                look.shows_labels = !look.shows_labels;
                format!("labels: {}", if look.shows_labels { "on" } else { "off" })
            }
            AppearanceAction::Adapt(terminal) => return self.adapt(*terminal, map),
        })
    }

    fn adapt(&mut self, terminal: TerminalLook, map: &mut MapState) -> Requests<AppearanceAction> {
        map.set_cell_size(terminal.cell_size);
        self.look.colors = terminal.colors;
        if !self.has_chosen_theme {
            self.look.theme = terminal.theme;
        }
        self.unusable_glyphs = terminal.unusable_glyphs;
        let mut requests = Vec::new();
        let before = self.pixels.replace(terminal.pixels);
        let were_expected = self.graphics.is_protocol()
            || self.graphics == Graphics::Auto && matches!(before, Some(Ok(_)));
        if let Err(cause) = terminal.pixels
            && were_expected
            && before != self.pixels
        {
            requests.extend(notify(without_pixels(cause)));
        }
        if self.unusable_glyphs.contains(&self.look.glyphs) {
            let lacking = std::mem::replace(&mut self.look.glyphs, Glyphs::Blocks);
            self.first_glyphs = Glyphs::Blocks;
            requests.extend(notify(format!(
                "this terminal lacks {} glyphs: using blocks",
                lacking.name()
            )));
        }
        requests
    }
}
