mod against_proj;
mod domains;
mod examples;
mod parameters;

use super::*;
use crate::coords::METRES_PER_DEGREE;

/// A line for each form of each method, written by `sweep.py --table`.
const PROJ_TABLE: &str = include_str!("proj.tsv");

/// Splits a line of the table into its PROJ string, its ellipsoid and its positions.
fn split_line(line: &str) -> (&str, Ellipsoid, Vec<&str>) {
    let fields: Vec<&str> = line.split('\t').collect();
    let ellipsoid = Ellipsoid::new(fields[1].parse().unwrap(), fields[2].parse().unwrap());
    (fields[0], ellipsoid, fields[3..].to_vec())
}

fn try_formula(text: &str) -> Result<Formula, FormulaError> {
    Formula::new(&Definition::parse(text), Ellipsoid::WGS84)
}

fn formula(text: &str) -> Formula {
    try_formula(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn at(lat: f64, lon: f64) -> LatLon {
    LatLon::new(lat, lon).unwrap()
}

fn distance_m(formula: &Formula, from: WorldPoint, to: WorldPoint) -> f64 {
    (from - to).length() * if formula.gives_degrees() { METRES_PER_DEGREE } else { 1.0 }
}
