//! The pointer: the mouse or, without one, the crosshair.

mod pointed;
mod wording;

use std::time::Instant;

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

pub(crate) use self::pointed::Pointed;
use self::pointed::document_point;
pub(crate) use self::wording::Wording;
use super::direction::Direction;
use super::prompt::{Choices, Prompt};
use super::request::{Request, Requests, Rest, copy, notify};
use super::word_search::Query;
use crate::coords::{DocumentPoint, LatLon};
use crate::terminal::InCell;
use crate::widget::{MapState, Response};

#[derive(Clone, Debug)]
pub(crate) enum PointerAction {
    Mouse {
        event: MouseEvent,
        within: Option<InCell>,
        at: Instant,
    },
    /// The mouse has clicked something else than the map here, and is not pointing.
    Overlook(Position),
    MoveCrosshair(Direction),
    /// Opens the menu of what can be done at the pointer.
    OfferMenu,
    Show(Wording),
    Copy,
}

/// A cell, and where in it if the terminal says.
type Spot = (Position, Option<InCell>);

#[derive(Clone, Copy, Default, PartialEq)]
enum Crosshair {
    #[default]
    Center,
    /// On the very point that was gone to, while that is in view.
    Mark,
    At(Spot),
}

#[derive(Default)]
pub(crate) struct Pointer {
    /// The pointer comes back to it when the mouse leaves the map, so that what was clicked
    /// can be copied from the sidebar.
    crosshair: Crosshair,
    /// While the mouse is the pointer.
    mouse: Option<Spot>,
    /// Where the mouse was last seen. Trembling within that cell does not make it the pointer.
    last_cell: Option<Position>,
    wording: Wording,
    has_chosen_wording: bool,
}

impl Pointer {
    pub(super) fn new(wording: Wording) -> Self {
        Self { crosshair: Crosshair::Mark, wording, ..Self::default() }
    }

    pub fn is_crosshair(&self) -> bool {
        self.mouse.is_none()
    }

    /// Whether the user has pointed at nothing yet.
    pub fn is_idle(&self) -> bool {
        self.is_crosshair() && !matches!(self.crosshair, Crosshair::At(_))
    }

    pub(super) fn chosen_wording(&self) -> Option<Wording> {
        self.has_chosen_wording.then_some(self.wording)
    }

    pub(super) fn on<'a>(&self, map: &'a MapState) -> Pointed<'a> {
        let pane = map.area();
        let center = Position::new(pane.x + pane.width / 2, pane.y + pane.height / 2);
        let marked = map.mark.map(|mark| map.cells_of(mark)).unwrap_or_default();
        let placed = if let Crosshair::At(spot) = self.crosshair { Some(spot) } else { None };
        let placed = self.mouse.or(placed).filter(|(cell, _)| pane.contains(*cell));
        let follows_mark = placed.is_none() && self.crosshair == Crosshair::Mark;
        let nearest =
            marked.iter().min_by_key(|cell| cell.x.abs_diff(center.x)).filter(|_| follows_mark);
        let (cell, within) = placed.unwrap_or((nearest.copied().unwrap_or(center), None));
        let mark = map
            .mark
            .filter(|&mark| marked.contains(&cell) || follows_mark && map.looks_toward(mark));
        Pointed { map, mark, cell, within, wording: self.wording }
    }

    /// What a zoom by key keeps in place: the mark, while the crosshair is on it and it is not
    /// in the middle anyway.
    pub(super) fn pivot(&self, map: &MapState) -> Option<DocumentPoint> {
        let pointed = self.on(map);
        let is_off_center = |mark: LatLon| {
            map.cell_of(map.camera().center()) != Some(pointed.cell) && !map.looks_toward(mark)
        };
        pointed
            .mark
            .filter(|&mark| self.is_idle() && is_off_center(mark))
            .map(|_| pointed.document())
    }

    pub(super) fn rest(&mut self, rest: Rest) {
        let is_on_mark = self.crosshair == Crosshair::Mark;
        self.crosshair = match rest {
            Rest::OnMark => Crosshair::Mark,
            Rest::AfterPan if !is_on_mark => return,
            Rest::AfterResize if is_on_mark => Crosshair::Mark,
            Rest::AtCenter | Rest::AfterPan | Rest::AfterResize => Crosshair::Center,
        };
        self.mouse.take_if(|_| rest != Rest::AfterPan);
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
            PointerAction::Overlook(cell) => self.last_cell = Some(cell),
            PointerAction::MoveCrosshair(direction) => self.move_crosshair(direction, map),
            PointerAction::OfferMenu => {
                self.stay();
                return vec![Request::Ask(Prompt::Spot, String::new())];
            }
            PointerAction::Show(wording) => {
                self.wording = wording;
                self.has_chosen_wording = true;
                return notify(format!("notation: {}; c copies it", wording.title()));
            }
            PointerAction::Copy => return self.on(map).text().map(copy).unwrap_or_default(),
        }
        Vec::new()
    }

    /// The pointer in each notation that applies there.
    pub(super) fn choices(&self, typed: &str, map: &MapState) -> Choices<PointerAction> {
        let pointed = self.on(map);
        if pointed.place().is_none() {
            return Choices::none("The pointer is outside the map.");
        }
        let query = Query::new(typed);
        let mut choices = Choices::default();
        for wording in Wording::all() {
            let Some(text) = pointed.text_in(wording) else { continue };
            let label = match wording {
                Wording::World => format!("x,y in {}", pointed.system_name()),
                Wording::In(_) => wording.title().into(),
            };
            if query.score(&label, wording.name()).is_none() {
                continue;
            }
            if wording == self.wording {
                choices.selected = choices.rows.len();
            }
            choices.offer(label, text, PointerAction::Show(wording));
        }
        if choices.rows.is_empty() {
            choices.message = "No notation here has that name. Esc closes this list.".into();
        }
        choices
    }

    /// Leaves the crosshair where the mouse is.
    fn stay(&mut self) {
        self.crosshair = self.mouse.take().map_or(self.crosshair, Crosshair::At);
    }

    fn follow_mouse(
        &mut self,
        event: MouseEvent,
        within: Option<InCell>,
        now: Instant,
        map: &mut MapState,
    ) -> Requests<PointerAction> {
        let cell = Position::new(event.column, event.row);
        let is_on_map = map.area().contains(cell) && !within.is_some_and(InCell::is_outside);
        let has_moved = self.last_cell.replace(cell) != Some(cell);
        let is_idle =
            matches!(event.kind, MouseEventKind::Moved | MouseEventKind::Up(_)) && !has_moved;
        if is_on_map && (self.mouse.is_some() || !is_idle) {
            self.mouse = Some((cell, within));
        } else if !is_on_map && !map.is_grabbed() {
            self.mouse = None;
        }
        let point = document_point(map.cell_size(), cell, within);
        let response = map.handle_mouse(event, point, now);
        if event.kind == MouseEventKind::Down(MouseButton::Left) {
            return vec![Request::ClosePanel];
        }
        let Some(Response::Clicked(_)) = response else { return Vec::new() };
        self.crosshair = Crosshair::At((cell, within));
        vec![Request::ChoosePointed]
    }

    /// At the pane's edge the crosshair pushes the map.
    fn move_crosshair(&mut self, direction: Direction, map: &mut MapState) {
        let from = self.on(map).cell;
        let step = direction.one_cell();
        let to = Some(from + step).filter(|&to| to != from && map.area().contains(to));
        self.crosshair = Crosshair::At((to.unwrap_or(from), None));
        self.mouse = None;
        if to.is_none() {
            map.pan(step.x, step.y);
        }
    }
}
