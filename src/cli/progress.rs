//! A progress bar for input that takes a while to read.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::formats::ProgressHook;
use crate::text::{clean, shortened};

/// A bar that is gone sooner than this is only a flicker.
const PATIENCE: Duration = Duration::from_millis(200);

/// Shows how much of an input has been read, until it is closed. None unless stderr is a terminal.
pub(super) fn hook() -> Option<ProgressHook> {
    let hook: ProgressHook = Arc::new(|name, length| {
        let name = shortened(&clean(name), 30);
        let due = Instant::now() + PATIENCE;
        let (mut bytes_read, mut bar) = (0, None);
        Box::new(move |count| {
            bytes_read += count;
            if Instant::now() >= due {
                bar.get_or_insert_with(|| new_bar(&name, length)).set_position(bytes_read);
            }
        })
    });
    io::stderr().is_terminal().then_some(hook)
}

fn new_bar(name: &str, length: Option<u64>) -> ProgressBar {
    let (bar, template) = match length.filter(|&length| length > 0) {
        Some(length) => (ProgressBar::new(length), "{msg} [{wide_bar}] {percent}%"),
        None => (ProgressBar::no_length(), "{msg} {decimal_bytes}"),
    };
    let style = ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
    bar.with_style(style.progress_chars("=> "))
        .with_message(name.to_owned())
        .with_finish(ProgressFinish::AndClear)
}
