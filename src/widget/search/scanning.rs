//! Reads the names and keys of a large layer, and keeps the best matches.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::coords::Bounds;
use crate::features::source::{Columns, Query, ScanError};
use crate::features::{Found, NameQuery};
use crate::widget::inquiry::{Replier, Watch};
use crate::widget::selection::Selection;

/// Work that costs downloads or cannot be given up starts only after this pause in the typing.
const TYPING_PAUSE: Duration = Duration::from_millis(300);
/// The matches so far are sent at most this often.
const REPLY_INTERVAL: Duration = Duration::from_millis(150);
/// Surroundings that take up more of the source's extent than this are not searched separately.
const MAX_NEARBY_SHARE: f64 = 0.25;

/// A look-up by id may read a whole source and cannot be given up, so only one runs at a time.
static ID_LOOKUP: Mutex<()> = Mutex::new(());

#[derive(Clone, PartialEq)]
pub(super) enum Sought {
    Name(NameQuery),
    Id(String),
}

/// The matches for each of several things that are sought.
pub(super) type Matches = Vec<Vec<Found>>;

/// Answers in the background. The `surroundings` are searched first, since the index finds their
/// features quickly and the user most likely means one of them.
pub(super) fn search_nearby_first(
    selection: &Selection,
    sought: &[Sought],
    surroundings: Bounds,
    replier: &Replier<Matches>,
) -> Result<Matches, ScanError> {
    let description = selection.source().describe();
    if description.is_remote || sought.iter().any(|one| matches!(one, Sought::Id(_))) {
        thread::sleep(TYPING_PAUSE);
    }
    let mut matches = look_up_ids(selection, sought, replier)?;
    let mut next_reply = Instant::now();
    let mut send_now_and_then = |matches: &Matches| {
        if Instant::now() >= next_reply && matches.iter().any(|found| !found.is_empty()) {
            replier.send_partial(matches.clone());
            next_reply = Instant::now() + REPLY_INTERVAL;
        }
    };
    let is_a_part = description.extent.is_some_and(|extent| {
        let shared = |low: f64, high: f64, whole: f64| ((high - low) / whole).min(1.0);
        let Bounds { west, south, east, north } = surroundings;
        shared(west, east, extent.east - extent.west)
            * shared(south, north, extent.north - extent.south)
            < MAX_NEARBY_SHARE
    });
    if description.has_index && is_a_part {
        let nearby = Some(surroundings);
        scan(selection, sought, nearby, &Uncounted(replier), &mut matches, &mut send_now_and_then)?;
        replier.send_partial(matches.clone());
    }
    scan(selection, sought, None, replier, &mut matches, &mut send_now_and_then)?;
    Ok(matches)
}

/// Lets a scan be given up, but does not count its rows as progress.
struct Uncounted<'a>(&'a dyn Watch);

impl Watch for Uncounted<'_> {
    fn count(&self, _: usize) -> ControlFlow<()> {
        self.0.count(0)
    }
}

pub(super) fn search(
    selection: &Selection,
    sought: &[Sought],
    watch: &dyn Watch,
) -> Result<Matches, ScanError> {
    let mut matches = look_up_ids(selection, sought, watch)?;
    scan(selection, sought, None, watch, &mut matches, &mut |_| {})?;
    Ok(matches)
}

fn look_up_ids(
    selection: &Selection,
    sought: &[Sought],
    watch: &dyn Watch,
) -> Result<Matches, ScanError> {
    let look_up = |one: &Sought| {
        let Sought::Id(text) = one else { return Ok(Vec::new()) };
        let _turn = ID_LOOKUP.lock().unwrap_or_else(PoisonError::into_inner);
        let found = selection.feature_with_id(text, watch)?;
        Ok(found.and_then(|(row, feature)| Found::by_id(text, row, feature)).into_iter().collect())
    };
    sought.iter().map(look_up).collect()
}

/// Adds the matches of the names that are sought, and calls `on_batch` with all so far.
fn scan(
    selection: &Selection,
    sought: &[Sought],
    bounds: Option<Bounds>,
    watch: &dyn Watch,
    matches: &mut Matches,
    on_batch: &mut dyn FnMut(&Matches),
) -> Result<(), ScanError> {
    if !sought.iter().any(|one| matches!(one, Sought::Name(_))) {
        return Ok(());
    }
    let columns = Columns::Named(selection.source().describe().schema.searched_fields());
    selection.scan(Query { bounds, columns, ..Query::default() }, watch, |batch| {
        for (one, found) in sought.iter().zip(matches.iter_mut()) {
            if let Sought::Name(query) = one {
                query.add_matches(&batch, found);
            }
        }
        on_batch(matches);
        ControlFlow::Continue(())
    })
}
