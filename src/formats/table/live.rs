//! A table that comes a line at a time, and whose header may come again or change.

use super::cell::{self, CellReader, Content};
use super::columns::{Columns, Order};
use super::headers;
use super::layout::Layout;
use super::sniff::DELIMITERS;
use super::stream::Stream;
use super::syntax::{Row, about, number, split};
use super::vocabulary::{self as names, Words};
use crate::coords::System;
use crate::features::{Feature, FieldType, Geometry, Value};
use crate::formats::format::TableOptions;

/// A later line that only looked like a header is forgotten after so many rows that do not fit it.
const TRIES: usize = 20;

#[derive(Default)]
pub(in crate::formats) struct LiveTable {
    /// Whether a position has been read. From then on only the plainest header counts as one.
    pub has_begun: bool,
    /// It waits for the first row that fits it, with the tries that are left.
    header: Option<(String, usize)>,
    layout: Option<Layout>,
}

#[derive(Default)]
pub(in crate::formats) struct LiveRow {
    /// Without a geometry if the cells of its position are empty.
    pub feature: Option<Feature>,
    pub notes: Vec<String>,
}

impl LiveTable {
    /// `None` for a line that belongs to no table.
    pub fn read(&mut self, line: &str, options: &TableOptions) -> Option<Result<LiveRow, String>> {
        let mut notes = Vec::new();
        let mut refusal = None;
        let is_numbered = options.lat_column.as_deref().and_then(headers::numbered).is_some();
        let header = self.header.as_ref().map(|(header, _)| header.as_str());
        if header.is_some() || is_numbered && self.layout.is_none() {
            match layout_of(header, line, options) {
                Ok(layout) => {
                    notes.clone_from(&layout.notes);
                    self.header = None;
                    self.layout = Some(layout);
                }
                Err(cause) => refusal = Some(cause).filter(|_| !self.has_begun),
            }
            self.header.iter_mut().for_each(|(_, tries)| *tries = tries.saturating_sub(1));
            self.header.take_if(|(_, tries)| *tries == 0 && self.has_begun);
        }
        let row = self.layout.as_ref().map(|layout| read_row(layout, line, notes));
        if !matches!(row, Some(Ok(_))) && self.is_header(line, options) {
            self.header = Some((line.into(), TRIES));
            return Some(Ok(LiveRow::default()));
        }
        row.or(refusal.map(Err))
    }

    fn is_header(&self, line: &str, options: &TableOptions) -> bool {
        let mut cells = Vec::new();
        DELIMITERS.into_iter().any(|delimiter| {
            split(line, Some(delimiter), &mut cells);
            let is_name = |cell: &str| !cell.contains([':', '=', '{']) || cell.contains("EPSG");
            let is_spaced = delimiter == b' ';
            let is_likely = |(columns, _): &headers::Proposal| match columns {
                Columns::Pair { .. } => !is_spaced || !self.has_begun,
                Columns::One(_) => !is_spaced && !self.has_begun,
            };
            cells.len() > 1
                && cells.iter().all(|cell| number(cell).is_none() && is_name(cell))
                && headers::proposals(&cells, options, options.from.is_some()).iter().any(is_likely)
        })
    }
}

/// The error is why the row does not fit.
fn layout_of(header: Option<&str>, line: &str, options: &TableOptions) -> Result<Layout, String> {
    let text = header.map(|header| format!("{header}\n")).unwrap_or_default() + line + "\n";
    let (_, layout) = Stream::open(text.as_bytes(), "", options)?;
    let is_headed = layout.header_line == u64::from(header.is_some());
    match read_row(&layout, line, Vec::new())?.feature {
        Some(feature) if is_headed && !feature.parts.is_empty() => Ok(layout),
        _ => Err(about(line, "no position under the header")),
    }
}

fn read_row(layout: &Layout, line: &str, mut notes: Vec<String>) -> Result<LiveRow, String> {
    let mut cells = Vec::new();
    let content = layout.read(Row { text: line, line_ending: "\n", line: u64::MAX }, &mut cells);
    let is_blank = |at: &usize| cells.len() == layout.width && cells[*at].is_empty();
    let geometry = match content {
        Content::Point(position, doubt) => {
            notes.extend(doubt);
            Geometry::Point(position)
        }
        Content::Shape(traced) => Geometry::Collection(traced.parts),
        Content::Bad(_) if layout.columns.both().iter().all(is_blank) => {
            Geometry::Collection(Vec::new())
        }
        Content::Bad(cause) => return Err(cause),
        Content::Nothing | Content::Header | Content::Units => return Ok(LiveRow::default()),
    };
    let mut feature = Feature::new(geometry);
    // A shape's WKT is too long to keep or to show.
    let is_kept = |at: usize| layout.columns != Columns::One(at);
    for (at, cell) in cells.iter().enumerate().take(layout.width).filter(|(at, _)| is_kept(*at)) {
        let value = Value::read(cell, FieldType::of_text(cell, layout.has_decimal_commas));
        match layout.headers.get(at).filter(|name| !name.is_empty()) {
            Some(name) => feature.push_attribute(name, value),
            None => feature.push_attribute(&format!("column {}", at + 1), value),
        }
    }
    Ok(LiveRow { feature: Some(feature), notes })
}

pub(in crate::formats) fn names_a_position(key: &str) -> bool {
    Words::of(key).has(names::POSITION)
}

/// With a doubt, if the reading needed a choice. No other lines help to tell, so two numbers
/// have the latitude first, and what may as well be a word or an id is refused.
pub(crate) fn read_position(
    text: &str,
    system: Option<&System>,
) -> Result<(Geometry, Option<String>), String> {
    let order = system.is_none().then_some(Order::LatitudeFirst);
    match (CellReader { system, order, insists: false }).read(text)? {
        Content::Point(_, Some(_)) if !text.contains('.') && !cell::is_evident(text) => {
            Err(about(text, "it may be no position at all"))
        }
        Content::Point(position, doubt) => Ok((Geometry::Point(position), doubt)),
        Content::Shape(traced) => Ok((Geometry::Collection(traced.parts), None)),
        _ => Err(about(text, "not a position")),
    }
}
