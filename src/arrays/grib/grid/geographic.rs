//! Grids whose rows are parallels: regular, Gaussian, rotated and reduced ones.

use std::f64::consts::PI;
use std::ops::Range;

use super::{Axis, Geometry, Point, Scan};
use crate::arrays::{ArrayError, Attributes};

/// The finest Gaussian grids in use have 8,000 rows between a pole and the equator.
const MAX_GAUSSIAN_ROWS: usize = 2 * 8192;

/// What a section says about such a grid. Angles are in degrees.
pub(super) struct Parallels {
    pub rows: usize,
    pub first: Point,
    pub last: Point,
    /// The angles are rounded to this.
    pub unit: f64,
    /// The rows between a pole and the equator, if the grid is Gaussian.
    pub gaussian_number: Option<u32>,
    pub scan: Scan,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::arrays::grib) enum Latitudes {
    Even(Axis),
    /// `rows` counts from the north among the `total` rows of the globe.
    Gaussian {
        total: usize,
        rows: Axis,
    },
}

impl Latitudes {
    pub fn count(self) -> usize {
        let (Self::Even(rows) | Self::Gaussian { rows, .. }) = self;
        rows.count
    }

    pub fn at(self, index: usize) -> f64 {
        match self {
            Self::Even(axis) => axis.at(index),
            Self::Gaussian { total, rows } => gaussian_latitude(total, rows.at(index)),
        }
    }
}

/// The sine of a Gaussian latitude is a root of a Legendre polynomial. Newton's method finds it from
/// Tricomi's estimate, which is so close that one step is enough for most rows.
fn gaussian_latitude(total: usize, row: f64) -> f64 {
    const MAX_STEPS: usize = 8;
    const TOLERANCE: f64 = 1e-11;
    let degree = total as f64;
    let colatitude = PI * (row + 0.75) / (degree + 0.5);
    let mut sine = (1.0 - (degree - 1.0) / (8.0 * degree.powi(3))) * colatitude.cos();
    for _ in 0..MAX_STEPS {
        let mut before = 1.0;
        let mut value = sine;
        for order in 2..=total {
            let ratio = 1.0 - 1.0 / order as f64;
            let next = (1.0 + ratio) * sine * value - ratio * before;
            before = std::mem::replace(&mut value, next);
        }
        let step = value * (1.0 - sine * sine) / (degree * (before - sine * value));
        sine -= step;
        if step.abs() < TOLERANCE {
            break;
        }
    }
    sine.asin().to_degrees()
}

/// A grid whose rows have different numbers of points.
#[derive(Clone, PartialEq)]
pub(in crate::arrays::grib) struct Reduced {
    latitudes: Latitudes,
    longitudes: Vec<Axis>,
    /// The position of the first point of each row, and lastly the number of points.
    starts: Vec<usize>,
    pub(super) is_cut: bool,
}

impl Reduced {
    pub(super) fn points(&self) -> usize {
        self.starts[self.longitudes.len()]
    }

    /// The row that holds a point, and the positions of all its points.
    pub(super) fn row_of(&self, position: usize) -> (usize, Range<usize>) {
        let row = self.starts.partition_point(|&start| start <= position) - 1;
        (row, self.starts[row]..self.starts[row + 1])
    }

    /// Each row that holds some of these points, with their indices in it.
    fn parts(&self, points: &Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
        (self.row_of(points.start).0..=self.row_of(points.end - 1).0).map(|row| {
            let start = self.starts[row];
            (row, points.start.saturating_sub(start)..points.end.min(self.starts[row + 1]) - start)
        })
    }

    pub fn latitudes(&self, points: &Range<usize>) -> Vec<f64> {
        let mut latitudes = Vec::with_capacity(points.len());
        for (row, part) in self.parts(points) {
            latitudes.resize(latitudes.len() + part.len(), self.latitudes.at(row));
        }
        latitudes
    }

    pub fn longitudes(&self, points: &Range<usize>) -> Vec<f64> {
        let mut longitudes = Vec::with_capacity(points.len());
        for (row, part) in self.parts(points) {
            longitudes.extend(part.map(|index| self.longitudes[row].at(index)));
        }
        longitudes
    }
}

fn contradiction() -> ArrayError {
    ArrayError::damaged("the corners of its grid do not agree with its rows and columns")
}

fn between(first: f64, span: f64, count: usize) -> Axis {
    Axis { first, step: span / count.saturating_sub(1).max(1) as f64, count }
}

impl Parallels {
    fn latitudes(&self) -> Result<Latitudes, ArrayError> {
        let span = self.last.lat - self.first.lat;
        let is_on_earth = self.first.lat.abs().max(self.last.lat.abs()) <= 90.0 + self.unit;
        if !is_on_earth || self.rows > 1 && span * self.scan.y_sign() <= 0.0 {
            return Err(contradiction());
        }
        let Some(number) = self.gaussian_number else {
            return Ok(Latitudes::Even(between(self.first.lat, span, self.rows)));
        };
        let total = (number as usize).saturating_mul(2);
        if !(2..=MAX_GAUSSIAN_ROWS).contains(&total) {
            return Err(ArrayError::unsupported(format!("a Gaussian grid of {total} rows")));
        }
        let nearest_row = |lat: f64| {
            let row = (90.0 - lat) / 180.0 * (total as f64 + 0.5) - 0.75;
            row.round().clamp(0.0, total as f64 - 1.0)
        };
        let first = nearest_row(self.first.lat);
        let span = nearest_row(self.last.lat) - first;
        if span.abs() + 1.0 != self.rows as f64 {
            return Err(contradiction());
        }
        Ok(Latitudes::Gaussian { total, rows: between(first, span, self.rows) })
    }

    /// The degrees from the first longitude to the last, in the direction of the scan.
    fn width(&self) -> f64 {
        let width = (self.last.lon - self.first.lon) * self.scan.x_sign();
        if width < 0.0 { width.rem_euclid(360.0) } else { width }
    }

    /// The first longitude, turned so that a row of this width does not run past 360°.
    fn start(&self, width: f64) -> f64 {
        let east = self.first.lon + (width * self.scan.x_sign()).max(0.0);
        if east > 360.0 + self.unit { self.first.lon - 360.0 } else { self.first.lon }
    }

    /// The corners give the step, since the stated `step` is too coarsely rounded to be added up.
    pub fn regular(
        &self,
        columns: usize,
        step: Option<f64>,
        rotation: Option<Attributes>,
    ) -> Result<Geometry, ArrayError> {
        let gaps = columns.saturating_sub(1) as f64;
        let mut width = self.width();
        match step {
            // Rows that alternate may end where they began.
            Some(step) if width == 0.0 && self.scan.alternates() => width = step * gaps,
            // A row may go round the earth and overlap its start.
            Some(step) if (width + 360.0 - step * gaps).abs() < step => width += 360.0,
            _ if width == 0.0 && columns > 1 => width = 360.0,
            _ => {}
        }
        let whole_width = 360.0 * gaps / columns as f64;
        if (width - whole_width).abs() <= self.unit {
            width = whole_width;
        }
        let longitudes = between(self.start(width), width * self.scan.x_sign(), columns);
        Ok(Geometry::Geographic { latitudes: self.latitudes()?, longitudes, rotation })
    }

    /// If `counts_circles`, a length is that of the whole parallel, even if the grid has only a part of it.
    pub fn reduced(&self, lengths: &[u32], counts_circles: bool) -> Result<Geometry, ArrayError> {
        if self.scan.is_by_columns() || self.scan.x_sign() < 0.0 {
            return Err(ArrayError::unsupported("a reduced grid that is not scanned eastwards"));
        }
        let width = self.width();
        let west = self.start(width);
        let finest_step = 360.0 / f64::from(lengths.iter().copied().max().unwrap_or(0));
        // Some octahedral grids state the last longitude of a classic one, which is a little less.
        let gap = 360.0 - width;
        let is_global = gap < 1.5 * finest_step + self.unit && (counts_circles || gap > self.unit);
        let row = |&length: &u32| {
            let count = length as usize;
            let step = 360.0 / f64::from(length.max(1));
            if counts_circles {
                let first = ((west - self.unit) / step).ceil();
                let within = (((west + width + self.unit) / step).floor() - first + 1.0) as usize;
                let count = if is_global { count } else { count.min(within) };
                Axis { first: first * step, step, count }
            } else if is_global {
                Axis { first: west, step, count }
            } else {
                between(west, width, count)
            }
        };
        let longitudes: Vec<_> = lengths.iter().map(row).collect();
        let mut starts = vec![0_usize];
        for (index, row) in longitudes.iter().enumerate() {
            starts.push(starts[index].saturating_add(row.count));
        }
        let is_cut = counts_circles && !is_global;
        Ok(Geometry::Reduced(Reduced { latitudes: self.latitudes()?, longitudes, starts, is_cut }))
    }
}

/// The CF attributes of a grid whose south pole is moved, and which is then turned about its new axis.
pub(super) fn rotation(south_pole: Point, angle: f64) -> Result<Attributes, ArrayError> {
    if south_pole.lat.abs() > 90.0 || !angle.is_finite() {
        return Err(ArrayError::damaged("the pole of its grid is not on the earth"));
    }
    let mut mapping = Attributes::default();
    mapping.set_text("grid_mapping_name", "rotated_latitude_longitude");
    mapping.set_number("grid_north_pole_latitude", -south_pole.lat);
    mapping.set_number("grid_north_pole_longitude", south_pole.lon.rem_euclid(360.0) - 180.0);
    if angle != 0.0 {
        mapping.set_number("north_pole_grid_longitude", -angle);
    }
    Ok(mapping)
}
