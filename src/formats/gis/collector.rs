//! From one layer's rows to a dataset: its CRS, the box that is asked for, and what is left out.

use std::fmt::Display;
use std::sync::Arc;

use euclid::default::Box2D;

use crate::coords::{Bounds, System};
use crate::features::{Builder, Geometry, Header, bounds_of};
use crate::formats::format::{Dataset, OpenOptions};
use crate::formats::part::NOTHING_IN_BOX;
use crate::formats::system::system_of;
use crate::formats::table;
use crate::formats::tracer::{NOT_DEGREES, Tracer, Xy};

/// In a file's own x and y.
pub(super) type Envelope = Box2D<f64>;

/// Along each side of a box that is taken into another system.
const SAMPLES: u32 = 20;

pub(super) struct Column {
    pub name: String,
    /// Whatever its values look like.
    pub is_text: bool,
}

/// What a layer says of itself before its first row.
pub(super) struct Description {
    /// In any form that `System::parse` reads, or what the file lacks to have one.
    pub crs: Result<String, &'static str>,
    pub envelope: Option<Envelope>,
    pub columns: Vec<Column>,
}

pub(super) struct Collector {
    pub builder: Builder,
    /// `None` for degrees on WGS84.
    system: Option<Arc<System>>,
    /// Holds all that `--bbox` asks for.
    window: Option<Envelope>,
    bounds: Option<Bounds>,
    has_caveat: bool,
    has_rows: bool,
    needs_system: bool,
}

pub(super) fn envelope_of(corners: &[Xy]) -> Option<Envelope> {
    let &[min, max, ..] = corners else { return None };
    Some(Envelope::new(min.into(), max.into()))
}

impl Collector {
    pub fn new(layer: Description, options: &OpenOptions) -> Result<Self, String> {
        let mut builder = Builder::of_records();
        let (system, assumption) = system_of(&layer.crs, layer.envelope, options)?;
        assumption.into_iter().for_each(|note| builder.note(note));
        let system = system.filter(|system| !["EPSG:4326", "EPSG:4979"].contains(&system.code()));
        builder.crs = system.as_ref().map(|system| system.code().into());
        let names: Vec<_> = layer.columns.iter().map(|column| column.name.clone()).collect();
        let text_columns: Vec<_> =
            (0..names.len()).filter(|&at| layer.columns[at].is_text).collect();
        let name_column = table::name_column(&names).or(text_columns.first().copied());
        builder.start_table(Header { names, name_column, text_columns, ..Header::default() });
        let bounds = options.part.bounds;
        let window = bounds.and_then(|bounds| window_of(bounds, system.as_deref()));
        Ok(Self {
            builder,
            system,
            window,
            bounds,
            has_caveat: false,
            has_rows: false,
            needs_system: false,
        })
    }

    pub fn window(&self) -> Option<Envelope> {
        self.window
    }

    /// Whether a row with this envelope is worth reading. Boxes that only touch count.
    pub fn wants(&self, own: Envelope) -> bool {
        self.window.is_none_or(|window| {
            own.min.x <= window.max.x
                && own.min.y <= window.max.y
                && window.min.x <= own.max.x
                && window.min.y <= own.max.y
        })
    }

    /// `number` counts from 1, for the user.
    pub fn add<E: Display>(
        &mut self,
        number: u64,
        cells: &[String],
        trace: impl FnOnce(&mut Tracer) -> Result<(), E>,
    ) {
        let mut tracer = Tracer::new(self.system.as_deref());
        trace(&mut tracer).unwrap_or_else(|cause| tracer.fault(cause));
        let traced = tracer.finish();
        self.needs_system |= traced.needs_system;
        let is_outside =
            |wanted: Bounds| bounds_of(&traced.parts).is_some_and(|own| !own.overlaps(&wanted));
        if self.bounds.is_some_and(is_outside) {
            return;
        }
        self.has_rows = true;
        let first = traced.parts.first().and_then(Geometry::first_position);
        let caveat = || self.system.as_ref()?.caveat(first.filter(|_| !self.has_caveat)?);
        if let Some(caveat) = caveat() {
            self.builder.note(format!("approximate: {caveat}"));
            self.has_caveat = true;
        }
        let geometry = match traced.into_geometry(number, &mut self.builder) {
            Geometry::Collection(mut parts) if parts.len() == 1 => parts.remove(0),
            several => several,
        };
        self.builder.add_row(geometry, cells.iter().map(String::as_str));
    }

    /// For damage past which nothing can be read.
    pub fn break_off(&mut self, number: u64, cause: impl Display) {
        self.pass_over(
            format_args!("feature {number}"),
            format_args!("{cause}; the rest is left out"),
        );
    }

    pub fn pass_over(&mut self, what: impl Display, cause: impl Display) {
        self.has_rows = true;
        self.builder.problem_of(what, cause);
    }

    pub fn finish(self, name: &str) -> Result<Dataset, String> {
        match self.needs_system {
            true if self.builder.crs.is_none() && self.builder.is_empty() => {
                Err(NOT_DEGREES.into())
            }
            _ if self.bounds.is_some() && !self.has_rows => Err(NOTHING_IN_BOX.into()),
            _ => Dataset::of_features(name, self.builder),
        }
    }
}

/// `None` where the system does not reach all of the bounds, and so nothing can be ruled out.
fn window_of(bounds: Bounds, system: Option<&System>) -> Option<Envelope> {
    let Some(system) = system else {
        // A file may count longitudes from 0 to 360.
        let is_plain = bounds.west >= 0.0 && bounds.east <= 180.0;
        let [west, east] = if is_plain || bounds.east < 0.0 {
            [bounds.west, bounds.east]
        } else {
            [-360.0, 360.0]
        };
        return envelope_of(&[[west, bounds.south], [east, bounds.north]]);
    };
    let share = |step| f64::from(step) / f64::from(SAMPLES);
    let grid =
        (0..=SAMPLES).flat_map(|x| (0..=SAMPLES).map(move |y| bounds.at(share(x), share(y))));
    let points = grid.map(|position| system.project(position).map(|point| point.to_untyped()));
    let window = Envelope::from_points(points.collect::<Option<Vec<_>>>()?);
    // Edges bulge between the samples.
    Some(window.inflate(window.width() / 100.0, window.height() / 100.0))
}
