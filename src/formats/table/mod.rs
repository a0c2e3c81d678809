//! CSV and its relatives, WKT, and plain lines of positions.

mod headers;
mod layout;
mod sniff;
mod stream;
mod syntax;
mod unnamed;

use std::io::Read;

use super::wkt;
use crate::coords::Crs;
use crate::features::{Builder, Geometry, Header};
use layout::{Columns, number};

pub(crate) use layout::{Content, Layout};
pub(crate) use stream::Stream;
pub(crate) use syntax::Row;

/// What a table cannot say about itself.
#[derive(Clone, Default)]
pub(crate) struct TableOptions {
    /// A name, or a number from 1. The same column for both holds a whole position.
    pub lat_column: Option<String>,
    pub lon_column: Option<String>,
    /// Makes the two columns y and x in this system.
    pub from: Option<Crs>,
}

/// `input` is UTF-8.
pub(crate) fn read(
    input: impl Read,
    options: &TableOptions,
    builder: &mut Builder,
) -> Result<(), String> {
    let (mut stream, layout) = Stream::open(input, options)?;
    layout.note.iter().for_each(|note| builder.note(note.clone()));
    let mut headers = layout.headers.clone();
    headers.extend((headers.len()..layout.width).map(|column| format!("column {}", column + 1)));
    let holds_position = |column| match layout.columns {
        Columns::Pair { lat, lon } => column == lat || column == lon,
        Columns::One(one) => column == one,
    };
    let mut name_column = headers::name_column(&headers);
    if layout.delimiter.is_none() {
        (headers, name_column) = (vec!["name".into()], Some(0));
    }
    let (mut is_begun, mut caveat, mut doubts, mut first_doubt) = (false, None, 0, None);
    while let Some(batch) = stream.batch(&layout)? {
        let mut cells = Vec::new();
        for row in batch {
            let content = layout.read(row, &mut cells);
            if let Content::Point(..) | Content::Shape(_) = content {
                if layout.delimiter.is_none() {
                    cells[0] = name_in(row.text).into();
                }
                if !std::mem::replace(&mut is_begun, true) {
                    let is_text = |&at: &usize| !holds_position(at) && number(&cells[at]).is_none();
                    name_column = name_column.or((0..cells.len().min(layout.width)).find(is_text));
                    let (names, has_decimal_commas) = (headers.clone(), layout.has_decimal_commas);
                    builder.start_table(Header { names, name_column, has_decimal_commas });
                }
            }
            match content {
                Content::Nothing | Content::Header => {}
                Content::Bad(cause) => builder.problem(row.line, cause),
                Content::Point(position, doubt) => {
                    if let Some(doubt) = doubt {
                        doubts += 1;
                        first_doubt.get_or_insert_with(|| format!("line {}: {doubt}", row.line));
                    }
                    caveat = caveat.or_else(|| layout.from.as_ref()?.caveat(position));
                    builder.add_row(position.into(), cells.iter().map(AsRef::as_ref));
                }
                Content::Shape(parts) => {
                    if let (Columns::One(column), Some(_)) = (layout.columns, layout.delimiter) {
                        cells[column] = "".into();
                    }
                    builder.add_row(Geometry::Collection(parts), cells.iter().map(AsRef::as_ref));
                }
            }
        }
    }
    match (first_doubt, doubts) {
        (Some(doubt), 1) => builder.note(doubt),
        (Some(doubt), _) => builder.note(format!("{doubt} ({doubts} rows are in doubt)")),
        (None, _) => {}
    }
    caveat.iter().for_each(|caveat| builder.note(format!("approximate: {caveat}")));
    Ok(())
}

/// The words before and after the position in a plain line.
fn name_in(line: &str) -> String {
    let is_gap = |c: char| c.is_whitespace() || ",;|\"".contains(c);
    if wkt::begins(line) {
        return line.rsplit(')').next().unwrap_or_default().trim_matches(is_gap).into();
    }
    let is_word = |word: &&str| {
        let word = word.trim_end_matches(':');
        let is_label =
            ["lat", "lon", "lng", "mgrs", "utm", "point", "north", "south", "east", "west"];
        word.chars().all(|c| c.is_alphabetic() || "'’.-&".contains(c))
            && word.chars().count() > 1
            && !(line.contains(':')
                && is_label.iter().any(|label| word.eq_ignore_ascii_case(label)))
    };
    let words = || line.split(is_gap).filter(|word| !word.is_empty());
    let mut name: Vec<_> = words().take_while(is_word).collect();
    if name.is_empty() {
        name.extend(words().rev().take_while(is_word));
        name.reverse();
    }
    name.join(" ").trim_end_matches(':').into()
}

#[cfg(test)]
mod tests;
