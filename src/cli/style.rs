//! Applies the flags that filter and style the user's layers, such as `--where`, `--color-by`,
//! `--ramp` and `--opacity`.

use super::failure::Failure;
use crate::features::StyleOption;
use crate::layers::Layer;
use crate::settings::Settings;
use crate::tiles::{RasterStyle, RasterView};

/// Applies each flag to every layer that it fits. A flag that fits no layer is an error.
pub(super) fn apply(settings: &Settings, layers: &mut [Layer]) -> Result<(), Failure> {
    // These are in the order of `StyleOption::ALL`.
    let values = [&settings.r#where, &settings.color_by, &settings.size_by, &settings.label_by];
    for (option, value) in StyleOption::ALL.into_iter().zip(values) {
        if let Some(value) = value {
            style_features(option, value, layers)?;
        }
    }
    style_rasters(settings, layers)?;
    if let Some(opacity) = settings.opacity {
        if layers.is_empty() {
            return Err(Failure::about("--opacity", "this option needs a file to apply to"));
        }
        for layer in layers {
            layer.set_opacity(opacity as f32);
        }
    }
    Ok(())
}

fn style_features(option: StyleOption, value: &str, layers: &mut [Layer]) -> Result<(), Failure> {
    if layers.is_empty() {
        return Err(Failure::about(
            option.flag(),
            "this option needs a file of features, such as a CSV or GeoJSON file",
        ));
    }
    let mut errors = Vec::new();
    for layer in layers.iter_mut() {
        if layer.is_live() {
            // A live layer may get the field later, so it never rejects the option.
            layer.set_or_defer_style_option(option, value);
        } else if let Err(cause) = layer.set_style_option(option, Some(value)) {
            errors.push(format!("{}: {cause}", layer.name()));
        }
    }
    if errors.len() == layers.len() {
        return Err(Failure::about(option.flag(), errors.join("; ")));
    }
    Ok(())
}

/// Applies the raster flags together, as one style. An error names the first flag that was given.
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
    let mut errors = Vec::new();
    let mut is_applied = false;
    for layer in layers {
        let (Some(view), Some(tiles)) = (layer.raster(), layer.tile_set()) else { continue };
        match RasterView::new(view.raster.clone(), style) {
            Ok(restyled) => {
                let source = tiles.source.showing(restyled);
                layer.set_source(source);
                is_applied = true;
            }
            Err(cause) => errors.push(format!("{}: {cause}", layer.name())),
        }
    }
    if is_applied {
        Ok(())
    } else if errors.is_empty() {
        Err(Failure::about(flag, "this option needs a raster file, such as a GeoTIFF"))
    } else {
        Err(Failure::about(flag, errors.join("; ")))
    }
}
