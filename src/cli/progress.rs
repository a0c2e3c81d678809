//! A progress bar for input that takes a while to open.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::formats::ProgressHook;
use crate::text::{clean, shortened};

/// A bar that is gone sooner than this is only a flicker.
const PATIENCE: Duration = Duration::from_millis(200);
const TICK: Duration = Duration::from_millis(100);

/// The one line on stderr, which the steps of an opening take in turn.
#[derive(Default)]
struct Line {
    open_steps: usize,
    due: Option<Instant>,
    /// An input was read before a bar was due, and a thread waits to tell of its indexing.
    is_awaited: bool,
    bar: Option<ProgressBar>,
}

struct Step {
    line: Arc<Mutex<Line>>,
    name: String,
    length: Option<u64>,
    done: u64,
    due: Instant,
    bar: Option<ProgressBar>,
}

/// Shows how much of an input has been read, and then that it is being indexed.
/// None unless stderr is a terminal.
pub(super) fn hook() -> Option<ProgressHook> {
    let line = Arc::<Mutex<Line>>::default();
    let hook: ProgressHook = Arc::new(move |name, length| {
        let mut shared = lock(&line);
        shared.open_steps += 1;
        let due = *shared.due.get_or_insert_with(|| Instant::now() + PATIENCE);
        let name = shortened(&clean(name), 30);
        let mut step = Step { line: line.clone(), name, length, done: 0, due, bar: None };
        Box::new(move |count| step.advance(count))
    });
    io::stderr().is_terminal().then_some(hook)
}

fn lock(line: &Mutex<Line>) -> MutexGuard<'_, Line> {
    line.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Line {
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
        self.show("{msg} indexing {spinner}", name, None).enable_steady_tick(TICK);
    }
}

impl Step {
    fn advance(&mut self, count: u64) {
        self.done += count;
        if self.bar.is_none() && Instant::now() >= self.due {
            let template = match self.length {
                Some(1..) => "{msg} [{wide_bar}] {percent}%",
                _ => "{msg} {decimal_bytes}",
            };
            self.bar = Some(lock(&self.line).show(template, &self.name, self.length).clone());
        }
        self.bar.iter().for_each(|bar| bar.set_position(self.done));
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
        } else if !std::mem::replace(&mut line.is_awaited, true) {
            let line = self.line.clone();
            let name = self.name.clone();
            let due = self.due;
            let _ = thread::Builder::new().spawn(move || {
                thread::sleep(due.saturating_duration_since(Instant::now()));
                let mut line = lock(&line);
                if line.due == Some(due) && line.bar.is_none() {
                    line.show_indexing(&name);
                }
            });
        }
    }
}
