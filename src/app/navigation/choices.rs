//! What the prompts for a zoom and for a world CS offer.

use super::action::NavigationAction::{self, SetCrs, SetScale, SetZoom};
use crate::app::prompt::Choices;
use crate::coords::{Camera, Crs, LatLon, System};
use crate::text::clean;
use crate::text::number::{grouped, read_scale, trimmed};

/// A bare number this large is a scale; a smaller one is a zoom, right or wrong.
const SMALLEST_BARE_SCALE: f64 = 100.0;
const MOST_SYSTEMS: usize = 60;
const NAMED_SYSTEMS: [(&str, &str); 2] =
    [("web", "Web Mercator, in pixels"), ("utm", "the zone of the map's centre")];

pub(in crate::app) fn zoom_choices(text: &str, camera: &Camera) -> Choices<NavigationAction> {
    let mut camera = camera.clone();
    let number = text.trim_start_matches('z').trim().parse().ok();
    let (outcome, action) = match (number, read_scale(text)) {
        (Some(zoom), _) if zoom < SMALLEST_BARE_SCALE => (camera.set_zoom(zoom), SetZoom(zoom)),
        (_, Some(scale)) => (camera.set_scale(scale), SetScale(scale)),
        (_, None) => return Choices::none("a zoom such as 15.4, or a scale such as 1:25000"),
    };
    if let Err(error) = outcome {
        return Choices::none(error.to_string());
    }
    let mut choices = Choices::default();
    let zoom = format!("zoom {}", trimmed(camera.zoom(), 2));
    choices.offer(zoom, format!("1:{}", grouped(camera.scale())), action);
    choices
}

pub(in crate::app) fn crs_choices(text: &str, center: LatLon) -> Choices<NavigationAction> {
    let mut choices = Choices::default();
    for (name, description) in NAMED_SYSTEMS {
        if name.starts_with(&text.to_lowercase()) {
            choices.offer(name, description, SetCrs(name.into()));
        }
    }
    let listings = System::search(text, center, MOST_SYSTEMS);
    let typed = text.parse::<Crs>();
    if let Ok(crs) = &typed {
        let is_listed = listings.first().is_some_and(|first| first.code == crs.to_string());
        if choices.rows.is_empty() && !is_listed {
            choices.offer(clean(&crs.to_string()), "as typed", SetCrs(text.into()));
        }
    }
    for listing in listings {
        let label = format!("{:11}{}", listing.code, listing.title);
        let caveat = if listing.is_approximate { ", approximate" } else { "" };
        choices.offer(label, format!("{}{caveat}", listing.unit), SetCrs(listing.code));
    }
    choices.message = match typed {
        Err(error) if choices.rows.is_empty() => error.to_string(),
        _ if text.is_empty() => "systems for this place; or type a name, a code or +proj=…".into(),
        _ => String::new(),
    };
    choices
}
