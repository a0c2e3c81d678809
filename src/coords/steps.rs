//! The chain told step by step, for people to read.

use euclid::Vector2D;

use super::{Chain, Position};
use crate::text::number::trimmed;

/// One operation of the chain and its result.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    /// The coordinate system reached, or "" on the way between two.
    pub system: &'static str,
    pub value: String,
    /// What led here from the step before.
    pub operation: String,
}

fn pair<U>(vector: Vector2D<f64, U>, decimals: usize) -> String {
    format!("{}, {}", trimmed(vector.x, decimals), trimmed(vector.y, decimals))
}

impl Chain {
    /// From the terminal to the globe. `decimals` is for planar values, and
    /// `degree_decimals` for the last step.
    pub(crate) fn steps_to_geodetic(
        &self,
        at: &Position,
        decimals: usize,
        degree_decimals: usize,
    ) -> Vec<Step> {
        let (camera, pane) = (self.camera(), self.pane());
        let projection = camera.projection();
        let from_middle = at.view - pane.center();
        let flip = if projection.y_points_north() { -1.0 } else { 1.0 };
        let scaled = from_middle.component_mul(Vector2D::new(1.0, flip)) * camera.scale_factor();
        let turned = self.view_to_world(at.view) - camera.center_world();
        let wraps = (camera.center_world() + turned - at.world).length() > camera.scale_factor();
        let pixels = decimals.clamp(1, 3);
        let step = |system, value, operation| Step { system, value, operation };
        vec![
            step(
                "document",
                pair(at.document.to_vector(), pixels),
                "pixels in the terminal".into(),
            ),
            step(
                "view",
                pair(at.view.to_vector(), pixels),
                format!("− pane corner {}", pair(pane.origin().to_vector(), pixels)),
            ),
            step(
                "",
                pair(from_middle, pixels),
                format!("− pane middle {}", pair(pane.center().to_vector(), pixels)),
            ),
            step(
                "",
                pair(scaled, decimals),
                format!(
                    "× scale factor {}{}",
                    crate::text::number::significant(camera.scale_factor(), 5),
                    if flip < 0.0 { ", y flipped" } else { "" }
                ),
            ),
            step(
                "",
                pair(turned, decimals),
                format!("turned by bearing {}°", trimmed(camera.bearing(), 2)),
            ),
            step(
                "world",
                pair(at.world.to_vector(), decimals),
                format!(
                    "+ centre {}{}",
                    pair(camera.center_world().to_vector(), decimals),
                    if wraps { ", wrapped" } else { "" }
                ),
            ),
            step(
                "geodetic",
                format!(
                    "{}, {}",
                    trimmed(at.geodetic.lat(), degree_decimals),
                    trimmed(at.geodetic.lon(), degree_decimals)
                ),
                format!(
                    "unprojected from {} ({})",
                    crate::text::shortened(&projection.to_string(), 16),
                    projection.unit()
                ),
            ),
        ]
    }
}

impl Step {
    /// The same steps walked the other way, from the globe to the terminal.
    pub fn reversed(steps: &[Self]) -> Vec<Self> {
        let undo = |operation: &str| {
            [
                ("− ", "+ "),
                ("+ ", "− "),
                ("× ", "÷ "),
                ("turned", "turned back"),
                ("unprojected from", "projected to"),
            ]
            .iter()
            .find_map(|(done, undone)| Some(format!("{undone}{}", operation.strip_prefix(done)?)))
            .unwrap_or_default()
        };
        (0..steps.len())
            .rev()
            .map(|index| Self {
                operation: match steps.get(index + 1) {
                    Some(later) => undo(&later.operation),
                    None => "degrees on WGS84".into(),
                },
                ..steps[index].clone()
            })
            .collect()
    }
}
