//! Finds the pin in the `data=` and `pb=` fields of a Google Maps link, or the end of its route.
//!
//! Those fields are lists of `!`-separated values. In `!3d48.5!4d2.25`, for example, 3 and 4 are
//! field numbers and `d` marks a floating-point value.

use super::template::{Captures, angles, leading_number};
use super::url::Url;
use crate::notation::Attempt;
use crate::notation::degrees::Order;

pub fn pin(url: &Url) -> Attempt {
    if let Some(stop) = last_stop(url) {
        return destination(url, stop);
    }
    // If there are several pins, the earlier ones are places that the user looked at before.
    read(url, "/*!3d{lat}!4d{lon}")
        .or_else(|| read(url, "data=*!3d{lat}!4d{lon}"))
        // An embedded panorama, then the last stop of an embedded route.
        .or_else(|| read(url, "pb=*!6m8*!2m2!1d{lat}!2d{lon}"))
        .or_else(|| read(url, "pb=*!3m2!1d{lat}!2d{lon}"))
}

/// The position of a route's last stop: the coordinates that were typed, or else those in the
/// link's data.
fn destination(url: &Url, stop: &str) -> Attempt {
    let typed = Captures { pair: angles(stop), ..Captures::default() };
    if let Some(result) = typed.degrees() {
        return Some(result);
    }
    // `!1m0` stands for a stop without coordinates. Any coordinates before it belong to earlier
    // stops.
    let data = url.path.rsplit("!1m0").next()?;
    if let Some(lat_lon) = last_stop_coordinates(data) {
        return Some(Order::LatitudeFirst.read(lat_lon, "link"));
    }
    if data.contains("!4d") { read(url, "/*!3d{lat}!4d{lon}") } else { None }
}

/// The latitude and longitude in the last `!1d{lon}!2d{lat}` of a route's data.
fn last_stop_coordinates(data: &str) -> Option<[f64; 2]> {
    let (_, lon_lat) = data.rsplit_once("!2m2!1d").or(data.rsplit_once("!1d"))?;
    let (lon, rest) = leading_number(lon_lat)?;
    let (lat, _) = leading_number(rest.strip_prefix("!2d")?)?;
    Some([lat, lon])
}

fn read(url: &Url, template: &str) -> Attempt {
    Captures::from_url(template, url)?.degrees()
}

/// The destination of a `/dir/` link, as it was typed.
pub fn last_stop<'a>(url: &'a Url) -> Option<&'a str> {
    let stops = url.segments.iter().skip_while(|segment| *segment != "dir").skip(1);
    let is_stop = |segment: &&String| !segment.starts_with('@') && !segment.contains('=');
    Some(stops.take_while(is_stop).last()?.trim_matches('\''))
}
