//! A zoom or a scale, typed.

use crate::app::{Action, Menu};
use crate::coords::Camera;
use crate::text::number::{grouped, read_scale, trimmed};

/// A bare number this large is a scale; a smaller one is a zoom, right or wrong.
const SMALLEST_BARE_SCALE: f64 = 100.0;

pub(super) fn fill(menu: &mut Menu, text: &str, camera: &Camera) {
    let mut camera = camera.clone();
    let zoom =
        text.trim_start_matches('z').trim().parse().ok().filter(|&zoom| zoom < SMALLEST_BARE_SCALE);
    let (outcome, action) = match (zoom, read_scale(text)) {
        (Some(zoom), _) => (camera.set_zoom(zoom), Action::SetZoom(zoom)),
        (None, Some(scale)) => (camera.set_scale(scale), Action::SetScale(scale)),
        (None, None) => {
            return menu.message = "a zoom such as 15.4, or a scale such as 1:25000".into();
        }
    };
    match outcome {
        Ok(()) => {
            _ = menu.offer(
                format!("zoom {}", trimmed(camera.zoom(), 2)),
                format!("1:{}", grouped(camera.scale())),
                action,
            )
        }
        Err(error) => menu.message = error.to_string(),
    }
}
