//! The position in a table whose header, if it has one, does not point to it.

use std::borrow::Cow;

use super::cell::{self, Content};
use super::columns::Columns;
use super::headers::WAY_OUT;
use super::layout::Layout;
use super::sample::Sample;
use super::syntax::number;
use super::vocabulary::{self as names, Words};
use crate::formats::tracer::NOT_DEGREES;
use crate::notation::{Axis, read_angle};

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
        if width < 2 || sample.delimiter == Some(b' ') && sample.system.is_none() {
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
            return Ok(Layout { is_guessed: true, ..layout });
        }
        let singles = (0..width.min(WIDEST)).map(|at| with_header_if_any(sample, Columns::One(at)));
        let mut singles = singles.filter(|layout| {
            let cells = sample.column(layout, layout.columns.both()[0]);
            layout.good_rows * 2 >= sample.rows.len()
                && layout.good_rows >= plain.good_rows
                && cells.filter(|cell| cell::is_evident(cell)).count() * 2 >= layout.good_rows
        });
        match (singles.next(), singles.next()) {
            (Some(layout), None) => return Ok(Layout { is_guessed: true, ..layout }),
            (Some(_), Some(_)) => {
                return Err("several columns may hold the position; give the right one to both \
                    --lat-column and --lon-column"
                    .into());
            }
            _ => {}
        }
    }
    let is_table = |sample: &&Sample| {
        let width = usual_width(sample);
        let is_even = sample.rows.iter().all(|(_, cells)| cells.len() == width);
        sample.delimiter != Some(b' ') && width > 1 && is_even && sample.rows.len() > 1
    };
    let table = samples.iter().find(is_table);
    // Its header has said what its columns are, and none is a position.
    let has_header = |table: &Sample| {
        table.rows[0].1.iter().all(|cell| {
            cell.starts_with(char::is_alphabetic) && !cell.contains(|c: char| c.is_ascii_digit())
        })
    };
    if !table.is_some_and(has_header) && are_positions(lines, &plain) {
        return Ok(plain);
    }
    if table.is_some() {
        return Err(format!("no column holds a position; if one does, {WAY_OUT}"));
    }
    let first = lines.rows.iter().find_map(|(row, _)| match plain.read(*row, &mut Vec::new()) {
        Content::Bad(cause) => Some(format!(" (line {}: {cause})", row.line)),
        _ => None,
    });
    let verdict = if plain.good_rows > 0 {
        "too few of its lines are positions"
    } else {
        "found no position"
    };
    Err(format!("{verdict}{}; in a table, {WAY_OUT}", first.unwrap_or_default()))
}

/// Almost any text has a line or two that can be read as a position.
fn are_positions(lines: &Sample, plain: &Layout) -> bool {
    let contents =
        lines.rows.iter().map(|(row, _)| (row.text.trim(), plain.read(*row, &mut Vec::new())));
    let mut bad_rows = 0;
    let mut sure_rows = 0;
    for (text, content) in contents {
        match content {
            Content::Bad(_) => bad_rows += 1,
            Content::Point(_, None) if !cell::is_word_like(text) => sure_rows += 1,
            Content::Shape(_) => sure_rows += 1,
            _ => {}
        }
    }
    // Ids may pass as geohashes, and any numbers as degrees, but hardly on every line.
    plain.good_rows > 0 && (sure_rows >= bad_rows || plain.good_rows >= bad_rows * 10)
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
    let [column, _] = columns.both();
    // With the columns the wrong way round no row may read, and the header is there all the same.
    let first = first.or_else(|| {
        sample
            .rows
            .iter()
            .position(|(_, cells)| cells.get(column).is_some_and(|cell| number(cell).is_some()))
    });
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
        if numeric.len() > 2 {
            return Err(format!(
                "no header says which numbers are a position, if any are; {WAY_OUT}"
            ));
        }
    }
    let [first, second] = numeric[..] else { return Ok(None) };
    let straight = with_header_if_any(sample, Columns::Pair { lat: first, lon: second });
    let swapped = with_header_if_any(sample, Columns::Pair { lat: second, lon: first });
    let has_letters =
        |layout: &Layout| layout.coordinates.iter().all(|axis| axis.hemisphere_column.is_some());
    if has_letters(&straight) || has_letters(&swapped) {
        let is_after = |layout: &Layout| {
            layout.coordinates[0].hemisphere_column == Some(layout.columns.both()[0] + 1)
        };
        return Ok(Some(if has_letters(&straight) && !is_after(&swapped) {
            straight
        } else {
            swapped
        }));
    }
    if second != first + 1 {
        return Ok(None);
    }
    if straight.good_rows + swapped.good_rows == 0 && sample.system.is_none() {
        let is_large = mostly(first, &|cell| number(cell).is_some_and(|n| n.abs() > 360.0));
        let is_nameless = straight.headers.is_empty();
        return if is_large && is_nameless { Err(NOT_DEGREES.into()) } else { Ok(None) };
    }
    // For degrees, the order is settled later, on more rows than these.
    let layout = if sample.system.is_some() { swapped } else { straight };
    let is_likely = sample.system.is_some() || look_like_degrees(sample, &layout);
    let is_loose = layout.headers.is_empty() && sample.system.is_none();
    Ok(is_likely.then_some(Layout { is_loose, ..layout }))
}

/// Most tables have two columns of small numbers, so those need more to show for it.
fn look_like_degrees(sample: &Sample, layout: &Layout) -> bool {
    /// Shares and scores are this near to zero. So is the Gulf of Guinea, where little is mapped.
    const NEAR_ZERO: f64 = 2.0;
    let columns = layout.columns.both();
    let has_names = columns.iter().filter_map(|&at| layout.headers.get(at)).any(|header| {
        let words = Words::of(header);
        !words.0.is_empty() && !words.is(names::UNNAMED)
    });
    let cells = || columns.into_iter().flat_map(|at| sample.column(layout, at));
    let fewest_decimals = match (has_names, layout.width) {
        (true, _) => 4,
        (false, 2) => return true,
        (false, _) => 1,
    };
    let is_fine = |cell: &&str| {
        let decimals = cell.rsplit_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
        number(cell).is_none() || decimals >= fewest_decimals
    };
    let is_near_zero =
        cells().all(|cell| number(cell).is_some_and(|value| value.abs() < NEAR_ZERO));
    cells().filter(is_fine).count() * 2 > cells().count() && !(has_names && is_near_zero)
}
