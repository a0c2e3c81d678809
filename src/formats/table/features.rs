//! Reads all the rows of a table and adds them to a `Builder` as features.

use std::borrow::Cow;
use std::io::Read;

use super::cell::{self, Content};
use super::columns::Columns;
use super::headers;
use super::layout::Layout;
use super::line_name::name_in;
use super::stream::Stream;
use super::syntax::number;
use super::totals::Totals;
use crate::features::{Builder, Geometry, Header};
use crate::formats::format::TableOptions;
use crate::formats::tracer::system_from_code;

/// What is known about a table apart from the text at its start.
#[derive(Default)]
pub(in crate::formats) struct Hints {
    /// Sample lines from all over the file, from `Input::survey`. May be empty.
    pub survey: String,
    /// The columns that are declared to be text, whatever their cells look like. Counted from 0.
    pub text_columns: Vec<usize>,
}

/// Detects the layout of the UTF-8 table in `input`, and adds a feature for each row.
pub(in crate::formats) fn read(
    input: impl Read,
    options: &TableOptions,
    hints: &Hints,
    builder: &mut Builder,
) -> Result<(), String> {
    let (mut stream, layout) = Stream::open(input, &hints.survey, options)?;
    for note in &layout.notes {
        builder.note(note.clone());
    }
    builder.read_as = Some(layout.describe());
    builder.crs = layout.system.as_ref().map(|system| system.code().into());
    let mut has_started = false;
    let mut ambiguous_rows = AmbiguousRows::default();
    let mut totals = Totals::default();
    let mut caveat = None;
    while let Some(batch) = stream.batch(&layout)? {
        let mut cells = Vec::new();
        for row in batch {
            let geometry = match layout.read(row, &mut cells) {
                Content::Nothing | Content::Header | Content::Units => continue,
                Content::Bad(cause) => {
                    builder.problem(row.line, cause);
                    continue;
                }
                Content::Point(position, _) if totals.is_summary_row(position, &cells) => {
                    builder.note(format!(
                        "line {} sums up the rows above, and is not drawn",
                        row.line
                    ));
                    continue;
                }
                Content::Point(position, doubt) => {
                    if let Some(doubt) = doubt {
                        ambiguous_rows.add(row.line, &doubt);
                    }
                    caveat = caveat.or_else(|| layout.system.as_ref()?.caveat(position));
                    Geometry::Point(position)
                }
                Content::Shape(traced) => {
                    let first = traced.parts.first().and_then(Geometry::first_position);
                    caveat = caveat.or_else(|| layout.system.as_ref()?.caveat(first?));
                    traced.into_geometry(row.line, builder)
                }
            };
            // An SRID in the first geometry gives the CRS of the layer.
            if !has_started
                && let Columns::One(column) = layout.columns
                && let Some(Ok(system)) =
                    cell::srid(&cells[column]).map(|code| system_from_code(&code))
            {
                builder.crs = system.map(|system| system.code().into());
            }
            if layout.delimiter.is_none() {
                cells[0] = name_in(row.text).into();
            } else if let (Columns::One(column), Geometry::Collection(_)) =
                (layout.columns, &geometry)
            {
                // A shape's WKT is too long to keep or to show.
                cells[column] = "".into();
            }
            if !has_started {
                builder.start_table(header(&layout, &cells, &hints.text_columns));
                has_started = true;
            }
            builder.add_row(geometry, cells.iter().map(AsRef::as_ref));
        }
    }
    if let Some(note) = ambiguous_rows.note() {
        builder.note(note);
    }
    if let Some(caveat) = caveat {
        builder.note(format!("approximate: {caveat}"));
    }
    Ok(())
}

/// Describes the table's columns to the builder. If no header identifies a name column, the first
/// column that holds text in the first row is used.
fn header(layout: &Layout, first_row: &[Cow<str>], text_columns: &[usize]) -> Header {
    if layout.delimiter.is_none() {
        return Header { names: vec!["name".into()], name_column: Some(0), ..Header::default() };
    }
    let mut names = layout.headers.clone();
    names.extend((names.len()..layout.width).map(|column| format!("column {}", column + 1)));
    let holds_position = |column| {
        let parts = layout.coordinates.iter().map(|axis| axis.hemisphere_column);
        layout.columns.both().contains(&column) || parts.flatten().any(|part| part == column)
    };
    let is_text = |&column: &usize| !holds_position(column) && number(&first_row[column]).is_none();
    let first_text = (0..first_row.len().min(layout.width)).find(is_text);
    // Decimal points in the coordinates suggest that commas separate thousands. That is not safe in
    // a semicolon-separated table, whose coordinates are often pasted in from elsewhere.
    let has_decimal_points = layout.delimiter != Some(b';')
        && layout.columns.both().iter().all(|&column| first_row[column].contains('.'));
    let thousands_mark =
        if layout.has_decimal_commas { Some('.') } else { has_decimal_points.then_some(',') };
    Header {
        thousands_mark,
        name_column: headers::name_column(&names).or(first_text),
        names,
        has_decimal_commas: layout.has_decimal_commas,
        text_columns: text_columns.to_vec(),
    }
}

/// Counts the rows whose position came with a warning, so that one note can cover them all.
#[derive(Default)]
struct AmbiguousRows {
    first: Option<String>,
    count: usize,
}

impl AmbiguousRows {
    fn add(&mut self, line: u64, doubt: &str) {
        self.count += 1;
        self.first.get_or_insert_with(|| format!("line {line}: {doubt}"));
    }

    fn note(self) -> Option<String> {
        match self.count {
            1 => self.first,
            count => Some(format!("{} ({count} rows are in doubt)", self.first?)),
        }
    }
}
