//! Uploads the parts of a picture to a terminal with kitty's protocol, and frees them when they are
//! no longer needed.

use std::collections::{BTreeSet, HashMap};

use ratatui::layout::Size;
use rayon::prelude::*;

use crate::graphics::kitty::{self, Batch, BatchLimits, Coverage, ImageId, Quality, Store, Upload};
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
/// The strips that a drag uncovers are widened until they take about this many bytes. A link of 1
/// Mbit/s carries them in 85 ms.
const BYTES_PER_STEP: usize = 10_500;
/// If the terminal loses the same image this often while the map stands still, it is taken to keep
/// no images at all.
const MAX_LOSSES: u8 = 3;

/// The images that the terminal has stored.
#[derive(Default)]
pub(in crate::terminal::output) struct Uploads {
    pub store: Store,
    /// Which image shows each cell of the last frame's picture.
    pub coverage: Coverage,
    /// Inside tmux, commands are wrapped for passthrough, and images are shown by placeholders.
    is_in_tmux: bool,
    /// Images that tmux has probably dropped. They are freed all the same, in case it has not.
    doubtful: BTreeSet<ImageId>,
    /// An estimate from the images sent, to say how many pixels fit into a budget. It rises at once
    /// and falls slowly, so that a plain stand-in does not make the tiles after it look cheap.
    bytes_per_pixel: Option<f64>,
    /// The part of the picture that was in view in the last frame.
    window: Cells,
    /// How often the image of some cells has been lost since the map last moved.
    losses: HashMap<Cells, u8>,
}

impl Uploads {
    pub fn new(is_in_tmux: bool) -> Self {
        Self { is_in_tmux, ..Self::default() }
    }

    /// Uploads as much of what is missing as the budget allows. If it does not all fit, a
    /// low-resolution sketch goes first. Returns whether the terminal then has the whole window in
    /// full.
    pub fn send(&mut self, picture: &Picture, budget: Budget, screen: &mut ScreenModel) -> bool {
        if self.window != picture.window() {
            self.window = picture.window();
            self.losses.clear();
        }
        self.coverage = self.store.coverage(picture);
        let batches = self.choose_batches(picture, budget);
        if !batches.is_empty() {
            self.upload(picture, batches, screen);
            self.coverage = self.store.coverage(picture);
        }
        self.coverage.reaches(Quality::Full, self.window)
    }

    fn choose_batches(&self, picture: &Picture, budget: Budget) -> Vec<Batch> {
        if self.is_in_tmux {
            // tmux hides the link's speed. Each frame with new images has to wait for tmux, so
            // whole pieces are sent.
            let side = kitty::MAX_PLACEHOLDER_CELLS;
            let limits = BatchLimits { pixels: MAX_PIXELS, side, pixels_to_widen_to: usize::MAX };
            return kitty::missing_batches(picture, &self.coverage, limits);
        }
        let (bytes, refines) = match budget {
            Budget::Unlimited => (usize::MAX, true),
            Budget::Rows(bytes) => (bytes, true),
            Budget::Sketch { bytes, refines } => (bytes, refines),
        };
        let affordable = self.pixels_in(bytes);
        let limits = BatchLimits {
            pixels: affordable.min(MAX_PIXELS),
            side: u16::MAX,
            pixels_to_widen_to: affordable.min(self.pixels_in(BYTES_PER_STEP)),
        };
        let mut batches = kitty::missing_batches(picture, &self.coverage, limits);
        if batches.iter().map(Batch::pixel_count).sum::<usize>() <= affordable {
            return batches;
        }
        if let Some(sketch) = kitty::sketch_batch(picture, &self.coverage) {
            return vec![sketch];
        }
        if !refines {
            return Vec::new();
        }
        let totals = batches.iter().scan(0, |total, batch| {
            *total += batch.pixel_count();
            Some(*total)
        });
        let count = totals.take_while(|&total| total <= affordable).count();
        batches.truncate(count.max(1));
        batches
    }

    fn pixels_in(&self, bytes: usize) -> usize {
        (bytes as f64 / self.bytes_per_pixel.unwrap_or(TYPICAL_BYTES_PER_PIXEL)) as usize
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
        let mut bytes = 0;
        let mut pixels = 0;
        for (batch, upload) in batches.into_iter().zip(uploads) {
            let id = self.unused_id();
            if self.is_in_tmux {
                let size = Size::new(batch.cells.width() as u16, batch.cells.height() as u16);
                screen
                    .passthrough
                    .push(&upload.store_for_placeholders(id, size).collect::<String>());
                screen.passthrough.images.push(id);
                self.doubtful.remove(&id);
            } else {
                for command in upload.store(id) {
                    screen.out.extend(command.as_bytes());
                    screen.query_if_due();
                }
            }
            if batch.quality == Quality::Full {
                bytes += upload.encoded_length();
                pixels += batch.pixel_count();
            }
            self.store.add(id, batch);
        }
        if pixels > 0 {
            let measured = bytes as f64 / pixels as f64;
            let average = measured.midpoint(self.bytes_per_pixel.unwrap_or(measured));
            self.bytes_per_pixel = Some(average.max(measured));
        }
    }

    /// Frees the images that are no longer worth keeping, and returns their ids.
    pub fn retire(&mut self, picture: &Picture, screen: &mut ScreenModel) -> Vec<ImageId> {
        let retired = self.store.retire(picture, &self.coverage);
        for &id in &retired {
            self.free(id, screen);
        }
        retired
    }

    pub fn free_all(&self, screen: &mut ScreenModel) {
        for id in self.ids_to_free() {
            self.free(id, screen);
        }
    }

    fn free(&self, id: ImageId, screen: &mut ScreenModel) {
        if self.is_in_tmux {
            screen.passthrough.push(&kitty::free(id));
        } else {
            screen.out.extend(kitty::free(id).bytes());
        }
    }

    /// Notes that the terminal has lost an image. Returns whether it is worth sending again.
    pub fn lose(&mut self, id: ImageId) -> bool {
        if let Some(batch) = self.store.remove(id) {
            *self.losses.entry(batch.cells).or_default() += 1;
        }
        self.losses.values().all(|&count| count < MAX_LOSSES)
    }

    /// Notes that tmux has probably dropped an image, so that it is sent again.
    pub fn doubt(&mut self, id: ImageId) {
        self.store.remove(id);
        self.doubtful.insert(id);
    }

    /// The commands that free all images.
    pub fn cleanup(&self) -> String {
        let commands = self.ids_to_free().map(kitty::free);
        if self.is_in_tmux {
            commands.map(|command| kitty::through_tmux(&command)).collect()
        } else {
            commands.collect()
        }
    }

    fn ids_to_free(&self) -> impl Iterator<Item = ImageId> {
        self.store.ids().chain(self.doubtful.iter().copied())
    }

    /// The lowest free id, which keeps the commands short.
    fn unused_id(&self) -> ImageId {
        let id = |number| if self.is_in_tmux { kitty::id_for_placeholders(number) } else { number };
        let numbers = 1..=self.store.ids().count() as u32 + 1;
        numbers.map(id).find(|&id| self.store.batch(id).is_none()).unwrap_or(1)
    }
}
