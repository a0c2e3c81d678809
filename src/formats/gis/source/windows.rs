//! `Windows`: a box in degrees as a few boxes in a file's own coordinates, for skipping rows early.
//!
//! The box is divided into cells, and each cell is projected. A cell that the projection tears or
//! bends, as at the edge of the map or at a pole, is divided further. Cells that touch are then
//! joined, so a box across the date line in Web Mercator gives one window at each side of the map.

use euclid::default::Point2D;

use crate::coords::{Bounds, System};
use crate::features::{Envelope, enclosing};

/// A box is divided at least and at most this many times.
const MIN_DEPTH: u32 = 3;
const MAX_DEPTH: u32 = 9;
/// A cell of which no sample can be projected is divided this far, since a CRS may cover little.
const SEARCH_DEPTH: u32 = 5;
/// A cell is smooth if no sample is further than this share of its size from where a flat one has it.
const MAX_BEND: f64 = 0.1;
/// The margin around a smooth cell, as a share of its size. It covers the bend between the samples.
const MARGIN: f64 = 0.05;
/// The margin around a corner of a torn cell, as a multiple of the distance to the cell's middle.
const TORN_MARGIN: f64 = 3.0;

/// The samples of a cell in rows of three, from the south-west.
type Samples = [Option<Point2D<f64>>; 9];

#[derive(Clone, Debug)]
pub(in crate::formats::gis) struct Windows {
    /// `None` if nothing is ruled out.
    boxes: Option<Vec<Envelope>>,
    /// The distance in x after which the world repeats, as it does in a file that counts to 360.
    period: Option<f64>,
}

impl Windows {
    pub const EVERYWHERE: Self = Self { boxes: None, period: None };

    pub(super) fn in_degrees(Bounds { west, south, east, north }: Bounds) -> Self {
        let window = Envelope::new([west, south].into(), [east, north].into());
        Self { boxes: Some(vec![window]), period: Some(360.0) }
    }

    pub(super) fn in_crs(bounds: Bounds, system: &System, period: Option<f64>) -> Self {
        let bounds = Bounds {
            south: bounds.south.max(-90.0),
            east: bounds.east.min(bounds.west + 360.0),
            north: bounds.north.min(90.0),
            ..bounds
        };
        let mut boxes = Vec::new();
        cover(bounds, system, 0, &mut boxes);
        let slack = round_trip_error(bounds, system).unwrap_or(0.0);
        let boxes = boxes.iter().map(|window| window.inflate(slack, slack)).collect();
        Self { boxes: Some(boxes), period }
    }

    pub fn are_everywhere(&self) -> bool {
        self.boxes.is_none()
    }

    /// Whether a feature or a node with this envelope may overlap the box. Touching counts.
    pub fn overlap(&self, envelope: &Envelope) -> bool {
        let Some(boxes) = &self.boxes else { return true };
        let Envelope { min, max } = *envelope;
        let overlaps = |window: &Envelope| match self.period {
            // This may be a shape that crosses the date line, and it may go round the nearer pole.
            Some(period) if max.x - min.x > period / 2.0 => {
                (min.y <= window.max.y || min.y < 0.0) && (window.min.y <= max.y || max.y > 0.0)
            }
            _ if min.y > window.max.y || window.min.y > max.y => false,
            _ if min.x <= window.max.x && window.min.x <= max.x => true,
            Some(period) => {
                let turns = ((window.min.x - max.x) / period).ceil();
                min.x + turns * period <= window.max.x
            }
            None => false,
        };
        boxes.iter().any(overlaps)
    }
}

/// Adds windows that cover all of a cell that can be projected.
fn cover(cell: Bounds, system: &System, depth: u32, boxes: &mut Vec<Envelope>) {
    if depth >= MIN_DEPTH {
        let project =
            |eastward, northward| Some(system.project(cell.at(eastward, northward))?.to_untyped());
        let samples: Samples = std::array::from_fn(|index| {
            project((index % 3) as f64 / 2.0, (index / 3) as f64 / 2.0)
        });
        if let Some(window) = smooth_window(&samples) {
            return join(boxes, window);
        }
        if depth >= SEARCH_DEPTH && samples.iter().all(Option::is_none) {
            return;
        }
        if depth == MAX_DEPTH {
            for [eastward, northward] in [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]] {
                let Some(corner) = project(eastward, northward) else { continue };
                // The middle and its mirror image cannot both be across the tear.
                let mirrored = project(2.0 * eastward - 0.5, 2.0 * northward - 0.5);
                let distances = [samples[4], mirrored].into_iter().flatten();
                let distances = distances.map(|point| point.distance_to(corner));
                let margin = TORN_MARGIN * distances.reduce(f64::min).unwrap_or(0.0);
                join(boxes, Envelope::new(corner, corner).inflate(margin, margin));
            }
            return;
        }
    }
    let lon = cell.west.midpoint(cell.east);
    let lat = cell.south.midpoint(cell.north);
    for half in [Bounds { east: lon, ..cell }, Bounds { west: lon, ..cell }] {
        for quarter in [Bounds { north: lat, ..half }, Bounds { south: lat, ..half }] {
            cover(quarter, system, depth + 1, boxes);
        }
    }
}

/// The window around a cell, unless the projection tears or bends it or cannot show all of it.
fn smooth_window(samples: &Samples) -> Option<Envelope> {
    /// The cell's sides and its two middle lines, as indices of samples.
    const LINES: [[usize; 3]; 6] =
        [[0, 1, 2], [3, 4, 5], [6, 7, 8], [0, 3, 6], [1, 4, 7], [2, 5, 8]];
    /// Below this size in the CRS's units, rounding outweighs any bend.
    const MIN_SIZE: f64 = 1e-7;
    let mut points = [Point2D::zero(); 9];
    for (point, sample) in points.iter_mut().zip(samples) {
        *point = (*sample)?;
    }
    let window = Envelope::from_points(points);
    let size = window.min.distance_to(window.max);
    let is_straight = |&[from, middle, to]: &[usize; 3]| {
        points[from].lerp(points[to], 0.5).distance_to(points[middle]) <= size * MAX_BEND
    };
    let is_smooth = size < MIN_SIZE || LINES.iter().all(is_straight);
    is_smooth.then(|| window.inflate(size * MARGIN, size * MARGIN))
}

/// Adds a window, joined with all that it touches.
fn join(boxes: &mut Vec<Envelope>, mut window: Envelope) {
    let touches = |one: &Envelope, other: &Envelope| {
        one.min.x <= other.max.x
            && one.min.y <= other.max.y
            && other.min.x <= one.max.x
            && other.min.y <= one.max.y
    };
    while let Some(index) = boxes.iter().position(|other| touches(other, &window)) {
        window = enclosing(Some(window), boxes.swap_remove(index));
    }
    boxes.push(window);
}

/// Where two datum shifts meet, a point may be read with one and the box be projected with the other.
fn round_trip_error(bounds: Bounds, system: &System) -> Option<f64> {
    /// A longer way back has crossed the edge of the map, and says nothing about datums.
    const MAX_METRES: f64 = 2000.0;
    let middle = system.project(bounds.at(0.5, 0.5))?;
    let error = middle.distance_to(system.project(system.unproject(middle)?)?);
    (error * system.metres_per_unit() < MAX_METRES).then_some(2.0 * error)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::envelope_at;

    fn windows(code: &str, bounds: &str) -> Windows {
        let system = System::parse(code).unwrap();
        Windows::in_crs(bounds.parse().unwrap(), &system, system.full_turn())
    }

    #[test]
    fn degrees_match_in_any_copy_of_the_world() {
        let western = Windows::in_degrees("-161,47,-159,49".parse().unwrap());
        let across = Windows::in_degrees("179,47,-179,49".parse().unwrap());
        let found = |windows: &Windows| {
            let lons = (-540..=540).step_by(20);
            let is_found = |&lon: &i32| windows.overlap(&envelope_at([lon.into(), 48.0]));
            lons.filter(is_found).collect::<Vec<_>>()
        };
        assert_eq!(found(&western), [-520, -160, 200]);
        assert_eq!(found(&across), [-540, -180, 180, 540]);
        // A line from 178° to -178° crosses the date line, which its envelope leaves out.
        assert!(across.overlap(&Envelope::new([-178.0, 48.0].into(), [178.0, 48.0].into())));
    }

    #[test]
    fn a_box_across_the_edge_of_the_map_is_two_narrow_windows() {
        let boxes = windows("EPSG:3857", "179,-20,-179,-15").boxes.unwrap();
        assert_eq!(boxes.len(), 2);
        assert!(boxes.iter().all(|window| window.width() < 130_000.0), "{boxes:?}");
    }

    #[test]
    fn every_position_of_a_box_that_can_be_projected_lies_in_a_window() {
        let mut random = fastrand::Rng::with_seed(1);
        for code in [
            "EPSG:3857",
            "EPSG:3413",
            "EPSG:32633",
            "EPSG:27200",
            "EPSG:5070",
            "EPSG:4807",
            "ESRI:54009",
            "+proj=ortho +lat_0=40 +lon_0=170",
        ] {
            let system = System::parse(code).unwrap();
            for text in ["-180,80,180,90", "170,-50,-170,70", "-170,-89,175,89", "15,47,15.01,47"] {
                let windows = windows(code, text);
                let bounds: Bounds = text.parse().unwrap();
                for _ in 0..500 {
                    let position = bounds.at(random.f64(), random.f64());
                    let Some(point) = system.project(position) else { continue };
                    let is_found = windows.overlap(&envelope_at(point.to_array()));
                    assert!(is_found, "{position:?} of {text} in {code}");
                }
            }
        }
    }
}
