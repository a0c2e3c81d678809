//! Chooses the data layer in whose own CRS the sidebar also shows the pointer.

use std::sync::Arc;

use crate::coords::System;
use crate::formats::is_wgs84;
use crate::layers::{Layer, LayerId, Stack};
use crate::text::shortened;
use crate::widget::MapState;

/// A PROJ string is shortened to this width where it names a layer's CRS.
const MAX_NAME_WIDTH: usize = 11;

/// A layer together with the CRS of its file.
#[derive(Clone, Copy)]
pub(crate) struct LayerCrs<'a> {
    id: LayerId,
    pub layer: &'a Layer,
    pub system: &'a Arc<System>,
}

impl<'a> LayerCrs<'a> {
    /// The distinct CRSs of the visible layers other than degrees on WGS84, from the top down.
    pub fn all_in(stack: &'a Stack) -> Vec<Self> {
        let mut found = Vec::<Self>::new();
        for (id, layer) in stack.shown().rev() {
            if let Some(system) = layer.content().native_system()
                && !is_wgs84(system)
                && found.iter().all(|other| other.system != system)
            {
                found.push(Self { id, layer, system });
            }
        }
        found
    }

    /// The name of the CRS, short enough for the sidebar.
    pub fn name(&self) -> String {
        shortened(self.system.code(), MAX_NAME_WIDTH)
    }

    /// Whether the map is drawn in this CRS, so that the world coordinates are the layer's own.
    fn is_that_of(&self, map: &MapState) -> bool {
        map.camera().projection().to_string() == self.system.code()
    }
}

#[derive(Clone, Copy, Default)]
pub(super) enum LayerChoice {
    /// The top layer whose CRS the sidebar does not show already.
    #[default]
    Top,
    /// This layer, or the top one while this is hidden or after it is removed.
    Layer(LayerId),
    Off,
}

impl LayerChoice {
    pub fn on(self, map: &MapState) -> Option<LayerCrs<'_>> {
        let mut all = LayerCrs::all_in(map.layers()).into_iter();
        let chosen = match self {
            Self::Off => return None,
            Self::Layer(id) => all.clone().find(|crs| crs.id == id),
            Self::Top => None,
        };
        chosen.or_else(|| all.find(|crs| !crs.is_that_of(map)))
    }

    /// Moves down to the next layer. After the lowest comes none, and then the top one again.
    pub fn next(self, map: &MapState) -> Self {
        let all = LayerCrs::all_in(map.layers());
        let current = self.on(map).and_then(|shown| all.iter().position(|crs| crs.id == shown.id));
        let next = all.get(current.map_or(0, |index| index + 1));
        next.map_or(Self::Off, |crs| Self::Layer(crs.id))
    }
}
