//! Turns the rows of one layer of a GIS file into a dataset. The [`Collector`] chooses the CRS,
//! applies `--bbox` and records what had to be left out.

use std::fmt::Display;
use std::sync::Arc;

use euclid::default::Point2D;

use super::error::ShapeError;
use crate::coords::{Bounds, System};
pub(super) use crate::features::Envelope;
use crate::features::{Builder, Header, bounds_of};
use crate::formats::error::ReadError;
use crate::formats::format::{Dataset, OpenOptions};
use crate::formats::part::PartError;
use crate::formats::strays::Strays;
use crate::formats::system::{ResolvedSystem, StatedCrs, SystemError};
use crate::formats::table;
use crate::formats::tracer::{Traced, Tracer, Xy};
use crate::formats::wide_edges::WideEdges;

/// The number of steps along each side of the grid with which `--bbox` is projected into a file's
/// CRS.
const WINDOW_STEPS: u32 = 20;
/// A step of that grid is halved this many times to find where it crosses the edge of the map.
const SEAM_BISECTIONS: u32 = 12;

pub(super) struct Column {
    pub name: String,
    /// Whether the file declares the column as text, whatever its values look like.
    pub is_text: bool,
}

/// What a layer's header says, before any row is read.
pub(super) struct LayerSchema {
    pub crs: StatedCrs,
    pub envelope: Option<Envelope>,
    pub columns: Vec<Column>,
}

pub(super) struct Collector {
    pub builder: Builder,
    /// `None` for degrees on WGS84.
    system: Option<Arc<System>>,
    /// A box in the file's coordinates that contains all of `--bbox`, for skipping rows early.
    window: Option<Envelope>,
    /// The `--bbox` itself, which each converted row is checked against.
    bounds: Option<Bounds>,
    /// Whether the file or the user has named the CRS.
    is_settled: bool,
    /// The `--from` system, while the first geometry has yet to show whether the file needs it.
    fallback: Option<Arc<System>>,
    wide_edges: WideEdges,
    strays: Strays,
    /// Whether any row was inside the box or was reported as damaged.
    has_rows: bool,
    /// Whether any coordinate was too large to be degrees.
    needs_system: bool,
    validates: bool,
}

/// Makes an envelope from the first two points, which are its minimum and maximum corners.
pub(super) fn envelope_of(corners: &[Xy]) -> Option<Envelope> {
    let &[min, max, ..] = corners else { return None };
    Some(Envelope::new(min.into(), max.into()))
}

impl Collector {
    pub fn new(layer: LayerSchema, options: &OpenOptions) -> Result<Self, SystemError> {
        let mut builder = Builder::for_records();
        let ResolvedSystem { system, assumption, is_settled } =
            options.table.crs.resolve(&layer.crs, layer.envelope)?;
        if let Some(note) = assumption {
            builder.note(note);
        }
        builder.native.use_system(system.clone());
        let names: Vec<_> = layer.columns.iter().map(|column| column.name.clone()).collect();
        let text_columns: Vec<_> =
            (0..names.len()).filter(|&index| layer.columns[index].is_text).collect();
        let name_column = table::name_column(&names).or(text_columns.first().copied());
        builder.start_table(Header { names, name_column, text_columns, ..Header::default() });
        let bounds = options.part.bounds;
        let is_open = !is_settled && layer.envelope.is_none();
        let fallback = if is_open { options.table.crs.system()? } else { None };
        let window = match bounds {
            Some(bounds) if fallback.is_none() => window_of(bounds, system.as_deref()),
            _ => None,
        };
        Ok(Self {
            builder,
            system,
            window,
            bounds,
            is_settled,
            fallback,
            wide_edges: options.table.crs.wide_edges,
            strays: Strays::default(),
            has_rows: false,
            needs_system: false,
            validates: options.table.validates,
        })
    }

    pub fn window(&self) -> Option<Envelope> {
        self.window
    }

    /// Whether a row with this envelope may lie in `--bbox`. Boxes that only touch count as
    /// overlapping.
    pub fn wants(&self, extent: Envelope) -> bool {
        self.window.is_none_or(|window| {
            extent.min.x <= window.max.x
                && extent.min.y <= window.max.y
                && window.min.x <= extent.max.x
                && window.min.y <= extent.max.y
        })
    }

    /// Adds a row, unless it lies outside `--bbox`. `trace` supplies its geometry, and `number`
    /// identifies it in messages, counting from 1.
    pub fn add(
        &mut self,
        number: u64,
        cells: &[String],
        trace: impl Fn(&mut Tracer) -> Result<(), ShapeError>,
    ) {
        let mut traced = self.convert(&trace);
        if traced.needs_system && self.fallback.is_some() {
            self.system = self.fallback.take();
            self.builder.native.use_system(self.system.clone());
            traced = self.convert(&trace);
        } else if !traced.parts.is_empty() {
            self.fallback = None;
        }
        self.strays.add(self.system.as_deref(), &traced);
        self.needs_system |= traced.needs_system;
        let is_outside = |wanted: Bounds| {
            bounds_of(&traced.parts).is_some_and(|extent| !extent.overlaps(&wanted))
        };
        if self.bounds.is_some_and(is_outside) {
            return;
        }
        self.has_rows = true;
        let geometry = traced.into_geometry(number, &mut self.builder);
        self.builder.add_row(geometry, cells.iter().map(String::as_str));
    }

    fn convert(&self, trace: impl Fn(&mut Tracer) -> Result<(), ShapeError>) -> Traced {
        let mut tracer = Tracer::new(self.system.as_deref())
            .validating(self.validates)
            .with_wide_edges(self.wide_edges);
        if let Err(cause) = trace(&mut tracer) {
            tracer.fault(cause);
        }
        tracer.finish()
    }

    /// Reports damage at feature `number`, after which nothing more can be read.
    pub fn report_fatal_error(&mut self, number: u64, cause: impl Display) {
        self.report_skipped(
            format_args!("feature {number}"),
            format_args!("{cause}; the rest is left out"),
        );
    }

    /// Reports that `what`, such as "rows 7 to 100", could not be read.
    pub fn report_skipped(&mut self, what: impl Display, cause: impl Display) {
        self.has_rows = true;
        self.builder.problem_with(what, cause);
    }

    pub fn finish(self, name: &str) -> Result<Dataset, ReadError> {
        if self.is_settled {
            self.strays.check(self.system.as_deref())?;
        } else if self.needs_system && self.builder.is_empty() {
            return Err(SystemError::NotDegrees.into());
        }
        if self.bounds.is_some() && !self.has_rows {
            return Err(PartError::NothingInBox.into());
        }
        Dataset::from_features(name, self.builder)
    }
}

/// Converts `--bbox` to the file's coordinates. Returns `None` if part of the box cannot be
/// projected, in which case no row can be ruled out early.
fn window_of(bounds: Bounds, system: Option<&System>) -> Option<Envelope> {
    let Some(system) = system else {
        // A file may count longitudes from 0 to 360, so a box that spans the prime meridian or the
        // date line is widened to all longitudes. A box within one hemisphere is used as it is.
        let is_eastern = bounds.west >= 0.0 && bounds.east <= 180.0;
        let is_western = bounds.east < 0.0;
        let [west, east] =
            if is_eastern || is_western { [bounds.west, bounds.east] } else { [-360.0, 360.0] };
        return envelope_of(&[[west, bounds.south], [east, bounds.north]]);
    };
    let mut points = Vec::new();
    for northward in window_fractions() {
        let project = |eastward| Some(system.project(bounds.at(eastward, northward))?.to_untyped());
        points.extend(row_of_window(project)?);
    }
    let window = Envelope::from_points(points);
    // Add a margin of 1%, because the projected edges curve between the grid points.
    Some(window.inflate(window.width() / 100.0, window.height() / 100.0))
}

fn window_fractions() -> impl Iterator<Item = f64> {
    (0..=WINDOW_STEPS).map(|step| f64::from(step) / f64::from(WINDOW_STEPS))
}

/// Projects one row of the grid over `--bbox`. If the row leaves the map at one side and comes back
/// at the other, as at 180° in Web Mercator, it does so in its longest step. That step is therefore
/// narrowed down, which adds the points at both sides of the map.
fn row_of_window(project: impl Fn(f64) -> Option<Point2D<f64>>) -> Option<Vec<Point2D<f64>>> {
    type Sample = (f64, Point2D<f64>);
    let sample = |eastward| Some((eastward, project(eastward)?));
    let length = |[(_, from), (_, to)]: [Sample; 2]| from.distance_to(to);
    let mut samples = window_fractions().map(sample).collect::<Option<Vec<Sample>>>()?;
    let steps = samples.array_windows().copied();
    let [mut west, mut east] = steps.max_by(|&a, &b| length(a).total_cmp(&length(b)))?;
    for _ in 0..SEAM_BISECTIONS {
        let middle = sample(west.0.midpoint(east.0))?;
        if length([west, middle]) > length([middle, east]) {
            east = middle;
        } else {
            west = middle;
        }
    }
    samples.extend([west, east]);
    Some(samples.into_iter().map(|(_, point)| point).collect())
}
