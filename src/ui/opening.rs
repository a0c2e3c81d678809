//! Words the progress of the inputs that are being opened or read again.

use std::time::{Duration, Instant};

use crate::app::{App, Progress};
use crate::text::clean;

/// How often the screen is redrawn to show the progress.
const TICK: Duration = Duration::from_millis(250);
/// A file that is read again more quickly than this is not mentioned, so that one which changes
/// every second does not make the title flicker.
const RELOAD_DELAY: Duration = Duration::from_millis(500);
const BYTES_PER_MEGABYTE: u64 = 1_000_000;

/// A text such as "opening roads.geojson… 35% (+2 more)", or `None` if nothing is being read.
pub(super) fn status(app: &App, now: Instant) -> Option<String> {
    let opening = app.layers().openings.pending();
    let opening =
        opening.map(|job| format!("opening {}…{}", name(&job.spec), share(job.progress())));
    let slow_reloads = app.reloading().iter().filter(|(_, since)| now >= *since + RELOAD_DELAY);
    let reloading = slow_reloads.map(|(spec, _)| format!("reading {} again…", name(spec)));
    let mut all = opening.chain(reloading);
    let first = all.next()?;
    Some(match all.count() {
        0 => first,
        others => format!("{first} (+{others} more)"),
    })
}

pub(super) fn next_change(app: &App, now: Instant) -> Option<Instant> {
    let is_reading =
        app.layers().openings.pending().next().is_some() || !app.reloading().is_empty();
    is_reading.then(|| now + TICK)
}

/// Only the file's name is shown, since the rest of a URL may contain an API key.
fn name(spec: &str) -> String {
    if spec == "-" {
        return "stdin".into();
    }
    let path = spec.split(['?', '#']).next().unwrap_or_default().trim_end_matches('/');
    clean(path.rsplit(['/', '@']).next().unwrap_or_default())
}

fn share(Progress { done, total }: Progress) -> String {
    match total {
        // The work goes on for a moment after the last byte.
        Some(total @ 1..) => format!(" {}%", (done.saturating_mul(100) / total).min(99)),
        _ if done >= BYTES_PER_MEGABYTE => format!(" {} MB", done / BYTES_PER_MEGABYTE),
        _ => String::new(),
    }
}
