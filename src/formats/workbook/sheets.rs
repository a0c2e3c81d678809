//! Collects the cells of a workbook as CSV, and counts them against the limits. A few bytes of a
//! workbook can stand for millions of cells, so it is the result that is counted.

use std::collections::BTreeSet;

use super::error::{Damage, WorkbookError};
use crate::formats::limits::{
    Limit, MAX_SHEETS, MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS, MAX_WORKBOOK_ROWS,
};
use crate::formats::table::{SHEET_LINE_BREAK, names_coordinate, push_cell};

/// Headers are looked for among this many rows of each sheet.
const HEADER_ROWS: u64 = 20;
/// Reading a text as a header is slow, so it is done only this often in one workbook.
const MAX_HEADER_TRIES: usize = 20_000;

/// A sheet as CSV. Empty rows are kept, so line numbers in messages match the sheet's row numbers.
pub(super) struct Sheet {
    pub name: String,
    pub csv: String,
}

/// The place of a cell, counted from 0.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) struct Address {
    pub row: u64,
    pub column: u64,
}

#[derive(Default)]
pub(super) struct Sheets {
    finished: Vec<Sheet>,
    current: Current,
    /// The cells so far, including the empty ones between others.
    cells: u64,
    bytes: u64,
    rows: u64,
    sheet_count: usize,
    header_tries: usize,
}

#[derive(Default)]
struct Current {
    name: String,
    csv: String,
    /// The cell at which `csv` ends.
    cursor: Address,
    /// The rightmost column so far. Shorter rows are padded to this width.
    last_column: u64,
    /// The columns whose headers name a coordinate.
    coordinate_columns: BTreeSet<u64>,
}

impl Sheets {
    pub fn start_sheet(&mut self, name: &str) -> Result<(), WorkbookError> {
        self.end_sheet()?;
        self.sheet_count += 1;
        if self.sheet_count > MAX_SHEETS {
            return Err(Limit::Sheets.into());
        }
        self.count(0, name.len() as u64)?;
        self.current.name = name.into();
        Ok(())
    }

    pub fn finish(mut self) -> Result<Vec<Sheet>, WorkbookError> {
        self.end_sheet()?;
        Ok(self.finished)
    }

    fn end_sheet(&mut self) -> Result<(), WorkbookError> {
        self.pad_to_column(self.current.last_column)?;
        let Current { name, csv, .. } = std::mem::take(&mut self.current);
        if !csv.trim().is_empty() {
            self.finished.push(Sheet { name, csv: csv + "\n" });
        }
        Ok(())
    }

    /// Counts anything that is held in memory against the limits.
    pub fn count(&mut self, cells: u64, bytes: u64) -> Result<(), Limit> {
        self.check_room(cells, bytes)?;
        self.cells += cells;
        self.bytes += bytes;
        Ok(())
    }

    /// Fails if this much more would exceed a limit.
    pub fn check_room(&self, cells: u64, bytes: u64) -> Result<(), Limit> {
        if self.cells.saturating_add(cells) > MAX_WORKBOOK_CELLS {
            return Err(Limit::WorkbookCells);
        }
        if self.bytes.saturating_add(bytes) > MAX_WORKBOOK_BYTES {
            return Err(Limit::WorkbookText);
        }
        Ok(())
    }

    pub fn holds_coordinates(&self, column: u64) -> bool {
        self.current.coordinate_columns.contains(&column)
    }

    /// Appends a cell. Cells must arrive row by row.
    pub fn put(&mut self, address: Address, text: &str) -> Result<(), WorkbookError> {
        if text.is_empty() {
            return Ok(());
        }
        let Address { row, column } = address;
        if address <= self.current.cursor && !self.current.csv.is_empty() {
            return Err(Damage::MisplacedCell { row: row.saturating_add(1) }.into());
        }
        if row > self.current.cursor.row {
            self.rows += 1;
            if self.rows > MAX_WORKBOOK_ROWS {
                return Err(Limit::WorkbookRows.into());
            }
            self.pad_to_column(self.current.last_column)?;
            self.push_repeated('\n', row - self.current.cursor.row)?;
            self.current.cursor = Address { row, column: 0 };
        }
        self.pad_to_column(column)?;
        let current = &mut self.current;
        current.last_column = current.last_column.max(column);
        if row < HEADER_ROWS
            && self.header_tries < MAX_HEADER_TRIES
            && text.starts_with(char::is_alphabetic)
        {
            self.header_tries += 1;
            if names_coordinate(text) {
                current.coordinate_columns.insert(column);
            }
        }
        let start = current.csv.len();
        push_cell(&mut current.csv, text, SHEET_LINE_BREAK);
        let length = current.csv.len() - start;
        Ok(self.count(0, length as u64)?)
    }

    fn pad_to_column(&mut self, column: u64) -> Result<(), Limit> {
        self.push_repeated(',', column - self.current.cursor.column)?;
        self.current.cursor.column = column;
        Ok(())
    }

    /// Appends delimiters or line ends, each of which stands for a cell.
    fn push_repeated(&mut self, separator: char, count: u64) -> Result<(), Limit> {
        self.count(count, count)?;
        let csv = &mut self.current.csv;
        match count {
            0 => {}
            1 => csv.push(separator),
            _ => csv.push_str(&separator.to_string().repeat(count as usize)),
        }
        Ok(())
    }
}
