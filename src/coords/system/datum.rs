//! Says where a system's datum shift is accurate, and adapts definitions whose shift proj4rs cannot
//! perform.

use super::definition::Definition;
use super::{Bounds, LatLon, fractions_in};

// Reasons why coordinates may be inaccurate, as they are shown to the user.
pub(super) const NEEDS_GRID: &str = "its datum needs a grid file";
pub(super) const BALLPARK: &str = "no shift to its datum is known";
pub(super) const UNCHECKED: &str = "it is not checked against PROJ";
pub(super) const IGNORED: &str = "one of its parameters is ignored";
const OUTSIDE_AREA: &str = "its datum shift is meant for another area";

/// The values of `+datum`, in lower case, whose shift PROJ defines by parameters and not by a grid.
const DATUMS_WITHOUT_GRID: [&str; 8] =
    ["wgs84", "nad83", "ggrs87", "carthage", "hermannskogel", "ire65", "nzgd49", "osgb36"];

/// The area of [`Accuracy::Within`] is divided into this many cells along each side.
const CELLS_PER_SIDE: u32 = 7;

/// Where a system's coordinates are within a few metres of PROJ's.
#[derive(Clone, Copy, Debug)]
pub(super) enum Accuracy {
    Everywhere,
    /// PROJ picks a datum shift for each position, but a system here has only one. That shift is
    /// accurate in `area`, except in the cells whose bit is set in `doubtful_cells`. The bits run
    /// row by row from the south-west.
    Within {
        area: Bounds,
        doubtful_cells: u64,
    },
    /// The coordinates may be inaccurate everywhere, for this reason.
    Nowhere(&'static str),
}

impl Accuracy {
    /// Why coordinates at this position may be inaccurate, or `None` if they are accurate.
    pub fn caveat(&self, position: LatLon) -> Option<&'static str> {
        match self {
            Self::Everywhere => None,
            Self::Nowhere(reason) => Some(reason),
            Self::Within { area, doubtful_cells } => {
                let index = |fraction: f64| {
                    ((fraction * f64::from(CELLS_PER_SIDE)) as u32).min(CELLS_PER_SIDE - 1)
                };
                let Some([x, y]) = fractions_in(area, position) else { return Some(OUTSIDE_AREA) };
                let cell = index(y) * CELLS_PER_SIDE + index(x);
                let is_doubtful = (doubtful_cells >> cell) & 1 == 1;
                is_doubtful.then_some(OUTSIDE_AREA)
            }
        }
    }
}

/// Removes references to grid files from a definition, because none are available. Returns the
/// reason why the datum shift may be inaccurate, if there is one.
pub(super) fn remove_grids(definition: &mut Definition) -> Option<&'static str> {
    let grids = definition.remove("nadgrids");
    if grids.as_deref().is_some_and(|grids| grids.trim_start_matches('@') == "null") {
        // `+nadgrids=@null` is PROJ's idiom for using WGS84 positions unchanged on another
        // ellipsoid or sphere, as Web Mercator does.
        definition.remove("towgs84");
        definition.set_default("nadgrids", "@null");
        return None;
    }
    let datum = definition.get("datum").map(str::to_ascii_lowercase);
    if datum.as_deref() == Some("nad27") {
        // NAD27 is defined by grids. Use the mean shift for the contiguous United States instead.
        // It is about 10 m off, whereas no shift at all would be 100 m off.
        definition.remove("datum");
        definition.set_default("ellps", "clrk66");
        definition.set_default("towgs84", "-8,160,176");
        return Some(NEEDS_GRID);
    }
    if grids.is_some() {
        return Some(NEEDS_GRID);
    }
    if definition.get("towgs84").is_some() {
        return None;
    }
    match datum.as_deref() {
        Some("potsdam") => Some(NEEDS_GRID),
        Some(name) if DATUMS_WITHOUT_GRID.contains(&name) => None,
        Some(_) => Some(UNCHECKED),
        None => (!has_modern_ellipsoid(definition)).then_some(BALLPARK),
    }
}

/// Disables the datum shift of a system that projects on a sphere derived from its ellipsoid, and
/// returns the caveat for that.
///
/// PROJ shifts on the ellipsoid and then projects on the sphere. proj4rs would shift onto the
/// sphere and be 20 km off, so leaving the shift out is the smaller error.
pub(super) fn drop_shift_on_sphere(definition: &mut Definition) -> Option<&'static str> {
    let uses_derived_sphere =
        ["R_A", "R_V", "R_a", "R_g", "R_h"].iter().any(|key| definition.get(key).is_some());
    if !uses_derived_sphere {
        return None;
    }
    let datum = definition.get("datum").unwrap_or("WGS84");
    if definition.get("towgs84").is_none() && matches!(datum, "WGS84" | "NAD83") {
        return None;
    }
    definition.set_default("nadgrids", "@null");
    Some("its datum shift is left out")
}

/// Whether the ellipsoid is WGS84 or GRS80. Datums on those are within a few metres of WGS84.
fn has_modern_ellipsoid(definition: &Definition) -> bool {
    ["a", "b", "R", "rf", "f", "e", "es"].iter().all(|key| definition.get(key).is_none())
        && matches!(definition.get("ellps"), None | Some("WGS84" | "GRS80"))
}
