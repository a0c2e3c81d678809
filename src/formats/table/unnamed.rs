//! Finds the position columns in a table whose header, if it has one, does not name them. The
//! columns are either given by number or guessed from their content.

use std::borrow::Cow;

use super::cell::{self, Content};
use super::columns::Columns;
use super::error::{BadLine, NoPositions, TableError};
use super::layout::Layout;
use super::odk::Positions;
use super::plausible::{self, Likeness};
use super::sample::Sample;
use super::syntax::number;
use super::vocabulary::{POSITION, is_listed};
use crate::notation::{Axis, read_angle};

/// Only this many columns are searched.
const MAX_SEARCHED_COLUMNS: usize = 64;

/// Builds the layout for columns that the user gave by number, with the delimiter that fits best.
pub(super) fn by_numbers(samples: &[Sample], lat: usize, lon: usize) -> Result<Layout, TableError> {
    let columns = if lat == lon { Columns::One(lat) } else { Columns::Pair { lat, lon } };
    let wide_enough = samples.iter().filter(|sample| usual_width(sample) > lat.max(lon));
    let layouts = wide_enough.rev().map(|sample| with_header_if_any(sample, columns));
    let best = layouts.max_by_key(|layout| layout.good_rows);
    best.ok_or(TableError::NoSuchNumber(lat.max(lon) + 1))
}

/// Guesses the layout from the cells. `samples` has one sample for each delimiter, and `lines` is
/// the same text as undivided lines.
pub(super) fn by_content(samples: &[Sample], lines: &Sample) -> Result<Layout, NoPositions> {
    let plain = lines.layout(None, Columns::One(0), 1);
    for sample in samples {
        // Most notations contain spaces, so a space counts as a delimiter only if a CRS is given.
        let width = usual_width(sample);
        if width < 2 || sample.delimiter == Some(b' ') && sample.system.is_none() {
            continue;
        }
        if sample.delimiter == Some(b';') && has_geotraces(samples) {
            continue;
        }
        if sample.delimiter == Some(b',') && plain.good_rows > 0 && has_split_decimals(sample) {
            continue;
        }
        if let Some(layout) = as_pair(sample, width)? {
            return Ok(Layout { is_guessed: true, ..layout });
        }
        if let Some(layout) = as_single_column(sample, width, &plain)? {
            return Ok(Layout { is_guessed: true, ..layout });
        }
    }
    as_plain_lines(samples, lines, plain)
}

/// Whether the semicolons stand within the cells of a table that has another delimiter.
fn has_geotraces(samples: &[Sample]) -> bool {
    let rows =
        samples.iter().filter(|sample| sample.delimiter != Some(b';')).flat_map(|it| &it.rows);
    let mut cells = rows.flat_map(|(_, cells)| cells);
    cells.any(|cell| Positions::parse(cell).is_some_and(|it| it.is_clear && !it.is_single()))
}

/// Whether splitting at commas has cut numbers with decimal commas apart, as when "48,85 2,35"
/// becomes "48", "85 2" and "35".
fn has_split_decimals(sample: &Sample) -> bool {
    let is_two_integers = |cell: &str| {
        cell.contains(' ') && cell.chars().all(|c| c.is_ascii_digit() || " -".contains(c))
    };
    sample
        .rows
        .iter()
        .any(|(_, cells)| cells.len() == 3 && is_two_integers(&cells[1]) && !cells[0].contains('.'))
}

/// Finds the one column that gives a position in at least half of the rows, with at least half as
/// many cells that are clearly positions. It must also read at least as many rows as `plain`, the
/// layout that treats each line as a position. Several such columns are an error.
fn as_single_column(
    sample: &Sample,
    width: usize,
    plain: &Layout,
) -> Result<Option<Layout>, NoPositions> {
    let layouts = (0..width.min(MAX_SEARCHED_COLUMNS))
        .map(|column| with_header_if_any(sample, Columns::One(column)));
    let mut plausible = layouts.filter(|layout| {
        let cells = sample.column(layout, layout.columns.both()[0]);
        layout.good_rows * 2 >= sample.rows.len()
            && layout.good_rows >= plain.good_rows
            && cells.filter(|cell| cell::is_clearly_position(cell)).count() * 2 >= layout.good_rows
    });
    let first = plausible.next();
    if plausible.next().is_some() {
        return Err(NoPositions::SeveralColumns);
    }
    Ok(first)
}

/// The last resort: accepts `plain` if the lines are positions, and otherwise explains why nothing
/// was found.
fn as_plain_lines(
    samples: &[Sample],
    lines: &Sample,
    plain: Layout,
) -> Result<Layout, NoPositions> {
    let is_table = |sample: &&Sample| {
        let width = usual_width(sample);
        let is_even = sample.rows.iter().all(|(_, cells)| cells.len() == width);
        sample.delimiter != Some(b' ') && width > 1 && is_even && sample.rows.len() > 1
    };
    let table = samples.iter().find(is_table);
    // A table with a header has named its columns, and none of them was a position.
    if !table.is_some_and(|table| has_header(table, &plain)) && are_positions(lines, &plain) {
        return Ok(plain);
    }
    if table.is_some() {
        return Err(NoPositions::InAnyColumn);
    }
    let first = lines.rows.iter().find_map(|(row, _)| match plain.read(*row, &mut Vec::new()) {
        Content::Bad(source) => Some(BadLine { line: row.line, source }),
        _ => None,
    });
    Err(if plain.good_rows > 0 {
        NoPositions::InEnoughLines(first)
    } else {
        NoPositions::InAnyLine(first)
    })
}

/// Whether the first row is words, either without any digit or above a column of numbers. R and
/// pandas leave its first cell empty.
fn has_header(table: &Sample, plain: &Layout) -> bool {
    let (row, cells) = &table.rows[0];
    let is_word = |cell: &Cow<str>| {
        cell.is_empty()
            || cell.starts_with(char::is_alphabetic) && !cell.contains(|c: char| c.is_ascii_digit())
    };
    let is_position = || {
        matches!(plain.read(*row, &mut Vec::new()), Content::Point(_, None, _) | Content::Shape(_))
    };
    let has_numbers_below = || table.rows[1].1.iter().any(|cell| number(cell).is_some());
    cells.iter().all(is_word)
        || cells.iter().all(|cell| number(cell).is_none()) && has_numbers_below() && !is_position()
}

/// Whether enough of the lines are positions. Almost any text has a line or two that can be read as
/// one.
fn are_positions(lines: &Sample, plain: &Layout) -> bool {
    let contents =
        lines.rows.iter().map(|(row, _)| (row.text.trim(), plain.read(*row, &mut Vec::new())));
    let mut bad_rows = 0;
    let mut sure_rows = 0;
    for (text, content) in contents {
        match content {
            Content::Bad(_) => bad_rows += 1,
            Content::Point(_, None, _) if !cell::is_geohash_word(text) => sure_rows += 1,
            Content::Shape(_) => sure_rows += 1,
            _ => {}
        }
    }
    // Ids can pass as geohashes and any numbers as degrees, but hardly on nearly every line.
    plain.good_rows > 0 && (sure_rows >= bad_rows || plain.good_rows >= bad_rows * 10)
}

/// The most common number of cells in a row. The larger number wins a tie.
fn usual_width(sample: &Sample) -> usize {
    let widths = || sample.rows.iter().map(|(_, cells)| cells.len());
    widths().max_by_key(|&width| (widths().filter(|&w| w == width).count(), width)).unwrap_or(0)
}

/// Builds the layout for these columns. A row above the first position becomes the header if it has
/// no numbers and has a word in the position column.
fn with_header_if_any(sample: &Sample, columns: Columns) -> Layout {
    let width = usual_width(sample);
    let headerless = sample.layout(None, columns, width);
    let [column, _] = columns.both();
    // The header "WKT" also reads as a geohash.
    let names_position = |cell: &Cow<str>| is_listed(&cell.to_lowercase(), POSITION);
    let first = sample.rows.iter().position(|(row, cells)| {
        let content = headerless.read(*row, &mut Vec::new());
        matches!(content, Content::Point(..) | Content::Shape(_))
            && !cells.get(column).is_some_and(names_position)
    });
    // If the columns are swapped, no row may be valid. The data then starts at the first number.
    let first = first.or_else(|| {
        sample
            .rows
            .iter()
            .position(|(_, cells)| cells.get(column).is_some_and(|cell| number(cell).is_some()))
    });
    let is_header = |cells: &[Cow<str>]| {
        cells.len() == width
            && cells.iter().all(|cell| number(cell).is_none())
            && cells
                .get(column)
                .is_some_and(|cell| cell.is_empty() || cell.starts_with(char::is_alphabetic))
    };
    match sample.rows[..first.unwrap_or(0)].iter().position(|(_, cells)| is_header(cells)) {
        Some(header) => sample.layout(Some(header), columns, width),
        None => headerless,
    }
}

/// Whether at least half of the sample's rows have a cell in this column that passes `test`.
fn is_mostly(sample: &Sample, column: usize, test: impl Fn(&str) -> bool) -> bool {
    let cells = sample.rows.iter().filter_map(|(_, cells)| cells.get(column));
    cells.filter(|cell| test(cell)).count() * 2 >= sample.rows.len()
}

/// Whether a cell is an angle with a degree sign or a hemisphere letter, such as `48.1N`.
fn is_marked_angle(cell: &str) -> bool {
    let is_marked = cell.contains('°') || cell.ends_with(['N', 'S', 'E', 'W']);
    is_marked
        && [Axis::Latitude, Axis::Longitude].iter().any(|&axis| read_angle(cell, axis).is_ok())
}

/// The columns that could hold a coordinate. If there are more than two numeric columns, those of
/// whole numbers are left out, because they are probably ids or counts.
fn coordinate_columns(sample: &Sample, width: usize) -> Vec<usize> {
    let is_numeric = |cell: &str| number(cell).is_some() || is_marked_angle(cell);
    let mut columns: Vec<_> = (0..width.min(MAX_SEARCHED_COLUMNS)).collect();
    columns.retain(|&column| is_mostly(sample, column, is_numeric));
    if columns.len() > 2 {
        columns.retain(|&column| {
            let mut cells = sample.rows.iter().filter_map(|(_, cells)| cells.get(column));
            cells.any(|cell| cell.contains(['.', ',']) || is_marked_angle(cell))
        });
    }
    columns
}

/// Finds the position in two numeric columns, provided that no other column could be a coordinate.
/// The two must be adjacent unless each has a hemisphere column.
fn as_pair(sample: &Sample, width: usize) -> Result<Option<Layout>, NoPositions> {
    let columns = coordinate_columns(sample, width);
    if columns.len() > 2 {
        return Err(NoPositions::ManyNumbers);
    }
    let [first, second] = columns[..] else { return Ok(None) };
    let lat_first = with_header_if_any(sample, Columns::Pair { lat: first, lon: second });
    let lon_first = with_header_if_any(sample, Columns::Pair { lat: second, lon: first });
    let has_letters =
        |layout: &Layout| layout.coordinates.iter().all(|axis| axis.hemisphere_column.is_some());
    if has_letters(&lat_first) || has_letters(&lon_first) {
        // Both orders may find letters nearby. The second column is then the latitude only if it is
        // directly followed by N or S.
        let lat_precedes_letter = |layout: &Layout| {
            layout.coordinates[0].hemisphere_column == Some(layout.columns.both()[0] + 1)
        };
        let is_lat_first = has_letters(&lat_first) && !lat_precedes_letter(&lon_first);
        return Ok(Some(if is_lat_first { lat_first } else { lon_first }));
    }
    if second != first + 1 {
        return Ok(None);
    }
    if lat_first.good_rows + lon_first.good_rows == 0 && sample.system.is_none() {
        let is_large =
            is_mostly(sample, first, |cell| number(cell).is_some_and(|n| n.abs() > 360.0));
        let is_nameless = lat_first.headers.is_empty();
        return if is_large && is_nameless { Err(NoPositions::NotDegrees) } else { Ok(None) };
    }
    let is_lat_first = lat_first.good_rows >= lon_first.good_rows;
    // In a given CRS, x comes first. For degrees, `order::settle` decides later, using more rows.
    let layout = if sample.system.is_some() { lon_first } else { lat_first };
    let likeness = if sample.system.is_some() {
        Likeness::Degrees
    } else {
        plausible::of_pair(sample, &layout)
    };
    if likeness == Likeness::Unsupported {
        let columns = if is_lat_first { [first, second] } else { [second, first] };
        let names = columns.map(|column| layout.name_of(column));
        return Err(NoPositions::UnsupportedPair {
            names,
            numbers: columns.map(|column| column + 1),
        });
    }
    let allows_other_notations = layout.headers.is_empty() && sample.system.is_none();
    Ok((likeness == Likeness::Degrees).then_some(Layout { allows_other_notations, ..layout }))
}
