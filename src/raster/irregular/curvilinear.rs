//! [`Curvilinear`]: a grid with a latitude and a longitude for each cell, as ocean models have.
//!
//! The centres are points on the unit sphere, so neither the date line nor a pole is special. A tree of
//! boxes leads to a cell near a point, and from there the search walks along the grid's own axes.

use std::hash::{DefaultHasher, Hasher};

use euclid::default::{Box3D, Vector3D};
use euclid::{Box2D, point2};

use crate::coords::{World, WorldPoint};
use crate::memory::Claim;
use crate::raster::blocks::PixelPoint;

type Point = Vector3D<f32>;
/// A column and a row.
type Cell = [usize; 2];

/// The side of the square of cells that a box of the lowest level holds.
const LEAF_SIDE: usize = 8;
/// A neighbour that is this many times as far as the opposite one lies across a seam.
const SEAM_RATIO: f32 = 5.0;
const MAX_WALK: usize = 12;
/// Two cells may each see a point just inside the other. After a few steps, either will do.
const SLIVER: f32 = 0.1;

pub(crate) struct Curvilinear {
    size: [usize; 2],
    /// Row by row. A cell without a place has NaN.
    centres: Vec<Point>,
    /// The corners that the file states. It is empty if the cells meet halfway between their centres.
    corners: Vec<[Point; 4]>,
    /// The boxes around 8×8 cells, then those around 2×2 of these, and so on. Each level has its width.
    tree: Vec<(usize, Vec<Option<Box3D<f32>>>)>,
    pub(super) extent: Box2D<f64, World>,
    pub(super) fine_side: f64,
    /// Tells grids apart without comparing all their numbers.
    digest: u64,
    _claim: Claim,
}

impl PartialEq for Curvilinear {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

/// A cell, and where a point lies from its centre, in steps along the two axes.
#[derive(Clone, Copy)]
struct Hit {
    cell: Cell,
    offset: [f32; 2],
}

fn on_sphere(lat: f64, lon: f64) -> Point {
    // Fill values are out of these ranges.
    if lat.abs() > 90.001 || lon.abs() > 720.0 {
        return Point::splat(f32::NAN);
    }
    let (sin_lat, cos_lat) = lat.to_radians().sin_cos();
    let (sin_lon, cos_lon) = lon.to_radians().sin_cos();
    Vector3D::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat).to_f32()
}

fn in_degrees(point: Point) -> WorldPoint {
    let Vector3D { x, y, z, .. } = point.to_f64();
    point2(y.atan2(x).to_degrees(), z.atan2(x.hypot(y)).to_degrees())
}

impl Curvilinear {
    /// `centres` has the latitudes and the longitudes row by row. `corners` has four of each for each
    /// cell, or none. Returns `None` if no cell has a place and a size.
    pub fn new(size: [usize; 2], centres: [&[f64]; 2], corners: [&[f64]; 2]) -> Option<Self> {
        let points_of = |[lats, lons]: [&[f64]; 2]| -> Vec<Point> {
            lats.iter().zip(lons).map(|(&lat, &lon)| on_sphere(lat, lon)).collect()
        };
        let centres = points_of(centres);
        let corners = points_of(corners).as_chunks().0.to_vec();
        let mut hasher = DefaultHasher::new();
        for centre in &centres {
            hasher.write_u64(u64::from(centre.x.to_bits()) << 32 | u64::from(centre.z.to_bits()));
        }
        let mut grid = Self {
            size,
            _claim: Claim::of((size_of_val(&centres[..]) + size_of_val(&corners[..])) as u64),
            centres,
            corners,
            tree: Vec::new(),
            extent: Box2D::zero(),
            fine_side: 0.0,
            digest: hasher.finish(),
        };
        grid.drop_placeholders();
        grid.build_tree();
        grid.measure()?;
        Some(grid)
    }

    fn cells(&self) -> impl Iterator<Item = Cell> + use<> {
        let [width, height] = self.size;
        (0..height).flat_map(move |row| (0..width).map(move |column| [column, row]))
    }

    fn centre(&self, [column, row]: Cell) -> Point {
        self.centres[row * self.size[0] + column]
    }

    fn neighbour(&self, mut cell: Cell, axis: usize, steps: isize) -> Option<Cell> {
        cell[axis] = cell[axis].checked_add_signed(steps).filter(|&own| own < self.size[axis])?;
        Some(cell)
    }

    /// Where a model has left out land, whole blocks of cells share one made-up position, such as 0, 0.
    fn drop_placeholders(&mut self) {
        let has_twin = |cell: Cell, axis: usize| {
            let mut neighbours =
                [-1, 1].into_iter().filter_map(|steps| self.neighbour(cell, axis, steps));
            neighbours.any(|other| self.centre(other) == self.centre(cell))
        };
        let made_up: Vec<_> =
            self.cells().filter(|&cell| has_twin(cell, 0) && has_twin(cell, 1)).collect();
        for [column, row] in made_up {
            self.centres[row * self.size[0] + column] = Point::splat(f32::NAN);
        }
    }

    /// The step from the previous cell along an axis, and the step to the next. There is none at an
    /// edge of the grid or across a seam.
    fn steps(&self, cell: Cell, axis: usize) -> [Option<Point>; 2] {
        let [back, forth] = [-1, 1].map(|steps: isize| {
            let step = self.centre(self.neighbour(cell, axis, steps)?) - self.centre(cell);
            (step.square_length() > 0.0).then(|| step * steps as f32)
        });
        let unless_seam = |own: Option<Point>, other: Option<Point>| {
            let limit = other.map_or(f32::MAX, |other| other.square_length() * SEAM_RATIO.powi(2));
            own.filter(|own| own.square_length() <= limit)
        };
        [unless_seam(back, forth), unless_seam(forth, back)]
    }

    /// How far from its centre a cell can reach, or `None` if it has no size.
    fn reach(&self, cell: Cell) -> Option<f32> {
        let longest =
            |axis| self.steps(cell, axis).into_iter().flatten().map(Point::length).reduce(f32::max);
        Some(longest(0)? + longest(1)?)
    }

    fn build_tree(&mut self) {
        let union = |all: &mut Option<Box3D<f32>>, own: Box3D<f32>| {
            *all = Some(all.map_or(own, |all| all.union(&own)));
        };
        let [mut width, mut height] = self.size.map(|length| length.div_ceil(LEAF_SIDE));
        let mut level = vec![None; width * height];
        for cell in self.cells() {
            if let Some(reach) = self.reach(cell) {
                let centre = self.centre(cell).to_point();
                let own = Box3D::new(centre, centre).inflate(reach, reach, reach);
                union(&mut level[cell[1] / LEAF_SIDE * width + cell[0] / LEAF_SIDE], own);
            }
        }
        while level.len() > 1 {
            height = height.div_ceil(2);
            let mut parents = vec![None; width.div_ceil(2) * height];
            for (index, own) in level.iter().enumerate() {
                if let Some(own) = own {
                    union(
                        &mut parents[index / width / 2 * width.div_ceil(2) + index % width / 2],
                        *own,
                    );
                }
            }
            self.tree.push((width, std::mem::replace(&mut level, parents)));
            width = width.div_ceil(2);
        }
        self.tree.push((width, level));
    }

    /// Finds the extent and the size of a small cell, from the edges and a sample of the rest.
    fn measure(&mut self) -> Option<()> {
        const SAMPLES_ACROSS: usize = 300;
        let is_sampled = |cell: &Cell| {
            let is_on_line =
                |axis: usize| cell[axis].is_multiple_of(self.size[axis].div_ceil(SAMPLES_ACROSS));
            self.is_on_edge(*cell) || is_on_line(0) && is_on_line(1)
        };
        let with_reach =
            |cell| Some((in_degrees(self.centre(cell)), f64::from(self.reach(cell)?).to_degrees()));
        let sample: Vec<_> = self.cells().filter(is_sampled).filter_map(with_reach).collect();
        let mut reaches: Vec<_> = sample.iter().map(|(_, reach)| *reach).collect();
        reaches.sort_unstable_by(f64::total_cmp);
        self.fine_side = reaches.get(reaches.len() / 10)? / 2.0;

        let spacing = self.size[0].max(self.size[1]).div_ceil(SAMPLES_ACROSS) as f64;
        let margin_of = |reach: f64| reach * spacing / 2.0;
        let mut extent = Box2D::from_points(sample.iter().flat_map(|&(centre, reach)| {
            [-1.0, 1.0]
                .map(|side| point2(0.0, (centre.y + side * margin_of(reach)).clamp(-90.0, 90.0)))
        }));
        let mut spans: Vec<_> = (sample.iter())
            .map(|&(centre, reach)| {
                (centre.x, margin_of(reach) / centre.y.to_radians().cos().max(1e-6))
            })
            .map(|(lon, margin)| [lon - margin, lon + margin])
            .collect();
        spans.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        // The grid spans all longitudes but the widest gap between those of its cells.
        let mut end = spans.iter().map(|span| span[1]).fold(f64::MIN, f64::max) - 360.0;
        let mut gap = [180.0; 2];
        for [west, east] in spans {
            if west - end > gap[1] - gap[0] {
                gap = [end, west];
            }
            end = end.max(east);
        }
        let turn = if gap[1] >= 180.0 { -360.0 } else { 0.0 };
        extent.min.x = gap[1] + turn;
        extent.max.x = gap[0] + 360.0 + turn;
        for lat in [-90.0, 90.0] {
            if self.pixel_at(point2(0.0, lat), None).is_some() {
                extent = Box2D::new(
                    point2(-180.0, extent.min.y.min(lat)),
                    point2(180.0, extent.max.y.max(lat)),
                );
            }
        }
        self.extent = extent;
        Some(())
    }

    fn is_on_edge(&self, cell: Cell) -> bool {
        (0..2).any(|axis| cell[axis] == 0 || cell[axis] + 1 == self.size[axis])
    }

    /// The steps along both axes on the sides of the cell to which an offset points.
    fn axes_towards(steps: [[Option<Point>; 2]; 2], offset: [f32; 2]) -> Option<[Point; 2]> {
        let towards = |axis: usize| {
            let side = usize::from(offset[axis] >= 0.0);
            steps[axis][side].or(steps[axis][1 - side])
        };
        Some([towards(0)?, towards(1)?])
    }

    pub(super) fn world_at(&self, pixel: PixelPoint) -> WorldPoint {
        let pixel = pixel.to_array();
        let cell = [0, 1].map(|axis| (pixel[axis] as usize).min(self.size[axis] - 1));
        let offset = [0, 1].map(|axis| (pixel[axis] - cell[axis] as f64 - 0.5) as f32);
        let steps = [0, 1].map(|axis| self.steps(cell, axis));
        let [across, down] = Self::axes_towards(steps, offset).unwrap_or_default();
        in_degrees(self.centre(cell) + across * offset[0] + down * offset[1])
    }

    /// Walks from a cell to the one that holds the point.
    fn walk(&self, mut cell: Cell, point: Point) -> Option<Hit> {
        for round in 0..MAX_WALK {
            let from_centre = point - self.centre(cell);
            let steps = [0, 1].map(|axis| self.steps(cell, axis));
            let mut offset = [0.0; 2];
            let mut reach = 0.0;
            // The first solution only tells which neighbours the second should use.
            for _ in 0..2 {
                let axes = Self::axes_towards(steps, offset)?;
                offset = in_steps_of(axes, from_centre)?;
                reach = axes[0].length() + axes[1].length();
            }
            let mut next = cell;
            let mut is_blocked = false;
            for axis in (0..2).filter(|&axis| offset[axis].abs() > 0.5) {
                if steps[axis][usize::from(offset[axis] > 0.0)].is_some() {
                    let moved = cell[axis].saturating_add_signed(offset[axis].round() as isize);
                    next[axis] = moved.min(self.size[axis] - 1);
                } else {
                    is_blocked = true;
                }
            }
            let is_in_sliver = round > 2 && offset.iter().all(|own| own.abs() < 0.5 + SLIVER);
            if next == cell || is_in_sliver {
                // A point on the far side of the earth has small offsets too.
                let is_near = from_centre.length() <= 2.0 * reach;
                let estimated = (!is_blocked).then_some(Hit { cell, offset });
                return if is_near { self.by_corners(cell, point).or(estimated) } else { None };
            }
            cell = next;
        }
        None
    }

    /// The cell at or beside this one whose stated corners surround the point.
    fn by_corners(&self, cell: Cell, point: Point) -> Option<Hit> {
        const AROUND: [isize; 3] = [0, -1, 1];
        if self.corners.is_empty() {
            return None;
        }
        let surrounds = |&[column, row]: &Cell| {
            let corners = self.corners[row * self.size[0] + column].map(|corner| corner - point);
            let turns =
                [0, 1, 2, 3].map(|index| corners[index].cross(corners[(index + 1) % 4]).dot(point));
            let has_area = turns.iter().any(|&turn| turn != 0.0);
            has_area
                && (turns.iter().all(|&turn| turn >= 0.0) || turns.iter().all(|&turn| turn <= 0.0))
        };
        let moves = AROUND.into_iter().flat_map(|down| AROUND.map(|across| [across, down]));
        let mut cells = moves
            .filter_map(|[across, down]| self.neighbour(self.neighbour(cell, 0, across)?, 1, down));
        cells.find(surrounds).map(|cell| Hit { cell, offset: [0.0; 2] })
    }

    /// Looks in a box of the tree and in those under it. Returns whether `best` can be no better.
    fn search(&self, level: usize, [x, y]: Cell, point: Point, best: &mut Option<Hit>) -> bool {
        let (width, boxes) = &self.tree[level];
        let own = if x < *width { boxes.get(y * width + x).copied().flatten() } else { None };
        if !own.is_some_and(|own| own.contains(point.to_point())) {
            return false;
        }
        if level > 0 {
            let mut children = [[0, 0], [1, 0], [0, 1], [1, 1]].into_iter();
            return children.any(|[right, down]| {
                self.search(level - 1, [2 * x + right, 2 * y + down], point, best)
            });
        }
        let within = |axis: usize, leaf: usize| {
            leaf * LEAF_SIDE..self.size[axis].min((leaf + 1) * LEAF_SIDE)
        };
        let cells = within(1, y).flat_map(|row| within(0, x).map(move |column| [column, row]));
        let distances = cells.map(|cell| (cell, (self.centre(cell) - point).square_length()));
        let nearest =
            distances.filter(|(_, distance)| !distance.is_nan()).min_by(|a, b| a.1.total_cmp(&b.1));
        let Some(hit) = nearest.and_then(|(cell, _)| self.walk(cell, point)) else { return false };
        *best = Some(hit);
        !self.is_on_edge(hit.cell)
    }

    /// A global model repeats its outermost cells further in, and often leaves the outer copies empty.
    /// So a cell on the edge is taken only if no other holds the point.
    pub(super) fn pixel_at(
        &self,
        point: WorldPoint,
        near: Option<PixelPoint>,
    ) -> Option<PixelPoint> {
        let point = on_sphere(point.y, point.x);
        let mut best = near.and_then(|near| self.walk(near.to_usize().to_array(), point));
        if best.is_none_or(|hit| self.is_on_edge(hit.cell)) {
            self.search(self.tree.len() - 1, [0, 0], point, &mut best);
        }
        let Hit { cell, offset } = best?;
        let along =
            |axis: usize| cell[axis] as f64 + 0.5 + f64::from(offset[axis].clamp(-0.499, 0.499));
        Some(point2(along(0), along(1)))
    }
}

/// The multiples of two steps whose sum is nearest to a vector.
fn in_steps_of([one, other]: [Point; 2], vector: Point) -> Option<[f32; 2]> {
    let [one, other, vector] = [one, other, vector].map(|own| own.to_f64());
    let normal = one.cross(other);
    let multiples = [vector.cross(other), one.cross(vector)]
        .map(|own| (own.dot(normal) / normal.square_length()) as f32);
    multiples.iter().all(|own| own.is_finite()).then_some(multiples)
}
