//! Limits on the size and nesting of input files, and the errors for exceeding them. They keep a
//! damaged or hostile file from exhausting memory.

use super::error::ContentError;
pub(super) use crate::io::MAX_BYTES;

const MILLION: usize = 1_000_000;

/// How deeply containers may be nested. A gzipped zip has a depth of 2.
pub(super) const MAX_CONTAINER_DEPTH: usize = 3;
/// How deeply JSON values or XML elements may be nested.
pub(super) const MAX_DEPTH: usize = 100;
/// The maximum number of elements in an XML file. The `Allowance` of a large file is higher.
pub(super) const MAX_ELEMENTS: u64 = 20_000_000;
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
/// The maximum number of columns in a binary file, which is as many as SQLite can have at most.
pub(super) const MAX_COLUMNS: usize = 32_767;
/// The maximum length of the name of a column or a layer in a binary file.
pub(super) const MAX_NAME_BYTES: usize = 4096;
/// The maximum number of layers in one file.
pub(super) const MAX_LAYERS: usize = 100_000;
/// A file may decode to this many bytes, plus `MAX_EXPANSION` times its own size. Ordinary data
/// compresses far less than that, so the limit grows with an honest file and never stops it.
const BASE_DECODED_BYTES: u64 = 128 << 20;
const MAX_EXPANSION: u64 = 300;
/// This much of each row is not counted as decoded, because the rows have a limit of their own.
pub(super) const FREE_BYTES_PER_ROW: u64 = 128;

/// What one feature in JSON may hold. A value takes over 30 bytes of memory, however short its text.
/// Vertices are stored compactly, and do not count as values.
pub(super) const MAX_FEATURE_VALUES: usize = MILLION;
pub(super) const MAX_FEATURE_FIELDS: usize = 100_000;
pub(super) const MAX_FEATURE_TEXT_BYTES: usize = 32 << 20;
pub(super) const MAX_FEATURE_VERTICES: usize = 10 * MILLION;
/// How many vertices may be inserted into the arcs and the long edges of what is read at one time.
pub(super) const MAX_ADDED_VERTICES: usize = 30 * MILLION;
/// How many vertices the geometries of a TopoJSON file may have, however few its arcs have.
pub(super) const MAX_TOPOLOGY_VERTICES: usize = 50 * MILLION;
/// The estimated memory for the features of one file of JSON or one log. The `Allowance` of a large
/// file is higher.
pub(super) const MAX_RECORD_MEMORY: u64 = 4 << 30;
/// The maximum length of a line in a stream or a log.
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;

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
    #[error("one of its features holds more than the limit of {} million JSON values", MAX_FEATURE_VALUES / MILLION)]
    FeatureValues,
    #[error("one of its features has more than the limit of {MAX_FEATURE_FIELDS} fields")]
    FeatureFields,
    #[error("one of its features holds more than the limit of {} MB of text", MAX_FEATURE_TEXT_BYTES >> 20)]
    FeatureText,
    #[error("one of its features has more than the limit of {} million vertices", MAX_FEATURE_VERTICES / MILLION)]
    FeatureVertices,
    #[error("the curves need more than the limit of {} million vertices", MAX_ADDED_VERTICES / MILLION)]
    AddedVertices,
    #[error("it holds more than the limit of {} million vertices", MAX_TOPOLOGY_VERTICES / MILLION)]
    TopologyVertices,
    #[error("its features need more than the limit of {} GB of memory; split it into smaller files", .limit >> 30)]
    RecordMemory { limit: u64 },
    #[error("it is longer than the limit of {} MB", MAX_LINE_BYTES >> 20)]
    Line,
    #[error("it holds more than the limit of {} million XML elements", .limit / MILLION as u64)]
    Elements { limit: u64 },
    #[error(
        "one of its features holds more than the limit of {} million XML elements",
        MAX_HELD_ELEMENTS / MILLION
    )]
    HeldElements,
    #[error("it has more than the limit of {MAX_COLUMNS} columns")]
    Columns,
    #[error("it has a name that is longer than the limit of {MAX_NAME_BYTES} bytes")]
    Name,
    #[error("it has more than the limit of {MAX_LAYERS} layers")]
    Layers,
    #[error("it expands to more than the limit of {limit} rows for a file of its size")]
    Rows { limit: u64 },
    #[error("it expands to more than the limit of {} MB for a file of its size, as only a damaged or hostile file does", .limit >> 20)]
    Decoded { limit: u64 },
}

/// How much more one file may expand to. Dictionaries, run lengths, views and shared offsets all
/// let a few bytes stand for any amount of data.
#[derive(Clone)]
pub(super) struct Budget {
    left: u64,
    limit: u64,
}

impl Budget {
    pub fn for_file(file_bytes: u64) -> Self {
        let limit = file_bytes.saturating_mul(MAX_EXPANSION).saturating_add(BASE_DECODED_BYTES);
        Self { left: limit, limit }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn spend(&mut self, bytes: u64) -> Result<(), Limit> {
        self.left = self.left.checked_sub(bytes).ok_or(self.exceeded())?;
        Ok(())
    }

    pub fn spend_on_row(&mut self, bytes: usize) -> Result<(), Limit> {
        self.spend((bytes as u64).saturating_sub(FREE_BYTES_PER_ROW))
    }

    pub fn exceeded(&self) -> Limit {
        Limit::Decoded { limit: self.limit }
    }
}

impl ContentError for Limit {}
