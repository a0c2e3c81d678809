//! The tile matrix sets of a WMTS, and the part of one that a layer fills.

use euclid::{Size2D, point2, size2, vec2};
use roxmltree::Node;

use crate::coords::System;
use crate::tiles::sources::services::crs::{WorldBox, is_north_first};
use crate::tiles::sources::services::grid::{Matrix, TileLimits};
use crate::tiles::sources::services::scales::OGC_PIXEL_M;
use crate::tiles::sources::services::xml::{children, find, number, text, two_numbers};

/// The stated axis order is taken for wrong if it leaves less than this share of the overlap between
/// the tiles and the layer that the other order gives.
const MIN_OVERLAP_SHARE: f64 = 0.1;
/// A latitude may exceed that of a pole by this factor, through rounding.
const POLE_TOLERANCE: f64 = 1.01;

/// A `TileMatrixSet`: a pyramid of levels in one CRS, which several layers may share.
pub(super) struct MatrixSet {
    pub name: String,
    pub crs: String,
    /// The levels as the document has them: `corner` is in the document's axis order, and `pixel`
    /// is in metres. [`Self::matrices_in`] converts both.
    matrices: Vec<Matrix>,
}

/// A `TileMatrixSetLink`: a set in which a layer has tiles.
pub(super) struct Link {
    pub set_name: String,
    /// The names of the levels that the layer has, with their tiles. Empty if it has all of them.
    limits: Vec<(String, TileLimits)>,
}

impl Link {
    pub fn read(node: Node) -> Option<Self> {
        let level = |node: Node| {
            let limits = TileLimits {
                columns: number(node, "MinTileCol")?..=number(node, "MaxTileCol")?,
                rows: number(node, "MinTileRow")?..=number(node, "MaxTileRow")?,
            };
            Some((text(node, "TileMatrix")?, limits))
        };
        let list = find(node, "TileMatrixSetLimits");
        let levels = list.into_iter().flat_map(|list| children(list, "TileMatrixLimits"));
        Some(Self {
            set_name: text(node, "TileMatrixSet")?,
            limits: levels.filter_map(level).collect(),
        })
    }

    /// Leaves out the levels that the layer does not have, and gives the others their limits.
    fn limit(&self, matrices: Vec<Matrix>) -> Vec<Matrix> {
        // Some servers put the name of the set before that of the level in only one of the places.
        let prefix = format!("{}:", self.set_name);
        let short = |name: &'_ str| name.strip_prefix(&prefix).unwrap_or(name).to_owned();
        let limited = |matrix: &Matrix| {
            let name = short(&matrix.name);
            let (_, limits) = self.limits.iter().find(|(other, _)| short(other) == name)?;
            Some(Matrix { limits: Some(limits.clone()), ..matrix.clone() })
        };
        let mut kept: Vec<_> = matrices.iter().filter_map(limited).collect();
        // Older versions of GeoServer count the rows from 1, which shows in a row past the last.
        let counts_from_one = kept.iter().any(|matrix| {
            matrix.limits.as_ref().is_some_and(|limits| *limits.rows.end() >= matrix.count[1])
        });
        if counts_from_one {
            for TileLimits { rows, .. } in
                kept.iter_mut().filter_map(|matrix| matrix.limits.as_mut())
            {
                *rows = rows.start().saturating_sub(1)..=*rows.end();
            }
        }
        if kept.is_empty() { matrices } else { kept }
    }
}

impl MatrixSet {
    pub fn read(node: Node) -> Option<Self> {
        let matrix = |node: Node| {
            let [x, y] = two_numbers(node, "TopLeftCorner")?;
            Some(Matrix {
                name: text(node, "Identifier")?,
                corner: point2(x, y),
                pixel: Size2D::splat(number::<f64>(node, "ScaleDenominator")? * OGC_PIXEL_M),
                tile: size2(number(node, "TileWidth")?, number(node, "TileHeight")?),
                count: [number(node, "MatrixWidth")?, number(node, "MatrixHeight")?],
                limits: None,
            })
        };
        Some(Self {
            name: text(node, "Identifier")?,
            crs: text(node, "SupportedCRS")?,
            matrices: children(node, "TileMatrix").filter_map(matrix).collect(),
        })
    }

    /// A layer's levels, with their corners east first and their pixels in the units of `system`.
    ///
    /// Many servers write the corners in the wrong axis order. That shows if only the other order
    /// puts the tiles over `expected`, which is the layer's extent or the CRS's area of use.
    pub fn matrices_in(
        &self,
        system: &System,
        link: &Link,
        expected: Option<WorldBox>,
        notes: &mut Vec<String>,
    ) -> Vec<Matrix> {
        let read_as = |is_swapped: bool| -> Vec<_> {
            let convert = |matrix: &Matrix| Matrix {
                corner: if is_swapped { matrix.corner.yx() } else { matrix.corner },
                pixel: matrix.pixel / system.metres_per_unit(),
                ..matrix.clone()
            };
            self.matrices.iter().map(convert).collect()
        };
        let is_swapped = is_north_first(&self.crs, system);
        let as_stated = read_as(is_swapped);
        let other_way = read_as(!is_swapped);
        let overlap = |matrices: &[Matrix]| {
            let part = expected.and_then(|expected| part_on_tiles(expected, matrices, system));
            part.map_or(0.0, |part| part.area())
        };
        // A corner far beyond a pole is wrong even if the tiles reach down to the layer from there.
        let is_past_pole = |matrices: &[Matrix]| {
            let pole = system.full_turn().map_or(f64::INFINITY, |turn| turn / 4.0);
            matrices.iter().any(|matrix| matrix.corner.y.abs() > pole * POLE_TOLERANCE)
        };
        let is_wrong = overlap(&as_stated) < overlap(&other_way) * MIN_OVERLAP_SHARE
            || (is_past_pole(&as_stated)
                && !is_past_pole(&other_way)
                && overlap(&other_way) >= overlap(&as_stated));
        if is_wrong {
            notes.push(format!(
                "the corner of its tiles is in the wrong axis order for {}, so the axes were swapped",
                system.code()
            ));
        }
        link.limit(if is_wrong { other_way } else { as_stated })
    }
}

/// The part of `extent` that the finest level covers. Tiles in degrees may count their longitudes
/// from 0 to 360, so the extent is also tried a full turn further east and west.
pub(super) fn part_on_tiles(
    extent: WorldBox,
    matrices: &[Matrix],
    system: &System,
) -> Option<WorldBox> {
    let finest = matrices.iter().min_by(|a, b| a.pixel.width.total_cmp(&b.pixel.width))?;
    let turn = system.full_turn().unwrap_or_default();
    let copies = [0.0, turn, -turn].map(|shift| extent.translate(vec2(shift, 0.0)));
    let parts = copies.into_iter().filter_map(|copy| copy.intersection(&finest.extent()));
    parts.reduce(|a, b| a.union(&b))
}
