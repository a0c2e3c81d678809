//! The attribute table under the map. Selecting a row highlights its feature on the map, and
//! clicking a feature selects its row.

mod action;
mod grid;
mod listing;
mod rows;
mod saving;

use std::sync::Arc;

use ratatui::layout::Rect;

pub(crate) use self::action::TableAction;
pub(crate) use self::grid::{GAP, Grid};
pub(crate) use self::listing::{Listing, Part};
use super::prompt::{Choices, Prompt};
use super::request::{
    Chosen, Destination, FeatureAt, NO_FEATURES_NOTICE, PointerReset, Request, Requests, copy,
    notify,
};
use super::tool_layer::ToolLayer;
use crate::features::{Feature, Geometry, Style};
use crate::layers::{Layer, LayerId, Stack};
use crate::tiles::Waker;
use crate::widget::MapState;

/// The colour of the selected feature's outline.
const HIGHLIGHT: [u8; 3] = [0, 230, 230];

const NOT_LISTED: &str = "That feature is not among the listed rows. Zoom in to list all in view.";

pub(crate) struct Table {
    waker: Waker,
    grid: Option<Grid>,
    highlight: ToolLayer,
    /// The feature that is outlined, and the revision of its layer's features at that time.
    highlighted: Option<(FeatureAt, u64)>,
    /// The existing file that the last attempt to save would have replaced.
    taken_name: Option<String>,
}

impl Table {
    pub(super) fn new(waker: Waker) -> Self {
        Self {
            waker,
            grid: None,
            highlight: ToolLayer::default(),
            highlighted: None,
            taken_name: None,
        }
    }

    /// The rows and columns, or `None` while the table is closed.
    pub fn grid(&self) -> Option<&Grid> {
        self.grid.as_ref()
    }

    pub(super) fn choices(&self, typed: &str) -> Choices<TableAction> {
        let choices = |grid| saving::choices(typed, grid, self.taken_name.as_deref());
        self.grid.as_ref().map(choices).unwrap_or_default()
    }

    /// Selects the feature's row. If the table is open on another layer, it switches to this one.
    pub(super) fn choose(&mut self, chosen: &Chosen, map: &MapState) -> Requests<TableAction> {
        if self.grid.as_ref().is_some_and(|grid| grid.layer != chosen.layer()) {
            self.open(Some(chosen.layer()), map);
        }
        let Some(grid) = &mut self.grid else { return Vec::new() };
        match *chosen {
            Chosen::Held(at) if grid.chosen() == Some(at.index) => {}
            Chosen::Held(at) => grid.row = grid.rows.iter().position(|&index| index == at.index),
            Chosen::Read { row, .. } => {
                grid.choose_row(row);
                let is_partial = |listing: &Listing| {
                    listing.rows_read().is_none() && listing.part() != Part::All
                };
                if grid.row.is_none() && grid.listing.as_ref().is_some_and(is_partial) {
                    return notify(NOT_LISTED);
                }
            }
        }
        Vec::new()
    }

    /// Brings the rows up to date, or closes the table if its layer is gone.
    pub(super) fn refresh(&mut self, map: &MapState) {
        let Some(grid) = &mut self.grid else { return };
        match map.layers().get(grid.layer).filter(|layer| layer.feature_set().is_some()) {
            Some(layer) => grid.refresh(layer, map, &self.waker),
            None => self.grid = None,
        }
    }

    /// Brings the chosen row into sight, and outlines its feature.
    pub(super) fn settle(&mut self, dock: Rect, stack: &mut Stack) {
        if let Some(grid) = &mut self.grid {
            grid.reveal(dock);
        }
        let grid = self.grid.as_ref();
        let version = grid.and_then(|grid| {
            let feature = FeatureAt { layer: grid.layer, index: grid.chosen()? };
            Some((feature, grid.set_revision(stack.get(grid.layer)?)))
        });
        if self.highlighted != version {
            self.highlighted = version;
            self.highlight.set(grid.and_then(|grid| outline_of_chosen(grid, stack)), stack);
        }
    }

    pub(super) fn update(
        &mut self,
        action: TableAction,
        dock: Rect,
        map: &mut MapState,
    ) -> Requests<TableAction> {
        match action {
            TableAction::Open(layer) => return self.open(layer, map),
            TableAction::Saved(notice) => return notify(notice),
            _ => {}
        }
        let Some(grid) = &mut self.grid else { return Vec::new() };
        let Some(layer) = map.layers().get(grid.layer) else { return Vec::new() };
        match action {
            TableAction::Open(_) | TableAction::Saved(_) => {}
            TableAction::Close => self.grid = None,
            TableAction::Move(rows) => return move_cursor(grid, rows, map),
            TableAction::MovePages(pages) => {
                return move_cursor(grid, pages * grid::height_of(dock) as isize, map);
            }
            TableAction::MoveSideways(columns) => {
                grid.column =
                    grid.column.saturating_add_signed(columns).min(grid.columns.len() - 1);
            }
            TableAction::Select { row, column } => {
                grid.row = Some(row);
                grid.column = column.min(grid.columns.len() - 1);
                return move_cursor(grid, 0, map);
            }
            TableAction::Sort(column) => {
                grid.column = column.unwrap_or(grid.column).min(grid.columns.len() - 1);
                grid.sort();
            }
            TableAction::ToggleOnlyInView => grid.is_only_in_view = !grid.is_only_in_view,
            TableAction::ZoomTo => {
                let bounds =
                    grid.chosen().and_then(|index| grid.set(layer)?.feature(index).bounds());
                // With no row selected yet, Enter selects the top one.
                let Some(bounds) = bounds else { return move_cursor(grid, 0, map) };
                return vec![
                    Request::GoTo(Destination::Extent(bounds)),
                    Request::ResetPointer(PointerReset::OnMark),
                ];
            }
            TableAction::CopyValue => {
                let Some((index, set)) = grid.chosen().zip(grid.set(layer)) else {
                    return notify("No row is selected. Press ↓ to select one, then y to copy.");
                };
                let (column, _) = &grid.columns[grid.column];
                return copy(column.value(set, index).to_string());
            }
            TableAction::OpenSavePrompt => {
                self.taken_name = None;
                return vec![Request::OpenPrompt(Prompt::SaveRows, String::new())];
            }
            TableAction::Save { path, may_replace } => {
                return saving::save(layer, grid, path, may_replace);
            }
            TableAction::NameIsTaken(path) => {
                self.taken_name = Some(path.clone());
                return vec![Request::OpenPrompt(Prompt::SaveRows, path)];
            }
        }
        Vec::new()
    }

    fn open(&mut self, wanted: Option<LayerId>, map: &MapState) -> Requests<TableAction> {
        let stack = map.layers();
        let wanted = wanted.or(self.grid.as_ref().map(|grid| grid.layer));
        let found = stack.shown_sets().find(|(id, _)| Some(*id) == wanted);
        let Some((id, set)) = found.or(stack.shown_sets().next_back()) else {
            return notify(NO_FEATURES_NOTICE);
        };
        if self.grid.as_ref().is_none_or(|grid| grid.layer != id) {
            let is_large = stack.get(id).is_some_and(|layer| layer.supply.is_by_view());
            self.grid = Some(Grid::new(id, set, is_large)).filter(|grid| !grid.columns.is_empty());
        }
        self.refresh(map);
        if self.grid.is_some() {
            vec![Request::ClosePanel]
        } else {
            notify("That layer has no attributes to show in a table.")
        }
    }
}

/// Moves the cursor down by `rows`. It puts the mark on the new row's feature, and pans there if
/// the feature is out of view. A table that lists only the features in view never pans.
fn move_cursor(grid: &mut Grid, rows: isize, map: &mut MapState) -> Requests<TableAction> {
    let from = match grid.row {
        Some(row) => row as isize,
        // With no row selected, one step down should land on the top visible row.
        None if rows == 1 => grid.top as isize - 1,
        None => grid.top as isize,
    };
    let last_row = grid.rows.len().checked_sub(1);
    grid.row = last_row.map(|last| from.saturating_add(rows).clamp(0, last as isize) as usize);
    let Some(index) = grid.chosen() else { return Vec::new() };
    let Some(set) = map.layers().get(grid.layer).and_then(|layer| grid.set(layer)) else {
        return Vec::new();
    };
    let chosen = if grid.listing.is_some() {
        let feature = Arc::new(set.feature(index).into_owned());
        Chosen::Read { layer: grid.layer, row: set.row_of(index), feature }
    } else {
        Chosen::Held(FeatureAt { layer: grid.layer, index })
    };
    let mut requests = vec![Request::Choose(chosen)];
    let Some(spot) = set.representative_point(index) else { return requests };
    if grid.is_only_in_view || map.cell_of(spot).is_some() {
        map.mark = Some(spot);
        requests.push(Request::ResetPointer(PointerReset::OnMark));
    } else {
        requests.push(Request::GoTo(Destination::Point(spot)));
    }
    requests
}

/// A layer that outlines the feature's lines and polygons. Returns `None` for a feature that has
/// only points, because the mark already shows those.
fn outline_of_chosen(grid: &Grid, stack: &Stack) -> Option<Layer> {
    let mut parts = grid.set(stack.get(grid.layer)?)?.feature(grid.chosen()?).parts.clone();
    parts.retain(|part| !matches!(part, Geometry::Point(_)));
    if parts.is_empty() {
        return None;
    }
    let [red, green, blue] = HIGHLIGHT;
    let style = Style {
        stroke: Some([red, green, blue, 255]),
        fill: Some([red, green, blue, 60]),
        width: Some(3.0),
        marker: None,
    };
    let outline = Feature { parts, style, ..Feature::default() };
    Some(Layer::features("chosen row", [outline]).with_color(HIGHLIGHT))
}
