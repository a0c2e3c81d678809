//! The rows and columns of the attribute table for one layer: which features are listed, how they
//! are sorted, and where the cursor is.

use std::ops::Range;

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::listing::{Listing, Order};
use crate::coords::Camera;
use crate::features::{Column, FeatureSet, Id};
use crate::layers::{Layer, LayerId};
use crate::tiles::Waker;
use crate::widget::{MapState, Selection, Viewport};

/// The rows above the data: the title, and the column names.
const HEAD_ROWS: u16 = 2;
/// The space between two columns.
pub(crate) const GAP: u16 = 2;
const MAX_COLUMN_WIDTH: usize = 32;
/// A column's width is measured on this many evenly spaced rows, since a layer may be huge.
const SAMPLES: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Sorting {
    pub column: usize,
    pub is_descending: bool,
}

/// What the listed rows depend on, besides the sorting. They are listed again when it changes.
#[derive(PartialEq)]
struct RowInputs {
    revision: u64,
    /// Set only while the table lists just the features in view.
    view: Option<(Camera, Rect)>,
}

pub(crate) struct Grid {
    pub layer: LayerId,
    /// The rows that have been read, if the layer is too large to be held whole.
    pub listing: Option<Listing>,
    /// Each column with its width in cells.
    pub columns: Vec<(Column, u16)>,
    pub sorting: Option<Sorting>,
    pub is_only_in_view: bool,
    /// The indices of the features that are listed.
    pub rows: Vec<usize>,
    /// The cursor's index into `rows`, or `None` until the user selects a row.
    pub row: Option<usize>,
    pub column: usize,
    /// The first row and the first column that are scrolled into view.
    pub top: usize,
    pub left: usize,
    /// The indices of all features in sorted order, or `None` if they need sorting again.
    order: Option<Vec<usize>>,
    inputs: Option<RowInputs>,
    /// The revision of the features from which `order` and `columns` were computed.
    features_revision: Option<u64>,
    /// The id of the selected feature. It finds the feature again after a live update has changed
    /// its index.
    chosen_id: Option<Id>,
    /// Likewise the row number of the selected feature of a large layer.
    chosen_row: Option<u64>,
}

impl Grid {
    /// The table of a large layer starts with the features in view, which are quick to read.
    pub(super) fn new(layer: LayerId, set: &FeatureSet, is_large: bool) -> Self {
        Self {
            layer,
            listing: None,
            columns: columns_of(set),
            sorting: None,
            is_only_in_view: is_large,
            rows: Vec::new(),
            row: None,
            column: 0,
            top: 0,
            left: 0,
            order: None,
            inputs: None,
            features_revision: None,
            chosen_id: None,
            chosen_row: None,
        }
    }

    /// The set that `rows` and `columns` refer to.
    pub fn set<'a>(&'a self, layer: &'a Layer) -> Option<&'a FeatureSet> {
        self.listing.as_ref().map(|listing| &**listing.set()).or(layer.feature_set())
    }

    /// Changes whenever the indices of the set's features do.
    pub(super) fn set_revision(&self, layer: &Layer) -> u64 {
        self.listing.as_ref().map_or(layer.history().features(), |listing| listing.revision)
    }

    /// The index of the chosen row's feature.
    pub fn chosen(&self) -> Option<usize> {
        self.rows.get(self.row?).copied()
    }

    /// Sorts by the cursor's column. Repeating it cycles through ascending, descending and the
    /// file's own order.
    pub(super) fn sort(&mut self) {
        self.sorting = match self.sorting.filter(|sorting| sorting.column == self.column) {
            None => Some(Sorting { column: self.column, is_descending: false }),
            Some(sorting) if !sorting.is_descending => {
                Some(Sorting { is_descending: true, ..sorting })
            }
            Some(_) => None,
        };
        self.order = None;
        self.inputs = None;
        self.row = None;
        self.chosen_row = None;
        self.top = 0;
    }

    /// Lists the rows again if they are out of date. While the map is being dragged, this waits
    /// until the drag ends, unless the features or the sorting have changed.
    pub(super) fn refresh(&mut self, layer: &Layer, map: &MapState, waker: &Waker) {
        let Some(selection) = Selection::of(layer) else {
            if self.listing.take().is_some() {
                // A file that was shown while it grew has turned out to be small.
                self.features_revision = Some(u64::MAX);
                self.row = None;
            }
            let view = self.is_only_in_view.then(|| (map.camera().clone(), map.view.area));
            if let Some(set) = layer.feature_set() {
                self.list(set, RowInputs { revision: layer.revision(), view }, layer, map);
            }
            return;
        };
        if self.listing.is_none() {
            self.features_revision = Some(u64::MAX);
        }
        let order = self.sorting.map(|Sorting { column, is_descending }| Order {
            column: self.columns[column].0.clone(),
            is_descending,
        });
        let listing = self.listing.get_or_insert_with(|| Listing::new(&selection));
        listing.refresh(selection, self.is_only_in_view, order, map, waker);
        let set = listing.set().clone();
        let inputs = RowInputs { revision: listing.revision, view: None };
        self.list(&set, inputs, layer, map);
    }

    fn list(&mut self, set: &FeatureSet, inputs: RowInputs, layer: &Layer, map: &MapState) {
        let viewport = inputs.view.is_some().then(|| Viewport::of(map));
        let inputs = Some(inputs);
        let mut chosen = self.chosen();
        let earlier = self.features_revision.replace(self.set_revision(layer));
        let have_features_changed = earlier.is_some() && earlier != self.features_revision;
        let is_up_to_date = inputs == self.inputs;
        let waits_for_drag = map.gestures.is_grabbed() && self.inputs.is_some();
        if have_features_changed {
            self.update_columns(set);
            chosen = if self.listing.is_some() {
                (0..set.len()).find(|&index| Some(set.row_of(index)) == self.chosen_row)
            } else {
                self.chosen_id.as_ref().map_or(chosen, |id| set.index_of(id))
            };
            self.order = None;
        } else if is_up_to_date || waits_for_drag {
            self.remember_chosen(set);
            return;
        }
        let order = self.order.get_or_insert_with(|| match self.sorting {
            Some(sorting) => self.columns[sorting.column].0.sorted(set, sorting.is_descending),
            None => (0..set.len()).collect(),
        });
        let in_view = viewport.map(|viewport| viewport.shows(set));
        let is_listed = |&index: &usize| {
            set.shown().contains(index) && in_view.as_ref().is_none_or(|in_view| in_view[index])
        };
        self.rows = order.iter().copied().filter(is_listed).collect();
        self.row = self.rows.iter().position(|&index| Some(index) == chosen);
        self.inputs = inputs;
        self.remember_chosen(set);
    }

    /// Selects the feature of a large layer that has this row number, now or when it is listed.
    pub(super) fn choose_row(&mut self, row: u64) {
        let Some(listing) = &self.listing else { return };
        self.row = self.rows.iter().position(|&index| listing.set().row_of(index) == row);
        self.chosen_row = Some(row);
    }

    fn remember_chosen(&mut self, set: &FeatureSet) {
        self.chosen_id = self.chosen().and_then(|index| set.feature(index).id().cloned());
        // A row that has left the view is selected again when it comes back.
        self.chosen_row = self.chosen().map(|index| set.row_of(index)).or(self.chosen_row);
    }

    /// Rebuilds the columns after the features have changed. The cursor and the sorting stay on the
    /// columns of the same name. Columns only widen, so that changing numbers do not shake the
    /// table.
    fn update_columns(&mut self, set: &FeatureSet) {
        let mut columns = columns_of(set);
        if columns.is_empty() {
            return;
        }
        let mut new_indices = Vec::new();
        for (old, old_width) in &self.columns {
            let new_index = columns.iter().position(|(new, _)| new.name() == old.name());
            if let Some(index) = new_index {
                let (_, width) = &mut columns[index];
                *width = (*width).max(*old_width);
            }
            new_indices.push(new_index);
        }
        self.sorting = self
            .sorting
            .and_then(|sorting| Some(Sorting { column: new_indices[sorting.column]?, ..sorting }));
        self.column = new_indices[self.column].unwrap_or(0);
        self.columns = columns;
    }

    /// The rows that fit the dock.
    pub fn rows_in(&self, dock: Rect) -> Range<usize> {
        self.top..self.rows.len().min(self.top + height_of(dock))
    }

    /// Scrolls until the cursor is in sight.
    pub(super) fn reveal(&mut self, dock: Rect) {
        let height = height_of(dock).max(1);
        if let Some(row) = self.row {
            self.top = self.top.clamp((row + 1).saturating_sub(height), row);
        }
        self.top = self.top.min(self.rows.len().saturating_sub(height));
        self.left = self.left.min(self.column);
        let width = |columns: &[(Column, u16)]| {
            columns.iter().map(|(_, width)| usize::from(width + GAP)).sum::<usize>()
        };
        while self.left < self.column
            && width(&self.columns[self.left..=self.column]) > dock.width.into()
        {
            self.left += 1;
        }
    }
}

fn columns_of(set: &FeatureSet) -> Vec<(Column, u16)> {
    let with_width = |column: Column| {
        let sample = (0..set.len()).step_by(set.len().div_ceil(SAMPLES).max(1));
        let widths = sample.map(|index| column.value(set, index).to_string().width());
        // One more cell after the name leaves room for the sort arrow.
        let width = widths.fold(column.name().width() + 1, usize::max).min(MAX_COLUMN_WIDTH);
        (column, width as u16)
    };
    Column::all(set).into_iter().map(with_width).collect()
}

/// How many rows of data fit in the dock.
pub(super) fn height_of(dock: Rect) -> usize {
    dock.height.saturating_sub(HEAD_ROWS).into()
}
