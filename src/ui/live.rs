//! The status of live streams, the GPS receiver and reloaded files, for the title bar.

use super::status::MapStatus;
use crate::app::App;
use crate::features::Value;
use crate::layers::Layer;
use crate::text::units::Units;

/// The status of the visible layers that are live or failed to reload, or `None` if there are none.
pub(super) fn status(app: &App) -> Option<MapStatus> {
    let stack = app.map().layers();
    let layers = || stack.shown().rev().map(|(_, layer)| layer);
    let has_several = layers().filter(|layer| layer.supply.is_live()).count() > 1;
    let mut parts = Vec::new();
    let mut is_error = false;
    for layer in layers() {
        let text = match (layer.feed_status(), &layer.origin.reload_error) {
            (Some(status), _) => {
                is_error |= status.error.is_some();
                if !layer.origin.is_gps {
                    status.to_string()
                } else if status.is_paused {
                    "paused".into()
                } else {
                    status.error.unwrap_or_else(|| describe_gps_fix(layer, app.ruler().units()))
                }
            }
            (None, Some(cause)) => {
                is_error = true;
                cause.clone()
            }
            (None, None) => continue,
        };
        let is_named = has_several || layer.origin.is_gps || !layer.supply.is_live();
        parts.push(if is_named { format!("{}: {text}", layer.name()) } else { text });
    }
    // Name the feature that the view follows, unless that can only be the GPS receiver.
    let is_gps_alone =
        layers().filter(|layer| layer.supply.is_live()).all(|layer| layer.origin.is_gps);
    if !is_gps_alone && let Some(name) = app.live().centered_name(stack) {
        parts.push(format!("on {name}"));
    }
    (!parts.is_empty()).then(|| MapStatus { text: parts.join(" · "), is_error })
}

/// The kind of fix, with its accuracy, speed and course where the receiver reports them.
fn describe_gps_fix(layer: &Layer, units: Units) -> String {
    let mut features = layer.feature_set().into_iter().flat_map(|set| set.iter());
    let Some(fix) = features.find(|feature| feature.get("fix").is_some()) else {
        return "no fix".into();
    };
    let number = |key| fix.get(key).and_then(Value::as_f64);
    let parts = [
        fix.get("fix").map(|kind| format!("{kind} fix")),
        number("accuracy").map(|metres| format!("±{}", units.height(metres.ceil()))),
        number("speed").map(|speed| units.speed(speed)),
        number("course").map(|degrees| format!("{:.0}°", degrees.round().rem_euclid(360.0))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
