//! The chain told step by step, for people to read.

use euclid::Vector2D;

use super::{Chain, Position};
use crate::text::number::{significant, trimmed};
use crate::text::shortened;

/// One operation of the chain and its result.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    /// The coordinate system reached, or "" on the way between two.
    pub system: &'static str,
    pub value: String,
    /// What led here from the step before.
    pub operation: String,
}

/// What is done to a point on its way from the terminal to the globe.
#[derive(Clone, Copy)]
enum Operation {
    Subtract,
    Multiply,
    Turn,
    Add,
    Unproject,
}

impl Operation {
    fn verb(self) -> &'static str {
        match self {
            Self::Subtract => "−",
            Self::Multiply => "×",
            Self::Turn => "turned",
            Self::Add => "+",
            Self::Unproject => "unprojected from",
        }
    }

    fn inverse_verb(self) -> &'static str {
        match self {
            Self::Subtract => "+",
            Self::Multiply => "÷",
            Self::Turn => "turned back",
            Self::Add => "−",
            Self::Unproject => "projected to",
        }
    }
}

/// The point after one operation on that way.
struct Stage {
    operation: Operation,
    operand: String,
    system: &'static str,
    value: String,
}

fn pair<U>(vector: Vector2D<f64, U>, decimals: usize) -> String {
    format!("{}, {}", trimmed(vector.x, decimals), trimmed(vector.y, decimals))
}

fn in_pixels<U>(vector: Vector2D<f64, U>, decimals: usize) -> String {
    pair(vector, decimals.clamp(1, 3))
}

impl Chain {
    /// From the terminal to the globe. `decimals` is for planar values, and
    /// `degree_decimals` for geodetic ones.
    pub(crate) fn steps_to_geodetic(
        &self,
        at: &Position,
        decimals: usize,
        degree_decimals: usize,
    ) -> Vec<Step> {
        let value = in_pixels(at.document.to_vector(), decimals);
        let mut steps =
            vec![Step { system: "document", value, operation: "pixels in the terminal".into() }];
        for stage in self.stages(at, decimals, degree_decimals) {
            let operation = format!("{} {}", stage.operation.verb(), stage.operand);
            steps.push(Step { system: stage.system, value: stage.value, operation });
        }
        steps
    }

    /// The same way back, from the globe to the terminal.
    pub(crate) fn steps_from_geodetic(
        &self,
        at: &Position,
        decimals: usize,
        degree_decimals: usize,
    ) -> Vec<Step> {
        let mut steps = Vec::new();
        // Each value is reached by undoing the operation that follows it on the way out.
        let mut operation = String::from("degrees on WGS84");
        for stage in self.stages(at, decimals, degree_decimals).into_iter().rev() {
            steps.push(Step { system: stage.system, value: stage.value, operation });
            operation = format!("{} {}", stage.operation.inverse_verb(), stage.operand);
        }
        let value = in_pixels(at.document.to_vector(), decimals);
        steps.push(Step { system: "document", value, operation });
        steps
    }

    fn stages(&self, at: &Position, decimals: usize, degree_decimals: usize) -> [Stage; 6] {
        let camera = self.camera();
        let pane = self.pane();
        let projection = camera.projection();
        let center = camera.center_world();
        let from_middle = at.view - pane.center();
        let (flip, flipped) =
            if projection.y_points_north() { (-1.0, ", y flipped") } else { (1.0, "") };
        let scaled = from_middle.component_mul(Vector2D::new(1.0, flip)) * camera.scale_factor();
        let turned = self.view_to_world(at.view) - center;
        let wraps = (center + turned - at.world).length() > camera.scale_factor();
        let wrapped = if wraps { ", wrapped" } else { "" };
        let degrees = |angle| trimmed(angle, degree_decimals);
        [
            Stage {
                operation: Operation::Subtract,
                operand: format!("pane corner {}", in_pixels(pane.origin().to_vector(), decimals)),
                system: "view",
                value: in_pixels(at.view.to_vector(), decimals),
            },
            Stage {
                operation: Operation::Subtract,
                operand: format!("pane middle {}", in_pixels(pane.center().to_vector(), decimals)),
                system: "",
                value: in_pixels(from_middle, decimals),
            },
            Stage {
                operation: Operation::Multiply,
                operand: format!("scale factor {}{flipped}", significant(camera.scale_factor(), 5)),
                system: "",
                value: pair(scaled, decimals),
            },
            Stage {
                operation: Operation::Turn,
                operand: format!("by bearing {}°", trimmed(camera.bearing(), 2)),
                system: "",
                value: pair(turned, decimals),
            },
            Stage {
                operation: Operation::Add,
                operand: format!("centre {}{wrapped}", pair(center.to_vector(), decimals)),
                system: "world",
                value: pair(at.world.to_vector(), decimals),
            },
            Stage {
                operation: Operation::Unproject,
                operand: format!(
                    "{} ({})",
                    shortened(&projection.to_string(), 16),
                    projection.unit()
                ),
                system: "geodetic",
                value: format!("{}, {}", degrees(at.geodetic.lat()), degrees(at.geodetic.lon())),
            },
        ]
    }
}
