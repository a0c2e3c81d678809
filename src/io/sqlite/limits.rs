//! Limits what reading a database may cost. A view or a generated column is a program that comes
//! with the file, and it may run for ever or make values of any size.
//!
//! Each limit grows with the file, so that only a query which far outgrows its data meets one.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rusqlite::Connection;
use rusqlite::limits::Limit;

use crate::io::query_limit::MAX_MEMORY_BYTES;

/// The queries that open a file, or that read one tile, may take this many steps of SQLite's virtual
/// machine, plus `STEPS_PER_BYTE` for each byte of the file. Reading a table takes under 3 per byte.
const BASE_STEPS: u64 = 10_000_000;
const STEPS_PER_BYTE: u64 = 200;
/// One step may go through a long value, so the time is limited too.
const BASE_TIME: Duration = Duration::from_millis(1500);
const MICROSECONDS_PER_BYTE: u64 = 2;
/// How many steps pass between two looks at the limits.
pub(super) const STEPS_PER_CHECK: u16 = 200;
/// No value may be longer than this plus twice the file. A text may grow when it becomes UTF-8.
const BASE_VALUE_BYTES: u64 = 64 << 10;
/// Matching takes as long as the lengths of the pattern and the text multiplied.
const MAX_PATTERN_BYTES: i32 = 1000;

static IS_MEMORY_LIMITED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// How long this thread has waited for the pages of databases, which does not count as work.
    static WAITED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// Limits the memory of SQLite. That applies to the whole process, so only the command asks for it.
/// A program that embeds the map may have databases of its own.
pub(crate) fn limit_memory() {
    IS_MEMORY_LIMITED.store(true, Relaxed);
}

pub(super) fn limit_sizes(connection: &Connection, file_bytes: u64) -> rusqlite::Result<()> {
    let length = file_bytes.saturating_mul(2).saturating_add(BASE_VALUE_BYTES);
    connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, length.try_into().unwrap_or(i32::MAX))?;
    connection.set_limit(Limit::SQLITE_LIMIT_LIKE_PATTERN_LENGTH, MAX_PATTERN_BYTES)?;
    if IS_MEMORY_LIMITED.load(Relaxed) {
        let sql = format!("PRAGMA hard_heap_limit = {MAX_MEMORY_BYTES}");
        connection.query_row(&sql, [], |_| Ok(()))?;
    }
    Ok(())
}

/// Runs `fetch`, without counting its time against any query. Calls may be nested.
pub(crate) fn off_the_clock<T>(fetch: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let waited_before = WAITED.get();
    let outcome = fetch();
    WAITED.set(waited_before + start.elapsed());
    outcome
}

/// The work that is left for the queries of one connection on one thread.
pub(super) struct Allowance {
    steps_left: u64,
    time: Duration,
    spent: Duration,
    /// The longest time between two checks is forgiven, since the program may have been suspended.
    longest: Duration,
    checked_at: Instant,
    /// The value of `WAITED` at that moment.
    waited: Duration,
}

impl Allowance {
    pub fn for_file(file_bytes: u64) -> Self {
        let extra_time = Duration::from_micros(file_bytes.saturating_mul(MICROSECONDS_PER_BYTE));
        Self {
            steps_left: file_bytes.saturating_mul(STEPS_PER_BYTE).saturating_add(BASE_STEPS),
            time: BASE_TIME + extra_time,
            spent: Duration::ZERO,
            longest: Duration::ZERO,
            checked_at: Instant::now(),
            waited: WAITED.get(),
        }
    }

    /// Accounts for the steps since the last call, and returns whether the allowance is used up.
    pub fn check(&mut self) -> bool {
        let now = Instant::now();
        let waiting = WAITED.get().saturating_sub(self.waited);
        let working = (now - self.checked_at).saturating_sub(waiting);
        self.checked_at = now;
        self.waited = WAITED.get();
        self.spent += working;
        self.longest = self.longest.max(working);
        self.steps_left = self.steps_left.saturating_sub(STEPS_PER_CHECK.into());
        self.steps_left == 0 || self.spent - self.longest > self.time
    }
}
