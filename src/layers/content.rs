//! The three kinds of content that a layer can have: the built-in world, tiles or features.

use std::sync::Arc;

use crate::coords::System;
use crate::features::FeatureSet;
use crate::raster::RasterView;
use crate::tiles::{
    Cover, Elevation, NameIndex, Progress, Source, SourceInfo, TileSpot, TileStore,
};

pub(crate) enum Content {
    /// The built-in world: relief, coasts, borders and the gazetteer's place names.
    World,
    Tiles(Box<TileSet>),
    Features(Arc<FeatureSet>),
}

impl Content {
    pub fn features(&self) -> Option<&FeatureSet> {
        if let Self::Features(set) = self { Some(set) } else { None }
    }

    pub fn tiles(&self) -> Option<&TileSet> {
        if let Self::Tiles(tiles) = self { Some(tiles) } else { None }
    }

    /// The layer's raster and the style it is shown in. `None` for terrain, whose style is fixed.
    pub fn raster(&self) -> Option<&Arc<RasterView>> {
        let source = &self.tiles()?.source;
        if source.elevation.is_some() { None } else { source.raster.as_ref() }
    }

    /// Whether the layer is a wind or a current that is drawn as arrows.
    pub fn is_arrows(&self) -> bool {
        self.raster().is_some_and(|view| view.raster.is_vector)
    }

    /// Whether the layer is the result of `--expr`.
    pub fn is_calculated(&self) -> bool {
        self.raster().is_some_and(|view| view.raster.bands()[0].is_computed)
    }

    /// The CRS of the layer's file. `None` for tiles, and for features in degrees on WGS84.
    pub fn native_system(&self) -> Option<&Arc<System>> {
        match self {
            Self::World => None,
            Self::Features(set) => set.provenance.crs.as_ref(),
            Self::Tiles(tiles) => Some(tiles.source.raster.as_ref()?.raster.system()),
        }
    }

    pub fn elevation(&self) -> Option<&Elevation> {
        self.tiles()?.source.elevation.as_ref()
    }

    /// Whether the layer can serve as the base map. Rasters, terrain and features cannot.
    pub fn may_be_base(&self) -> bool {
        self.tiles()
            .is_some_and(|tiles| tiles.source.raster.is_none() && tiles.source.elevation.is_none())
    }
}

/// A tile source together with the tiles that have been loaded from it.
pub(crate) struct TileSet {
    pub source: Source,
    /// If true, only the source's labels are drawn, such as street names over satellite imagery.
    pub is_names_only: bool,
    /// `None` for the built-in source, which has no tiles of its own.
    pub store: Option<TileStore>,
    /// The names in the tiles, for searching. The index is empty until the first search.
    pub names: Arc<NameIndex>,
}

impl TileSet {
    pub(super) fn new(source: Source) -> Self {
        let names = Arc::new(NameIndex::new(&source));
        Self { store: TileStore::new(&source, None), names, source, is_names_only: false }
    }

    /// The source's metadata. `None` until a remote source has sent it.
    pub fn info(&self) -> Option<SourceInfo> {
        self.store.as_ref().and_then(TileStore::info)
    }

    pub fn progress(&self) -> Progress {
        self.store.as_ref().map(TileStore::progress).unwrap_or_default()
    }

    /// How many blocks of a raster file, or files of a mosaic, could not be read so far.
    pub(super) fn damaged_blocks(&self) -> usize {
        self.source.raster.as_ref().map_or(0, |view| view.raster.image.fault_count())
    }

    /// A note for the user about something that was found only after the source was opened: damaged
    /// blocks, or a service that offers more layers than the one shown.
    pub fn remark(&self) -> Option<String> {
        match &self.source.raster {
            Some(view) => view.raster.image.fault(),
            None => self.remark_on_other_layers(),
        }
    }

    /// What was assumed about a map service. This is known only once its description has arrived.
    pub fn service_notes(&self) -> Vec<String> {
        let capabilities = self.info().and_then(|info| info.capabilities);
        capabilities.map(|capabilities| capabilities.notes.clone()).unwrap_or_default()
    }

    /// Says which of a service's or a package's layers is shown, unless that layer was chosen.
    fn remark_on_other_layers(&self) -> Option<String> {
        let info = self.info()?;
        let Some(capabilities) = info.capabilities else { return info.caution.map(String::from) };
        if capabilities.is_chosen {
            return None;
        }
        let first_name = &capabilities.layers[0][0];
        let count = capabilities.layers.len();
        Some(format!("showing {first_name}, the first of {count} layers; --layer chooses another"))
    }

    /// Returns the best loaded tile for each spot, which may be a stand-in from another level.
    pub fn cover(&self, spots: &[TileSpot]) -> Cover {
        self.store.as_ref().map(|store| store.cover(spots)).unwrap_or_default()
    }
}
