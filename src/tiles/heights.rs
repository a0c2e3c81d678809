//! The heights in an elevation tile, and their hillshading.

use super::TileId;
use crate::coords::{EQUATOR_M, LatLon};
use crate::raster::hillshade;

/// The heights of a square tile, with a border of one pixel for computing slopes at the edge.
#[derive(Debug)]
pub(super) struct Heights {
    /// The width and height in pixels, including the border.
    pub side: usize,
    /// The heights row by row. NaN means no data.
    pub metres: Vec<f32>,
}

impl Heights {
    /// The brightness of each pixel inside the border, row by row.
    fn light(&self, id: TileId) -> impl Iterator<Item = f32> {
        let side = self.side;
        let inner_side = self.side - 2;
        let lat = LatLon::from_mercator(id.extent().center()).lat();
        let pixel_m =
            (id.extent().width() * EQUATOR_M * lat.to_radians().cos() / inner_side as f64) as f32;
        let rise_to_slope = hillshade::exaggeration(pixel_m) / pixel_m;
        (0..inner_side * inner_side).map(move |index| {
            let row = index / inner_side + 1;
            let column = index % inner_side + 1;
            let center = row * side + column;
            // `stride` is the distance in `metres` to the next pixel along one axis.
            let slope = |stride: usize| {
                let heights = [center - stride, center, center + stride].map(|i| self.metres[i]);
                hillshade::rise(heights) * rise_to_slope
            };
            hillshade::light(slope(1), slope(side))
        })
    }

    /// A translucent image to lay over a map.
    pub fn overlay(&self, id: TileId) -> image::RgbaImage {
        let inner_side = self.side as u32 - 2;
        image::RgbaImage::from_raw(
            inner_side,
            inner_side,
            self.light(id).flat_map(hillshade::overlay).collect(),
        )
        .unwrap_or_default()
    }
}
