//! The options that filter and style the files' layers.

use super::failure::Failure;
use crate::features::Question;
use crate::layers::Layer;
use crate::settings::Settings;

/// Each acts on every layer that it fits. One that fits none is an error.
pub(super) fn apply(settings: &Settings, layers: &mut [Layer]) -> Result<(), Failure> {
    for (flag, question, text) in [
        ("--where", Question::Where, &settings.r#where),
        ("--color-by", Question::ColorBy, &settings.color_by),
        ("--size-by", Question::SizeBy, &settings.size_by),
        ("--label-by", Question::LabelBy, &settings.label_by),
    ] {
        let Some(text) = text else { continue };
        let refusal = |layer: &mut Layer| {
            layer.ask(question, Some(text)).err().map(|cause| format!("{}: {cause}", layer.name()))
        };
        let refusals: Vec<_> = layers.iter_mut().filter_map(refusal).collect();
        if layers.is_empty() {
            return Err(Failure::about(flag, "it needs a file of features"));
        } else if refusals.len() == layers.len() {
            return Err(Failure::about(flag, refusals.join("; ")));
        }
    }
    match settings.opacity {
        Some(_) if layers.is_empty() => return Err(Failure::about("--opacity", "it needs a file")),
        Some(opacity) => layers.iter_mut().for_each(|layer| layer.set_opacity(opacity as f32)),
        None => {}
    }
    Ok(())
}
