//! Finds the country that a position lies in, from the outlines in `countries.bin`.
//!
//! The outlines are cut into cells of one degree, so a lookup tests only a few dozen edges. The
//! cells are stored in blocks of 10×10.

use std::sync::OnceLock;

use super::archive::Reader;
use super::files::COUNTRIES;
use super::{Country, countries};
use crate::coords::{LatLon, METRES_PER_DEGREE};

/// The outlines' coordinates are whole numbers of these steps.
const STEPS_PER_DEGREE: f64 = 2048.0;
/// The number of cells along each side of a block.
const BLOCK_SIDE: usize = 10;
const BLOCKS_ACROSS: usize = 360 / BLOCK_SIDE;
const BLOCK_COUNT: usize = BLOCKS_ACROSS * 180 / BLOCK_SIDE;
/// How far an outline may be from the true coast or border. The outlines are so coarse that whole
/// city districts lie this far out at sea, or in the wrong country.
const ERROR_M: f64 = 3000.0;
const ERROR_STEPS: f32 = (ERROR_M / METRES_PER_DEGREE * STEPS_PER_DEGREE) as f32;

static BLOCKS: [OnceLock<Vec<Cell>>; BLOCK_COUNT] = [const { OnceLock::new() }; BLOCK_COUNT];

/// The rings in a cell and just around it, grouped by country.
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
    /// Another country whose border is so near that the position may be in it instead.
    pub neighbour: Option<Country>,
}

/// The country whose land is at `position`, or else the nearest within 3 km.
pub(super) fn territory(position: LatLon) -> Option<Territory> {
    let x = position.lon() + 180.0;
    let y = position.lat() + 90.0;
    let column = (x as usize).min(359);
    let row = (y as usize).min(179);
    let number = row / BLOCK_SIDE * BLOCKS_ACROSS + column / BLOCK_SIDE;
    let block = BLOCKS.get(number)?.get_or_init(|| decode(number));
    let cell = block.get(row % BLOCK_SIDE * BLOCK_SIDE + column % BLOCK_SIDE)?;
    let point = [x - column as f64, y - row as f64].map(|part| (part * STEPS_PER_DEGREE) as f32);
    let nearest_except = |excluded| country_nearby(cell, point, position.lat(), excluded);
    let own = country_containing(cell, point).or_else(|| nearest_except(None))?;
    let country = |number| Some(countries::record(number)?.country);
    Some(Territory {
        country: country(own)?,
        neighbour: nearest_except(Some(own)).and_then(country),
    })
}

/// The number of the country whose land contains the point.
fn country_containing(cell: &[Ring], point: [f32; 2]) -> Option<usize> {
    let mut lands = cell.chunk_by(|a, b| a.country == b.country);
    // A point inside an even number of rings is in a hole, such as the one that Lesotho makes in
    // South Africa.
    let land = lands.find(|land| land.iter().filter(|ring| ring.surrounds(point)).count() % 2 == 1);
    Some(land?.first()?.country)
}

/// The number of the nearest country within `ERROR_M` of the point, other than `except`.
fn country_nearby(
    cell: &[Ring],
    point: [f32; 2],
    lat: f64,
    except: Option<usize>,
) -> Option<usize> {
    let lon_scale = lat.to_radians().cos() as f32;
    let rings = cell.iter().filter(|ring| Some(ring.country) != except);
    let distances = rings.map(|ring| (ring.squared_distance(point, lon_scale), ring.country));
    let (distance, country) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
    (distance <= ERROR_STEPS * ERROR_STEPS).then_some(country)
}

impl Ring {
    /// The two ends of each edge, relative to `origin`.
    fn edges(&self, origin: [f32; 2]) -> impl Iterator<Item = [[f32; 2]; 2]> {
        let relative =
            move |&[x, y]: &[i16; 2]| [f32::from(x) - origin[0], f32::from(y) - origin[1]];
        let mut previous = self.points.last().map(relative).unwrap_or_default();
        self.points
            .iter()
            .map(relative)
            .map(move |end| [std::mem::replace(&mut previous, end), end])
    }

    /// Whether the point is inside the ring: a ray going east from it crosses an odd number of
    /// edges.
    fn surrounds(&self, point: [f32; 2]) -> bool {
        let crosses_ray = |&[[ax, ay], [bx, by]]: &[[f32; 2]; 2]| {
            (ay > 0.0) != (by > 0.0) && (ax * by > bx * ay) == (by > ay)
        };
        self.edges(point).filter(crosses_ray).count() % 2 == 1
    }

    /// The squared distance from the point to the nearest edge, in steps of latitude. `lon_scale`
    /// is the length of a step of longitude relative to a step of latitude.
    fn squared_distance(&self, point: [f32; 2], lon_scale: f32) -> f32 {
        let to_edge = |[[ax, ay], [bx, by]]: [[f32; 2]; 2]| {
            let dx = (bx - ax) * lon_scale;
            let dy = by - ay;
            let ax = ax * lon_scale;
            // How far along the edge its nearest point lies, from 0 to 1.
            let along = -(ax * dx + ay * dy) / (dx * dx + dy * dy).max(f32::EPSILON);
            let along = along.clamp(0.0, 1.0);
            (ax + along * dx).powi(2) + (ay + along * dy).powi(2)
        };
        self.edges(point).map(to_edge).fold(f32::INFINITY, f32::min)
    }
}

/// Decodes one block of cells. Block 0 of the file is the list of countries, so these start at 1.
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
    (0..BLOCK_SIDE * BLOCK_SIDE).map(cell).collect()
}
