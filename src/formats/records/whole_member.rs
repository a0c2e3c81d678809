//! Reads a member that holds a whole position, as text or as an array of numbers.

use std::sync::Arc;

use super::located::{Located, fits_degrees};
use crate::coords::System;
use crate::formats::error::ReadError;
use crate::formats::format::TableOptions;
use crate::formats::given_crs::GivenCrs;
use crate::formats::json::Json;
use crate::formats::{table, wkt};

const MAX_LATITUDE: f64 = 90.0;
/// Short names for a position, which a table's header seldom has.
const SHORT_KEYS: [&str; 4] = ["pos", "loc", "geo", "gps"];
/// A longer text is prose, unless it is a geometry.
const MAX_POSITION_BYTES: usize = 300;

/// The order of two numbers.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    LatitudeFirst,
    LongitudeFirst,
}

impl Order {
    /// The order that a key such as `latLng` or `lon_lat` states.
    fn stated_by(key: &str) -> Option<Self> {
        let key = key.to_lowercase().replace("lng", "lon");
        let is_latitude_first = key.find("lat")? < key.find("lon")?;
        Some(if is_latitude_first { Self::LatitudeFirst } else { Self::LongitudeFirst })
    }
}

/// Whether the member's name, or the scheme of a `geo:` URI, says that it is a position.
pub(super) fn is_labelled(key: &str, value: &Json) -> bool {
    let is_named = || {
        SHORT_KEYS.iter().any(|name| name.eq_ignore_ascii_case(key))
            || Order::stated_by(key).is_some()
            || table::is_position_header(key)
    };
    match value {
        Json::Text(text) => text.starts_with("geo:") || is_named(),
        _ => two_numbers(value).is_some() && is_named(),
    }
}

/// Whether a text is a position and could hardly be anything else.
pub(super) fn is_clearly_position(text: &str) -> bool {
    // Asking the notation reader is slow, and most texts fail this first test.
    let has_marks = text.contains('°') || text.matches('.').nth(1).is_some();
    wkt::begins(text)
        || has_marks && text.len() <= MAX_POSITION_BYTES && table::is_clearly_position(text)
}

/// The first two numbers of an array or a text that has two, or three with a height.
fn two_numbers(value: &Json) -> Option<[f64; 2]> {
    if let Json::Text(text) = value {
        let (first, second) = text.split_once([',', ' '])?;
        return Some([first.parse().ok()?, second.trim().parse().ok()?]);
    }
    let numbers = [value.number_at(0)?, value.number_at(1)?];
    (value.items().len() <= 3).then_some(numbers)
}

/// Returns `None` if the member is no position, as a town's name under `location` is not.
/// `array_order` is the order of the arrays so far, and the first array sets it.
pub(super) fn read(
    key: &str,
    value: &Json,
    system: Option<Arc<System>>,
    array_order: &mut Option<Order>,
    options: &TableOptions,
) -> Option<Located> {
    let stated = Order::stated_by(key);
    let numbers = two_numbers(value);
    if let Json::Text(text) = value
        && (stated.is_none() || numbers.is_none())
    {
        return read_text(text, system, options).ok();
    }
    let [first, second] = numbers?;
    let system = system.filter(|system| {
        options.crs.is_override() || system.is_geographic() || !fits_degrees([first, second])
    });
    let is_projected = system.as_ref().is_some_and(|system| !system.is_geographic());
    // GeoJSON's order is the likelier one in an array, unless it gives no latitude.
    let fits_longitude_first = is_projected || second.abs() <= MAX_LATITUDE;
    let guess = if fits_longitude_first { Order::LongitudeFirst } else { Order::LatitudeFirst };
    let (point, first_axis, [lat_index, lon_index]) =
        match stated.unwrap_or_else(|| *array_order.get_or_insert(guess)) {
            Order::LongitudeFirst => ([first, second], "longitude", [0, 1]),
            Order::LatitudeFirst => ([second, first], "latitude", [1, 0]),
        };
    let note = (stated.is_none() && !is_projected).then(|| {
        format!(
            "read the {first_axis} first in \"{key}\"; for the other order, give \
             --lat-column {key}.{lat_index} --lon-column {key}.{lon_index}"
        )
    });
    Some(Located::point(point, system).with_note(note))
}

/// Reads a position in any notation, or a geometry such as WKT. `--from` may be meant for another
/// file, so a projected system applies only to a text that cannot be read without it.
pub(super) fn read_text(
    text: &str,
    system: Option<Arc<System>>,
    options: &TableOptions,
) -> Result<Located, ReadError> {
    let is_override = options.crs.is_override();
    let read_in = |system: Option<Arc<System>>| -> Result<Located, ReadError> {
        let crs = GivenCrs {
            system: system.as_deref(),
            is_override,
            validates: options.validates,
            wide_edges: options.crs.wide_edges,
        };
        let (mut traced, doubt) = table::read_position(text, crs)?;
        // The text may have stated a CRS of its own, in which its x and y would be.
        traced.extent = None;
        Ok(Located { traced, system, notes: Vec::new() }.with_note(doubt))
    };
    match system {
        Some(system) if !is_override && !system.is_geographic() => {
            read_in(None).or_else(|_| read_in(Some(system)))
        }
        system => read_in(system),
    }
}
