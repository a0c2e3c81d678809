//! Reads all the rows of a table and adds them to a `Builder` as features.

use std::borrow::Cow;
use std::io::Read;

use super::cell::Content;
use super::columns::Columns;
use super::ending::{Cut, Ending};
use super::error::{RowError, TableError};
use super::headers;
use super::layout::Layout;
use super::line_name::name_in;
use super::sidecars::Declared;
use super::stream::Stream;
use super::syntax::{Row, number};
use super::totals::Totals;
use crate::features::{Builder, Geometry, Header, envelope_at};
use crate::formats::format::TableOptions;

/// What is known about a table apart from the text at its start.
#[derive(Default)]
pub(in crate::formats) struct Hints {
    /// Sample lines from all over the file, from `Input::survey`. May be empty.
    pub survey: String,
    /// The columns that are declared to be text, whatever their cells look like. Counted from 0.
    pub text_columns: Vec<usize>,
    /// Whether a cell such as `12.5%` is known to be a number.
    pub has_percentages: bool,
    /// The types of the columns, if a `.csvt` file lists them.
    pub declared: Vec<Declared>,
}

/// Detects the layout of the UTF-8 table in `input`, and adds a feature for each row.
pub(in crate::formats) fn read(
    input: impl Read,
    options: &TableOptions,
    hints: &Hints,
    builder: &mut Builder,
) -> Result<(), TableError> {
    let (mut stream, mut layout) = Stream::open(input, &hints.survey, options)?;
    layout.validates = options.validates;
    for note in &layout.notes {
        builder.note(note.clone());
    }
    builder.read_as = Some(layout.describe());
    builder.native.use_system(layout.first_row_system.clone());
    let mut has_started = false;
    let mut findings = Findings {
        ambiguous_rows: AmbiguousRows::default(),
        ending: Ending::default(),
        totals: Totals::new(layout.delimiter),
        crs_name: None,
    };
    while let Some(batch) = stream.batch(&layout)? {
        let mut cells = Vec::new();
        for row in batch {
            let content = layout.read(row, &mut cells);
            let Some(geometry) = findings.geometry_to_draw(content, row, &cells, &layout, builder)
            else {
                continue;
            };
            if layout.delimiter.is_none() {
                // A plain line has one attribute: the name beside its position.
                cells[0] = name_in(row.text).into();
            } else if let Columns::One(column) = layout.columns
                && !matches!(geometry, Geometry::Point(_))
            {
                // A shape's WKT is too long to keep or to show.
                cells[column] = "".into();
            }
            for (declared, cell) in hints.declared.iter().zip(&mut cells) {
                declared.normalise(cell);
            }
            if !has_started {
                builder.start_table(header(&layout, &cells, hints));
                has_started = true;
            }
            builder.add_row(geometry, cells.iter().map(AsRef::as_ref));
        }
    }
    findings.add_notes_to(builder);
    Ok(())
}

/// What has been noticed in the rows so far.
struct Findings {
    ambiguous_rows: AmbiguousRows,
    ending: Ending,
    totals: Totals,
    /// The CRS that the last row's geometry stated, if any. It is `None` before the first row.
    crs_name: Option<Option<String>>,
}

impl Findings {
    /// Returns a row's geometry, or `None` if the row is not drawn. A bad row or a row of totals is
    /// reported to `builder`.
    fn geometry_to_draw(
        &mut self,
        content: Content,
        row: Row,
        cells: &[Cow<str>],
        layout: &Layout,
        builder: &mut Builder,
    ) -> Option<Geometry> {
        let line = row.line;
        let is_data = !matches!(content, Content::Nothing | Content::Header | Content::Units);
        let cut = if is_data { self.ending.cut_in(row, cells, layout) } else { None };
        let content =
            if cut == Some(Cut::InPosition) { Content::Bad(RowError::CutShort) } else { content };
        if cut == Some(Cut::AfterPosition) {
            builder.note(format!("line {line} is incomplete, so the file seems to be cut short"));
        }
        match content {
            Content::Nothing | Content::Header | Content::Units => None,
            Content::Bad(cause) => {
                builder.record_problem(line, cause.fault_kind(), cause);
                builder.audit.skip_record(None, "");
                None
            }
            Content::Point(position, doubt, point) => {
                if self.totals.is_summary_row(position.lat(), row) {
                    builder.note(format!("line {line} sums up the rows above, and is not drawn"));
                    return None;
                }
                if let Some(doubt) = doubt {
                    self.ambiguous_rows.add(line, &doubt);
                }
                self.follow_crs(layout, cells, builder);
                builder.native.cover(point.map(|point| envelope_at(point.xy)));
                builder
                    .set_next_heights(point.and_then(|point| point.height).into_iter().collect());
                Some(Geometry::Point(position))
            }
            Content::Shape(traced) => {
                self.follow_crs(layout, cells, builder);
                Some(traced.into_geometry(line, builder))
            }
        }
    }

    /// Tells `builder` the CRS of a row, if that differs from the last row's.
    fn follow_crs(&mut self, layout: &Layout, cells: &[Cow<str>], builder: &mut Builder) {
        let name = layout.crs_name_in(cells);
        if self.crs_name.as_ref() != Some(&name) {
            builder.native.use_system(layout.system_named(name.as_deref()));
            self.crs_name = Some(name);
        }
    }

    fn add_notes_to(self, builder: &mut Builder) {
        if let Some(note) = self.ambiguous_rows.note() {
            builder.note(note);
        }
    }
}

/// Describes the table's columns to the builder. If no header identifies a name column, the first
/// column that holds text in the first row is used.
fn header(layout: &Layout, first_row: &[Cow<str>], hints: &Hints) -> Header {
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
        text_columns: hints.text_columns.clone(),
        has_percentages: hints.has_percentages,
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
