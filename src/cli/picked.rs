//! Prints the point or the shape that the user has chosen for `--pick`.

use serde_json::json;

use super::failure::{Failure, print, warn};
use super::json;
use crate::app::{App, Pick};
use crate::coords::Position;
use crate::text::number::{decimals_for, fixed};

/// The exit code when the user quits `--pick` without choosing. Shells use it for Ctrl+C.
const NOTHING_PICKED: u8 = 130;
/// A picked position has at least this many decimals, which is about 10 cm on the ground.
const MIN_DECIMALS: usize = 6;

/// `point` is the position with which the explorer ended, if any.
pub(super) fn report(
    pick: Pick,
    point: Option<Position>,
    app: &App,
    as_json: bool,
) -> Result<(), Failure> {
    let text = match point {
        Some(point) if as_json => json::position(&app.map().chain(), &point).to_string(),
        Some(point) => {
            // One more decimal is printed than the pointer can resolve.
            let step = app.pointed().tolerance_degrees() / 10.0;
            let decimals = decimals_for(step).max(MIN_DECIMALS);
            [point.geodetic.lat(), point.geodetic.lon()].map(|part| fixed(part, decimals)).join(",")
        }
        None => shape_text(pick, app, as_json).ok_or(Failure::Silent(NOTHING_PICKED))?,
    };
    print(format_args!("{text}\n"))
}

fn shape_text(pick: Pick, app: &App, as_json: bool) -> Option<String> {
    let shape = app.ruler().picked()?.in_degrees();
    if as_json {
        return Some(json!({ "bbox": shape.bbox, "geometry": shape.geojson() }).to_string());
    }
    if pick != Pick::Box {
        return Some(shape.wkt());
    }
    // ogr2ogr takes such a box for the rest of the world, and says nothing.
    if shape.crosses_date_line() {
        warn(
            "the box crosses 180°, so west is greater than east; for a program that cannot take \
             that, such as ogr2ogr, use the geometry of --json",
        );
    }
    Some(shape.box_text())
}
