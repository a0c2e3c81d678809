//! From options to a map that is ready to draw; the explorer and `render` share it.

use ratatui::layout::Rect;

use super::failure::Failure;
use super::options::MapOptions;
use crate::cells::{Colors, Glyphs};
use crate::coords::{Camera, CellSize, LatLon, MERCATOR_MAX_LAT};
use crate::notation;
use crate::terminal::{Capabilities, Depth};
use crate::tiles::{Source, SourceOptions};
use crate::widget::{Map, MapState};

const TOWN_ZOOM: f64 = 13.0;
/// The built-in world has nothing more to show beyond this.
const BUILT_IN_ZOOM: f64 = 7.0;

pub(super) struct Scene {
    pub map: MapState,
    pub mark: Option<LatLon>,
    /// What the user should know about how the arguments were read.
    pub notes: Vec<String>,
}

impl MapOptions {
    /// Checks all input, so that nothing is left to fail once the screen is taken.
    pub fn scene(&self, area: Rect, terminal: &Capabilities) -> Result<Scene, Failure> {
        let place = self.words.join(" ");
        let read = || notation::read_decimal(&place).map_err(|cause| Failure::about(&place, cause));
        let mark = (!self.words.is_empty()).then(read).transpose()?;
        let source_options = SourceOptions { offline: self.offline };
        let source = Source::open(self.source.as_deref().unwrap_or("osm"), &source_options)?;

        let mut map = MapState::new(Camera::default());
        map.set_cell_size(self.cell_size(terminal));
        map.set_area(area);
        let size = map.chain().pane().size();
        let camera = map.camera_mut();
        match mark {
            Some(center) => camera
                .look_at(center, if source.info.is_none() { BUILT_IN_ZOOM } else { TOWN_ZOOM })?,
            None => {
                let whole_world = (size.width.max(size.height) / 256.0).log2().round().max(0.0);
                camera.look_at(LatLon::new(20.0, 0.0)?, whole_world)?;
            }
        }
        self.view.orient(camera)?;
        self.view.magnify(camera)?;
        map.set_source(source);
        let beyond = mark.filter(|mark| mark.lat().abs() > MERCATOR_MAX_LAT);
        let notes =
            beyond.map(|_| "the web map ends at latitude ±85.05°".to_owned()).into_iter().collect();
        Ok(Scene { map, mark, notes })
    }

    pub fn cell_size(&self, terminal: &Capabilities) -> CellSize {
        let from_font =
            terminal.font_cell.and_then(|[width, height]| CellSize::shaped_like(width, height));
        self.cell_size.or(from_font).unwrap_or_default()
    }

    pub fn colors(&self, terminal: &Capabilities) -> Colors {
        self.color.unwrap_or(match terminal.depth {
            Depth::TrueColor => Colors::TrueColor,
            Depth::Ansi256 => Colors::Ansi256,
            Depth::Ansi16 => Colors::Ansi16,
            Depth::None => Colors::None,
        })
    }

    pub fn look(&self, terminal: &Capabilities) -> Map {
        let look = Map::new().colors(self.colors(terminal));
        look.glyphs(self.glyphs.unwrap_or_default()).detail(self.detail.unwrap_or_default())
    }
}

/// The glyph sets that the terminal was seen not to know.
pub(super) fn unusable_glyphs(terminal: &Capabilities) -> Vec<Glyphs> {
    let sets = [(Glyphs::Sextant, terminal.sextants), (Glyphs::Octant, terminal.octants)];
    sets.into_iter().filter(|(_, works)| !works).map(|(set, _)| set).collect()
}
