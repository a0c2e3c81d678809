//! `TileArea`, a part of one zoom level, and the `Walk` through the tiles that a source has in it.

use std::ops::Range;

use super::{Contents, TileReader, TilesUnread};
use crate::coords::Bounds;
use crate::tiles::TileId;

/// So few tiles are simply asked for, without a look at the source's index.
const MAX_UNLISTED: u64 = 16;
/// A square that holds more tiles than this is listed in quarters.
const MAX_LISTED: usize = 4096;

#[derive(Clone)]
pub(crate) struct TileArea {
    pub z: u8,
    /// A tile of the area lies in each of these.
    windows: Vec<Window>,
    /// The positions of its tiles on the Z-order curve.
    positions: Range<u64>,
}

/// Columns and rows. The columns may run past the date line.
#[derive(Clone)]
struct Window {
    columns: Range<i64>,
    rows: Range<i64>,
}

impl TileArea {
    pub fn whole_level(z: u8) -> Self {
        Self { z, windows: Vec::new(), positions: 0..u64::MAX }
    }

    /// Keeps the tiles that touch `bounds`, if there are any.
    pub fn within(mut self, bounds: Option<Bounds>) -> Self {
        let Some(bounds) = bounds else { return self };
        let side = 1 << self.z;
        let tiles = (bounds.to_mercator() * side as f64).to_untyped();
        let row = |y: f64| (y as i64).clamp(0, side - 1);
        self.windows.push(Window {
            columns: tiles.min.x.floor() as i64..tiles.max.x.floor() as i64 + 1,
            rows: row(tiles.min.y)..row(tiles.max.y) + 1,
        });
        self
    }

    /// Keeps the tiles with these positions on the Z-order curve.
    pub fn among(self, positions: Range<u64>) -> Self {
        Self { positions, ..self }
    }

    pub fn contains(&self, id: TileId) -> bool {
        self.count_in(id) > 0
    }

    /// At most this many of the area's tiles lie in a tile of the same or a coarser level.
    pub fn count_in(&self, square: TileId) -> u64 {
        let overlap =
            |a: &Range<i64>, b: &Range<i64>| (a.end.min(b.end) - a.start.max(b.start)).max(0);
        let [columns, rows] =
            square.spans_at(self.z).map(|span| i64::from(span.start)..i64::from(span.end));
        let in_window = |window: &Window| {
            let in_copy = |turn: i64| {
                let shift = turn << self.z;
                overlap(&window.columns, &(columns.start + shift..columns.end + shift))
            };
            ((-1..=1).map(in_copy).sum::<i64>() * overlap(&window.rows, &rows)) as u64
        };
        let size = 1 << (2 * (self.z - square.z));
        let first = square.z_order() * size;
        let in_order =
            self.positions.end.min(first + size).saturating_sub(self.positions.start.max(first));
        self.windows.iter().map(in_window).fold(in_order, u64::min)
    }

    pub fn walk(&self) -> Walk<'_> {
        Walk { area: self, squares: vec![TileId::WORLD] }
    }

    /// Whether reading the area would take more than `limit` tiles.
    pub fn exceeds(&self, limit: usize, reader: &TileReader) -> Result<bool, TilesUnread> {
        if self.count_in(TileId::WORLD) <= limit as u64 {
            return Ok(false);
        }
        let mut walk = self.walk();
        let mut count = 0;
        while count <= limit
            && let Some(run) = walk.next_run(reader)?
        {
            count += run.len();
        }
        Ok(count > limit)
    }
}

/// Goes through an area in Z order, and skips the tiles that the source's index does not list.
pub(crate) struct Walk<'a> {
    area: &'a TileArea,
    /// The squares that are still to be gone through, the next one last.
    squares: Vec<TileId>,
}

impl Walk<'_> {
    /// The next few tiles, which may be none. Returns `None` at the end.
    pub fn next_run(&mut self, reader: &TileReader) -> Result<Option<Vec<TileId>>, TilesUnread> {
        let area = self.area;
        while let Some(square) = self.squares.pop() {
            if area.count_in(square) <= MAX_UNLISTED {
                return Ok(Some(self.all_in(square)));
            }
            if let Contents::All(mut ids) = reader.list(square, area.z, MAX_LISTED)? {
                ids.retain(|&id| area.contains(id));
                return Ok(Some(ids));
            }
            self.squares.extend(square.children().into_iter().rev());
        }
        Ok(None)
    }

    fn all_in(&self, square: TileId) -> Vec<TileId> {
        let mut ids = vec![square];
        for _ in square.z..self.area.z {
            ids = ids.into_iter().flat_map(TileId::children).collect();
            ids.retain(|&id| self.area.contains(id));
        }
        ids.retain(|&id| self.area.contains(id));
        ids
    }
}
