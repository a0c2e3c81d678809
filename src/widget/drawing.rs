//! A map's frames: asking for tiles, waiting for them, and drawing.

use std::time::Instant;

use image::RgbaImage;
use ratatui::buffer::Buffer;

use super::MapState;
use crate::coords::LatLon;
use crate::graphics::Picture;
use crate::paint::{Look, Resolution, Scene};
use crate::render::{self, LegendEntry, Lettering, Renderer};
use crate::tiles::Progress;

impl MapState {
    fn scene<'a>(&'a self, look: &'a Look) -> Scene<'a> {
        Scene { mark: self.mark, ..Scene::new(self.chain(), self.cell_size(), &self.layers, look) }
    }

    /// Asks for the tiles of the next frame, and returns whether they are others than before.
    pub(crate) fn prepare(&mut self, look: &Look) -> bool {
        self.renderer.prepare(&Scene::new(self.chain(), self.cell_size(), &self.layers, look))
    }

    /// Makes the next frame from the tiles that have come. It never waits.
    pub(crate) fn update(&mut self, look: &Look) {
        let scene = Scene::new(self.chain(), self.cell_size(), &self.layers, look);
        self.renderer.update(&Scene { mark: self.mark, ..scene });
    }

    /// Copies the frame that `update` has made into the map's area.
    pub(crate) fn draw(&self, look: &Look, buffer: &mut Buffer) {
        self.renderer.draw(&self.scene(look), self.area(), buffer);
    }

    pub(crate) fn draw_data_legend(&self, look: &Look, buffer: &mut Buffer) {
        Renderer::draw_data_legend(&self.scene(look), self.area(), buffer);
    }

    /// What shows through the cells of that frame, if it was made for pixels.
    pub(crate) fn picture(&self) -> Option<Picture> {
        self.renderer.picture()
    }

    pub(crate) fn legend(&self, look: &Look) -> Vec<LegendEntry> {
        render::legend(&self.scene(look))
    }

    /// For writing over what `draw` has drawn.
    pub(crate) fn lettering<'a>(&'a self, look: &Look, buffer: &'a mut Buffer) -> Lettering<'a> {
        self.renderer.lettering(&self.scene(look), self.area(), buffer)
    }

    /// The last frame without its text, at this many pixels a cell.
    pub(crate) fn image(
        &self,
        look: &Look,
        resolution: Resolution,
        mark: Option<LatLon>,
    ) -> RgbaImage {
        let scene = self.scene(look);
        let mut image = self.renderer.image(&scene, resolution);
        mark.into_iter().for_each(|position| Renderer::mark_image(&scene, &mut image, position));
        image
    }

    /// Has the next frame made from nothing.
    pub(crate) fn forget_picture(&mut self) {
        self.renderer = Renderer::default();
    }

    /// Blocks while the tiles of the prepared frame are `is_busy`, or until the deadline.
    pub(crate) fn wait_while(
        &self,
        deadline: Option<Instant>,
        is_busy: impl Fn(&Progress) -> bool,
    ) {
        for store in self.layers.shown_tiles().filter_map(|tiles| tiles.store.as_ref()) {
            store.wait_while(deadline, &is_busy);
        }
    }

    /// Blocks until every tile of the present view has come or been given up.
    pub(crate) fn load_all(&mut self, look: &Look) {
        // The first round may only learn what a remote source holds.
        for _ in 0..2 {
            self.prepare(look);
            self.wait_while(None, |progress| progress.loading > 0 || progress.revalidating);
        }
    }
}
