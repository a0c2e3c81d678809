//! The bytes that a format reads, wherever they come from.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::{Archive, Seekable};
use super::encoding::to_utf8;
use super::limits::Limited;

/// Enough to see past the blank lines and comments that a file may start with.
const PROBE_BYTES: u64 = 64 << 10;

/// Called with an input's name and length. What it returns is told the size of each read, and
/// is dropped when the input is closed.
pub(crate) type ProgressHook = Arc<dyn Fn(&str, Option<u64>) -> Box<dyn FnMut(u64)> + Send + Sync>;

pub(crate) struct Input {
    name: String,
    origin: Origin,
    /// What probing has taken from the start of `body`.
    start: Vec<u8>,
    body: Body,
}

/// Where an input lies, and so where its sidecar files are.
#[derive(Clone)]
enum Origin {
    Nowhere,
    Path(PathBuf),
    /// Unpacked from one file; the path is that file's without its last ending.
    Beside(PathBuf),
    Member(Archive, PathBuf),
}

enum Body {
    Stream(Box<dyn Read>),
    Seekable(Box<dyn Seekable>),
}

/// What a format sees of an input, to tell whether it is its own.
pub(super) struct Probe {
    /// If it can be opened again by a path, which a pipe cannot.
    pub path: Option<PathBuf>,
    /// The first bytes.
    pub bytes: Vec<u8>,
    /// The same as text, without leading blanks.
    pub text: String,
}

impl Probe {
    /// Whether it holds nothing but blanks.
    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && (self.bytes.len() as u64) < PROBE_BYTES
    }
}

impl Input {
    /// A file, a folder, a pipe, or stdin for `-`. Nothing is read yet.
    pub fn open(path: &Path, progress: Option<&ProgressHook>) -> io::Result<Self> {
        let watch = |name: &str, length| progress.map(|hook| hook(name, length));
        if path == Path::new("-") {
            let stdin = Watched { inner: io::stdin(), report: watch("stdin", None) };
            return Ok(Self::of_stream("stdin", stdin));
        }
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        let origin = Origin::Path(path.into());
        if path.is_dir() {
            return Ok(Self { origin, ..Self::of_stream(&name, io::empty()) });
        }
        let file = File::open(path)?;
        let length = Some(file.metadata()?).filter(|about| about.is_file()).map(|it| it.len());
        let file = Watched { inner: file, report: watch(&name, length) };
        if length.is_none() {
            return Ok(Self::of_stream(&name, file));
        }
        let body = Body::Seekable(Box::new(file));
        Ok(Self { name: name.into(), origin, start: Vec::new(), body })
    }

    pub fn of_stream(name: &str, stream: impl Read + 'static) -> Self {
        let body = Body::Stream(Box::new(stream));
        Self { name: name.into(), origin: Origin::Nowhere, start: Vec::new(), body }
    }

    pub(super) fn of_member(archive: &Archive, member: &str) -> io::Result<Self> {
        let body = Body::Seekable(Box::new(Cursor::new(archive.read(member)?)));
        let origin = Origin::Member(archive.clone(), member.into());
        Ok(Self { name: member.into(), origin, start: Vec::new(), body })
    }

    /// What `unpack` makes of its bytes. That of `a.csv.gz` has the sidecars of `a.csv`.
    pub(super) fn unpacked<R: Read + 'static>(self, unpack: fn(Box<dyn Read>) -> R) -> Self {
        let origin = match self.origin.clone() {
            Origin::Nowhere => Origin::Nowhere,
            Origin::Path(path) | Origin::Beside(path) => Origin::Beside(path.with_extension("")),
            Origin::Member(archive, path) => Origin::Member(archive, path.with_extension("")),
        };
        let name = self.name.clone();
        Self { origin, ..Self::of_stream(&name, unpack(self.into_stream())) }
    }

    pub(super) fn named(self, name: String) -> Self {
        Self { name, ..self }
    }

    /// Not yet cleaned.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// If it is a file or a folder as it lies on the disk.
    pub(super) fn path(&self) -> Option<&Path> {
        if let Origin::Path(path) = &self.origin { Some(path) } else { None }
    }

    /// The file beside it with the same name and this ending, in lower or upper case.
    pub(super) fn sidecar(&self, ending: &str) -> Option<Self> {
        let with_ending = |ending: String| match &self.origin {
            Origin::Nowhere => None,
            Origin::Path(path) | Origin::Beside(path) => {
                let path = Some(path.with_extension(ending)).filter(|path| path.is_file())?;
                Self::open(&path, None).ok()
            }
            Origin::Member(archive, path) => {
                Self::of_member(archive, path.with_extension(ending).to_str()?).ok()
            }
        };
        [ending.to_lowercase(), ending.to_uppercase()].into_iter().find_map(with_ending)
    }

    /// Looks at the start, which is still there to be read afterwards.
    pub(super) fn probe(&mut self) -> io::Result<Probe> {
        let body: &mut dyn Read = match &mut self.body {
            Body::Stream(stream) => stream,
            Body::Seekable(file) => file,
        };
        body.take(PROBE_BYTES - self.start.len() as u64).read_to_end(&mut self.start)?;
        let text = text_of(to_utf8(&self.start[..])?)?.trim_ascii_start().into();
        Ok(Probe { path: self.path().map(Into::into), bytes: self.start.clone(), text })
    }

    /// From the start, as the bytes arrive, and without a limit.
    pub fn into_stream(self) -> Box<dyn Read> {
        let start = Cursor::new(self.start);
        match self.body {
            Body::Stream(stream) => Box::new(start.chain(stream)),
            Body::Seekable(file) => Box::new(start.chain(file)),
        }
    }

    /// At the start. A stream is first read to its end, into memory.
    pub(super) fn into_seekable(self) -> io::Result<Box<dyn Seekable>> {
        if let Body::Seekable(mut file) = self.body {
            file.rewind()?;
            return Ok(file);
        }
        let mut bytes = Vec::new();
        Limited::new(self.into_stream()).read_to_end(&mut bytes)?;
        Ok(Box::new(Cursor::new(bytes)))
    }

    /// As a stream of UTF-8, whatever its encoding.
    pub(super) fn into_utf8(self) -> Result<impl Read, String> {
        to_utf8(Limited::new(self.into_stream())).map_err(|error| error.to_string())
    }

    pub(super) fn into_text(self) -> Result<String, String> {
        text_of(self.into_utf8()?).map_err(|error| error.to_string())
    }
}

fn text_of(mut input: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let text = String::from_utf8(bytes);
    Ok(text.unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}

struct Watched<R> {
    inner: R,
    report: Option<Box<dyn FnMut(u64)>>,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        if let Some(report) = &mut self.report {
            report(count as u64);
        }
        Ok(count)
    }
}

impl<R: Seek> Seek for Watched<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}
