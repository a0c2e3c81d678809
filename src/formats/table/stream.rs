//! A table in batches of whole rows, as they arrive.

use std::io::Read;

use super::layout::Layout;
use super::order;
use super::sniff::{SAMPLE_ROWS, sniff};
use super::syntax::{Row, Rows};
use crate::formats::encoding::read_more;
use crate::formats::format::TableOptions;

const LONGEST_ROW: usize = 16 << 20;

pub(crate) struct Stream<R> {
    input: R,
    text: String,
    /// The start of a character that the last read cut.
    undecoded: Vec<u8>,
    /// How much of `text` has been handed out.
    used: usize,
    line: u64,
    ended: bool,
    is_fresh: bool,
}

impl<R: Read> Stream<R> {
    /// Reads only as much of the UTF-8 `input` as it takes to know the layout. `survey` holds lines
    /// from all over it, if they can be had.
    pub fn open(input: R, survey: &str, options: &TableOptions) -> Result<(Self, Layout), String> {
        let (text, undecoded) = Default::default();
        let mut stream =
            Self { input, text, undecoded, used: 0, line: 1, ended: false, is_fresh: true };
        loop {
            stream.fetch()?;
            let text = &stream.text;
            let is_enough = stream.ended
                || text.len() > LONGEST_ROW
                || ["\n", "\r"].iter().any(|end| text.matches(end).nth(SAMPLE_ROWS).is_some());
            match sniff(text, stream.ended, options) {
                Ok(layout) if is_enough || layout.good_rows > 0 || layout.is_guessed => {
                    let layout = order::settle(layout, text, survey);
                    return Ok((stream, layout));
                }
                Err(_) if text.len() > LONGEST_ROW => return Err(stream.too_long()),
                Err(cause) if is_enough => return Err(cause),
                _ => {}
            }
        }
    }

    /// The rows that one more read completes, which may be none. `None` at the end.
    pub fn batch(&mut self, layout: &Layout) -> Result<Option<Vec<Row<'_>>>, String> {
        self.text.drain(..std::mem::take(&mut self.used));
        if !std::mem::take(&mut self.is_fresh) {
            if self.ended && self.text.is_empty() {
                return Ok(None);
            }
            self.fetch()?;
        }
        let delimiter = layout.delimiter;
        let is_last = self.ended;
        let mut rows = Rows { rest: &self.text, line: self.line, delimiter, is_last };
        // The cap bounds memory where rows are tiny.
        let mut batch: Vec<_> = rows.by_ref().take(1 << 14).collect();
        if batch.is_empty() && self.text.len() > LONGEST_ROW {
            // A quote this far from closing is a stray one, and its row ends with its line.
            rows.is_last = true;
            batch.extend(rows.next());
        }
        if batch.first().is_some_and(|row| row.text.len() >= LONGEST_ROW) {
            return Err(self.too_long());
        }
        self.is_fresh = !batch.is_empty();
        self.used = self.text.len() - rows.rest.len();
        self.line = rows.line;
        Ok(Some(batch))
    }

    fn too_long(&self) -> String {
        format!("line {}: a row is longer than the limit of {} MB", self.line, LONGEST_ROW >> 20)
    }

    fn fetch(&mut self) -> Result<(), String> {
        // A long row is scanned again after each fetch, so fetches grow with it.
        let held = self.text.len();
        let wanted = if held < 1 << 18 { 0 } else { held.min(LONGEST_ROW.saturating_sub(held)) };
        while !self.ended {
            let count = read_more(&mut self.input, &mut self.undecoded);
            self.ended = count.map_err(|error| error.to_string())? == 0;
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
