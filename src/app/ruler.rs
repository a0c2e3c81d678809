//! The ruler, which measures the length, heading and enclosed area of a path that the user clicks.
//! The points of the path are called stops, and the stretch between two stops is a leg.

use super::cycle::next_after;
use super::request::{Requests, notify};
use super::tool_layer::ToolLayer;
use crate::coords::LatLon;
use crate::features::{Feature, Geometry, measure};
use crate::layers::{Layer, Symbol};
use crate::text::number::fixed;
use crate::text::units::Units;
use crate::widget::MapState;

pub(crate) const COLOR: [u8; 3] = [255, 100, 0];

#[derive(Clone, Debug)]
pub(crate) enum RulerAction {
    /// Starts a new path, or ends this one and keeps its result.
    Toggle,
    Clear,
    AddStop(LatLon),
    RemoveStop,
    NextUnits,
}

pub(crate) struct Ruler {
    stops: Vec<LatLon>,
    is_measuring: bool,
    /// Whether the user has gone to a position or chosen a notation since measuring ended. The copy
    /// key then copies the position instead of the ruler's result.
    is_superseded: bool,
    units: Units,
    layer: ToolLayer,
}

impl Ruler {
    pub(super) fn new(units: Units) -> Self {
        Self {
            stops: Vec::new(),
            is_measuring: false,
            is_superseded: false,
            units,
            layer: ToolLayer::default(),
        }
    }

    pub fn is_measuring(&self) -> bool {
        self.is_measuring
    }

    /// Whether the ruler is measuring or has a result.
    pub fn is_active(&self) -> bool {
        self.is_measuring || !self.stops.is_empty()
    }

    /// Whether the ruler's result is the last thing that the user worked on.
    pub fn is_latest(&self) -> bool {
        !self.stops.is_empty() && (self.is_measuring || !self.is_superseded)
    }

    pub(super) fn supersede(&mut self) {
        self.is_superseded = true;
    }

    pub fn units(&self) -> Units {
        self.units
    }

    /// The leg from the last stop to the pointer, while the ruler is measuring.
    pub fn next_leg(&self, pointed: Option<LatLon>) -> Option<[LatLon; 2]> {
        let from = *self.stops.last()?;
        let to = pointed?;
        (self.is_measuring && from != to).then_some([from, to])
    }

    /// The name and value of each measurement, including the leg to the pointer. Returns `None`
    /// while the ruler is off.
    pub fn measures(&self, pointed: Option<LatLon>) -> Option<Vec<(&'static str, String)>> {
        if !self.is_active() {
            return None;
        }
        let mut path = self.stops.clone();
        path.extend(self.next_leg(pointed).map(|[_, to]| to));
        let mut figures = vec![("length", self.units.length(measure::length_m(&path)))];
        let has_several_legs = path.len() > 2;
        if let Some(&[from, to]) = path.last_chunk() {
            let last_leg = measure::leg(from, to);
            if has_several_legs {
                figures.push(("last leg", self.units.length(last_leg.metres)));
            }
            figures.push(("heading", format!("{}°", fixed(last_leg.bearing, 1))));
        }
        if has_several_legs {
            figures.push(("area", self.units.area(measure::area_m2(&path))));
        }
        Some(figures)
    }

    /// All measurements in one line.
    pub(super) fn text(&self, pointed: Option<LatLon>) -> String {
        let figures = self.measures(pointed).unwrap_or_default().into_iter();
        figures.map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join(", ")
    }

    pub(super) fn update(
        &mut self,
        action: RulerAction,
        map: &mut MapState,
    ) -> Requests<RulerAction> {
        let notice: Option<String> = match action {
            RulerAction::NextUnits => {
                self.units = next_after(&Units::ALL, &self.units);
                return notify(format!("units: {}", self.units.name()));
            }
            RulerAction::Toggle if !self.is_measuring => {
                self.stops = Vec::new();
                self.is_measuring = true;
                let notice = "The ruler has no points yet.\nClick or press Enter to add a point.\n\
                    Press / to go to a place first, and m to finish.";
                Some(notice.into())
            }
            RulerAction::Toggle if self.stops.len() > 1 => {
                self.is_measuring = false;
                self.is_superseded = false;
                Some(format!("{}\nc copies it, Esc clears it", self.text(None)))
            }
            RulerAction::Toggle | RulerAction::Clear => {
                self.stops = Vec::new();
                self.is_measuring = false;
                Some("ruler: off".into())
            }
            RulerAction::AddStop(_) | RulerAction::RemoveStop if !self.is_measuring => {
                return Vec::new();
            }
            RulerAction::AddStop(at) => {
                if self.stops.last() != Some(&at) {
                    self.stops.push(at);
                }
                None
            }
            RulerAction::RemoveStop => {
                self.stops.pop();
                None
            }
        };
        self.layer.set(layer_of(&self.stops), map.layers_mut());
        notice.map(notify).unwrap_or_default()
    }
}

/// The layer that draws the stops and the geodesic through them, or `None` if there are no stops.
fn layer_of(stops: &[LatLon]) -> Option<Layer> {
    if stops.is_empty() {
        return None;
    }
    let mut parts: Vec<_> = stops.iter().copied().map(Geometry::Point).collect();
    if stops.len() > 1 {
        parts.push(Geometry::Line(measure::geodesic_through(stops)));
    }
    let path = Feature { parts, ..Feature::default() };
    Some(Layer::features("ruler", [path]).with_color(COLOR).with_symbol(Symbol::Stop))
}
