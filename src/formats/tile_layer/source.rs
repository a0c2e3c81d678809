//! Makes one layer of a set of vector tiles a `FeatureSource`.
//!
//! A query about a view is answered from the tiles of the view's zoom level. Any other is answered
//! from the layer's deepest level, which has the most features and the most exact positions.

use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;

use super::layer::LayerInTiles;
use super::rows;
use super::scan::Scan;
use crate::coords::Bounds;
use crate::features::source::{Cluster, Description, FeatureSource, Query, ScanError, TakeBatch};
use crate::tiles::{TileArea, TileId, TileReader, TileSpot, TileState, TilesUnread};

/// A view that needs more tiles than this is read from a coarser level.
const MAX_VIEW_TILES: usize = 400;
const MAX_REMOTE_VIEW_TILES: usize = 100;
/// A server that cannot list its tiles is not asked for more than this many at a time.
const MAX_REQUESTS: usize = 1_000;

#[derive(Debug, thiserror::Error)]
enum LayerError {
    #[error("its tiles start at zoom {0}; zoom in")]
    TooFarOut(u8),
    #[error(
        "that would take over {MAX_REQUESTS} requests for tiles of zoom {0}; choose a smaller area \
         with --bbox"
    )]
    TooManyRequests(u8),
    #[error(transparent)]
    Tiles(#[from] TilesUnread),
}

impl From<LayerError> for ScanError {
    fn from(error: LayerError) -> Self {
        Self(Arc::new(error))
    }
}

impl LayerInTiles {
    /// The tiles that answer a query.
    fn area_for(&self, query: &Query, reader: &TileReader) -> Result<TileArea, LayerError> {
        // A server is not asked for tiles outside the bounds that it states.
        let stated_bounds = if reader.info.has_index { None } else { reader.info.bounds };
        let area_at = |z| {
            let area = TileArea::whole_level(z).within(query.bounds).within(stated_bounds);
            match &query.rows {
                Some(rows) => area.among(rows::positions_of(rows, z)),
                None => area,
            }
        };
        if let Some(z) = query.rows.as_ref().and_then(rows::level_of) {
            return Ok(area_at(z));
        }
        let lowest = *self.levels.start();
        let mut z = query.zoom.unwrap_or(u8::MAX).clamp(lowest, *self.levels.end());
        if self.are_levels_unknown
            && let Some(bounds) = query.bounds
        {
            z = deepest_level_at(bounds, lowest..=z, reader).unwrap_or(z);
        }
        let is_remote = self.description.is_remote;
        if query.zoom.is_none() {
            if is_remote && !reader.info.has_index && area_at(z).exceeds(MAX_REQUESTS, reader)? {
                return Err(LayerError::TooManyRequests(z));
            }
            return Ok(area_at(z));
        }
        let limit = if is_remote { MAX_REMOTE_VIEW_TILES } else { MAX_VIEW_TILES };
        for area in (lowest..=z).rev().map(area_at) {
            if !area.exceeds(limit, reader)? {
                return Ok(area);
            }
        }
        Err(LayerError::TooFarOut(lowest))
    }
}

/// The deepest of `levels` that has a tile in the middle of `bounds`.
fn deepest_level_at(bounds: Bounds, levels: RangeInclusive<u8>, reader: &TileReader) -> Option<u8> {
    let is_missing = |&z: &u8| {
        let id = TileSpot::at(bounds.to_mercator().center(), z).id();
        let states = reader.read(&[id], || ControlFlow::Continue(())).continue_value();
        matches!(states.as_deref(), Some([TileState::Missing { .. }]))
    };
    levels.rev().find(|z| !is_missing(z))
}

impl FeatureSource for LayerInTiles {
    fn describe(&self) -> Description {
        self.description.clone()
    }

    /// Tiles have no index of their features, so each tile is taken to hold one.
    fn clusters(&self, bounds: Option<Bounds>, _: usize) -> Result<Vec<Cluster>, ScanError> {
        let count =
            TileArea::whole_level(*self.levels.end()).within(bounds).count_in(TileId::WORLD);
        let bounds = bounds.or(self.description.extent);
        Ok(bounds.map(|bounds| Cluster { bounds, count }).into_iter().collect())
    }

    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError> {
        let reader = TileReader::new(&self.source).map_err(LayerError::Tiles)?;
        let area = self.area_for(query, &reader)?;
        Ok(Scan::new(self, &reader, &area, query, take).run().map_err(LayerError::Tiles)?)
    }
}
