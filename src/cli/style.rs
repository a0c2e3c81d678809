//! Applies the flags that filter and style the user's layers, such as `--where`, `--color-by`,
//! `--ramp` and `--opacity`.
//!
//! Each flag applies to every layer that it fits, and is an error only if it fits none. The inputs
//! may be opened at different times, so `apply` styles one of them and `check` then judges all.

use super::failure::Failure;
use crate::layers::Layer;
use crate::raster::RasterView;
use crate::settings::Settings;
use crate::style::{RasterStyle, StyleOption};

/// How the flags fitted the layers of one input.
#[derive(Default)]
pub(super) struct Styled {
    layer_count: usize,
    /// Each option that a layer has refused, with the layer's name and its reason.
    refusals: Vec<(StyleOption, String)>,
    has_styled_raster: bool,
    raster_refusals: Vec<String>,
}

fn feature_flags(settings: &Settings) -> impl Iterator<Item = (StyleOption, &str)> {
    // These are in the order of `StyleOption::ALL`.
    let values = [&settings.r#where, &settings.color_by, &settings.size_by, &settings.label_by];
    let flags = StyleOption::ALL.into_iter().zip(values);
    flags.filter_map(|(option, value)| Some((option, value.as_deref()?)))
}

/// The raster flags as one style, and the first of them that was given.
fn raster_flags(settings: &Settings) -> Option<(RasterStyle, &'static str)> {
    let style = RasterStyle {
        bands: settings.bands,
        range: settings.range,
        stretch: settings.stretch.unwrap_or_default(),
        ramp: settings.ramp,
        classing: Default::default(),
        has_hillshade: settings.hillshade == Some(true),
    };
    let given = [
        ("--bands", style.bands.is_some()),
        ("--range", style.range.is_some()),
        ("--stretch", settings.stretch.is_some()),
        ("--ramp", style.ramp.is_some()),
        ("--hillshade", style.has_hillshade),
    ];
    given.into_iter().find(|(_, is_given)| *is_given).map(|(flag, _)| (style, flag))
}

pub(super) fn apply(settings: &Settings, layers: &mut [Layer]) -> Styled {
    let mut styled = Styled { layer_count: layers.len(), ..Styled::default() };
    for layer in layers {
        if layer.supply.is_live() {
            apply_to_growing(settings, layer);
            continue;
        }
        for (option, value) in feature_flags(settings) {
            if let Err(cause) = layer.set_style_option(option, Some(value)) {
                styled.refusals.push((option, format!("{}: {cause}", layer.name())));
            }
        }
        // The files that `--expr` names start out hidden, and the flags are meant for its result.
        if let Some((style, _)) = raster_flags(settings)
            && layer.is_visible()
        {
            style_raster(style, layer, &mut styled);
        }
        set_opacity(settings, layer);
    }
    styled
}

/// Styles a layer that is live or still being read. It may get a field later, so it refuses no flag.
pub(super) fn apply_to_growing(settings: &Settings, layer: &mut Layer) {
    for (option, value) in feature_flags(settings) {
        layer.set_or_defer_style_option(option, value);
    }
    set_opacity(settings, layer);
}

fn set_opacity(settings: &Settings, layer: &mut Layer) {
    if let Some(opacity) = settings.opacity {
        layer.set_opacity(opacity as f32);
    }
}

fn style_raster(style: RasterStyle, layer: &mut Layer, styled: &mut Styled) {
    let (Some(view), Some(tiles)) = (layer.content().raster(), layer.tile_set()) else { return };
    match RasterView::new(view.raster.clone(), style) {
        Ok(restyled) => {
            let source = tiles.source.showing(restyled);
            layer.set_source(source);
            styled.has_styled_raster = true;
        }
        Err(cause) => styled.raster_refusals.push(format!("{}: {cause}", layer.name())),
    }
}

/// Fails for the first flag that has fitted no layer of any input.
pub(super) fn check(settings: &Settings, inputs: &[&Styled]) -> Result<(), Failure> {
    let layer_count: usize = inputs.iter().map(|input| input.layer_count).sum();
    for (option, _) in feature_flags(settings) {
        if layer_count == 0 {
            let cause = "this option needs a file of features, such as a CSV or GeoJSON file";
            return Err(Failure::about(&option.property().flag(), cause));
        }
        let refusals = inputs.iter().flat_map(|input| &input.refusals);
        let causes: Vec<_> =
            refusals.filter(|(refused, _)| *refused == option).map(|(_, cause)| &**cause).collect();
        if causes.len() == layer_count {
            return Err(Failure::about(&option.property().flag(), causes.join("; ")));
        }
    }
    if let Some((_, flag)) = raster_flags(settings)
        && !inputs.iter().any(|input| input.has_styled_raster)
    {
        let causes: Vec<_> =
            inputs.iter().flat_map(|input| input.raster_refusals.clone()).collect();
        if causes.is_empty() {
            return Err(Failure::about(flag, "this option needs a raster file, such as a GeoTIFF"));
        }
        return Err(Failure::about(flag, causes.join("; ")));
    }
    if settings.opacity.is_some() && layer_count == 0 {
        return Err(Failure::about("--opacity", "this option needs a file to apply to"));
    }
    Ok(())
}
