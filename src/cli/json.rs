//! The JSON object that `transform --json` and `--pick --json` print.
//!
//! The `+ 0.0` after each coordinate turns -0 into 0.

use serde_json::{Value, json};

use crate::coords::{Chain, LatLon, Position};
use crate::raster::{Axis, Coordinates};

fn geodetic(position: LatLon) -> Value {
    json!({ "lat": position.lat() + 0.0, "lon": position.lon() + 0.0 })
}

fn planar<System>(point: euclid::Point2D<f64, System>) -> Value {
    json!({ "x": point.x + 0.0, "y": point.y + 0.0 })
}

/// Describes a point in all four coordinate systems, and the view that relates the systems.
pub(super) fn position(chain: &Chain, point: &Position) -> Value {
    let camera = chain.camera();
    let pane = chain.pane();
    let origin = pane.origin();
    let size = pane.size();
    json!({
        "geodetic": geodetic(point.geodetic),
        "world": planar(point.world),
        "view": planar(point.view),
        "document": planar(point.document),
        "center": geodetic(camera.center()),
        "pane": { "x": origin.x, "y": origin.y, "width": size.width, "height": size.height },
        "crs": camera.projection().to_string(),
        "unit": camera.projection().unit(),
        "approximate": camera.projection().caveat(point.geodetic).is_some(),
        "zoom": camera.zoom(),
        "scale": camera.scale(),
        "bearing": camera.bearing(),
        "unit_size_cm": camera.unit_size_cm(),
        "scale_factor": camera.scale_factor(),
    })
}

/// The coordinate of a step: a date in ISO 8601, a number or a text.
pub(super) fn coordinate_json(axis: &Axis, step: usize) -> serde_json::Value {
    match &axis.coordinates {
        Coordinates::Dates(dates) => dates.all()[step].iso_text().into(),
        Coordinates::Numbers(numbers) => numbers[step].into(),
        Coordinates::Texts(texts) => texts[step].as_str().into(),
        Coordinates::Count(_) => (step + 1).into(),
    }
}
