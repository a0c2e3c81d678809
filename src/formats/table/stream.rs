//! Reads a table incrementally and yields batches of complete rows, so that a large file or a slow
//! pipe never has to be read whole first.

use std::io::Read;

use super::columns::Columns;
use super::error::TableError;
use super::layout::Layout;
use super::order;
use super::sample::Sample;
use super::sniff::{SAMPLE_ROWS, sniff};
use super::syntax::{Row, Rows};
use crate::formats::encoding::read_more;
use crate::formats::format::TableOptions;
use crate::formats::wide_edges::WideEdges;

const MAX_ROW_BYTES: usize = 16 << 20;
/// The maximum number of rows in a batch, which bounds memory use when rows are tiny.
const MAX_BATCH_ROWS: usize = 1 << 14;
/// With this much unconsumed text, reads grow in proportion to the text.
const LONG_ROW_BYTES: usize = 1 << 18;

/// The rows of a table, read from `input` as they are needed.
pub(crate) struct Stream<R> {
    input: R,
    text: String,
    /// The first bytes of a character that the last read cut in two.
    undecoded: Vec<u8>,
    /// How many bytes of `text` were returned in the last batch.
    consumed: usize,
    /// The line number of the next row.
    line: u64,
    ended: bool,
    /// Whether `text` may still hold complete rows, so that the next batch needs no read.
    may_have_rows: bool,
}

impl<R: Read> Stream<R> {
    fn new(input: R) -> Self {
        Self {
            input,
            text: String::new(),
            undecoded: Vec::new(),
            consumed: 0,
            line: 1,
            ended: false,
            may_have_rows: true,
        }
    }

    /// Yields undivided lines, for a caller that finds the positions in them itself.
    pub fn of_lines(input: R) -> (Self, Layout) {
        let lines = Sample {
            delimiter: None,
            rows: Vec::new(),
            system: None,
            is_override: false,
            wide_edges: WideEdges::Auto,
            has_column_flags: false,
        };
        (Self::new(input), lines.layout(None, Columns::One(0), 1))
    }

    /// Reads just enough of the UTF-8 `input` to detect the layout. `survey` holds lines from all
    /// over the input, or is empty if those are not available.
    pub fn open(
        input: R,
        survey: &str,
        options: &TableOptions,
    ) -> Result<(Self, Layout), TableError> {
        let mut stream = Self::new(input);
        loop {
            stream.fetch()?;
            let text = &stream.text;
            let is_enough = stream.ended
                || text.len() > MAX_ROW_BYTES
                || ["\n", "\r"].iter().any(|end| text.matches(end).nth(SAMPLE_ROWS).is_some());
            match sniff(text, stream.ended, options) {
                Ok(layout) if !layout.place_columns.is_empty() => return Ok((stream, layout)),
                Ok(layout) if is_enough || layout.good_rows > 0 || layout.is_guessed => {
                    let layout = order::settle(layout, text, survey);
                    return Ok((stream, layout));
                }
                Err(_) if text.len() > MAX_ROW_BYTES => return Err(stream.too_long()),
                Err(cause) if is_enough => return Err(cause),
                _ => {}
            }
        }
    }

    /// Returns the next complete rows, or `None` at the end of the input. The batch may be empty if
    /// the latest read did not complete a row.
    pub fn batch(&mut self, layout: &Layout) -> Result<Option<Vec<Row<'_>>>, TableError> {
        self.text.drain(..std::mem::take(&mut self.consumed));
        if !std::mem::take(&mut self.may_have_rows) {
            if self.ended && self.text.is_empty() {
                return Ok(None);
            }
            self.fetch()?;
        }
        let delimiter = layout.delimiter;
        let is_last = self.ended;
        let mut rows = Rows { rest: &self.text, line: self.line, delimiter, is_last };
        let mut batch: Vec<_> = rows.by_ref().take(MAX_BATCH_ROWS).collect();
        if batch.is_empty() && self.text.len() > MAX_ROW_BYTES {
            // A quote that stays open for this long is a stray one, so end its row at the end of
            // its line.
            rows.is_last = true;
            batch.extend(rows.next());
        }
        if batch.first().is_some_and(|row| row.text.len() >= MAX_ROW_BYTES) {
            return Err(self.too_long());
        }
        self.may_have_rows = !batch.is_empty();
        self.consumed = self.text.len() - rows.rest.len();
        self.line = rows.line;
        Ok(Some(batch))
    }

    fn too_long(&self) -> TableError {
        TableError::RowTooLong { line: self.line, limit_mb: MAX_ROW_BYTES >> 20 }
    }

    /// Reads more input and appends it to `text`.
    fn fetch(&mut self) -> Result<(), TableError> {
        // An incomplete row is scanned again after each fetch. Doubling the text each time keeps
        // the total work linear.
        let held = self.text.len();
        let wanted =
            if held < LONG_ROW_BYTES { 0 } else { held.min(MAX_ROW_BYTES.saturating_sub(held)) };
        while !self.ended {
            let count = read_more(&mut self.input, &mut self.undecoded);
            self.ended = count? == 0;
            if self.undecoded.len() > wanted {
                break;
            }
        }
        let whole = match str::from_utf8(&self.undecoded) {
            Ok(text) => {
                self.text.push_str(text);
                text.len()
            }
            Err(error) => {
                let is_cut = error.error_len().is_none() && !self.ended;
                let whole = if is_cut { error.valid_up_to() } else { self.undecoded.len() };
                self.text.push_str(&String::from_utf8_lossy(&self.undecoded[..whole]));
                whole
            }
        };
        self.undecoded.drain(..whole);
        Ok(())
    }
}
