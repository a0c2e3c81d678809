//! [`Part`]: one variable in one file, which is read as the blocks of a plane or as a series.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use euclid::{Box2D, Size2D, size2};

use super::cf::{File, Horizontal, Packing, footprint_of, transposed};
use super::error::{GridError, within};
use crate::arrays::{Array, ArrayError};
use crate::formats::error::ReadError;
use crate::formats::system::CrsOptions;
use crate::io::{CachePolicy, FetchError, Host, IoError};
use crate::raster::{
    Block, BlockError, BlockId, BlockResult, Blocks, Footprint, Irregular, LevelLayout, Pixel,
    PixelPlace, Placement,
};

/// Small chunks are read together until they add up to about this much.
const MIN_BLOCK_BYTES: usize = 256 << 10;
/// A run of a series decodes about this much, so that values keep arriving.
const RUN_BYTES: usize = 4 << 20;
const MAX_RUN_LENGTH: usize = 256;
/// A plane that takes up to this much decoding is read without a noticeable wait.
const QUICK_BYTES: usize = 16 << 20;

pub(super) struct Part {
    pub file: Arc<File>,
    pub array: Array,
    pub packing: Packing,
    pub footprint: Arc<Footprint>,
    /// The array's dimensions on the map: x and y, or the one of a reduced grid.
    pub horizontal: Vec<usize>,
    /// The array's dimension for each axis of the cube. A scalar coordinate has none.
    pub dimensions: Vec<Option<usize>>,
    pub crs_flags: CrsOptions,
    /// A file's own coordinates are compared with the footprint only when its values are first read.
    pub checked: OnceLock<Result<(), ReadError>>,
}

impl Part {
    fn chunk_bytes(&self) -> usize {
        self.array
            .chunk
            .iter()
            .fold(self.packing.samples.pixel_bytes(), |bytes, &length| bytes.saturating_mul(length))
    }

    fn chunk_size(&self) -> Size2D<usize, Pixel> {
        let size = self.footprint.size;
        match self.horizontal[..] {
            [x, y] => size2(self.array.chunk[x], self.array.chunk[y]).max(size2(1, 1)).min(size),
            _ => size,
        }
    }

    pub fn layout(&self) -> LevelLayout {
        let size = self.footprint.size;
        let mut block = self.chunk_size();
        let mut wanted = MIN_BLOCK_BYTES.div_ceil(self.chunk_bytes().max(1));
        // The block grows first along the dimension that is stored faster.
        let [width, height] = [(&mut block.width, size.width), (&mut block.height, size.height)];
        for (own, whole) in if self.is_transposed() { [height, width] } else { [width, height] } {
            let count = wanted.min(whole.div_ceil(*own)).max(1);
            *own = (*own * count).min(whole);
            wanted = wanted.div_ceil(count);
        }
        LevelLayout { size, block }
    }

    fn is_transposed(&self) -> bool {
        matches!(self.horizontal[..], [x, y] if x < y)
    }

    pub fn is_quick(&self) -> bool {
        let [across, down] =
            LevelLayout { size: self.footprint.size, block: self.chunk_size() }.blocks();
        let bytes = self.chunk_bytes().saturating_mul(across).saturating_mul(down);
        self.file.set.server.is_none() && bytes <= QUICK_BYTES
    }

    pub fn run_length(&self, axis: usize) -> usize {
        let Some(dimension) = self.dimensions[axis] else { return 1 };
        let chunks =
            if self.file.set.server.is_some() { 1 } else { RUN_BYTES / self.chunk_bytes().max(1) };
        self.array.chunk[dimension].max(1) * chunks.clamp(1, MAX_RUN_LENGTH)
    }

    fn check_grid(&self) -> Result<(), ReadError> {
        if let Some(known) = self.checked.get() {
            return known.clone();
        }
        let compare = || {
            let horizontal = Horizontal::of(&self.file, &self.array)?;
            let own = footprint_of(
                &self.file,
                &self.array,
                &horizontal,
                &self.crs_flags,
                &mut Vec::new(),
            )?;
            // A copy of a large grid for each of many files would fill the memory.
            self.file.forget_footprints();
            if own.is_same_grid(&self.footprint) {
                Ok(())
            } else {
                Err(GridError::OtherGrid.into())
            }
        };
        match compare() {
            Err(passing @ ReadError::Io(_)) => Err(passing),
            outcome => self
                .checked
                .get_or_init(|| outcome.map_err(|cause| within(&self.file.name, cause)))
                .clone(),
        }
    }

    /// The region of the array at an index of the cube, with the first cell of the map.
    fn region_at(&self, index: &[usize]) -> Vec<Range<usize>> {
        let mut region = vec![0..1; self.array.dimensions.len()];
        for (dimension, &step) in self.dimensions.iter().zip(index) {
            if let Some(dimension) = *dimension {
                region[dimension] = step..step + 1;
            }
        }
        region
    }

    /// The number of cells in each row of a reduced grid.
    fn row_lengths(&self) -> impl Iterator<Item = usize> {
        let rows = match &self.footprint.placement {
            Placement::Irregular(grid) if let Irregular::Rows(rows) = &**grid => &rows.rows[..],
            _ => &[],
        };
        rows.iter().map(|row| row.count)
    }

    pub fn series(
        &self,
        place: PixelPlace,
        index: &[usize],
        axis: usize,
        steps: Range<usize>,
    ) -> Result<Vec<f64>, BlockError> {
        self.check_grid().map_err(failure_of)?;
        let mut region = self.region_at(index);
        let one = |step: usize| step..step + 1;
        match self.horizontal[..] {
            [x, y] => {
                region[x] = one(place.x);
                region[y] = one(place.y);
            }
            _ => {
                region[self.horizontal[0]] =
                    one(self.row_lengths().take(place.y).sum::<usize>() + place.x);
            }
        }
        if let Some(dimension) = self.dimensions[axis] {
            region[dimension] = steps;
        }
        let values = self.array.read(&region).map_err(|cause| failure_of(cause.into()))?;
        Ok(self.packing.unpack(values))
    }

    fn block(&self, index: &[usize], area: Box2D<usize, Pixel>) -> Result<Block, ArrayError> {
        let mut region = self.region_at(index);
        let pixel_bytes = self.packing.samples.pixel_bytes();
        let [x, y] = self.horizontal[..] else {
            region[self.horizontal[0]] = 0..self.row_lengths().sum();
            return Ok(self.in_rows(&self.array.read(&region)?.bytes));
        };
        region[x] = area.x_range();
        region[y] = area.y_range();
        let mut bytes = self.array.read(&region)?.bytes;
        if self.is_transposed() {
            bytes = transposed(&bytes, area.height(), pixel_bytes);
        }
        Ok(Block {
            width: area.width(),
            mask: self.packing.mask_of(&bytes),
            bytes,
            ..Block::default()
        })
    }

    /// Lays the values of a reduced grid into a rectangle, each row from the left.
    fn in_rows(&self, bytes: &[u8]) -> Block {
        let size = self.footprint.size;
        let pixel_bytes = self.packing.samples.pixel_bytes();
        let mut block = Block::masked(size.width, size.area(), pixel_bytes);
        let indices = self
            .row_lengths()
            .enumerate()
            .flat_map(|(row, count)| row * size.width..row * size.width + count);
        let mask = self.packing.mask_of(bytes);
        for (number, (index, pixel)) in indices.zip(bytes.chunks_exact(pixel_bytes)).enumerate() {
            if mask.get(number) != Some(&0) {
                block.set(index, pixel);
            }
        }
        block
    }
}

fn failure_of(error: ReadError) -> BlockError {
    match error {
        ReadError::Io(IoError::Offline) => BlockError::Remote,
        ReadError::Io(error) => error.into_fetch_error().into(),
        other => FetchError::permanent(other).into(),
    }
}

/// One plane of a part. `index` has the part's own steps.
pub(super) struct Plane {
    pub part: Arc<Part>,
    pub index: Vec<usize>,
}

impl Blocks for Plane {
    fn read(
        &self,
        _: BlockId,
        area: Box2D<usize, Pixel>,
        policy: &CachePolicy,
    ) -> BlockResult<Block> {
        if self
            .part
            .file
            .set
            .server
            .as_ref()
            .is_some_and(|server| server.must_wait_for_network(policy))
        {
            return Err(BlockError::Remote);
        }
        self.part.check_grid().map_err(failure_of)?;
        match self.part.block(&self.index, area) {
            Err(ArrayError::Damaged(_) | ArrayError::CutShort) => Ok(Block::damaged()),
            outcome => outcome.map_err(|cause| failure_of(cause.into())),
        }
    }

    fn host(&self) -> Option<Host> {
        Some(self.part.file.set.server.as_ref()?.host.clone())
    }
}
