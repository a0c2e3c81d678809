//! Describes the variables of a dataset of grids, and the dimensions of one of them.

use std::sync::Arc;

use serde_json::{Value, json};

use super::output::Described;
use crate::cli::json::coordinate_json;
use crate::formats::{VariableInfo, Variables};
use crate::raster::{Axis, AxisKind, Slice};
use crate::text::table;

/// The coordinates of an axis are listed in the text up to this many.
const MAX_LISTED_STEPS: usize = 12;

pub(super) fn describe_variables(grids: &dyn Variables) -> Described {
    let dimensions_json = |own: &VariableInfo| -> Vec<_> {
        own.dimensions
            .iter()
            .map(|(name, length)| json!({ "name": name, "length": length }))
            .collect()
    };
    let variable_json = |own: &VariableInfo| {
        json!({
            "name": own.name,
            "long_name": own.title,
            "unit": own.unit,
            "dimensions": dimensions_json(own),
            "not_drawn": own.obstacle,
        })
    };
    let mut described = Described::default();
    let vectors = grids.vector_names();
    described.add_known(json!({
        "variables": grids.list().iter().map(variable_json).collect::<Vec<_>>(),
        "vectors": vectors,
    }));
    let row = |own: &VariableInfo| {
        let dimensions: Vec<_> =
            own.dimensions.iter().map(|(name, length)| format!("{name} {length}")).collect();
        let title = own.title.clone().unwrap_or_default();
        let words = if own.obstacle.is_some() { format!("(not drawn) {title}") } else { title };
        [own.name.clone(), dimensions.join(" × "), own.unit.clone().unwrap_or_default(), words]
    };
    let mut rows = vec![["variable", "dimensions", "unit", "long name"].map(String::from)];
    rows.extend(grids.list().iter().map(row));
    described.tables.push(table(&rows));
    if !vectors.is_empty() {
        described.rows.push(("arrows", vectors.join("  ")));
    }
    described
}

pub(super) fn add_dimensions(slice: &Slice, described: &mut Described) {
    let axis_json = |(axis, step): (&Arc<Axis>, usize)| -> Value {
        let kind = match axis.kind {
            AxisKind::Time => "time",
            AxisKind::Vertical { .. } => "vertical",
            AxisKind::Other => "other",
        };
        json!({
            "name": axis.name,
            "kind": kind,
            "unit": axis.unit,
            "calendar": axis.dates().map(|dates| &dates.calendar),
            "index": step,
            "values": (0..axis.len()).map(|step| coordinate_json(axis, step)).collect::<Vec<_>>(),
        })
    };
    described.add_known(json!({ "dimensions": slice.steps().map(axis_json).collect::<Vec<_>>() }));
    described.add_list(
        "dimension",
        slice.axes().iter().map(|axis| format!("{}: {}", axis.name, steps_text(axis))),
    );
    if !slice.long_axes().is_empty() {
        described.rows.push(("step", slice.caption()));
    }
}

fn steps_text(axis: &Axis) -> String {
    let steps = match axis.len() {
        1 => axis.label(0),
        count @ ..=MAX_LISTED_STEPS if axis.dates().is_none() => {
            let earlier: Vec<_> = (0..count - 1).map(|step| axis.text(step)).collect();
            format!("{}, {}", earlier.join(", "), axis.label(count - 1))
        }
        count => format!("{count} steps from {}", axis.extent()),
    };
    axis.dates().map_or(steps.clone(), |dates| format!("{steps} ({} calendar)", dates.calendar))
}
