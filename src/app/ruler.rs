//! Measuring a path.

use super::cycle::next_after;
use super::request::Requests;
use super::tool_layer::ToolLayer;
use crate::coords::LatLon;
use crate::features::{Feature, Geometry, measure};
use crate::layers::Layer;
use crate::text::units::Units;
use crate::widget::MapState;

const COLOR: [u8; 3] = [255, 100, 0];

#[derive(Clone, Debug)]
pub(crate) enum RulerAction {
    Toggle,
    AddStop(LatLon),
    RemoveStop,
    NextUnits,
}

pub(crate) struct Ruler {
    /// `None` while it is put away.
    stops: Option<Vec<LatLon>>,
    units: Units,
    layer: ToolLayer,
}

impl Ruler {
    pub(super) fn new(units: Units) -> Self {
        Self { stops: None, units, layer: ToolLayer::default() }
    }

    pub fn is_out(&self) -> bool {
        self.stops.is_some()
    }

    pub fn units(&self) -> Units {
        self.units
    }

    /// The stops so far. Until there are two, the pointer counts as the next.
    pub fn path(&self, pointed: Option<LatLon>) -> Option<Vec<LatLon>> {
        let mut path = self.stops.clone()?;
        if path.len() == 1 {
            path.extend(pointed);
        }
        Some(path)
    }

    pub(super) fn update(
        &mut self,
        action: RulerAction,
        map: &mut MapState,
    ) -> Requests<RulerAction> {
        match (action, &mut self.stops) {
            (RulerAction::NextUnits, _) => {
                self.units = next_after(&Units::ALL, &self.units);
                return Vec::new();
            }
            (RulerAction::Toggle, Some(_)) => self.stops = None,
            (RulerAction::Toggle, None) => self.stops = Some(Vec::new()),
            (RulerAction::AddStop(at), Some(stops)) if stops.last() != Some(&at) => stops.push(at),
            (RulerAction::RemoveStop, Some(stops)) => drop(stops.pop()),
            (RulerAction::AddStop(_) | RulerAction::RemoveStop, _) => return Vec::new(),
        }
        self.layer.set(self.stops.as_deref().and_then(layer_of), map.layers_mut());
        Vec::new()
    }
}

fn layer_of(stops: &[LatLon]) -> Option<Layer> {
    let mut parts: Vec<_> = stops.iter().copied().map(Geometry::Point).collect();
    if stops.len() > 1 {
        parts.push(Geometry::Line(measure::geodesic_through(stops)));
    }
    let path = Feature { parts, ..Feature::default() };
    (!stops.is_empty()).then(|| Layer::features("ruler", [path]).with_color(COLOR))
}
