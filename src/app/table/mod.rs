//! The table of a layer's attributes. Choosing a row shows its feature, and the reverse.

mod action;
mod grid;
mod saving;

use ratatui::layout::Rect;

pub(crate) use self::action::TableAction;
pub(crate) use self::grid::{GAP, Grid};
use super::prompt::{Choices, Prompt};
use super::request::{Destination, FeatureAt, Request, Requests, Rest, copy, notify};
use super::tool_layer::ToolLayer;
use crate::features::{Feature, Geometry, Style};
use crate::layers::{Layer, LayerId, Stack};
use crate::widget::MapState;

/// Of the chosen feature's outline.
const HIGHLIGHT: [u8; 3] = [0, 230, 230];

#[derive(Default)]
pub(crate) struct Table {
    grid: Option<Grid>,
    highlight: ToolLayer,
    /// With the revision of its layer's features.
    highlighted: Option<(FeatureAt, u64)>,
    /// The file that the last try to save would have replaced.
    in_the_way: Option<String>,
}

impl Table {
    /// `None` while it is closed.
    pub fn grid(&self) -> Option<&Grid> {
        self.grid.as_ref()
    }

    pub(super) fn choices(&self, typed: &str) -> Choices<TableAction> {
        saving::choices(
            typed,
            self.grid.as_ref().map_or(0, |grid| grid.rows.len()),
            self.in_the_way.as_deref(),
        )
    }

    /// Turns to the feature's layer, if it is open on another.
    pub(super) fn choose(&mut self, feature: FeatureAt, map: &MapState) {
        if self.grid.as_ref().is_some_and(|grid| grid.layer != feature.layer) {
            self.open(Some(feature.layer), map);
        }
        if let Some(grid) = self.grid.as_mut().filter(|grid| grid.chosen() != Some(feature.index)) {
            grid.row = grid.rows.iter().position(|&index| index == feature.index);
        }
    }

    /// Closes it if its layer has gone.
    pub(super) fn refresh(&mut self, map: &MapState) {
        let Some(grid) = &mut self.grid else { return };
        match map.layers().get(grid.layer).and_then(|layer| Some((layer.feature_set()?, layer))) {
            Some((set, layer)) => grid.refresh(layer, set, map),
            None => self.grid = None,
        }
    }

    /// Brings the chosen row into sight, and outlines its feature.
    pub(super) fn settle(&mut self, dock: Rect, stack: &mut Stack) {
        self.grid.iter_mut().for_each(|grid| grid.reveal(dock));
        let chosen = self
            .grid
            .as_ref()
            .and_then(|grid| Some(FeatureAt { layer: grid.layer, index: grid.chosen()? }));
        let version = chosen.and_then(|it| Some((it, stack.get(it.layer)?.features_revision())));
        if std::mem::replace(&mut self.highlighted, version) != version {
            self.highlight.set(chosen.and_then(|feature| outline_of(feature, stack)), stack);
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
        let Some(set) = layer.feature_set() else { return Vec::new() };
        match action {
            TableAction::Open(_) | TableAction::Saved(_) => {}
            TableAction::Close => self.grid = None,
            TableAction::Move(rows) => return go_down(grid, rows, map),
            TableAction::MovePages(pages) => {
                return go_down(grid, pages * grid::height_of(dock) as isize, map);
            }
            TableAction::MoveSideways(columns) => {
                grid.column =
                    grid.column.saturating_add_signed(columns).min(grid.columns.len() - 1);
            }
            TableAction::Select { row, column } => {
                grid.row = Some(row);
                grid.column = column.min(grid.columns.len() - 1);
                return go_down(grid, 0, map);
            }
            TableAction::Sort(column) => {
                grid.column = column.unwrap_or(grid.column).min(grid.columns.len() - 1);
                grid.sort();
            }
            TableAction::ToggleOnlyInView => grid.is_only_in_view = !grid.is_only_in_view,
            TableAction::ZoomTo => {
                let bounds = grid.chosen().and_then(|index| set.feature(index).bounds());
                let requests = bounds.map(|bounds| {
                    [Request::GoTo(Destination::Extent(bounds)), Request::RestPointer(Rest::OnMark)]
                });
                return requests.map_or_else(|| go_down(grid, 0, map), Vec::from);
            }
            TableAction::CopyValue => {
                let value = |index| grid.columns[grid.column].0.value(set, index).to_string();
                return grid
                    .chosen()
                    .map_or(notify("choose a row first"), |index| copy(value(index)));
            }
            TableAction::AskWhereToSave => {
                self.in_the_way = None;
                return vec![Request::Ask(Prompt::Save, String::new())];
            }
            TableAction::Save { path, may_replace } => {
                return saving::save(layer, grid.rows.clone(), path, may_replace);
            }
            TableAction::NotSaved(path) => {
                return vec![Request::Ask(Prompt::Save, self.in_the_way.insert(path).clone())];
            }
        }
        Vec::new()
    }

    fn open(&mut self, wanted: Option<LayerId>, map: &MapState) -> Requests<TableAction> {
        let stack = map.layers();
        let wanted = wanted.or(self.grid.as_ref().map(|grid| grid.layer));
        let found = stack.shown_sets().find(|(id, _)| Some(*id) == wanted);
        let Some((id, set)) = found.or(stack.shown_sets().next_back()) else {
            return notify("no file is shown; o lists the layers and adds one");
        };
        if self.grid.as_ref().is_none_or(|grid| grid.layer != id) {
            self.grid = Some(Grid::new(id, set)).filter(|grid| !grid.columns.is_empty());
        }
        self.refresh(map);
        if self.grid.is_some() {
            vec![Request::ClosePanel]
        } else {
            notify("that layer has no attributes")
        }
    }
}

/// Marks the feature of the row that it comes to, and pans there if need be.
fn go_down(grid: &mut Grid, rows: isize, map: &mut MapState) -> Requests<TableAction> {
    let from = grid.row.map_or(grid.top as isize - isize::from(rows == 1), |row| row as isize);
    grid.row = grid
        .rows
        .len()
        .checked_sub(1)
        .map(|last| from.saturating_add(rows).clamp(0, last as isize) as usize);
    let Some(index) = grid.chosen() else { return Vec::new() };
    let mut requests = vec![Request::Choose(FeatureAt { layer: grid.layer, index })];
    let Some(spot) =
        map.layers().get(grid.layer).and_then(|layer| layer.feature_set()?.spot_on(index))
    else {
        return requests;
    };
    if grid.is_only_in_view || map.cell_of(spot).is_some() {
        map.mark = Some(spot);
        requests.push(Request::RestPointer(Rest::OnMark));
    } else {
        requests.push(Request::GoTo(Destination::Point(spot)));
    }
    requests
}

/// A point has the mark instead.
fn outline_of(feature: FeatureAt, stack: &Stack) -> Option<Layer> {
    let mut parts = stack.get(feature.layer)?.feature_set()?.feature(feature.index).parts.clone();
    parts.retain(|part| !matches!(part, Geometry::Point(_)));
    let [red, green, blue] = HIGHLIGHT;
    let style = Style {
        stroke: Some([red, green, blue, 255]),
        fill: Some([red, green, blue, 60]),
        width: Some(3.0),
        marker: None,
    };
    let outline =
        Some(Feature { parts, style, ..Feature::default() }).filter(|it| !it.parts.is_empty())?;
    Some(Layer::features("chosen row", [outline]).with_color(HIGHLIGHT))
}
