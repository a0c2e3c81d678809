//! Reads a GeoParquet geometry cell, which holds either WKB or GeoArrow's nested lists of points.

use super::columns::{Entries, Leaves, Stored};
use crate::features::{GeometryType, Loss};
use crate::formats::gis::error::ShapeError;
use crate::formats::tracer::{Curve, NO_HEIGHT, Tracer, Xy};
use crate::formats::wkb;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Wkb,
    /// A GeoArrow encoding: one shape, or a list of shapes if `is_multi` is set.
    Native {
        shape: Shape,
        is_multi: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Point,
    Line,
    Area,
}

impl Shape {
    fn multi_type(self) -> GeometryType {
        match self {
            Self::Point => GeometryType::MultiPoint,
            Self::Line => GeometryType::MultiLineString,
            Self::Area => GeometryType::MultiPolygon,
        }
    }
}

/// The stored columns of a geometry.
pub(super) struct StoredGeometry {
    pub encoding: Encoding,
    /// GeoArrow has a column for each of x, y and perhaps z. Its older form has a single column, in
    /// which each point is a list.
    pub columns: Vec<usize>,
}

struct Vertex {
    /// The depth of the list that the vertex continues.
    repetition: i16,
    /// The point and its Z. It is `None` where the entry stands for an empty or a missing list.
    position: Option<(Xy, f64)>,
    has_measure: bool,
}

impl Encoding {
    /// Parses the `encoding` of a column in GeoParquet's metadata, such as `WKB` or `multipolygon`.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let name = name.trim_start_matches("geoarrow.");
        let shape = match name.trim_start_matches("multi") {
            "wkb" => return Some(Self::Wkb),
            "point" => Shape::Point,
            "linestring" => Shape::Line,
            "polygon" => Shape::Area,
            _ => return None,
        };
        Some(Self::Native { shape, is_multi: name.starts_with("multi") })
    }
}

impl StoredGeometry {
    /// The WKB of a loaded row, if the geometry is stored so.
    pub fn wkb<'a>(&self, leaves: &'a Leaves, index: usize) -> Option<&'a [u8]> {
        let stored = leaves.value(*self.columns.first()?, index)?;
        if let Stored::Bytes(bytes) = stored { Some(bytes) } else { None }
    }

    pub fn trace(
        &self,
        leaves: &Leaves,
        index: usize,
        tracer: &mut Tracer,
    ) -> Result<(), ShapeError> {
        match self.encoding {
            Encoding::Wkb => match leaves.value(self.columns[0], index) {
                None => Ok(()),
                Some(Stored::Bytes(bytes)) => Ok(wkb::trace(bytes, tracer)?),
                Some(_) => Err(ShapeError::Damaged),
            },
            Encoding::Native { shape, is_multi } => {
                self.trace_native(shape, is_multi, leaves, index, tracer).ok_or(ShapeError::Damaged)
            }
        }
    }

    fn trace_native(
        &self,
        shape: Shape,
        is_multi: bool,
        leaves: &Leaves,
        index: usize,
        tracer: &mut Tracer,
    ) -> Option<()> {
        // The depth of the list of parts, and of the list of a path's vertices.
        let part_depth = i16::from(is_multi);
        let path_depth = match shape {
            Shape::Point => part_depth,
            Shape::Line => part_depth + 1,
            Shape::Area => part_depth + 2,
        };
        let leaf = |axis: usize| leaves.get(*self.columns.get(axis)?);
        let is_interleaved = self.columns.len() == 1;
        if leaf(0)?.depth() != path_depth + i16::from(is_interleaved) {
            return None;
        }
        let mut axes = [0, 1, 2].map(|axis| Some(leaf(axis)?.entries(index)));
        let mut paths = Vec::<Curve>::new();
        let mut is_open = false;
        while let Some(vertex) = next_vertex(&mut axes, path_depth) {
            let Vertex { repetition, position, has_measure } = vertex;
            if has_measure {
                tracer.lose(Loss::Measures);
            }
            if is_multi && !is_open && position.is_some() {
                is_open = true;
                tracer.open(shape.multi_type());
            }
            if repetition <= part_depth {
                finish_part(shape, &mut paths, tracer);
            }
            match position {
                None => {}
                // An empty point is written with NaN coordinates.
                Some(([x, _], _)) if shape == Shape::Point && x.is_nan() => {
                    tracer.empty(GeometryType::Point);
                }
                Some((point, z)) if shape == Shape::Point => tracer.point_with_height(point, z),
                Some((point, z)) => {
                    if repetition < path_depth {
                        paths.push(Curve::default());
                    }
                    paths.last_mut()?.push(point, z);
                }
            }
        }
        finish_part(shape, &mut paths, tracer);
        if is_open {
            tracer.close();
        }
        Some(())
    }
}

/// Passes on the line or the rings that have been read.
fn finish_part(shape: Shape, paths: &mut Vec<Curve>, tracer: &mut Tracer) {
    if shape == Shape::Area && !paths.is_empty() {
        tracer.area(paths.drain(..));
    } else if let Some(line) = paths.pop() {
        tracer.line(line);
    }
}

/// Takes the next vertex from the columns of x, y and z, or from one that holds them by turns.
fn next_vertex([xs, ys, zs]: &mut [Option<Entries>; 3], path_depth: i16) -> Option<Vertex> {
    let xs = xs.as_mut()?;
    let x = xs.next()?;
    let mut rest_of_point =
        std::iter::from_fn(|| if xs.peek()?.repetition > path_depth { xs.next() } else { None });
    let [y, z] = [ys, zs].map(|own_column| {
        let entry = own_column.as_mut().map_or_else(|| rest_of_point.next(), Iterator::next);
        entry?.value?.as_f64()
    });
    let has_measure = rest_of_point.count() > 0;
    let point = x.value.map(|x| [x.as_f64(), y].map(|number| number.unwrap_or(f64::NAN)));
    let position = point.map(|point| (point, z.unwrap_or(NO_HEIGHT)));
    Some(Vertex { repetition: x.repetition, position, has_measure })
}
