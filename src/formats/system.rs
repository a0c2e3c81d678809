//! The system of a file's numbers: the one that it states, the one that the user names, or degrees.

use std::sync::Arc;

use euclid::default::Box2D;

use super::format::OpenOptions;
use super::tracer::NOT_DEGREES;
use crate::coords::System;

/// `stated` is a CRS in any form, or what the file lacks to have one, and `envelope` is around
/// its numbers. The system is `None` for degrees on WGS84 that were assumed, and the text says so.
pub(super) fn system_of(
    stated: &Result<String, &str>,
    envelope: Option<Box2D<f64>>,
    options: &OpenOptions,
) -> Result<(Option<Arc<System>>, Option<String>), String> {
    let given = options.table.system()?;
    let is_in_degrees = envelope.map(|it| {
        it.min.x >= -360.0 && it.max.x <= 360.0 && it.min.y >= -90.001 && it.max.y <= 90.001
    });
    let system = match (stated.as_ref().map(|text| System::parse(text)), given) {
        (Ok(Ok(stated)), _) => Arc::new(stated),
        (Ok(Err(_)), Some(given)) => given,
        (Ok(Err(cause)), None) => return Err(format!("{cause}; --from names another")),
        (Err(_), Some(given)) if given.is_geographic() || is_in_degrees != Some(true) => given,
        (Err(lack), _) if is_in_degrees == Some(false) => {
            return Err(format!("{lack}, and {NOT_DEGREES}"));
        }
        (Err(lack), _) => {
            return Ok((None, Some(format!("{lack}; took its numbers as degrees on WGS84"))));
        }
    };
    Ok((Some(system), None))
}
