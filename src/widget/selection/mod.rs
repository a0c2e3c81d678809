//! `Selection`: the features of a large layer that pass its filter, and the questions that only
//! their source can answer. Each answer is the one that the whole layer would give if it were in
//! memory. These methods read the disk or the network, so the drawing thread never calls them.

mod ranking;
mod stepping;

use std::ops::ControlFlow;
use std::sync::Arc;

use super::inquiry::{Unwatched, Watch};
use super::viewport::Viewport;
use crate::coords::{Bounds, LatLon};
use crate::features::source::{Columns, Description, Query, ScanError, SharedSource};
use crate::features::{Feature, FeatureSet, extent_around, ids_written_as};
use crate::layers::Layer;
use crate::style::StyleOption;

/// Wanted rows that are at most this far apart are read by one query.
const MAX_ROW_GAP: u64 = 64;
/// A box is widened by this many degrees, so that rounding loses no feature on its edge.
const SLACK_DEGREES: f64 = 1e-7;

#[derive(Clone)]
pub(crate) struct Selection {
    source: SharedSource,
    filter: Option<String>,
    viewport: Option<Viewport>,
    /// The zoom level of the tiles on the map, if the features come from tiles.
    shown_zoom: Option<u8>,
}

impl Selection {
    /// Returns `None` unless the layer is read view by view.
    pub fn of(layer: &Layer) -> Option<Self> {
        layer.supply.coverage()?;
        let filter = layer.style_option(StyleOption::Where).map(String::from);
        let shown_zoom = layer.feature_set()?.provenance.tile_zoom;
        Some(Self { source: layer.feature_source()?, filter, viewport: None, shown_zoom })
    }

    /// Leaves out the features that are not in view.
    pub fn within(self, viewport: Viewport) -> Self {
        Self { viewport: Some(viewport), ..self }
    }

    /// The zoom level of the tiles that the features in view are read from, if they come from tiles.
    pub fn zoom_in_view(&self) -> Option<u8> {
        self.viewport.as_ref().and(self.shown_zoom)
    }

    /// Whether both have the same source and the same filter.
    pub fn is_of_same_layer(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.source, &other.source) && self.filter == other.filter
    }

    pub fn source(&self) -> &SharedSource {
        &self.source
    }

    pub fn is_filtered(&self) -> bool {
        self.filter.is_some()
    }

    /// A set without features that has the source's fields.
    pub fn empty_set(&self) -> FeatureSet {
        let Description { schema, provenance, .. } = self.source.describe();
        FeatureSet::with_schema(&schema, provenance)
    }

    /// Passes the selected features that `query` wants to `take`, in the order of their rows.
    pub fn scan(
        &self,
        mut query: Query,
        watch: &dyn Watch,
        mut take: impl FnMut(FeatureSet) -> ControlFlow<()>,
    ) -> Result<(), ScanError> {
        if watch.count(0).is_break() {
            return Ok(());
        }
        let description = self.source.describe();
        let shows_all = |viewport: &&Viewport| {
            !description.is_growing
                && description.extent.is_some_and(|extent| viewport.shows_all_of(&extent))
        };
        let viewport = self.viewport.as_ref().filter(|viewport| !shows_all(viewport));
        query.bounds = query.bounds.or(viewport.map(|viewport| with_slack(viewport.bounds())));
        if self.viewport.is_some() {
            query.zoom = self.shown_zoom;
        }
        query.columns = self.with_filter_columns(query.columns);
        self.source.scan(&query, &mut |mut batch| {
            watch.count(batch.len())?;
            if let Some(filter) = &self.filter {
                // As on the map, a filter hides nothing until a growing source has its fields.
                _ = batch.keep_matching(filter);
            }
            if let Some(viewport) = viewport {
                let is_in_view = viewport.shows(&batch);
                batch.retain(|index| is_in_view[index]);
            }
            take(batch)
        })
    }

    /// Like `scan` for all the selected features. Each batch comes with the selected rows that have no
    /// position, of which none is in any view.
    pub fn scan_with_unplaced(
        &self,
        columns: Columns,
        mut take: impl FnMut(FeatureSet, FeatureSet) -> ControlFlow<()>,
    ) -> Result<(), ScanError> {
        if self.viewport.is_some() {
            let query = Query { columns, ..Query::default() };
            return self.scan(query, &Unwatched, |batch| take(batch, FeatureSet::default()));
        }
        let query = Query { columns: self.with_filter_columns(columns), ..Query::default() };
        self.source.scan(&query, &mut |mut batch| {
            let unplaced = batch.unplaced_matching(self.filter.as_deref());
            if let Some(filter) = &self.filter {
                _ = batch.keep_matching(filter);
            }
            take(batch, unplaced)
        })
    }

    fn with_filter_columns(&self, columns: Columns) -> Columns {
        let (Some(filter), Columns::Named(names)) = (&self.filter, &columns) else {
            return columns;
        };
        let mut model = self.empty_set();
        // The filter may refer to the features' own names or ids, which an empty set lacks.
        if model.styler().set(StyleOption::Where, Some(filter)).is_err() {
            return Columns::All;
        }
        Columns::Named([names.clone(), model.styled().fields()].concat())
    }

    /// The features with these row numbers, with all their columns, in the order of their rows.
    pub fn read_rows(&self, rows: &[u64], watch: &dyn Watch) -> Result<FeatureSet, ScanError> {
        let mut rows = rows.to_vec();
        rows.sort_unstable();
        let mut found = self.empty_set();
        for run in rows.chunk_by(|row, next| next - row <= MAX_ROW_GAP) {
            if watch.count(0).is_break() {
                break;
            }
            let span = run[0]..run[run.len() - 1].saturating_add(1);
            let query = Query { rows: Some(span), ..Query::default() };
            self.source.scan(&query, &mut |mut batch| {
                let is_wanted: Vec<_> =
                    rows_of(&batch).map(|row| run.binary_search(&row).is_ok()).collect();
                batch.retain(|index| is_wanted[index]);
                found.append(batch);
                watch.count(0)
            })?;
        }
        Ok(found)
    }

    /// All features with only the columns that a search reads, unless they take more than `max_bytes`.
    pub fn searched_columns(&self, max_bytes: u64) -> Result<Option<FeatureSet>, ScanError> {
        let columns = Columns::Named(self.source.describe().schema.searched_fields());
        let mut all = self.empty_set();
        let mut bytes = 0;
        self.scan(Query { columns, ..Query::default() }, &Unwatched, |batch| {
            bytes += batch.bytes();
            all.append(batch);
            if bytes <= max_bytes { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok((bytes <= max_bytes).then_some(all))
    }

    /// The feature whose id is written as `text`, with its row number. No filter applies.
    pub fn feature_with_id(
        &self,
        text: &str,
        watch: &dyn Watch,
    ) -> Result<Option<(u64, Feature)>, ScanError> {
        for id in ids_written_as(text) {
            if watch.count(0).is_continue()
                && let Some(found) = self.source.feature_with_id(&id)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// A small set in which `features_near` finds what it would find in the whole layer. Its
    /// problems are those of the records around the position.
    pub fn near(
        &self,
        position: LatLon,
        radius_m: f64,
        watch: &dyn Watch,
    ) -> Result<FeatureSet, ScanError> {
        let keep_nearest = |set: &mut FeatureSet| {
            let nearest = set.shown().near(position, radius_m);
            set.retain(|index| nearest.contains(&index));
        };
        let bounds = with_slack(Bounds::from_mercator(extent_around(position, radius_m)));
        let mut nearest = self.empty_set();
        // On a far view the box holds a great many features, so only the nearest get their columns.
        self.scan(
            Query { columns: Columns::NONE, zoom: self.shown_zoom, ..Query::within(bounds) },
            watch,
            |mut batch| {
                keep_nearest(&mut batch);
                nearest.append(batch);
                keep_nearest(&mut nearest);
                ControlFlow::Continue(())
            },
        )?;
        let mut found = self.read_rows(&rows_of(&nearest).collect::<Vec<_>>(), watch)?;
        found.provenance = nearest.provenance;
        Ok(found)
    }
}

fn rows_of(set: &FeatureSet) -> impl Iterator<Item = u64> {
    (0..set.len()).map(|index| set.row_of(index))
}

fn with_slack(bounds: Bounds) -> Bounds {
    let Bounds { west, south, east, north } = bounds.widened(SLACK_DEGREES, SLACK_DEGREES);
    Bounds { west, south: south.max(-90.0), east: east.min(west + 360.0), north: north.min(90.0) }
}
