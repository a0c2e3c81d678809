//! A division of the world into labelled areas, which is stored as the lines between them.
//!
//! The borders of countries and states are one partition, and the time zones are another. The world
//! is cut into blocks of 10°×10°, and a block is decoded when a position in it is first asked for.

use std::sync::OnceLock;

use super::archive::{Archive, Reader};
use crate::coords::{LatLon, METRES_PER_DEGREE};

/// The coordinates of the lines are whole numbers of these steps.
const STEPS_PER_DEGREE: f64 = 2048.0;
const METRES_PER_STEP: f64 = METRES_PER_DEGREE / STEPS_PER_DEGREE;
const BLOCK_STEPS: i32 = 20_480;
const COLUMNS: i32 = 36;
const ROWS: i32 = 18;
/// A block's edges are sorted into strips of this height, so that a look-up tests only a few.
const STRIP_STEPS: i32 = 160;
/// Keeps a search finite near the poles, where the cosine of the latitude goes to 0.
const MIN_LONGITUDE_SCALE: f64 = 0.02;

/// The number of an area. Its meaning depends on the partition.
pub(super) type Label = u16;
/// The label of everything that is in no area.
pub(super) const NO_AREA: Label = 0;

/// Steps east and north of the south-west corner of a block.
type Point = [i32; 2];

pub(super) struct Partition {
    file: &'static Archive,
    /// The place of the south-western block in the file.
    first_block: usize,
    blocks: [OnceLock<Box<Block>>; (COLUMNS * ROWS) as usize],
}

struct Block {
    arcs: Vec<Arc>,
    /// A single look-up needs only one or two strips, so each is made when it is first needed.
    strips: [OnceLock<Vec<Edge>>; (BLOCK_STEPS / STRIP_STEPS) as usize],
}

/// A line that has the same two areas beside it all along.
struct Arc {
    /// The labels on its left and on its right.
    sides: [Label; 2],
    points: Vec<Point>,
    south: i32,
    north: i32,
}

/// One straight piece of an arc.
#[derive(Clone, Copy)]
struct Edge {
    ends: [[i16; 2]; 2],
    sides: [Label; 2],
}

impl Partition {
    pub const fn new(file: &'static Archive, first_block: usize) -> Self {
        Self { file, first_block, blocks: [const { OnceLock::new() }; _] }
    }

    /// The label of the area that holds the position.
    ///
    /// A ray comes from beyond the block's west edge, where the label is `NO_AREA`. Each edge that it
    /// crosses exchanges one of its two labels for the other, which an exclusive or does in any order.
    pub fn label_at(&self, position: LatLon) -> Label {
        let [x, y] = steps(position);
        let block = block_number(x / BLOCK_STEPS, y / BLOCK_STEPS);
        let point = [x % BLOCK_STEPS, y % BLOCK_STEPS];
        let strip = self.strip(block, point[1]);
        let crossed = strip.iter().filter(|edge| edge.passes_west_of(point));
        crossed.fold(NO_AREA, |label, edge| label ^ edge.change_of_label())
    }

    /// Calls `visit` with the two labels and the distance in metres of each edge within `radius_m`.
    pub fn edges_near(
        &self,
        position: LatLon,
        radius_m: f64,
        mut visit: impl FnMut([Label; 2], f64),
    ) {
        let [x, y] = steps(position);
        let lon_scale = position.lat().to_radians().cos().max(MIN_LONGITUDE_SCALE);
        let reach_y = (radius_m / METRES_PER_STEP).ceil() as i32;
        let reach_x = (f64::from(reach_y) / lon_scale) as i32;
        let southmost = (y - reach_y).max(0) / STRIP_STEPS;
        let northmost = (y + reach_y).min(ROWS * BLOCK_STEPS - 1) / STRIP_STEPS;
        for column in (x - reach_x).div_euclid(BLOCK_STEPS)..=(x + reach_x) / BLOCK_STEPS {
            for bottom in (southmost..=northmost).map(|strip| strip * STRIP_STEPS) {
                let row = bottom / BLOCK_STEPS;
                let point = [x - column * BLOCK_STEPS, y - row * BLOCK_STEPS];
                let strip = self.strip(block_number(column, row), bottom % BLOCK_STEPS);
                for edge in strip.iter().filter(|edge| edge.reaches(point[0], reach_x)) {
                    let metres = edge.distance(point, lon_scale) * METRES_PER_STEP;
                    if metres <= radius_m {
                        visit(edge.sides, metres);
                    }
                }
            }
        }
    }

    /// The lines of one block, each with the labels on its two sides.
    pub fn lines(&self, block: usize) -> impl Iterator<Item = ([Label; 2], Vec<LatLon>)> {
        let west = block as i32 % COLUMNS * BLOCK_STEPS;
        let south = block as i32 / COLUMNS * BLOCK_STEPS;
        let position = move |[x, y]: Point| {
            let lat = f64::from(south + y) / STEPS_PER_DEGREE - 90.0;
            LatLon::wrapping(lat, f64::from(west + x) / STEPS_PER_DEGREE - 180.0)
        };
        let arcs = self.arcs(block).into_iter();
        arcs.map(move |arc| (arc.sides, arc.points.into_iter().map(position).collect()))
    }

    /// The edges that reach into the strip at `y` steps from a block's south edge.
    fn strip(&self, block: usize, y: i32) -> &[Edge] {
        let block = self.blocks[block].get_or_init(|| {
            Box::new(Block { arcs: self.arcs(block), strips: [const { OnceLock::new() }; _] })
        });
        let number = y / STRIP_STEPS;
        block.strips[number as usize].get_or_init(|| {
            let bottom = number * STRIP_STEPS;
            let is_reached = |from: i32, to: i32| from < bottom + STRIP_STEPS && to >= bottom;
            let mut edges = Vec::new();
            for arc in block.arcs.iter().filter(|arc| is_reached(arc.south, arc.north)) {
                for &[a, b] in arc.points.array_windows() {
                    if is_reached(a[1].min(b[1]), a[1].max(b[1])) {
                        let ends = [a, b].map(|end| end.map(|part| part as i16));
                        edges.push(Edge { ends, sides: arc.sides });
                    }
                }
            }
            edges
        })
    }

    /// Decodes a block. "Partitions" in `data/README.md` gives the layout.
    fn arcs(&self, block: usize) -> Vec<Arc> {
        let bytes = self.file.block(self.first_block + block);
        let mut reader = Reader(&bytes);
        let label_count = reader.unsigned();
        let labels = reader.deltas(label_count);
        let count = reader.unsigned();
        let mut pairs = |count| -> Vec<[usize; 2]> {
            (0..count).map(|_| [reader.unsigned(), reader.unsigned()]).collect()
        };
        let sides = pairs(count);
        let shapes = pairs(count);
        let mut ends = reader.clone();
        reader.skip_numbers(4 * count);

        let mut point = [0, 0];
        let arc = |(sides, [inner_count, shift]): ([usize; 2], [usize; 2])| {
            let mut points = Vec::with_capacity(inner_count + 2);
            let mut step = |reader: &mut Reader, shift: usize| {
                point = point.map(|part| ((part >> shift) + reader.signed()) << shift);
                points.push(point);
            };
            step(&mut ends, 0);
            for _ in 0..inner_count {
                step(&mut reader, shift);
            }
            step(&mut ends, 0);
            let south = points.iter().map(|point| point[1]).min().unwrap_or_default();
            let north = points.iter().map(|point| point[1]).max().unwrap_or_default();
            Arc { sides: sides.map(|side| labels[side] as Label), points, south, north }
        };
        sides.into_iter().zip(shapes).map(arc).collect()
    }
}

/// The step that holds the position, counted east from 180° W and north from the South Pole.
fn steps(position: LatLon) -> [i32; 2] {
    let x = ((position.lon() + 180.0) * STEPS_PER_DEGREE) as i32;
    let y = ((position.lat() + 90.0) * STEPS_PER_DEGREE) as i32;
    [x.min(COLUMNS * BLOCK_STEPS - 1), y.min(ROWS * BLOCK_STEPS - 1)]
}

fn block_number(column: i32, row: i32) -> usize {
    (row * COLUMNS + column.rem_euclid(COLUMNS)) as usize
}

impl Edge {
    /// The two ends, relative to the middle of the step at `point`. No end lies level with that
    /// middle, so a ray from there never hits a vertex.
    fn seen_from(&self, point: Point) -> [[f64; 2]; 2] {
        self.ends.map(|end| [0, 1].map(|axis| f64::from(i32::from(end[axis]) - point[axis]) - 0.5))
    }

    fn passes_west_of(&self, point: Point) -> bool {
        let [a, b] = self.ends.map(|[_, y]| i32::from(y) > point[1]);
        if a == b {
            return false;
        }
        let [[ax, ay], [bx, by]] = self.seen_from(point);
        (ax * by < bx * ay) == (by > ay)
    }

    /// The bits of the label that change on crossing the edge.
    fn change_of_label(&self) -> Label {
        let [left, right] = self.sides;
        match self.ends {
            // On the block's west edge only the side within the block counts.
            [[0, from], [0, to]] if from > to => left,
            [[0, _], [0, _]] => right,
            _ => left ^ right,
        }
    }

    /// Whether the edge comes within `reach` steps east or west of `x`.
    fn reaches(&self, x: i32, reach: i32) -> bool {
        let [a, b] = self.ends.map(|[x, _]| i32::from(x));
        a.min(b) <= x + reach && a.max(b) >= x - reach
    }

    /// The distance in steps of latitude. `lon_scale` is the length of a step of longitude in those.
    fn distance(&self, point: Point, lon_scale: f64) -> f64 {
        let [[ax, ay], [bx, by]] = self.seen_from(point).map(|[x, y]| [x * lon_scale, y]);
        let dx = bx - ax;
        let dy = by - ay;
        // How far along the edge its nearest point lies, from 0 to 1.
        let along = (-(ax * dx + ay * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
        ((ax + along * dx).powi(2) + (ay + along * dy).powi(2)).sqrt()
    }
}
