//! Chooses the CRS of a GIS file or raster: the one that the file states, the one that the user
//! names with `--from`, or degrees on WGS84.

use std::sync::Arc;

use euclid::default::Box2D;

use super::format::OpenOptions;
use super::tracer::NOT_DEGREES;
use crate::coords::System;

/// A little more than 90°, to allow for rounding in data that reaches a pole.
const MAX_LAT: f64 = 90.001;

/// The CRS in which a file is read.
pub(super) struct ResolvedSystem {
    /// `None` if degrees on WGS84 were assumed.
    pub system: Option<Arc<System>>,
    /// The note that tells the user about that assumption.
    pub assumption: Option<String>,
}

/// Chooses the CRS. A stated CRS that mapglass knows wins over `--from`.
///
/// `stated` is the file's CRS in any form, or the reason that there is none, such as "it has no
/// .prj file beside it". `envelope` is the bounding box of the file's raw coordinates.
pub(super) fn resolve_system(
    stated: &Result<String, &str>,
    envelope: Option<Box2D<f64>>,
    options: &OpenOptions,
) -> Result<ResolvedSystem, String> {
    let from_flag = options.table.system()?;
    let system = match stated {
        Ok(text) => match System::parse(text) {
            Ok(system) => Arc::new(system),
            Err(cause) => {
                from_flag.ok_or_else(|| format!("{cause}; name another CRS with --from"))?
            }
        },
        Err(reason) => return without_stated_crs(reason, envelope, from_flag),
    };
    Ok(ResolvedSystem { system: Some(system), assumption: None })
}

fn without_stated_crs(
    reason: &str,
    envelope: Option<Box2D<f64>>,
    from_flag: Option<Arc<System>>,
) -> Result<ResolvedSystem, String> {
    let looks_like_degrees = envelope.is_some_and(|Box2D { min, max }| {
        min.x >= -360.0 && max.x <= 360.0 && min.y >= -MAX_LAT && max.y <= MAX_LAT
    });
    // A projected `--from` is ignored for coordinates that look like degrees.
    if let Some(system) = from_flag
        && (system.is_geographic() || !looks_like_degrees)
    {
        return Ok(ResolvedSystem { system: Some(system), assumption: None });
    }
    if envelope.is_some() && !looks_like_degrees {
        return Err(format!("{reason}, and {NOT_DEGREES}"));
    }
    let assumption = format!("{reason}; took its numbers as degrees on WGS84");
    Ok(ResolvedSystem { system: None, assumption: Some(assumption) })
}
