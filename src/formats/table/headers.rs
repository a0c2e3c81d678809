//! Which columns a header gives the position.

use std::borrow::Cow;

use super::columns::Columns;
use super::syntax::quoted;
use super::vocabulary::{self as names, Words};
use crate::formats::format::TableOptions;

pub(super) const WAY_OUT: &str = "name the columns with --lat-column and --lon-column";

/// The columns that have one of `names` as their whole name, or else as a word of it.
fn matching(headers: &[Words], names: &str) -> Vec<usize> {
    let those = |test: &dyn Fn(&Words) -> bool| -> Vec<usize> {
        (0..headers.len()).filter(|&column| test(&headers[column])).collect()
    };
    let whole = those(&|words| words.is(names));
    if whole.is_empty() { those(&|words| words.0.len() < 6 && words.has(names)) } else { whole }
}

/// Those that hold the coordinate itself, and not its hemisphere, its minutes or its error.
fn of_axis(headers: &[Words], axis: &str) -> Vec<usize> {
    let mut columns = matching(headers, axis);
    let has_degrees = columns.iter().any(|&column| headers[column].has(names::DEGREES));
    let is_companion = |words: &Words| {
        let is_part = words.has(names::MINUTES) || words.has(names::SECONDS);
        words.has(names::HEMISPHERE)
            || words.has(names::ACCURACY)
            || has_degrees && is_part && !words.has(names::DEGREES)
    };
    if columns.iter().any(|&column| !is_companion(&headers[column])) {
        columns.retain(|&column| !is_companion(&headers[column]));
    }
    columns
}

/// Names that are one word and differ only in the axis, as `reclat` and `reclong` do.
fn run_together(headers: &[Words]) -> [Vec<usize>; 2] {
    let wholes: Vec<_> = headers.iter().take(200).map(|words| words.0.concat()).collect();
    let twins = [("latitude", "longitude"), ("lat", "lon"), ("lat", "long"), ("lat", "lng")];
    let pairs = wholes.iter().enumerate().filter_map(|(lat, whole)| {
        let mut twins =
            twins.iter().filter(|(own, _)| whole.starts_with(own) || whole.ends_with(own));
        let twin = |(own, other): &(&str, &str)| whole.replacen(own, other, 1);
        Some((lat, twins.find_map(|pair| wholes.iter().position(|each| *each == twin(pair)))?))
    });
    <(Vec<_>, Vec<_>)>::from_iter(pairs).into()
}

/// The column that a flag's value names, or else numbers from 1.
pub(super) fn chosen(cells: &[Cow<str>], wanted: &str) -> Option<usize> {
    numbered(wanted).filter(|&column| column < cells.len()).or_else(|| {
        let lower = wanted.trim().to_lowercase();
        let exact = cells.iter().position(|cell| cell == wanted);
        exact.or_else(|| cells.iter().position(|cell| cell.to_lowercase() == lower))
    })
}

pub(super) fn numbered(wanted: &str) -> Option<usize> {
    wanted.trim().parse::<usize>().ok()?.checked_sub(1)
}

/// Where the position may be, with the reason to refuse it, if any.
pub(super) type Proposal = (Columns, Option<String>);

/// For a row that may be the header. `has_system` says that x and y could be read.
pub(super) fn proposals(
    cells: &[Cow<str>],
    options: &TableOptions,
    has_system: bool,
) -> Vec<Proposal> {
    let headers: Vec<_> = cells.iter().map(|cell| Words::of(cell)).collect();
    let is_chosen = options.lat_column.is_some() || options.lon_column.is_some();
    let axes = |lats, lons| [of_axis(&headers, lats), of_axis(&headers, lons)];
    let mut kinds =
        [axes(names::LATITUDE, names::LONGITUDE), run_together(&headers), axes(names::Y, names::X)];
    if has_system {
        kinds.rotate_right(1);
    }
    let mut proposals = Vec::new();
    for [lats, lons] in kinds {
        let or_chosen = |flag: &Option<String>, found| match flag {
            Some(wanted) => chosen(cells, wanted).into_iter().collect(),
            None => found,
        };
        let lats = or_chosen(&options.lat_column, lats);
        let lons = or_chosen(&options.lon_column, lons);
        let (Some(&lat), Some(&lon)) = (lats.first(), lons.first()) else { continue };
        // A lone cell with both names is a header parted by the wrong delimiter.
        if lat == lon && (is_chosen || cells.len() > 1 || !cells[0].contains([',', ';', '\t', '|']))
        {
            return vec![(Columns::One(lat), None)];
        }
        if lat != lon {
            let refusal =
                [lats, lons].into_iter().find(|columns| columns.len() > 1).map(|rivals| {
                    let [first, second] = [0, 1].map(|index| quoted(&cells[rivals[index]]));
                    format!("both {first} and {second} may hold the position; {WAY_OUT}")
                });
            proposals.push((Columns::Pair { lat, lon }, refusal));
            break;
        }
    }
    let singles = if is_chosen { Vec::new() } else { matching(&headers, names::POSITION) };
    proposals.extend(singles.into_iter().take(8).map(|column| (Columns::One(column), None)));
    proposals
}

/// The column that labels a row.
pub(in crate::formats) fn name_column(headers: &[String]) -> Option<usize> {
    let headers: Vec<_> = headers.iter().map(|header| Words::of(header)).collect();
    names::NAME.split_whitespace().find_map(|name| matching(&headers, name).first().copied())
}
