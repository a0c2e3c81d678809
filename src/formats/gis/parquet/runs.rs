//! Sets of rows, kept as runs of consecutive rows in ascending order.

use std::ops::Range;

pub(super) type Runs = Vec<Range<u64>>;

/// Adds rows that come after all the others.
pub(super) fn push(runs: &mut Runs, rows: Range<u64>) {
    match runs.last_mut() {
        _ if rows.is_empty() => {}
        Some(last) if last.end == rows.start => last.end = rows.end,
        _ => runs.push(rows),
    }
}

pub(super) fn rows_of(runs: &[Range<u64>]) -> impl Iterator<Item = u64> {
    runs.iter().cloned().flatten()
}

/// Divides the runs into slices of at most `max_rows` rows each.
pub(super) fn slices(runs: Runs, max_rows: u64) -> impl Iterator<Item = Runs> {
    let mut runs = runs.into_iter().peekable();
    std::iter::from_fn(move || {
        let mut slice = Runs::new();
        let mut room = max_rows;
        while room > 0
            && let Some(run) = runs.peek_mut()
        {
            let count = room.min(run.end - run.start);
            push(&mut slice, run.start..run.start + count);
            run.start += count;
            room -= count;
            runs.next_if(Range::is_empty);
        }
        (!slice.is_empty()).then_some(slice)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slices_cut_through_runs_and_lose_no_row() {
        let sliced: Vec<_> = slices(vec![0..2, 5..10, 20..21], 4).collect();
        assert_eq!(sliced, [[0..2, 5..7], [7..10, 20..21]]);
    }
}
