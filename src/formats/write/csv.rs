//! Writes features as CSV: the attributes, followed by `lat` and `lon` columns or a `WKT` column.

use std::io::{self, Write};
use std::ops::ControlFlow;

use super::Rows;
use super::geometry::{Syntax, degrees};
use crate::features::source::Columns;
use crate::features::{Column, Feature, FeatureSet, Geometry, Value};
use crate::formats::table::push_row;
use crate::text::clean_multiline;

/// A spreadsheet runs a cell that starts with one of these as a formula, even after white space.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// The columns that are added after the attributes to hold the geometry.
#[derive(Clone, Copy, PartialEq)]
enum GeometryColumns {
    None,
    LatLon,
    Wkt,
}

impl GeometryColumns {
    fn choose(set: &FeatureSet, are_points: bool, columns: &[Column]) -> Self {
        let has_degrees =
            columns.iter().any(|column| is_named(column, &["lat", "latitude", "lon", "longitude"]));
        let is_table_in_degrees = set.provenance.read_as.is_some() && set.provenance.crs.is_none();
        if are_points && !has_degrees {
            Self::LatLon
        } else if are_points && is_table_in_degrees {
            // The points were read from a table, whose own position columns are attributes.
            Self::None
        } else {
            Self::Wkt
        }
    }

    fn names(self) -> &'static [&'static str] {
        match self {
            Self::None => &[],
            Self::LatLon => &["lat", "lon"],
            Self::Wkt => &["WKT"],
        }
    }
}

fn is_named(column: &Column, names: &[&str]) -> bool {
    names.contains(&column.name().to_lowercase().as_str())
}

pub(super) fn write(rows: &dyn Rows, out: &mut impl Write) -> io::Result<u64> {
    let mut are_points = true;
    rows.for_each_batch(Columns::NONE, &mut |set, indices| {
        // Two columns have no room for a height.
        let is_flat_point =
            |feature: &Feature| feature.position().is_some() && feature.height().is_none();
        are_points = indices.iter().all(|&index| is_flat_point(&set.feature(index)));
        Ok(if are_points { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
    })?;
    let mut layout = None;
    let mut count = 0;
    rows.for_each_batch(Columns::All, &mut |set, indices| {
        let (columns, geometry_columns) = match &mut layout {
            Some(layout) => layout,
            None => layout.insert(write_header(set, are_points, out)?),
        };
        let columns: Vec<_> = columns.iter().map(|column| column.in_batch(set)).collect();
        write_rows(set, indices, &columns, *geometry_columns, out)?;
        count += indices.len() as u64;
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(count)
}

/// Chooses the columns, and writes their names.
fn write_header(
    set: &FeatureSet,
    are_points: bool,
    out: &mut impl Write,
) -> io::Result<(Vec<Column>, GeometryColumns)> {
    let mut columns = Column::all(set);
    let geometry_columns = GeometryColumns::choose(set, are_points, &columns);
    if geometry_columns == GeometryColumns::Wkt {
        columns.retain(|column| !is_named(column, &["wkt"]));
    }
    let mut line = String::new();
    let names = columns.iter().map(Column::name).chain(geometry_columns.names().iter().copied());
    let header: Vec<_> = names.map(escape_formula).collect();
    push_row(&mut line, &header);
    out.write_all(line.as_bytes())?;
    Ok((columns, geometry_columns))
}

fn write_rows(
    set: &FeatureSet,
    indices: &[usize],
    columns: &[Column],
    geometry_columns: GeometryColumns,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut line = String::new();
    for &index in indices {
        let feature = set.feature(index);
        let cell = |column: &Column| match &*column.value(set, index) {
            Value::Text(text) => match feature.original_text(column.name()) {
                Some(original) => escape_formula(&clean_multiline(original)),
                None => escape_formula(text),
            },
            other => other.to_string(),
        };
        let mut cells: Vec<_> = columns.iter().map(cell).collect();
        match (geometry_columns, feature.parts()) {
            (GeometryColumns::None, _) => {}
            (GeometryColumns::LatLon, [Geometry::Point(point)]) => {
                cells.extend([point.lat(), point.lon()].map(degrees));
            }
            _ => cells.push(Syntax::Wkt.geometry(&feature)),
        }
        line.clear();
        push_row(&mut line, &cells);
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}

/// Prefixes text that looks like a formula with an apostrophe, which spreadsheets take to mean
/// "this is text".
fn escape_formula(text: &str) -> String {
    if text.trim_start().starts_with(FORMULA_STARTS) { format!("'{text}") } else { text.into() }
}
