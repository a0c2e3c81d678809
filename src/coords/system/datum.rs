//! Where a system's datum shift can be relied on.

use super::definition::Definition;
use super::{Bounds, LatLon, fractions_in};

pub(super) const GRID: &str = "its datum needs a grid file";
pub(super) const BALLPARK: &str = "no shift to its datum is known";
pub(super) const UNCHECKED: &str = "it is not checked against PROJ";
pub(super) const IGNORED: &str = "one of its parameters is ignored";
const ELSEWHERE: &str = "its datum shift is meant for another area";

/// The cells along each side of [`Trust::Within`]'s area.
const CELLS: u32 = 7;

#[derive(Clone, Copy, Debug)]
pub(super) enum Trust {
    Everywhere,
    /// PROJ picks a shift for each position, but a system here has only one. It holds in
    /// `area`, except in the cells whose bit is set, row by row from the south-west.
    Within {
        area: Bounds,
        doubtful_cells: u64,
    },
    Nowhere(&'static str),
}

impl Trust {
    pub fn caveat(&self, at: LatLon) -> Option<&'static str> {
        match self {
            Self::Everywhere => None,
            Self::Nowhere(reason) => Some(reason),
            Self::Within { area, doubtful_cells } => {
                let index = |fraction: f64| ((fraction * f64::from(CELLS)) as u32).min(CELLS - 1);
                let cell = fractions_in(area, at).map(|[x, y]| index(y) * CELLS + index(x));
                cell.is_none_or(|cell| doubtful_cells >> cell & 1 == 1).then_some(ELSEWHERE)
            }
        }
    }
}

/// Takes the grid files out of a definition, and says why its datum is in doubt, if it is.
pub(super) fn settle(definition: &mut Definition) -> Option<&'static str> {
    let grids = definition.remove("nadgrids");
    if grids.as_deref().is_some_and(|grids| grids.trim_start_matches('@') == "null") {
        // The idiom for WGS84 positions on another figure, as in Web Mercator.
        definition.remove("towgs84");
        definition.fill("nadgrids", "@null");
        return None;
    }
    let has_shift = definition.get("towgs84").is_some();
    let doubt = match definition.get("datum").map(str::to_ascii_lowercase).as_deref() {
        Some("nad27") => {
            definition.remove("datum");
            definition.fill("ellps", "clrk66");
            // The mean for the contiguous United States: 10 m off, where no shift is 100 m off.
            definition.fill("towgs84", "-8,160,176");
            Some(GRID)
        }
        _ if has_shift => None,
        Some("potsdam") => Some(GRID),
        Some("wgs84" | "nad83" | "ggrs87" | "carthage" | "hermannskogel") => None,
        Some("ire65" | "nzgd49" | "osgb36") => None,
        Some(_) => Some(UNCHECKED),
        None => (!has_modern_ellipsoid(definition)).then_some(BALLPARK),
    };
    grids.map(|_| GRID).or(doubt)
}

/// PROJ shifts on the ellipsoid and then projects on a sphere derived from it. proj4rs would
/// shift onto the sphere, 20 km off, so going without the shift is the lesser error.
pub(super) fn unshift_sphere(definition: &mut Definition) -> Option<&'static str> {
    ["R_A", "R_V", "R_a", "R_g", "R_h"].iter().find_map(|key| definition.get(key))?;
    let datum = definition.get("datum").unwrap_or("WGS84");
    if definition.get("towgs84").is_none() && matches!(datum, "WGS84" | "NAD83") {
        return None;
    }
    definition.fill("nadgrids", "@null");
    Some("its datum shift is left out")
}

/// Datums on these ellipsoids are within a few metres of WGS84.
fn has_modern_ellipsoid(definition: &Definition) -> bool {
    ["a", "b", "R", "rf", "f", "e", "es"].iter().all(|key| definition.get(key).is_none())
        && matches!(definition.get("ellps"), None | Some("WGS84" | "GRS80"))
}
