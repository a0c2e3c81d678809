//! Chooses the rectangles of a picture to send as images.
//!
//! A drag by one row uncovers a strip that is one row high. If each such strip were an image, there
//! would soon be hundreds, and every pan has to move them all. If the whole pieces were sent, the
//! drag would stall at every eighth row. So a strip is widened beyond the window's edge, but only
//! up to a limit.

use euclid::vec2;
use ratatui::layout::{Position, Rect};

use super::coverage::{Coverage, Quality};
use crate::graphics::picture::{CellPixels, Cells, Picture, Piece};
use crate::graphics::regions::rectangles;

/// The pixels in each cell of a sketch.
const SKETCH_CELL: CellPixels = CellPixels::new(1, 2);

/// A rectangle of cells that is sent as one image.
#[derive(Clone, Debug)]
pub(crate) struct Batch {
    pub cells: Cells,
    pub cell: CellPixels,
    pub quality: Quality,
    /// The keys of the pieces that the image is for. It may hold only a part of each.
    pub(super) keys: Vec<u64>,
}

#[derive(Clone, Copy)]
pub(crate) struct BatchLimits {
    /// A larger rectangle is divided, unless it is a single cell.
    pub pixels: usize,
    /// The most columns or rows of a batch.
    pub side: u16,
    /// The batches take in cells outside the window until together they have this many pixels.
    pub pixels_to_widen_to: usize,
}

impl Batch {
    pub fn pixel_count(&self) -> usize {
        self.cells.area() as usize * self.cell.area()
    }
}

/// One low-resolution batch for all the pieces of which a cell in view has no image, or `None` if
/// there are none.
pub(crate) fn sketch_batch(picture: &Picture, coverage: &Coverage) -> Option<Batch> {
    let in_view = |piece: &Piece| piece.cells().intersection_unchecked(&picture.window());
    let missing =
        picture.pieces().iter().filter(|piece| !coverage.reaches(Quality::Sketch, in_view(piece)));
    let cells = missing.clone().map(|piece| piece.cells()).reduce(|a, b| a.union(&b))?;
    let keys = missing.map(|piece| piece.key()).collect();
    Some(Batch { cells, cell: SKETCH_CELL, quality: Quality::Sketch, keys })
}

/// Batches for all the cells in view that the terminal lacks in full quality, sorted from the
/// middle of the window outward.
pub(crate) fn missing_batches(
    picture: &Picture,
    coverage: &Coverage,
    limits: BatchLimits,
) -> Vec<Batch> {
    if coverage.reaches(Quality::Full, picture.window()) {
        return Vec::new();
    }
    let mut gaps = Gaps::find(picture, coverage);
    let in_view = rectangles(gaps.area_of(picture.window()), |position| gaps.at(position));
    for &(area, _) in &in_view {
        gaps.close(area);
    }
    let pixels_for_each = limits.pixels_to_widen_to / in_view.len().max(1);
    let mut batches = Vec::new();
    for (area, cell) in in_view {
        let area = gaps.widen(area, cell, pixels_for_each);
        for part in divide(area, cell, limits) {
            let cells = gaps.cells_of(part);
            let pieces = picture.pieces().iter().filter(|piece| piece.cells().intersects(&cells));
            let keys = pieces.map(|piece| piece.key()).collect();
            batches.push(Batch { cells, cell, quality: Quality::Full, keys });
        }
    }
    let middle = picture.window().center();
    // A row is as high as two columns are wide.
    let offset = |cells: Cells| (cells.center() - middle).component_mul(vec2(1, 2));
    batches.sort_by_key(|batch| offset(batch.cells).square_length());
    batches
}

/// Halves an area until its parts are within the limits.
fn divide(area: Rect, cell: CellPixels, limits: BatchLimits) -> Vec<Rect> {
    let is_too_large = area.area() > 1 && area.area() as usize * cell.area() > limits.pixels;
    let is_wide = area.width >= area.height * 2 || area.height == 1;
    let halves = if area.width > limits.side || (is_too_large && is_wide) {
        let width = area.width / 2;
        [Rect { width, ..area }, Rect { x: area.x + width, width: area.width - width, ..area }]
    } else if area.height > limits.side || is_too_large {
        let height = area.height / 2;
        [Rect { height, ..area }, Rect { y: area.y + height, height: area.height - height, ..area }]
    } else {
        return vec![area];
    };
    halves.into_iter().flat_map(|half| divide(half, cell, limits)).collect()
}

/// The cells of a picture's pieces that are neither stored nor in a batch yet. Positions count from
/// the top left corner of the pieces.
struct Gaps {
    bounds: Cells,
    /// For each cell that is a gap, the resolution of its piece. Row by row.
    resolutions: Vec<Option<CellPixels>>,
}

impl Gaps {
    fn find(picture: &Picture, coverage: &Coverage) -> Self {
        let bounds = picture.bounds();
        let mut gaps = Self { bounds, resolutions: vec![None; bounds.area() as usize] };
        for piece in picture.pieces() {
            let positions = gaps.area_of(piece.cells()).positions();
            for (position, source) in positions.zip(coverage.rows(piece.cells()).flatten()) {
                if !matches!(source, Some((Quality::Full, _))) {
                    let index = gaps.index(position);
                    gaps.resolutions[index] = Some(piece.cell());
                }
            }
        }
        gaps
    }

    fn area_of(&self, cells: Cells) -> Rect {
        let corner = (cells.min - self.bounds.min).cast::<u16>();
        Rect::new(corner.x, corner.y, cells.width() as u16, cells.height() as u16)
    }

    fn cells_of(&self, area: Rect) -> Cells {
        let corner = |x: u16, y: u16| self.bounds.min + vec2(x, y).to_i64();
        Cells::new(corner(area.left(), area.top()), corner(area.right(), area.bottom()))
    }

    fn index(&self, position: Position) -> usize {
        usize::from(position.y) * self.bounds.width() as usize + usize::from(position.x)
    }

    fn at(&self, position: Position) -> Option<CellPixels> {
        self.resolutions[self.index(position)]
    }

    fn close(&mut self, area: Rect) {
        for position in area.positions() {
            let index = self.index(position);
            self.resolutions[index] = None;
        }
    }

    /// Adds neighbouring rows and columns of gaps to an area, while it has at most `max_pixels`. The
    /// shortest goes first. A strip therefore reaches the corners of the pieces before it gets
    /// thicker, and a diagonal drag finds no small gaps there.
    fn widen(&mut self, mut area: Rect, cell: CellPixels, max_pixels: usize) -> Rect {
        let whole = self.area_of(self.bounds);
        loop {
            let neighbours = [
                area.x.checked_sub(1).map(|x| Rect { x, width: 1, ..area }),
                area.y.checked_sub(1).map(|y| Rect { y, height: 1, ..area }),
                (area.right() < whole.width).then(|| Rect { x: area.right(), width: 1, ..area }),
                (area.bottom() < whole.height).then(|| Rect {
                    y: area.bottom(),
                    height: 1,
                    ..area
                }),
            ];
            let can_join = |line: &Rect| {
                (area.area() + line.area()) as usize * cell.area() <= max_pixels
                    && line.positions().all(|position| self.at(position) == Some(cell))
            };
            let candidates = neighbours.into_iter().flatten().filter(can_join);
            let Some(line) = candidates.min_by_key(|line| line.area()) else { return area };
            self.close(line);
            area = area.union(line);
        }
    }
}
