//! The words and the unit with which a variable is shown.

use crate::arrays::Array;
use crate::text::{clean, shortened};

const MAX_TITLE_WIDTH: usize = 100;
const MAX_UNIT_WIDTH: usize = 40;

/// What a variable is called in words, if the file says.
pub(in crate::formats::grids) fn title_of(array: &Array) -> Option<String> {
    let text = |name| array.attributes.text(name);
    let title = (text("long_name").or(text("description")).map(String::from))
        .or_else(|| Some(text("standard_name")?.replace('_', " ")))?;
    Some(shortened(&clean(&title), MAX_TITLE_WIDTH))
}

/// The unit, in its usual symbol where there is one. A plain number has none.
pub(in crate::formats::grids) fn unit_of(array: &Array) -> Option<String> {
    let unit = array.attributes.text("units").or(array.attributes.text("unit"))?.replace("**", "");
    let symbol = match unit.to_lowercase().as_str() {
        "1" | "-" | "~" | "none" | "unknown" | "dimensionless" => return None,
        "degree_c" | "degrees_c" | "degc" | "deg_c" | "celsius" | "degree_celsius"
        | "degrees_celsius" => "°C",
        "kelvin" | "degk" => "K",
        "percent" => "%",
        "m s-1" | "m s^-1" | "m.s-1" | "meter second-1" => "m/s",
        "millibar" | "millibars" | "mbar" | "mb" => "hPa",
        "meter" | "meters" | "metre" | "metres" => "m",
        _ => &unit,
    };
    Some(shortened(&clean(symbol), MAX_UNIT_WIDTH))
}
