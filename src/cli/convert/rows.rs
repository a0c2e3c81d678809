//! Appends the new cells to the rows of a table. The original text of each row is kept as it is.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::addition::{Addition, CellWriter};
use super::error::NotConverted;
use super::names;
use super::subject::Subject;
use crate::coords::{Bounds, LatLon};
use crate::formats::PointReader;
use crate::formats::table::{Content, Layout, Row, Totals};
use crate::text::clean;

/// About how many bytes a conversion adds to a row.
const USUAL_GROWTH: usize = 32;

/// Converts the rows of one table. All threads share one converter.
pub(super) struct Converter<'a> {
    layout: &'a Layout,
    /// Finds the positions if the rows are JSON or `key=value` pairs.
    records: Option<PointReader>,
    additions: &'a [Addition],
    /// The headers of the new columns.
    headers: Vec<String>,
    /// How many of the new columns are sampled. They are the last ones.
    sampled_count: usize,
    pub writer: CellWriter,
    /// Whether the rows have the names of places instead of positions.
    reads_names: bool,
    names_towns: bool,
    has_doubt_column: bool,
}

/// Some output rows, with their line endings.
#[derive(Default)]
pub(super) struct Chunk {
    pub text: String,
    pub gaps: Vec<Gap>,
}

/// The place in a chunk's text where the sampled cells of a row belong.
pub(super) struct Gap {
    pub offset: usize,
    pub position: LatLon,
}

/// The result of converting a chunk of rows.
#[derive(Default)]
pub(super) struct Converted {
    /// The output rows, with their line endings.
    pub text: String,
    pub gaps: Vec<Gap>,
    /// The line number and the cause for each row that could not be converted.
    pub errors: Vec<(u64, NotConverted)>,
    /// The line number and the warning for each row whose position needed an assumption.
    pub warnings: Vec<(u64, String)>,
    /// The number of converted rows that have something in the column of doubts.
    pub marked_rows: u64,
    /// The first remark on accuracy for each addition and then for the input.
    pub remarks: Vec<Option<String>>,
    /// The index in the chunk and the latitude of each row that has a position.
    pub latitudes: Vec<(usize, f64)>,
}

impl Converted {
    pub fn take_chunk(&mut self) -> Chunk {
        // A chunk with gaps may be held for a while, so it gives back the room that it has not used.
        if !self.gaps.is_empty() {
            self.text.shrink_to_fit();
        }
        Chunk { text: std::mem::take(&mut self.text), gaps: std::mem::take(&mut self.gaps) }
    }
}

/// What a row gave.
enum Reading {
    Found(Subject),
    /// The row has no usable position, for this reason.
    Failed(NotConverted),
    /// The row is not a row of data.
    Other(Content),
}

impl<'a> Converter<'a> {
    pub fn new(
        layout: &'a Layout,
        records: Option<PointReader>,
        additions: &'a [Addition],
        sampled_headers: Vec<String>,
        reads_names: bool,
    ) -> Self {
        // Plain lines have no delimiter, and may contain commas and spaces. Their new cells are
        // therefore separated by tabs.
        let delimiter = layout.delimiter.map_or('\t', char::from);
        let decimal_mark = if layout.has_decimal_commas { ',' } else { '.' };
        Self {
            layout,
            records,
            additions,
            sampled_count: sampled_headers.len(),
            headers: additions.iter().flat_map(Addition::headers).chain(sampled_headers).collect(),
            writer: CellWriter { delimiter, decimal_mark },
            reads_names,
            names_towns: layout.names_towns(),
            has_doubt_column: additions.iter().any(|addition| matches!(addition, Addition::Doubt)),
        }
    }

    /// The new cells stay empty in the rows whose indices are in `summary_rows`.
    pub fn convert(&self, rows: &[Row], summary_rows: &[usize]) -> Converted {
        let mut converted =
            Converted { remarks: vec![None; self.additions.len() + 1], ..Converted::default() };
        // Growing the text step by step would copy it several times.
        converted.text.reserve(rows.iter().map(|row| row.text.len() + USUAL_GROWTH).sum());
        let mut cells = Vec::new();
        let mut records = self.records.clone();
        converted.latitudes.reserve(rows.len());
        for (index, &row) in rows.iter().enumerate() {
            let reading = match &mut records {
                Some(reader) => read_record(reader, row, &mut cells),
                None => self.read(row, &mut cells),
            };
            converted.text.push_str(row.text);
            if !matches!(reading, Reading::Other(Content::Nothing)) {
                // A short row is padded, so that the new cells line up with their headers.
                self.push_empty(self.layout.width.saturating_sub(cells.len()), &mut converted.text);
            }
            match reading {
                Reading::Found(_) if summary_rows.contains(&index) => {
                    self.push_empty(self.headers.len(), &mut converted.text);
                }
                Reading::Found(subject) => {
                    if !self.reads_names {
                        converted.latitudes.push((index, subject.position.lat()));
                    }
                    self.push_subject(row.line, subject, &mut converted);
                }
                Reading::Failed(cause) => self.push_failure(row.line, cause, &mut converted),
                Reading::Other(Content::Header) => {
                    for header in &self.headers {
                        self.writer.push(header, &mut converted.text);
                    }
                }
                Reading::Other(Content::Units) => {
                    self.push_empty(self.headers.len(), &mut converted.text);
                }
                Reading::Other(_) => {}
            }
            converted.text.push_str(row.line_ending);
        }
        converted
    }

    /// Converts a chunk again if it has rows of totals, and returns their line numbers. Only the rows
    /// above show that a row is one, so the chunks must come here in order.
    pub fn leave_out_totals(
        &self,
        rows: &[Row],
        converted: &mut Converted,
        totals: &mut Totals,
    ) -> Vec<u64> {
        let mut summary_rows = Vec::new();
        for &(index, latitude) in &converted.latitudes {
            if totals.is_summary_row(latitude, rows[index]) {
                summary_rows.push(index);
            }
        }
        if !summary_rows.is_empty() {
            *converted = self.convert(rows, &summary_rows);
        }
        summary_rows.into_iter().map(|index| rows[index].line).collect()
    }

    fn read<'r>(&self, row: Row<'r>, cells: &mut Vec<Cow<'r, str>>) -> Reading {
        let content = if self.reads_names {
            let find = |parts: Vec<&str>| names::find(&parts, self.names_towns);
            match self.layout.read_name(row, cells).map_continue(find) {
                ControlFlow::Continue(Ok(answer)) => return Reading::Found(Subject::found(answer)),
                ControlFlow::Continue(Err(cause)) => {
                    return Reading::Failed(cause.into());
                }
                ControlFlow::Break(content) => content,
            }
        } else {
            self.layout.read(row, cells)
        };
        match content {
            Content::Point(position, doubt, _) => Reading::Found(Subject::at(position, doubt)),
            Content::Shape(_) => Reading::Failed(NotConverted::Shape),
            Content::Bad(cause) => Reading::Failed(cause.into()),
            other => Reading::Other(other),
        }
    }

    /// Appends the new cells of a row, and records its doubts and any remarks on accuracy.
    fn push_subject(&self, line: u64, subject: Subject, converted: &mut Converted) {
        let doubt = if self.has_doubt_column { self.doubts_about(&subject) } else { String::new() };
        let start = converted.text.len();
        for addition in self.additions {
            if let Err(cause) = addition.write(&subject, &doubt, self.writer, &mut converted.text) {
                converted.text.truncate(start);
                return self.push_failure(line, cause, converted);
            }
        }
        if self.sampled_count > 0 {
            converted.gaps.push(Gap { offset: converted.text.len(), position: subject.position });
        }
        for (index, remark) in converted.remarks.iter_mut().enumerate() {
            if remark.is_none() {
                *remark = match self.additions.get(index) {
                    Some(addition) => addition.remark(&subject, self.has_doubt_column),
                    None => self.input_remark(subject.position),
                };
            }
        }
        if self.has_doubt_column {
            converted.marked_rows += u64::from(!doubt.is_empty());
        } else if let Some(warning) = subject.doubt {
            converted.warnings.push((line, warning));
        }
    }

    /// Everything that may be wrong with a row's new cells, as one text.
    fn doubts_about(&self, subject: &Subject) -> String {
        let about_cells = self.additions.iter().filter_map(|addition| addition.doubt(subject));
        let mut doubts: Vec<_> = subject.doubt.clone().into_iter().chain(about_cells).collect();
        doubts.dedup();
        doubts.join("; ")
    }

    /// A failed row stays in the output. Its new cells are empty, except that of the doubt.
    fn push_failure(&self, line: u64, cause: NotConverted, converted: &mut Converted) {
        for addition in self.additions {
            match addition {
                Addition::Doubt => {
                    self.writer.push(&clean(&cause.to_string()), &mut converted.text);
                }
                _ => self.push_empty(addition.headers().len(), &mut converted.text),
            }
        }
        self.push_empty(self.sampled_count, &mut converted.text);
        converted.errors.push((line, cause));
    }

    fn input_remark(&self, position: LatLon) -> Option<String> {
        let system = self.layout.first_row_system.as_ref()?;
        system.misfit(Bounds::of_point(position)).or_else(|| system.remark(position))
    }

    /// Appends `count` empty cells.
    fn push_empty(&self, count: usize, text: &mut String) {
        text.extend(std::iter::repeat_n(self.writer.delimiter, count));
    }
}

/// Reads a line of JSON or of `key=value` pairs, which counts as a row of one cell.
fn read_record<'r>(
    reader: &mut PointReader,
    row: Row<'r>,
    cells: &mut Vec<Cow<'r, str>>,
) -> Reading {
    cells.clear();
    cells.push(row.text.into());
    match reader.read(row.text) {
        Ok(Some(point)) => Reading::Found(Subject::at(point.position, point.doubt)),
        Ok(None) => Reading::Other(Content::Nothing),
        Err(cause) => Reading::Failed(cause.into()),
    }
}
