//! A file on a web server.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use percent_encoding::percent_decode_str;

use super::archive::Seekable;
use super::limits::MAX_BYTES;
use super::progress::ProgressHook;
use crate::tiles::{Catalog, Download};

/// One request asks for at least the first, and while reading goes straight on, for up to the second.
const READ_AHEAD: [u64; 2] = [64 << 10, 8 << 20];

#[derive(Clone)]
pub(super) struct Remote {
    /// Up to the end of the path.
    address: String,
    /// With its `?`. It may hold a key.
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

    /// The file beside it that differs only in its ending.
    pub fn with_extension(&self, extension: &str) -> Self {
        let stem = self.address.rsplit_once('.').map_or(&*self.address, |(stem, _)| stem);
        Self { address: format!("{stem}.{extension}"), ..self.clone() }
    }

    /// With this added to its path.
    pub fn url_with(&self, extension: &str) -> String {
        format!("{}{extension}{}", self.address, self.query)
    }

    pub fn name(&self) -> String {
        file_name(&self.address).unwrap_or_default()
    }

    /// With `in_parts`, only what is read is downloaded, unless the server has no ranges.
    pub fn open(
        &self,
        in_parts: bool,
        progress: Option<&ProgressHook>,
    ) -> Result<Box<dyn Seekable>, String> {
        let mut report = None;
        let first = self.download(in_parts.then_some(0..READ_AHEAD[0]), &mut |count, length| {
            if let Some(hook) = progress {
                report.get_or_insert_with(|| hook(&self.name(), length))(count);
            }
        })?;
        Ok(match first.full_length {
            None => Box::new(Cursor::new(first.bytes)),
            Some(length) => {
                drop(report);
                let report = progress.map(|hook| hook(&self.name(), None));
                Box::new(Ranges {
                    remote: self.clone(),
                    length,
                    held: first,
                    held_from: 0,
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
        self.catalog.download(&self.url_with(""), range, MAX_BYTES as usize, watch)
    }
}

struct Ranges {
    remote: Remote,
    length: u64,
    held: Download,
    held_from: u64,
    position: u64,
    report: Option<Box<dyn FnMut(u64)>>,
}

impl Ranges {
    fn fetch(&mut self, wanted: u64) -> Result<(), String> {
        let held = self.held.bytes.len() as u64;
        let goes_on = (self.held_from + held..self.held_from + held * 2).contains(&self.position);
        let count =
            wanted.max(if goes_on { held * 2 } else { 0 }).clamp(READ_AHEAD[0], READ_AHEAD[1]);
        let range = self.position..self.length.min(self.position.saturating_add(count));
        let part = self.remote.download(Some(range), &mut |count, _| {
            self.report.iter_mut().for_each(|report| report(count));
        })?;
        if part.edition != self.held.edition || part.bytes.is_empty() {
            return Err("the file changed on the server while it was being read".into());
        }
        self.held = part;
        self.held_from = self.position;
        Ok(())
    }
}

impl Read for Ranges {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.length {
            return Ok(0);
        }
        if !(self.held_from..self.held_from + self.held.bytes.len() as u64).contains(&self.position)
        {
            self.fetch(buffer.len() as u64).map_err(io::Error::other)?;
        }
        let count = (&self.held.bytes[(self.position - self.held_from) as usize..]).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Ranges {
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
