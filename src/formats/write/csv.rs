//! A table with the attributes, and the geometry as latitude and longitude or as WKT.

use std::io::{self, Write};

use super::geometry::{Syntax, degrees};
use crate::features::{Column, FeatureSet, Geometry, Value};
use crate::formats::table::push_row;

/// A spreadsheet takes a cell that starts so for a formula. Text has no tab or line break.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

pub(super) fn write(set: &FeatureSet, indices: &[usize], out: &mut impl Write) -> io::Result<()> {
    let mut columns = Column::all(set);
    let is_named =
        |column: &Column, names: &[&str]| names.contains(&column.name().to_lowercase().as_str());
    let are_points =
        indices.iter().all(|&at| matches!(set.feature(at).parts(), [Geometry::Point(_)]));
    let has_degrees =
        columns.iter().any(|column| is_named(column, &["lat", "latitude", "lon", "longitude"]));
    let added: &[&str] = match (are_points, has_degrees) {
        (true, false) => &["lat", "lon"],
        // They are what the positions were read from.
        (true, true) if set.read_as.is_some() && set.crs.is_none() => &[],
        _ => &["WKT"],
    };
    columns.retain(|column| added != ["WKT"] || !is_named(column, &["wkt"]));

    let mut line = String::new();
    let names = columns.iter().map(Column::name).chain(added.iter().copied());
    push_row(&mut line, &Vec::from_iter(names.map(as_text)));
    out.write_all(line.as_bytes())?;
    for &index in indices {
        let cell = |column: &Column| match &*column.value(set, index) {
            Value::Text(text) => as_text(text),
            other => other.to_string(),
        };
        let mut cells: Vec<_> = columns.iter().map(cell).collect();
        match (added.len(), set.feature(index).parts()) {
            (0, _) => {}
            (2, [Geometry::Point(at)]) => cells.extend([at.lat(), at.lon()].map(degrees)),
            (_, parts) => cells.push(Syntax::Wkt.geometry(parts)),
        }
        line.clear();
        push_row(&mut line, &cells);
        out.write_all(line.as_bytes())?;
    }
    Ok(())
}

/// The apostrophe is a spreadsheet's own mark for text.
fn as_text(text: &str) -> String {
    if text.trim_start().starts_with(FORMULA_STARTS) { format!("'{text}") } else { text.into() }
}
