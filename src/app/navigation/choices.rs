//! The rows of the prompts for the zoom and for the world coordinate system.

use super::action::NavigationAction::{self, SetCrs, SetScale, SetZoom};
use crate::app::pointer::{LayerCrs, Pointed};
use crate::app::prompt::Choices;
use crate::coords::{Camera, Crs, System};
use crate::text::clean;
use crate::text::number::{fixed, grouped, parse_scale, trimmed};
use crate::widget::MapState;

/// A number typed without `1:` is read as a scale from this value up. A smaller number is read as a
/// zoom level, even if it is out of range.
const MIN_BARE_SCALE: f64 = 100.0;
const MAX_SYSTEMS: usize = 60;
const NAMED_SYSTEMS: [(&str, &str); 3] = [
    ("web", "Web Mercator, in pixels"),
    ("utm", "the zone of the map's centre"),
    ("globe", "the earth from space"),
];

/// Reads the text as a zoom level or a scale, and tries it on a copy of the camera to show the
/// result or the error.
pub(in crate::app) fn zoom_choices(text: &str, camera: &Camera) -> Choices<NavigationAction> {
    let mut camera = camera.clone();
    let number = text.trim_start_matches('z').trim().parse().ok();
    let (outcome, action) = match (number, parse_scale(text)) {
        (Some(zoom), _) if zoom < MIN_BARE_SCALE => (camera.set_zoom(zoom), SetZoom(zoom)),
        (_, Some(scale)) => (camera.set_scale(scale), SetScale(scale)),
        (_, None) => return Choices::none("Type a zoom such as 15.4, or a scale such as 1:25000."),
    };
    if let Err(error) = outcome {
        return Choices::none(error.to_string());
    }
    let mut choices = Choices::default();
    let zoom = format!("zoom {}", trimmed(camera.zoom(), 2));
    choices.offer(zoom, format!("1:{}", grouped(camera.scale())), action);
    choices
}

/// The coordinate systems that match the text, with those of the layers first. With no text, they
/// are the ones meant for the pointer's place, or for the centre if the pointer is off the map.
pub(in crate::app) fn crs_choices(
    text: &str,
    pointed: &Pointed,
    map: &MapState,
) -> Choices<NavigationAction> {
    let center = map.camera().center();
    let place = pointed.place().unwrap_or(center);
    let mut choices = Choices::default();
    let mut layer_codes = Vec::new();
    for crs in LayerCrs::all_in(map.layers()) {
        let code = crs.system.code();
        let label = format!("{:10} the CRS of {}", crs.name(), crs.layer.name());
        let searched = format!("{} {}", crs.name(), crs.layer.name()).to_lowercase();
        // A match must be a whole code, or 2770 and Enter would choose a layer's EPSG:27700.
        let is_match = |word: &str| match word.trim_start_matches("epsg:").parse::<u32>() {
            Ok(number) => code == format!("EPSG:{number}"),
            Err(_) => searched.contains(word),
        };
        if text.to_lowercase().split_whitespace().all(is_match) && !is_named_system(text) {
            let caveat = if crs.system.caveat(place).is_some() { ", approximate" } else { "" };
            choices.offer(label, format!("{}{caveat}", crs.system.unit()), SetCrs(code.into()));
            layer_codes.push(code);
        }
    }
    for (name, description) in NAMED_SYSTEMS {
        if name.starts_with(&text.to_lowercase()) {
            choices.offer(name, description, SetCrs(name.into()));
        }
    }
    let listings = System::search(text, place, MAX_SYSTEMS);
    let typed = text.parse::<Crs>();
    if let Ok(crs) = &typed {
        let is_listed = listings.first().is_some_and(|first| first.code == crs.to_string());
        if choices.rows.is_empty() && !is_listed {
            choices.offer(clean(&crs.to_string()), "as typed", SetCrs(text.into()));
        }
    }
    for listing in listings {
        if layer_codes.contains(&listing.code.as_str()) {
            continue;
        }
        let label = format!("{:11}{}", listing.code, listing.title);
        let caveat = if listing.is_approximate { ", approximate" } else { "" };
        choices.offer(label, format!("{}{caveat}", listing.unit), SetCrs(listing.code));
    }
    choices.message = match typed {
        Err(error) if choices.rows.is_empty() => error.to_string(),
        _ if text.is_empty() => {
            let whose = if pointed.place().is_some() { "pointer" } else { "centre" };
            let [lat, lon] = [place.lat(), place.lon()].map(|degrees| fixed(degrees, 2));
            format!(
                "These suit the {whose}'s place, {lat}, {lon}. Or type a name, a code or a PROJ string."
            )
        }
        _ => String::new(),
    };
    choices
}

fn is_named_system(text: &str) -> bool {
    NAMED_SYSTEMS.iter().any(|(name, _)| name.eq_ignore_ascii_case(text))
}
