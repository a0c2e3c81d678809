//! What a layer shows.

use std::sync::Arc;

use crate::features::FeatureSet;
use crate::tiles::{Cover, NameIndex, Progress, Source, SourceInfo, TileSpot, TileStore};

pub(crate) enum Content {
    /// Relief, coasts, borders and the gazetteer's names.
    World,
    Tiles(Box<TileSet>),
    Features(Arc<FeatureSet>),
}

/// A source with its loaded tiles.
pub(crate) struct TileSet {
    pub source: Source,
    /// Nothing of it is painted; it only lends its names, as streets do to imagery.
    pub is_names_only: bool,
    /// `None` for the built-in source, which has no tiles of its own.
    pub store: Option<TileStore>,
    /// Empty until something is searched for.
    pub names: Arc<NameIndex>,
}

impl TileSet {
    pub(super) fn new(source: Source) -> Self {
        let names = Arc::new(NameIndex::new(&source));
        Self { store: TileStore::new(&source, None), names, source, is_names_only: false }
    }

    /// `None` until a remote source has described itself.
    pub fn info(&self) -> Option<SourceInfo> {
        self.store.as_ref().and_then(TileStore::info)
    }

    pub fn progress(&self) -> Progress {
        self.store.as_ref().map(TileStore::progress).unwrap_or_default()
    }

    pub(super) fn damaged_blocks(&self) -> usize {
        self.source.raster.as_ref().map_or(0, |view| view.raster.damaged_blocks())
    }

    /// What has turned out since it was opened.
    pub fn remark(&self) -> Option<String> {
        match self.damaged_blocks() {
            0 => {
                let capabilities =
                    self.info()?.capabilities.filter(|capabilities| !capabilities.is_chosen)?;
                Some(format!(
                    "showing {}, the first of {} layers; --layer chooses another",
                    capabilities.layers[0][0],
                    capabilities.layers.len()
                ))
            }
            1 => Some("a damaged block is left as a hole".into()),
            count => Some(format!("{count} damaged blocks are left as holes")),
        }
    }

    /// The best that is loaded for each of these spots.
    pub fn cover(&self, spots: &[TileSpot]) -> Cover {
        self.store.as_ref().map(|store| store.cover(spots)).unwrap_or_default()
    }
}
