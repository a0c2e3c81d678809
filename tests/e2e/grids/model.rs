//! Writes the output of a made-up model as classic NetCDF, by the format's specification.
//!
//! The grid is global, with cells of 10° from 0°E. There are three levels, and a step every six hours from
//! 2026-03-01. The wind blows toward the north-east, with 3 m/s to the east and 4 m/s to the north.

use std::ops::Range;

const LEVELS: [f32; 3] = [1000.0, 850.0, 500.0];
const ROWS: usize = 18;
const COLUMNS: usize = 36;
const FIELD_LENGTH: usize = LEVELS.len() * ROWS * COLUMNS;

// The tags and types of the format.
const DIMENSIONS: usize = 10;
const VARIABLES: usize = 11;
const ATTRIBUTES: usize = 12;
const CHAR: usize = 2;
const FLOAT: usize = 5;

/// A name, the numbers of the dimensions, the unit, the long name, and the count of values in one record.
type Variable = (&'static str, &'static [usize], &'static str, &'static str, usize);

const ALL_VARIABLES: [Variable; 9] = [
    ("lev", &[1], "hPa", "pressure", LEVELS.len()),
    ("lat", &[2], "degrees_north", "latitude", ROWS),
    ("lon", &[3], "degrees_east", "longitude", COLUMNS),
    ("time", &[0], "hours since 2026-03-01", "time", 1),
    ("t", &[0, 1, 2, 3], "K", "Air temperature", FIELD_LENGTH),
    ("u", &[0, 1, 2, 3], "m/s", "Eastward wind", FIELD_LENGTH),
    ("v", &[0, 1, 2, 3], "m/s", "Northward wind", FIELD_LENGTH),
    ("w", &[0, 1, 2, 3], "m/s", "Upward wind", FIELD_LENGTH),
    ("rh", &[0, 1, 2, 3], "%", "Relative humidity", FIELD_LENGTH),
];

/// At 5°N, `t` is 289 K at the first step and level. It gains 1 K a step, and loses 20 K a level.
fn temperature(step: usize, index: usize) -> f32 {
    (280 + step + index / COLUMNS % ROWS - 20 * (index / (ROWS * COLUMNS))) as f32
}

fn number(value: usize) -> Vec<u8> {
    (value as u32).to_be_bytes().into()
}

fn text(text: &str) -> Vec<u8> {
    let mut bytes = [number(text.len()), text.into()].concat();
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

fn header(record_count: usize, mut offset: usize) -> Vec<u8> {
    let mut parts = vec![b"CDF\x01".into(), number(record_count), number(DIMENSIONS), number(4)];
    for (name, length) in [("time", 0), ("lev", LEVELS.len()), ("lat", ROWS), ("lon", COLUMNS)] {
        parts.extend([text(name), number(length)]);
    }
    parts.extend([0, 0, VARIABLES, ALL_VARIABLES.len()].map(number));
    for (name, dimensions, unit, title, count) in ALL_VARIABLES {
        parts.extend([text(name), number(dimensions.len())]);
        parts.extend(dimensions.iter().copied().chain([ATTRIBUTES, 2]).map(number));
        parts.extend([text("units"), number(CHAR), text(unit)]);
        parts.extend([text("long_name"), number(CHAR), text(title)]);
        parts.extend([FLOAT, 4 * count, offset].map(number));
        offset += 4 * count;
    }
    parts.concat()
}

pub fn output(steps: Range<usize>) -> Vec<u8> {
    let mut values = LEVELS.to_vec();
    values.extend((0..ROWS).map(|row| row as f32 * 10.0 - 85.0));
    values.extend((0..COLUMNS).map(|column| column as f32 * 10.0 + 5.0));
    for step in steps.clone() {
        values.push(step as f32 * 6.0);
        values.extend((0..FIELD_LENGTH).map(|index| temperature(step, index)));
        values.extend([3.0, 4.0, 0.0, 50.0].into_iter().flat_map(|value| [value; FIELD_LENGTH]));
    }
    let mut bytes = header(steps.len(), header(0, 0).len());
    bytes.extend(values.into_iter().flat_map(f32::to_be_bytes));
    bytes
}
