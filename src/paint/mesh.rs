//! Where each pixel of a chunk lies on a tile plane, without projecting each one.

use euclid::{Box2D, point2, vec2};

use super::canvas::{EighthsBox, in_eighths, on_sheet};
use super::patch::{Patch, corners_of};
use crate::coords::{CellSize, MercatorBox, MercatorPoint, Sheet, SheetBox, SheetPoint};
use crate::tiles::TileSpot;

/// The most that interpolation may be off, in view pixels.
const TOLERANCE: f64 = 0.2;
/// A patch this wide with no sign of the map at nine points is taken to be empty.
const WIDEST_EMPTY: i32 = 32;
/// At the map's edge and at poles, patches stop here: no glyph shows more.
const NARROWEST: i32 = 2;

/// Patches that cover the part of a chunk where there is a map.
#[derive(Debug, Default)]
pub(super) struct Mesh {
    pub patches: Vec<Patch>,
}

struct Builder<'a, F> {
    sheet: &'a Sheet,
    cells: SheetBox,
    locate: F,
    patches: Vec<Patch>,
}

impl Mesh {
    /// On the plane of Web Mercator tiles.
    pub fn mercator(sheet: &Sheet, cells: SheetBox) -> Self {
        Self::new(sheet, cells, |point| sheet.mercator_at(point))
    }

    /// On the relief's plane: plain degrees over 360, from the north-west.
    pub fn equirectangular(sheet: &Sheet, cells: SheetBox) -> Self {
        Self::new(sheet, cells, |point| {
            let position = sheet.geodetic_at(point)?;
            // A repeating world runs on past the date line, where longitudes jump.
            let running = sheet.projection().scaled_to_mercator(sheet.world_at(point));
            let x = running.map_or(position.lon() / 360.0 + 0.5, |running| running.x);
            Some(point2(x, (90.0 - position.lat()) / 360.0))
        })
    }

    fn new(
        sheet: &Sheet,
        cells: SheetBox,
        locate: impl Fn(SheetPoint) -> Option<MercatorPoint>,
    ) -> Self {
        let area = in_eighths(cells, cells);
        let corners = corners_of(cells.to_f64()).map(&locate);
        let mut builder = Builder { sheet, cells, locate, patches: Vec::new() };
        builder.divide(area, corners);
        Self { patches: builder.patches }
    }

    /// An extent that holds all that lies in the mesh or within `pixels` of it.
    pub fn reach(&self, cell: CellSize, pixels: f64) -> MercatorBox {
        let corners = self.patches.iter().flat_map(|patch| {
            let margin = (pixels + 2.0) * patch.pixel_length(cell);
            let extent = Box2D::from_points(patch.corners).inflate(margin, margin);
            [extent.min, extent.max]
        });
        Box2D::from_points(corners)
    }

    /// The spots of level `z` that this part of the chunk shows, in order.
    pub fn spots(&self, part: EighthsBox, z: u8) -> Vec<TileSpot> {
        let mut spots = Vec::new();
        for patch in &self.patches {
            let Some(part) = patch.area.intersection(&part) else { continue };
            for spot in TileSpot::covering(patch.extent_of(part), z) {
                if !spots.contains(&spot) && patch.overlaps(part, spot.extent()) {
                    spots.push(spot);
                }
            }
        }
        spots.sort_unstable();
        spots
    }
}

impl<F: Fn(SheetPoint) -> Option<MercatorPoint>> Builder<'_, F> {
    fn divide(&mut self, area: EighthsBox, corners: [Option<MercatorPoint>; 4]) {
        let half = area.size().to_f64() / 2.0;
        let node = |index: usize| {
            area.min.to_f64()
                + vec2(half.width * (index % 3) as f64, half.height * (index / 3) as f64)
        };
        if area.width() <= NARROWEST {
            let middle = (self.locate)(on_sheet(node(4), self.cells));
            self.patches.extend(middle.map(|middle| Patch { area, corners: [middle; 4] }));
            return;
        }
        let mut nodes: [_; 9] = std::array::from_fn(|index| match index {
            0 => corners[0],
            2 => corners[1],
            6 => corners[2],
            8 => corners[3],
            _ => (self.locate)(on_sheet(node(index), self.cells)),
        });
        if area.width() <= WIDEST_EMPTY && nodes.iter().all(Option::is_none) {
            return;
        }
        if let (Some(middle), None) = (nodes[4], self.sheet.projection().period()) {
            nodes.iter_mut().flatten().for_each(|point| point.x += (middle.x - point.x).round());
        }
        let quarter = |first: usize| {
            let corners = [nodes[first], nodes[first + 1], nodes[first + 3], nodes[first + 4]];
            (Box2D::new(node(first), node(first + 4)).to_i32(), corners)
        };
        let whole = complete(area, [nodes[0], nodes[2], nodes[6], nodes[8]]);
        let error = whole.and_then(|patch| {
            let back = patch.inverse()?;
            let cell = self.sheet.cell_size();
            [1, 3, 4, 5, 7].into_iter().try_fold(0.0, |worst: f64, index| {
                let miss = back.transform_vector(nodes[index]? - patch.at(node(index))) / 8.0;
                Some(worst.max((miss.x * cell.width()).hypot(miss.y * cell.height())))
            })
        });
        match error {
            Some(error) if error <= TOLERANCE => self.patches.extend(whole),
            // Halving a patch quarters its error, and the new corners are known already.
            Some(error) if error <= TOLERANCE * 3.0 => {
                let quarters = [0, 1, 3, 4].map(quarter);
                self.patches.extend(
                    quarters.into_iter().filter_map(|(area, corners)| complete(area, corners)),
                );
            }
            _ => [0, 1, 3, 4]
                .map(quarter)
                .into_iter()
                .for_each(|(area, corners)| self.divide(area, corners)),
        }
    }
}

fn complete(area: EighthsBox, [a, b, c, d]: [Option<MercatorPoint>; 4]) -> Option<Patch> {
    Some(Patch { area, corners: [a?, b?, c?, d?] })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::coords::{Camera, LatLon, Pane};

    #[test]
    fn interpolation_stays_within_a_quarter_of_a_pixel() {
        for (crs, lat, lon, zoom) in [
            ("EPSG:5070", 39.0, -96.0, 3.0),
            ("EPSG:3031", -75.0, 170.0, 1.0),
            ("utm", 60.0, 179.0, 4.0),
        ] {
            let mut camera = Camera::new(LatLon::new(lat, lon).unwrap(), zoom).unwrap();
            camera.set_crs(crs.parse().unwrap()).unwrap();
            camera.set_bearing(25.0);
            let cell = CellSize::default();
            let (sheet, window) = camera.chain(Pane::of_cells([0, 0, 80, 24], cell)).sheet(cell);
            let mut random = fastrand::Rng::with_seed(1);
            let mut worst = 0.0f64;
            let corner = |index: i64| window.min + vec2(index % 5 * 16, index / 5 * 8);
            for cells in (0..15).map(|index| Box2D::new(corner(index), corner(index) + vec2(16, 8)))
            {
                // The narrowest patches, at the pole itself, are single points.
                for patch in Mesh::mercator(&sheet, cells)
                    .patches
                    .iter()
                    .filter(|patch| patch.inverse().is_some())
                {
                    let area = patch.area.to_f64();
                    let point =
                        area.min + vec2(area.width() * random.f64(), area.height() * random.f64());
                    let drawn =
                        sheet.projection().project(LatLon::from_mercator(patch.at(point))).unwrap();
                    worst = worst.max(
                        (drawn - sheet.world_at(on_sheet(point, cells))).length()
                            / sheet.scale_factor(),
                    );
                }
            }
            assert!(worst > 0.0 && worst < 0.25, "{crs}: {worst}");
        }
    }
}
