//! The pointer, whose position the sidebar shows. It is the mouse while that moves over the map,
//! and otherwise a crosshair that the keys can move.
//!
//! The *mark* is the exact position that the user last went to, such as a search result. While the
//! pointer is on the mark's cell, it reports that position rather than the cell's centre.

mod layer_crs;
mod pointed;
mod position_format;

use std::time::Instant;

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use self::layer_crs::LayerChoice;
pub(crate) use self::layer_crs::LayerCrs;
pub(crate) use self::pointed::Pointed;
use self::pointed::document_point;
pub(crate) use self::position_format::PositionFormat;
use super::direction::Direction;
use super::prompt::{Choices, Prompt};
use super::request::{PointerReset, Request, Requests, copy, notify};
use super::word_search::Query;
use crate::coords::DocumentPoint;
use crate::terminal::CellOffset;
use crate::widget::{MapState, Response};

#[derive(Clone, Debug)]
pub(crate) enum PointerAction {
    Mouse {
        event: MouseEvent,
        within: Option<CellOffset>,
        at: Instant,
    },
    /// The mouse has clicked a control in this cell. It must leave the cell before it counts as
    /// pointing at the map again.
    IgnoreMouseAt(Position),
    MoveCrosshair(Direction),
    /// Opens the menu of what can be done at the pointer.
    OfferMenu,
    /// Changes the format in which the position is shown and copied.
    Show(PositionFormat),
    Copy,
    /// Shows the position in the own CRS of the next data layer, or of none.
    NextLayerCrs,
    CopyInLayerCrs,
}

const NO_LAYER_CRS: &str = "No visible layer has a CRS of its own, other than degrees on WGS84.";

/// A cell, and the position inside it if the terminal reports pixels.
type Spot = (Position, Option<CellOffset>);

#[derive(Clone, Copy, Default, PartialEq)]
enum Crosshair {
    #[default]
    Center,
    /// On the mark, as long as that is in view.
    Mark,
    At(Spot),
}

#[derive(Default)]
pub(crate) struct Pointer {
    /// Where the pointer returns when the mouse leaves the map. This lets the user click a spot and
    /// then copy its numbers from the sidebar.
    crosshair: Crosshair,
    /// Where the mouse is, or `None` while the crosshair is the pointer.
    mouse: Option<Spot>,
    /// Where the mouse was last seen. Jitter within that cell does not make the mouse the pointer.
    last_cell: Option<Position>,
    position_format: PositionFormat,
    has_chosen_format: bool,
    layer_choice: LayerChoice,
}

impl Pointer {
    pub(super) fn new(position_format: PositionFormat) -> Self {
        Self { crosshair: Crosshair::Mark, position_format, ..Self::default() }
    }

    pub fn is_crosshair(&self) -> bool {
        self.mouse.is_none()
    }

    /// Whether the pointer just rests on the centre or the mark, as it does at startup and after a
    /// jump, rather than where the user has put it.
    pub fn is_idle(&self) -> bool {
        self.is_crosshair() && !matches!(self.crosshair, Crosshair::At(_))
    }

    /// The format that the user chose in this run, if any.
    pub(super) fn chosen_position_format(&self) -> Option<PositionFormat> {
        self.has_chosen_format.then_some(self.position_format)
    }

    /// Works out what the pointer points at on this map.
    pub(super) fn on<'a>(&self, map: &'a MapState) -> Pointed<'a> {
        let pane = map.view.area;
        let center = Position::new(pane.x + pane.width / 2, pane.y + pane.height / 2);
        let mark_cells = map.mark.map(|mark| map.view.cells_of(mark)).unwrap_or_default();
        let crosshair = if let Crosshair::At(spot) = self.crosshair { Some(spot) } else { None };
        let placed = self.mouse.or(crosshair).filter(|(cell, _)| pane.contains(*cell));
        let follows_mark = placed.is_none() && self.crosshair == Crosshair::Mark;
        let (cell, within) = match placed {
            Some(spot) => spot,
            None if follows_mark => {
                // When the world repeats, the mark shows several times. Take the most central copy.
                let nearest = mark_cells.iter().min_by_key(|cell| cell.x.abs_diff(center.x));
                (nearest.copied().unwrap_or(center), None)
            }
            None => (center, None),
        };
        // A mark near a pole has no cell in Web Mercator, but counts while the view is at that
        // edge.
        let mark = map.mark.filter(|&mark| {
            mark_cells.contains(&cell) || (follows_mark && map.view.looks_toward(mark))
        });
        Pointed {
            map,
            mark,
            cell,
            within,
            rests_on_center: placed.is_none() && cell == center,
            position_format: self.position_format,
            layer_choice: self.layer_choice,
        }
    }

    /// The point that a keyboard zoom keeps in place: the mark, if the crosshair is on it and it is
    /// off centre. `None` means the centre.
    pub(super) fn pivot(&self, map: &MapState) -> Option<DocumentPoint> {
        let pointed = self.on(map);
        let mark = pointed.mark?;
        let is_centered =
            map.cell_of(map.camera().center()) == Some(pointed.cell) || map.view.looks_toward(mark);
        (self.is_idle() && !is_centered).then(|| pointed.document())
    }

    /// Moves the crosshair after the view has changed. Except after a pan, the crosshair also takes
    /// over from the mouse.
    pub(super) fn reset(&mut self, reset: PointerReset) {
        let is_on_mark = self.crosshair == Crosshair::Mark;
        self.crosshair = match reset {
            PointerReset::OnMark => Crosshair::Mark,
            PointerReset::AfterPan if !is_on_mark => return,
            PointerReset::AfterResize if is_on_mark => Crosshair::Mark,
            PointerReset::AtCenter | PointerReset::AfterPan | PointerReset::AfterResize => {
                Crosshair::Center
            }
        };
        if reset != PointerReset::AfterPan {
            self.mouse = None;
        }
    }

    pub(super) fn update(
        &mut self,
        action: PointerAction,
        map: &mut MapState,
    ) -> Requests<PointerAction> {
        match action {
            PointerAction::Mouse { event, within, at } => {
                return self.follow_mouse(event, within, at, map);
            }
            PointerAction::IgnoreMouseAt(cell) => self.last_cell = Some(cell),
            PointerAction::MoveCrosshair(direction) => self.move_crosshair(direction, map),
            PointerAction::OfferMenu => {
                self.leave_crosshair_at_mouse();
                return vec![Request::OpenPrompt(Prompt::Spot, String::new())];
            }
            PointerAction::Show(position_format) => {
                self.position_format = position_format;
                self.has_chosen_format = true;
                return notify(format!("notation: {}; c copies it", position_format.title()));
            }
            PointerAction::Copy => return self.on(map).text().map(copy).unwrap_or_default(),
            PointerAction::NextLayerCrs => return self.show_next_layer_crs(map),
            PointerAction::CopyInLayerCrs => return self.copy_in_layer_crs(map),
        }
        Vec::new()
    }

    fn show_next_layer_crs(&mut self, map: &MapState) -> Requests<PointerAction> {
        if LayerCrs::all_in(map.layers()).is_empty() {
            return notify(NO_LAYER_CRS);
        }
        self.layer_choice = self.layer_choice.next(map);
        notify(match self.layer_choice.on(map) {
            Some(crs) => {
                format!("layer CRS: {} of {}; Y copies x and y", crs.name(), crs.layer.name())
            }
            None => "layer CRS: not shown".into(),
        })
    }

    /// Copies x and y in the CRS that the sidebar shows, or else in that of the top layer.
    fn copy_in_layer_crs(&self, map: &MapState) -> Requests<PointerAction> {
        let top = || LayerCrs::all_in(map.layers()).first().copied();
        let Some(crs) = self.layer_choice.on(map).or_else(top) else {
            return notify(NO_LAYER_CRS);
        };
        match self.on(map).numbers_in(crs.system) {
            Some([x, y]) => copy(format!("{x}, {y}")),
            None => notify(format!("The pointer is outside {}.", crs.name())),
        }
    }

    /// The pointer's position in each notation that applies there and matches the typed text.
    pub(super) fn choices(&self, typed: &str, map: &MapState) -> Choices<PointerAction> {
        let pointed = self.on(map);
        if pointed.place().is_none() {
            return Choices::none("The pointer is outside the map.");
        }
        let query = Query::new(typed);
        let mut choices = Choices::default();
        for position_format in PositionFormat::all() {
            let Some(text) = pointed.text_in(position_format) else { continue };
            let label = match position_format {
                PositionFormat::World => format!("x,y in {}", pointed.system_name()),
                PositionFormat::Geodetic(_) => position_format.title().into(),
            };
            if query.score(&label, position_format.name()).is_none() {
                continue;
            }
            if position_format == self.position_format {
                choices.selected = choices.rows.len();
            }
            choices.offer(label, text, PointerAction::Show(position_format));
        }
        if choices.rows.is_empty() {
            choices.message = "No notation here has that name. Esc closes this list.".into();
        }
        choices
    }

    fn leave_crosshair_at_mouse(&mut self) {
        if let Some(spot) = self.mouse.take() {
            self.crosshair = Crosshair::At(spot);
        }
    }

    /// Moves the pointer with the mouse, and passes the event to the map for dragging and zooming.
    fn follow_mouse(
        &mut self,
        event: MouseEvent,
        within: Option<CellOffset>,
        now: Instant,
        map: &mut MapState,
    ) -> Requests<PointerAction> {
        let cell = Position::new(event.column, event.row);
        let is_on_map = map.view.area.contains(cell) && !within.is_some_and(CellOffset::is_outside);
        let has_moved = self.last_cell.replace(cell) != Some(cell);
        let is_jitter =
            matches!(event.kind, MouseEventKind::Moved | MouseEventKind::Up(_)) && !has_moved;
        if is_on_map && (self.mouse.is_some() || !is_jitter) {
            self.mouse = Some((cell, within));
        } else if !is_on_map && !map.gestures.is_grabbed() {
            self.mouse = None;
        }
        let point = document_point(map.cell_size(), cell, within);
        let response = map.gestures.handle_mouse(&mut map.view, event, point, now);
        if event.kind == MouseEventKind::Down(MouseButton::Left) {
            return vec![Request::ClosePanel];
        }
        let Some(Response::Clicked(_)) = response else { return Vec::new() };
        self.crosshair = Crosshair::At((cell, within));
        vec![Request::ChoosePointed]
    }

    /// Moves the crosshair by one cell. At the edge of the pane, the map pans instead.
    fn move_crosshair(&mut self, direction: Direction, map: &mut MapState) {
        let from = self.on(map).cell;
        let step = direction.one_cell();
        let to = from + step;
        self.mouse = None;
        if to != from && map.view.area.contains(to) {
            self.crosshair = Crosshair::At((to, None));
        } else {
            self.crosshair = Crosshair::At((from, None));
            map.pan(step.x, step.y);
        }
    }
}
