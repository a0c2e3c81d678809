//! A progress bar on stderr for input that takes a while to open.
//!
//! Opening consists of steps: an outer step that lasts until the data has been indexed, and a step
//! for each input that is read. A reading step shows a bar. When it ends while another step is
//! still open, the bar becomes an "indexing" spinner. The last step to end clears the line.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::formats::ProgressHook;
use crate::text::{clean, shortened};

/// Nothing is shown for this long, so that a file that opens quickly causes no flicker.
const SHOW_DELAY: Duration = Duration::from_millis(200);
const SPINNER_TICK: Duration = Duration::from_millis(100);
const MAX_NAME_WIDTH: usize = 30;

/// The line on stderr that all steps share.
#[derive(Default)]
struct Line {
    open_steps: usize,
    /// When the bar may first appear. This is `None` while no step is open.
    due: Option<Instant>,
    /// Whether a thread is waiting to show the spinner, for an input that was read too quickly to
    /// get a bar.
    is_spinner_scheduled: bool,
    bar: Option<ProgressBar>,
}

/// One step of opening an input. Dropping the value ends the step.
struct Step {
    line: Arc<Mutex<Line>>,
    name: String,
    /// The size of the input in bytes, if it is known.
    length: Option<u64>,
    bytes_read: u64,
    due: Instant,
    bar: Option<ProgressBar>,
}

/// Returns the hook through which the format readers report their progress, or `None` if stderr is
/// not a terminal or may show the log.
pub(super) fn hook() -> Option<ProgressHook> {
    if !io::stderr().is_terminal() || tracing::enabled!(tracing::Level::INFO) {
        return None;
    }
    let line = Arc::<Mutex<Line>>::default();
    let hook: ProgressHook = Arc::new(move |name, length| {
        let mut shared = lock(&line);
        shared.open_steps += 1;
        let due = *shared.due.get_or_insert_with(|| Instant::now() + SHOW_DELAY);
        let name = shortened(&clean(name), MAX_NAME_WIDTH);
        let mut step = Step { line: line.clone(), name, length, bytes_read: 0, due, bar: None };
        Box::new(move |count| step.advance(count))
    });
    Some(hook)
}

fn lock(line: &Mutex<Line>) -> MutexGuard<'_, Line> {
    line.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Line {
    /// Shows the bar, creating it if needed, in the layout of an indicatif template.
    fn show(&mut self, template: &str, name: &str, length: Option<u64>) -> &ProgressBar {
        let bar = self
            .bar
            .get_or_insert_with(|| ProgressBar::no_length().with_finish(ProgressFinish::AndClear));
        let style = ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
        bar.set_style(style.progress_chars("=> ").tick_chars("|/-\\ "));
        bar.set_length(length.unwrap_or_default());
        bar.set_message(name.to_owned());
        bar
    }

    fn show_indexing(&mut self, name: &str) {
        self.show("{msg} indexing {spinner}", name, None).enable_steady_tick(SPINNER_TICK);
    }
}

impl Step {
    fn advance(&mut self, count: u64) {
        self.bytes_read += count;
        if self.bar.is_none() && Instant::now() >= self.due {
            let template = match self.length {
                Some(1..) => "{msg} [{wide_bar}] {percent}%",
                _ => "{msg} {decimal_bytes}",
            };
            self.bar = Some(lock(&self.line).show(template, &self.name, self.length).clone());
        }
        if let Some(bar) = &self.bar {
            bar.set_position(self.bytes_read);
        }
    }

    /// Starts a thread that shows the spinner when it is due, if the opening is not over by then.
    fn schedule_spinner(&self) {
        let line = self.line.clone();
        let name = self.name.clone();
        let due = self.due;
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(due.saturating_duration_since(Instant::now()));
            let mut line = lock(&line);
            let is_same_opening = line.due == Some(due);
            if is_same_opening && line.bar.is_none() {
                line.show_indexing(&name);
            }
        });
    }
}

impl Drop for Step {
    fn drop(&mut self) {
        let mut line = lock(&self.line);
        line.open_steps -= 1;
        if line.open_steps == 0 {
            *line = Line::default();
        } else if self.bar.is_some() {
            line.show_indexing(&self.name);
        } else if !line.is_spinner_scheduled {
            line.is_spinner_scheduled = true;
            self.schedule_spinner();
        }
    }
}
