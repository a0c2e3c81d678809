//! The choices that shape a map's picture, whatever it shows.

use std::sync::Arc;

use super::{Grid, Theme};
use crate::cells::{Colors, Glyphs};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Look {
    pub glyphs: Glyphs,
    pub colors: Colors,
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
