//! The ratatui widget. It holds only the drawing options; everything else is in `MapState`.

use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::StatefulWidget;

use super::MapState;
use crate::cells::{Colors, Glyphs};
use crate::paint::{Detail, Look, Theme};

/// A ratatui widget that draws the map described by a [`MapState`].
///
/// The widget holds the drawing options, such as glyphs, colours and theme. Drawing never blocks:
/// tiles that are still loading appear in a later frame. Use [`MapState::on_change`] to learn when
/// to draw again.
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
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Map(Look);

impl Map {
    /// Creates a widget with the default options: block glyphs, 256 colours, normal detail, the
    /// dark theme and labels.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the characters to draw with.
    #[must_use]
    pub fn glyphs(self, glyphs: Glyphs) -> Self {
        Self(Look { glyphs, ..self.0 })
    }

    /// Chooses the colours to draw with.
    #[must_use]
    pub fn colors(self, colors: Colors) -> Self {
        Self(Look { colors, ..self.0 })
    }

    /// Chooses how detailed the map is, by setting the zoom level that tiles are taken from.
    #[must_use]
    pub fn detail(self, detail: Detail) -> Self {
        Self(Look { detail, ..self.0 })
    }

    /// Chooses the look of vector tiles, labels and the built-in world.
    #[must_use]
    pub fn theme(self, theme: Theme) -> Self {
        Self(Look { theme, ..self.0 })
    }

    /// Turns labels on or off.
    #[must_use]
    pub fn labels(self, shows_labels: bool) -> Self {
        Self(Look { shows_labels, ..self.0 })
    }

    /// Sets the preferred language for names, as a code such as "de". It applies where vector tiles
    /// have names in that language.
    #[must_use]
    pub fn language(self, code: &str) -> Self {
        Self(Look { language: code.into(), ..self.0 })
    }
}

impl StatefulWidget for &Map {
    type State = MapState;

    fn render(self, area: Rect, buffer: &mut Buffer, state: &mut MapState) {
        state.set_area(area.intersection(buffer.area));
        state.layers_mut().catch_up(Instant::now());
        state.update(&self.0);
        state.frame(&self.0).draw(buffer);
    }
}

impl StatefulWidget for Map {
    type State = MapState;

    fn render(self, area: Rect, buffer: &mut Buffer, state: &mut MapState) {
        (&self).render(area, buffer, state);
    }
}
