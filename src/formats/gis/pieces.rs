//! Reads the records of a binary file in few large reads, whether they follow each other or an index
//! has picked them.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Mutex;
use std::thread;

use super::error::{Damage, RecordError};
use crate::formats::limits::MAX_BYTES;
use crate::io::{IoError, SharedBytes};

/// Records that follow each other are read ahead, in steps that double from the first to the second.
const MIN_BYTES_AHEAD: u64 = 1 << 10;
const MAX_BYTES_AHEAD: u64 = 256 << 10;
/// Where a file gives no count, it is estimated from the records in this many bytes.
const COUNTED_BYTES: u64 = 1 << 20;
/// How many requests are sent to a server at once.
const PARALLEL_REQUESTS: usize = 8;

/// How planned ranges are grouped into reads.
struct Grouping {
    /// Ranges that are no further apart than this are read together, with the bytes between them.
    max_gap: u64,
    /// The most bytes and reads that are fetched before the first of them is used.
    max_bytes: u64,
    max_reads: usize,
}

const ON_DISK: Grouping = Grouping { max_gap: 4 << 10, max_bytes: 256 << 10, max_reads: 256 };
const ON_SERVER: Grouping =
    Grouping { max_gap: 16 << 10, max_bytes: 4 << 20, max_reads: 2 * PARALLEL_REQUESTS };

/// A file that is read both from start to end and through an index. On a server, the two are fetched
/// and cached differently.
pub(super) struct RecordFile {
    for_scans: SharedBytes,
    for_lookups: SharedBytes,
}

impl RecordFile {
    pub fn new(bytes: SharedBytes) -> Self {
        Self {
            for_lookups: bytes.for_lookups(0).unwrap_or_else(|| bytes.clone()),
            for_scans: bytes,
        }
    }

    pub fn length(&self) -> u64 {
        self.for_scans.length()
    }

    pub fn is_remote(&self) -> bool {
        self.for_scans.server().is_some()
    }

    /// A reader that is going to move forward without long jumps.
    pub fn scan(&self) -> Pieces<'_> {
        Pieces::new(&self.for_scans)
    }

    pub fn lookups(&self) -> Pieces<'_> {
        Pieces::new(&self.for_lookups)
    }

    pub fn reader(&self, is_scan: bool) -> Pieces<'_> {
        if is_scan { self.scan() } else { self.lookups() }
    }

    /// Counts the records from an offset on in a small file, and estimates those of a large one from
    /// its start. `end_of` gives the end of the record at an offset.
    pub fn estimate_count(
        &self,
        start: u64,
        end_of: impl Fn(&mut Pieces, u64) -> Result<u64, RecordError>,
    ) -> Result<u64, RecordError> {
        let mut file = self.scan();
        let mut offset = start;
        let mut count = 0;
        while offset < self.length() {
            if offset - start > COUNTED_BYTES {
                return Ok((self.length() - start).saturating_mul(count) / (offset - start));
            }
            offset = match end_of(&mut file, offset) {
                Err(RecordError::Damaged(_)) => break,
                end => end?,
            };
            count += 1;
        }
        Ok(count)
    }
}

/// One reader of a file, with the pieces that it has in memory.
pub(super) struct Pieces<'a> {
    file: &'a SharedBytes,
    length: u64,
    /// The ranges that are going to be asked for, in that order.
    planned: VecDeque<Range<u64>>,
    /// The planned ranges that were fetched last, sorted by their offsets.
    fetched: Vec<Piece>,
    /// The index in `fetched` of the piece that was used last.
    current: usize,
    /// The latest read that was not planned.
    unplanned: Piece,
}

#[derive(Default)]
struct Piece {
    offset: u64,
    bytes: Vec<u8>,
}

impl Piece {
    fn end(&self) -> u64 {
        self.offset + self.bytes.len() as u64
    }

    fn holds(&self, range: &Range<u64>) -> bool {
        self.offset <= range.start && range.end <= self.end()
    }

    fn part(&self, range: Range<u64>) -> &[u8] {
        &self.bytes[(range.start - self.offset) as usize..(range.end - self.offset) as usize]
    }
}

impl<'a> Pieces<'a> {
    fn new(file: &'a SharedBytes) -> Self {
        Self {
            file,
            length: file.length(),
            planned: VecDeque::new(),
            fetched: Vec::new(),
            current: 0,
            unplanned: Piece::default(),
        }
    }

    /// Announces the ranges that `get` is going to be asked for, in that order. They need not be
    /// exact, and some may be skipped.
    pub fn plan(&mut self, ranges: impl IntoIterator<Item = Range<u64>>) {
        self.planned.clear();
        let within_file = |range: Range<u64>| range.start..range.end.min(self.length);
        self.planned.extend(ranges.into_iter().map(within_file).filter(|range| !range.is_empty()));
    }

    /// Returns `count` bytes from `offset` on. A false count in a damaged file allocates nothing.
    pub fn get(&mut self, offset: u64, count: usize) -> Result<&[u8], RecordError> {
        if count as u64 > MAX_BYTES {
            return Err(Damage::TooLong { length: count }.into());
        }
        let range = offset..offset.saturating_add(count as u64);
        if range.end > self.length {
            return Err(Damage::CutShort.into());
        }
        if !self.unplanned.holds(&range) {
            if self.find_fetched(&range) || self.fetch_planned(&range)? {
                return Ok(self.fetched[self.current].part(range));
            }
            self.read_unplanned(&range)?;
        }
        Ok(self.unplanned.part(range))
    }

    pub fn array<const N: usize>(&mut self, offset: u64) -> Result<[u8; N], RecordError> {
        Ok(*self.get(offset, N)?.first_chunk().ok_or(Damage::CutShort)?)
    }

    fn find_fetched(&mut self, range: &Range<u64>) -> bool {
        let holds = |piece: &Piece| piece.holds(range);
        if !self.fetched.get(self.current).is_some_and(holds) {
            let after = self.fetched.partition_point(|piece| piece.offset <= range.start);
            self.current = after.saturating_sub(1);
        }
        self.fetched.get(self.current).is_some_and(holds)
    }

    /// Fetches the planned range that holds this one, if there is one, and some of those after it.
    fn fetch_planned(&mut self, range: &Range<u64>) -> Result<bool, IoError> {
        let holds = |planned: &Range<u64>| planned.start <= range.start && range.end <= planned.end;
        let Some(first) = self.planned.iter().position(holds) else { return Ok(false) };
        self.planned.drain(..first);
        let is_remote = self.file.server().is_some();
        let reads = self.next_reads(if is_remote { &ON_SERVER } else { &ON_DISK });
        self.fetched.resize_with(reads.len(), Piece::default);
        for (piece, read) in self.fetched.iter_mut().zip(reads) {
            let count = (read.end - read.start) as usize;
            piece.offset = read.start;
            piece.bytes.resize(count, 0);
            piece.bytes.shrink_to(2 * count);
        }
        let threads = if is_remote { PARALLEL_REQUESTS.min(self.fetched.len()) } else { 1 };
        fill(self.file, &mut self.fetched, threads).inspect_err(|_| self.fetched.clear())?;
        self.fetched.sort_by_key(|piece| piece.offset);
        Ok(self.find_fetched(range))
    }

    /// Takes ranges off the front of the plan, and joins those that are close.
    fn next_reads(&mut self, grouping: &Grouping) -> Vec<Range<u64>> {
        let mut reads = Vec::<Range<u64>>::new();
        let mut total = 0;
        while total < grouping.max_bytes
            && let Some(next) = self.planned.front()
        {
            // A longer range may be a false one, so it is left to be read when its length is known.
            let end = next.end.min(next.start + grouping.max_bytes);
            let is_full = reads.len() == grouping.max_reads;
            match reads.last_mut() {
                Some(last) if (last.start..=last.end + grouping.max_gap).contains(&next.start) => {
                    total += end.saturating_sub(last.end);
                    last.end = last.end.max(end);
                }
                _ if is_full => break,
                _ => {
                    total += end - next.start;
                    reads.push(next.start..end);
                }
            }
            self.planned.pop_front();
        }
        reads
    }

    fn read_unplanned(&mut self, range: &Range<u64>) -> Result<(), IoError> {
        let piece = &mut self.unplanned;
        let last_count = piece.bytes.len() as u64;
        let follows_on = (piece.offset..=piece.end() + last_count).contains(&range.start);
        let ahead = if follows_on { 2 * last_count } else { 0 };
        let ahead = ahead.clamp(MIN_BYTES_AHEAD, MAX_BYTES_AHEAD);
        let end = range.end.max(range.start + ahead).min(self.length);
        piece.offset = range.start;
        piece.bytes.resize((end - range.start) as usize, 0);
        self.file.read_at(piece.offset, &mut piece.bytes).inspect_err(|_| piece.bytes.clear())
    }
}

/// Reads the bytes of each piece, on this many threads.
fn fill(file: &SharedBytes, pieces: &mut [Piece], threads: usize) -> Result<(), IoError> {
    let queue = Mutex::new(pieces.iter_mut());
    let next = || queue.lock().ok()?.next();
    let work = || {
        std::iter::from_fn(next).try_for_each(|piece| file.read_at(piece.offset, &mut piece.bytes))
    };
    thread::scope(|scope| {
        // If no thread can be started, this one does all the work.
        let start = |_| thread::Builder::new().spawn_scoped(scope, work).ok();
        let helpers: Vec<_> = (1..threads).filter_map(start).collect();
        work()?;
        helpers.into_iter().try_for_each(|helper| {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn any_plan_gives_the_right_bytes() {
        let mut random = fastrand::Rng::with_seed(1);
        let content: Vec<_> = (0..1_000_000).map(|_| random.u8(..)).collect();
        let file = RecordFile::new(Arc::new(content.clone()));
        let mut pieces = file.lookups();
        for round in 0..20 {
            let mut starts: Vec<_> = (0..600).map(|_| random.u64(..999_000)).collect();
            if round % 2 == 0 {
                starts.sort_unstable();
            }
            pieces.plan(starts.iter().map(|&start| start..start + 500));
            for &start in starts.iter().step_by(round % 3 + 1) {
                let count = random.usize(..600);
                assert_eq!(pieces.get(start, count).unwrap(), &content[start as usize..][..count]);
            }
        }
        assert!(matches!(pieces.get(999_999, 2), Err(RecordError::Damaged(Damage::CutShort))));
    }
}
