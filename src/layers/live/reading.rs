//! Reads lines from a pipe or a growing file, parses them and sends the results to a feed.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use super::feed::Feed;
use crate::formats::live::{GrowingFile, Growth, LineReader, Lines, Report};
use crate::formats::{ReadError, TableOptions};
use crate::text::os_error;

const BUFFER_BYTES: usize = 64 << 10;
/// A file is polled, with pauses that grow while it does not change. Polling works on network
/// drives, where the operating system's change notifications do not.
const MIN_PAUSE: Duration = Duration::from_millis(20);
const MAX_PAUSE: Duration = Duration::from_millis(400);

impl Feed {
    /// Reads positions line by line, in the formats that `mapglass --follow` accepts. The call
    /// blocks until the input ends or the layer is dropped.
    ///
    /// `id_field` names the field that identifies a feature; the default is `id`. A line that
    /// cannot be parsed is skipped and counted in
    /// [`FeedStatus::bad_lines`](super::FeedStatus::bad_lines). An error in reading `input` is
    /// returned.
    ///
    /// ```
    /// # use mapglass::layers::Layer;
    /// let (mut layer, feed) = Layer::live("fleet", Default::default());
    /// feed.read("bus,lat,lon\n38,51.496,-0.144\n38,51.503,-0.150\n".as_bytes(), Some("bus"))?;
    /// layer.catch_up(std::time::Instant::now());
    /// assert!(layer.feature_set().unwrap().get("38").is_some());
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn read(&self, input: impl Read, id_field: Option<&str>) -> io::Result<()> {
        let reader = LineReader::new(TableOptions::default(), id_field.map(String::from));
        Forwarder::new(self.clone(), reader.map_err(io::Error::other)?).read_to_end(input)
    }
}

/// Starts a thread that reads from `path`, where `-` means stdin. Fails only if a regular file
/// cannot be opened. Later errors are reported through the feed.
pub(crate) fn follow(path: &Path, reader: LineReader, feed: Feed) -> io::Result<()> {
    let file = if path.is_file() { Some(GrowingFile::open(path)?) } else { None };
    let path = PathBuf::from(path);
    let mut forwarder = Forwarder::new(feed, reader);
    thread::spawn(move || {
        let outcome = if path == Path::new("-") {
            forwarder.read_to_end(io::stdin().lock())
        } else if let Some(file) = file {
            return forwarder.poll_file(file);
        } else {
            // Opening a named pipe blocks until it has a writer, so it is done on this thread.
            File::open(path).and_then(|pipe| forwarder.read_to_end(pipe))
        };
        forwarder.feed.set_error(outcome.err().as_ref().map(os_error));
    });
    Ok(())
}

/// Parses lines and forwards what they report to a feed.
struct Forwarder {
    feed: Feed,
    reader: LineReader,
    line_number: u64,
}

impl Forwarder {
    fn new(feed: Feed, reader: LineReader) -> Self {
        Self { feed, reader, line_number: 0 }
    }

    fn handle_line(&mut self, line: Result<&str, impl Into<ReadError>>) {
        self.line_number += 1;
        let feed = &self.feed;
        let forward = |report| match report {
            Report::Place(feature) => feed.set(*feature),
            Report::Remove(id) => feed.remove(id),
            Report::Note(note) => feed.update_stats(|stats| stats.note(&note)),
        };
        let outcome = line.map_err(Into::into).and_then(|line| self.reader.read(line, forward));
        if let Err(cause) = outcome {
            self.count_bad_line(cause);
        }
    }

    fn count_bad_line(&self, cause: impl Display) {
        self.feed.update_stats(|stats| stats.count_bad_line(self.line_number, cause));
    }

    /// Reads a stream until it ends. The last line does not need a newline.
    fn read_to_end(&mut self, mut input: impl Read) -> io::Result<()> {
        let mut lines = Lines::default();
        let mut buffer = vec![0; BUFFER_BYTES];
        while !self.feed.is_closed() {
            match input.read(&mut buffer) {
                Ok(0) => break,
                Ok(count) => lines.feed(&buffer[..count], |line| self.handle_line(line)),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        if lines.is_within_line() {
            lines.end_line(|line| self.handle_line(line));
        }
        if let Err(cause) = self.reader.finish() {
            self.count_bad_line(cause);
        }
        Ok(())
    }

    /// Follows a file as `tail -F` does, until the layer is dropped. A line is read only when its
    /// newline has been written, because a number that is cut short would give a wrong position.
    fn poll_file(&mut self, mut file: GrowingFile) {
        let mut lines = Lines::default();
        let mut buffer = vec![0; BUFFER_BYTES];
        let mut pause = MIN_PAUSE;
        while !self.feed.is_closed() {
            let growth = file.read(&mut buffer);
            self.feed.set_error(growth.as_ref().err().map(os_error));
            match growth {
                Ok(Growth::Bytes(count)) => {
                    lines.feed(&buffer[..count], |line| self.handle_line(line));
                    pause = MIN_PAUSE;
                }
                Ok(Growth::Restart) => {
                    if std::mem::take(&mut lines).is_within_line() {
                        self.line_number += 1;
                        self.count_bad_line("the file was replaced before the line ended");
                    }
                    self.reader.start_over();
                    self.line_number = 0;
                }
                Ok(Growth::Nothing) | Err(_) => {
                    thread::sleep(pause);
                    pause = MAX_PAUSE.min(pause + pause / 8);
                }
            }
        }
    }
}
