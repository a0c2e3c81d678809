//! Looks up datums, their shifts, and the other parts of a system that have EPSG codes.

use std::collections::HashMap;
use std::sync::LazyLock;

use euclid::default::Vector2D;

use super::blocks::{self, parse_bounds, parse_ellipsoid, parse_numbers};
use crate::coords::system::code::Code;
use crate::coords::system::ellipsoid::Ellipsoid;
use crate::coords::system::model::{Datum, OwnShift, normalized_name};
use crate::coords::system::shift::{GridStep, Helmert, Shift};
use crate::coords::system::unit::Unit;

type Index = HashMap<&'static str, Vec<&'static str>>;

/// Reads a line of the block of datums.
fn parse_datum(line: &str) -> Option<Datum> {
    let mut fields = line.split('\t');
    let code = Some(Code(fields.next()?.parse().ok()?));
    let ellipsoid = parse_ellipsoid(fields.nth(1)?)?;
    Some(Datum { code, prime_meridian: fields.next()?.parse().ok()?, ..Datum::on(ellipsoid) })
}

/// Indexes the lines of the block of datums by each word in one of their fields.
fn index_by(field: usize) -> Index {
    let mut index = Index::new();
    for line in blocks::text(blocks::DATUMS).lines() {
        for key in line.split('\t').nth(field).unwrap_or_default().split_whitespace() {
            index.entry(key).or_default().push(line);
        }
    }
    index
}

/// The datum that this geographic system stands for.
pub(super) fn datum(code: Code) -> Option<Datum> {
    static BY_SYSTEM: LazyLock<Index> = LazyLock::new(|| index_by(0));
    if code == Code::WGS84 {
        return Some(Datum::wgs84());
    }
    parse_datum(BY_SYSTEM.get(&*code.0.to_string())?[0])
}

/// Looks up the EPSG code of a datum itself, such as 6277 for that of EPSG:4277.
pub(in crate::coords::system) fn datum_with_code(code: u32) -> Option<Datum> {
    static BY_CODE: LazyLock<Index> = LazyLock::new(|| index_by(1));
    parse_datum(BY_CODE.get(&*code.to_string())?[0])
}

/// The datums that EPSG or Esri calls so, or that have a geographic system of this name.
pub(in crate::coords::system) fn datums_named(name: &str) -> Vec<Datum> {
    static BY_NAME: LazyLock<Index> = LazyLock::new(|| index_by(4));
    let lines = BY_NAME.get(&*normalized_name(name)).into_iter().flatten();
    lines.filter_map(|line| parse_datum(line)).collect()
}

/// The shifts of a datum, which is given by the code in its `Datum`.
pub(in crate::coords::system) fn shifts(datum: Code) -> Vec<Shift> {
    if datum == Code::WGS84 {
        return vec![Shift { accuracy_m: Some(0.0), ..Shift::default() }];
    }
    blocks::lines_with_key(blocks::SHIFTS, datum.0).filter_map(parse_shift).collect()
}

fn parse_shift(line: &str) -> Option<Shift> {
    let fields: Vec<_> = line.split('\t').collect();
    let [area, accuracy, kind, grids, offset, helmert] = fields[..] else { return None };
    let grid = |names: &str| GridStep::new(names.trim_start_matches('-'), names.starts_with('-'));
    let helmert = helmert.split_once(' ').and_then(|(ellipsoid, numbers)| {
        Helmert::new(parse_ellipsoid(ellipsoid)?, OwnShift::helmert_from(&parse_numbers(numbers)?)?)
    });
    let offset_seconds: Option<[f64; 2]> =
        parse_numbers(offset).and_then(|pair| pair.try_into().ok());
    Some(Shift {
        area: Some(parse_bounds(area)?),
        accuracy_m: accuracy.parse().ok(),
        is_offshore: kind == "offshore",
        grids: grids.split_terminator(',').map(grid).collect(),
        offset: offset_seconds.map(|seconds| Vector2D::from(seconds) / 3600.0),
        helmert,
    })
}

fn part(kind: &str, code: u32) -> Option<&'static str> {
    blocks::lines_with_key(blocks::PARTS, format_args!("{kind}\t{code}")).next()
}

pub(in crate::coords::system) fn ellipsoid(code: u32) -> Option<Ellipsoid> {
    parse_ellipsoid(part("ellipsoid", code)?)
}

/// The longitude of a prime meridian in degrees.
pub(in crate::coords::system) fn prime_meridian(code: u32) -> Option<f64> {
    part("meridian", code)?.parse().ok()
}

pub(in crate::coords::system) fn unit(code: u32) -> Option<Unit> {
    match part("length", code) {
        Some(metres) => Some(Unit::Length { metres: metres.parse().ok()? }),
        None => Some(Unit::from_radians(part("angle", code)?.parse().ok()?)),
    }
}
