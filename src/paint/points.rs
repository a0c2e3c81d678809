//! The points of feature layers, counted by the cell. They become markers, not pixels.

use euclid::vec2;

use super::canvas::EighthsBox;
use super::contents::{Contents, Part};
use super::mesh::Mesh;
use super::shapes::copies;

/// The points that lie in one cell.
#[derive(Clone, Copy, Default)]
pub(crate) struct CellPoints {
    pub count: u32,
    /// Of the uppermost point.
    pub color: [u8; 3],
    /// From 0 to 1: its layer's opacity, less what tiles above it hide.
    pub strength: f32,
    /// Its part of the contents, and its index there.
    uppermost: (usize, usize),
}

/// Row by row over a chunk that covers `area`. Empty where there are no features.
pub(super) fn count(mesh: &Mesh, area: EighthsBox, contents: &Contents) -> Vec<CellPoints> {
    let (columns, mut cells) = (area.width() as usize / 8, Vec::new());
    for (order, (layer, part)) in contents.parts.iter().enumerate() {
        let Part::Features(set) = part else { continue };
        cells.resize(area.area() as usize / 64, CellPoints::default());
        for patch in &mesh.patches {
            let Some(back) = patch.inverse() else { continue };
            let (extent, inside) = (patch.extent_of(patch.area), patch.area.to_f64());
            let extent = extent.inflate(extent.width() / 64.0, extent.height() / 64.0);
            for (east, extent) in copies(extent) {
                for (point, feature) in set.points_in(extent) {
                    let point = point + vec2(east, 0.0);
                    // The map's centre often lies exactly on a cell's corner.
                    let at = back.transform_point(point) + vec2(1e-3, 1e-3);
                    let strength = contents.strength_at(order, point);
                    if !inside.contains(at) || strength == 0.0 {
                        continue;
                    }
                    let cell = &mut cells[at.y as usize / 8 * columns + at.x as usize / 8];
                    cell.count += 1;
                    if (order, feature) >= cell.uppermost {
                        (cell.uppermost, cell.strength) = ((order, feature), strength);
                    }
                }
            }
        }
        for cell in cells.iter_mut().filter(|cell| cell.count > 0 && cell.uppermost.0 == order) {
            cell.color = set.marker_of(cell.uppermost.1).unwrap_or(layer.color());
        }
    }
    cells
}
