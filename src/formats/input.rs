//! [`Input`] is the bytes that a format reads, wherever they come from.

use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::allowance::Allowance;
use super::encoding::{read_lossy, read_more, to_utf8};
use super::incidents::Incidents;
use super::index::{IndexOptions, Stored};
use super::probe::PROBE_BYTES;
pub(super) use super::probe::Probe;
use super::progress::{ProgressHook, ProgressReader};
use super::survey;
use crate::io::sqlite::Database;
use crate::io::{
    Access, Body, Codec, IoError, Limited, Location, Reader, Seekable, SharedBytes, Stream, spool,
};

/// How much of a stream is read ahead to be surveyed, in place of the whole of it.
const SURVEYED_STREAM_BYTES: u64 = 16 << 20;

/// A named source of bytes. Its start can be inspected with `probe` before it is consumed by one of
/// the `into_` methods. It is opened when it is first read.
pub(crate) struct Input {
    /// The name for the layer.
    name: String,
    /// The name whose extension is a hint about the format.
    file_name: String,
    /// Where the bytes are from. Generated text and the sheets of a workbook are from nowhere.
    origin: Option<Location>,
    /// The codecs that the bytes at `origin` have been decompressed with, outermost first.
    codecs: Vec<Codec>,
    access: Access,
    body: Option<Body>,
    /// The bytes that have already been read from a stream.
    start: Vec<u8>,
    incidents: Incidents,
    allowance: Allowance,
    /// `None` until a file has been opened.
    pub(super) stored: Option<Stored>,
    /// `None` if the features must all be held in memory.
    pub(super) index_options: Option<IndexOptions>,
    progress: Option<ProgressHook>,
}

impl Input {
    /// `access` is a guess at how the format will read. A wrong one costs a second request.
    pub fn new(location: Location, access: Access, progress: Option<&ProgressHook>) -> Self {
        Self {
            name: location.name(),
            file_name: location.name(),
            origin: Some(location),
            codecs: Vec::new(),
            access,
            body: None,
            start: Vec::new(),
            incidents: Incidents::default(),
            allowance: Allowance::default(),
            stored: None,
            index_options: None,
            progress: progress.cloned(),
        }
    }

    /// Opens a file, a folder or a named pipe, or stdin if the path is `-`.
    pub fn open(path: &Path, progress: Option<&ProgressHook>) -> io::Result<Self> {
        let mut input = Self::new(Location::from_path(path), Access::Scan, progress);
        input.body()?;
        Ok(input)
    }

    pub fn from_stream(name: &str, stream: impl Read + 'static) -> Self {
        let body = Some(Body::Stream(Stream::new(stream)));
        let nowhere = Self::new(Location::Stdin, Access::Stream, None);
        Self { name: name.into(), file_name: name.into(), origin: None, body, ..nowhere }
    }

    /// Another input that is a part of reading this one, such as a sidecar or a member of an
    /// archive. If reading it fails, so does this one.
    pub(super) fn part(&self, location: Location) -> Self {
        let mut stored = self.stored.clone();
        if let Some(stored) = &mut stored {
            stored.members.push(location.name());
        }
        Self {
            stored,
            incidents: self.incidents.clone(),
            allowance: self.allowance.clone(),
            ..Self::new(location, self.access, self.progress.as_ref())
        }
    }

    /// An input with the same origin, for finding sidecars after `self` has been consumed.
    pub(super) fn without_bytes(&self) -> Self {
        Self {
            progress: self.progress.clone(),
            file_name: self.file_name.clone(),
            origin: self.origin.clone(),
            codecs: self.codecs.clone(),
            access: self.access,
            incidents: self.incidents.clone(),
            allowance: self.allowance.clone(),
            stored: self.stored.clone(),
            index_options: self.index_options.clone(),
            ..Self::from_stream(&self.name, io::empty())
        }
    }

    /// Whether `reopened` gives the same bytes again, without a second download.
    pub(super) fn can_be_reopened(&self) -> bool {
        matches!(self.origin, Some(Location::Path(_) | Location::Member(..))) && !self.is_pipe()
    }

    pub(super) fn reopened(&self) -> Self {
        let stored = Self { body: None, codecs: Vec::new(), ..self.without_bytes() };
        self.codecs.iter().fold(stored, |input, &codec| input.decompressed(codec))
    }

    pub(super) fn decompressed(self, codec: Codec) -> Self {
        let mut input = self.without_bytes();
        input.codecs.push(codec);
        input.body = Some(Body::Stream(Stream::new(codec.decoder(self.into_stream()))));
        input
    }

    pub(super) fn named(self, name: String) -> Self {
        Self { name, ..self }
    }

    pub(super) fn without_progress(self) -> Self {
        Self { progress: None, ..self }
    }

    /// Sets how the input and its sidecars are going to be read, if it has not been opened yet.
    pub(super) fn read_as(self, access: Access) -> Self {
        Self { access, ..self }
    }

    /// The input's name. It may hold control characters, so clean it before showing it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where the bytes are, unless they have been decompressed or generated.
    pub fn location(&self) -> Option<&Location> {
        if self.codecs.is_empty() { self.origin.as_ref() } else { None }
    }

    /// Where the bytes came from, and the codecs that they have been decompressed with since.
    pub(super) fn origin(&self) -> Option<(&Location, &[Codec])> {
        Some((self.origin.as_ref()?, &self.codecs))
    }

    /// The path, if the input is a file or folder on disk and was not unpacked from one.
    pub(super) fn path(&self) -> Option<&Path> {
        self.location()?.path()
    }

    /// The path, or else the name, for use in a suggested command line.
    pub(super) fn path_or_name(&self) -> String {
        self.path().map_or(self.name.clone(), |path| path.to_string_lossy().into())
    }

    pub(super) fn incidents(&self) -> &Incidents {
        &self.incidents
    }

    pub(super) fn allowance(&self) -> &Allowance {
        &self.allowance
    }

    /// Opens the input, unless it is open.
    pub(super) fn body(&mut self) -> Result<&mut Body, IoError> {
        let body = match self.body.take() {
            Some(body) => body,
            None => self.open_as(self.access)?,
        };
        Ok(self.body.insert(body))
    }

    fn open_as(&mut self, access: Access) -> Result<Body, IoError> {
        let Some(location) = &self.origin else {
            return Ok(Body::Stream(Stream::new(io::empty())));
        };
        let is_unpacked = matches!(location, Location::Member(..));
        let opened_at = SystemTime::now();
        let body = location.open(access)?;
        if !is_unpacked {
            let edition = match &body {
                Body::Ranged(bytes) => bytes.server().and_then(|server| server.edition),
                Body::Stream(stream) => stream.edition.clone(),
            };
            let location = location.clone();
            self.stored = Some(Stored { location, edition, opened_at, members: Vec::new() });
        }
        let mut stream = match body {
            Body::Ranged(bytes) => {
                self.allowance.count_file(if is_unpacked { 0 } else { bytes.length() });
                return Ok(Body::Ranged(bytes));
            }
            Body::Stream(stream) if is_unpacked => stream,
            Body::Stream(stream) => self.allowance.count_stream(stream),
        };
        // A URL such as `download?id=7` says less than the name that the server suggests.
        if let Some(suggested) = stream.file_name.take()
            && Path::new(&self.name).extension().is_none()
        {
            self.name.clone_from(&suggested);
            self.file_name = suggested;
        }
        let report = self.progress.as_ref().map(|hook| hook(&self.name, stream.length));
        let inner = self.incidents.failures.watch_stream(stream.reader);
        Ok(Body::Stream(Stream { reader: Box::new(ProgressReader { inner, report }), ..stream }))
    }

    /// Returns the first `count` bytes, or fewer if `is_enough` says so of a stream.
    pub(super) fn peek(&mut self, count: u64, is_enough: fn(&[u8]) -> bool) -> io::Result<&[u8]> {
        self.body()?;
        let start = &mut self.start;
        match &mut self.body {
            Some(Body::Ranged(bytes)) => *start = bytes.read_up_to(0, count)?,
            Some(Body::Stream(stream)) => {
                let mut rest =
                    stream.reader.by_ref().take(count.saturating_sub(start.len() as u64));
                while !is_enough(start) && read_more(&mut rest, start)? > 0 {}
            }
            None => {}
        }
        Ok(&self.start[..self.start.len().min(count as usize)])
    }

    /// Previews the start of the input without consuming it.
    pub(super) fn probe(&mut self) -> io::Result<Probe> {
        self.probe_until(|_| false)
    }

    /// Like `probe`, but stops after the first non-blank line, so that a slow pipe does not block.
    pub(super) fn probe_first_line(&mut self) -> io::Result<Probe> {
        self.probe_until(|start| start.trim_ascii_start().contains(&b'\n'))
    }

    fn probe_until(&mut self, is_enough: fn(&[u8]) -> bool) -> io::Result<Probe> {
        let bytes = self.peek(PROBE_BYTES, is_enough)?.to_vec();
        // Each decompression takes one extension off the name, as in `roads.csv.gz`.
        let mut name = PathBuf::from(&self.file_name);
        for _ in &self.codecs {
            name.set_extension("");
        }
        Probe::new(&name, self.path(), bytes)
    }

    /// Returns a sample of whole lines from all over the input, or all of a small one. The table
    /// reader uses it to decide the order of latitude and longitude. Of a stream, only the first
    /// 16 MB are sampled.
    pub fn survey(&mut self) -> io::Result<String> {
        let bytes: SharedBytes = match self.body()? {
            Body::Ranged(bytes) if bytes.server().is_none() => bytes.clone(),
            _ => {
                // The rows before a damaged place are still wanted, so the error is kept for then.
                if let Err(error) = self.peek(SURVEYED_STREAM_BYTES, |_| false) {
                    self.body = Some(Body::Stream(Stream::new(Failing(error.into()))));
                }
                Arc::new(self.start.clone())
            }
        };
        survey::sample_lines(&bytes)
    }

    /// Whether the bytes come from another program, which may take its time or never end.
    pub fn is_pipe(&self) -> bool {
        match &self.origin {
            Some(Location::Stdin) => true,
            Some(Location::Path(path)) => !path.is_file(),
            Some(Location::Remote(_) | Location::Member(..)) | None => false,
        }
    }

    /// Returns a reader of all the bytes, which yields them as they arrive and has no size limit.
    pub fn into_stream(mut self) -> Box<dyn Read> {
        match self.body().map(|body| std::mem::replace(body, Body::Ranged(Arc::new(Vec::new())))) {
            Ok(Body::Stream(stream)) => Box::new(Cursor::new(self.start).chain(stream.reader)),
            Ok(Body::Ranged(bytes)) => Box::new(self.reader(bytes)),
            Err(error) => Box::new(self.incidents.failures.watch_stream(Failing(error))),
        }
    }

    fn reader(&self, bytes: SharedBytes) -> impl Seekable + use<> {
        let report = self.progress.as_ref().map(|hook| hook(&self.name, Some(bytes.length())));
        ProgressReader { inner: Reader::new(self.incidents.failures.watch_bytes(bytes)), report }
    }

    /// Returns the bytes, to be read at any offset in the way that `access` says. A stream is
    /// copied, unless its location can be opened again by range.
    pub(super) fn into_bytes(mut self, access: Access) -> Result<SharedBytes, IoError> {
        let is_remote = self.location().is_some_and(|location| location.url().is_some());
        let has_tried_ranges = self.access != Access::Stream;
        let should_reopen = match &self.body {
            None => true,
            Some(Body::Ranged(_)) => is_remote && self.access != access,
            // What is viewed may be far too large to copy, so ranges are tried even if the server
            // has not offered them.
            Some(Body::Stream(stream)) => {
                !has_tried_ranges && (stream.offers_ranges || is_remote && access == Access::View)
            }
        };
        if should_reopen {
            self.body = None;
            self.start.clear();
            self.access = access;
        }
        match self.body()? {
            Body::Ranged(bytes) => Ok(bytes.clone()),
            Body::Stream(_) => spool(self.into_stream()),
        }
    }

    /// Returns a seekable reader positioned at the start.
    pub(super) fn into_seekable(self) -> io::Result<Box<dyn Seekable>> {
        let shell = self.without_bytes();
        Ok(Box::new(shell.reader(self.into_bytes(Access::Scan)?)))
    }

    pub(super) fn into_database(self, access: Access) -> Result<Database, IoError> {
        match self.path() {
            Some(path) if path.is_file() => Ok(Database::from_file(path)),
            _ => Ok(Database::from_bytes(self.into_bytes(access)?)),
        }
    }

    /// Returns a size-limited reader of all the bytes.
    pub(super) fn into_limited(self) -> impl Read {
        let failures = self.incidents.failures.clone();
        failures.watch_stream(Limited::new(self.into_stream()))
    }

    /// Returns a reader that yields UTF-8, whatever the input's encoding. It is for a format that
    /// does not hold the text, so its limit is that of the `Allowance`.
    pub(super) fn into_utf8(self) -> io::Result<impl Read> {
        let incidents = self.incidents.clone();
        let allowance = self.allowance.clone();
        to_utf8(incidents.failures.watch_stream(allowance.limit(self.into_stream())))
    }

    pub(super) fn into_text(self) -> io::Result<String> {
        read_lossy(to_utf8(self.into_limited())?)
    }
}

/// A stream that has failed.
struct Failing(IoError);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.clone().into())
    }
}
