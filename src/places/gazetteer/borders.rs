//! Which country a position lies in.
//!
//! The land is cut into cells of one degree, so a look-up tests a few dozen edges.

use std::sync::OnceLock;

use super::archive::Reader;
use super::files::COUNTRIES;
use super::{Country, countries};
use crate::coords::{LatLon, METRES_PER_DEGREE};

const STEPS_PER_DEGREE: f64 = 2048.0;
/// Cells along a block's side.
const SIDE: usize = 10;
const BLOCKS_ACROSS: usize = 360 / SIDE;
const BLOCK_COUNT: usize = BLOCKS_ACROSS * 180 / SIDE;
/// The outlines are so coarse that whole quarters lie this far out at sea, or abroad.
const ERROR_M: f64 = 3000.0;
const ERROR_STEPS: f32 = (ERROR_M / METRES_PER_DEGREE * STEPS_PER_DEGREE) as f32;

static BLOCKS: [OnceLock<Vec<Cell>>; BLOCK_COUNT] = [const { OnceLock::new() }; BLOCK_COUNT];

/// The rings in a cell and just around it, one country after another.
type Cell = Vec<Ring>;

/// An outline or a hole, in steps east and north of the cell's corner.
struct Ring {
    country: usize,
    points: Vec<[i16; 2]>,
}

/// The country of a position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Territory {
    pub country: Country,
    /// Another that is so near that the position may be in it instead.
    pub neighbour: Option<Country>,
}

/// The country whose land is at `position`, or else the nearest within 3 km.
pub(super) fn territory(position: LatLon) -> Option<Territory> {
    let x = position.lon() + 180.0;
    let y = position.lat() + 90.0;
    let column = (x as usize).min(359);
    let row = (y as usize).min(179);
    let number = row / SIDE * BLOCKS_ACROSS + column / SIDE;
    let block = BLOCKS.get(number)?.get_or_init(|| decode(number));
    let cell = block.get(row % SIDE * SIDE + column % SIDE)?;
    let point = [x - column as f64, y - row as f64].map(|part| (part * STEPS_PER_DEGREE) as f32);
    let other_than = |own| nearby(cell, point, position.lat(), own);
    let own = containing(cell, point).or_else(|| other_than(None))?;
    let country = |number| Some(countries::listing(number)?.country);
    Some(Territory { country: country(own)?, neighbour: other_than(Some(own)).and_then(country) })
}

fn containing(cell: &[Ring], point: [f32; 2]) -> Option<usize> {
    let mut lands = cell.chunk_by(|a, b| a.country == b.country);
    // An even count means a hole, such as the one Lesotho leaves in South Africa.
    let land = lands.find(|land| land.iter().filter(|ring| ring.surrounds(point)).count() % 2 == 1);
    Some(land?.first()?.country)
}

fn nearby(cell: &[Ring], point: [f32; 2], lat: f64, except: Option<usize>) -> Option<usize> {
    let narrowing = lat.to_radians().cos() as f32;
    let rings = cell.iter().filter(|ring| Some(ring.country) != except);
    let distances = rings.map(|ring| (ring.squared_distance(point, narrowing), ring.country));
    let (distance, country) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
    (distance <= ERROR_STEPS * ERROR_STEPS).then_some(country)
}

impl Ring {
    /// Each edge's ends, as seen from `origin`.
    fn edges(&self, origin: [f32; 2]) -> impl Iterator<Item = [[f32; 2]; 2]> {
        let seen = move |&[x, y]: &[i16; 2]| [f32::from(x) - origin[0], f32::from(y) - origin[1]];
        let mut previous = self.points.last().map(seen).unwrap_or_default();
        self.points.iter().map(seen).map(move |end| [std::mem::replace(&mut previous, end), end])
    }

    fn surrounds(&self, point: [f32; 2]) -> bool {
        let passes_east = |&[[ax, ay], [bx, by]]: &[[f32; 2]; 2]| {
            (ay > 0.0) != (by > 0.0) && (ax * by > bx * ay) == (by > ay)
        };
        self.edges(point).filter(passes_east).count() % 2 == 1
    }

    /// In steps of latitude. `narrowing` is how much shorter a step of longitude is.
    fn squared_distance(&self, point: [f32; 2], narrowing: f32) -> f32 {
        let to_edge = |[[ax, ay], [bx, by]]: [[f32; 2]; 2]| {
            let (ax, dx, dy) = (ax * narrowing, (bx - ax) * narrowing, by - ay);
            let along = -(ax * dx + ay * dy) / (dx * dx + dy * dy).max(f32::EPSILON);
            let along = along.clamp(0.0, 1.0);
            (ax + along * dx).powi(2) + (ay + along * dy).powi(2)
        };
        self.edges(point).map(to_edge).fold(f32::INFINITY, f32::min)
    }
}

fn decode(number: usize) -> Vec<Cell> {
    let bytes = COUNTRIES.block(1 + number);
    let mut reader = Reader(&bytes);
    let count = reader.unsigned();
    let xs = reader.deltas(count);
    let ys = reader.deltas(count);
    let mut points = xs.into_iter().zip(ys).map(|(x, y)| [x as i16, y as i16]);
    let cell = |_| {
        let rings = reader.unsigned();
        let ring = |_| Ring {
            country: reader.unsigned(),
            points: points.by_ref().take(reader.unsigned()).collect(),
        };
        (0..rings).map(ring).collect()
    };
    (0..SIDE * SIDE).map(cell).collect()
}
