//! Lines into a feed, from a pipe or from a file that grows.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use super::feed::Feed;
use crate::formats::TableOptions;
use crate::formats::live::{GrowingFile, Growth, LineReader, Lines, Report};

const BUFFER_BYTES: usize = 64 << 10;
/// A file is looked at ever more seldom while it is silent. Asking works on network drives,
/// where a system's notifications do not.
const SHORTEST_PAUSE: Duration = Duration::from_millis(20);
const LONGEST_PAUSE: Duration = Duration::from_millis(400);

impl Feed {
    /// Reads lines as `mapglass --follow` does, until the input ends or the layer is dropped.
    /// The id is the field `id`, unless another is named. A bad line is only counted.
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
        Intake::new(self.clone(), reader.map_err(io::Error::other)?).read_to_end(input)
    }
}

/// On a thread of its own. `-` is stdin. The error is that of opening a file.
pub(crate) fn follow(path: &Path, reader: LineReader, feed: Feed) -> io::Result<()> {
    let file = path.is_file().then(|| GrowingFile::open(path)).transpose()?;
    let path = PathBuf::from(path);
    let mut intake = Intake::new(feed, reader);
    thread::spawn(move || {
        let outcome = match file {
            _ if path == Path::new("-") => intake.read_to_end(io::stdin().lock()),
            Some(file) => return intake.keep_reading(file),
            // Opening a named pipe waits for its writer.
            None => File::open(path).and_then(|pipe| intake.read_to_end(pipe)),
        };
        intake.feed.set_error(outcome.err().map(|error| error.to_string()));
    });
    Ok(())
}

struct Intake {
    feed: Feed,
    reader: LineReader,
    line_number: u64,
}

impl Intake {
    fn new(feed: Feed, reader: LineReader) -> Self {
        Self { feed, reader, line_number: 0 }
    }

    fn take(&mut self, line: Result<&str, String>) {
        self.line_number += 1;
        let feed = &self.feed;
        let pass_on = |report| match report {
            Report::Place(feature) => feed.set(*feature),
            Report::Remove(id) => feed.remove(id),
            Report::Note(note) => feed.tell(|tally| tally.note(&note)),
        };
        if let Err(cause) = line.and_then(|line| self.reader.read(line, pass_on)) {
            feed.tell(|tally| tally.count_bad_line(self.line_number, &cause));
        }
    }

    fn read_to_end(&mut self, mut input: impl Read) -> io::Result<()> {
        let mut lines = Lines::default();
        let mut buffer = vec![0; BUFFER_BYTES];
        while !self.feed.is_closed() {
            match input.read(&mut buffer) {
                Ok(0) => break,
                Ok(count) => lines.feed(&buffer[..count], |line| self.take(line)),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        if lines.is_within_line() {
            lines.end_line(|line| self.take(line));
        }
        Ok(())
    }

    /// A line counts once it has its end, since a number that is cut short is a wrong position.
    fn keep_reading(&mut self, mut file: GrowingFile) {
        let mut lines = Lines::default();
        let mut buffer = vec![0; BUFFER_BYTES];
        let mut pause = SHORTEST_PAUSE;
        while !self.feed.is_closed() {
            let growth = file.read(&mut buffer);
            self.feed.set_error(growth.as_ref().err().map(io::Error::to_string));
            match growth {
                Ok(Growth::Bytes(count)) => {
                    lines.feed(&buffer[..count], |line| self.take(line));
                    pause = SHORTEST_PAUSE;
                }
                Ok(Growth::Restart) => {
                    if std::mem::take(&mut lines).is_within_line() {
                        self.take(Err("the file was replaced before the line ended".into()));
                    }
                    self.reader.start_over();
                    self.line_number = 0;
                }
                Ok(Growth::Nothing) | Err(_) => {
                    thread::sleep(pause);
                    pause = LONGEST_PAUSE.min(pause + pause / 8);
                }
            }
        }
    }
}
