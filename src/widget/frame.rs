//! `Frame`: the last frame that a map has rendered, and the ways to put it out.

use euclid::{size2, vec2};
use image::RgbaImage;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use crate::coords::{SheetBox, ViewSize};
use crate::layers::Layer;
use crate::paint::Scene;
use crate::render::{self, Corner, LegendEntry, LegendPlace, Lettering, Renderer, TextOverlay};
use crate::style::legend::Section;

/// A rendered frame with its scene. It only reads what the renderer has painted.
pub(crate) struct Frame<'a> {
    pub(super) scene: Scene<'a>,
    pub(super) renderer: &'a Renderer,
    pub(super) area: Rect,
}

impl<'a> Frame<'a> {
    /// Copies the frame into the map's area.
    pub fn draw(&self, buffer: &mut Buffer) {
        self.renderer.draw(&self.scene, self.area, buffer);
    }

    /// Draws the legend for layers that are coloured or sized by an attribute. Returns the cells that
    /// it covers.
    pub fn draw_data_legend(&self, place: LegendPlace, buffer: &mut Buffer) -> Rect {
        self.renderer.draw_data_legend(&self.scene, self.area, place, buffer)
    }

    /// Prepares the map for a box that is to cover these cells.
    pub fn make_room(&self, cells: Rect, buffer: &mut Buffer) {
        self.renderer.make_room(&self.scene, self.area, cells, buffer);
    }

    /// The shown layers of features and of rasters that may have something in these cells.
    pub fn data_in(&self, cells: Rect) -> impl Iterator<Item = &Layer> {
        let offset = vec2(cells.x - self.area.x, cells.y - self.area.y).to_i64();
        let size = size2(cells.width, cells.height).to_i64();
        let cells = SheetBox::from_origin_and_size(self.scene.window.min + offset, size);
        let layers = self.scene.layers.shown().map(|(_, layer)| layer);
        layers
            .filter(|layer| layer.feature_set().is_some() || layer.is_users_data())
            .filter(move |layer| render::may_show_in(layer, cells, &self.scene))
    }

    /// The same legend, for a picture to draw.
    pub fn data_legend(&self) -> Vec<Section> {
        self.renderer.data_legend(&self.scene)
    }

    /// The corners in which a box of this size would hide none of the user's data.
    pub fn free_corners(&self, size: Size) -> Vec<Corner> {
        let area = self.area;
        if size.width > area.width || size.height > area.height {
            return Vec::new();
        }
        let is_free = |corner: &Corner| {
            render::cells_with_data(corner.cells(size, area), &self.scene, area) == 0
        };
        Corner::ALL.into_iter().filter(is_free).collect()
    }

    pub fn size_in_pixels(&self) -> ViewSize {
        self.scene.chain.pane().size()
    }

    /// The text of a frame that was rendered for a picture.
    pub fn lettering(&self) -> Vec<Lettering> {
        self.renderer.draw(&self.scene, self.area, &mut Buffer::empty(self.area))
    }

    /// The values that a raster layer shows, for each of its shown bands.
    pub fn values_in_view(&self, layer: &Layer) -> Vec<Vec<f64>> {
        layer
            .tile_set()
            .map_or(Vec::new(), |tiles| self.renderer.values_in_view(&self.scene, tiles))
    }

    pub fn legend(&self) -> Vec<LegendEntry> {
        render::legend(&self.scene)
    }

    /// Returns a writer that puts text and marks on top of what `draw` has drawn.
    pub fn text_overlay(&self, buffer: &'a mut Buffer) -> TextOverlay<'a> {
        self.renderer.text_overlay(&self.scene, self.area, buffer)
    }

    /// The frame with its mark but without text, if it was rendered as pixels.
    pub fn image(&self) -> Option<RgbaImage> {
        let mut image = self.renderer.image(&self.scene)?;
        if let Some(position) = self.scene.mark {
            Renderer::mark_image(&self.scene, &mut image, position);
        }
        Some(image)
    }
}
