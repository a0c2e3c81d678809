//! Limits on the size and nesting of input files, and the errors for exceeding them. They keep a
//! damaged or hostile file from exhausting memory.

use super::error::ContentError;
pub(super) use crate::io::MAX_BYTES;

const MILLION: usize = 1_000_000;

/// How deeply containers may be nested. A gzipped zip has a depth of 2.
pub(super) const MAX_CONTAINER_DEPTH: usize = 3;
/// How deeply JSON values or XML elements may be nested.
pub(super) const MAX_DEPTH: usize = 100;
/// The maximum number of elements in an XML file.
pub(super) const MAX_ELEMENTS: usize = 20_000_000;
/// The maximum number of XML elements in one feature, not counting the points of a track. Each
/// element takes about 100 bytes of memory, however short it is in the file.
pub(super) const MAX_HELD_ELEMENTS: usize = 1_000_000;

/// The maximum number of cells in a workbook, including the empty ones between others.
pub(super) const MAX_WORKBOOK_CELLS: u64 = 50_000_000;
/// The maximum number of rows in all the sheets of a workbook, not counting empty ones.
pub(super) const MAX_WORKBOOK_ROWS: u64 = 3_000_000;
/// The maximum size of the text in a workbook's cells.
pub(super) const MAX_WORKBOOK_BYTES: u64 = 256 << 20;
/// A large workbook's XML may be this many times the size of its file.
pub(super) const MAX_WORKBOOK_EXPANSION: u64 = 300;
pub(super) const MAX_CELL_BYTES: usize = 16 << 20;
pub(super) const MAX_SHEETS: usize = 5000;
pub(super) const MAX_STYLES: usize = 100_000;

/// A limit that an input exceeds.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Limit {
    #[error("it is nested deeper than the limit of {MAX_DEPTH} levels")]
    Depth,
    #[error("its sheets span more than the limit of {} million cells; save the one you need as CSV", MAX_WORKBOOK_CELLS / MILLION as u64)]
    WorkbookCells,
    #[error("its sheets hold more than the limit of {} million rows; save the one you need as CSV", MAX_WORKBOOK_ROWS / MILLION as u64)]
    WorkbookRows,
    #[error("its cells hold more than the limit of {} MB of text; save the sheet you need as CSV", MAX_WORKBOOK_BYTES >> 20)]
    WorkbookText,
    #[error("it unpacks to more than the limit of {} MB; save the sheet you need as CSV", MAX_BYTES >> 20)]
    WorkbookXml,
    #[error("it unpacks to more than the limit of {MAX_WORKBOOK_EXPANSION} times its size")]
    WorkbookExpansion,
    #[error("one of its cells is longer than the limit of {} MB", MAX_CELL_BYTES >> 20)]
    CellText,
    #[error("it has more than the limit of {MAX_SHEETS} sheets")]
    Sheets,
    #[error("it has more than the limit of {MAX_STYLES} cell styles")]
    Styles,
    #[error("it holds more than the limit of {} million XML elements", MAX_ELEMENTS / MILLION)]
    Elements,
    #[error(
        "one of its features holds more than the limit of {} million XML elements",
        MAX_HELD_ELEMENTS / MILLION
    )]
    HeldElements,
}

impl ContentError for Limit {}

impl From<Limit> for String {
    fn from(limit: Limit) -> Self {
        limit.to_string()
    }
}
