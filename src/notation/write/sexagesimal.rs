//! Degrees with minutes, and with minutes and seconds.

use super::Precision;
use crate::coords::LatLon;

pub(super) fn with_seconds(position: LatLon, precision: Precision) -> String {
    if precision.degrees() * 60.0 >= 1.0 {
        return with_minutes(position, precision);
    }
    write(position, precision, 3600, |minutes, seconds| {
        format!("{}°{:02}'{seconds}\"", minutes / 60, minutes % 60)
    })
}

pub(super) fn with_minutes(position: LatLon, precision: Precision) -> String {
    write(position, precision, 60, |degrees, minutes| format!("{degrees}°{minutes}'"))
}

/// `form` gets the whole sixties of the last unit, and the rest of it as text.
fn write(
    position: LatLon,
    precision: Precision,
    units_per_degree: u32,
    form: fn(u64, &str) -> String,
) -> String {
    let units_per_degree = f64::from(units_per_degree);
    // The nearest power of ten makes a metre the customary 0.1" and 0.001'.
    let decimals = (-(precision.degrees() * units_per_degree).log10()).round() as usize;
    let per_unit = 10u64.pow(decimals as u32);
    let angle = |degrees: f64, [positive, negative]: [char; 2]| {
        // Rounding once, before the split, is what keeps 60 out of minutes and seconds.
        let ticks = (degrees.abs() * units_per_degree * per_unit as f64).round() as u64;
        let units = ticks / per_unit;
        let fraction = ticks % per_unit;
        let rest = match decimals {
            0 => format!("{:02}", units % 60),
            _ => format!("{:02}.{fraction:0decimals$}", units % 60),
        };
        let side = if degrees < 0.0 && ticks > 0 { negative } else { positive };
        format!("{}{side}", form(units / 60, &rest))
    };
    format!("{} {}", angle(position.lat(), ['N', 'S']), angle(position.lon(), ['E', 'W']))
}
