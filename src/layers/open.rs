//! Creates layers by opening a file or a tile source.

use std::sync::Arc;

use super::Layer;
use super::error::NotTerrain;
use super::flags::Flags;
use super::origin::{FileOrigin, Opening};
use crate::formats::{self, Data, OpenOptions, ReadError};
use crate::io::secrets;
use crate::text::clean;
use crate::tiles::{Catalog, SourceOptions};

/// The error for a file or tile source that cannot be opened. The message names the file or source
/// and the cause, and never contains an API key.
///
/// ```
/// let error = mapglass::layers::Layer::open("no/such.gpx", &Default::default()).unwrap_err();
/// assert!(error.to_string().starts_with("no/such.gpx: "));
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct OpenError(formats::OpenError);

impl Layer {
    /// Opens a file or a tile source, and returns one layer for each dataset in it. There is always
    /// at least one.
    ///
    /// `spec` is the path of a file in any format that the `mapglass` command reads, or anything
    /// that [`Source::open`](crate::Source::open) accepts. The call blocks until a file of features
    /// has been read completely. [`Layer::notes`] lists what was assumed in reading it.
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

    /// Opens elevation tiles or an elevation raster as a layer of hill shading.
    pub(crate) fn open_terrain(
        spec: &str,
        options: &OpenOptions,
    ) -> Result<Self, formats::OpenError> {
        let file = FileOrigin::new(spec, options);
        let dataset = formats::open(spec, options)?.datasets.remove(0);
        let source = match dataset.data {
            Data::Tiles(source) => source.into_terrain().map_err(NotTerrain::Source),
            Data::Features(_) | Data::Source(_) => Err(NotTerrain::Features),
        };
        let named = |cause: NotTerrain| formats::OpenError::Input {
            name: dataset.name,
            cause: ReadError::Content(Arc::new(cause)),
        };
        let mut layer = Self::tiles(source.map_err(named)?);
        // The flags for a file's CRS are not meant for elevation tiles, so those need no note.
        if layer.tile_set().is_some_and(|tiles| tiles.source.raster.is_some()) {
            layer.origin.assumptions = dataset.notes;
        }
        layer.origin.file = file;
        layer.origin.spec.get_or_insert_with(|| secrets::shown(spec));
        Ok(layer)
    }

    /// Like `open`, but with all the options that the command line can set.
    pub(crate) fn open_with(
        spec: &str,
        options: &OpenOptions,
    ) -> Result<Vec<Self>, formats::OpenError> {
        let file = FileOrigin::new(spec, options);
        let opened = formats::open(spec, options)?;
        // The notes about the input as a whole, such as which members of an archive were left out.
        // They move to the first layer, so that they are shown only once.
        let mut input_notes = opened.notes;
        let mut layers = Vec::new();
        for dataset in opened.datasets {
            let is_tile_source =
                matches!(&dataset.data, Data::Tiles(source) if source.raster.is_none());
            let mut layer = match dataset.data {
                Data::Tiles(source) => Self::tiles(source),
                Data::Source(source) => Self::from_source(&dataset.name, source),
                Data::Features(mut set) => {
                    set.provenance.notes.append(&mut input_notes);
                    Self::from_set(&dataset.name, Arc::new(set))
                }
            };
            if dataset.grids.is_some() {
                // A source shortens a long name, which would then not open the variable again.
                layer.rename(&dataset.name);
            }
            layer = layer.read_from(dataset.tile_layer);
            layer.set_opacity(dataset.look.opacity);
            layer.set_visible(dataset.look.is_visible);
            layer.origin.has_stated_look = !layer.is_visible() || layer.opacity() < 1.0;
            // A tile source keeps the origin that `Layer::tiles` took from it. Features and rasters
            // are opened again through `spec`.
            if !is_tile_source || layer.origin.spec.is_none() {
                layer.origin.spec = Some(secrets::shown(spec));
            }
            let is_operand = options.calculation.as_ref().is_some_and(|own| own.names_file(spec));
            if is_operand && !layer.content().is_calculated() {
                layer.set_visible(false);
            }
            layer.origin.grids = dataset.grids;
            layer.origin.is_on_clock = !options.part.steps.0.is_empty();
            layer.origin.assumptions = dataset.notes;
            layer.origin.assumptions.append(&mut input_notes);
            layer.origin.file.clone_from(&file);
            layer.origin.opening = Opening::new(spec, options);
            layers.push(layer);
        }
        record_choices(&mut layers, spec, options);
        Ok(layers)
    }

    /// Creates an empty layer that holds the place of one which could not be opened.
    pub(crate) fn missing(name: &str, flags: Flags, cause: &str) -> Self {
        let mut layer = Self::features(name, []);
        layer.origin.flags = flags;
        layer.origin.is_missing = true;
        layer.origin.reload_error = Some(format!("missing: {}", clean(cause)));
        layer.add_note(&format!("this layer of the map is missing: {cause}"));
        layer
    }

    /// Adds to what [`Self::notes`] tells the user.
    pub(crate) fn add_note(&mut self, note: &str) {
        self.origin.assumptions.push(clean(note));
    }
}

/// Records in each layer's origin what sets it apart from the others of its input.
fn record_choices(layers: &mut [Layer], spec: &str, options: &OpenOptions) {
    let mut plain = Vec::new();
    for layer in layers {
        if let Some(calculation) = &options.calculation
            && layer.content().is_calculated()
        {
            let (input, operands) = calculation.on_its_own(spec);
            layer.origin.flags.set(Flags::EXPRESSION, calculation.expression.to_string());
            if !operands.0.is_empty() {
                layer.origin.spec = Some(input);
                layer.origin.flags.set(Flags::OPERANDS, operands.to_string());
                continue;
            }
        }
        if layer.origin.grids.is_none() {
            plain.push(layer);
        } else if !layer.content().is_calculated() {
            let name = layer.name().to_owned();
            layer.origin.flags.set(Flags::LAYER, name);
        }
    }
    let names: Arc<[String]> = plain.iter().map(|layer| layer.name().into()).collect();
    // A layer of vector tiles has been named already.
    plain.retain(|layer| layer.origin.flags.get(Flags::LAYER).is_none());
    for layer in plain {
        let name = layer.name().to_owned();
        if options.part.is_layer(&name) {
            layer.origin.flags.set(Flags::LAYER, name);
        } else if names.len() > 1 {
            layer.origin.flags.set(Flags::LAYER, name);
            layer.origin.siblings = names.clone();
        }
    }
}
