//! Reads a file on a web server, either in one download or on demand with HTTP range requests.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use percent_encoding::percent_decode_str;

use super::archive::Seekable;
use super::limits::MAX_BYTES;
use super::progress::ProgressHook;
use crate::tiles::{Catalog, Download};

/// The minimum size of a range request.
const MIN_REQUEST_BYTES: u64 = 64 << 10;
/// While the file is read sequentially, each request doubles in size up to this maximum.
const MAX_REQUEST_BYTES: u64 = 8 << 20;

/// The URL of a file, and the means to download it.
#[derive(Clone)]
pub(super) struct Remote {
    /// The URL up to the end of its path.
    address: String,
    /// The query, including the `?`. It may hold an API key, so it must not appear in messages.
    query: String,
    catalog: Catalog,
}

/// The name of the file that an http or https URL ends in.
pub(super) fn file_name(url: &str) -> Option<String> {
    let rest = url.strip_prefix("https://").or(url.strip_prefix("http://"))?;
    let (_, path) = rest.split(['?', '#']).next()?.split_once('/')?;
    Some(percent_decode_str(path.rsplit('/').next()?).decode_utf8_lossy().into())
}

impl Remote {
    pub fn new(url: &str, catalog: &Catalog) -> Self {
        let url = url.split('#').next().unwrap_or(url);
        let (address, query) = url.split_at(url.find('?').unwrap_or(url.len()));
        Self { address: address.into(), query: query.into(), catalog: catalog.clone() }
    }

    /// The neighbouring file that has the same stem and this extension.
    pub fn with_extension(&self, extension: &str) -> Self {
        let stem = self.address.rsplit_once('.').map_or(&*self.address, |(stem, _)| stem);
        Self { address: format!("{stem}.{extension}"), ..self.clone() }
    }

    /// The full URL with `suffix`, such as `.ovr`, appended to its path.
    pub fn url_with_suffix(&self, suffix: &str) -> String {
        format!("{}{suffix}{}", self.address, self.query)
    }

    pub fn name(&self) -> String {
        file_name(&self.address).unwrap_or_default()
    }

    /// Opens the file. With `in_parts`, only the parts that are read are downloaded, unless the
    /// server does not support range requests.
    pub fn open(
        &self,
        in_parts: bool,
        progress: Option<&ProgressHook>,
    ) -> Result<Box<dyn Seekable>, String> {
        let mut report = None;
        let range = in_parts.then_some(0..MIN_REQUEST_BYTES);
        let first = self.download(range, &mut |count, length| {
            if let Some(hook) = progress {
                report.get_or_insert_with(|| hook(&self.name(), length))(count);
            }
        })?;
        Ok(match first.full_length {
            // The response was the whole file, not a range of it.
            None => Box::new(Cursor::new(first.bytes)),
            Some(length) => {
                drop(report);
                let report = progress.map(|hook| hook(&self.name(), None));
                Box::new(RangeReader {
                    remote: self.clone(),
                    length,
                    buffered: first,
                    buffer_start: 0,
                    position: 0,
                    report,
                })
            }
        })
    }

    fn download(
        &self,
        range: Option<Range<u64>>,
        watch: &mut dyn FnMut(u64, Option<u64>),
    ) -> Result<Download, String> {
        self.catalog.download(&self.url_with_suffix(""), range, MAX_BYTES as usize, watch)
    }
}

/// A seekable reader that downloads a range whenever it is read outside the last one.
struct RangeReader {
    remote: Remote,
    length: u64,
    /// The range that was downloaded last.
    buffered: Download,
    /// The offset of that range in the file.
    buffer_start: u64,
    position: u64,
    report: Option<Box<dyn FnMut(u64)>>,
}

impl RangeReader {
    /// Replaces the buffer with a range that starts at the current position.
    fn fetch(&mut self, wanted: u64) -> Result<(), String> {
        let buffer_length = self.buffered.bytes.len() as u64;
        let buffer_end = self.buffer_start + buffer_length;
        let is_sequential = (buffer_end..buffer_end + buffer_length).contains(&self.position);
        let read_ahead = if is_sequential { buffer_length * 2 } else { 0 };
        let count = wanted.max(read_ahead).clamp(MIN_REQUEST_BYTES, MAX_REQUEST_BYTES);
        let range = self.position..self.length.min(self.position.saturating_add(count));
        let part = self.remote.download(Some(range), &mut |count, _| {
            if let Some(report) = &mut self.report {
                report(count);
            }
        })?;
        if part.edition != self.buffered.edition || part.bytes.is_empty() {
            return Err("the file changed on the server while it was being read".into());
        }
        self.buffered = part;
        self.buffer_start = self.position;
        Ok(())
    }
}

impl Read for RangeReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.length {
            return Ok(0);
        }
        let buffer_end = self.buffer_start + self.buffered.bytes.len() as u64;
        if !(self.buffer_start..buffer_end).contains(&self.position) {
            self.fetch(buffer.len() as u64).map_err(io::Error::other)?;
        }
        let count =
            (&self.buffered.bytes[(self.position - self.buffer_start) as usize..]).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for RangeReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
