//! Measuring a path.

use std::sync::Arc;

use super::App;
use crate::coords::LatLon;
use crate::features::{Builder, Feature, Geometry, measure};
use crate::paint::Overlay;

const COLOR: [u8; 3] = [255, 100, 0];

#[derive(Default)]
pub(crate) struct Ruler {
    stops: Vec<LatLon>,
    pub(super) overlay: Option<Overlay>,
}

impl App {
    pub(super) fn toggle_ruler(&mut self) {
        self.ruler = self.ruler.is_none().then(Ruler::default);
        self.restack();
    }

    /// The stops so far. Until there are two, the pointer counts as the next.
    pub fn measured_path(&self) -> Option<Vec<LatLon>> {
        let stops = &self.ruler.as_ref()?.stops;
        Some(
            stops
                .iter()
                .copied()
                .chain(self.pointed_position().filter(|_| stops.len() == 1))
                .collect(),
        )
    }

    /// Adds the pointer's position, or with `None` takes the last stop back.
    pub(super) fn change_ruler(&mut self, stop: Option<LatLon>) {
        let Some(ruler) = &mut self.ruler else { return };
        match stop {
            Some(stop) if ruler.stops.last() != Some(&stop) => ruler.stops.push(stop),
            Some(_) => {}
            None => ruler.stops.truncate(ruler.stops.len().saturating_sub(1)),
        }
        let line = (ruler.stops.len() > 1)
            .then(|| Geometry::Line(measure::geodesic_through(&ruler.stops)));
        let mut builder = Builder::default();
        builder.add(Feature {
            parts: ruler.stops.iter().copied().map(Geometry::Point).chain(line).collect(),
            ..Feature::default()
        });
        ruler.overlay = Some(Overlay { layer: Arc::new(builder.finish("ruler")), color: COLOR });
        self.restack();
    }
}
