//! Fits the view to the inputs of the command line while they arrive.

use crate::coords::{Bounds, CoordError};
use crate::features::union_of;
use crate::layers::Stack;
use crate::widget::MapState;

/// The zoom or scale from the command line, which overrides the zoom that would fit.
#[derive(Clone, Copy, Default)]
pub(crate) struct Framing {
    pub zoom: Option<f64>,
    pub scale: Option<f64>,
}

impl Framing {
    pub(super) fn apply(self, map: &mut MapState) -> Result<(), CoordError> {
        match data_extent(map.layers()) {
            Some(_) if map.framing().show_polar_data()? => {}
            Some(extent) => map.framing().show_data(extent)?,
            None => map.framing().show_source()?,
        }
        if let Some(zoom) = self.zoom {
            map.camera_mut().set_zoom(zoom)?;
        }
        if let Some(scale) = self.scale {
            map.camera_mut().set_scale(scale)?;
        }
        Ok(())
    }
}

/// Returns the extent of all the user's features and rasters together.
pub(crate) fn data_extent(layers: &Stack) -> Option<Bounds> {
    let data = layers.iter().map(|(_, layer)| layer).filter(|layer| layer.is_users_data());
    union_of(data.filter_map(|layer| layer.bounds()))
}

/// Whether a server has yet to say what area its tiles cover.
pub(crate) fn lacks_tile_extent(layers: &Stack) -> bool {
    layers.shown_tiles().any(|tiles| !tiles.is_names_only && tiles.info().is_none())
}

pub(super) fn is_in_view(bounds: Bounds, map: &MapState) -> bool {
    let corners = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)];
    corners.iter().all(|&(x, y)| !map.view.cells_of(bounds.at(x, y)).is_empty())
}
