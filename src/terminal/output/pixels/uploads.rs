//! Uploads the pieces of a picture to a terminal with kitty's protocol, and frees them when they
//! are no longer needed.

use std::collections::HashMap;

use ratatui::layout::Size;
use rayon::prelude::*;

use crate::graphics::kitty::{self, Batch, ImageId, Quality, Store, Upload};
use crate::graphics::{Cells, Picture};
use crate::terminal::output::frame::Budget;
use crate::terminal::output::screen_model::ScreenModel;

// The sizes of the palettes.
const SKETCH_COLORS: usize = 24;
const FULL_COLORS: usize = 256;
/// The encoded size of a typical street map. It is assumed until an image has been sent.
const TYPICAL_BYTES_PER_PIXEL: f64 = 0.7;
/// The maximum size of one image. Several small images can be compressed on several cores.
const MAX_PIXELS: usize = 300_000;
/// If the terminal loses the same piece this often while the map stands still, it is taken to keep
/// no images at all.
const MAX_LOSSES: u8 = 3;

/// The images that the terminal has stored.
#[derive(Default)]
pub(in crate::terminal::output) struct Uploads {
    pub store: Store,
    /// Inside tmux, commands are wrapped for passthrough, and images are shown by placeholders.
    is_in_tmux: bool,
    /// A running average over the images sent, to estimate how many pixels fit into a budget.
    bytes_per_pixel: Option<f64>,
    /// The part of the picture that was in view in the last frame.
    window: Cells,
    /// How often each piece has been lost since the map last moved, by the piece's key.
    losses: HashMap<u64, u8>,
}

impl Uploads {
    pub fn new(is_in_tmux: bool) -> Self {
        Self { is_in_tmux, ..Self::default() }
    }

    /// Uploads as many of the missing pieces as the budget allows. If they do not all fit, a
    /// low-resolution sketch goes first. Returns whether the terminal then has all pieces in full.
    pub fn send(&mut self, picture: &Picture, budget: Budget, screen: &mut ScreenModel) -> bool {
        if self.window != picture.window() {
            self.window = picture.window();
            self.losses.clear();
        }
        let pixels_in = |bytes: usize| {
            (bytes as f64 / self.bytes_per_pixel.unwrap_or(TYPICAL_BYTES_PER_PIXEL)) as usize
        };
        let missing_batches = self.store.missing_batches(picture, MAX_PIXELS);
        let pixel_count: usize = missing_batches.iter().map(Batch::pixel_count).sum();
        let (bytes, refines) = match budget {
            Budget::Unlimited => (usize::MAX, true),
            Budget::Rows(bytes) => (bytes, true),
            Budget::Sketch { bytes, refines } => (bytes, refines),
        };
        if pixel_count <= pixels_in(bytes) {
            self.upload(picture, missing_batches, screen);
            return true;
        }
        // There is no sketch inside tmux, because placeholders cannot stretch an image out of
        // shape.
        let sketch = if self.is_in_tmux { None } else { self.store.sketch(picture) };
        if let Some(sketch) = sketch {
            self.upload(picture, vec![sketch], screen);
        } else if refines {
            let mut batches = self.store.missing_batches(picture, pixels_in(bytes));
            batches.truncate(1);
            self.upload(picture, batches, screen);
        }
        self.store.missing_batches(picture, MAX_PIXELS).is_empty()
    }

    fn upload(&mut self, picture: &Picture, batches: Vec<Batch>, screen: &mut ScreenModel) {
        let encode = |batch: &Batch| {
            let image = picture.cut(batch.cells, batch.cell);
            let colors = if batch.quality == Quality::Sketch { SKETCH_COLORS } else { FULL_COLORS };
            // When a terminal enlarges an image, it blends the edge with what lies beyond it, which
            // some take to be transparent. A border of repeated pixels prevents visible seams.
            let image = if self.is_in_tmux { image } else { image.with_border() };
            Upload::of(&image, colors)
        };
        let uploads: Vec<_> = batches.par_iter().map(encode).collect();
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
                let measured = (screen.out.len() - start) as f64 / batch.pixel_count() as f64;
                self.bytes_per_pixel =
                    Some(measured.midpoint(self.bytes_per_pixel.unwrap_or(measured)));
            }
            self.store.add(id, batch);
        }
    }

    /// Frees the images that are no longer worth keeping, and returns their ids.
    pub fn retire(&mut self, picture: &Picture, screen: &mut ScreenModel) -> Vec<ImageId> {
        let retired = self.store.retire(picture);
        for &id in &retired {
            screen.out.extend(self.wrapped(kitty::free(id)).bytes());
        }
        retired
    }

    /// Notes that the terminal has lost an image. Returns whether it is worth sending again.
    pub fn lose(&mut self, id: ImageId) -> bool {
        let lost = self.store.remove(id);
        for &key in lost.iter().flat_map(|image| image.batch.keys()) {
            *self.losses.entry(key).or_default() += 1;
        }
        self.losses.values().all(|&count| count < MAX_LOSSES)
    }

    /// The commands that free all images.
    pub fn cleanup(&self) -> String {
        self.store.ids().map(|id| self.wrapped(kitty::free(id))).collect()
    }

    /// The lowest free id, which keeps the commands short.
    fn unused_id(&self) -> ImageId {
        let id = |number| if self.is_in_tmux { kitty::id_for_placeholders(number) } else { number };
        let used: Vec<_> = self.store.ids().collect();
        (1..=used.len() as u32 + 1).map(id).find(|id| !used.contains(id)).unwrap_or(1)
    }

    fn wrapped(&self, command: String) -> String {
        if self.is_in_tmux { kitty::through_tmux(&command) } else { command }
    }
}
