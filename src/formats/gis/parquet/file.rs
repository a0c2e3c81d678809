//! An open Parquet file: its footer, and the way to the columns of each row group.

use std::ops::Range;
use std::sync::Arc;

use parquet::file::metadata::{FileMetaData, ParquetMetaData, RowGroupMetaData};
use parquet::schema::types::ColumnDescPtr;

use super::columns::Leaves;
use super::error::FileFault;
use super::footer;
use super::pages::{Allowance, PageFile};
use crate::formats::error::ReadError;
use crate::formats::limits::{Budget, FREE_BYTES_PER_ROW, Limit};
use crate::io::SharedBytes;

/// A file may have this many rows, plus `ROWS_PER_BYTE` for each of its bytes. A regular grid of
/// points compresses to almost nothing, so even a tiny file can rightly have millions.
const BASE_ROWS: u64 = 12_000_000;
const ROWS_PER_BYTE: u64 = 20;

pub(super) struct ParquetFile {
    pages: PageFile,
    metadata: Arc<ParquetMetaData>,
    /// The numbers of the rows in each row group.
    pub group_rows: Vec<Range<u64>>,
}

impl ParquetFile {
    pub fn open(bytes: SharedBytes) -> Result<Self, ReadError> {
        let metadata = footer::read(&bytes)?;
        let column_count = metadata.file_metadata().schema_descr().num_columns();
        let mut group_rows = Vec::new();
        let mut first = 0_i64;
        for group in metadata.row_groups() {
            let end = first.checked_add(group.num_rows()).ok_or(FileFault::Footer)?;
            if end < first || group.num_columns() != column_count {
                return Err(FileFault::Footer.into());
            }
            group_rows.push(first.unsigned_abs()..end.unsigned_abs());
            first = end;
        }
        Ok(Self { pages: PageFile::new(bytes), metadata: metadata.into(), group_rows })
    }

    pub fn metadata(&self) -> &FileMetaData {
        self.metadata.file_metadata()
    }

    /// The stored columns, which are the leaves of the schema.
    pub fn columns(&self) -> &[ColumnDescPtr] {
        self.metadata().schema_descr().columns()
    }

    /// Finds a stored column by its path in the schema.
    pub fn column_at(&self, path: &[impl AsRef<str>]) -> Option<usize> {
        let has_path = |column: &ColumnDescPtr| {
            column.path().parts().iter().map(String::as_str).eq(path.iter().map(AsRef::as_ref))
        };
        self.columns().iter().position(has_path)
    }

    /// The stored columns of the top-level field with this name.
    pub fn columns_in(&self, field: &str) -> Vec<usize> {
        let is_inside = |&index: &usize| {
            self.columns()[index].path().parts().first().is_some_and(|name| name == field)
        };
        (0..self.columns().len()).filter(is_inside).collect()
    }

    pub fn groups(&self) -> &[RowGroupMetaData] {
        self.metadata.row_groups()
    }

    pub fn row_count(&self) -> u64 {
        self.group_rows.last().map_or(0, |rows| rows.end)
    }

    pub fn length(&self) -> u64 {
        self.pages.bytes.length()
    }

    pub fn is_remote(&self) -> bool {
        self.pages.bytes.server().is_some()
    }

    /// How much one pass over the file may decode.
    pub fn allowance(&self) -> Arc<Allowance> {
        Allowance::for_file(self.length()).into()
    }

    pub fn leaves(&self, group: usize, allowance: &Arc<Allowance>) -> Leaves {
        Leaves::new(self.pages.group(group, self.metadata.clone(), allowance.clone()))
    }

    /// How many rows one pass over the file may read.
    pub fn max_rows(&self) -> u64 {
        BASE_ROWS.saturating_add(self.length().saturating_mul(ROWS_PER_BYTE))
    }

    /// Fails if reading so many rows and columns is sure to exceed a limit.
    pub fn check_size(&self, rows: u64, columns: usize) -> Result<(), Limit> {
        if rows > self.max_rows() {
            return Err(Limit::Rows { limit: self.max_rows() });
        }
        // Every cell counts for at least a byte, even if it is null.
        let excess = (columns as u64).saturating_sub(FREE_BYTES_PER_ROW);
        Budget::for_file(self.length()).spend(rows.saturating_mul(excess))
    }
}
