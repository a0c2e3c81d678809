//! Answers a query. The row groups that may hold wanted rows are divided into tasks, which several
//! threads read. If a group is damaged, only rows of that group are lost. A failure to read, or a
//! limit, ends the whole query.

use std::ops::Range;
use std::sync::Arc;

use super::columns::Leaves;
use super::error::{GroupFault, LostRows};
use super::index::Whereabouts;
use super::layer::{Layer, Positions};
use super::pages::Allowance;
use super::runs::{self, Runs};
use super::selection::select;
use crate::features::Cell;
use crate::formats::error::ReadError;
use crate::formats::gis::source::{Collector, Node, Records, Stop, Windows};
use crate::formats::parallel;
use crate::formats::tracer::Edges;

/// A task has about this many rows or decompressed bytes at most, which bounds the memory that a
/// thread needs, however large a row group is.
const MAX_TASK_ROWS: u64 = 1 << 17;
const MAX_TASK_BYTES: u64 = 16 << 20;
const MIN_TASK_ROWS: u64 = 1024;

/// What the tasks of one query have in common.
struct Scan<'a> {
    layer: &'a Layer,
    /// For each field, whether its values are wanted.
    wanted_fields: Vec<bool>,
    /// The stored columns of those fields and of the geometry.
    columns: Vec<usize>,
    allowance: Arc<Allowance>,
}

struct Task {
    group: usize,
    /// The rows are counted within the group.
    rows: Range<u64>,
}

/// The group that a thread has read last. Its next task may go on from there.
type OpenGroup = Option<(usize, Leaves)>;

/// Why a task ends early.
enum Interruption {
    Fault(GroupFault),
    Stop(Stop),
}

impl Records for Layer {
    fn read(&self, collector: &mut Collector) -> Result<(), Stop> {
        let scan = Scan::new(self, collector);
        let tasks = scan.tasks(collector)?;
        let threads = parallel::reader_count(self.file.is_remote());
        collector
            .run_tasks(&tasks, threads, |task, open, collector| scan.run(task, open, collector))
    }

    fn nodes(&self, windows: &Windows, limit: usize) -> Result<Option<Vec<Node>>, ReadError> {
        let in_view = |envelope| {
            Some(self.positions.reach_of(envelope)).filter(|reach| windows.overlap(reach))
        };
        Ok(self.index.nodes(limit, in_view))
    }

    fn edges(&self) -> Edges {
        match &self.positions {
            Positions::Geometry(column) => column.edges,
            Positions::Plain(_) => Edges::Planar,
        }
    }

    fn has_measured_extent(&self) -> bool {
        self.index.extent().is_some()
    }
}

impl<'a> Scan<'a> {
    fn new(layer: &'a Layer, collector: &Collector) -> Self {
        let wanted_fields = collector.wanted_fields();
        let mut columns = layer.positions.columns().to_vec();
        for (attribute, &is_wanted) in layer.attributes.iter().zip(&wanted_fields) {
            if is_wanted {
                columns.extend(attribute.columns());
            }
        }
        columns.sort_unstable();
        columns.dedup();
        Self { layer, wanted_fields, columns, allowance: layer.file.allowance() }
    }

    fn tasks(&self, collector: &Collector) -> Result<Vec<Task>, ReadError> {
        let Layer { file, index, positions, .. } = self.layer;
        let windows = collector.windows();
        // A file that has too many rows may still be read in part, so a sample must not refuse it.
        let max_rows = if collector.is_sample() { file.max_rows() } else { u64::MAX };
        let wanted = collector.rows(file.row_count().min(max_rows));
        let mut whole_tasks = Vec::new();
        for (group, rows) in file.group_rows.iter().enumerate() {
            let is_in_view = match index.groups[group].0 {
                Whereabouts::Within(envelope) => windows.overlap(&positions.reach_of(envelope)),
                Whereabouts::Unknown => true,
                Whereabouts::Nowhere => collector.query().bounds.is_none(),
            };
            let start = wanted.start.max(rows.start);
            let end = wanted.end.min(rows.end);
            if is_in_view && start < end {
                whole_tasks.push(Task { group, rows: start - rows.start..end - rows.start });
            }
        }
        let row_count = whole_tasks.iter().map(|task| task.rows.end - task.rows.start).sum();
        file.check_size(row_count, self.columns.len())?;
        if !collector.query().thinning.picks_all() {
            whole_tasks = parallel::spread_out(whole_tasks);
        }
        Ok(whole_tasks.into_iter().flat_map(|task| self.divided(task)).collect())
    }

    fn divided(&self, Task { group, rows }: Task) -> impl Iterator<Item = Task> {
        let metadata = &self.layer.file.groups()[group];
        let sizes = self.columns.iter().map(|&column| metadata.column(column).uncompressed_size());
        let bytes = sizes.map(i64::unsigned_abs).fold(0, u64::saturating_add);
        let row_bytes = (bytes / metadata.num_rows().unsigned_abs()).max(1);
        let max_rows = (MAX_TASK_BYTES / row_bytes).clamp(MIN_TASK_ROWS, MAX_TASK_ROWS);
        let count = rows.end - rows.start;
        let step = count.div_ceil(count.div_ceil(max_rows));
        let starts = rows.clone().step_by(step as usize);
        starts.map(move |start| Task { group, rows: start..rows.end.min(start + step) })
    }

    fn run(
        &self,
        task: &Task,
        open: &mut OpenGroup,
        collector: &mut Collector,
    ) -> Result<(), Stop> {
        let file = &self.layer.file;
        let mut leaves = match open.take() {
            Some((group, leaves)) if group == task.group => leaves,
            _ => file.leaves(task.group, &self.allowance),
        };
        let query = collector.query();
        leaves.pages.keeps_pages =
            !collector.windows().are_everywhere() || query.rows.is_some() || file.is_remote();
        let mut unread = task.rows.clone();
        let cause = match self.read(task.group, &mut unread, &mut leaves, collector) {
            Ok(()) => {
                leaves.pages.release();
                *open = Some((task.group, leaves));
                return Ok(());
            }
            Err(Interruption::Stop(stop)) => return Err(stop),
            Err(Interruption::Fault(fault)) => fault.into_damage()?,
        };
        let lost = LostRows::new(file.group_rows[task.group].start, unread, cause);
        collector.report_skipped(lost.rows(), &lost.cause);
        Ok(())
    }

    /// Reads the wanted rows among `unread`, whose start moves on as they are done.
    fn read(
        &self,
        group: usize,
        unread: &mut Range<u64>,
        leaves: &mut Leaves,
        collector: &mut Collector,
    ) -> Result<(), Interruption> {
        let selected = select(self.layer, group, unread.clone(), leaves, collector)?;
        collector.pass_over((unread.end - unread.start) as usize)?;
        // A sample may end after a few rows.
        if !collector.is_sample() {
            leaves.pages.prefetch(&self.columns, &selected)?;
        }
        for slice in runs::slices(selected, leaves.slice_rows(&self.columns)) {
            leaves.load(&self.columns, &slice)?;
            self.add_rows(group, &slice, leaves, collector)?;
            unread.start = slice.last().map_or(unread.start, |run| run.end);
        }
        Ok(())
    }

    fn add_rows(
        &self,
        group: usize,
        slice: &Runs,
        leaves: &Leaves,
        collector: &mut Collector,
    ) -> Result<(), Stop> {
        let Layer { file, positions, attributes, .. } = self.layer;
        let first_row = file.group_rows[group].start;
        let mut buffers = vec![String::new(); attributes.len()];
        for (index, row) in runs::rows_of(slice).enumerate() {
            let row = first_row + row;
            let fields = attributes.iter().zip(&self.wanted_fields).zip(&mut buffers);
            let cells = fields.map(|((attribute, &is_wanted), buffer)| {
                if is_wanted { attribute.cell(leaves, index, buffer) } else { Cell::Null }
            });
            match positions {
                Positions::Geometry(column) => {
                    collector.add(
                        row,
                        |tracer| column.stored.trace(leaves, index, tracer),
                        cells,
                    )?;
                }
                Positions::Plain(plain) => {
                    plain.add(row, plain.locate(attributes, leaves, index), cells, collector)?;
                }
            }
        }
        Ok(())
    }
}

impl From<GroupFault> for Interruption {
    fn from(fault: GroupFault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Stop> for Interruption {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}
