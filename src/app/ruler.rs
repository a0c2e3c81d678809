//! Measuring a path.

use super::App;
use crate::coords::LatLon;
use crate::features::{Feature, measure};
use crate::layers::{Layer, LayerId, Role};

const COLOR: [u8; 3] = [255, 100, 0];

pub(crate) struct Ruler {
    stops: Vec<LatLon>,
    layer: LayerId,
}

impl App {
    pub(super) fn toggle_ruler(&mut self) {
        let layers = self.map.layers_mut();
        match self.ruler.take() {
            Some(ruler) => drop(layers.remove(ruler.layer)),
            None => {
                let layer = Layer::features("ruler", []).with_color(COLOR).in_role(Role::Tool);
                self.ruler = Some(Ruler { stops: Vec::new(), layer: layers.push(layer) });
            }
        }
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
        let line =
            (ruler.stops.len() > 1).then(|| Feature::line(measure::geodesic_through(&ruler.stops)));
        let features = ruler.stops.iter().copied().map(Feature::point).chain(line);
        self.map.layers_mut().replace(ruler.layer, Layer::features("ruler", features));
    }
}
