//! The position in a table whose header, if it has one, does not point to it.

use std::borrow::Cow;

use super::headers::WAY_OUT;
use super::layout::{Columns, Content, Layout, number};
use super::sample::Sample;
use crate::notation::{Axis, read_angle};

pub(super) const NOT_DEGREES: &str =
    "its numbers are too large for degrees; name their CRS with --from, as in --from EPSG:32633";

/// Columns past this many are not searched.
const WIDEST: usize = 64;

pub(super) fn by_numbers(samples: &[Sample], lat: usize, lon: usize) -> Result<Layout, String> {
    let columns = if lat == lon { Columns::One(lat) } else { Columns::Pair { lat, lon } };
    let wide_enough = samples.iter().filter(|sample| usual_width(sample) > lat.max(lon));
    let layouts = wide_enough.rev().map(|sample| with_header_if_any(sample, columns));
    let best = layouts.max_by_key(|layout| layout.good_rows);
    best.ok_or_else(|| format!("it has no column {}", lat.max(lon) + 1))
}

pub(super) fn by_content(samples: &[Sample], lines: &Sample) -> Result<Layout, String> {
    let plain = lines.layout(None, Columns::One(0), 1);
    for sample in samples {
        // Spaces part the words of most notations, so they delimit only x and y.
        let width = usual_width(sample);
        if width < 2 || sample.delimiter == Some(b' ') && sample.from.is_none() {
            continue;
        }
        // In "48,85 2,35" the commas mark decimals, and "85 2" is no cell.
        let is_split = |cell: &str| {
            cell.contains(' ') && cell.chars().all(|c| c.is_ascii_digit() || " -".contains(c))
        };
        let has_split = |(_, cells): &(_, Vec<Cow<str>>)| {
            cells.len() == 3 && is_split(&cells[1]) && !cells[0].contains('.')
        };
        if sample.delimiter == Some(b',')
            && plain.good_rows > 0
            && sample.rows.iter().any(has_split)
        {
            continue;
        }
        if let Some(layout) = as_pair(sample, width)? {
            return Ok(layout);
        }
        let singles = (0..width.min(WIDEST)).map(|at| with_header_if_any(sample, Columns::One(at)));
        let mut singles = singles.filter(|layout| {
            layout.good_rows * 2 >= sample.rows.len() && layout.good_rows >= plain.good_rows
        });
        match (singles.next(), singles.next()) {
            (Some(layout), None) => return Ok(layout),
            (Some(_), Some(_)) => {
                return Err("several columns may hold the position; give the right one to both \
                    --lat-column and --lon-column"
                    .into());
            }
            _ => {}
        }
    }
    if plain.good_rows > 0 {
        return Ok(plain);
    }
    let first = lines.rows.iter().find_map(|(row, _)| match plain.read(*row, &mut Vec::new()) {
        Content::Bad(cause) => Some(format!(" (line {}: {cause})", row.line)),
        _ => None,
    });
    Err(format!("found no position{}; in a table, {WAY_OUT}", first.unwrap_or_default()))
}

/// The number of cells in most rows.
fn usual_width(sample: &Sample) -> usize {
    let widths = || sample.rows.iter().map(|(_, cells)| cells.len());
    widths().max_by_key(|&width| (widths().filter(|&w| w == width).count(), width)).unwrap_or(0)
}

/// The row above the first position is the header, if it has words where the position belongs.
fn with_header_if_any(sample: &Sample, columns: Columns) -> Layout {
    let width = usual_width(sample);
    let bare = sample.layout(None, columns, width);
    let first = sample.rows.iter().position(|(row, _)| {
        matches!(bare.read(*row, &mut Vec::new()), Content::Point(..) | Content::Shape(_))
    });
    let (Columns::Pair { lat: column, .. } | Columns::One(column)) = columns;
    let is_header = |cells: &[Cow<str>]| {
        cells.len() == width
            && cells.iter().all(|cell| number(cell).is_none())
            && cells.get(column).is_some_and(|cell| cell.starts_with(char::is_alphabetic))
    };
    match sample.rows[..first.unwrap_or(0)].iter().position(|(_, cells)| is_header(cells)) {
        Some(header) => sample.layout(Some(header), columns, width),
        None => bare,
    }
}

/// Two columns of numbers side by side, where no others compete.
fn as_pair(sample: &Sample, width: usize) -> Result<Option<Layout>, String> {
    let cells = |column: usize| sample.rows.iter().filter_map(move |(_, cells)| cells.get(column));
    let is_angle = |cell: &str| {
        let is_marked = cell.contains('°') || cell.ends_with(['N', 'S', 'E', 'W']);
        is_marked && [Axis::Latitude, Axis::Longitude].iter().any(|&a| read_angle(cell, a).is_ok())
    };
    let mostly = |column: usize, test: &dyn Fn(&str) -> bool| {
        cells(column).filter(|cell| test(cell)).count() * 2 >= sample.rows.len()
    };
    let mut numeric: Vec<_> = (0..width.min(WIDEST)).collect();
    numeric.retain(|&column| mostly(column, &|cell| number(cell).is_some() || is_angle(cell)));
    if numeric.len() > 2 {
        // Identifiers and counts are whole numbers.
        numeric.retain(|&column| cells(column).any(|c| c.contains(['.', ',']) || is_angle(c)));
        if numeric.len() != 2 {
            return Err(format!("no header says which numbers are the position; {WAY_OUT}"));
        }
    }
    let (first, second) = match numeric[..] {
        [first, second] if second == first + 1 => (first, second),
        _ => return Ok(None),
    };
    let straight = with_header_if_any(sample, Columns::Pair { lat: first, lon: second });
    let swapped = with_header_if_any(sample, Columns::Pair { lat: second, lon: first });
    // One odd row is likelier a mistake than a sign of the order.
    let is_swapped = sample.from.is_some() || swapped.good_rows > straight.good_rows * 2;
    let mut layout = if is_swapped { swapped } else { straight };
    if layout.good_rows == 0 && sample.from.is_none() {
        let is_large = mostly(first, &|cell| number(cell).is_some_and(|n| n.abs() > 360.0));
        return if is_large { Err(NOT_DEGREES.into()) } else { Ok(None) };
    }
    let is_customary =
        width == 2 && layout.headers.is_empty() && is_swapped == sample.from.is_some();
    let order = match (&sample.from, is_swapped) {
        (Some(_), _) => "x and y",
        (None, true) => "longitude and latitude",
        (None, false) => "latitude and longitude",
    };
    layout.note = (!is_customary).then(|| {
        format!(
            "read columns {} and {} as {order}; if that is wrong, {WAY_OUT}",
            first + 1,
            second + 1
        )
    });
    layout.is_loose = layout.headers.is_empty() && !is_swapped;
    Ok(Some(layout))
}
