//! The object that `transform --json` and `--pick --json` print.

use serde_json::{Value, json};

use crate::coords::{Chain, LatLon, Position};

fn geodetic(position: LatLon) -> Value {
    json!({ "lat": position.lat() + 0.0, "lon": position.lon() + 0.0 })
}

/// Adding zero turns -0 into 0.
fn planar<System>(point: euclid::Point2D<f64, System>) -> Value {
    json!({ "x": point.x + 0.0, "y": point.y + 0.0 })
}

pub(super) fn position(chain: &Chain, at: &Position) -> Value {
    let camera = chain.camera();
    let pane = chain.pane();
    let origin = pane.origin();
    let size = pane.size();
    json!({
        "geodetic": geodetic(at.geodetic),
        "world": planar(at.world),
        "view": planar(at.view),
        "document": planar(at.document),
        "center": geodetic(camera.center()),
        "pane": { "x": origin.x, "y": origin.y, "width": size.width, "height": size.height },
        "crs": camera.projection().to_string(),
        "unit": camera.projection().unit(),
        "approximate": camera.projection().caveat(at.geodetic).is_some(),
        "zoom": camera.zoom(),
        "scale": camera.scale(),
        "bearing": camera.bearing(),
        "unit_size_cm": camera.unit_size_cm(),
        "scale_factor": camera.scale_factor(),
    })
}
