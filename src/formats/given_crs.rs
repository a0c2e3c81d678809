//! The CRS for a geometry in a table's cell or on a live line, where each geometry may state its
//! own, as EWKT does.

use super::system::{SystemError, exceeds_the_globe, not_angles_error, system_from_code};
use super::tracer::{GeometryError, Traced, Tracer};
use super::wide_edges::WideEdges;
use crate::coords::System;

/// The CRS that the table or the user has given.
#[derive(Clone, Copy, Default)]
pub(crate) struct GivenCrs<'a> {
    /// `None` means degrees on WGS84.
    pub system: Option<&'a System>,
    /// Whether it also applies to a geometry that states another CRS.
    pub is_override: bool,
    /// See `TableOptions::validates`.
    pub validates: bool,
    pub wide_edges: WideEdges,
}

impl<'a> From<Option<&'a System>> for GivenCrs<'a> {
    fn from(system: Option<&'a System>) -> Self {
        Self { system, ..Self::default() }
    }
}

impl GivenCrs<'_> {
    /// Converts the geometry that `trace` supplies, and fails if any part of it is invalid.
    /// `stated` is the code or name of the geometry's own CRS.
    pub(super) fn trace(
        self,
        stated: Option<&str>,
        trace: impl FnOnce(&mut Tracer) -> Result<(), GeometryError>,
    ) -> Result<Traced, GeometryError> {
        let own = match stated {
            Some(name) if !self.is_override => {
                Some(system_from_code(name).map_err(SystemError::from)?)
            }
            _ => None,
        };
        let system = own.as_ref().map_or(self.system, Option::as_deref);
        let mut tracer =
            Tracer::new(system).validating(self.validates).with_wide_edges(self.wide_edges);
        trace(&mut tracer)?;
        let traced = tracer.finish();
        match traced.invalid_extent {
            // The tracer's own error would suggest `--from`, which a stated CRS wins over.
            Some(extent) if own.is_some() && exceeds_the_globe(system, extent) => {
                Err(not_angles_error(system, extent).into())
            }
            _ => traced.into_result(),
        }
    }
}
