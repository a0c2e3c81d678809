//! The methods of `Layer` for the tiles behind it. A layer either draws its tiles, or shows the
//! features that one layer of vector tiles holds.

use super::Layer;
use super::flags::Flags;
use super::origin::{FeatureTiles, FileOrigin};
use crate::formats::{self, Data, OpenOptions, Part, ReadError, TileLayer};
use crate::text::clean;
use crate::tiles::{Source, SourceInfo, TileStore};

/// All that is needed to open a layer of the vector tiles that are on the map, on any thread.
pub(crate) struct TileLayerRequest {
    source: Source,
    spec: Option<String>,
    name: String,
}

impl TileLayerRequest {
    pub fn of(layer: &Layer, name: String) -> Option<Self> {
        let drawn = layer.tile_set().map(|tiles| &tiles.source);
        let source = drawn.or(layer.origin.tiles.as_ref().map(|tiles| &tiles.source))?.clone();
        Some(Self { source, spec: layer.origin.spec.clone(), name })
    }

    /// Reads some tiles, which can be slow.
    pub fn open(self) -> Result<Layer, ReadError> {
        let dataset = formats::open_tile_layer(&self.source, &self.name)?;
        let mut layer = match dataset.data {
            Data::Source(source) => Layer::from_source(&dataset.name, source),
            Data::Features(set) => Layer::from_set(&dataset.name, set.into()),
            Data::Tiles(source) => Layer::tiles(source),
        }
        .read_from(dataset.tile_layer);
        let part = Part { layer: Some(self.name), ..Part::default() };
        let options = OpenOptions { part, accepts_sources: true, ..OpenOptions::default() };
        layer.origin.file = self.spec.as_deref().and_then(|spec| FileOrigin::new(spec, &options));
        layer.origin.spec = self.spec;
        Ok(layer)
    }
}

impl Layer {
    /// Records the tiles that the layer's features come from, if they do, and takes their credit.
    pub(super) fn read_from(mut self, tiles: Option<TileLayer>) -> Self {
        let Some(TileLayer { source, name, levels }) = tiles else { return self };
        let credit = source.info.as_ref().map(|info| info.credit.clone());
        self.origin.flags.set(Flags::LAYER, name);
        self.origin.tiles =
            TileStore::new(&source, None).map(|store| FeatureTiles { source, levels, store });
        match credit.filter(|credit| !credit.is_empty()) {
            Some(credit) => self.with_credit(&credit),
            None => self,
        }
    }

    /// The store of the tiles that the layer draws, or that its features come from.
    pub(crate) fn tile_store(&self) -> Option<&TileStore> {
        match self.tile_set() {
            Some(tiles) => tiles.store.as_ref(),
            None => self.origin.tiles.as_ref().map(|tiles| &tiles.store),
        }
    }

    /// Describes the map tiles that the layer shows. Rasters, terrain and labels have none.
    pub(crate) fn pyramid(&self) -> Option<SourceInfo> {
        if let Some(tiles) = &self.origin.tiles {
            return Some(SourceInfo { levels: tiles.levels.clone(), ..tiles.store.info()? });
        }
        let tiles = self.tile_set()?;
        if tiles.is_names_only || !self.content().may_be_base() { None } else { tiles.info() }
    }

    /// The names of the layers in the vector tiles: those that the metadata lists, and then any others
    /// of the tiles that have loaded.
    pub(crate) fn tile_layer_names(&self) -> Vec<String> {
        let (Some(info), Some(store)) = (self.pyramid(), self.tile_store()) else {
            return Vec::new();
        };
        let mut others: Vec<_> =
            self.origin.flags.get(Flags::LAYER).map(String::from).into_iter().collect();
        for (_, tile) in store.loaded() {
            others.extend(
                tile.vector()
                    .into_iter()
                    .flat_map(|tile| tile.layer_names.iter().map(|name| clean(name))),
            );
        }
        others.retain(|name| !info.declared.names().contains(name));
        others.sort();
        others.dedup();
        [info.declared.names(), &others].concat()
    }
}
