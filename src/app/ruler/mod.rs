//! The ruler, which measures a path that the user clicks, and also draws boxes and the shapes that
//! `--pick` asks for.
//!
//! The points of a path are called stops, and the stretch between two stops is a leg.

mod copy_list;
mod drawing;
mod figures;
mod route;

use self::drawing::Drawing;
pub(crate) use self::drawing::{COLOR, Tool};
pub(super) use self::route::Routes;
use super::aim::Aim;
use super::cycle::next_after;
use super::prompt::Choices;
use super::request::{Destination, Effect, Request, Requests, notify};
use super::shape::Shape;
use super::tool_layer::ToolLayer;
use crate::coords::{LatLon, ViewPoint};
use crate::features::measure;
use crate::places::Location;
use crate::text::units::Units;
use crate::widget::MapState;

const OFF_THE_MAP: &str = "The pointer is outside the map.";

/// What `--pick` asks the user for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pick {
    Point,
    Box,
    Line,
    Area,
}

impl Pick {
    pub const ALL: [Self; 4] = [Self::Point, Self::Box, Self::Line, Self::Area];

    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Box => "box",
            Self::Line => "line",
            Self::Area => "area",
        }
    }

    fn tool(self) -> Option<Tool> {
        match self {
            Self::Point => None,
            Self::Box => Some(Tool::Box),
            Self::Line => Some(Tool::Line),
            Self::Area => Some(Tool::Area),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum RulerAction {
    /// Starts a new path at the pointer, or ends the drawing and keeps its result.
    Toggle,
    /// Starts a box, or gives up the one that is being drawn.
    ToggleBox,
    Clear,
    /// A click or Enter, which adds a stop or a corner at the pointer.
    AddPointed,
    /// The mouse's button has gone down on the first corner of a box.
    Press,
    /// That button has come up again.
    Release,
    AddStop(LatLon),
    RemoveStop,
    /// Shows the finished path through these places.
    ShowRoute(Vec<Location>),
    NextUnits,
}

pub(crate) struct Ruler {
    drawing: Drawing,
    is_drawing: bool,
    /// Whether finishing the drawing ends the program, which then prints the shape.
    is_picking: bool,
    /// Whether the mouse's button has stayed down since it set the first corner of a box.
    is_dragging: bool,
    /// Whether the user has gone to a position or chosen a notation since the drawing ended. The
    /// copy key then copies the position instead of the ruler's result.
    is_superseded: bool,
    units: Units,
    layer: ToolLayer,
}

impl Ruler {
    pub(super) fn new(units: Units, pick: Option<Pick>) -> Self {
        let tool = pick.and_then(Pick::tool);
        Self {
            drawing: Drawing::new(tool.unwrap_or(Tool::Ruler)),
            is_drawing: tool.is_some(),
            is_picking: tool.is_some(),
            is_dragging: false,
            is_superseded: false,
            units,
            layer: ToolLayer::default(),
        }
    }

    pub fn tool(&self) -> Tool {
        self.drawing.tool
    }

    /// Whether a click or Enter adds a point.
    pub fn is_drawing(&self) -> bool {
        self.is_drawing
    }

    /// Whether the drawing is the shape that `--pick` asks for.
    pub fn is_picking(&self) -> bool {
        self.is_picking
    }

    /// Whether the ruler is drawing or has a result.
    pub fn is_active(&self) -> bool {
        self.is_drawing || self.has_points()
    }

    pub fn has_points(&self) -> bool {
        !self.drawing.stops.is_empty()
    }

    /// Whether the ruler has a result, and that is the last thing that the user worked on.
    pub fn is_latest(&self) -> bool {
        self.drawing.has_result() && (self.is_drawing || !self.is_superseded)
    }

    /// Whether pressing the mouse's button starts a box, rather than a pan.
    pub(super) fn awaits_first_corner(&self) -> bool {
        self.is_drawing && self.tool() == Tool::Box && !self.has_points()
    }

    pub(super) fn is_dragging(&self) -> bool {
        self.is_dragging
    }

    /// Whether a path is being drawn in order to measure it.
    pub(super) fn is_measuring(&self) -> bool {
        self.is_drawing && self.tool() == Tool::Ruler
    }

    /// Whether a click or Enter here would finish a line or an area.
    pub(super) fn would_finish(&self, aim: &Aim) -> bool {
        let stops = &self.drawing.stops;
        let is_on = |stop: Option<&LatLon>| stop.is_some_and(|&stop| aim.is_on(stop));
        match self.tool() {
            Tool::Line => stops.len() >= 2 && is_on(stops.last()),
            Tool::Area => stops.len() >= 3 && (is_on(stops.last()) || is_on(stops.first())),
            Tool::Ruler | Tool::Box => false,
        }
    }

    pub(super) fn supersede(&mut self) {
        self.is_superseded = true;
    }

    pub fn units(&self) -> Units {
        self.units
    }

    /// The shape that `--pick` asked for, once the user has finished it.
    pub fn picked(&self) -> Option<Shape> {
        if self.is_picking && !self.is_drawing { self.drawing.shape() } else { None }
    }

    /// The positions along each leg that follows the pointer.
    pub fn next_legs(&self, aim: &Aim) -> Vec<Vec<LatLon>> {
        if self.is_drawing { self.drawing.next_legs(aim) } else { Vec::new() }
    }

    /// The opposite corners of the box that follows the pointer.
    pub fn next_box(&self, aim: &Aim) -> Option<[ViewPoint; 2]> {
        if self.is_drawing { self.drawing.corners_to(aim) } else { None }
    }

    /// The name and value of each measurement, as it would be with a point at the pointer. Returns
    /// `None` while the ruler is off.
    pub fn measures(&self, aim: &Aim) -> Option<Vec<(&'static str, String)>> {
        let mut drawing = self.drawing.clone();
        if self.is_drawing && self.has_points() {
            drawing.add(aim);
        }
        self.is_active().then(|| figures::of(&drawing, self.units))
    }

    /// The result in one line, without the leg that follows the pointer.
    pub(super) fn text(&self) -> String {
        figures::in_one_line(&self.drawing, self.units)
    }

    /// The drawing and the view in each format, as far as the typed words find them.
    pub(super) fn copy_choices(&self, typed: &str, map: &MapState) -> Choices<String> {
        copy_list::choices(typed, &self.drawing, map)
    }

    /// Keeps track of a box's first corner while the map moves.
    pub(super) fn settle(&mut self, map: &MapState) {
        self.drawing.follow(map.camera());
    }

    pub(super) fn update(
        &mut self,
        action: RulerAction,
        aim: &Aim,
        map: &mut MapState,
    ) -> Requests<RulerAction> {
        self.is_dragging = false;
        let requests = match action {
            RulerAction::NextUnits => {
                self.units = next_after(&Units::ALL, &self.units);
                return notify(format!("units: {}", self.units.name()));
            }
            RulerAction::Toggle if !self.is_drawing => self.start_measuring(aim),
            RulerAction::Toggle if self.tool() == Tool::Box && self.is_picking => self.add(aim),
            RulerAction::Toggle if self.tool() == Tool::Box => self.start_measuring(aim),
            RulerAction::Toggle if self.is_picking || self.drawing.has_result() => self.finish(),
            RulerAction::ToggleBox if self.is_picking => {
                return notify("The script is waiting for another shape. Press q to cancel.");
            }
            RulerAction::ToggleBox if !self.is_drawing || self.tool() != Tool::Box => {
                self.start(Tool::Box);
                Vec::new()
            }
            RulerAction::Toggle | RulerAction::ToggleBox | RulerAction::Clear => self.clear(),
            RulerAction::ShowRoute(places) => self.show_route(&places),
            _ if !self.is_drawing => return Vec::new(),
            RulerAction::AddPointed => {
                // A double click is then two clicks, which finish the shape, instead of a zoom.
                if self.is_picking {
                    map.gestures.forget_click();
                }
                if self.would_finish(aim) { self.finish() } else { self.add(aim) }
            }
            RulerAction::Press => {
                let requests = self.add(aim);
                self.is_dragging = self.has_points();
                requests
            }
            RulerAction::Release => {
                self.drawing.add(aim);
                if self.drawing.has_result() { self.finish() } else { Vec::new() }
            }
            RulerAction::AddStop(at) => {
                self.drawing.add_stop(at);
                Vec::new()
            }
            RulerAction::RemoveStop => {
                self.drawing.stops.pop();
                Vec::new()
            }
        };
        self.layer.set(self.drawing.layer(), map.layers_mut());
        requests
    }

    fn start(&mut self, tool: Tool) {
        self.drawing = Drawing::new(tool);
        self.is_drawing = true;
    }

    fn start_measuring(&mut self, aim: &Aim) -> Requests<RulerAction> {
        self.start(Tool::Ruler);
        self.drawing.add(aim);
        let start =
            if self.has_points() { "The ruler starts at the pointer." } else { OFF_THE_MAP };
        notify(format!(
            "{start}\nClick or press Enter to add a point,\n\
            or press / and type a place. m ends."
        ))
    }

    /// Removes the drawing. A script's user then starts again.
    fn clear(&mut self) -> Requests<RulerAction> {
        let had_points = self.has_points();
        self.drawing = Drawing::new(self.tool());
        self.is_drawing = self.is_picking;
        match self.tool() {
            _ if self.is_picking && had_points => Vec::new(),
            _ if self.is_picking => notify("Press q to leave without picking."),
            Tool::Box => notify("box: off"),
            _ => notify("ruler: off"),
        }
    }

    fn add(&mut self, aim: &Aim) -> Requests<RulerAction> {
        let is_second_corner = self.tool() == Tool::Box && self.has_points();
        if aim.place.is_none() && !is_second_corner {
            return notify(OFF_THE_MAP);
        }
        self.drawing.add(aim);
        if is_second_corner { self.finish() } else { Vec::new() }
    }

    /// Ends the drawing, or says what it still lacks.
    fn finish(&mut self) -> Requests<RulerAction> {
        if let Err(flaw) = self.drawing.check() {
            return notify(flaw.to_string());
        }
        self.is_drawing = false;
        self.is_superseded = false;
        if self.is_picking {
            return vec![Request::Effect(Effect::Quit)];
        }
        notify(format!("{}\nc copies it, B copies its shape, Esc clears it", self.text()))
    }

    fn show_route(&mut self, places: &[Location]) -> Requests<RulerAction> {
        self.drawing = Drawing::through(places);
        self.is_drawing = false;
        self.is_superseded = false;
        let bounds = self.drawing.shape().map(|line| line.bounds());
        let halfway = match places {
            [from, to] => measure::steps_along(from.position, to.position, 2).next(),
            _ => None,
        };
        let destination = |bounds| match halfway {
            Some(halfway) => Destination::Route(bounds, halfway),
            None => Destination::Extent(bounds),
        };
        bounds.map(destination).map(Request::GoTo).into_iter().collect()
    }
}
