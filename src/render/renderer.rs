//! Runs the steps of a frame: `prepare` requests tiles, `update` paints chunks and places labels,
//! and `draw` copies the result into a buffer.

use image::RgbaImage;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::{Clear, Widget};

use super::cache::ChunkCache;
use super::grid_labels::GridLabels;
use super::in_view::{self, ClassesInView};
use super::labels::Placement;
use super::legend_cells::{LegendBox, LegendPlace};
use super::requests::Requests;
use super::tile_labels::TileLabels;
use super::viewport::Viewport;
use super::{Ink, Lettering, TextOverlay, credit, data_legend, track_ends};
use crate::coords::LatLon;
use crate::graphics::Picture;
use crate::layers::{LayerId, Stack, Symbol, TileSet};
use crate::paint::{Look, Marker, PointStyle, Scene};
use crate::style::legend::Section;
use crate::tiles::TileSpot;

/// The state that is kept between frames. All of it is derived from scenes, so it can be thrown
/// away at any time.
#[derive(Default)]
pub(crate) struct Renderer {
    chunks: ChunkCache,
    requests: Requests,
    labels: Placement,
    classes: ClassesInView,
    tile_labels: TileLabels,
    grid_labels: GridLabels,
}

impl Renderer {
    /// Lays out a frame and requests its tiles, without painting it. Returns whether the frame may
    /// need different tiles than the last one.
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
        if self.chunks.refresh(scene) {
            self.classes = ClassesInView::find(scene, &self.chunks);
            self.tile_labels = TileLabels::place(scene, &self.chunks);
        }
        self.labels.update(scene, &self.requests);
        self.grid_labels.update(scene, &self.chunks, self.labels.labels());
    }

    /// Copies the frame that `update` has made into `area`. If the frame is for a picture, its text
    /// is also returned, to be written in a font.
    pub fn draw(&self, scene: &Scene, area: Rect, buffer: &mut Buffer) -> Vec<Lettering> {
        let viewport = Viewport { area, window: scene.window }.part(scene.shown_window());
        if viewport.area != area {
            Clear.render(area, buffer);
        }
        self.chunks.copy_to(viewport, buffer);
        let mut text_overlay = self.text_overlay(scene, area, buffer);
        self.tile_labels.write_patterns(scene.look, viewport, &mut text_overlay);
        let mut reserved = self.tile_labels.boxes();
        reserved.extend(self.grid_labels.boxes());
        text_overlay.write_labels(&reserved);
        self.tile_labels.write(&mut text_overlay);
        self.grid_labels.write(&mut text_overlay);
        track_ends::write(scene, area, &mut text_overlay);
        text_overlay.into_lettering()
    }

    /// Takes away the labels of the grid that a box in these cells would cut, since the rest of
    /// "30°E" reads as another number.
    pub fn make_room(&self, scene: &Scene, area: Rect, cells: Rect, buffer: &mut Buffer) {
        let viewport = Viewport { area, window: scene.window };
        for label in self.grid_labels.boxes().map(|label| viewport.part(label)) {
            if label.area.intersects(cells) {
                self.chunks.copy_to(label, buffer);
            }
        }
    }

    /// Draws the legend of the user's data. Call it last, so that it lies over everything else.
    /// Returns the cells that it covers.
    pub fn draw_data_legend(
        &self,
        scene: &Scene,
        area: Rect,
        place: LegendPlace,
        buffer: &mut Buffer,
    ) -> Rect {
        let legend = LegendBox::new(scene, &self.classes, area, place);
        self.make_room(scene, area, legend.cells, buffer);
        legend.draw(scene.look, buffer);
        legend.cells
    }

    /// The legend of the user's data, for a picture.
    pub fn data_legend(&self, scene: &Scene) -> Vec<Section> {
        /// More classes of a raster than this cannot be told apart by their colours.
        const MAX_CLASSES: usize = 40;
        data_legend::sections(scene, &self.classes, MAX_CLASSES)
    }

    /// The values that a raster shows in the prepared frame, for each of its shown bands.
    pub fn values_in_view(&self, scene: &Scene, tiles: &TileSet) -> Vec<Vec<f64>> {
        in_view::values(scene, &self.chunks, tiles)
    }

    /// Returns a writer for text on top of a frame that was drawn into `area`.
    pub fn text_overlay<'a>(
        &'a self,
        scene: &Scene,
        area: Rect,
        buffer: &'a mut Buffer,
    ) -> TextOverlay<'a> {
        TextOverlay::new(scene, area, &self.chunks, self.labels.labels(), buffer)
    }

    /// The last frame as one image without text, if it was painted as pixels. The image is
    /// transparent where there is no map.
    pub fn image(&self, scene: &Scene) -> Option<RgbaImage> {
        let picture = self.picture()?;
        let cell = scene.look.pixels?.cell;
        let mut image = picture.cut(picture.window(), cell);
        let shown = scene.shown_window();
        let [left, right] =
            [shown.min.x, shown.max.x].map(|x| (x - scene.window.min.x) as usize * cell.width);
        for row in image.pixels.chunks_mut(image.width.max(1)) {
            row[..left].fill([0; 4]);
            row[right..].fill([0; 4]);
        }
        let width = image.width as u32;
        let height = image.height() as u32;
        RgbaImage::from_raw(width, height, image.pixels.into_flattened())
    }

    /// The image behind the cells of the last frame, if that frame was shown as pixels.
    pub fn picture(&self) -> Option<Picture> {
        self.chunks.picture()
    }

    /// Marks the position that the user asked to see, on an image of the same scene.
    pub fn mark_image(scene: &Scene, image: &mut RgbaImage, position: LatLon) {
        for at in scene.sheet.copies_of(position, scene.shown_window()) {
            let color = Ink::MARK.on_light;
            let symbol = Symbol::Dot;
            let marker = Marker {
                at,
                color,
                strength: 1.0,
                symbol,
                crowd: None,
                style: PointStyle::default(),
            };
            super::image::draw_marker(image, scene.window, &marker, scene.look);
        }
    }

    /// The attribution line for the last frame.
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

    /// The layer whose tiles the tile grid of the last frame showed.
    pub fn gridded_layer(&self) -> Option<LayerId> {
        self.requests.gridded_layer()
    }

    /// The level of 256-pixel tiles that the prepared frame is drawn from.
    pub fn tile_level(&self, look: &Look) -> i32 {
        self.chunks.level - look.levels_below(false)
    }

    /// How many chunks the last update painted.
    #[cfg(test)]
    pub(super) fn painted_count(&self) -> usize {
        self.chunks.painted_count
    }
}
