//! Reads all the rows of a table and adds them to a `Builder` as features.

use std::borrow::Cow;
use std::io::Read;

use super::cell::{Content, is_geometry};
use super::columns::Columns;
use super::ending::{Cut, Ending};
use super::error::{RowError, TableError};
use super::headers;
use super::layout::Layout;
use super::line_name::name_in;
use super::sidecars::Declared;
use super::stream::Stream;
use super::syntax::{Row, SHEET_LINE_BREAK, may_have_padding, number, split_keeping_spaces};
use super::totals::Totals;
use crate::features::{AsWritten, Builder, Detail, Geometry, Header, envelope_at};
use crate::formats::format::TableOptions;
use crate::formats::wkt;
use crate::text::clean;

/// What is known about a table apart from the text at its start.
#[derive(Default)]
pub(in crate::formats) struct Hints {
    /// Sample lines from all over the file, from `Input::survey`. May be empty.
    pub survey: String,
    /// The columns that are declared to be text, whatever their cells look like. Counted from 0.
    pub text_columns: Vec<usize>,
    /// Whether the table is a sheet of a workbook, where a cell such as `12.5%` is a number.
    pub is_sheet: bool,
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
    builder.start_unplaced_table(&Header { names: names(&layout, hints), ..Header::default() });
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
            if matches!(content, Content::Nothing | Content::Header | Content::Units) {
                continue;
            }
            note_geometry_column(&content, &cells, &layout, builder);
            let verdict = findings.judge(content, row, &cells, &layout, builder);
            restore_text(row, &layout, hints, &mut cells);
            let Verdict::Drawn(geometry) = verdict else {
                note_empty_geometry(&mut cells, &layout, builder);
                builder.set_row_aside(cells.iter().map(AsRef::as_ref));
                if verdict == Verdict::WithoutPosition {
                    builder.audit.skip_record(None, "");
                }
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

/// Tells `builder` which column holds geometry, once a row shows that it is no mere position.
fn note_geometry_column(
    content: &Content,
    cells: &[Cow<str>],
    layout: &Layout,
    builder: &mut Builder,
) {
    let (Columns::One(column), Some(_), None) =
        (layout.columns, layout.delimiter, &builder.geometry_column)
    else {
        return;
    };
    if matches!(content, Content::Shape(_))
        || cells.get(column).is_some_and(|cell| is_geometry(cell))
    {
        let name =
            layout.headers.get(column).map(|name| clean(name)).filter(|name| !name.is_empty());
        builder.geometry_column = Some(name.unwrap_or_else(|| format!("column {}", column + 1)));
    }
}

/// Takes a cell such as `POINT EMPTY` for the geometry of a row that is not drawn.
fn note_empty_geometry(cells: &mut [Cow<str>], layout: &Layout, builder: &mut Builder) {
    if let Columns::One(column) = layout.columns
        && let Some(cell) = cells.get_mut(column)
        && let Some(step) = wkt::empty(cell)
    {
        builder.next_as_written = AsWritten(vec![Detail::Step(step)]);
        *cell = "".into();
    }
}

/// Turns the cells in which the position has been looked for into the values that the file means.
fn restore_text<'a>(row: Row<'a>, layout: &Layout, hints: &Hints, cells: &mut Vec<Cow<'a, str>>) {
    if let Some(delimiter) = layout.delimiter.filter(|&delimiter| delimiter != b' ')
        && may_have_padding(row.text, delimiter)
    {
        split_keeping_spaces(row.text, delimiter, layout.is_padded, cells);
    }
    if hints.is_sheet {
        for cell in cells.iter_mut().filter(|cell| cell.contains(SHEET_LINE_BREAK)) {
            *cell = cell.replace(SHEET_LINE_BREAK, "\n").into();
        }
    }
    for (declared, cell) in hints.declared.iter().zip(cells) {
        declared.normalise(cell);
    }
}

#[derive(PartialEq)]
enum Verdict {
    Drawn(Geometry),
    WithoutPosition,
    /// The row is no record. It may be one of totals.
    Other,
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
    /// Decides whether a row is drawn. A bad row or a row of totals is reported to `builder`.
    fn judge(
        &mut self,
        content: Content,
        row: Row,
        cells: &[Cow<str>],
        layout: &Layout,
        builder: &mut Builder,
    ) -> Verdict {
        let line = row.line;
        let cut = self.ending.cut_in(row, cells, layout);
        let content =
            if cut == Some(Cut::InPosition) { Content::Bad(RowError::CutShort) } else { content };
        if cut == Some(Cut::AfterPosition) {
            builder.note(format!("line {line} is incomplete, so the file seems to be cut short"));
        }
        match content {
            Content::Nothing | Content::Header | Content::Units => Verdict::Other,
            Content::Bad(cause) => {
                builder.record_problem(line, cause.fault_kind(), cause);
                Verdict::WithoutPosition
            }
            Content::Point(position, doubt, point) => {
                if self.totals.is_summary_row(position.lat(), row) {
                    builder.note(format!("line {line} sums up the rows above, and is not drawn"));
                    return Verdict::Other;
                }
                if let Some(doubt) = doubt {
                    self.ambiguous_rows.add(line, &doubt);
                }
                self.follow_crs(layout, cells, builder);
                builder.native.cover(point.as_ref().map(|point| envelope_at(point.xy)));
                if let Some(point) = point {
                    builder.set_next_heights(point.height.into_iter().collect());
                    builder.next_as_written.append(point.as_written);
                }
                Verdict::Drawn(Geometry::Point(position))
            }
            Content::Shape(traced) => {
                self.follow_crs(layout, cells, builder);
                Verdict::Drawn(traced.into_geometry(line, builder))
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

fn names(layout: &Layout, hints: &Hints) -> Vec<String> {
    if layout.delimiter.is_none() {
        return vec!["name".into()];
    }
    let restored = |name: &String| {
        if hints.is_sheet { name.replace(SHEET_LINE_BREAK, "\n") } else { name.clone() }
    };
    let mut names: Vec<_> = layout.headers.iter().map(restored).collect();
    names.extend((names.len()..layout.width).map(|column| format!("column {}", column + 1)));
    names
}

/// Describes the table's columns to the builder. If no header identifies a name column, the first
/// column that holds text in the first row is used.
fn header(layout: &Layout, first_row: &[Cow<str>], hints: &Hints) -> Header {
    let names = names(layout, hints);
    if layout.delimiter.is_none() {
        return Header { names, name_column: Some(0), ..Header::default() };
    }
    let holds_position = |column| {
        let parts = layout.coordinates.iter().map(|axis| axis.hemisphere_column);
        layout.columns.both().contains(&column) || parts.flatten().any(|part| part == column)
    };
    let is_text =
        |&column: &usize| !holds_position(column) && number(first_row[column].trim()).is_none();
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
        has_percentages: hints.is_sheet,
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
