//! Reads datum grids in the NTv2 format, whose files usually end in `.gsb`.
//!
//! A file is a list of 16-byte records, in either byte order. A header of 11 records is followed by
//! one or more grids, where a finer grid may lie within a coarser one. Each grid has a header of 11
//! records too, and then a record for each node. A header record is a name of 8 bytes and a value.
//! Longitudes count westward, so the nodes run from east to west, in rows from south to north.

use euclid::default::Vector2D;

use crate::coords::LatLon;

const RECORD: usize = 16;
const HEADER_RECORDS: usize = 11;
/// Where the value starts in a header record.
const VALUE: usize = 8;

/// The inverse has converged when a round changes it by less than this many degrees, or 0.001 mm.
const INVERSE_TOLERANCE: f64 = 1e-11;
const MAX_ITERATIONS: usize = 10;
/// A position may lie outside a grid by this part of a cell, which is a rounding error.
const EDGE_TOLERANCE: f64 = 1e-5;

/// The first bytes of every NTv2 file.
pub(crate) const SIGNATURE: &[u8; 8] = b"NUM_OREC";

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum GridError {
    #[error("it is not in the NTv2 format")]
    Format,
    /// EPSG lists the grid as being in a format such as NADCON.
    #[error("mapglass cannot read its format")]
    OtherFormat,
    #[error("it is cut short")]
    CutShort,
    #[error("its header is damaged")]
    Header,
    #[error("it cannot be read")]
    Unreadable,
}

pub(crate) struct GridFile {
    bytes: Vec<u8>,
    is_big_endian: bool,
    /// The size of the unit in which the file gives angles.
    degrees_per_unit: f64,
    /// The finest grid is first.
    grids: Vec<Grid>,
}

/// One grid of a file. In its vectors, x counts degrees west and y degrees north.
struct Grid {
    south_east: Vector2D<f64>,
    cell: Vector2D<f64>,
    columns: usize,
    rows: usize,
    /// The number of the record of the first node.
    first_node: usize,
}

impl std::fmt::Debug for GridFile {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "an NTv2 file of {} grids", self.grids.len())
    }
}

impl GridFile {
    pub fn parse(bytes: Vec<u8>) -> Result<Self, GridError> {
        if !bytes.starts_with(SIGNATURE) {
            return Err(GridError::Format);
        }
        // The first value is the number of header records, which shows the byte order.
        let is_big_endian = bytes.get(VALUE) != Some(&(HEADER_RECORDS as u8));
        let mut file = Self { bytes, is_big_endian, degrees_per_unit: 0.0, grids: Vec::new() };
        file.degrees_per_unit = match &file.field::<3>(3, VALUE)? {
            b"SEC" => 1.0 / 3600.0,
            b"MIN" => 1.0 / 60.0,
            b"DEG" => 1.0,
            _ => return Err(GridError::Header),
        };
        let mut start = HEADER_RECORDS;
        for _ in 0..file.count(2)? {
            let grid = file.read_grid(start)?;
            start = grid.first_node + grid.columns * grid.rows;
            file.grids.push(grid);
        }
        file.grids.sort_by(|a, b| a.cell.length().total_cmp(&b.cell.length()));
        Ok(file)
    }

    /// Reads the header that starts at record `start`.
    fn read_grid(&self, start: usize) -> Result<Grid, GridError> {
        let angle = |index| Ok(f64::from_le_bytes(self.number(start + index, VALUE)?));
        let corner = |lon, lat| Ok(Vector2D::new(angle(lon)?, angle(lat)?) * self.degrees_per_unit);
        let south_east = corner(6, 4)?;
        let north_west = corner(7, 5)?;
        let cell = corner(9, 8)?;
        let cells = (north_west - south_east).component_div(cell).round();
        let nodes = self.count(start + 10)?;
        let is_valid = cell.x > 0.0 && cell.y > 0.0 && cells.x >= 1.0 && cells.y >= 1.0;
        if !is_valid || (cells.x + 1.0) * (cells.y + 1.0) != nodes as f64 {
            return Err(GridError::Header);
        }
        let first_node = start + HEADER_RECORDS;
        if (self.bytes.len() / RECORD).saturating_sub(first_node) < nodes {
            return Err(GridError::CutShort);
        }
        let columns = cells.x as usize + 1;
        Ok(Grid { south_east, cell, columns, rows: nodes / columns, first_node })
    }

    fn field<const N: usize>(&self, record: usize, offset: usize) -> Result<[u8; N], GridError> {
        let rest = self.bytes.get(record * RECORD + offset..).unwrap_or_default();
        rest.first_chunk().copied().ok_or(GridError::CutShort)
    }

    /// The bytes of a number, with the lowest first.
    fn number<const N: usize>(&self, record: usize, offset: usize) -> Result<[u8; N], GridError> {
        let mut bytes = self.field(record, offset)?;
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn count(&self, record: usize) -> Result<usize, GridError> {
        Ok(u32::from_le_bytes(self.number(record, VALUE)?) as usize)
    }

    /// Converts a position to the datum that the file leads to. `None` outside its grids.
    pub fn apply(&self, position: LatLon) -> Option<LatLon> {
        Some(moved(position, self.shift_at(position)?))
    }

    /// The inverse of [`Self::apply`].
    pub fn undo(&self, position: LatLon) -> Option<LatLon> {
        let mut shift = self.shift_at(position)?;
        for _ in 0..MAX_ITERATIONS {
            // At the very edge, the source may lie outside the grid. The last shift then stands.
            let Some(better) = self.shift_at(moved(position, -shift)) else { break };
            let change = (better - shift).length();
            shift = better;
            if change < INVERSE_TOLERANCE {
                break;
            }
        }
        Some(moved(position, -shift))
    }

    /// The shift in degrees west and north, interpolated between the four nodes around a position.
    fn shift_at(&self, position: LatLon) -> Option<Vector2D<f64>> {
        let (grid, place) =
            self.grids.iter().find_map(|grid| Some((grid, grid.place_of(position)?)))?;
        let column = (place.x as usize).min(grid.columns - 2);
        let row = (place.y as usize).min(grid.rows - 2);
        let node = |column: usize, row: usize| {
            let record = grid.first_node + row * grid.columns + column;
            let angle =
                |offset| Some(f64::from(f32::from_le_bytes(self.number(record, offset).ok()?)));
            Some(Vector2D::new(angle(4)?, angle(0)?))
        };
        let along_row =
            |row| Some(node(column, row)?.lerp(node(column + 1, row)?, place.x - column as f64));
        let shift = along_row(row)?.lerp(along_row(row + 1)?, place.y - row as f64);
        shift.is_finite().then(|| shift * self.degrees_per_unit)
    }
}

impl Grid {
    /// The position in cells from the first node, or `None` outside the grid.
    fn place_of(&self, position: LatLon) -> Option<Vector2D<f64>> {
        let margin = self.cell.x * EDGE_TOLERANCE;
        let west = (-position.lon() - self.south_east.x + margin).rem_euclid(360.0) - margin;
        let place =
            Vector2D::new(west, position.lat() - self.south_east.y).component_div(self.cell);
        let is_within = |place: f64, nodes: usize| {
            (-EDGE_TOLERANCE..=(nodes - 1) as f64 + EDGE_TOLERANCE).contains(&place)
        };
        (is_within(place.x, self.columns) && is_within(place.y, self.rows)).then_some(place)
    }
}

fn moved(position: LatLon, west_north: Vector2D<f64>) -> LatLon {
    LatLon::wrapping(position.lat() + west_north.y, position.lon() - west_north.x)
}
