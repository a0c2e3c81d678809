//! A table's rows as features.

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
use crate::formats::tracer::system_of;

/// What is known of a table besides the text at its start.
#[derive(Default)]
pub(in crate::formats) struct Hints {
    /// Lines from all over it.
    pub survey: String,
    /// Those that are text whatever their cells look like, from 0.
    pub text_columns: Vec<usize>,
}

/// `input` is UTF-8.
pub(in crate::formats) fn read(
    input: impl Read,
    options: &TableOptions,
    hints: &Hints,
    builder: &mut Builder,
) -> Result<(), String> {
    let (mut stream, layout) = Stream::open(input, &hints.survey, options)?;
    layout.notes.iter().for_each(|note| builder.note(note.clone()));
    builder.read_as = Some(layout.describe());
    builder.crs = layout.system.as_ref().map(|system| system.code().into());
    let mut is_begun = false;
    let mut doubts = Doubts::default();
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
                Content::Point(position, _) if totals.are_given_by(position, &cells) => {
                    builder.note(format!(
                        "line {} sums up the rows above, and is not drawn",
                        row.line
                    ));
                    continue;
                }
                Content::Point(position, doubt) => {
                    doubt.into_iter().for_each(|doubt| doubts.add(row.line, &doubt));
                    caveat = caveat.or_else(|| layout.system.as_ref()?.caveat(position));
                    Geometry::Point(position)
                }
                Content::Shape(traced) => {
                    let first = traced.parts.first().and_then(Geometry::first_position);
                    caveat = caveat.or_else(|| layout.system.as_ref()?.caveat(first?));
                    traced.into_geometry(row.line, builder)
                }
            };
            if let (false, Columns::One(at)) = (is_begun, layout.columns)
                && let Some(Ok(system)) = cell::srid(&cells[at]).map(|code| system_of(&code))
            {
                builder.crs = system.map(|system| system.code().into());
            }
            if layout.delimiter.is_none() {
                cells[0] = name_in(row.text).into();
            } else if let (Columns::One(at), Geometry::Collection(_)) = (layout.columns, &geometry)
            {
                // A shape's WKT is too long to keep or to show.
                cells[at] = "".into();
            }
            if !is_begun {
                builder.start_table(header(&layout, &cells, &hints.text_columns));
                is_begun = true;
            }
            builder.add_row(geometry, cells.iter().map(AsRef::as_ref));
        }
    }
    doubts.note().into_iter().for_each(|note| builder.note(note));
    caveat.iter().for_each(|caveat| builder.note(format!("approximate: {caveat}")));
    Ok(())
}

/// If no header says which column is the name, it is the first with text in the first row.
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
    let is_text = |&at: &usize| !holds_position(at) && number(&first_row[at]).is_none();
    let first_text = (0..first_row.len().min(layout.width)).find(is_text);
    // Beside semicolons, points in the positions say little: those are often pasted in.
    let has_decimal_points = layout.delimiter != Some(b';')
        && layout.columns.both().iter().all(|&at| first_row[at].contains('.'));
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

/// The rows whose reading needed a choice.
#[derive(Default)]
struct Doubts {
    first: Option<String>,
    count: usize,
}

impl Doubts {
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
