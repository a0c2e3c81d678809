//! The menus that set a raster's look, and choose among a service's layers.

use super::action::LayerAction;
use crate::app::prompt::Choices;
use crate::tiles::{Bands, Ramp, RasterStyle, RasterView, ServiceCapabilities};

const HINT: &str = "or type a range such as 0,3000, or bands such as 4,3,2";

pub(super) fn of_raster(typed: &str, view: &RasterView) -> Choices<LayerAction> {
    let now = view.style;
    let mut choices = Choices::none(HINT);
    let one_band = Some(Bands::One(view.key().map_or(0, |(band, ..)| band)));
    let mut offer = |label: String, style: RasterStyle| {
        choices.offer(label, if style == now { "now" } else { "" }, LayerAction::Restyle(style));
    };
    if let Ok(stretch) = typed.parse() {
        offer(format!("range {typed}"), RasterStyle { stretch: Some(stretch), ..now });
    }
    if let Ok(bands @ Bands::RedGreenBlue(_)) = typed.parse() {
        offer(
            format!("bands {typed} as red, green and blue"),
            RasterStyle { bands: Some(bands), ..RasterStyle::default() },
        );
    }
    offer(
        format!("hillshade {}", if now.has_hillshade { "off" } else { "on" }),
        RasterStyle { has_hillshade: !now.has_hillshade, bands: one_band, ..now },
    );
    offer("as it opened".into(), RasterStyle::default());
    let (plain, reversed): (Vec<_>, Vec<_>) =
        Ramp::all().partition(|ramp| !ramp.to_string().contains('_'));
    let with_ramp = |ramp: Ramp| {
        (format!("ramp {ramp}"), RasterStyle { ramp: Some(ramp), bands: one_band, ..now })
    };
    let bands = (0..view.raster.band_count()).filter(|_| view.raster.band_count() > 1);
    let bands = bands.map(|band| {
        (
            format!("band {}", band + 1),
            RasterStyle { bands: Some(Bands::One(band)), stretch: None, ..now },
        )
    });
    plain
        .into_iter()
        .map(with_ramp)
        .chain(bands)
        .chain(reversed.into_iter().map(with_ramp))
        .for_each(|(label, style)| offer(label, style));
    choices.rows.retain(|row| row.label.contains(&typed.to_lowercase()));
    choices
}

pub(super) fn of_service(typed: &str, capabilities: &ServiceCapabilities) -> Choices<LayerAction> {
    let mut choices = Choices::default();
    let typed = typed.to_lowercase();
    for [name, title] in capabilities
        .layers
        .iter()
        .filter(|names| names.iter().any(|name| name.to_lowercase().contains(&typed)))
    {
        choices.offer(name, title, LayerAction::ShowServiceLayer(name.clone()));
    }
    choices.selected = if typed.is_empty() { capabilities.shown } else { 0 };
    choices.message = format!(
        "{} of the {} layers of this {}",
        choices.rows.len(),
        capabilities.layers.len(),
        capabilities.kind
    );
    choices
}
