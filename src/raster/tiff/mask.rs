//! Reads the part of a mask that lies over a block. The mask may be cut into other chunks than the
//! image, and it may be finer, because a mask need not have overviews when its image has.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use euclid::{Box2D, Size2D};

use super::grid::ChunkId;
use super::image::{ChunkError, Image};
use crate::raster::blocks::Pixel;

/// A chunk that a sparse mask omits hides its pixels.
const HIDDEN: u8 = 0;
const SHOWN: u8 = 1;

/// An image with one byte for each pixel, which is 0 where there is no data.
pub(super) struct Mask {
    pub image: Image,
    /// The chunk that was decoded last. A large one lies over many blocks.
    latest: Mutex<Option<(ChunkId, Arc<Vec<u8>>)>>,
}

/// A row or a column of a block, and a row or a column of the mask that lies over it.
struct Line {
    in_block: usize,
    /// The row or the column of the chunk in the mask's grid.
    chunk: usize,
    in_chunk: usize,
}

impl Mask {
    pub fn new(image: Image) -> Self {
        Self { image, latest: Mutex::default() }
    }

    /// The mask for `area` of a level with this size. It is empty if it hides nothing.
    ///
    /// Under a finer mask, a pixel is shown only if its four corners are. An overview that was made
    /// without the mask may have taken the pixel's colour from any of them.
    pub fn read(
        &self,
        area: Box2D<usize, Pixel>,
        level: Size2D<usize, Pixel>,
    ) -> Result<Vec<u8>, ChunkError> {
        let grid = &self.image.grid;
        let columns = lines(area.x_range(), level.width, grid.size.width, grid.chunk.width);
        let rows = lines(area.y_range(), level.height, grid.size.height, grid.chunk.height);
        let mut mask = vec![SHOWN; area.area()];
        for rows in rows.chunk_by(|one, next| one.chunk == next.chunk) {
            for columns in columns.chunk_by(|one, next| one.chunk == next.chunk) {
                let chunk = self.chunk(ChunkId { column: columns[0].chunk, row: rows[0].chunk })?;
                for row in rows {
                    let source = &chunk[row.in_chunk * grid.chunk.width..];
                    let target = &mut mask[row.in_block * area.width()..];
                    for column in columns {
                        target[column.in_block] &= u8::from(source[column.in_chunk] != HIDDEN);
                    }
                }
            }
        }
        Ok(if mask.contains(&HIDDEN) { mask } else { Vec::new() })
    }

    fn chunk(&self, id: ChunkId) -> Result<Arc<Vec<u8>>, ChunkError> {
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((latest_id, chunk)) = &*latest()
            && *latest_id == id
        {
            return Ok(chunk.clone());
        }
        let chunk = Arc::new(self.image.read_chunk(id, &[HIDDEN])?);
        *latest() = Some((id, chunk.clone()));
        Ok(chunk)
    }
}

/// Finds the first and the last line of the mask over each of a range of a level's rows or columns.
/// The lengths are in pixels.
fn lines(range: Range<usize>, level: usize, mask: usize, chunk: usize) -> Vec<Line> {
    let start_of = |line: usize| (line as u64 * mask as u64 / level as u64) as usize;
    let mut lines = Vec::with_capacity(range.len());
    for (in_block, in_level) in range.enumerate() {
        let line = |in_mask| Line { in_block, chunk: in_mask / chunk, in_chunk: in_mask % chunk };
        let first = start_of(in_level);
        let last = start_of(in_level + 1).saturating_sub(1);
        lines.push(line(first));
        if last > first {
            lines.push(line(last));
        }
    }
    lines
}
