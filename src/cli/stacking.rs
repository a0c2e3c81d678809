//! Puts the inputs, the base map and the labels into the stack, each in its place.

use super::failure::Failure;
use super::inputs::{Input, Inputs};
use super::plan::Plan;
use super::style::Subject;
use super::wanted::{apply_stored_style, open_labels};
use crate::app::{self, SlowStart};
use crate::layers::{Layer, LayerId, Role, Stack};
use crate::paint::SourceKind;
use crate::settings::Settings;
use crate::tiles::Catalog;

impl Plan {
    /// Fills the stack with the terrain, the files, the base map and the labels. Returns what the
    /// explorer needs to add the inputs that are still being opened, and whether the base map is the
    /// default vector source.
    ///
    /// The files go over the base map in the order given. The base map is the first of these that
    /// exists: a set of tiles among the files, `--source`, the main source of a MapLibre style, and
    /// the default source.
    pub(super) fn add_layers(
        &self,
        layers: &mut Stack,
        Inputs { all, mut flags }: Inputs,
        settings: &Settings,
        catalog: &Catalog,
    ) -> Result<(SlowStart, bool), Failure> {
        let mut start = SlowStart::default();
        let is_slow = all.iter().any(|input| matches!(input, Input::Pending(_)));
        let mut backdrop: Vec<_> = layers.iter().map(|(id, _)| id).collect();
        if let Some((map, world)) = self.map.as_ref().zip(layers.get_mut(backdrop[0])) {
            apply_stored_style(&map.world, world);
        }
        for input in all {
            start.inputs.push(match input {
                Input::Opened(opened) => app::Input::opened(
                    opened.into_iter().map(|layer| push(layer, layers)).collect(),
                ),
                Input::Pending(job) => app::Input::pending(job),
            });
        }
        if layers.base().is_none() && settings.source.is_none() {
            start.stand_ins = add_style_sources(layers, settings, &settings.for_theme(catalog))?;
        }
        let uses_default_source = layers.base().is_none() && settings.source.is_none();
        if layers.base().is_none() {
            let source =
                catalog.open(settings.source.as_deref().unwrap_or(settings.default_source()))?;
            // `--layer` selects a layer of a map service only if there are no files for it to apply to.
            let part = settings.open_options(None, 0).part;
            let selected =
                if self.inputs.is_empty() { part.select_service_layer(&source) } else { None };
            layers.set_base(selected.unwrap_or(source));
            start.stand_ins.extend(layers.base().map(|(id, _)| id));
        }
        backdrop.extend(&start.stand_ins);
        if let Some(spec) =
            settings.labels.as_deref().filter(|spec| !["auto", "off"].contains(spec))
        {
            let id = layers.push(open_labels(spec, catalog)?);
            start.inputs.push(app::Input::opened(vec![id]));
            backdrop.push(id);
        }
        for id in backdrop {
            if let Some(layer) = layers.get_mut(id) {
                flags.style(Subject::Backdrop(None), layer);
            }
        }
        if is_slow {
            start.check_flags = Some(Box::new(move |layers| Ok(flags.run(layers)?)));
        } else {
            flags.run(layers)?;
        }
        Ok((start, uses_default_source && settings.default_source() == Catalog::VECTOR))
    }
}

/// The first set of tiles becomes the base map and goes to the bottom. One that was given that role by
/// name keeps its place among the files.
fn push(layer: Layer, layers: &mut Stack) -> LayerId {
    let has_role = layer.role == Role::Base;
    let is_base = layers.base().is_none() && (has_role || layer.may_become_base());
    let id = layers.push(layer.in_role(if is_base { Role::Base } else { Role::Data }));
    if has_role {
        layers.shift(id, isize::MAX);
    }
    id
}

/// If the theme is a MapLibre style, adds its tile sources. One becomes the base map.
fn add_style_sources(
    layers: &mut Stack,
    settings: &Settings,
    catalog: &Catalog,
) -> Result<Vec<LayerId>, Failure> {
    let Some((style, origin)) = settings.maplibre() else { return Ok(Vec::new()) };
    let mut ids = Vec::new();
    for stated in style.sources() {
        let is_base = style.base_source() == Some(&stated.name);
        let source = match catalog.open_style_source(&stated.json, origin) {
            Ok(source) if stated.kind == SourceKind::Heights => source.into_terrain().ok(),
            Ok(source) => Some(source),
            Err(cause) if is_base || stated.kind == SourceKind::Vector => {
                let message = format!("{cause}; use --source to choose other tiles");
                return Err(Failure::about("--theme", message));
            }
            // The map is of use without its relief, and the note on the style says what is missing.
            Err(cause) => {
                tracing::warn!("{cause}");
                None
            }
        };
        let Some(source) = source else { continue };
        let mut layer = Layer::tiles(source).in_role(if is_base { Role::Base } else { Role::Data });
        layer.origin.theme_source = Some(stated.name.clone());
        let id = layers.push(layer);
        // The sources go under the user's files: first to the very bottom, and then up past the
        // style's earlier sources.
        layers.shift(id, isize::MIN);
        layers.shift(id, ids.len() as isize);
        ids.push(id);
    }
    Ok(ids)
}
