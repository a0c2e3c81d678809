//! Finds out how much of the user's data a box in a corner of the map would hide.

use euclid::vec2;
use ratatui::layout::{Position, Rect, Size};

use super::viewport::Viewport;
use crate::coords::SheetBox;
use crate::layers::Layer;
use crate::paint::{Scene, world_copies};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Corner {
    LowerRight,
    LowerLeft,
    UpperRight,
    UpperLeft,
}

impl Corner {
    /// In the order in which a legend prefers them.
    pub const ALL: [Self; 4] =
        [Self::LowerRight, Self::LowerLeft, Self::UpperRight, Self::UpperLeft];

    pub fn is_left(self) -> bool {
        matches!(self, Self::LowerLeft | Self::UpperLeft)
    }

    pub fn is_upper(self) -> bool {
        matches!(self, Self::UpperLeft | Self::UpperRight)
    }

    /// The cells of a box of this size in this corner of `area`, which must have room for it.
    pub fn cells(self, size: Size, area: Rect) -> Rect {
        let x = if self.is_left() { area.x } else { area.right() - size.width };
        let y = if self.is_upper() { area.y } else { area.bottom() - size.height };
        Rect::new(x, y, size.width, size.height)
    }
}

/// How many of these cells of the map's `area` may show some of the user's data.
pub(crate) fn cells_with_data(cells: Rect, scene: &Scene, area: Rect) -> usize {
    let viewport = Viewport { area, window: scene.window };
    let has_data = |&cell: &Position| {
        let cell = viewport.on_sheet(cell);
        let cell = SheetBox::new(cell, cell + vec2(1, 1));
        let mut layers = scene.layers.shown().filter(|(_, layer)| layer.is_users_data());
        scene.sheet.geodetic_at(cell.to_f64().center()).is_some()
            && layers.any(|(_, layer)| may_show_in(layer, cell, scene))
    };
    cells.positions().filter(has_data).count()
}

/// Whether a layer may show in these cells. A shape or a raster is taken to fill its bounding box.
pub(crate) fn may_show_in(layer: &Layer, cells: SheetBox, scene: &Scene) -> bool {
    world_copies(scene.sheet.extent_of(cells)).any(|(_, extent)| match layer.feature_set() {
        Some(set) => {
            set.shown().points_in(extent).next().is_some()
                || set.shown().unordered_shapes_in(extent).next().is_some()
        }
        None => layer.bounds().is_some_and(|bounds| bounds.to_mercator().intersects(&extent)),
    })
}
