//! The pointer's numbers, with the digits that its cell supports.

use crate::app::App;
use crate::coords::Camera;
use crate::features::measure;
use crate::text::number::{decimals_for, fixed, metric, round_below, trimmed};

pub(super) const OFF_THE_MAP: &str = "outside the map";

pub(super) fn degree_decimals(app: &App) -> usize {
    // One digit more than the tolerance, so that rounding adds little to it.
    decimals_for(app.pointed().tolerance_degrees() / 2.0).clamp(1, 9)
}

pub(super) fn world_decimals(app: &App) -> usize {
    decimals_for(app.pointed().tolerance() * app.map().camera().scale_factor() / 10.0)
}

pub(super) fn degrees(app: &App, value: f64) -> String {
    fixed(value, degree_decimals(app))
}

pub(super) fn tolerance(app: &App) -> String {
    format!("±{}", metric(app.pointed().tolerance_m(), 2))
}

pub(super) fn pair(x: f64, y: f64) -> String {
    format!("{}, {}", trimmed(x, 1), trimmed(y, 1))
}

/// What the ruler shows, if it is out.
pub(super) fn measures(app: &App) -> Option<Vec<(&'static str, String)>> {
    let path = app.ruler().path(app.pointed().place())?;
    let mut rows = vec![("length", app.ruler().units().length(measure::length_m(&path)))];
    rows.extend(
        path.last_chunk().map(|&[from, to]| {
            ("last leg", format!("{}°", fixed(measure::leg(from, to).bearing, 1)))
        }),
    );
    rows.extend(
        (path.len() > 2).then(|| ("area", app.ruler().units().area(measure::area_m2(&path)))),
    );
    Some(rows)
}

/// A round distance as a bar of at most `width` cells, measured between the
/// middles of its end marks.
pub(super) fn scale_bar(camera: &Camera, cell_width: f64, width: usize) -> String {
    let metres_per_cell = camera.metres_per_pixel() * cell_width;
    let length = round_below(metres_per_cell * (width - 1) as f64);
    let inner = ((length / metres_per_cell).round() as usize).clamp(1, width) - 1;
    let label = format!(" {} ", metric(length, 1));
    if label.len() + 2 <= inner {
        format!("├{label:─^inner$}┤")
    } else {
        format!("├{:─<inner$}┤{label}", "")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coords::LatLon;

    #[test]
    fn the_scale_bar_is_as_long_as_it_says() {
        // 1.8368 m a pixel, 8 pixels a cell: 200 m are 13.6 cells.
        let camera = Camera::new(LatLon::new(39.74, -104.98).unwrap(), 16.0).unwrap();
        assert_eq!(scale_bar(&camera, 8.0, 20), "├─── 200 m ───┤");
    }
}
