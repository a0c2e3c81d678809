//! The map as a ratatui widget. The explorer and `render` draw through it too.

mod canvas;
mod feed;
mod frame;
mod framing;
mod grid_labels;
mod inspect;
mod lettering;
mod markers;
mod picture;
mod state;

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::StatefulWidget;

pub(crate) use self::lettering::{Ink, Lettering};
pub use self::state::MapState;
use crate::cells::{Colors, Glyphs};
use crate::paint::{Detail, Grid, Theme};

/// Draws a [`MapState`] into an area of a ratatui buffer. It never waits: tiles
/// that are still loading appear in a later frame.
///
/// ```
/// use mapglass::coords::{Camera, LatLon};
/// use mapglass::{Colors, Map, MapState};
/// use ratatui::{buffer::Buffer, layout::Rect, style::Color, widgets::StatefulWidget};
///
/// let mut state = MapState::new(Camera::new(LatLon::new(-20.0, -120.0)?, 4.0)?);
/// let mut buffer = Buffer::empty(Rect::new(0, 0, 40, 12));
/// Map::new().colors(Colors::TrueColor).render(buffer.area, &mut buffer, &mut state);
/// assert!(matches!(buffer[(20, 6)].bg, Color::Rgb(red, _, blue) if blue > red));
/// # Ok::<(), mapglass::coords::CoordError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    pub(crate) glyphs: Glyphs,
    pub(crate) colors: Colors,
    pub(crate) detail: Detail,
    pub(crate) grid: Grid,
    pub(crate) theme: Theme,
    pub(crate) shows_labels: bool,
    pub(crate) language: Arc<str>,
}

impl Map {
    /// Block glyphs in 256 colours, at normal detail, in the dark theme, with labels.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the characters to draw with.
    #[must_use]
    pub fn glyphs(self, glyphs: Glyphs) -> Self {
        Self { glyphs, ..self }
    }

    /// Chooses the colours to draw with.
    #[must_use]
    pub fn colors(self, colors: Colors) -> Self {
        Self { colors, ..self }
    }

    /// Chooses the level that raster tiles come from.
    #[must_use]
    pub fn detail(self, detail: Detail) -> Self {
        Self { detail, ..self }
    }

    /// Chooses the look of vector tiles, labels and the built-in world.
    #[must_use]
    pub fn theme(self, theme: Theme) -> Self {
        Self { theme, ..self }
    }

    /// Turns labels on or off.
    #[must_use]
    pub fn labels(self, shows_labels: bool) -> Self {
        Self { shows_labels, ..self }
    }

    /// Prefers names in this language, such as "de", where vector tiles have them.
    #[must_use]
    pub fn language(self, code: &str) -> Self {
        Self { language: code.into(), ..self }
    }
}

impl Default for Map {
    fn default() -> Self {
        let (glyphs, colors, detail, grid, theme, language) = Default::default();
        Self { glyphs, colors, detail, grid, theme, shows_labels: true, language }
    }
}

impl StatefulWidget for &Map {
    type State = MapState;

    fn render(self, area: Rect, buffer: &mut Buffer, state: &mut MapState) {
        state.prepare(self, area.intersection(buffer.area));
        state.draw(self, buffer);
        let mut lettering = Lettering { look: self, state, buffer };
        lettering.write_labels();
        lettering.label_grid();
    }
}

impl StatefulWidget for Map {
    type State = MapState;

    fn render(self, area: Rect, buffer: &mut Buffer, state: &mut MapState) {
        (&self).render(area, buffer, state);
    }
}
