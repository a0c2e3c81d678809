//! Parses the `lon,lat,height` tuples in KML coordinates. Tuples should be separated by whitespace,
//! but some programs put commas between tuples or spaces inside them.

use crate::coords::LatLon;
use crate::features::Builder;
use crate::formats::numbers::PositionError;
use crate::formats::xml::{self, Element};

#[derive(Debug, thiserror::Error)]
enum TupleError {
    #[error(transparent)]
    Position(#[from] PositionError),
    #[error("{count} numbers in a row are not tuples of two or three")]
    Uneven { count: usize },
}

/// Returns the positions in the element's text, and reports invalid tuples to `builder`.
pub(super) fn read(element: &Element, builder: &mut Builder) -> Vec<LatLon> {
    let text = element.text();
    // If every word is a complete tuple, commas between the words can be ignored.
    let words =
        || text.split_whitespace().map(|word| word.trim_matches(',')).filter(|w| !w.is_empty());
    let are_tuples = words().all(|word| matches!(word.matches(',').count(), 1 | 2));
    let runs: Box<dyn Iterator<Item = &str>> =
        if are_tuples { Box::new(words()) } else { Box::new(runs(text)) };
    let mut positions = Vec::new();
    let mut values = Vec::new();
    for run in runs {
        values.clear();
        values.extend(run.trim_end_matches(',').split(',').map(str::trim));
        if let Err(cause) = push_positions(&values, &mut positions) {
            builder.problem(element.line.into(), cause);
        }
    }
    positions
}

fn push_positions(values: &[&str], positions: &mut Vec<LatLon>) -> Result<(), TupleError> {
    match *values {
        [lon] => positions.push(xml::position("", lon)?),
        [lon, lat] | [lon, lat, _] => positions.push(xml::position(lat, lon)?),
        _ => positions.extend(split_joined_tuples(values)?),
    }
    Ok(())
}

/// Returns the heights of the tuples. The result is empty unless all `count` tuples have a height
/// and the heights are not all equal.
pub(super) fn heights(element: &Element, count: usize) -> Vec<f32> {
    let heights =
        runs(element.text()).map_while(|tuple| tuple.split(',').nth(2)?.trim().parse().ok());
    let heights: Vec<f32> = heights.collect();
    let differ = heights.iter().any(|height| *height != heights[0]);
    if differ && heights.len() == count { heights } else { Vec::new() }
}

/// Splits the text at whitespace that is not next to a comma, so `1, 2 3, 4` gives two runs.
fn runs(text: &str) -> impl Iterator<Item = &str> {
    let offset = move |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
    let mut words = text.split_whitespace().peekable();
    std::iter::from_fn(move || {
        let first = words.next()?;
        let mut last = first;
        while let Some(word) = words.next_if(|next| last.ends_with(',') || next.starts_with(',')) {
            last = word;
        }
        Some(&text[offset(first)..offset(last) + last.len()])
    })
}

/// Splits a list of values with only commas between them into tuples of two or three. If both sizes
/// fit, the one that gives the shorter path wins, since the wrong one zigzags across the world.
fn split_joined_tuples(values: &[&str]) -> Result<Vec<LatLon>, TupleError> {
    let split_into = |size: usize| -> Option<Vec<LatLon>> {
        let tuples =
            Some(values.chunks_exact(size)).filter(|tuples| tuples.remainder().is_empty())?;
        tuples.map(|tuple| xml::position(tuple[1], tuple[0]).ok()).collect()
    };
    let length = |path: &Vec<LatLon>| -> f64 {
        let step = |[a, b]: &[LatLon; 2]| (a.lat() - b.lat()).hypot(a.lon() - b.lon());
        path.array_windows().map(step).sum()
    };
    let shorter =
        [3, 2].into_iter().filter_map(split_into).min_by(|a, b| length(a).total_cmp(&length(b)));
    shorter.ok_or(TupleError::Uneven { count: values.len() })
}
