//! Keeps track of which parts of a picture the terminal has stored, and in which images.

use std::collections::HashMap;

use super::batches::Batch;
use super::commands::ImageId;
use super::coverage::{Coverage, Quality};
use crate::graphics::picture::Picture;

/// Images that are out of view are kept until they would fill the window this many times.
const WINDOWS_KEPT: i64 = 6;
/// The maximum number of images that are kept while out of view.
const MAX_UNSEEN_IMAGES: usize = 160;

/// An image that the terminal has stored.
struct Stored {
    batch: Batch,
    /// The number of the last frame that showed the image.
    last_seen: u64,
}

#[derive(Default)]
pub(crate) struct Store {
    images: HashMap<ImageId, Stored>,
    /// Maps the key of a piece to the images that hold parts of it, with any sketches first.
    images_by_piece: HashMap<u64, Vec<ImageId>>,
    frame: u64,
}

impl Store {
    pub fn ids(&self) -> impl Iterator<Item = ImageId> {
        self.images.keys().copied()
    }

    /// What the image with this id holds, if it is stored.
    pub fn batch(&self, id: ImageId) -> Option<&Batch> {
        self.images.get(&id).map(|image| &image.batch)
    }

    pub fn coverage(&self, picture: &Picture) -> Coverage {
        let mut coverage = Coverage::new(picture.bounds());
        for piece in picture.pieces() {
            for &id in self.images_by_piece.get(&piece.key()).into_iter().flatten() {
                let Batch { cells, quality, .. } = &self.images[&id].batch;
                coverage.cover(cells.intersection_unchecked(&piece.cells()), *quality, id);
            }
        }
        coverage
    }

    pub fn add(&mut self, id: ImageId, batch: Batch) {
        for &key in &batch.keys {
            let ids = self.images_by_piece.entry(key).or_default();
            let place = if batch.quality == Quality::Sketch { 0 } else { ids.len() };
            ids.insert(place, id);
        }
        self.images.insert(id, Stored { batch, last_seen: self.frame });
    }

    pub fn remove(&mut self, id: ImageId) -> Option<Batch> {
        let Stored { batch, .. } = self.images.remove(&id)?;
        for key in &batch.keys {
            let Some(ids) = self.images_by_piece.get_mut(key) else { continue };
            ids.retain(|&other| other != id);
            if ids.is_empty() {
                self.images_by_piece.remove(key);
            }
        }
        Some(batch)
    }

    /// Records which images a frame shows, and forgets those that are no longer worth keeping.
    /// Returns their ids, so that the caller can free them in the terminal.
    ///
    /// A sketch is forgotten as soon as no cell in view uses it. Of the other images that are out
    /// of view, the most recently seen are kept.
    pub fn retire(&mut self, picture: &Picture, coverage: &Coverage) -> Vec<ImageId> {
        self.frame += 1;
        let runs = coverage.rows(picture.window()).flat_map(|row| row.chunk_by(|a, b| a == b));
        for (_, id) in runs.filter_map(|run| run[0]) {
            if let Some(image) = self.images.get_mut(&id) {
                image.last_seen = self.frame;
            }
        }
        let mut unseen: Vec<_> =
            self.images.iter().filter(|(_, image)| image.last_seen < self.frame).collect();
        unseen.sort_by_key(|&(id, image)| (std::cmp::Reverse(image.last_seen), *id));
        let mut cells_left = WINDOWS_KEPT * picture.window().area();
        let mut retired = Vec::new();
        for (order, (&id, Stored { batch, .. })) in unseen.into_iter().enumerate() {
            let is_sketch = batch.quality == Quality::Sketch;
            if !is_sketch {
                cells_left -= batch.cells.area();
            }
            if is_sketch || cells_left < 0 || order >= MAX_UNSEEN_IMAGES {
                retired.push(id);
            }
        }
        for &id in &retired {
            self.remove(id);
        }
        retired
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use euclid::vec2;

    use super::*;
    use crate::graphics::kitty::{BatchLimits, missing_batches};
    use crate::graphics::{Cells, Image, Piece};

    /// The pieces of 16×8 cells around a window of 50×20 cells. A cell has one pixel.
    fn picture_at(x: i64, y: i64) -> Picture {
        let window = Cells::from_origin_and_size([x, y].into(), [50, 20].into());
        let mut pieces = Vec::new();
        for row in y.div_euclid(8)..=(window.max.y - 1).div_euclid(8) {
            for column in x.div_euclid(16)..=(window.max.x - 1).div_euclid(16) {
                let cells =
                    Cells::from_origin_and_size([column * 16, row * 8].into(), [16, 8].into());
                let image = Image { width: 16, pixels: vec![[0, 0, 0, 255]; 16 * 8] };
                pieces.push(Arc::new(Piece::new(cells, image)));
            }
        }
        Picture::new(pieces, window)
    }

    #[test]
    fn a_random_drag_sends_each_cell_once_and_no_step_exceeds_the_limit() {
        let limits = BatchLimits { pixels: 400, side: 40, pixels_to_widen_to: 200 };
        let mut random = fastrand::Rng::with_seed(1);
        let mut store = Store::default();
        let mut sent: Vec<Cells> = Vec::new();
        let mut corner = vec2::<i64, ()>(-3, 5);
        for step in 0..600 {
            corner +=
                vec2(random.choice([-1, 0, 1, 1]).unwrap(), random.choice([-1, -1, 0, 1]).unwrap());
            let picture = picture_at(corner.x, corner.y);
            let batches = missing_batches(&picture, &store.coverage(&picture), limits);
            let pixels: usize = batches.iter().map(Batch::pixel_count).sum();
            assert!(step == 0 || pixels <= 200, "{pixels} pixels at step {step}");
            for batch in batches {
                assert!(batch.pixel_count() <= 400 && batch.cells.width() <= 40);
                assert!(!sent.iter().any(|cells| cells.intersects(&batch.cells)));
                sent.push(batch.cells);
                store.add(sent.len() as u32, batch);
            }
            assert!(store.coverage(&picture).reaches(Quality::Full, picture.window()));
        }
    }
}
