//! Gives the inputs to mapglass, and measures how far its answers are from the expected ones.
//!
//! Texts and files of features go through the library, which reads no grid files. The library does
//! not tell where a raster is, so GeoTIFFs go through `mapglass info`.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::panic::{AssertUnwindSafe, catch_unwind};

use mapglass::coords::{Camera, Chain, Crs, DocumentPoint, LatLon, Pane, ViewSize, WorldPoint};
use mapglass::features::Geometry;
use mapglass::layers::Layer;
use serde_json::Value;

use super::cache::{Case, Point, Position, Shard, System};
use crate::support::command::Home;

const EQUATORIAL_RADIUS_M: f64 = 6_378_137.0;
/// A GeoTIFF holds only one point and is slow to open, so a case tries only this many of its files.
/// The first two are in opposite quadrants of the area.
const GEOTIFFS_PER_CASE: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    ToXy,
    ToLatLon,
}

/// What mapglass made of one point.
pub struct Measurement<'a> {
    pub point: &'a Point,
    pub direction: Direction,
    pub answer: Answer,
}

#[derive(Clone)]
pub enum Answer {
    Placed {
        miss_m: f64,
        /// The distance from [`Point::newer`].
        newer_miss_m: Option<f64>,
        /// The distance from [`Point::meant`].
        meant_miss_m: Option<f64>,
        is_marked: bool,
        notes: String,
    },
    Refused(String),
    Crashed,
}

/// The distance on a sphere, which is within 1% of that on the ellipsoid.
pub fn metres_between(first: Position, second: Position) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let narrowing = first[0].to_radians().cos() * second[0].to_radians().cos();
    let sum = haversine(first[0] - second[0]) + narrowing * haversine(first[1] - second[1]);
    2.0 * EQUATORIAL_RADIUS_M * sum.sqrt().clamp(0.0, 1.0).asin()
}

/// Measures every point of a case. The result is empty if the case has no reference.
pub fn case<'a>(system: &System, case: &'a Case, rasters: &Rasters) -> Vec<Measurement<'a>> {
    let Some(first) = case.points.first() else { return Vec::new() };
    let path = system.input_path(first);
    let measure = || {
        if case.encoding.is_raster() {
            Ok(raster_points(case).map(|point| rasters.measure(system, point)).collect())
        } else if case.encoding.is_vector_file() {
            vector_file(&path, case)
        } else {
            text(&std::fs::read_to_string(&path).unwrap(), case)
        }
    };
    let answer = match catch_unwind(AssertUnwindSafe(measure)) {
        Ok(Ok(measurements)) => return measurements,
        Ok(Err(message)) => Answer::Refused(message),
        Err(_) => Answer::Crashed,
    };
    vec![Measurement { point: first, direction: Direction::ToLatLon, answer }]
}

/// Measures from the farthest of `found`, which are the positions that mapglass gave for `point`.
fn placed(point: &Point, found: &[Position], is_marked: bool, notes: String) -> Answer {
    let miss_from = |expected: Position| {
        let misses = found.iter().map(|&position| metres_between(position, expected));
        misses.max_by(f64::total_cmp).unwrap()
    };
    Answer::Placed {
        miss_m: miss_from(point.position.unwrap()),
        newer_miss_m: point.newer.map(miss_from),
        meant_miss_m: point.meant.map(miss_from),
        is_marked,
        notes,
    }
}

/// A file's note counts as a mark only if it says that positions are approximate.
fn has_mark(notes: &str) -> bool {
    notes.contains("approximate")
}

fn lat_lon([lat, lon]: Position) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

/// A chain in `crs`. Its camera needs a centre that the system can show, and any will do.
fn chain_in(crs: &Crs, case: &Case) -> Result<Chain, String> {
    let mut message = String::new();
    for center in case.points.iter().filter_map(|point| point.source) {
        let mut camera = Camera::new(lat_lon(center), 10.0).unwrap();
        match camera.set_crs(crs.clone()) {
            Ok(()) => {
                return Ok(camera.chain(Pane::new(DocumentPoint::zero(), ViewSize::new(1.0, 1.0))));
            }
            Err(error) => message = error.to_string(),
        }
    }
    Err(message)
}

/// The distance between an x and y from mapglass and those from PROJ.
fn miss_in_xy(case: &Case, point: &Point, [x, y]: [f64; 2], found: WorldPoint) -> f64 {
    let mut along_x = (found.x - x) * case.metres_per_unit;
    let along_y = (found.y - y) * case.metres_per_unit;
    if case.is_geographic {
        // Longitudes that differ by a whole turn are the same, and they converge toward the poles.
        let turn = TAU * EQUATORIAL_RADIUS_M;
        along_x -= (along_x / turn).round() * turn;
        along_x *= point.source.unwrap()[0].to_radians().cos();
    }
    along_x.hypot(along_y)
}

fn text<'a>(text: &str, case: &'a Case) -> Result<Vec<Measurement<'a>>, String> {
    let crs = text.parse::<Crs>().map_err(|error| error.to_string())?;
    let chain = chain_in(&crs, case)?;
    let outside = || Answer::Refused("the point is outside the projection's domain".into());
    let mut measurements = Vec::new();
    for point in &case.points {
        let source = lat_lon(point.source.unwrap());
        let answer = chain.geodetic_to_world(source).map_or_else(outside, |found| Answer::Placed {
            miss_m: miss_in_xy(case, point, point.xy, found),
            newer_miss_m: None,
            meant_miss_m: point.meant_xy.map(|xy| miss_in_xy(case, point, xy, found)),
            is_marked: crs.is_approximate_at(source),
            notes: String::new(),
        });
        measurements.push(Measurement { point, direction: Direction::ToXy, answer });

        if point.position.is_some() {
            let miss_from = |xy: Option<[f64; 2]>, expected: Option<Position>| {
                let found = chain.world_to_geodetic(xy?.into())?;
                Some(metres_between([found.lat(), found.lon()], expected?))
            };
            let found = chain.world_to_geodetic(point.xy.into());
            let answer = match miss_from(Some(point.xy), point.position) {
                None => outside(),
                Some(miss_m) => Answer::Placed {
                    miss_m,
                    newer_miss_m: None,
                    meant_miss_m: miss_from(point.meant_xy, point.meant),
                    is_marked: found.is_some_and(|found| crs.is_approximate_at(found)),
                    notes: String::new(),
                },
            };
            measurements.push(Measurement { point, direction: Direction::ToLatLon, answer });
        }
    }
    Ok(measurements)
}

fn vector_file<'a>(path: &str, case: &'a Case) -> Result<Vec<Measurement<'a>>, String> {
    let layers = Layer::open(path, &Default::default()).map_err(|error| error.to_string())?;
    let notes = layers[0].notes().join("; ");
    let mut positions = HashMap::new();
    for feature in layers[0].feature_set().unwrap().iter() {
        if let [Geometry::Point(position)] = feature.parts() {
            positions.insert(feature.name().to_owned(), [position.lat(), position.lon()]);
        }
    }
    let measurements = case.points.iter().map(|point| {
        let answer = match positions.get(point.feature.as_ref().unwrap()) {
            Some(&found) => placed(point, &[found], has_mark(&notes), notes.clone()),
            None if notes.is_empty() => panic!("{path} loses a feature without a note"),
            None => Answer::Refused(notes.clone()),
        };
        Measurement { point, direction: Direction::ToLatLon, answer }
    });
    Ok(measurements.collect())
}

fn raster_points(case: &Case) -> impl Iterator<Item = &Point> {
    case.points.iter().take(GEOTIFFS_PER_CASE)
}

/// What `mapglass info` says about a batch of GeoTIFFs.
#[derive(Default)]
pub struct Rasters {
    reports_by_path: HashMap<String, Value>,
    errors: String,
}

impl Rasters {
    pub fn describe(shards: &[Shard]) -> Self {
        let mut paths = Vec::new();
        for shard in shards {
            let cases = shard.cases.iter().filter(|case| case.encoding.is_raster());
            paths.extend(cases.flat_map(raster_points).map(|point| shard.system.input_path(point)));
        }
        let mut rasters = Self::default();
        if !paths.is_empty() {
            rasters.add(&paths);
        }
        rasters
    }

    fn add(&mut self, paths: &[String]) {
        let mut arguments = vec!["info", "--json"];
        arguments.extend(paths.iter().map(String::as_str));
        let outcome = Home::new().run_words(&arguments);

        let has_ended_normally = (0..=2).contains(&outcome.code);
        if !has_ended_normally {
            // Find the file that is to blame, so that the others still get their answers.
            if paths.len() > 1 {
                let (first_half, second_half) = paths.split_at(paths.len() / 2);
                self.add(first_half);
                self.add(second_half);
            }
            return;
        }
        self.errors += &outcome.stderr;
        for line in outcome.stdout.lines() {
            let report: Value = serde_json::from_str(line).unwrap();
            self.reports_by_path.insert(report["file"].as_str().unwrap().to_owned(), report);
        }
    }

    fn measure<'a>(&self, system: &System, point: &'a Point) -> Measurement<'a> {
        let answer = if let Some(report) = self.reports_by_path.get(&system.input_path(point)) {
            let bounds = report["layers"][0]["bounds"].clone();
            let [west, south, east, north]: [f64; 4] = serde_json::from_value(bounds).unwrap();
            let notes: Vec<String> = serde_json::from_value(report["notes"].clone()).unwrap();
            let notes = notes.join("; ");
            // The raster is a few centimetres wide, so both corners must be at the point.
            placed(point, &[[south, west], [north, east]], has_mark(&notes), notes)
        } else {
            let error = self.errors.lines().find_map(|line| line.split_once(&point.input));
            error.map_or(Answer::Crashed, |(_, cause)| {
                Answer::Refused(cause.trim_start_matches(": ").to_owned())
            })
        };
        Measurement { point, direction: Direction::ToLatLon, answer }
    }
}
