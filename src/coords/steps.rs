//! Explains the conversion of a point step by step, with every intermediate value, as `mapglass
//! transform` prints it.

use euclid::Vector2D;

use super::{Axes, Chain, Position};
use crate::text::number::{significant, trimmed};
use crate::text::shortened;

/// One operation of the chain and its result.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    /// The coordinate system that this step arrives in, or "" for an intermediate result.
    pub system: &'static str,
    pub value: String,
    /// The operation that led here from the previous step.
    pub operation: String,
}

/// An operation on the way from document to geodetic coordinates.
#[derive(Clone, Copy)]
enum Operation {
    Subtract,
    Multiply,
    Rotate,
    Add,
    Unproject,
}

impl Operation {
    fn verb(self) -> &'static str {
        match self {
            Self::Subtract => "−",
            Self::Multiply => "×",
            Self::Rotate => "turned",
            Self::Add => "+",
            Self::Unproject => "unprojected from",
        }
    }

    fn inverse_verb(self) -> &'static str {
        match self {
            Self::Subtract => "+",
            Self::Multiply => "÷",
            Self::Rotate => "turned back",
            Self::Add => "−",
            Self::Unproject => "projected to",
        }
    }
}

/// One operation on the way from document to geodetic coordinates, and the point after it.
struct Stage {
    operation: Operation,
    operand: String,
    system: &'static str,
    value: String,
}

fn format_pair<U>(vector: Vector2D<f64, U>, decimals: usize) -> String {
    format!("{}, {}", trimmed(vector.x, decimals), trimmed(vector.y, decimals))
}

/// Formats a pixel offset with one to three decimals.
fn format_pixels<U>(vector: Vector2D<f64, U>, decimals: usize) -> String {
    format_pair(vector, decimals.clamp(1, 3))
}

impl Chain {
    /// The steps from document to geodetic coordinates. `decimals` is for planar values, and
    /// `degree_decimals` for geodetic ones.
    pub(crate) fn steps_to_geodetic(
        &self,
        position: &Position,
        decimals: usize,
        degree_decimals: usize,
    ) -> Vec<Step> {
        let value = format_pixels(position.document.to_vector(), decimals);
        let mut steps =
            vec![Step { system: "document", value, operation: "pixels in the terminal".into() }];
        for stage in self.stages(position, decimals, degree_decimals) {
            let operation = format!("{} {}", stage.operation.verb(), stage.operand);
            steps.push(Step { system: stage.system, value: stage.value, operation });
        }
        steps
    }

    /// The steps in the opposite direction, from geodetic to document coordinates.
    pub(crate) fn steps_from_geodetic(
        &self,
        position: &Position,
        decimals: usize,
        degree_decimals: usize,
    ) -> Vec<Step> {
        let mut steps = Vec::new();
        // Each value is reached by undoing the operation that follows it in `stages`.
        let mut operation = String::from("degrees on WGS84");
        for stage in self.stages(position, decimals, degree_decimals).into_iter().rev() {
            steps.push(Step { system: stage.system, value: stage.value, operation });
            operation = format!("{} {}", stage.operation.inverse_verb(), stage.operand);
        }
        let value = format_pixels(position.document.to_vector(), decimals);
        steps.push(Step { system: "document", value, operation });
        steps
    }

    fn stages(&self, position: &Position, decimals: usize, degree_decimals: usize) -> [Stage; 6] {
        let camera = self.camera();
        let pane = self.pane();
        let projection = camera.projection();
        let center = camera.center_world();
        let from_middle = position.view - pane.center();
        let axes = projection.axes();
        let flipped = match axes.remark() {
            _ if axes == Axes::EAST_SOUTH => String::new(),
            None => ", y flipped".into(),
            Some(directions) => format!(", {directions}"),
        };
        let east_north = Vector2D::new(from_middle.x, -from_middle.y) * camera.scale_factor();
        let scaled = axes.to_xy().transform_vector(east_north);
        let rotated = self.view_to_world(position.view) - center;
        // In another copy of a repeating world, the sum differs from the wrapped world point.
        let wraps = (center + rotated - position.world).length() > camera.scale_factor();
        let wrapped = if wraps { ", wrapped" } else { "" };
        let corner = format_pixels(pane.origin().to_vector(), decimals);
        let middle = format_pixels(pane.center().to_vector(), decimals);
        let lat = trimmed(position.geodetic.lat(), degree_decimals);
        let lon = trimmed(position.geodetic.lon(), degree_decimals);
        [
            Stage {
                operation: Operation::Subtract,
                operand: format!("pane corner {corner}"),
                system: "view",
                value: format_pixels(position.view.to_vector(), decimals),
            },
            Stage {
                operation: Operation::Subtract,
                operand: format!("pane middle {middle}"),
                system: "",
                value: format_pixels(from_middle, decimals),
            },
            Stage {
                operation: Operation::Multiply,
                operand: format!("scale factor {}{flipped}", significant(camera.scale_factor(), 5)),
                system: "",
                value: format_pair(scaled, decimals),
            },
            Stage {
                operation: Operation::Rotate,
                operand: format!("by bearing {}°", trimmed(camera.bearing(), 2)),
                system: "",
                value: format_pair(rotated, decimals),
            },
            Stage {
                operation: Operation::Add,
                operand: format!("centre {}{wrapped}", format_pair(center.to_vector(), decimals)),
                system: "world",
                value: format_pair(position.world.to_vector(), decimals),
            },
            Stage {
                operation: Operation::Unproject,
                operand: format!("{} ({})", shortened(&projection.name(), 16), projection.unit()),
                system: "geodetic",
                value: format!("{lat}, {lon}"),
            },
        ]
    }
}
