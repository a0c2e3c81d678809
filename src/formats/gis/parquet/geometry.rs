//! Reads a GeoParquet geometry cell, which holds either WKB or GeoArrow's nested lists of points.

use parquet::record::Field;

use crate::formats::gis::error::ShapeError;
use crate::formats::tracer::{Tracer, Xy};
use crate::formats::wkb;

#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Wkb,
    /// A GeoArrow encoding: one shape, or a list of shapes if `is_multi` is set.
    Native {
        shape: Shape,
        is_multi: bool,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Point,
    Line,
    Area,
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

pub(super) fn trace(
    field: &Field,
    encoding: Encoding,
    tracer: &mut Tracer,
) -> Result<(), ShapeError> {
    match (field, encoding) {
        (Field::Null, _) => Ok(()),
        (Field::Bytes(bytes), Encoding::Wkb) => Ok(wkb::trace(bytes.data(), tracer)?),
        (_, Encoding::Wkb) => Err(ShapeError::Damaged),
        (_, Encoding::Native { shape, is_multi: false }) => {
            trace_one(field, shape, tracer).ok_or(ShapeError::Damaged)
        }
        (_, Encoding::Native { shape, is_multi: true }) => items(field)
            .and_then(|items| items.iter().try_for_each(|item| trace_one(item, shape, tracer)))
            .ok_or(ShapeError::Damaged),
    }
}

fn trace_one(field: &Field, shape: Shape, tracer: &mut Tracer) -> Option<()> {
    let path = |field| items(field)?.iter().map(point).collect::<Option<Vec<_>>>();
    match shape {
        Shape::Point => {
            let [x, y] = point(field)?;
            // An empty point is written with NaN coordinates.
            if !x.is_nan() {
                tracer.point([x, y]);
            }
        }
        Shape::Line => tracer.line(&path(field)?),
        Shape::Area => tracer.area(items(field)?.iter().map(path).collect::<Option<Vec<_>>>()?),
    }
    Some(())
}

fn items(field: &Field) -> Option<&[Field]> {
    if let Field::ListInternal(list) = field { Some(list.elements()) } else { None }
}

/// Reads a point, which is a struct of x and y or, in older files, a list.
fn point(field: &Field) -> Option<Xy> {
    let number = |axis: usize| {
        let member = match field {
            Field::Group(members) => members.get_column_iter().nth(axis)?.1,
            list => items(list)?.get(axis)?,
        };
        if let Field::Double(number) = *member { Some(number) } else { None }
    };
    Some([number(0)?, number(1)?])
}
