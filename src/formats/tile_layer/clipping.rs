//! Cuts lines and rings off at the edges of their tile, which is the square from 0 to 1. What lies
//! outside is the tile's buffer, and repeats what the neighbouring tiles hold.

/// A position in tile widths, with y pointing south.
pub(super) type Point = euclid::default::Point2D<f64>;
pub(super) type Path = Vec<Point>;
pub(super) type Direction = euclid::default::Vector2D<f64>;

/// The cosine of the largest angle between two directions that count as parallel.
const MIN_PARALLEL_COSINE: f64 = 0.9;

pub(super) fn are_parallel(a: Direction, b: Direction) -> bool {
    a.normalize().dot(b.normalize()).abs() > MIN_PARALLEL_COSINE
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Side {
    /// 0 for the west or the east side, whose x is fixed, and 1 for the north or the south side.
    axis: usize,
    /// Whether it is the east or the south side.
    is_far: bool,
}

impl Side {
    pub const ALL: [Self; 4] = [
        Self { axis: 0, is_far: false },
        Self { axis: 0, is_far: true },
        Self { axis: 1, is_far: false },
        Self { axis: 1, is_far: true },
    ];

    /// The columns and rows from the tile to its neighbour on this side.
    pub fn step(self) -> [i8; 2] {
        let mut step = [0; 2];
        step[self.axis] = if self.is_far { 1 } else { -1 };
        step
    }

    /// How far a point lies beyond this side. That is negative on the tile's side of it.
    pub fn beyond(self, point: Point) -> f64 {
        let across = point.to_array()[self.axis];
        if self.is_far { across - 1.0 } else { -across }
    }

    pub fn has(self, point: Point) -> bool {
        self.beyond(point) == 0.0
    }

    /// The coordinate that runs along this side.
    pub fn along(self, point: Point) -> f64 {
        point.to_array()[1 - self.axis]
    }

    /// Where an edge passes this side. The result lies on the side exactly.
    fn crossing(self, from: Point, to: Point) -> Point {
        let share = self.beyond(from) / (self.beyond(from) - self.beyond(to));
        let mut point = from.lerp(to, share).to_array();
        point[self.axis] = f64::from(self.is_far);
        point.into()
    }
}

pub(super) fn is_in_tile(point: Point) -> bool {
    Side::ALL.iter().all(|side| side.beyond(point) <= 0.0)
}

/// Sutherland and Hodgman's method. Where the ring leaves the tile, the result runs along the edge.
pub(super) fn clip_ring(mut ring: Path) -> Path {
    for side in Side::ALL {
        let mut kept = Vec::with_capacity(ring.len());
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            if side.beyond(from) <= 0.0 {
                kept.push(from);
            }
            if side.beyond(from) * side.beyond(to) < 0.0 {
                kept.push(side.crossing(from, to));
            }
        }
        ring = kept;
    }
    ring
}

/// A stretch of a line that lies in the tile.
pub(super) struct Stretch {
    pub path: Path,
    /// Whether the line goes on before the stretch, and whether it goes on after it.
    pub is_cut: [bool; 2],
    /// Whether the line runs straight on through its first point, and through its last.
    pub is_straight: [bool; 2],
}

/// A part of the line that runs along the east or the south side belongs to the next tile, unless
/// `is_last` says that there is no further column or row.
pub(super) fn clip_line(line: &[Point], is_last: [bool; 2]) -> Vec<Stretch> {
    let mut stretches = Vec::<Stretch>::new();
    let mut is_unbroken = false;
    let is_straight_at = |vertex: usize| match line.get(vertex.wrapping_sub(1)..vertex + 2) {
        Some(&[before, at, after]) => are_parallel(at - before, after - at),
        _ => false,
    };
    for (index, &[from, to]) in line.array_windows().enumerate() {
        let is_of_next_tile = |ends: &[Point; 2]| {
            let runs_along = |side: &Side| side.has(ends[0]) && side.has(ends[1]);
            Side::ALL.iter().any(|side| side.is_far && !is_last[side.axis] && runs_along(side))
        };
        let Some([start, end]) = clip_edge([from, to]).filter(|ends| !is_of_next_tile(ends)) else {
            is_unbroken = false;
            continue;
        };
        if !is_unbroken {
            stretches.push(Stretch {
                path: vec![start],
                is_cut: [index > 0 || start != from, true],
                is_straight: [start != from || is_straight_at(index), true],
            });
        }
        is_unbroken = end == to;
        if let Some(stretch) = stretches.last_mut() {
            stretch.path.push(end);
            stretch.is_straight[1] = !is_unbroken || is_straight_at(index + 1);
            stretch.is_cut[1] = !is_unbroken || index + 2 < line.len();
        }
    }
    stretches
}

/// Returns `None` if the edge has no length within the tile.
fn clip_edge(mut ends: [Point; 2]) -> Option<[Point; 2]> {
    for side in Side::ALL {
        match ends.map(|end| side.beyond(end) > 0.0) {
            [true, true] => return None,
            [true, false] => ends[0] = side.crossing(ends[1], ends[0]),
            [false, true] => ends[1] = side.crossing(ends[0], ends[1]),
            [false, false] => {}
        }
    }
    (ends[0] != ends[1]).then_some(ends)
}
