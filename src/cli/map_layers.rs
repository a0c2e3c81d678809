//! Opens the data of a map file without its view, for the commands that look into files and for the
//! explorer's prompt.

use super::failure::Failure;
use super::plan::{inputs_of, read_map};
use crate::formats::OpenOptions;
use crate::layers::Layer;
use crate::saved_map::{has_role, is_map_file};
use crate::settings::{LayerRole, Settings};

/// Opens a file with `options`, or the layers of a map file as that says. A map's base map, labels and
/// terrain are not its data, and are left out.
pub(super) fn open(
    spec: &str,
    settings: &Settings,
    options: &OpenOptions,
) -> Result<Vec<Layer>, Failure> {
    if !is_map_file(spec) {
        return Ok(Layer::open_with(spec, options)?);
    }
    let mut file = read_map(spec, settings)?;
    let notes = std::mem::take(&mut file.notes);
    let backdrop = [LayerRole::Base, LayerRole::Labels, LayerRole::Terrain];
    let mut layers = Vec::new();
    for wanted in inputs_of(file, |layer| !backdrop.iter().any(|&role| has_role(layer, role))) {
        let mut own = wanted.settings(settings);
        own.follow = None;
        let progress = options.progress.clone();
        let catalog = wanted.catalog(&options.catalog, settings);
        let options = OpenOptions { catalog, ..own.options_for(&[wanted.spec()], progress) };
        layers.extend(wanted.open(&own, &options)?);
    }
    let first =
        layers.first_mut().ok_or_else(|| Failure::about(spec, "the map has no layers of data"))?;
    for note in notes {
        first.add_note(&note);
    }
    Ok(layers)
}
