//! How streams and watched files are doing, for the title.

use super::status::MapStatus;
use crate::app::App;
use crate::features::Value;
use crate::layers::Layer;
use crate::text::units::Units;

/// `None` if there is nothing to say.
pub(super) fn status(app: &App) -> Option<MapStatus> {
    let stack = app.map().layers();
    let layers = || stack.shown().rev().map(|(_, layer)| layer);
    let has_several = layers().filter(|layer| layer.is_live()).count() > 1;
    let mut parts = Vec::new();
    let mut is_error = false;
    for layer in layers() {
        let text = match (layer.feed_status(), &layer.staleness) {
            (Some(status), _) => {
                is_error |= status.error.is_some();
                match status.error.clone() {
                    _ if !layer.is_gps => status.to_string(),
                    _ if status.is_paused => "paused".into(),
                    error => error.unwrap_or_else(|| fix(layer, app.ruler().units())),
                }
            }
            (None, Some(cause)) => {
                is_error = true;
                cause.clone()
            }
            (None, None) => continue,
        };
        let is_named = has_several || layer.is_gps || !layer.is_live();
        parts.push(if is_named { format!("{}: {text}", layer.name()) } else { text });
    }
    let is_gps_alone = layers().filter(|layer| layer.is_live()).all(|layer| layer.is_gps);
    let centered = app.live().centered_name(stack).filter(|_| !is_gps_alone);
    parts.extend(centered.map(|name| format!("on {name}")));
    (!parts.is_empty()).then(|| MapStatus { text: parts.join(" · "), is_error })
}

fn fix(layer: &Layer, units: Units) -> String {
    let fixes = layer.feature_set().into_iter().flat_map(|set| set.iter());
    let Some(fix) = fixes.into_iter().find(|fix| fix.get("fix").is_some()) else {
        return "no fix".into();
    };
    let number = |key| fix.get(key).and_then(Value::as_f64);
    let parts = [
        fix.get("fix").map(|kind| format!("{kind} fix")),
        number("accuracy").map(|metres| format!("±{}", units.height(metres.ceil()))),
        number("speed").map(|speed| units.speed(speed)),
        number("course").map(|degrees| format!("{:.0}°", degrees.round().rem_euclid(360.0))),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(" · ")
}
