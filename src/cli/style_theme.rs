//! What a MapLibre style adds to the start of a map: its own first view, and notes on what it lacks.

use crate::cells::Colors;
use crate::coords::{CoordError, LatLon};
use crate::paint::{Look, StatedView};
use crate::settings::Settings;
use crate::widget::MapState;

/// Moves to the view that the style states, unless the tiles do not reach there. Returns whether
/// the centre was moved.
pub(super) fn show_stated_view(
    settings: &Settings,
    map: &mut MapState,
) -> Result<bool, CoordError> {
    let Some((style, _)) = settings.maplibre() else { return Ok(false) };
    let StatedView { center, zoom, bearing } = style.view;
    if let (None, Some(bearing)) = (settings.bearing, bearing) {
        map.camera_mut().set_bearing(bearing);
    }
    // MapLibre's default centre.
    let center = center.or(zoom.map(|_| LatLon::wrapping(0.0, 0.0)));
    let is_in_crs = |center| {
        settings.crs.as_ref().and_then(|crs| crs.area()).is_none_or(|area| area.contains(center))
    };
    let Some(center) = center.filter(|&at| map.painted_tiles().covers(at) && is_in_crs(at)) else {
        return Ok(false);
    };
    let zoom = zoom.unwrap_or(map.camera().zoom());
    map.camera_mut().look_near(center, zoom)?;
    Ok(true)
}

/// What the user must know if the theme is a style, and the map is drawn with this look.
pub(super) fn notes(look: &Look, map: &MapState) -> Vec<String> {
    let Some(style) = look.theme.maplibre() else { return Vec::new() };
    let layers = map.layers().iter();
    let shown: Vec<_> =
        layers.filter_map(|(_, layer)| layer.origin.theme_source.as_deref()).collect();
    let mut notes: Vec<_> = style.note(&shown, look.is_for_export).into_iter().collect();
    if look.pixels.is_none() && matches!(look.colors, Colors::Ansi16 | Colors::None) {
        notes.push("with 16 colours or none, a built-in theme replaces the style".into());
    }
    let source = map.source();
    if let Some(info) = &source.info
        && shown.is_empty()
    {
        let declared = info.declared.names();
        let layer_names: Vec<_> = declared.iter().map(AsRef::as_ref).collect();
        if !style.suits(&layer_names) {
            notes.push(format!(
                "the style was made for other tiles than those of {}",
                source.name()
            ));
        }
    }
    notes
}
