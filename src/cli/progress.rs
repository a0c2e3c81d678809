//! A progress bar for input that takes a while to read.

use std::io::{self, IsTerminal, Read};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::text::{clean, shortened};

/// A bar that is gone sooner than this is only a flicker.
const PATIENCE: Duration = Duration::from_millis(200);

/// Shows how much of `input` has been read, if stderr is a terminal, until it is dropped.
pub(super) fn watch<R: Read>(input: R, total_bytes: Option<u64>, name: &str) -> impl Read + use<R> {
    let due = io::stderr().is_terminal().then(|| Instant::now() + PATIENCE);
    Watched { input, total_bytes, name: shortened(&clean(name), 30), count: 0, due, bar: None }
}

struct Watched<R> {
    input: R,
    total_bytes: Option<u64>,
    name: String,
    count: u64,
    due: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl<R> Watched<R> {
    fn new_bar(&self) -> ProgressBar {
        let (bar, template) = match self.total_bytes {
            Some(total) => (ProgressBar::new(total), "{msg} [{wide_bar}] {percent}%"),
            None => (ProgressBar::no_length(), "{msg} {decimal_bytes}"),
        };
        let style = ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
        bar.with_style(style.progress_chars("=> "))
            .with_message(self.name.clone())
            .with_finish(ProgressFinish::AndClear)
    }
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.count += count as u64;
        if self.due.take_if(|due| Instant::now() >= *due).is_some() {
            self.bar = Some(self.new_bar());
        }
        if let Some(bar) = &self.bar {
            bar.set_position(self.count);
        }
        Ok(count)
    }
}
