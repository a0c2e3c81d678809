//! Getting a picture's pieces into a terminal that has kitty's protocol, and out again.

use std::collections::HashMap;

use ratatui::layout::Size;
use rayon::prelude::*;

use crate::graphics::kitty::{self, Batch, ImageId, Quality, Store, Upload};
use crate::graphics::{Cells, Picture};
use crate::terminal::output::frame::Budget;
use crate::terminal::output::screen_model::ScreenModel;

const SKETCH_COLORS: usize = 24;
/// A street map's, until something has been sent.
const USUAL_BYTES_PER_PIXEL: f64 = 0.7;
/// Larger images could not be packed on several cores.
const MOST_PIXELS: usize = 300_000;
/// A terminal that loses one piece this often while the map stands still keeps nothing.
const MOST_LOSSES: u8 = 3;

#[derive(Default)]
pub(in crate::terminal::output) struct Uploads {
    pub store: Store,
    /// Whether commands go through tmux, and images are for placeholders.
    is_in_tmux: bool,
    bytes_per_pixel: Option<f64>,
    window: Cells,
    /// By the key of a piece, since the window last moved.
    losses: HashMap<u64, u8>,
}

impl Uploads {
    pub fn new(is_in_tmux: bool) -> Self {
        Self { is_in_tmux, ..Self::default() }
    }

    /// Sends what the budget allows, and returns whether the terminal then has all pieces.
    pub fn send(&mut self, picture: &Picture, budget: Budget, screen: &mut ScreenModel) -> bool {
        if std::mem::replace(&mut self.window, picture.window()) != self.window {
            self.losses.clear();
        }
        let pixels_in = |bytes: usize| {
            (bytes as f64 / self.bytes_per_pixel.unwrap_or(USUAL_BYTES_PER_PIXEL)) as usize
        };
        let lacking = self.store.lacking(picture, MOST_PIXELS);
        let pixel_count: usize = lacking.iter().map(Batch::pixel_count).sum();
        let (bytes, refines) = match budget {
            Budget::Unlimited => (usize::MAX, true),
            Budget::Rows(bytes) => (bytes, true),
            Budget::Sketch { bytes, refines } => (bytes, refines),
        };
        if pixel_count <= pixels_in(bytes) {
            self.upload(picture, lacking, screen);
            return true;
        }
        let mut smaller = self.store.lacking(picture, pixels_in(bytes)).into_iter();
        // Placeholders cannot stretch an image out of shape.
        match self.store.sketch(picture).filter(|_| !self.is_in_tmux) {
            Some(sketch) => self.upload(picture, vec![sketch], screen),
            None if refines => self.upload(picture, Vec::from_iter(smaller.next()), screen),
            None => {}
        }
        self.store.lacking(picture, MOST_PIXELS).is_empty()
    }

    fn upload(&mut self, picture: &Picture, batches: Vec<Batch>, screen: &mut ScreenModel) {
        let pack = |batch: &Batch| {
            let image = picture.cut(batch.cells, batch.cell);
            let colors = if batch.quality == Quality::Sketch { SKETCH_COLORS } else { 256 };
            // Enlarged, an image's edge is mixed with what lies beyond it: some take that as clear.
            Upload::of(&if self.is_in_tmux { image } else { image.with_apron() }, colors)
        };
        let uploads: Vec<_> = batches.par_iter().map(pack).collect();
        for (batch, upload) in batches.into_iter().zip(uploads) {
            let id = self.unused_id();
            let start = screen.out.len();
            let size = Size::new(batch.cells.width() as u16, batch.cells.height() as u16);
            let commands: Vec<_> = if self.is_in_tmux {
                upload.store_for_placeholders(id, size).collect()
            } else {
                upload.store(id).collect()
            };
            for command in commands {
                screen.out.extend(self.wrapped(command).bytes());
                screen.query_if_due();
            }
            if batch.quality == Quality::Full {
                let own = (screen.out.len() - start) as f64 / batch.pixel_count() as f64;
                self.bytes_per_pixel = Some(own.midpoint(self.bytes_per_pixel.unwrap_or(own)));
            }
            self.store.add(id, batch);
        }
    }

    /// Frees what is no longer worth keeping, and returns its ids.
    pub fn retire(&mut self, picture: &Picture, screen: &mut ScreenModel) -> Vec<ImageId> {
        let retired = self.store.retire(picture);
        for &id in &retired {
            screen.out.extend(self.wrapped(kitty::free(id)).bytes());
        }
        retired
    }

    /// The terminal has dropped an image. Returns whether sending it again is worth trying.
    pub fn lose(&mut self, id: ImageId) -> bool {
        let lost = self.store.remove(id);
        for &key in lost.iter().flat_map(|image| image.batch.keys()) {
            *self.losses.entry(key).or_default() += 1;
        }
        self.losses.values().all(|&count| count < MOST_LOSSES)
    }

    /// The commands that free everything.
    pub fn farewell(&self) -> String {
        self.store.ids().map(|id| self.wrapped(kitty::free(id))).collect()
    }

    /// The lowest, for short commands.
    fn unused_id(&self) -> ImageId {
        let id = |number| if self.is_in_tmux { kitty::id_for_placeholders(number) } else { number };
        let used: Vec<_> = self.store.ids().collect();
        (1..=used.len() as u32 + 1).map(id).find(|id| !used.contains(id)).unwrap_or(1)
    }

    fn wrapped(&self, command: String) -> String {
        if self.is_in_tmux { kitty::through_tmux(&command) } else { command }
    }
}
