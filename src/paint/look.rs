//! The settings that decide how a map looks, independent of its layers and its camera.

use std::sync::Arc;

use super::{Grid, Night, Theme};
use crate::cells::{Colors, Glyphs};
use crate::graphics::PixelGrid;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Look {
    pub glyphs: Glyphs,
    pub colors: Colors,
    /// If set, the map is sent to the terminal as an image under the text, and no glyphs are
    /// fitted.
    pub pixels: Option<PixelGrid>,
    /// Whether the pixels are for a file, and not for the terminal.
    pub is_for_export: bool,
    /// How many of that file's pixels lie along one view pixel.
    pub pixel_ratio: u8,
    /// Whether glyphs are fitted to take fewer bytes on a slow link, at a slight loss of quality.
    pub is_low_bandwidth: bool,
    pub detail: Detail,
    /// Whether the frame is one of many in a quick turn of the globe, and need not be exact.
    pub is_rough: bool,
    pub grid: Grid,
    pub night: Option<Night>,
    pub theme: Theme,
    pub shows_labels: bool,
    /// The preferred language of the names in vector tiles, such as "pt-BR".
    pub language: Arc<str>,
    /// Whether right-to-left text will be put in order. It is not in a program that embeds the map.
    pub orders_right_to_left: bool,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            glyphs: Glyphs::default(),
            colors: Colors::default(),
            pixels: None,
            is_for_export: false,
            pixel_ratio: 1,
            is_low_bandwidth: false,
            detail: Detail::default(),
            is_rough: false,
            grid: Grid::default(),
            night: None,
            theme: Theme::default(),
            shows_labels: true,
            language: Arc::default(),
            orders_right_to_left: false,
        }
    }
}

/// How much of a source's detail is drawn. Lower tile levels keep the text in raster tiles legible
/// in cells, and each step down needs a quarter of the downloads.
///
/// ```
/// let map = mapglass::Map::new().detail(mapglass::Detail::Fine);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Detail {
    /// Tiles from the level that matches the zoom.
    Fine,
    /// Tiles from one level below.
    #[default]
    Normal,
    /// Tiles from two levels below.
    Coarse,
}

impl Detail {
    pub(crate) const ALL: [Self; 3] = [Self::Fine, Self::Normal, Self::Coarse];

    pub(crate) fn name(self) -> &'static str {
        ["fine", "normal", "coarse"][self as usize]
    }
}

impl Look {
    /// How many levels coarser than the view the tiles are taken. `Detail` asks for coarser tiles so
    /// that the text in them stays legible. Tiles without text need less of that, so in an image they
    /// are taken from one level finer. A sharper picture takes finer tiles still, and the result may
    /// then be negative.
    pub fn levels_below(&self, has_no_labels: bool) -> i32 {
        let is_finer = has_no_labels && self.pixels.is_some();
        // The ratio is rounded up to a whole level, unless that would shrink the text in the tiles.
        let ratio =
            if has_no_labels { self.pixel_ratio.next_power_of_two() } else { self.pixel_ratio };
        (self.detail as i32 - i32::from(is_finer)).max(0) - ratio.ilog2() as i32
    }
}
