//! Measuring a path.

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
    /// Whether the user has turned to a position since it ended.
    is_set_aside: bool,
    units: Units,
    layer: ToolLayer,
}

impl Ruler {
    pub(super) fn new(units: Units) -> Self {
        Self {
            stops: Vec::new(),
            is_measuring: false,
            is_set_aside: false,
            units,
            layer: ToolLayer::default(),
        }
    }

    pub fn is_measuring(&self) -> bool {
        self.is_measuring
    }

    /// Whether it is measuring or has a result.
    pub fn is_out(&self) -> bool {
        self.is_measuring || !self.stops.is_empty()
    }

    /// Whether its result is what the user was last busy with.
    pub fn is_latest(&self) -> bool {
        !self.stops.is_empty() && (self.is_measuring || !self.is_set_aside)
    }

    pub(super) fn set_aside(&mut self) {
        self.is_set_aside = true;
    }

    pub fn units(&self) -> Units {
        self.units
    }

    /// From the last stop to the pointer, while it is measuring.
    pub fn next_leg(&self, pointed: Option<LatLon>) -> Option<[LatLon; 2]> {
        Some([*self.stops.last()?, pointed?]).filter(|[from, to]| self.is_measuring && from != to)
    }

    /// Each figure with its name; the next leg counts. `None` while it is put away.
    pub fn measures(&self, pointed: Option<LatLon>) -> Option<Vec<(&'static str, String)>> {
        let mut path = self.is_out().then(|| self.stops.clone())?;
        path.extend(self.next_leg(pointed).map(|[_, to]| to));
        let mut figures = vec![("length", self.units.length(measure::length_m(&path)))];
        let last_leg = path.last_chunk().map(|&[from, to]| measure::leg(from, to));
        if let Some(leg) = last_leg {
            figures.extend((path.len() > 2).then(|| ("last leg", self.units.length(leg.metres))));
            figures.push(("heading", format!("{}°", fixed(leg.bearing, 1))));
        }
        figures
            .extend((path.len() > 2).then(|| ("area", self.units.area(measure::area_m2(&path)))));
        Some(figures)
    }

    /// The figures in one line.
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
                Some("ruler: a click or Enter adds a stop, m ends".into())
            }
            RulerAction::Toggle if self.stops.len() > 1 => {
                self.is_measuring = false;
                self.is_set_aside = false;
                Some(format!("{}\nc copies it, Esc clears it", self.text(None)))
            }
            RulerAction::Toggle | RulerAction::Clear => {
                self.stops = Vec::new();
                self.is_measuring = false;
                Some("ruler: put away".into())
            }
            RulerAction::AddStop(_) | RulerAction::RemoveStop if !self.is_measuring => {
                return Vec::new();
            }
            RulerAction::AddStop(at) => {
                self.stops.extend(Some(at).filter(|at| self.stops.last() != Some(at)));
                None
            }
            RulerAction::RemoveStop => self.stops.pop().and(None),
        };
        self.layer.set(layer_of(&self.stops), map.layers_mut());
        notice.map(notify).unwrap_or_default()
    }
}

fn layer_of(stops: &[LatLon]) -> Option<Layer> {
    let mut parts: Vec<_> = stops.iter().copied().map(Geometry::Point).collect();
    if stops.len() > 1 {
        parts.push(Geometry::Line(measure::geodesic_through(stops)));
    }
    let path = Feature { parts, ..Feature::default() };
    (!stops.is_empty())
        .then(|| Layer::features("ruler", [path]).with_color(COLOR).with_symbol(Symbol::Stop))
}
