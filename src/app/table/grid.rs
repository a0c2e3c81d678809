//! One layer's attributes in rows and columns: their order, and the cursor among them.

use std::ops::Range;

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use crate::coords::Camera;
use crate::features::{Column, FeatureSet, Id};
use crate::layers::{Layer, LayerId};
use crate::widget::MapState;

/// Above the rows: the title, and the columns' names.
const HEAD_ROWS: u16 = 2;
pub(crate) const GAP: u16 = 2;
const WIDEST_COLUMN: usize = 32;
/// A column's width is found among this many rows, taken evenly.
const SAMPLES: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Sorting {
    pub column: usize,
    pub is_falling: bool,
}

/// What the rows depend on, besides the sorting.
#[derive(PartialEq)]
struct Basis {
    revision: u64,
    view: Option<(Camera, Rect)>,
}

pub(crate) struct Grid {
    pub layer: LayerId,
    /// Each with its width.
    pub columns: Vec<(Column, u16)>,
    pub sorting: Option<Sorting>,
    pub is_only_in_view: bool,
    /// The indices of the features that are listed.
    pub rows: Vec<usize>,
    /// `None` until the user chooses one.
    pub row: Option<usize>,
    pub column: usize,
    pub top: usize,
    pub left: usize,
    /// All features as they are sorted; `None` when that is out of date.
    order: Option<Vec<usize>>,
    basis: Option<Basis>,
    /// Of the features that `order` and `columns` are for.
    features_revision: Option<u64>,
    /// In a live layer, a feature keeps only this.
    chosen_id: Option<Id>,
}

impl Grid {
    pub(super) fn new(layer: LayerId, set: &FeatureSet) -> Self {
        Self {
            layer,
            columns: columns_of(set),
            sorting: None,
            is_only_in_view: false,
            rows: Vec::new(),
            row: None,
            column: 0,
            top: 0,
            left: 0,
            order: None,
            basis: None,
            features_revision: None,
            chosen_id: None,
        }
    }

    /// The index of the chosen row's feature.
    pub fn chosen(&self) -> Option<usize> {
        self.rows.get(self.row?).copied()
    }

    /// Rising, then falling, then as in the file.
    pub(super) fn sort(&mut self) {
        self.sorting = match self.sorting.filter(|sorting| sorting.column == self.column) {
            None => Some(Sorting { column: self.column, is_falling: false }),
            Some(sorting) if !sorting.is_falling => Some(Sorting { is_falling: true, ..sorting }),
            Some(_) => None,
        };
        self.order = None;
        self.basis = None;
        self.row = None;
        self.top = 0;
    }

    /// Lists the rows again if they are out of date. A drag is waited out.
    pub(super) fn refresh(&mut self, layer: &Layer, set: &FeatureSet, map: &MapState) {
        let revision = layer.revision();
        let view = self.is_only_in_view.then(|| (map.camera().clone(), map.area()));
        let basis = Some(Basis { revision, view });
        let mut chosen = self.chosen();
        let earlier = self.features_revision.replace(layer.features_revision());
        if earlier.is_some() && earlier != self.features_revision {
            self.take_columns_of(set);
            chosen = self.chosen_id.as_ref().map_or(chosen, |id| set.index_of(id));
            self.order = None;
        } else if basis == self.basis || map.is_grabbed() && self.basis.is_some() {
            return self.remember_chosen(set);
        }
        let order = self.order.get_or_insert_with(|| match self.sorting {
            Some(sorting) => self.columns[sorting.column].0.sorted(set, sorting.is_falling),
            None => (0..set.len()).collect(),
        });
        let in_view = self.is_only_in_view.then(|| map.are_in_view(set));
        let is_listed =
            |&at: &usize| set.shows(at) && in_view.as_ref().is_none_or(|in_view| in_view[at]);
        self.rows = order.iter().copied().filter(is_listed).collect();
        self.row = self.rows.iter().position(|&at| Some(at) == chosen);
        self.basis = basis;
        self.remember_chosen(set);
    }

    fn remember_chosen(&mut self, set: &FeatureSet) {
        self.chosen_id = self.chosen().and_then(|at| set.feature(at).id().cloned());
    }

    /// Columns only widen, so that moving numbers do not shake the table.
    fn take_columns_of(&mut self, set: &FeatureSet) {
        let mut columns = columns_of(set);
        if columns.is_empty() {
            return;
        }
        let mut places = Vec::new();
        for (old, width) in &self.columns {
            let place = columns.iter().position(|(new, _)| new.name() == old.name());
            place.into_iter().for_each(|at| columns[at].1 = columns[at].1.max(*width));
            places.push(place);
        }
        self.sorting =
            self.sorting.and_then(|it| Some(Sorting { column: places[it.column]?, ..it }));
        self.column = places[self.column].unwrap_or(0);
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
        let widths = sample.map(|at| column.value(set, at).to_string().width());
        // The name leaves room for the arrow of sorting.
        let width = widths.fold(column.name().width() + 1, usize::max).min(WIDEST_COLUMN);
        (column, width as u16)
    };
    Column::all(set).into_iter().map(with_width).collect()
}

pub(super) fn height_of(dock: Rect) -> usize {
    dock.height.saturating_sub(HEAD_ROWS).into()
}
