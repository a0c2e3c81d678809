//! The steps that make a frame of the map: `prepare` requests the tiles, `wait_while` optionally
//! waits for them, `update` renders, and `draw` copies the result into a ratatui buffer.

use std::time::Instant;

use image::RgbaImage;
use ratatui::buffer::Buffer;

use super::MapState;
use crate::coords::LatLon;
use crate::graphics::Picture;
use crate::paint::{Look, Resolution, Scene};
use crate::render::{self, LegendEntry, Renderer, TextOverlay};
use crate::tiles::Progress;

impl MapState {
    fn scene<'a>(&'a self, look: &'a Look) -> Scene<'a> {
        Scene { mark: self.mark, ..Scene::new(self.chain(), self.cell_size(), &self.layers, look) }
    }

    fn request_features(&mut self, may_move: bool) {
        let (sheet, window) = self.sheet();
        if !window.is_empty() {
            self.layers.look_at(sheet.extent_of(window), may_move);
        }
    }

    /// Requests the tiles and features for the next frame. Returns whether the requested tiles have changed.
    pub(crate) fn prepare(&mut self, look: &Look) -> bool {
        self.request_features(true);
        self.renderer.prepare(&Scene::new(self.chain(), self.cell_size(), &self.layers, look))
    }

    /// Renders the next frame from the tiles that have arrived so far. It never waits.
    pub(crate) fn update(&mut self, look: &Look) {
        self.request_features(true);
        let scene = Scene::new(self.chain(), self.cell_size(), &self.layers, look);
        self.renderer.update(&Scene {
            mark: self.mark,
            mark_name: self.mark_name.as_deref(),
            ..scene
        });
    }

    /// Copies the frame that `update` has made into the map's area.
    pub(crate) fn draw(&self, look: &Look, buffer: &mut Buffer) {
        self.renderer.draw(&self.scene(look), self.area(), buffer);
    }

    /// Draws the legend for layers that are coloured or sized by an attribute.
    pub(crate) fn draw_data_legend(&self, look: &Look, buffer: &mut Buffer) {
        Renderer::draw_data_legend(&self.scene(look), self.area(), buffer);
    }

    /// The pixels of the last frame, if it was rendered for a terminal that shows images.
    pub(crate) fn picture(&self) -> Option<Picture> {
        self.renderer.picture()
    }

    pub(crate) fn legend(&self, look: &Look) -> Vec<LegendEntry> {
        render::legend(&self.scene(look))
    }

    /// Returns a writer that puts text and marks on top of what `draw` has drawn.
    pub(crate) fn text_overlay<'a>(
        &'a self,
        look: &Look,
        buffer: &'a mut Buffer,
    ) -> TextOverlay<'a> {
        self.renderer.text_overlay(&self.scene(look), self.area(), buffer)
    }

    /// The last frame as an image without labels. `resolution` gives the pixels per cell, and a
    /// marker is drawn at `mark`.
    pub(crate) fn image(
        &self,
        look: &Look,
        resolution: Resolution,
        mark: Option<LatLon>,
    ) -> RgbaImage {
        let scene = self.scene(look);
        let mut image = self.renderer.image(&scene, resolution);
        if let Some(position) = mark {
            Renderer::mark_image(&scene, &mut image, position);
        }
        image
    }

    /// Discards all cached rendering, so that the next frame is painted from scratch.
    pub(crate) fn reset_renderer(&mut self) {
        self.renderer = Renderer::default();
    }

    /// Blocks until `is_busy` is false for every shown tile layer, or until the deadline.
    pub(crate) fn wait_while(
        &self,
        deadline: Option<Instant>,
        is_busy: impl Fn(&Progress) -> bool,
    ) {
        for store in self.layers.shown_tiles().filter_map(|tiles| tiles.store.as_ref()) {
            store.wait_while(deadline, &is_busy);
        }
    }

    /// Blocks until every tile and feature of the current view has loaded or failed.
    pub(crate) fn load_all(&mut self, look: &Look) {
        self.request_features(false);
        // A remote source may first have to load its metadata. Only the second round then knows
        // which tiles to request.
        for _ in 0..2 {
            self.prepare(look);
            self.wait_while(None, |progress| progress.loading > 0 || progress.revalidating);
        }
        self.layers.wait_for_features(None);
    }
}
