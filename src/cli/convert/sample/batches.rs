//! Collects converted rows into large batches, and fills the gaps that they have for sampled cells.

use std::collections::BTreeMap;
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::super::addition::CellWriter;
use super::super::rows::Chunk;
use super::{Cells, Outcome, Sampler};
use crate::cli::failure::Failure;

/// A batch ends when its rows and their lookups take about this much memory.
const MAX_BATCH_BYTES: usize = 160 << 20;
/// What a row takes besides its text and its cells: its gap, its position and its place in an index.
const ROW_OVERHEAD_BYTES: usize = 96;
/// The rows of a pipe are written when no more have come for this long.
const MAX_PAUSE: Duration = Duration::from_millis(50);
/// No row of a pipe waits longer than this for its batch to fill up.
const MAX_DELAY: Duration = Duration::from_secs(1);
/// The chunks of rows whose finished text is in memory at a time.
const CHUNKS_PER_STEP: usize = 32;

/// How many rows had each outcome, by the index of the sampled file.
type Counts = BTreeMap<(usize, Outcome), u64>;

/// How many rows had an outcome in one of the sampled files.
pub(in crate::cli::convert) struct Tally {
    pub file: String,
    pub outcome: Outcome,
    pub rows: u64,
}

/// Completes the rows that arrive, and passes them to `write` in the same order.
pub(in crate::cli::convert) fn fill_gaps(
    arriving: Receiver<Chunk>,
    samplers: &[Sampler],
    writer: CellWriter,
    is_pipe: bool,
    mut write: impl FnMut(&str) -> Result<(), Failure>,
) -> Result<Vec<Tally>, Failure> {
    let row_bytes = ROW_OVERHEAD_BYTES + samplers.iter().map(Sampler::bytes_per_row).sum::<usize>();
    let mut counts = Counts::new();
    while let Some(batch) = next_batch(&arriving, row_bytes, is_pipe) {
        let mut positions = Vec::new();
        let mut chunks = Vec::new();
        for chunk in &batch {
            chunks.push((chunk, positions.len()));
            positions.extend(chunk.gaps.iter().map(|gap| gap.position));
        }
        let look_up = |sampler| Sampler::look_up(sampler, &positions, writer);
        let cells = samplers.iter().map(look_up).collect::<Result<Vec<_>, _>>()?;
        for step in chunks.chunks(CHUNKS_PER_STEP) {
            let filled = step.par_iter().map(|&(chunk, first)| fill(chunk, first, &cells, writer));
            for (text, own_counts) in filled.collect::<Vec<_>>() {
                write(&text)?;
                for (key, rows) in own_counts {
                    *counts.entry(key).or_default() += rows;
                }
            }
        }
    }
    let tally = |((file, outcome), rows): ((usize, Outcome), u64)| Tally {
        file: samplers[file].name.clone(),
        outcome,
        rows,
    };
    Ok(counts.into_iter().map(tally).collect())
}

/// Waits for the next rows. Returns `None` at the end of the table.
fn next_batch(arriving: &Receiver<Chunk>, row_bytes: usize, is_pipe: bool) -> Option<Vec<Chunk>> {
    let mut next = Some(arriving.recv().ok()?);
    let started = Instant::now();
    let mut batch = Vec::new();
    let mut bytes = 0;
    while let Some(chunk) = next {
        bytes += chunk.text.capacity() + chunk.gaps.len() * row_bytes;
        batch.push(chunk);
        if bytes >= MAX_BATCH_BYTES || is_pipe && started.elapsed() >= MAX_DELAY {
            break;
        }
        next = if is_pipe { arriving.recv_timeout(MAX_PAUSE).ok() } else { arriving.recv().ok() };
    }
    Some(batch)
}

/// Completes a chunk of rows. `first` is the index in the batch of its first gap.
fn fill(chunk: &Chunk, first: usize, cells: &[Cells], writer: CellWriter) -> (String, Counts) {
    let mut text = String::with_capacity(chunk.text.len() * 2);
    let mut counts = Counts::new();
    let mut copied = 0;
    for (index, gap) in (first..).zip(&chunk.gaps) {
        text.push_str(&chunk.text[copied..gap.offset]);
        copied = gap.offset;
        for (file, cells) in cells.iter().enumerate() {
            let outcome = cells.push(index, writer, &mut text);
            if outcome != Outcome::Filled {
                *counts.entry((file, outcome)).or_default() += 1;
            }
        }
    }
    text.push_str(&chunk.text[copied..]);
    (text, counts)
}
