//! Which pieces of a picture the terminal holds, and in which images.
//!
//! Pieces that are new together travel as one image. A pan moves every image in view, so few
//! large ones make it cheap, and an image holds no piece that was not yet in view.

use std::collections::HashMap;

use euclid::default::Point2D;

use super::commands::ImageId;
use crate::graphics::picture::{CellPixels, Cells, Picture};

/// In pieces. Neither makes an image larger than placeholders can number.
const WIDEST: usize = 4;
const HIGHEST: usize = 8;
/// Images out of view are kept until they would fill the window this many times.
const WINDOWS_KEPT: i64 = 6;
const MOST_KEPT: usize = 96;
const SKETCH_CELL: CellPixels = CellPixels::new(1, 2);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quality {
    /// A stand-in of a few kilobytes for the whole window.
    Sketch,
    Full,
}

/// Pieces that are to travel as one image.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub cells: Cells,
    pub cell: CellPixels,
    pub quality: Quality,
    keys: Vec<u64>,
}

pub(crate) struct Stored {
    pub id: ImageId,
    pub batch: Batch,
    /// The number of the last frame that showed it.
    last_seen: u64,
}

#[derive(Default)]
pub(crate) struct Store {
    images: HashMap<ImageId, Stored>,
    /// For the key of a piece, the best image of it.
    homes: HashMap<u64, ImageId>,
    frame: u64,
}

impl Batch {
    pub fn pixel_count(&self) -> usize {
        self.cells.area() as usize * self.cell.area()
    }

    pub fn keys(&self) -> &[u64] {
        &self.keys
    }
}

impl Store {
    pub fn ids(&self) -> impl Iterator<Item = ImageId> {
        self.images.keys().copied()
    }

    pub fn image_of(&self, key: u64) -> Option<&Stored> {
        self.images.get(self.homes.get(&key)?)
    }

    /// One small image for the pieces that have none at all.
    pub fn sketch(&self, picture: &Picture) -> Option<Batch> {
        let missing = picture.pieces().iter().filter(|piece| self.image_of(piece.key()).is_none());
        let cells = missing.clone().map(|piece| piece.cells()).reduce(|a, b| a.union(&b))?;
        let keys = missing.map(|piece| piece.key()).collect();
        Some(Batch { cells, cell: SKETCH_CELL, quality: Quality::Sketch, keys })
    }

    /// The pieces that the terminal lacks in full, in rectangles of up to `most_pixels` or of
    /// one piece, from the middle of the window outward.
    pub fn lacking(&self, picture: &Picture, most_pixels: usize) -> Vec<Batch> {
        let pieces = picture.pieces();
        let across = picture.across();
        let is_full = |key| self.image_of(key).is_some_and(|it| it.batch.quality == Quality::Full);
        let mut is_open: Vec<_> = pieces.iter().map(|piece| !is_full(piece.key())).collect();
        let mut batches = Vec::new();
        while let Some(first) = is_open.iter().position(|&is_open| is_open) {
            let cell = pieces[first].cell();
            let most = (most_pixels / (pieces[first].cells().area() as usize * cell.area())).max(1);
            let joins = |at: usize| is_open.get(at) == Some(&true) && pieces[at].cell() == cell;
            let row = (first..).take(WIDEST.min(most).min(across - first % across));
            let width = row.take_while(|&at| joins(at)).count();
            let rows = (first..).step_by(across).map(|start| start..start + width);
            let rows =
                rows.take(HIGHEST.min(most / width)).take_while(|row| row.clone().all(joins));
            let members: Vec<_> = rows.flatten().collect();
            members.iter().for_each(|&at| is_open[at] = false);
            batches.push(Batch {
                cells: pieces[first].cells().union(&pieces[members[members.len() - 1]].cells()),
                cell,
                quality: Quality::Full,
                keys: members.iter().map(|&at| pieces[at].key()).collect(),
            });
        }
        let middle: Point2D<i64> = picture.window().center();
        // A row is as high as two columns are wide.
        let remoteness = |cells: Cells| (cells.center() - middle).component_mul((1, 2).into());
        batches.sort_by_key(|batch| remoteness(batch.cells).square_length());
        batches
    }

    pub fn add(&mut self, id: ImageId, batch: Batch) {
        self.homes.extend(batch.keys.iter().map(|&key| (key, id)));
        self.images.insert(id, Stored { id, batch, last_seen: self.frame });
    }

    pub fn remove(&mut self, id: ImageId) -> Option<Stored> {
        self.homes.retain(|_, home| *home != id);
        self.images.remove(&id)
    }

    /// Notes what a frame shows, and gives up the images that are no longer worth keeping.
    pub fn retire(&mut self, picture: &Picture) -> Vec<ImageId> {
        self.frame += 1;
        for piece in picture.pieces() {
            if let Some(image) = self.homes.get(&piece.key()).and_then(|id| self.images.get_mut(id))
            {
                image.last_seen = self.frame;
            }
        }
        let mut unseen: Vec<_> =
            self.images.values().filter(|image| image.last_seen < self.frame).collect();
        unseen.sort_by_key(|image| (std::cmp::Reverse(image.last_seen), image.id));
        let mut room = WINDOWS_KEPT * picture.window().area();
        let mut retired = Vec::new();
        for (order, Stored { id, batch, .. }) in unseen.into_iter().enumerate() {
            room -= if batch.quality == Quality::Full { batch.cells.area() } else { 0 };
            if room < 0 || order >= MOST_KEPT || batch.quality == Quality::Sketch {
                retired.push(*id);
            }
        }
        retired.iter().for_each(|&id| _ = self.remove(id));
        retired
    }
}
