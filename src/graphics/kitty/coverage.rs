//! Says which stored image shows each cell of one picture.

use euclid::default::Point2D;

use super::commands::ImageId;
use crate::graphics::picture::Cells;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quality {
    /// A low-resolution preview, which takes a few kilobytes for the whole window.
    Sketch,
    Full,
}

/// The image that shows a cell, and how well.
pub(super) type Source = Option<(Quality, ImageId)>;

/// The best image for each cell of a picture's pieces, including the cells outside the window.
#[derive(Default)]
pub(crate) struct Coverage {
    bounds: Cells,
    /// Row by row.
    sources: Vec<Source>,
}

impl Coverage {
    pub(super) fn new(bounds: Cells) -> Self {
        Self { bounds, sources: vec![None; bounds.area() as usize] }
    }

    /// Lets an image show `cells`, whatever has shown them so far.
    pub(super) fn cover(&mut self, cells: Cells, quality: Quality, id: ImageId) {
        for y in cells.y_range() {
            let first = self.index(Point2D::new(cells.min.x, y));
            self.sources[first..][..cells.width() as usize].fill(Some((quality, id)));
        }
    }

    pub fn image_at(&self, cell: Point2D<i64>) -> Option<ImageId> {
        let source = if self.bounds.contains(cell) { self.sources[self.index(cell)] } else { None };
        source.map(|(_, id)| id)
    }

    /// The sources of `cells`, row by row.
    pub(super) fn rows(&self, cells: Cells) -> impl Iterator<Item = &[Source]> {
        cells.y_range().map(move |y| {
            &self.sources[self.index(Point2D::new(cells.min.x, y))..][..cells.width() as usize]
        })
    }

    /// Whether all of `cells` are shown in at least this quality.
    pub fn reaches(&self, quality: Quality, cells: Cells) -> bool {
        let is_good = |source: &Source| source.is_some_and(|(shown, _)| shown >= quality);
        self.rows(cells).all(|row| row.iter().all(is_good))
    }

    fn index(&self, cell: Point2D<i64>) -> usize {
        let within = cell - self.bounds.min;
        (within.y * self.bounds.width() + within.x) as usize
    }
}
