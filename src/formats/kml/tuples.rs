//! Parses the `lon,lat,height` tuples in KML coordinates. Tuples should be separated by whitespace,
//! but some programs put commas between tuples or spaces inside them.

use crate::formats::numbers::PositionError;
use crate::formats::tracer::{NO_HEIGHT, Tracer, Xy};
use crate::formats::xml;

#[derive(Debug, thiserror::Error)]
enum TupleError {
    #[error(transparent)]
    Position(#[from] PositionError),
    #[error("{count} numbers in a row are not tuples of two or three")]
    Uneven { count: usize },
    #[error("a position has {count} numbers, rather than two or three")]
    TooMany { count: usize },
}

#[derive(Default)]
pub(super) struct Tuples {
    pub points: Vec<Xy>,
    /// There is one for each point.
    pub heights: Vec<f64>,
}

impl Tuples {
    /// Reads the tuples of a point, or those of a line or a ring if `is_path` is set. An invalid
    /// tuple is reported to `tracer`.
    pub fn read(text: &str, is_path: bool, tracer: &mut Tracer) -> Self {
        // If every word is a complete tuple, commas between the words can be ignored.
        let words =
            || text.split_whitespace().map(|word| word.trim_matches(',')).filter(|w| !w.is_empty());
        let are_tuples = words().all(|word| matches!(word.matches(',').count(), 1 | 2));
        let is_one_run = !are_tuples && runs(text).nth(1).is_none();
        let runs: Box<dyn Iterator<Item = &str>> =
            if are_tuples { Box::new(words()) } else { Box::new(runs(text)) };
        let mut tuples = Self::default();
        let mut values = Vec::new();
        for run in runs {
            values.clear();
            values.extend(run.trim_end_matches(',').split(',').map(str::trim));
            let outcome = match values.len() {
                ..=3 => tuples.push(&values).map_err(TupleError::from),
                // Among other tuples, four numbers are one position with a time or an accuracy.
                count if !is_path || count == 4 && !is_one_run => {
                    Err(TupleError::TooMany { count })
                }
                _ => split_joined_tuples(&values).map(|joined| tuples.append(joined)),
            };
            if let Err(cause) = outcome {
                tracer.fault(cause);
            }
        }
        tuples
    }

    /// Adds one tuple. A height that cannot be read is left out.
    pub fn push(&mut self, values: &[&str]) -> Result<(), PositionError> {
        let value = |index: usize| values.get(index).copied().unwrap_or_default();
        self.points.push(xml::point(value(1), value(0))?);
        self.heights.push(value(2).parse().unwrap_or(NO_HEIGHT));
        Ok(())
    }

    fn append(&mut self, other: Self) {
        self.points.extend(other.points);
        self.heights.extend(other.heights);
    }

    /// Whether all tuples have a height, and the heights are not all equal.
    pub fn have_profile(&self) -> bool {
        self.heights.iter().all(|height| height.is_finite())
            && self.heights.iter().any(|height| *height != self.heights[0])
    }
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
fn split_joined_tuples(values: &[&str]) -> Result<Tuples, TupleError> {
    let split_into = |size: usize| {
        let mut tuples = Tuples::default();
        values.chunks(size).try_for_each(|tuple| tuples.push(tuple)).ok()?;
        let are_degrees = tuples.points.iter().all(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0);
        (are_degrees && values.len().is_multiple_of(size)).then_some(tuples)
    };
    let length = |tuples: &Tuples| -> f64 {
        let step = |[from, to]: &[Xy; 2]| (to[0] - from[0]).hypot(to[1] - from[1]);
        tuples.points.array_windows().map(step).sum()
    };
    let shorter =
        [3, 2].into_iter().filter_map(split_into).min_by(|a, b| length(a).total_cmp(&length(b)));
    shorter.ok_or(TupleError::Uneven { count: values.len() })
}
