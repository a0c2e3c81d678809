//! Writes degrees and decimal minutes (DDM), and degrees, minutes and seconds (DMS).

use super::Precision;
use crate::coords::LatLon;

/// Writes DMS. The seconds are left out if the precision is a minute or worse.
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

/// Writes both angles down to their last unit, which is minutes or seconds.
///
/// `layout` lays out one angle. It is given the count of the next larger unit (whole degrees or
/// whole minutes), and the remainder in the last unit as text.
fn write(
    position: LatLon,
    precision: Precision,
    units_per_degree: u32,
    layout: fn(u64, &str) -> String,
) -> String {
    let units_per_degree = f64::from(units_per_degree);
    // Rounding to the nearest power of ten gives the customary 0.1" and 0.001' for one metre.
    let decimals = (-(precision.degrees() * units_per_degree).log10()).round() as usize;
    let ticks_per_unit = 10u64.pow(decimals as u32);
    let angle = |degrees: f64, [positive, negative]: [char; 2]| {
        // Round once, before splitting into units, so that minutes and seconds never come out as
        // 60.
        let ticks = (degrees.abs() * units_per_degree * ticks_per_unit as f64).round() as u64;
        let units = ticks / ticks_per_unit;
        let fraction = ticks % ticks_per_unit;
        let rest = match decimals {
            0 => format!("{:02}", units % 60),
            _ => format!("{:02}.{fraction:0decimals$}", units % 60),
        };
        let hemisphere = if degrees < 0.0 && ticks > 0 { negative } else { positive };
        format!("{}{hemisphere}", layout(units / 60, &rest))
    };
    format!("{} {}", angle(position.lat(), ['N', 'S']), angle(position.lon(), ['E', 'W']))
}
