//! [`Grid`]: where the points of a field lie, and in which order they are stored.

mod geographic;
mod projected;
mod templates;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

pub(super) use self::geographic::{Latitudes, Reduced};
use super::octets::Octets;
use crate::arrays::array::checked_bytes;
use crate::arrays::{ArrayError, Attributes};

pub(super) struct Grid {
    /// Grids with the same points share this.
    pub geometry: Arc<Geometry>,
    scan: Scan,
    /// Whether the components of vectors follow the grid's axes, rather than east and north.
    pub has_own_directions: bool,
}

/// Rows and columns run in the directions in which the file scans them.
#[derive(PartialEq)]
pub(super) enum Geometry {
    /// `rotation` has the CF attributes of a rotated pole.
    Geographic {
        latitudes: Latitudes,
        longitudes: Axis,
        rotation: Option<Attributes>,
    },
    /// The axes are in metres.
    Projected {
        y: Axis,
        x: Axis,
        mapping: Attributes,
    },
    Reduced(Reduced),
}

/// Evenly spaced coordinates.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Axis {
    first: f64,
    step: f64,
    pub count: usize,
}

impl Axis {
    /// Rounding removes the errors of the arithmetic, which could carry a latitude past a pole.
    pub fn at(self, index: usize) -> f64 {
        const PARTS: f64 = 1e9;
        ((self.first + index as f64 * self.step) * PARTS).round() / PARTS
    }
}

#[derive(Clone, Copy)]
struct Point {
    lat: f64,
    lon: f64,
}

/// The scanning mode, of flag table 3.4.
#[derive(Clone, Copy)]
struct Scan(u8);

impl Scan {
    fn x_sign(self) -> f64 {
        if self.0 & 0x80 == 0 { 1.0 } else { -1.0 }
    }

    fn y_sign(self) -> f64 {
        if self.0 & 0x40 == 0 { -1.0 } else { 1.0 }
    }

    fn is_by_columns(self) -> bool {
        self.0 & 0x20 != 0
    }

    fn alternates(self) -> bool {
        self.0 & 0x10 != 0
    }

    fn is_staggered(self) -> bool {
        self.0 & 0x0e != 0
    }
}

impl Geometry {
    /// The numbers of rows and of columns. A reduced grid counts as one row.
    pub fn shape(&self) -> [usize; 2] {
        match self {
            Self::Geographic { latitudes, longitudes, .. } => [latitudes.count(), longitudes.count],
            Self::Projected { y, x, .. } => [y.count, x.count],
            Self::Reduced(reduced) => [1, reduced.points()],
        }
    }

    pub fn points(&self) -> usize {
        self.shape().iter().product()
    }

    /// Whether this is a part of a reduced grid, whose section gives the lengths of the whole rows.
    pub fn is_cut_from_circles(&self) -> bool {
        matches!(self, Self::Reduced(reduced) if reduced.is_cut)
    }
}

/// Finds the points of a grid among the values of a field.
pub(super) struct Order<'a> {
    geometry: &'a Geometry,
    is_by_columns: bool,
    alternates: bool,
}

impl Grid {
    /// `turns` says that the packing reverses every second row.
    pub fn order(&self, turns: bool) -> Order<'_> {
        let alternates = self.scan.alternates() != turns;
        Order { geometry: &self.geometry, is_by_columns: self.scan.is_by_columns(), alternates }
    }
}

impl Order<'_> {
    pub fn is_plain(&self) -> bool {
        !self.is_by_columns && !self.alternates
    }

    pub fn position(&self, row: usize, column: usize) -> usize {
        let [rows, columns] = self.geometry.shape();
        let (line, positions, along) = match self.geometry {
            Geometry::Reduced(reduced) => {
                let (line, positions) = reduced.row_of(column);
                (line, positions.clone(), column - positions.start)
            }
            _ if self.is_by_columns => (column, column * rows..(column + 1) * rows, row),
            _ => (row, row * columns..(row + 1) * columns, column),
        };
        let is_reversed = self.alternates && line % 2 == 1;
        if is_reversed { positions.end - 1 - along } else { positions.start + along }
    }

    /// A range of positions that includes all points of a box.
    pub fn span(&self, rows: &Range<usize>, columns: &Range<usize>) -> Range<usize> {
        if self.alternates && rows.len() * columns.len() > 1 {
            return 0..self.geometry.points();
        }
        self.position(rows.start, columns.start)..self.position(rows.end - 1, columns.end - 1) + 1
    }
}

/// The grids of a file. Most files repeat one grid section in every message.
#[derive(Default)]
pub(super) struct Grids {
    by_section: [HashMap<Vec<u8>, Arc<Grid>>; 2],
    geometries: Vec<Arc<Geometry>>,
}

impl Grids {
    pub fn get(&mut self, edition: usize, section: &[u8]) -> Result<Arc<Grid>, ArrayError> {
        let known = &mut self.by_section[edition - 1];
        if let Some(grid) = known.get(section) {
            return Ok(grid.clone());
        }
        let read = if edition == 1 { templates::edition_1 } else { templates::edition_2 };
        let mut grid = read(Octets(section))?;
        if checked_bytes(grid.geometry.shape(), size_of::<f32>(), "a field")? == 0 {
            return Err(ArrayError::damaged("its grid has no points"));
        }
        match self.geometries.iter().find(|&own| *own == grid.geometry) {
            Some(same) => grid.geometry = same.clone(),
            None => self.geometries.push(grid.geometry.clone()),
        }
        Ok(known.entry(section.to_vec()).or_insert(Arc::new(grid)).clone())
    }
}
