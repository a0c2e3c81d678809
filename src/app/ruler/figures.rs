//! The measurements of a drawing, as the sidebar shows them and the copy key copies them.

use super::drawing::{Drawing, Tool};
use crate::features::measure;
use crate::text::number::fixed;
use crate::text::units::{Units, heading};

/// Stands for a value that the drawing does not have. Its row stays, so that the rows below it do
/// not jump while the pointer moves.
const NO_VALUE: &str = "–";
/// Five decimals of a degree are about a metre on the ground.
const EDGE_DECIMALS: usize = 5;

type Figures = Vec<(&'static str, String)>;

/// The name and value of each measurement.
pub(super) fn of(drawing: &Drawing, units: Units) -> Figures {
    match drawing.tool {
        Tool::Ruler => of_ruler(drawing, units),
        Tool::Box => {
            let bbox = drawing.shape().map(|shape| shape.in_degrees().bbox);
            let edge = |index: usize| bbox.map(|edges| fixed(edges[index], EDGE_DECIMALS) + "°");
            let names = ["west", "south", "east", "north"].into_iter().enumerate();
            names.map(|(index, name)| (name, or_no_value(edge(index)))).collect()
        }
        Tool::Line => {
            let length = drawing.line().map(|line| units.length(measure::length_m(&line.path())));
            vec![("length", or_no_value(length))]
        }
        Tool::Area => {
            let area = drawing.area().map(|area| units.area(measure::area_m2(&area.path())));
            vec![("area", or_no_value(area))]
        }
    }
}

fn of_ruler(drawing: &Drawing, units: Units) -> Figures {
    let stops = &drawing.stops;
    let mut figures = vec![("length", units.length(measure::length_m(stops)))];
    let has_several_legs = stops.len() > 2;
    if let Some(&[from, to]) = stops.last_chunk() {
        let last_leg = measure::leg(from, to);
        if has_several_legs {
            figures.push(("last leg", units.length(last_leg.metres)));
        }
        let direction = (last_leg.metres > 0.0).then(|| heading(last_leg.bearing));
        figures.push(("heading", or_no_value(direction)));
    }
    if has_several_legs {
        // The loops of an outline that crosses itself would cancel each other out.
        let area = drawing.area().is_some().then(|| units.area(measure::area_m2(stops)));
        figures.push(("area", or_no_value(area)));
    }
    figures
}

fn or_no_value(value: Option<String>) -> String {
    value.unwrap_or_else(|| NO_VALUE.into())
}

/// A box as west,south,east,north, or all measurements of a path with their names.
pub(super) fn in_one_line(drawing: &Drawing, units: Units) -> String {
    if drawing.tool == Tool::Box {
        return drawing.shape().map(|shape| shape.in_degrees().box_text()).unwrap_or_default();
    }
    let figures = of(drawing, units).into_iter().filter(|(_, value)| value != NO_VALUE);
    figures.map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join(", ")
}
