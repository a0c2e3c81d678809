//! Layers from a file or a source.

use std::sync::Arc;

use super::Layer;
use super::origin::FileOrigin;
use crate::formats::{self, Data, OpenOptions};
use crate::tiles::{Catalog, SourceOptions};

/// A file or source that cannot be opened. Its text names it and the cause, and holds no key.
///
/// ```
/// let error = mapglass::layers::Layer::open("no/such.gpx", &Default::default()).unwrap_err();
/// assert!(error.to_string().starts_with("no/such.gpx: "));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct OpenError(String);

impl Layer {
    /// Opens a file in any format that the `mapglass` command reads, or anything that
    /// `Source::open` does. There is a layer for each dataset in it, and
    /// at least one. A file is read to its end here; [`Layer::notes`] says what was assumed.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("stops.csv");
    /// std::fs::write(&path, "name,lat,lon\nBig Ben,51.5007,-0.1246\n")?;
    /// let mut map = mapglass::MapState::new(Default::default());
    /// for layer in mapglass::layers::Layer::open(&path.to_string_lossy(), &Default::default())? {
    ///     assert_eq!(layer.summary(), "1 point");
    ///     map.layers_mut().push(layer);
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open(spec: &str, options: &SourceOptions) -> Result<Vec<Self>, OpenError> {
        let catalog = Catalog::new(options.clone(), Default::default());
        let options = OpenOptions { catalog, ..OpenOptions::default() };
        Self::open_with(spec, &options).map_err(OpenError)
    }

    /// Shadows from tiles of heights, or from a raster of them.
    pub(crate) fn open_terrain(spec: &str, options: &OpenOptions) -> Result<Self, String> {
        let file = FileOrigin::of(spec, options);
        let dataset = formats::open(spec, options)?.datasets.remove(0);
        let source = match dataset.data {
            Data::Tiles(source) => source.into_terrain(),
            Data::Features(_) => Err("it holds features, and no heights".into()),
        };
        let mut layer = Self::tiles(source.map_err(|cause| format!("{}: {cause}", dataset.name))?);
        layer.assumptions = dataset.notes;
        layer.file = file;
        layer.origin = layer.origin.take().or_else(|| (!spec.contains("://")).then(|| spec.into()));
        Ok(layer)
    }

    pub(crate) fn open_with(spec: &str, options: &OpenOptions) -> Result<Vec<Self>, String> {
        let file = FileOrigin::of(spec, options);
        let mut opened = formats::open(spec, options)?;
        let mut layers = Vec::new();
        for dataset in opened.datasets {
            let may_hold_key = spec.contains("://") && spec.contains(['?', '@']);
            let origin = (!may_hold_key).then(|| spec.into());
            let is_further = !layers.is_empty();
            let mut layer = match dataset.data {
                Data::Tiles(source) if source.raster.is_none() => {
                    layers.push(Self::tiles(source));
                    continue;
                }
                Data::Tiles(source) => Self::tiles(source),
                Data::Features(mut set) => {
                    set.notes.append(&mut opened.notes);
                    Self::of_set(&dataset.name, Arc::new(set))
                }
            };
            layer.origin = origin;
            layer.is_further = is_further;
            layer.assumptions = dataset.notes;
            layers.push(layer);
        }
        layers.iter_mut().for_each(|layer| layer.file.clone_from(&file));
        Ok(layers)
    }
}
