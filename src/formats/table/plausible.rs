//! Judges whether two columns of numbers are degrees, when their headers do not say so. Most tables
//! have two columns of small numbers, so being in range proves nothing.

use super::layout::Layout;
use super::sample::Sample;
use super::syntax::number;
use super::vocabulary::{self as names, Words};

/// Fractions and scores are this close to zero. As degrees they would lie in the Gulf of Guinea,
/// where there is little to map.
const NEAR_ZERO: f64 = 2.0;
/// Positions are seldom written with fewer decimals, which would be 10 m or worse.
const PRECISE_DECIMALS: usize = 4;
/// Fewer rows than this show no pattern.
const MIN_PATTERN_ROWS: usize = 5;

#[derive(PartialEq)]
pub(super) enum Likeness {
    Degrees,
    /// The numbers could be degrees, but the table gives no reason to think so.
    Unsupported,
    Other,
}

pub(super) fn of_pair(sample: &Sample, layout: &Layout) -> Likeness {
    let pair = Pair { sample, layout };
    let headers = layout.columns.both().map(|column| layout.headers.get(column));
    let words = headers.map(|header| Words::of(header.map_or("", |header| header)));
    let has_names = words.iter().any(|words| !words.0.is_empty() && !words.is(names::UNNAMED));
    if !layout.headers.is_empty() && pair.has_row_numbers() {
        return Likeness::Other;
    }
    if !has_names {
        let is_likely = layout.width == 2 || pair.has_decimals(1);
        return if is_likely { Likeness::Degrees } else { Likeness::Other };
    }
    if !pair.has_decimals(PRECISE_DECIMALS) || pair.is_near_zero() {
        return Likeness::Other;
    }
    let is_measured = words.iter().any(|words| words.has(names::MEASURE));
    let hints_at_position = words.iter().all(|words| words.has(names::POSITION_HINT));
    let lists_places = layout.headers.iter().any(|header| Words::of(header).has(names::PLACE));
    if !is_measured && (hints_at_position || lists_places || pair.has_marked_angles()) {
        Likeness::Degrees
    } else {
        Likeness::Unsupported
    }
}

/// Whether the numbers under "x" and "y" may well be those of a screen, a plot or a floor plan.
pub(super) fn may_be_plot(sample: &Sample, layout: &Layout) -> bool {
    let pair = Pair { sample, layout };
    let is_whole = pair.cells().all(|cell| cell.parse::<i64>().is_ok());
    let has_pattern = layout.good_rows >= MIN_PATTERN_ROWS;
    is_whole || has_pattern && (pair.is_near_zero() || !pair.has_decimals(PRECISE_DECIMALS))
}

/// The cells of a layout's two position columns.
struct Pair<'a> {
    sample: &'a Sample<'a>,
    layout: &'a Layout,
}

impl Pair<'_> {
    fn cells(&self) -> impl Iterator<Item = &str> {
        let columns = self.layout.columns.both().into_iter();
        columns.flat_map(|column| self.sample.column(self.layout, column))
    }

    /// Whether more than half of the numbers have at least this many decimals.
    fn has_decimals(&self, count: usize) -> bool {
        let decimals = |cell: &str| cell.rsplit_once(['.', ',']).map_or(0, |(_, end)| end.len());
        let is_precise = |cell: &&str| {
            if number(cell).is_some() { decimals(cell) >= count } else { has_digit(cell) }
        };
        self.cells().filter(is_precise).count() * 2
            > self.cells().filter(|cell| has_digit(cell)).count()
    }

    /// Whether most cells are not plain numbers, and so have a degree sign or a hemisphere.
    fn has_marked_angles(&self) -> bool {
        let is_marked = |cell: &&str| number(cell).is_none() && has_digit(cell);
        self.cells().filter(is_marked).count() * 2 > self.cells().count()
    }

    fn is_near_zero(&self) -> bool {
        self.cells().all(|cell| number(cell).is_some_and(|value| value.abs() < NEAR_ZERO))
    }

    /// Whether either column counts the rows, as the first one that R or pandas writes does.
    fn has_row_numbers(&self) -> bool {
        self.layout.columns.both().into_iter().any(|column| {
            let cells = self.sample.column(self.layout, column);
            let numbers: Option<Vec<u32>> = cells.map(|cell| cell.parse().ok()).collect();
            numbers.is_some_and(|numbers| {
                numbers.len() >= MIN_PATTERN_ROWS
                    && (0..=1).any(|first| {
                        (first..).zip(&numbers).all(|(expected, &found)| expected == found)
                    })
            })
        })
    }
}

fn has_digit(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
}
