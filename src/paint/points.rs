//! The points of feature layers, counted by the cell. They become markers, not pixels.

use euclid::vec2;

use super::contents::{Contents, Part};
use super::shapes::copies;
use crate::coords::{EQUATOR_M, MercatorBox, Sheet, SheetBox, SheetPoint, cell_at};
use crate::features::{Feature, Rank, Size};
use crate::layers::Symbol;

/// How a point tells the values of its feature.
#[derive(Clone, Copy, Default)]
pub(crate) struct Code {
    pub size: Size,
    /// Its colour or its size has a meaning, which a shade of density would hide.
    pub has_meaning: bool,
    /// Which way it heads, in radians clockwise from the top of the screen.
    pub turn: Option<f32>,
}

/// Which point lies on top: by its part of the contents, its value, and its index.
type Order = (usize, Rank, usize);

/// One point, where it really is.
pub(crate) struct Marker {
    pub at: SheetPoint,
    pub color: [u8; 3],
    pub strength: f32,
    pub symbol: Symbol,
    /// How many points its cell holds, if they are too many to show one by one.
    pub crowd: Option<u32>,
    pub code: Code,
}

/// The points that lie in one cell.
#[derive(Clone, Copy, Default)]
pub(crate) struct CellPoints {
    pub count: u32,
    /// Of the uppermost point.
    pub color: [u8; 3],
    pub symbol: Symbol,
    /// From 0 to 1: its layer's opacity, less what tiles above it hide.
    pub strength: f32,
    pub code: Code,
    uppermost: Order,
}

struct Found {
    at: SheetPoint,
    /// Row by row in the chunk.
    cell: usize,
    rank: Order,
    strength: f32,
}

/// Each point is projected by itself: a mesh has no room for those beside a pole.
fn for_each(
    sheet: &Sheet,
    cells: SheetBox,
    reach: MercatorBox,
    contents: &Contents,
    mut visit: impl FnMut(Found),
) {
    // Only a world that repeats shows a point twice.
    let mut reach = reach;
    if sheet.projection().period().is_none() && reach.width() >= 1.0 {
        reach.max.x = (reach.min.x + 1.0).next_down();
    }
    for (order, (_, part)) in contents.parts.iter().enumerate() {
        let Part::Features(set) = part else { continue };
        for (east, extent) in copies(reach) {
            for (point, feature) in set.points_in(extent) {
                let point = point + vec2(east, 0.0);
                let Some(at) = sheet.point_of(point).filter(|&at| cells.contains(cell_at(at)))
                else {
                    continue;
                };
                let within = cell_at(at) - cells.min;
                let strength = contents.strength_at(order, point)
                    * set.motion_of(feature).map_or(1.0, |motion| motion.strength);
                if strength > 0.0 {
                    let cell = (within.y * cells.width() + within.x) as usize;
                    visit(Found {
                        at,
                        cell,
                        rank: (order, set.prominence_of(feature), feature),
                        strength,
                    });
                }
            }
        }
    }
}

/// North is not up once the map is turned, nor anywhere but on one meridian of most projections.
fn turn_of(sheet: &Sheet, feature: &Feature) -> Option<f32> {
    const STEP_M: f64 = 10.0;
    let heading = feature.motion.as_ref()?.heading?;
    let from = feature.position()?.to_mercator();
    let (east, north) = f64::from(heading).to_radians().sin_cos();
    // The plane keeps angles, and its y rises southward.
    let to = from + vec2(east, -north) * (STEP_M / EQUATOR_M);
    let step = sheet.point_of(to)? - sheet.point_of(from)?;
    let cell = sheet.cell_size();
    Some((step.x * cell.width()).atan2(-step.y * cell.height()) as f32)
}

fn look_of(sheet: &Sheet, contents: &Contents, (order, _, feature): Order) -> ([u8; 3], Code) {
    let (layer, Part::Features(set)) = &contents.parts[order] else { return Default::default() };
    let code = Code {
        size: set.size_of(feature),
        has_meaning: set.color_classes().or(set.size_classes()).is_some(),
        turn: set.motion_of(feature).and_then(|_| turn_of(sheet, &set.feature(feature))),
    };
    (set.coded_color(feature).or(set.marker_of(feature)).unwrap_or(layer.color()), code)
}

/// Row by row. `reach` holds all that the cells show. Empty where there are no points.
pub(super) fn count(
    sheet: &Sheet,
    cells: SheetBox,
    reach: MercatorBox,
    contents: &Contents,
) -> Vec<CellPoints> {
    let mut counted = Vec::new();
    for_each(sheet, cells, reach, contents, |found| {
        counted.resize(cells.area() as usize, CellPoints::default());
        let cell = &mut counted[found.cell];
        cell.count += 1;
        if found.rank >= cell.uppermost {
            cell.uppermost = found.rank;
            cell.strength = found.strength;
        }
    });
    for cell in counted.iter_mut().filter(|cell| cell.count > 0) {
        (cell.color, cell.code) = look_of(sheet, contents, cell.uppermost);
        cell.symbol = contents.parts[cell.uppermost.0].0.symbol;
    }
    counted
}

/// Of a crowd, one point stands for all in the same of a cell's 4×8 parts.
pub(super) fn markers(
    sheet: &Sheet,
    cells: SheetBox,
    reach: MercatorBox,
    contents: &Contents,
    dense: u32,
) -> Vec<Marker> {
    let counted = count(sheet, cells, reach, contents);
    let mut taken_parts = vec![0u32; counted.len()];
    let mut shown = Vec::new();
    for_each(sheet, cells, reach, contents, |Found { at, cell, rank, strength }| {
        let symbol = contents.parts[rank.0].0.symbol;
        let crowd = Some(counted[cell].count).filter(|&n| n >= dense && symbol == Symbol::Dot);
        if crowd.is_some() {
            let within = at - at.floor();
            let part = 1 << ((within.y * 8.0) as u32 * 4 + (within.x * 4.0) as u32).min(31);
            if taken_parts[cell] & part != 0 {
                return;
            }
            taken_parts[cell] |= part;
        }
        let (color, code) =
            look_of(sheet, contents, if crowd.is_some() { counted[cell].uppermost } else { rank });
        shown.push((rank, Marker { at, color, strength, symbol, crowd, code }));
    });
    shown.sort_by_key(|(rank, marker)| (marker.symbol != Symbol::Dot, marker.crowd, *rank));
    shown.into_iter().map(|(_, marker)| marker).collect()
}
