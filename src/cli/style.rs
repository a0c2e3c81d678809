//! The options that filter and style the files' layers.

use super::failure::Failure;
use crate::features::StyleOption;
use crate::layers::Layer;
use crate::settings::Settings;
use crate::tiles::{RasterStyle, RasterView};

/// Each acts on every layer that it fits. One that fits none is an error.
pub(super) fn apply(settings: &Settings, layers: &mut [Layer]) -> Result<(), Failure> {
    let texts = [&settings.r#where, &settings.color_by, &settings.size_by, &settings.label_by];
    for (option, text) in StyleOption::ALL.into_iter().zip(texts) {
        let flag = option.flag();
        let Some(text) = text else { continue };
        let refusal = |layer: &mut Layer| {
            if layer.is_live() {
                layer.ask_or_wait(option, text);
                return None;
            }
            layer
                .set_style_option(option, Some(text))
                .err()
                .map(|cause| format!("{}: {cause}", layer.name()))
        };
        let refusals: Vec<_> = layers.iter_mut().filter_map(refusal).collect();
        if layers.is_empty() {
            return Err(Failure::about(flag, "it needs a file of features"));
        } else if refusals.len() == layers.len() {
            return Err(Failure::about(flag, refusals.join("; ")));
        }
    }
    style_rasters(settings, layers)?;
    match settings.opacity {
        Some(_) if layers.is_empty() => return Err(Failure::about("--opacity", "it needs a file")),
        Some(opacity) => layers.iter_mut().for_each(|layer| layer.set_opacity(opacity as f32)),
        None => {}
    }
    Ok(())
}

fn style_rasters(settings: &Settings, layers: &mut [Layer]) -> Result<(), Failure> {
    let style = RasterStyle {
        bands: settings.bands,
        stretch: settings.range,
        ramp: settings.ramp,
        has_hillshade: settings.hillshade == Some(true),
    };
    let given = [
        ("--bands", style.bands.is_some()),
        ("--range", style.stretch.is_some()),
        ("--ramp", style.ramp.is_some()),
        ("--hillshade", style.has_hillshade),
    ];
    let Some((flag, _)) = given.into_iter().find(|(_, is_given)| *is_given) else { return Ok(()) };
    let mut refusals = Vec::new();
    let mut has_fitted = false;
    for layer in layers {
        let restyled = layer.raster().zip(layer.tile_set());
        match restyled.map(|(view, tiles)| {
            RasterView::new(view.raster.clone(), style).map(|view| tiles.source.showing(view))
        }) {
            Some(Ok(source)) => {
                layer.set_source(source);
                has_fitted = true;
            }
            Some(Err(cause)) => refusals.push(format!("{}: {cause}", layer.name())),
            None => {}
        }
    }
    match has_fitted {
        true => Ok(()),
        false if refusals.is_empty() => Err(Failure::about(flag, "it needs a raster")),
        false => Err(Failure::about(flag, refusals.join("; "))),
    }
}
