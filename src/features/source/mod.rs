//! `FeatureSource`: features that are read as they are needed, so that a layer can be of any size.
//!
//! A source answers a [`Query`] with batches, each of which is a small `FeatureSet`. The code that
//! filters, searches or summarises a set therefore serves a source of any size, batch by batch.
//!
//! Every feature has a *row number*, by which it can be found again. It is the feature's position in
//! the file, counted from 0, or the integer key of its table. GDAL calls it the FID.

mod in_memory;
mod query;
mod sample;
mod thinning;

use std::error::Error;
use std::ops::ControlFlow;
use std::sync::Arc;

pub(crate) use self::query::{Columns, LARGE_SHARE, Query};
pub(crate) use self::thinning::{TOP_LEVEL, Thinning, level_of};
use super::feature::Feature;
use super::id::Id;
use super::native::Envelope;
use super::provenance::Provenance;
use super::schema::Schema;
use super::set::FeatureSet;
use crate::coords::Bounds;

pub(crate) type SharedSource = Arc<dyn FeatureSource>;

/// Receives each batch of a query, and says whether to go on.
pub(crate) type TakeBatch<'a> = &'a mut dyn FnMut(FeatureSet) -> ControlFlow<()>;

/// Why a source cannot answer. A bad record is no such error, but one of its batch's problems.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub(crate) struct ScanError(pub Arc<dyn Error + Send + Sync>);

/// What a source knows without reading any feature.
#[derive(Clone, Default)]
pub(crate) struct Description {
    pub schema: Schema,
    pub provenance: Provenance,
    /// The number of rows, including any that turn out to have no geometry.
    pub count: u64,
    pub extent: Option<Bounds>,
    /// The extent in the file's own coordinates.
    pub native_extent: Option<Envelope>,
    /// Whether the features in a small box can be found without reading most of the others.
    pub has_index: bool,
    /// Whether the file is still being indexed, so that more rows will follow.
    pub is_growing: bool,
    /// Whether reading needs the network.
    pub is_remote: bool,
    /// Whether a sample takes about as long to read as all the rows that it is picked from.
    pub is_thinning_slow: bool,
    /// Set if the features are a layer of vector tiles. `count` is then only a rough estimate.
    pub tiling: Option<Tiling>,
}

/// What is known of a layer of vector tiles, which has other features at each zoom level.
#[derive(Clone)]
pub(crate) struct Tiling {
    /// How many levels coarser than 256-pixel tiles its own tiles are for the same view.
    pub levels_below: u8,
    /// Some features from all levels, to fit colours to that hold for any view.
    pub sample: Arc<FeatureSet>,
    /// False if no tile with the layer has been seen, and no metadata describes it.
    pub knows_fields: bool,
}

/// The row numbers from this one up are made up for the features of vector tiles.
pub(crate) const FIRST_TILED_ROW: u64 = 1 << 59;

/// Returns `None` for a row number that means nothing to the user.
pub(crate) fn stated_row(row: u64) -> Option<u64> {
    (row < FIRST_TILED_ROW).then_some(row)
}

/// A node of a spatial index: a box, and how many features lie in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cluster {
    pub bounds: Bounds,
    pub count: u64,
}

pub(crate) trait FeatureSource: Send + Sync {
    /// Never waits for the disk or the network, so the drawing thread may call it.
    fn describe(&self) -> Description;

    /// Says roughly where the features in `bounds` lie, from the index alone, in about `limit`
    /// clusters or fewer. The counts add up to at least the number of those features.
    fn clusters(&self, bounds: Option<Bounds>, limit: usize) -> Result<Vec<Cluster>, ScanError>;

    /// Passes the wanted features to `take`, in batches of a few megabytes at most. A batch may be
    /// empty: a source calls `take` every few milliseconds, so that a query can be given up.
    ///
    /// Without thinning, the batches come in the order of their rows. A row without a position comes
    /// no later than the features that follow it.
    fn scan(&self, query: &Query, take: TakeBatch) -> Result<(), ScanError>;

    /// The number of the row that has this id if any has, where that is known without a search.
    fn row_with_id(&self, _id: &Id) -> Option<u64> {
        None
    }

    /// The feature with this id, with its row number. Where features have no ids, the row number
    /// stands in.
    fn feature_with_id(&self, id: &Id) -> Result<Option<(u64, Feature)>, ScanError> {
        if let Some(row) = self.row_with_id(id) {
            return Ok(self.feature_at(row)?.map(|feature| (row, feature)));
        }
        let schema = self.describe().schema;
        let id_field = schema.id_field.map(|index| schema.fields[index].name().to_owned());
        let query =
            Query { columns: Columns::Named(id_field.into_iter().collect()), ..Query::default() };
        let mut row = None;
        let mut has_ids = false;
        self.scan(&query, &mut |batch| {
            has_ids |= batch.feature(0).id().is_some();
            row = batch.index_of(id).map(|index| batch.row_of(index));
            let lacks_ids = !has_ids && !batch.is_empty();
            if row.is_some() || lacks_ids {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        if !has_ids && row.is_none() {
            row = id.to_value().as_i64().and_then(|number| number.try_into().ok());
        }
        let Some(row) = row else { return Ok(None) };
        Ok(self.feature_at(row)?.map(|feature| (row, feature)))
    }

    /// The feature with this row number, with all its columns.
    fn feature_at(&self, row: u64) -> Result<Option<Feature>, ScanError> {
        let found =
            self.read(&Query { rows: Some(row..row.saturating_add(1)), ..Query::default() })?;
        Ok(found.iter().next().map(|feature| feature.into_owned()))
    }

    /// All the wanted features as one set. The caller must know that they fit in memory.
    fn read(&self, query: &Query) -> Result<FeatureSet, ScanError> {
        let description = self.describe();
        let mut all = FeatureSet::with_schema(&description.schema, description.provenance);
        self.scan(query, &mut |batch| {
            all.append(batch);
            ControlFlow::Continue(())
        })?;
        Ok(all)
    }
}
