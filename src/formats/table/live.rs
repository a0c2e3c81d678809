//! Reads a table that arrives one line at a time, and whose header may be repeated or may change.
//!
//! A line that looks like a header is only remembered at first. It takes effect when a later row
//! fits it.

use std::sync::Arc;

use super::cell::{self, CellReader, Content};
use super::columns::{Columns, Order};
use super::error::{RowError, TableError};
use super::headers;
use super::layout::Layout;
use super::sniff::DELIMITERS;
use super::stream::Stream;
use super::syntax::{Row, number, quoted, split};
use super::vocabulary::{self as names, Words};
use crate::coords::System;
use crate::features::{Feature, FieldType, Geometry, Value};
use crate::formats::error::ContentError;
use crate::formats::format::TableOptions;
use crate::formats::given_crs::GivenCrs;
use crate::formats::tracer::Traced;

/// Once positions have been read, a candidate header is forgotten after this many rows that do not
/// fit it.
const MAX_HEADER_TRIES: usize = 20;

/// Why a line, or a text on its own, gives no position.
#[derive(Debug, thiserror::Error)]
pub(crate) enum LineError {
    #[error("{}: no position under the header", quoted(.0))]
    NotUnderHeader(String),
    #[error("{}: too ambiguous to be read as a position", quoted(.0))]
    Ambiguous(String),
    #[error("{}: not a position", quoted(.0))]
    NotPosition(String),
    #[error(transparent)]
    Row(#[from] RowError),
    #[error(transparent)]
    Table(#[from] TableError),
}

impl ContentError for LineError {}

/// The state of a live table between lines.
#[derive(Default)]
pub(in crate::formats) struct LiveTable {
    /// Whether the stream has given a position. After that, only an unmistakable header is
    /// accepted.
    pub has_read_position: bool,
    pending_header: Option<PendingHeader>,
    layout: Option<Layout>,
}

/// A line that looks like a header, and is waiting for a row that fits it.
struct PendingHeader {
    line: String,
    tries_left: usize,
}

/// The result of reading one line of a live table.
#[derive(Default)]
pub(in crate::formats) struct LiveRow {
    /// `None` for a line without data, such as a header. The feature's geometry is empty if the
    /// position cells are empty.
    pub feature: Option<Feature>,
    pub notes: Vec<String>,
    /// The CRS in which the table is read.
    pub system: Option<Arc<System>>,
}

impl LiveTable {
    /// Reads one line. Returns `None` if the line does not belong to a table.
    pub fn read(
        &mut self,
        line: &str,
        options: &TableOptions,
    ) -> Option<Result<LiveRow, LineError>> {
        let mut notes = Vec::new();
        let mut refusal = None;
        // Columns that the user gave by number need no header.
        let is_numbered = options.lat_column.as_deref().and_then(headers::numbered).is_some();
        let header = self.pending_header.as_ref().map(|header| header.line.as_str());
        if header.is_some() || is_numbered && self.layout.is_none() {
            match detect_layout(header, line, options) {
                Ok(layout) => {
                    notes.clone_from(&layout.notes);
                    self.pending_header = None;
                    self.layout = Some(layout);
                }
                Err(cause) => {
                    // Once positions have been read, the line may be in the same form as those, so
                    // it is left to the old layout or to the other parsers.
                    if !self.has_read_position {
                        refusal = Some(cause);
                    }
                    self.count_failed_try();
                }
            }
        }
        let row = self.layout.as_ref().map(|layout| read_row(layout, line, notes));
        if !matches!(row, Some(Ok(_))) && self.is_header(line, options) {
            self.pending_header =
                Some(PendingHeader { line: line.into(), tries_left: MAX_HEADER_TRIES });
            return Some(Ok(LiveRow::default()));
        }
        row.or(refusal.map(Err))
    }

    /// Records that a row did not fit the pending header, which is forgotten after too many.
    fn count_failed_try(&mut self) {
        let Some(header) = &mut self.pending_header else { return };
        header.tries_left = header.tries_left.saturating_sub(1);
        if header.tries_left == 0 && self.has_read_position {
            self.pending_header = None;
        }
    }

    /// Whether the line, split at any delimiter, consists of names that include position columns.
    fn is_header(&self, line: &str, options: &TableOptions) -> bool {
        let has_system = options.crs.is_given();
        let mut cells = Vec::new();
        DELIMITERS.into_iter().any(|delimiter| {
            split(line, Some(delimiter), &mut cells);
            let is_name = |cell: &str| !cell.contains([':', '=', '{']) || cell.contains("EPSG");
            let is_space_delimited = delimiter == b' ';
            let is_likely = |proposal: &headers::Proposal| match proposal.columns {
                Columns::Pair { .. } => !is_space_delimited || !self.has_read_position,
                Columns::One(_) => !is_space_delimited && !self.has_read_position,
            };
            cells.len() > 1
                && cells.iter().all(|cell| number(cell).is_none() && is_name(cell))
                && headers::proposals(&cells, options, has_system).iter().any(is_likely)
        })
    }
}

/// Detects the layout from a header and a single row. The error says why the row does not fit.
fn detect_layout(
    header: Option<&str>,
    line: &str,
    options: &TableOptions,
) -> Result<Layout, LineError> {
    let text = header.map(|header| format!("{header}\n")).unwrap_or_default() + line + "\n";
    let (_, layout) = Stream::open(text.as_bytes(), "", options)?;
    let has_expected_header = layout.header_line == u64::from(header.is_some());
    match read_row(&layout, line, Vec::new())?.feature {
        Some(feature) if has_expected_header && !feature.parts.is_empty() => Ok(layout),
        _ => Err(LineError::NotUnderHeader(line.into())),
    }
}

fn read_row(layout: &Layout, line: &str, mut notes: Vec<String>) -> Result<LiveRow, LineError> {
    let mut cells = Vec::new();
    // The line number is one that no header or row of units can have.
    let content = layout.read(Row { text: line, line_ending: "\n", line: u64::MAX }, &mut cells);
    let is_blank = |column: &usize| cells.len() == layout.width && cells[*column].is_empty();
    let geometry = match content {
        Content::Point(position, doubt, _) => {
            notes.extend(doubt);
            Geometry::Point(position)
        }
        Content::Shape(traced) => {
            notes.extend(traced.notes());
            Geometry::Collection(traced.parts.into_vec())
        }
        Content::Bad(_) if layout.columns.both().iter().all(is_blank) => {
            Geometry::Collection(Vec::new())
        }
        Content::Bad(cause) => return Err(cause.into()),
        Content::Nothing | Content::Header | Content::Units => return Ok(LiveRow::default()),
    };
    let mut feature = Feature::new(geometry);
    for (column, cell) in cells.iter().enumerate().take(layout.width) {
        // A whole-position cell is not kept as an attribute, because a shape's WKT can be very
        // long.
        if layout.columns == Columns::One(column) {
            continue;
        }
        let value = Value::read(cell, FieldType::infer(cell, layout.has_decimal_commas));
        match layout.headers.get(column).filter(|name| !name.is_empty()) {
            Some(name) => feature.push_attribute(name, value),
            None => feature.push_attribute(&format!("column {}", column + 1), value),
        }
    }
    Ok(LiveRow { feature: Some(feature), notes, system: layout.system.clone() })
}

/// Whether a field's name suggests that it holds a whole position, as `location` does.
pub(in crate::formats) fn is_position_header(key: &str) -> bool {
    Words::of(key).has(names::POSITION)
}

/// Reads a position or geometry on its own, with a warning if the text was ambiguous. There are no
/// other rows to compare with, so two bare numbers are read with the latitude first, and text that
/// could just as well be a word or an id is refused.
pub(crate) fn read_position<'a>(
    text: &str,
    crs: impl Into<GivenCrs<'a>>,
) -> Result<(Traced, Option<String>), LineError> {
    let crs = crs.into();
    let order = crs.system.is_none().then_some(Order::LatitudeFirst);
    match (CellReader { crs, order, ..CellReader::default() }).read(text)? {
        Content::Point(_, Some(_), _)
            if !text.contains('.') && !cell::is_clearly_position(text) =>
        {
            Err(LineError::Ambiguous(text.into()))
        }
        Content::Point(position, doubt, _) => Ok((position.into(), doubt)),
        Content::Shape(traced) => Ok((traced, None)),
        _ => Err(LineError::NotPosition(text.into())),
    }
}
