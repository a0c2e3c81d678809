//! `Collector` turns the rows that one query reads into batches of features.

use std::fmt::Display;
use std::iter::repeat;
use std::ops::Range;
use std::time::{Duration, Instant};

use super::Records;
use super::findings::Findings;
use super::placement::Placement;
use super::windows::Windows;
use crate::coords::Bounds;
use crate::features::source::{Description, Query, TakeBatch};
use crate::features::{Builder, Cell, Envelope, FeatureSet, Geometry, Provenance, bounds_of};
use crate::formats::error::ReadError;
use crate::formats::gis::error::ShapeError;
use crate::formats::parallel::{self, SendBatch};
use crate::formats::tracer::{Traced, Tracer};

/// A batch is handed over when it has this many rows, or about this many bytes, or is this old.
const MAX_BATCH_ROWS: usize = 16_384;
const MAX_BATCH_BYTES: usize = 2 << 20;
const MAX_BATCH_TIME: Duration = Duration::from_millis(8);
/// The clock is read whenever this much work has been done. A unit is about a byte of a feature.
const WORK_PER_LOOK_AT_CLOCK: usize = 16 << 10;
/// What passing over a row counts for, in the same unit.
const WORK_PER_ROW: usize = 64;
const BYTES_PER_CELL: usize = 8;

/// Why reading ends before the last row.
pub(in crate::formats::gis) enum Stop {
    /// Whoever asked wants no more.
    Enough,
    Failed(ReadError),
}

impl<E: Into<ReadError>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

/// The place of a file in a layer that is made of several.
pub(in crate::formats::gis) struct Membership<'a> {
    /// Its fields start with those of the file.
    pub layer: &'a Description,
    pub file_name: &'a str,
    /// The number of the file's first row in the layer.
    pub first_row: u64,
    /// The values of the layer's other fields, which are the same in all rows of the file.
    pub added_cells: Vec<Cell<'a>>,
}

/// What a collector reads from.
#[derive(Clone, Copy)]
pub(super) struct Layer<'a> {
    pub records: &'a dyn Records,
    pub description: &'a Description,
    pub placement: &'a Placement,
    pub membership: Option<&'a Membership<'a>>,
}

pub(in crate::formats::gis) struct Collector<'a> {
    layer: Layer<'a>,
    query: &'a Query,
    windows: Windows,
    /// A feature is large if its envelope is longer than this, in the file's units.
    large_size: f64,
    take: TakeBatch<'a>,
    builder: Builder,
    batch_bytes: usize,
    batch_started: Instant,
    /// The work that has been done since the clock was last read.
    work: usize,
    /// Only a sample keeps these.
    findings: Option<Findings>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(layer: Layer<'a>, query: &'a Query, take: TakeBatch<'a>) -> Self {
        Self {
            windows: layer.placement.windows(query.bounds),
            large_size: layer.placement.large_size(query.bounds.or(layer.shown().extent)),
            ..Self::without_box(layer, query, take)
        }
    }

    /// A collector that still lacks what follows from the query's box, which takes time to convert.
    fn without_box(layer: Layer<'a>, query: &'a Query, take: TakeBatch<'a>) -> Self {
        Self {
            layer,
            query,
            windows: Windows::EVERYWHERE,
            large_size: f64::INFINITY,
            take,
            builder: layer.new_builder(query),
            batch_bytes: 0,
            batch_started: Instant::now(),
            work: 0,
            findings: None,
        }
    }

    pub(super) fn for_sample(self, findings: Findings) -> Self {
        Self { findings: Some(findings), ..self }
    }

    /// Reads the rows and hands over the last batch.
    pub(super) fn run(mut self) -> Result<Option<Findings>, ReadError> {
        let outcome = self.layer.records.read(&mut self).and_then(|()| self.hand_over_the_rest());
        match outcome {
            Ok(()) | Err(Stop::Enough) => Ok(self.findings),
            Err(Stop::Failed(cause)) => Err(cause),
        }
    }

    /// Runs tasks on up to this many threads, each with a collector and a state of its own. Their rows
    /// are handed over in the order of the tasks.
    pub fn run_tasks<T: Sync, State: Default>(
        &mut self,
        tasks: &[T],
        threads: usize,
        work: impl Fn(&T, &mut State, &mut Collector) -> Result<(), Stop> + Sync,
    ) -> Result<(), Stop> {
        if self.is_sample() {
            let mut state = State::default();
            return tasks.iter().try_for_each(|task| work(task, &mut state, self));
        }
        self.hand_over_the_rest()?;
        let Self { layer, query, large_size, ref windows, ref mut take, .. } = *self;
        let run = |task: &T, state: &mut State, send: SendBatch<FeatureSet>| {
            let mut collector = Collector {
                windows: windows.clone(),
                large_size,
                ..Collector::without_box(layer, query, send)
            };
            work(task, state, &mut collector).and_then(|()| collector.hand_over_the_rest())
        };
        let blank = || FeatureSet::with_schema(&layer.shown().schema, Provenance::default());
        let flow =
            parallel::in_order(tasks, threads, run, |batch| take(batch.unwrap_or_else(blank)))?;
        if flow.is_break() { Err(Stop::Enough) } else { Ok(()) }
    }

    /// Whether the rows are read to check the layer, which may end after a few of them.
    pub fn is_sample(&self) -> bool {
        self.findings.is_some()
    }

    pub fn query(&self) -> &'a Query {
        self.query
    }

    /// The query's box in the file's coordinates.
    pub fn windows(&self) -> &Windows {
        &self.windows
    }

    /// The number of rows in the layer.
    pub fn count(&self) -> u64 {
        self.layer.description.count
    }

    /// Whether only the first few rows are going to be read, although the query asks for all.
    pub fn is_first_look(&self) -> bool {
        self.findings.as_ref().is_some_and(|findings| findings.is_first_look)
    }

    /// The rows that the query wants, of a file that has `count`.
    pub fn rows(&self, count: u64) -> Range<u64> {
        self.query.rows.as_ref().map_or(0..count, |rows| rows.start.min(count)..rows.end.min(count))
    }

    /// Whether every row is wanted, so that the file is best read from start to end.
    pub fn wants_all_rows(&self) -> bool {
        self.windows.are_everywhere()
            && self.query.thinning.picks_all()
            && self.query.rows.is_none()
    }

    /// For each field, whether the query wants its values.
    pub fn wanted_fields(&self) -> Vec<bool> {
        let fields = self.layer.description.schema.fields.iter();
        fields.map(|field| self.query.columns.includes(field.name())).collect()
    }

    /// Whether a feature of this size is in every sample, or a node of this size may hold one.
    pub fn is_large(&self, envelope: &Envelope) -> bool {
        self.query.keeps_large && envelope.width().max(envelope.height()) > self.large_size
    }

    /// Adds a row, unless it lies outside the query's box. `trace` supplies its geometry. `cells`
    /// has one item for each field, and is not looked at if the row is left out.
    pub fn add<'cell>(
        &mut self,
        row: u64,
        trace: impl FnOnce(&mut Tracer) -> Result<(), ShapeError>,
        cells: impl IntoIterator<Item = Cell<'cell>>,
    ) -> Result<(), Stop> {
        let mut tracer = self.layer.placement.tracer().with_edges(self.layer.records.edges());
        if let Err(cause) = trace(&mut tracer) {
            tracer.fault(cause);
        }
        self.add_traced(row, tracer.finish(), cells)
    }

    /// Like `add`, for a geometry that has been converted already.
    pub fn add_traced<'cell>(
        &mut self,
        row: u64,
        traced: Traced,
        cells: impl IntoIterator<Item = Cell<'cell>>,
    ) -> Result<(), Stop> {
        let system = self.layer.placement.system.as_deref();
        let mut bytes = traced.bytes();
        if let Some(findings) = &mut self.findings {
            findings.add(system, &traced, bytes);
        }
        let is_unplaced = traced.parts.is_empty();
        let is_wanted = match self.query.bounds {
            None => true,
            // A damaged geometry may have been in the box, but a missing one is in no box.
            Some(_) if is_unplaced => traced.fault.is_some(),
            Some(bounds) => overlaps(&traced.parts, &bounds),
        };
        if is_wanted {
            let number = self.layer.records.number_of(row);
            let geometry = traced.into_geometry(number, &mut self.builder);
            self.builder.next_id = self.layer.records.id_of(row);
            let cells = cells.into_iter().inspect(|cell| bytes += cell_bytes(cell));
            if let Some(Membership { first_row, added_cells, .. }) = self.layer.membership {
                let own_count = self.layer.description.schema.fields.len();
                let own_cells = cells.chain(repeat(Cell::Null)).take(own_count);
                #[expect(clippy::map_identity, reason = "it shortens the lifetime of each cell")]
                let cells =
                    own_cells.map(|cell| -> Cell { cell }).chain(added_cells.iter().cloned());
                self.builder.add_record(first_row + row, geometry, cells);
            } else {
                self.builder.add_record(row, geometry, cells);
            }
            self.batch_bytes += bytes;
        }
        self.account_for(WORK_PER_ROW + bytes)
    }

    /// Must be called for the rows or nodes that a reader passes over, so that a query which finds
    /// nothing for a long time can still be given up.
    pub fn pass_over(&mut self, count: usize) -> Result<(), Stop> {
        self.account_for(count.saturating_mul(WORK_PER_ROW))
    }

    /// Reports that a row could not be read.
    pub fn report(&mut self, row: u64, cause: impl Display) {
        self.report_skipped(format_args!("feature {}", self.layer.records.number_of(row)), cause);
    }

    /// Reports damage at a row, after which nothing more can be read.
    pub fn report_fatal_error(&mut self, row: u64, cause: impl Display) {
        self.report(row, format_args!("{cause}; the rest is left out"));
    }

    /// Reports that `what`, such as "rows 7 to 100", could not be read.
    pub fn report_skipped(&mut self, what: impl Display, cause: impl Display) {
        self.builder.problem_with(what, cause);
    }

    /// Records an assumption that the user should know about.
    pub fn note(&mut self, text: String) {
        self.builder.note(text);
    }

    fn account_for(&mut self, work: usize) -> Result<(), Stop> {
        if self.findings.as_ref().is_some_and(Findings::are_enough) {
            self.hand_over()?;
            return Err(Stop::Enough);
        }
        self.work = self.work.saturating_add(work);
        if self.work < WORK_PER_LOOK_AT_CLOCK {
            return Ok(());
        }
        self.work = 0;
        let is_due = self.builder.len() >= MAX_BATCH_ROWS
            || self.batch_bytes >= MAX_BATCH_BYTES
            || self.batch_started.elapsed() >= MAX_BATCH_TIME;
        if is_due { self.hand_over() } else { Ok(()) }
    }

    fn hand_over_the_rest(&mut self) -> Result<(), Stop> {
        let builder = &self.builder;
        let is_blank = builder.is_empty() && builder.problem_count == 0 && builder.notes.is_empty();
        if is_blank { Ok(()) } else { self.hand_over() }
    }

    fn hand_over(&mut self) -> Result<(), Stop> {
        let next = self.layer.new_builder(self.query);
        let builder = std::mem::replace(&mut self.builder, next);
        let flow = (self.take)(builder.finish(&self.layer.shown().provenance.name));
        self.batch_bytes = 0;
        self.batch_started = Instant::now();
        if flow.is_break() { Err(Stop::Enough) } else { Ok(()) }
    }
}

impl<'a> Layer<'a> {
    /// The layer as the user sees it, which may have more files than this one.
    fn shown(self) -> &'a Description {
        self.membership.map_or(self.description, |membership| membership.layer)
    }

    fn new_builder(self, query: &Query) -> Builder {
        let mut builder = Builder::with_schema(&self.shown().schema);
        builder.drops_unplaced = !query.wants_all();
        builder.native.use_system(self.placement.system.clone());
        builder.file_name = self.membership.map(|membership| membership.file_name.into());
        builder
    }
}

/// Whether the box around the parts overlaps `bounds`. One vertex settles that for most features.
fn overlaps(parts: &[Geometry], bounds: &Bounds) -> bool {
    if let [Geometry::Point(position)] = parts {
        return bounds.contains(*position);
    }
    let first = parts.first().and_then(Geometry::first_position);
    first.is_some_and(|position| bounds.contains(position))
        || bounds_of(parts).is_some_and(|own| own.overlaps(bounds))
}

fn cell_bytes(cell: &Cell) -> usize {
    match cell {
        Cell::Text(text) | Cell::Json(text) | Cell::Decimal(text) => BYTES_PER_CELL + text.len(),
        Cell::Binary(bytes) => BYTES_PER_CELL + bytes.len(),
        _ => BYTES_PER_CELL,
    }
}
