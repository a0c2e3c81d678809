//! Formats the pointer's coordinates for the sidebar and the status lines, with only as many digits
//! as the pointer's precision supports.

use crate::app::{App, PositionFormat};
use crate::coords::Camera;
use crate::text::number::{fixed, metric, round_below, trimmed};

pub(super) const OFF_THE_MAP: &str = "outside the map";
/// Shown in place of a number that does not exist, such as a latitude outside the map.
const NONE: &str = "–";

/// The most characters that a world coordinate in pixels may take, including its decimal point.
const MAX_PIXEL_COORDINATE_WIDTH: usize = 9;

/// One coordinate, such as `lat` and `48.85`.
pub(super) struct Figure {
    pub axis: &'static str,
    pub number: String,
}

/// The pointer in one coordinate system.
pub(super) struct Pair {
    /// The system's name. It is empty for latitude and longitude, whose axis names are enough.
    pub system: &'static str,
    pub figures: [Figure; 2],
    /// The unit as it is appended to a number: `°`, or a word with a leading space.
    pub unit: String,
}

impl Pair {
    fn new(
        system: &'static str,
        axes: [&'static str; 2],
        numbers: Option<[String; 2]>,
        unit: &str,
    ) -> Self {
        let unit = if numbers.is_none() {
            String::new()
        } else if unit == "°" {
            unit.into()
        } else {
            format!(" {unit}")
        };
        let [first, second] = numbers.unwrap_or([NONE, NONE].map(String::from));
        let figures =
            [Figure { axis: axes[0], number: first }, Figure { axis: axes[1], number: second }];
        Self { system, figures, unit }
    }
}

/// The pointer in the geodetic, world, view and document systems, in that order.
pub(super) fn pairs(app: &App) -> [Pair; 4] {
    let pointed = app.pointed();
    let chain = app.map().chain();
    let degrees = |value| fixed(value, pointed.degree_decimals());
    let geodetic = pointed.place().map(|at| [at.lat(), at.lon()].map(degrees));
    let projection = chain.camera().projection();
    let world = pointed.position().map(|at| {
        // At high zooms, decimals are dropped so that the numbers still fit beside their labels and
        // the sidebar's rows do not move.
        let digits = projection.period().map(|width| width.log10() as usize + 1);
        let room = digits
            .map_or(usize::MAX, |digits| MAX_PIXEL_COORDINATE_WIDTH.saturating_sub(digits + 1));
        at.world.to_array().map(|value| fixed(value, pointed.world_decimals().min(room)))
    });
    let in_pixels = |system, point: [f64; 2]| {
        Pair::new(system, ["x", "y"], Some(point.map(|value| trimmed(value, 1))), "px")
    };
    let unit = projection.unit();
    let document = pointed.document();
    [
        Pair::new("", ["lat", "lon"], geodetic, "°"),
        Pair::new("world", ["x", "y"], world, unit),
        in_pixels("view", chain.pane().to_view(document).to_array()),
        in_pixels("document", document.to_array()),
    ]
}

/// The pointer in the own CRS of a data layer.
pub(super) struct LayerReadout {
    pub layer_name: String,
    pub crs_name: String,
    pub pair: Pair,
    pub is_approximate: bool,
}

pub(super) fn in_layer_crs(app: &App) -> Option<LayerReadout> {
    let pointed = app.pointed();
    let crs = pointed.layer_crs()?;
    let numbers = pointed.numbers_in(crs.system);
    let has_caveat = pointed.place().is_some_and(|at| crs.system.caveat(at).is_some());
    Some(LayerReadout {
        layer_name: crs.layer.name().into(),
        crs_name: crs.name(),
        is_approximate: has_caveat && numbers.is_some(),
        pair: Pair::new("", ["x", "y"], numbers, crs.system.unit()),
    })
}

/// The title of the chosen notation and the position in it. Returns `None` for decimal degrees,
/// which are always shown anyway.
pub(super) fn chosen_notation(app: &App) -> Option<(&'static str, String)> {
    let pointed = app.pointed();
    let position_format = pointed.position_format;
    if position_format == PositionFormat::default() {
        return None;
    }
    Some((position_format.title(), pointed.text_in(position_format).unwrap_or("not here".into())))
}

/// How precise the pointer's position is, such as `±40 m`.
pub(super) fn tolerance(app: &App) -> String {
    let pointed = app.pointed();
    if pointed.mark.is_some() {
        "exact".into()
    } else if pointed.place().is_some() {
        format!("±{}", metric(pointed.tolerance_m(), 2))
    } else if app.map().camera().globe_radius().is_some() {
        "off globe".into()
    } else {
        "outside".into()
    }
}

/// A round distance as a bar of at most `width` cells, measured between the
/// middles of its end marks.
pub(super) fn scale_bar(camera: &Camera, cell_width: f64, width: usize) -> String {
    let metres_per_cell = camera.metres_per_pixel() * cell_width;
    let length = round_below(metres_per_cell * (width - 1) as f64);
    let inner = ((length / metres_per_cell).round() as usize).clamp(1, width) - 1;
    let label = format!(" {} ", metric(length, 1));
    if label.len() <= inner {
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
        for tenths in 0..=220 {
            let camera = Camera::new(LatLon::default(), f64::from(tenths) / 10.0).unwrap();
            assert!(scale_bar(&camera, 8.0, 20).trim_end().chars().count() <= 20, "{tenths}");
        }
    }
}
