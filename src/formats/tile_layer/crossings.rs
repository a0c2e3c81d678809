//! A `Crossing` is a place where a piece of a feature meets the edge of its tile. Two pieces belong to
//! one feature if they have the same attributes, and crossings that face each other.

use std::cmp::Ordering;

use super::clipping::{Direction, Path, Point, Side, Stretch, are_parallel};

/// Each tile rounds and simplifies a line by itself, which moves it by up to this many of the
/// tile's integer units.
const SLACK_UNITS: f64 = 2.0;
/// A line at a shallow angle may pass the edge this much further along it.
const MAX_SLACK_FACTOR: f64 = 128.0;

#[derive(Clone, Default)]
pub(super) struct Crossing {
    /// The columns and rows to the tile that the feature goes on in.
    pub step: [i8; 2],
    /// The stretch of the edge, in tile widths. For a line or a point, both ends are the same.
    span: [f64; 2],
    /// How far from `span` the other tile may have the crossing.
    slack: f64,
    /// Whether the tile's buffer shows that the feature goes on.
    is_certain: bool,
    /// For a line, which of the piece's paths crosses here, and whether the path ends or starts.
    pub path: usize,
    pub is_exit: bool,
    /// The direction of a line that runs straight through a corner of the tile. Two lines that cross
    /// each other there differ in nothing else.
    heading: Option<Direction>,
    /// The piece's index in its tile, its id, and a hash of its attributes.
    pub piece: usize,
    pub id: Option<u64>,
    pub attributes: u64,
    /// Tells apart crossings that are the same in all else, such as those of duplicate points.
    twin: usize,
}

impl Crossing {
    /// A point on the edge may be stored in the tiles on both sides, or in only one of them.
    pub fn of_point(point: Point) -> Vec<Self> {
        Self::at(point, 0.0, |_| 0.0)
    }

    /// `unit` is the size of the tile's integer unit, in tile widths.
    pub fn of_stretch(stretch: &Stretch, index: usize, unit: f64) -> Vec<Self> {
        let path = &stretch.path;
        let ends = [[path[0], path[1]], [path[path.len() - 1], path[path.len() - 2]]];
        let mut crossings = Vec::new();
        for (is_exit, [end, inner]) in [false, true].into_iter().zip(ends) {
            let slack = |side: Side| {
                let slope = ((side.along(inner) - side.along(end)) / side.beyond(inner)).abs();
                unit * SLACK_UNITS * (1.0 + slope).min(MAX_SLACK_FACTOR)
            };
            let is_certain = stretch.is_cut[usize::from(is_exit)];
            let here = Self::at(end, unit * SLACK_UNITS, slack);
            let is_through_corner = here.len() > 1 && stretch.is_straight[usize::from(is_exit)];
            let heading = is_through_corner.then(|| end - inner);
            let complete =
                |crossing| Self { path: index, is_exit, is_certain, heading, ..crossing };
            crossings.extend(here.into_iter().map(complete));
        }
        crossings
    }

    /// `goes_beyond` says whether the feature reaches past a side before it is clipped.
    pub fn of_ring(ring: &Path, unit: f64, goes_beyond: impl Fn(Side) -> bool) -> Vec<Self> {
        let mut crossings = Vec::new();
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let Some(side) = Side::ALL.into_iter().find(|side| side.has(from) && side.has(to))
            else {
                continue;
            };
            let [from, to] = [from, to].map(|end| side.along(end));
            crossings.push(Self {
                step: side.step(),
                span: [from.min(to), from.max(to)],
                slack: unit,
                is_certain: goes_beyond(side),
                ..Self::default()
            });
        }
        crossings
    }

    /// The crossing at a point, if that lies on the edge. Within `near` of a corner, the other tiles
    /// may have the feature on either side of it, so there is a crossing to each of the three.
    fn at(point: Point, near: f64, slack: impl Fn(Side) -> f64) -> Vec<Self> {
        if !Side::ALL.iter().any(|side| side.has(point)) {
            return Vec::new();
        }
        let certain = Self { is_certain: true, ..Self::default() };
        let across = |side: Side| Self {
            step: side.step(),
            span: [side.along(point); 2],
            slack: if side.has(point) { slack(side) } else { near },
            ..certain.clone()
        };
        let sides = Side::ALL.into_iter().filter(|side| side.beyond(point) >= -near);
        let mut crossings: Vec<_> = sides.map(across).collect();
        if let [first, second] = &crossings[..] {
            crossings.push(Self { step: [first.step[0], second.step[1]], ..certain });
        }
        crossings
    }

    pub fn is_certain(&self) -> bool {
        self.is_certain
    }

    fn group(&self) -> ([i8; 2], u64) {
        (self.step, self.attributes)
    }

    fn order(&self, other: &Self) -> Ordering {
        let by_start = self.span[0].total_cmp(&other.span[0]);
        self.group().cmp(&other.group()).then(by_start).then(self.id.cmp(&other.id))
    }

    /// Some encoders number the features of each tile anew, so different ids rule a match out only
    /// where no buffer shows that the feature goes on.
    fn may_continue_in(&self, other: &Self) -> bool {
        let gap = self.span[0].max(other.span[0]) - self.span[1].min(other.span[1]);
        let headings = self.heading.zip(other.heading);
        gap <= self.slack.max(other.slack)
            && headings.is_none_or(|(own, other)| are_parallel(own, other))
            && (self.id == other.id || self.is_certain && other.is_certain)
    }

    /// The lower this is, the better the two fit each other.
    fn misfit(&self, other: &Self) -> impl PartialOrd {
        let distance = (self.span[0] - other.span[0]).abs() + (self.span[1] - other.span[1]).abs();
        (
            self.id != other.id,
            self.is_exit == other.is_exit,
            distance,
            self.twin.abs_diff(other.twin),
        )
    }
}

/// All the crossings of one tile.
#[derive(Default)]
pub(super) struct Crossings(Vec<Crossing>);

impl Crossings {
    pub fn new(mut all: Vec<Crossing>) -> Self {
        all.sort_by(Crossing::order);
        for twins in all.chunk_by_mut(|a, b| a.order(b).is_eq()) {
            for (twin, crossing) in twins.iter_mut().enumerate() {
                crossing.twin = twin;
            }
        }
        Self(all)
    }

    pub fn all(&self) -> &[Crossing] {
        &self.0
    }

    /// The crossing of the `neighbour` that continues one of this tile's. Each must be the other's
    /// best match, so that features side by side stay apart.
    pub fn continuation<'a>(&self, own: &Crossing, neighbour: &'a Self) -> Option<&'a Crossing> {
        let other = neighbour.best_for(own)?;
        std::ptr::eq(self.best_for(other)?, own).then_some(other)
    }

    fn best_for(&self, facing: &Crossing) -> Option<&Crossing> {
        let group = (facing.step.map(|step| -step), facing.attributes);
        let start = self.0.partition_point(|crossing| crossing.group() < group);
        let alike = self.0[start..].iter().take_while(|crossing| crossing.group() == group);
        alike.filter(|crossing| facing.may_continue_in(crossing)).min_by(|a, b| {
            facing.misfit(a).partial_cmp(&facing.misfit(b)).unwrap_or(Ordering::Equal)
        })
    }
}
