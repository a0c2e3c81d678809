//! The steps that make a frame of the map: `prepare` requests the tiles, `update` renders them, and
//! `frame` gives the result.

use super::MapState;
use super::frame::Frame;
use crate::graphics::Picture;
use crate::paint::{Look, Scene};
use crate::render::Renderer;

impl MapState {
    /// Requests the tiles, and then the features, which may come from tiles of the same level. Returns
    /// whether the requested tiles have changed.
    fn request(&mut self, look: &Look, may_move: bool) -> bool {
        let scene = Scene::new(self.chain(), self.cell_size(), &self.layers, look);
        let has_changed = self.renderer.prepare(&scene);
        let (sheet, window) = self.view.sheet();
        if !window.is_empty() {
            self.layers.look_at(sheet.extent_of(window), self.renderer.tile_level(look), may_move);
        }
        has_changed
    }

    /// Requests the tiles and features for the next frame. Returns whether the requested tiles have changed.
    pub(crate) fn prepare(&mut self, look: &Look) -> bool {
        self.request(look, true)
    }

    /// Renders the next frame from the tiles that have arrived so far. It never waits.
    pub(crate) fn update(&mut self, look: &Look) {
        self.request(look, true);
        let scene = Scene::new(self.chain(), self.cell_size(), &self.layers, look);
        self.renderer.update(&Scene {
            mark: self.mark,
            mark_name: self.mark_name.as_deref(),
            ..scene
        });
    }

    /// The frame that `update` has made with this look.
    pub(crate) fn frame<'a>(&'a self, look: &'a Look) -> Frame<'a> {
        let scene = Scene::new(self.chain(), self.cell_size(), &self.layers, look);
        Frame {
            scene: Scene { mark: self.mark, ..scene },
            renderer: &self.renderer,
            area: self.view.area,
        }
    }

    /// The pixels of the last frame, if it was rendered for a terminal that shows images.
    pub(crate) fn picture(&self) -> Option<Picture> {
        self.renderer.picture()
    }

    /// Discards all cached rendering, so that the next frame is painted from scratch.
    pub(crate) fn reset_renderer(&mut self) {
        self.renderer = Renderer::default();
    }

    /// Blocks until every tile and feature of the current view has loaded or failed.
    pub(crate) fn load_all(&mut self, look: &Look) {
        self.request(look, false);
        // A remote source may first have to load its metadata. Only the second round then knows
        // which tiles to request.
        for _ in 0..2 {
            self.prepare(look);
            self.layers
                .wait_for_tiles(None, |progress| progress.loading > 0 || progress.revalidating);
        }
        self.layers.wait_for_features(None);
    }
}
