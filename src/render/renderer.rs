//! What is kept from one frame to the next, and the steps of a frame.

use image::RgbaImage;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::cache::ChunkCache;
use super::labels::Placement;
use super::requests::Requests;
use super::viewport::Viewport;
use super::{Ink, Lettering, credit, data_legend, grid_labels, track_ends};
use crate::coords::LatLon;
use crate::graphics::Picture;
use crate::layers::{LayerId, Stack, Symbol};
use crate::paint::{Code, Marker, Resolution, Scene};
use crate::tiles::TileSpot;

/// All of it is derived from scenes, so it can be thrown away at any time.
#[derive(Default)]
pub(crate) struct Renderer {
    chunks: ChunkCache,
    requests: Requests,
    labels: Placement,
}

impl Renderer {
    /// Lays out a frame and asks for its tiles, without painting it. Returns whether
    /// it needs other tiles than the last.
    pub fn prepare(&mut self, scene: &Scene) -> bool {
        if !self.chunks.is_for(&scene.sheet) {
            *self = Self::default();
        }
        let is_new = !self.requests.are_for(scene);
        if is_new {
            self.chunks.lay_out(scene);
            self.requests = Requests::send(scene, &self.chunks);
        }
        is_new
    }

    /// Paints and fits what is new or out of date, and places the labels.
    pub fn update(&mut self, scene: &Scene) {
        self.prepare(scene);
        self.chunks.refresh(scene);
        self.labels.update(scene, &self.requests);
    }

    /// Copies the frame that `update` has made into `area`.
    pub fn draw(&self, scene: &Scene, area: Rect, buffer: &mut Buffer) {
        self.chunks.copy_to(Viewport { area, window: scene.window }, buffer);
        let mut lettering = self.lettering(scene, area, buffer);
        lettering.write_labels();
        track_ends::write(scene, area, &mut lettering);
        grid_labels::write(scene, area, &mut lettering);
    }

    /// Explains the colours and sizes that stand for values, over all else on the map.
    pub fn draw_data_legend(scene: &Scene, area: Rect, buffer: &mut Buffer) {
        data_legend::draw(scene, area, buffer);
    }

    /// For writing over a frame that was drawn into `area`.
    pub fn lettering<'a>(
        &'a self,
        scene: &Scene,
        area: Rect,
        buffer: &'a mut Buffer,
    ) -> Lettering<'a> {
        Lettering::new(scene, area, &self.chunks, self.labels.labels(), buffer)
    }

    /// The prepared frame as a picture, without text; transparent where there is no map.
    pub fn image(&self, scene: &Scene, resolution: Resolution) -> RgbaImage {
        let chunks = self.chunks.in_window().map(|piece| (&piece.chunk, piece.contents(scene)));
        super::image::of_window(scene, &chunks.collect::<Vec<_>>(), resolution)
    }

    /// What shows through the cells of the last frame, if it was made for pixels.
    pub fn picture(&self) -> Option<Picture> {
        self.chunks.picture()
    }

    /// Marks the spot that was asked for, on a picture of the same scene.
    pub fn mark_image(scene: &Scene, image: &mut RgbaImage, position: LatLon) {
        for at in scene.sheet.copies_of(position, scene.window) {
            let color = Ink::MARK.on_light;
            let symbol = Symbol::Dot;
            let marker =
                Marker { at, color, strength: 1.0, symbol, crowd: None, code: Code::default() };
            super::image::draw_marker(image, scene.window, &marker);
        }
    }

    /// Whom to name for what the last frame showed.
    pub fn credit(&self, layers: &Stack) -> String {
        let world = credit::World {
            is_painted: self.chunks.shows_world(),
            lends_names: self.labels.has_gazetteer_names(),
        };
        credit::line(layers, world)
    }

    /// The tiles of a layer that are in view.
    pub fn spots(&self, layer: LayerId) -> &[TileSpot] {
        self.requests.spots(layer)
    }

    /// How many chunks the last update painted.
    #[cfg(test)]
    pub(super) fn painted_count(&self) -> usize {
        self.chunks.painted_count
    }
}
