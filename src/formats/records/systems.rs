//! Chooses the CRS of each record, from what the JSON around it states and from the user's flags.

use std::sync::Arc;

use super::esri;
use crate::coords::System;
use crate::formats::error::ReadError;
use crate::formats::geojson_geometry::crs_name;
use crate::formats::json::Json;
use crate::formats::system::{CrsOptions, ResolvedSystem, StatedCrs, system_from_code};

/// The members in which plain JSON gives the code of its CRS.
const CODE_KEYS: [&str; 3] = ["srid", "epsg", "srs"];

/// A CRS that the JSON or `--override-crs` has settled.
#[derive(Clone)]
pub(super) struct Settled {
    /// `None` means degrees on WGS84.
    pub system: Option<Arc<System>>,
    pub note: Option<String>,
}

/// `None` if nothing settles the CRS. The error counts only once a coordinate needs the CRS.
pub(super) type Stated = Option<Result<Settled, ReadError>>;

#[derive(Clone)]
pub(super) struct Systems {
    flags: CrsOptions,
    /// The system of `--override-crs` or `--from`.
    given: Option<Arc<System>>,
    /// Whether a geometry has been too large for degrees, so that `--from` now applies to all.
    pub needs_given: bool,
    /// The last CRS that was stated. Each line may state it again, and parsing it is slow.
    last: Option<(Vec<String>, Stated)>,
}

impl Systems {
    pub fn new(flags: &CrsOptions) -> Result<Self, ReadError> {
        Ok(Self { flags: flags.clone(), given: flags.system()?, needs_given: false, last: None })
    }

    pub fn given(&self) -> Option<&Arc<System>> {
        self.given.as_ref()
    }

    /// What holds before the JSON has stated anything.
    pub fn overriding(&self) -> Stated {
        self.flags.is_override().then(|| Ok(Settled { system: self.given.clone(), note: None }))
    }

    /// The CRS that one member of an object states, if it is a member for that.
    pub fn stated_by(&mut self, key: &str, value: &Json) -> Stated {
        let is_esri = key == "spatialReference";
        let names = if is_esri {
            esri::crs_names(value)
        } else if key == "crs" || CODE_KEYS.iter().any(|name| name.eq_ignore_ascii_case(key)) {
            // Other data uses these keys too, as for the three letters of a British railway station.
            let is_code = |name: &String| name.contains(|c: char| c.is_ascii_digit());
            crs_name(value).filter(|name| value.is_object() || is_code(name)).into_iter().collect()
        } else {
            return None;
        };
        if names.is_empty() || self.flags.is_override() {
            return None;
        }
        if self.last.as_ref().is_none_or(|(last, _)| *last != names) {
            let stated = stated_system(&names, &self.flags).transpose().map(|resolved| {
                resolved.map(|found| Settled { system: found.system, note: found.assumption })
            });
            self.last = Some((names, stated));
        }
        let stated = self.last.as_ref()?.1.clone();
        // Esri's programs never name WGS84 by default, so that name is believed.
        stated.or(is_esri.then_some(Ok(Settled { system: None, note: None })))
    }
}

/// Chooses the system for JSON that gives its CRS these names, of which the first usable one
/// counts. Returns `None` if neither they nor `--override-crs` decide it. A name for plain WGS84
/// does not, because programs write that by default.
pub(in crate::formats) fn stated_system(
    names: &[String],
    flags: &CrsOptions,
) -> Result<Option<ResolvedSystem>, ReadError> {
    let mut systems = names.iter().map(|name| system_from_code(name));
    let first = systems.next();
    let found =
        first.map(|first| first.or_else(|cause| systems.find(Result::is_ok).unwrap_or(Err(cause))));
    let stated = match found {
        _ if flags.is_override() => StatedCrs::FormatDefault,
        None | Some(Ok(None)) => return Ok(None),
        Some(Ok(Some(system))) => StatedCrs::Read(system),
        Some(Err(cause)) => StatedCrs::Unreadable(cause.into()),
    };
    Ok(Some(flags.resolve(&stated, None)?))
}
