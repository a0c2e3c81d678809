//! Decides whether a set of tiles is opened as the features of one layer.

use super::survey::{ChoiceError, Survey, find};
use crate::coords::Bounds;
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, Part};
use crate::tiles::{Source, TileReader};

/// The layer that `part` asks for, or `None` if the source is to be drawn as tiles.
///
/// Beside other inputs, the options may be meant for one of those. The tiles then stay as they are
/// unless they have a layer of that name and are not a base map.
pub(in crate::formats) fn layer_for(
    source: &Source,
    part: &Part,
) -> Result<Option<Dataset>, ReadError> {
    let is_asked = part.layer.is_some() || part.needs_features && !part.has_other_inputs;
    if !is_asked || !may_have_layers(source, part) {
        return Ok(None);
    }
    let reader = match TileReader::new(source) {
        Err(_) if part.has_other_inputs => return Ok(None),
        reader => reader?,
    };
    if !may_have_layers(&reader.source, part) {
        return Ok(None);
    }
    let Some(wanted) = &part.layer else { return only_layer(&reader, part.bounds) };
    let survey = Survey::new(&reader, wanted, part.bounds);
    let is_vector =
        !survey.sampled.is_raster && (reader.info.is_vector || survey.sampled.levels.is_some());
    let is_found = find(&survey.layers, wanted).is_some();
    let stays = if part.has_other_inputs {
        !is_found || survey.is_base_map
    } else {
        !is_found && part.is_layer(source.name())
    };
    if !is_vector || stays { Ok(None) } else { survey.open(&reader, wanted).map(Some) }
}

/// Opens the layer with this name. That reads some tiles, and so may wait for a server.
pub(crate) fn open_tile_layer(source: &Source, name: &str) -> Result<Dataset, ReadError> {
    let reader = TileReader::new(source)?;
    Survey::new(&reader, name, None).open(&reader, name)
}

/// Rules out what can be ruled out without reading a tile.
fn may_have_layers(source: &Source, part: &Part) -> bool {
    if source.is_built_in()
        || source.raster.is_some()
        || source.elevation.is_some()
        || source.is_service()
    {
        return false;
    }
    let Some(info) = &source.info else { return true };
    if !part.has_other_inputs {
        // A URL template need not show what its tiles are.
        return info.is_vector || source.is_remote() && !info.has_index;
    }
    let declared = info.declared.details();
    let has_layer = part.layer.as_ref().is_some_and(|wanted| find(declared, wanted).is_some());
    info.is_vector && !info.declared.describes_base_map() && (declared.is_empty() || has_layer)
}

fn only_layer(reader: &TileReader, near: Option<Bounds>) -> Result<Option<Dataset>, ReadError> {
    let mut layers = reader.info.declared.details().to_vec();
    if layers.is_empty() {
        layers = Survey::new(reader, "", near).layers;
    }
    match &layers[..] {
        [] => Ok(None),
        [only] => Survey::new(reader, &only.name, near).open(reader, &only.name).map(Some),
        _ => Err(ChoiceError::Several(layers).into()),
    }
}
