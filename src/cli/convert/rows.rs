//! Appends the new cells to the rows of a table. The original text of each row is kept as it is.

use super::addition::{Addition, CellWriter};
use crate::coords::{Bounds, LatLon};
use crate::formats::table::{Content, Layout, Row};

/// About how many bytes a conversion adds to a row.
const USUAL_GROWTH: usize = 32;

/// Converts the rows of one table. All threads share one converter.
pub(super) struct Converter<'a> {
    layout: &'a Layout,
    additions: &'a [Addition],
    /// The headers of the new columns.
    headers: Vec<String>,
    writer: CellWriter,
}

/// The result of converting a chunk of rows.
#[derive(Default)]
pub(super) struct Converted {
    /// The output rows, with their line endings.
    pub text: String,
    /// The line number and the cause for each row that could not be converted.
    pub errors: Vec<(u64, String)>,
    /// The line number and the warning for each row whose position needed an assumption.
    pub warnings: Vec<(u64, String)>,
    /// The first remark on accuracy for each addition and then for the input.
    pub remarks: Vec<Option<String>>,
}

impl<'a> Converter<'a> {
    pub fn new(layout: &'a Layout, additions: &'a [Addition]) -> Self {
        // Plain lines have no delimiter, and may contain commas and spaces. Their new cells are
        // therefore separated by tabs.
        let delimiter = layout.delimiter.map_or('\t', char::from);
        let decimal_mark = if layout.has_decimal_commas { ',' } else { '.' };
        let headers = additions.iter().flat_map(Addition::headers).collect();
        Self { layout, additions, headers, writer: CellWriter { delimiter, decimal_mark } }
    }

    pub fn convert(&self, rows: &[Row]) -> Converted {
        let mut converted =
            Converted { remarks: vec![None; self.additions.len() + 1], ..Converted::default() };
        // Growing the text step by step would copy it several times.
        converted.text.reserve(rows.iter().map(|row| row.text.len() + USUAL_GROWTH).sum());
        let mut cells = Vec::new();
        for &row in rows {
            let content = self.layout.read(row, &mut cells);
            converted.text.push_str(row.text);
            if !matches!(content, Content::Nothing) {
                // A short row is padded, so that the new cells line up with their headers.
                self.push_empty(self.layout.width.saturating_sub(cells.len()), &mut converted.text);
            }
            let new_cells_start = converted.text.len();
            let result = match content {
                Content::Nothing => Ok(()),
                Content::Header => {
                    for header in &self.headers {
                        self.writer.push(header, &mut converted.text);
                    }
                    Ok(())
                }
                Content::Units => {
                    self.push_empty(self.headers.len(), &mut converted.text);
                    Ok(())
                }
                Content::Point(position, warning, _) => {
                    if let Some(warning) = warning {
                        converted.warnings.push((row.line, warning));
                    }
                    self.push_position(position, &mut converted)
                }
                Content::Shape(_) => {
                    Err("this geometry is not a single point, and only points can be converted"
                        .into())
                }
                Content::Bad(cause) => Err(cause),
            };
            if let Err(cause) = result {
                // A failed row stays in the output, with all of its new cells empty.
                converted.text.truncate(new_cells_start);
                self.push_empty(self.headers.len(), &mut converted.text);
                converted.errors.push((row.line, cause));
            }
            converted.text.push_str(row.line_ending);
        }
        converted
    }

    /// Appends the new cells for a position, and records any remarks on their accuracy.
    fn push_position(&self, position: LatLon, converted: &mut Converted) -> Result<(), String> {
        for addition in self.additions {
            addition.write(position, self.writer, &mut converted.text)?;
        }
        for (index, remark) in converted.remarks.iter_mut().enumerate() {
            if remark.is_none() {
                *remark = match self.additions.get(index) {
                    Some(addition) => addition.remark(position),
                    None => self.input_remark(position),
                };
            }
        }
        Ok(())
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
