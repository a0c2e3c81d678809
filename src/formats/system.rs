//! Chooses the CRS of a GIS file or raster: the one that the file states, the one that the user
//! names with `--from`, or degrees on WGS84.

use std::sync::Arc;

use euclid::default::Box2D;

use super::format::OpenOptions;
use super::tracer::NOT_DEGREES;
use crate::coords::System;

/// Returns the coordinate system to use, and a note for the user if it had to be assumed. The
/// system is `None` when degrees on WGS84 were assumed.
///
/// `stated` is the file's CRS in any form, or the reason that there is none, such as "it has no
/// .prj file beside it". `envelope` is the bounding box of the file's raw coordinates.
pub(super) fn resolve_system(
    stated: &Result<String, &str>,
    envelope: Option<Box2D<f64>>,
    options: &OpenOptions,
) -> Result<(Option<Arc<System>>, Option<String>), String> {
    let given = options.table.system()?;
    let is_in_degrees = envelope.map(|Box2D { min, max }| {
        min.x >= -360.0 && max.x <= 360.0 && min.y >= -90.001 && max.y <= 90.001
    });
    let system = match (stated.as_ref().map(|text| System::parse(text)), given) {
        (Ok(Ok(stated)), _) => Arc::new(stated),
        (Ok(Err(_)), Some(given)) => given,
        (Ok(Err(cause)), None) => return Err(format!("{cause}; name another CRS with --from")),
        // A projected `--from` is ignored for coordinates that look like degrees.
        (Err(_), Some(given)) if given.is_geographic() || is_in_degrees != Some(true) => given,
        (Err(reason), _) if is_in_degrees == Some(false) => {
            return Err(format!("{reason}, and {NOT_DEGREES}"));
        }
        (Err(reason), _) => {
            return Ok((None, Some(format!("{reason}; took its numbers as degrees on WGS84"))));
        }
    };
    Ok((Some(system), None))
}
