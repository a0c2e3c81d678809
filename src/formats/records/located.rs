//! A record's geometry on the globe, and the ways to make one from numbers or text.

use std::error::Error;
use std::sync::Arc;

use crate::coords::{LatLon, System};
use crate::features::{Geometry, envelope_at};
use crate::formats::format::TableOptions;
use crate::formats::numbers;
use crate::formats::system::SystemError;
use crate::formats::tracer::{GeometryError, Traced, Tracer, Xy};
use crate::notation::{Reading, StatedDatum};

/// No longitude is larger, even where they count from 0 to 360.
const MAX_DEGREES: f64 = 360.0;

/// The default says that a record has no position.
#[derive(Default)]
pub(super) struct Located {
    pub traced: Traced,
    /// `None` means degrees on WGS84.
    pub system: Option<Arc<System>>,
    pub notes: Vec<String>,
}

pub(super) fn fits_degrees([x, y]: Xy) -> bool {
    x.abs().max(y.abs()) <= MAX_DEGREES
}

impl Located {
    pub fn traced(
        system: Option<Arc<System>>,
        options: &TableOptions,
        trace: impl FnOnce(&mut Tracer),
    ) -> Self {
        let mut tracer = Tracer::new(system.as_deref())
            .validating(options.validates)
            .with_wide_edges(options.crs.wide_edges);
        trace(&mut tracer);
        Self { traced: tracer.finish(), system, notes: Vec::new() }
    }

    /// A point whose x and y are known to be so, and so cannot be swapped by mistake.
    pub fn point(point @ [x, y]: Xy, system: Option<Arc<System>>) -> Self {
        if system.is_some() {
            return Self::traced(system, &TableOptions::default(), |tracer| tracer.point(point));
        }
        if !fits_degrees(point) {
            return Self::fault(SystemError::NotDegrees);
        }
        match numbers::position(y, x) {
            Ok(position) => {
                let mut located = Self { traced: position.into(), ..Self::default() };
                located.traced.extent = Some(envelope_at(point));
                located
            }
            Err(cause) => Self::fault(cause),
        }
    }

    pub fn fault(cause: impl Error + Send + Sync + 'static) -> Self {
        let mut located = Self::default();
        located.traced.fault = Some(GeometryError::encoding(cause));
        located
    }

    pub fn with_note(mut self, note: Option<String>) -> Self {
        self.notes.extend(note);
        self
    }

    pub fn position(&self) -> Option<LatLon> {
        if let [Geometry::Point(position)] = self.traced.parts[..] { Some(position) } else { None }
    }

    /// Shifts a point from the datum of this name to WGS84.
    pub fn on_datum(mut self, name: Option<&str>) -> Self {
        // Nearly all records name WGS84, and looking up a name is slow.
        let name = name.filter(|name| !["WGS84", "WGS 84", "WGS-84"].contains(name));
        let (Some(datum), Some(position)) = (name.and_then(StatedDatum::find), self.position())
        else {
            return self;
        };
        let shifted = datum.applied_to(Reading::new(position, "degrees").into());
        self.traced.parts = [shifted.best.position.into()].into();
        self.with_note(shifted.doubt)
    }
}
