//! The menu of a raster's styles, and the menu of a map service's layers.

use super::action::LayerAction;
use crate::app::prompt::Choices;
use crate::raster::RasterView;
use crate::style::{Bands, Ramp, RasterStyle, Stretch};
use crate::tiles::ServiceCapabilities;

const RASTER_HINT: &str = "Or type a range such as 0,3000, or bands such as 4,3,2.\nFor arithmetic such as NDVI, start mapglass with --expr.";

/// The styles that match the typed text. Each row changes one thing about the current style.
pub(super) fn raster_choices(typed: &str, view: &RasterView) -> Choices<LayerAction> {
    let current = view.style;
    let mut choices = Choices::none(RASTER_HINT);
    // A ramp or a hillshade needs a single band: the one that is shown, or else the first.
    let one_band = Some(Bands::One(if view.ramp().is_some() { view.shown_bands()[0] } else { 0 }));
    let mut offer = |label: String, style: RasterStyle| {
        choices.offer(
            label,
            if style == current { "now" } else { "" },
            LayerAction::Restyle(style),
        );
    };
    if let Ok(range) = typed.parse() {
        offer(format!("range {typed}"), RasterStyle { range: Some(range), ..current });
    }
    if let Ok(bands @ Bands::RedGreenBlue(_)) = typed.parse() {
        offer(
            format!("bands {typed} as red, green and blue"),
            RasterStyle { bands: Some(bands), ..RasterStyle::default() },
        );
    }
    offer(
        format!("hillshade {}", if current.has_hillshade { "off" } else { "on" }),
        RasterStyle { has_hillshade: !current.has_hillshade, bands: one_band, ..current },
    );
    offer("as it opened".into(), RasterStyle::default());
    // A reversed ramp has a suffix, as in `viridis_r`. They are rarely wanted, so they come last.
    let (plain, reversed): (Vec<_>, Vec<_>) =
        Ramp::all().partition(|ramp| !ramp.to_string().contains('_'));
    let with_ramp = |ramp| RasterStyle { ramp: Some(ramp), bands: one_band, ..current };
    for ramp in plain {
        offer(format!("ramp {ramp}"), with_ramp(ramp));
    }
    for stretch in Stretch::ALL {
        // A range that includes 0 has no logarithm.
        let range = current.range.filter(|range| stretch != Stretch::Log || range.are_positive());
        offer(format!("stretch {stretch}"), RasterStyle { stretch, range, ..current });
    }
    let band_count = view.raster.band_count();
    if band_count > 1 {
        for band in 0..band_count {
            let style = RasterStyle { bands: Some(Bands::One(band)), range: None, ..current };
            offer(format!("band {}", band + 1), style);
        }
    }
    for ramp in reversed {
        offer(format!("ramp {ramp}"), with_ramp(ramp));
    }
    choices.rows.retain(|row| row.label.contains(&typed.to_lowercase()));
    choices
}

/// The service's layers whose name or title contains the typed text.
pub(super) fn service_choices(
    typed: &str,
    capabilities: &ServiceCapabilities,
) -> Choices<LayerAction> {
    let mut choices = Choices::default();
    let typed = typed.to_lowercase();
    for [name, title] in &capabilities.layers {
        if name.to_lowercase().contains(&typed) || title.to_lowercase().contains(&typed) {
            choices.offer(name, title, LayerAction::ShowServiceLayer(name.clone()));
        }
    }
    let shown = capabilities.layers.iter().position(|[name, _]| *name == capabilities.shown);
    choices.selected = if typed.is_empty() { shown.unwrap_or(0) } else { 0 };
    choices.message = format!(
        "{} of the {} layers of this {}",
        choices.rows.len(),
        capabilities.layers.len(),
        capabilities.kind
    );
    choices
}
