//! Keeps track of which pieces of a picture the terminal has stored, and in which images.
//!
//! Pieces that come into view together are sent as one image. A pan has to move every image in
//! view, so a few large images are cheaper than many small ones. An image never includes a piece
//! that has not been in view yet.

use std::collections::HashMap;

use euclid::default::Point2D;

use super::commands::ImageId;
use crate::graphics::picture::{CellPixels, Cells, Picture};

/// The maximum size of an image, in pieces. It keeps the image within the rows and columns that
/// placeholders can number.
const MAX_PIECES_ACROSS: usize = 4;
const MAX_PIECES_DOWN: usize = 8;
/// Images that are out of view are kept until they would fill the window this many times.
const WINDOWS_KEPT: i64 = 6;
/// The maximum number of images that are kept while out of view.
const MAX_UNSEEN_IMAGES: usize = 96;
/// The pixels in each cell of a sketch.
const SKETCH_CELL: CellPixels = CellPixels::new(1, 2);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quality {
    /// A low-resolution preview, which takes a few kilobytes for the whole window.
    Sketch,
    Full,
}

/// A rectangle of pieces that is sent as one image.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub cells: Cells,
    pub cell: CellPixels,
    pub quality: Quality,
    /// The keys of the pieces that the image is for.
    keys: Vec<u64>,
}

/// An image that the terminal has stored.
pub(crate) struct Stored {
    pub id: ImageId,
    pub batch: Batch,
    /// The number of the last frame that showed the image.
    last_seen: u64,
}

#[derive(Default)]
pub(crate) struct Store {
    images: HashMap<ImageId, Stored>,
    /// Maps the key of a piece to the best image that contains the piece.
    image_by_piece: HashMap<u64, ImageId>,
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
        self.images.get(self.image_by_piece.get(&key)?)
    }

    /// One low-resolution batch for all the pieces that have no image yet, or `None` if there are
    /// none.
    pub fn sketch(&self, picture: &Picture) -> Option<Batch> {
        let missing = picture.pieces().iter().filter(|piece| self.image_of(piece.key()).is_none());
        let cells = missing.clone().map(|piece| piece.cells()).reduce(|a, b| a.union(&b))?;
        let keys = missing.map(|piece| piece.key()).collect();
        Some(Batch { cells, cell: SKETCH_CELL, quality: Quality::Sketch, keys })
    }

    /// Groups the pieces that the terminal lacks in full quality into batches, sorted from the
    /// middle of the window outward. A batch has at most `max_pixels`, unless it is a single piece.
    pub fn missing_batches(&self, picture: &Picture, max_pixels: usize) -> Vec<Batch> {
        let pieces = picture.pieces();
        let is_stored =
            |key| self.image_of(key).is_some_and(|image| image.batch.quality == Quality::Full);
        let mut is_pending: Vec<_> = pieces.iter().map(|piece| !is_stored(piece.key())).collect();
        let mut batches = Vec::new();
        while let Some(first) = is_pending.iter().position(|&is_pending| is_pending) {
            let members = grow_rectangle(picture, &is_pending, first, max_pixels);
            for &index in &members {
                is_pending[index] = false;
            }
            let last = members[members.len() - 1];
            batches.push(Batch {
                cells: pieces[first].cells().union(&pieces[last].cells()),
                cell: pieces[first].cell(),
                quality: Quality::Full,
                keys: members.iter().map(|&index| pieces[index].key()).collect(),
            });
        }
        let middle: Point2D<i64> = picture.window().center();
        // A row is as high as two columns are wide.
        let offset = |cells: Cells| (cells.center() - middle).component_mul((1, 2).into());
        batches.sort_by_key(|batch| offset(batch.cells).square_length());
        batches
    }

    pub fn add(&mut self, id: ImageId, batch: Batch) {
        self.image_by_piece.extend(batch.keys.iter().map(|&key| (key, id)));
        self.images.insert(id, Stored { id, batch, last_seen: self.frame });
    }

    pub fn remove(&mut self, id: ImageId) -> Option<Stored> {
        self.image_by_piece.retain(|_, image| *image != id);
        self.images.remove(&id)
    }

    /// Records which images a frame shows, and forgets those that are no longer worth keeping.
    /// Returns their ids, so that the caller can free them in the terminal.
    ///
    /// A sketch is forgotten as soon as no piece in view uses it. Of the other images that are out
    /// of view, the most recently seen are kept.
    pub fn retire(&mut self, picture: &Picture) -> Vec<ImageId> {
        self.frame += 1;
        for piece in picture.pieces() {
            if let Some(image) =
                self.image_by_piece.get(&piece.key()).and_then(|id| self.images.get_mut(id))
            {
                image.last_seen = self.frame;
            }
        }
        let mut unseen: Vec<_> =
            self.images.values().filter(|image| image.last_seen < self.frame).collect();
        unseen.sort_by_key(|image| (std::cmp::Reverse(image.last_seen), image.id));
        let mut cells_left = WINDOWS_KEPT * picture.window().area();
        let mut retired = Vec::new();
        for (order, Stored { id, batch, .. }) in unseen.into_iter().enumerate() {
            let is_sketch = batch.quality == Quality::Sketch;
            if !is_sketch {
                cells_left -= batch.cells.area();
            }
            if is_sketch || cells_left < 0 || order >= MAX_UNSEEN_IMAGES {
                retired.push(*id);
            }
        }
        for &id in &retired {
            self.remove(id);
        }
        retired
    }
}

/// Grows a rectangle of pending pieces from the piece at index `first`, to the right and then
/// downward. All its pieces have the same resolution. Returns their indices, row by row.
fn grow_rectangle(
    picture: &Picture,
    is_pending: &[bool],
    first: usize,
    max_pixels: usize,
) -> Vec<usize> {
    let pieces = picture.pieces();
    let across = picture.across();
    let cell = pieces[first].cell();
    let can_join =
        |index: usize| is_pending.get(index) == Some(&true) && pieces[index].cell() == cell;
    let pixels_per_piece = pieces[first].cells().area() as usize * cell.area();
    let max_pieces = (max_pixels / pixels_per_piece).max(1);

    let rest_of_row = across - first % across;
    let max_width = MAX_PIECES_ACROSS.min(max_pieces).min(rest_of_row);
    let width = (first..first + max_width).take_while(|&index| can_join(index)).count();

    let max_height = MAX_PIECES_DOWN.min(max_pieces / width);
    let rows = (first..).step_by(across).map(|start| start..start + width);
    rows.take(max_height).take_while(|row| row.clone().all(can_join)).flatten().collect()
}
