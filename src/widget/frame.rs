//! `Frame`: the last frame that a map has rendered, and the ways to put it out.

use image::RgbaImage;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::coords::LatLon;
use crate::layers::Layer;
use crate::paint::{Resolution, Scene};
use crate::render::{self, LegendEntry, Renderer, TextOverlay};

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

    /// Draws the legend for layers that are coloured or sized by an attribute.
    pub fn draw_data_legend(&self, buffer: &mut Buffer) {
        self.renderer.draw_data_legend(&self.scene, self.area, buffer);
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

    /// The frame as an image without labels. `resolution` gives the pixels per cell, and a
    /// marker is drawn at `mark`.
    pub fn image(&self, resolution: Resolution, mark: Option<LatLon>) -> RgbaImage {
        let mut image = self.renderer.image(&self.scene, resolution);
        if let Some(position) = mark {
            Renderer::mark_image(&self.scene, &mut image, position);
        }
        image
    }
}
