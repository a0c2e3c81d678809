//! Reads the grid sections of both editions.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::geographic::{Parallels, rotation};
use super::projected::{Earth, Plane, Projection, SpaceView, Transverse};
use super::{Geometry, Grid, Point, Scan};
use crate::arrays::ArrayError;
use crate::arrays::grib::octets::Octets;
use crate::arrays::grib::packing::spherical_harmonics;

/// These are among the flags of resolution and components.
const HAS_OWN_DIRECTIONS: u8 = 0x08;
const IS_OBLATE: u8 = 0x40;
/// These are among the flags of the projection's centre.
const IS_SOUTH: u8 = 0x80;
const IS_BIPOLAR: u8 = 0x40;

const THOUSAND: f64 = 1e3;
const MILLION: f64 = 1e6;
const PLAUSIBLE_RADII_M: RangeInclusive<f64> = 6.3e6..=6.4e6;

fn grid(geometry: Geometry, scan: Scan, flags: u8) -> Grid {
    Grid { geometry: Arc::new(geometry), scan, has_own_directions: flags & HAS_OWN_DIRECTIONS != 0 }
}

fn unsupported<T>(what: impl Into<String>) -> Result<T, ArrayError> {
    Err(ArrayError::unsupported(what))
}

fn row_lengths(list: Octets, rows: usize, width: usize) -> Result<Vec<u32>, ArrayError> {
    (0..rows).map(|row| list.unsigned(1 + row * width, width)).collect()
}

fn conic(
    is_equal_area: bool,
    parallels: [f64; 2],
    origin: Point,
    centre_flags: u8,
) -> Result<Projection, ArrayError> {
    if centre_flags & IS_BIPOLAR != 0 {
        return unsupported("a bipolar projection");
    }
    Ok(Projection::Conic { is_equal_area, parallels, origin })
}

pub(super) fn edition_1(section: Octets) -> Result<Grid, ArrayError> {
    const POLAR_TRUE_LATITUDE: f64 = 60.0;
    let kind = section.byte(6)?;
    match kind {
        0 | 1 | 3 | 4 | 5 | 8 | 10 | 14 => {}
        50 | 60 | 70 | 80 => return Err(spherical_harmonics()),
        20 | 24 | 30 | 34 => return unsupported("a stretched grid"),
        _ => return unsupported(format!("grid type {kind} of edition 1")),
    }
    let angle = |octet| section.signed(octet, 3).map(|angle| f64::from(angle) / THOUSAND);
    let point = |octet| Ok::<_, ArrayError>(Point { lat: angle(octet)?, lon: angle(octet + 3)? });
    let metres = |octet| section.signed(octet, 3).map(f64::from);
    let flags = section.byte(17)?;
    let scan = Scan(section.byte(28)? & 0xe0);
    let earth = if flags & IS_OBLATE == 0 { Earth::DEFAULT } else { Earth::IAU_1965 };
    let columns = section.unsigned(7, 2)? as usize;
    let Some(rows) = section.optional(9, 2)?.map(|rows| rows as usize) else {
        return unsupported("a grid whose columns differ in length");
    };
    let first = point(11)?;
    let plane = Plane { columns, rows, earth, scan };
    let geometry = match kind {
        1 => {
            let projection = Projection::Mercator { parallel: angle(24)? };
            plane.place(projection, first, [metres(29)?, metres(32)?])?
        }
        3 | 8 => {
            let origin = Point { lat: angle(29)?, lon: angle(18)? };
            let projection = conic(kind == 8, [angle(29)?, angle(32)?], origin, section.byte(27)?)?;
            plane.place(projection, first, [metres(21)?, metres(24)?])?
        }
        5 => {
            let is_south = section.byte(27)? & IS_SOUTH != 0;
            let projection =
                Projection::Polar { parallel: POLAR_TRUE_LATITUDE, meridian: angle(18)?, is_south };
            plane.place(projection, first, [metres(21)?, metres(24)?])?
        }
        _ => {
            let is_gaussian = matches!(kind, 4 | 14);
            let gaussian_number = is_gaussian.then_some(section.unsigned(26, 2)?);
            let unit = THOUSAND.recip();
            let parallels =
                Parallels { rows, first, last: point(18)?, unit, gaussian_number, scan };
            let mut pole = None;
            if matches!(kind, 10 | 14) {
                earth.describe(pole.insert(rotation(point(33)?, section.ibm_float(39)?)?));
            }
            if section.optional(7, 2)?.is_some() {
                let step = section.optional(24, 2)?.map(|step| f64::from(step) * unit);
                parallels.regular(columns, step, pole)?
            } else if pole.is_some() {
                return unsupported("a reduced grid with a rotated pole");
            } else {
                // The list of rows follows that of the vertical coordinates.
                let lists = section.optional(5, 1)?.unwrap_or(33).saturating_sub(1);
                let list = section.after((lists + 4 * section.unsigned(4, 1)?) as usize);
                parallels.reduced(&row_lengths(list, rows, 2)?, is_gaussian)?
            }
        }
    };
    Ok(grid(geometry, scan, flags))
}

pub(super) fn edition_2(section: Octets) -> Result<Grid, ArrayError> {
    if section.byte(6)? != 0 {
        return unsupported("a grid that only its centre knows");
    }
    let template = section.unsigned(13, 2)?;
    let (flags_octet, scan_octet) = match template {
        0 | 1 | 40 | 41 => (55, 72),
        10 | 12 => (47, 60),
        20 | 30 | 31 | 33 => (47, 65),
        90 => (47, 64),
        140 => (55, 64),
        2 | 3 | 42 | 43 => return unsupported("a stretched grid"),
        50..=53 | 61..=63 => return Err(spherical_harmonics()),
        100 | 101 => return unsupported("an unstructured grid"),
        150 => return unsupported("a HEALPix grid"),
        _ => return unsupported(format!("grid template 3.{template}")),
    };
    let scan = Scan(section.byte(scan_octet)?);
    if scan.is_staggered() {
        return unsupported("a grid with staggered rows");
    }
    let geometry = match template {
        0 | 1 | 40 | 41 => geographic(section, template, scan)?,
        _ => projected(section, template, scan)?,
    };
    let [rows, columns] = geometry.shape();
    if rows.checked_mul(columns) != Some(section.unsigned(7, 4)? as usize) {
        return Err(ArrayError::damaged("its grid has another number of points than it states"));
    }
    Ok(grid(geometry, scan, section.byte(flags_octet)?))
}

/// Code table 3.2.
fn earth(section: Octets) -> Result<Earth, ArrayError> {
    let size = |octet| section.scaled(octet).map(Option::unwrap_or_default);
    let earth = match section.byte(15)? {
        0 => Earth::DEFAULT,
        1 => Earth::sphere(size(16)?),
        2 => Earth::IAU_1965,
        3 => Earth { major: size(21)? * THOUSAND, minor: size(26)? * THOUSAND },
        4 => Earth { major: 6_378_137.0, minor: 6_356_752.314_140 },
        5 => Earth { major: 6_378_137.0, minor: 6_356_752.314_245 },
        6 => Earth::sphere(6_371_229.0),
        7 => Earth { major: size(21)?, minor: size(26)? },
        8 => Earth::sphere(6_371_200.0),
        9 => Earth { major: 6_377_563.396, minor: 6_356_256.909 },
        shape => return unsupported(format!("shape {shape} of the earth")),
    };
    if ![earth.major, earth.minor].iter().all(|radius| PLAUSIBLE_RADII_M.contains(radius)) {
        return unsupported(format!(
            "an earth with radii of {} and {} m",
            earth.major, earth.minor
        ));
    }
    Ok(earth)
}

fn geographic(section: Octets, template: u32, scan: Scan) -> Result<Geometry, ArrayError> {
    /// In code table 3.11, this says that the length of a row counts only the points between the corners.
    const BETWEEN_CORNERS: u8 = 2;
    match section.byte(15)? {
        10 => return unsupported("geomagnetic coordinates"),
        11 => return unsupported("a grid on the sun"),
        _ => {}
    }
    let stated = |octet| section.optional(octet, 4).map(|own| own.filter(|&number| number != 0));
    let parts_of_degree = match (stated(39)?, stated(43)?) {
        (Some(basic_angle), Some(parts)) => f64::from(parts) / f64::from(basic_angle),
        _ => MILLION,
    };
    let angle = |octet| section.signed(octet, 4).map(|angle| f64::from(angle) / parts_of_degree);
    let point = |octet| Ok::<_, ArrayError>(Point { lat: angle(octet)?, lon: angle(octet + 4)? });
    let Some(rows) = section.optional(35, 4)?.map(|rows| rows as usize) else {
        return unsupported("a grid whose columns differ in length");
    };
    let is_gaussian = matches!(template, 40 | 41);
    let gaussian_number = is_gaussian.then_some(section.unsigned(68, 4)?);
    let unit = parts_of_degree.recip();
    let parallels =
        Parallels { rows, first: point(47)?, last: point(56)?, unit, gaussian_number, scan };
    let mut pole = None;
    if matches!(template, 1 | 41) {
        // Some programs write this angle as a float, and others like the rest. Those look like tiny floats.
        let float = section.ieee_float(81)?;
        let turn = if float.abs() < unit { angle(81)? } else { float };
        let mapping = pole.insert(rotation(point(73)?, turn)?);
        // The size of the earth moves no point of this grid, so a wrong one does no harm.
        if let Ok(earth) = earth(section) {
            earth.describe(mapping);
        }
    }
    match section.byte(11)? {
        0 => {
            let step = stated(64)?.map(|step| f64::from(step) * unit);
            parallels.regular(section.unsigned(31, 4)? as usize, step, pole)
        }
        _ if pole.is_some() => unsupported("a reduced grid with a rotated pole"),
        width @ 1..=4 if section.byte(12)? <= BETWEEN_CORNERS => {
            let lengths = row_lengths(section.after(72), rows, width.into())?;
            // ECMWF's reduced lat/lon grids count between the corners, whatever they state.
            let total: u64 = lengths.iter().copied().map(u64::from).sum();
            let has_all = total == u64::from(section.unsigned(7, 4)?);
            let counts_circles = section.byte(12)? != BETWEEN_CORNERS && (is_gaussian || !has_all);
            parallels.reduced(&lengths, counts_circles)
        }
        _ => unsupported("a grid with a list of latitudes"),
    }
}

fn projected(section: Octets, template: u32, scan: Scan) -> Result<Geometry, ArrayError> {
    let number = |octet| section.signed(octet, 4).map(f64::from);
    let angle = |octet| number(octet).map(|angle| angle / MILLION);
    let point = |octet| Ok::<_, ArrayError>(Point { lat: angle(octet)?, lon: angle(octet + 4)? });
    let columns = section.unsigned(31, 4)? as usize;
    let rows = section.unsigned(35, 4)? as usize;
    let plane = Plane { columns, rows, earth: earth(section)?, scan };
    let (projection, steps_octet) = match template {
        // The angle between the rows and the equator may be up to 90°. Other numbers there mean nothing.
        10 if angle(61)? > 0.0 && angle(61)? <= 90.0 => {
            return unsupported("a turned Mercator grid");
        }
        10 => (Projection::Mercator { parallel: angle(48)? }, 65),
        12 => {
            // This template alone gives its lengths in centimetres.
            let metres =
                |octet| Ok::<_, ArrayError>([number(octet)? / 100.0, number(octet + 4)? / 100.0]);
            let projection = Transverse {
                origin: point(39)?,
                scale: section.ieee_float(48)?,
                false_origin: metres(52)?,
            };
            return plane.transverse(&projection, metres(69)?, metres(61)?);
        }
        20 => {
            let is_south = section.byte(64)? & IS_SOUTH != 0;
            (Projection::Polar { parallel: angle(48)?, meridian: angle(52)?, is_south }, 56)
        }
        90 if angle(39)? != 0.0 || angle(65)? != 0.0 || section.optional(69, 4)?.is_none() => {
            return unsupported("a view from space that is turned or not geostationary");
        }
        90 => {
            return plane.view(&SpaceView {
                longitude: angle(43)?,
                distance: number(69)? / MILLION,
                earth_diameters: [number(48)?, number(52)?],
                centre: [
                    number(56)? / THOUSAND - number(73)?,
                    number(60)? / THOUSAND - number(77)?,
                ],
            });
        }
        140 => (Projection::Azimuthal { origin: point(47)? }, 56),
        _ => (conic(template == 31, [angle(66)?, angle(70)?], point(48)?, section.byte(64)?)?, 56),
    };
    let steps = [number(steps_octet)? / THOUSAND, number(steps_octet + 4)? / THOUSAND];
    plane.place(projection, point(39)?, steps)
}
