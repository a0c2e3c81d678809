//! The choices that shape a map's picture, whatever it shows.

use std::sync::Arc;

use super::{Grid, Theme};
use crate::cells::{Colors, Glyphs};
use crate::graphics::PixelGrid;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Look {
    pub glyphs: Glyphs,
    pub colors: Colors,
    /// With these, the map is a picture under the text, and needs no glyphs.
    pub pixels: Option<PixelGrid>,
    /// The map is painted in pixels afterwards, for a file.
    pub is_for_export: bool,
    /// Whether glyphs are fitted for few bytes, at a slight loss.
    pub is_thrifty: bool,
    pub detail: Detail,
    pub grid: Grid,
    pub theme: Theme,
    pub shows_labels: bool,
    /// Of the names in vector tiles, as in "pt-BR".
    pub language: Arc<str>,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            glyphs: Glyphs::default(),
            colors: Colors::default(),
            pixels: None,
            is_for_export: false,
            is_thrifty: false,
            detail: Detail::default(),
            grid: Grid::default(),
            theme: Theme::default(),
            shows_labels: true,
            language: Arc::default(),
        }
    }
}

/// How much of a source's detail is drawn. Lower levels keep lettering
/// legible in cells, and each needs a quarter of the downloads.
///
/// ```
/// let map = mapglass::Map::new().detail(mapglass::Detail::Fine);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Detail {
    /// Tiles from the level of the zoom.
    Fine,
    /// From one level below.
    #[default]
    Normal,
    /// From two levels below.
    Coarse,
}

impl Detail {
    pub(crate) const ALL: [Self; 3] = [Self::Fine, Self::Normal, Self::Coarse];

    pub(crate) fn name(self) -> &'static str {
        ["fine", "normal", "coarse"][self as usize]
    }
}
