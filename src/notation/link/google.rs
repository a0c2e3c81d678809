//! The pin in the `data=` and `pb=` fields of a Google Maps link, and the end of its routes.

use super::form::{Fields, angles, leading_number};
use super::url::Url;
use crate::notation::Attempt;
use crate::notation::degrees::Order;

pub fn pin(url: &Url) -> Attempt {
    let read = |form: &str| Fields::of(form, url)?.degrees(false);
    if let Some(stop) = last_stop(url) {
        let typed = Fields { pair: angles(stop), ..Fields::default() };
        // A stop without numbers of its own is `!1m0`; those before it are of earlier stops.
        let data = url.path.rsplit("!1m0").next()?;
        return typed
            .degrees(false)
            .or_else(|| {
                let (_, lon_lat) = data.rsplit_once("!2m2!1d").or(data.rsplit_once("!1d"))?;
                let (lon, rest) = leading_number(lon_lat)?;
                let (lat, _) = leading_number(rest.strip_prefix("!2d")?)?;
                Some(Order::LatitudeFirst.read([lat, lon], "link"))
            })
            .or_else(|| read("/*!3d{lat}!4d{lon}").filter(|_| data.contains("!4d")));
    }
    // Of several, the earlier ones are places that were looked at on the way.
    read("/*!3d{lat}!4d{lon}")
        .or_else(|| read("data=*!3d{lat}!4d{lon}"))
        // An embedded panorama, then the last stop of an embedded route.
        .or_else(|| read("pb=*!6m8*!2m2!1d{lat}!2d{lon}"))
        .or_else(|| read("pb=*!3m2!1d{lat}!2d{lon}"))
}

/// The destination of a `/dir/` link, as it was typed.
pub fn last_stop<'a>(url: &'a Url) -> Option<&'a str> {
    let stops = url.segments.iter().skip_while(|segment| *segment != "dir").skip(1);
    let is_stop = |segment: &&String| !segment.starts_with('@') && !segment.contains('=');
    Some(stops.take_while(is_stop).last()?.trim_matches('\''))
}
