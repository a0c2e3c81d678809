//! [`Input`] is the bytes that a format reads, whether they come from a file, a pipe, a zip member
//! or a URL. [`Probe`] is the preview of an input that is used to detect its format.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::archive::{Archive, Seekable};
use super::encoding::{read_more, to_utf8};
use super::limits::Limited;
use super::progress::{ProgressHook, ProgressReader};
use super::remote::Remote;

/// How much of an input is previewed. This is enough to see past leading blank lines and comments.
const PROBE_BYTES: u64 = 64 << 10;

/// A named source of bytes. Its start can be inspected with `probe` before it is consumed by one of
/// the `into_` methods.
pub(crate) struct Input {
    name: String,
    origin: Origin,
    /// The bytes that probing has already read from `body`.
    start: Vec<u8>,
    body: Body,
}

/// Where an input came from, which determines where to look for its sidecar files.
#[derive(Clone)]
enum Origin {
    /// A pipe or generated text, which has no sidecars.
    Nowhere,
    Path(PathBuf),
    /// Decompressed from a single file. For `a.csv.gz` the path is `a.csv`.
    Beside(PathBuf),
    /// A member of a zip archive, with its path inside the archive.
    Member(Archive, PathBuf),
    Remote(Remote),
}

enum Body {
    Stream(Box<dyn Read>),
    Seekable(Box<dyn Seekable>),
}

/// The name and the start of an input, from which a format decides whether it can read the input.
pub(super) struct Probe {
    /// The path of a file or folder on disk. `None` for an input that cannot be reopened, such as a
    /// pipe.
    pub path: Option<PathBuf>,
    /// The extension of the input's name, in lower case.
    pub extension: String,
    /// Whether the input is a picture with a world file or a georeferencing `.aux.xml` beside it.
    pub is_georeferenced_picture: bool,
    /// The first bytes.
    pub bytes: Vec<u8>,
    /// The first bytes decoded as text, without leading whitespace.
    pub text: String,
}

impl Probe {
    /// Whether `signature` occurs anywhere in the first bytes.
    pub fn has_bytes(&self, signature: &[u8]) -> bool {
        self.bytes.windows(signature.len()).any(|window| window == signature)
    }

    /// Whether the input is binary data. A few control characters are allowed in text, since it may
    /// hold stray ones or the escape codes of coloured output.
    pub fn is_binary(&self) -> bool {
        let is_control = |c: &char| c.is_control() && !"\t\n\r\x0c\x1b\x1e".contains(*c);
        // A recorder that loses power leaves its file padded with zeros.
        let text = self.text.trim_end_matches('\0');
        let control_count = text.chars().filter(is_control).count();
        let first_line_has_nul = text.lines().next().is_some_and(|line| line.contains('\0'));
        let has_many_controls = control_count > 2 && control_count * 16 > text.len();
        let is_all_zeros = text.is_empty() && !self.text.is_empty();
        has_many_controls || first_line_has_nul || is_all_zeros
    }

    /// Whether the whole input is empty or only whitespace.
    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && (self.bytes.len() as u64) < PROBE_BYTES
    }
}

impl Input {
    /// Opens a file, a folder or a named pipe, or stdin if the path is `-`. Nothing is read yet.
    pub fn open(path: &Path, progress: Option<&ProgressHook>) -> io::Result<Self> {
        let watch = |name: &str, length| progress.map(|hook| hook(name, length));
        if path == Path::new("-") {
            let stdin = ProgressReader { inner: io::stdin(), report: watch("stdin", None) };
            return Ok(Self::from_stream("stdin", stdin));
        }
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        let origin = Origin::Path(path.into());
        if path.is_dir() {
            return Ok(Self { origin, ..Self::from_stream(&name, io::empty()) });
        }
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        // Pipes and devices have no length and cannot seek.
        let length = metadata.is_file().then_some(metadata.len());
        let file = ProgressReader { inner: file, report: watch(&name, length) };
        if length.is_none() {
            return Ok(Self::from_stream(&name, file));
        }
        let body = Body::Seekable(Box::new(file));
        Ok(Self { name: name.into(), origin, start: Vec::new(), body })
    }

    pub fn from_stream(name: &str, stream: impl Read + 'static) -> Self {
        let body = Body::Stream(Box::new(stream));
        Self { name: name.into(), origin: Origin::Nowhere, start: Vec::new(), body }
    }

    pub(super) fn from_member(archive: &Archive, member: &str) -> io::Result<Self> {
        let body = Body::Seekable(Box::new(Cursor::new(archive.read(member)?)));
        let origin = Origin::Member(archive.clone(), member.into());
        Ok(Self { name: member.into(), origin, start: Vec::new(), body })
    }

    /// Downloads a remote file. With `in_parts`, only the byte ranges that are read are downloaded.
    pub(super) fn from_remote(
        remote: Remote,
        in_parts: bool,
        progress: Option<&ProgressHook>,
    ) -> Result<Self, String> {
        let body = Body::Seekable(remote.open(in_parts, progress)?);
        Ok(Self { name: remote.name(), origin: Origin::Remote(remote), start: Vec::new(), body })
    }

    /// Wraps the input in a decompressor. The result for `a.csv.gz` finds the sidecars of `a.csv`.
    pub(super) fn unpacked<R: Read + 'static>(self, unpack: fn(Box<dyn Read>) -> R) -> Self {
        let origin = match self.origin.clone() {
            Origin::Nowhere | Origin::Remote(_) => Origin::Nowhere,
            Origin::Path(path) | Origin::Beside(path) => Origin::Beside(path.with_extension("")),
            Origin::Member(archive, path) => Origin::Member(archive, path.with_extension("")),
        };
        let name = self.name.clone();
        Self { origin, ..Self::from_stream(&name, unpack(self.into_stream())) }
    }

    pub(super) fn named(self, name: String) -> Self {
        Self { name, ..self }
    }

    /// The input's name. It may hold control characters, so clean it before showing it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The path, if the input is a file or folder on disk and was not unpacked from one.
    pub(super) fn path(&self) -> Option<&Path> {
        if let Origin::Path(path) = &self.origin { Some(path) } else { None }
    }

    /// Opens the sidecar file with the same stem and this extension, in lower or upper case. For
    /// example, `prj` finds `roads.prj` beside `roads.shp`.
    pub(super) fn sidecar(&self, extension: &str) -> Option<Self> {
        let open_with = |extension: String| match &self.origin {
            Origin::Nowhere => None,
            Origin::Remote(remote) if remote.name().to_lowercase().ends_with(".shp") => {
                Self::from_remote(remote.with_extension(&extension), false, None).ok()
            }
            // Other formats have sidecars too rarely to justify a request for each one.
            Origin::Remote(_) => None,
            Origin::Path(path) | Origin::Beside(path) => {
                let path = path.with_extension(extension);
                if path.is_file() { Self::open(&path, None).ok() } else { None }
            }
            Origin::Member(archive, path) => {
                Self::from_member(archive, path.with_extension(extension).to_str()?).ok()
            }
        };
        let mut spellings =
            vec![extension.into(), extension.to_lowercase(), extension.to_uppercase()];
        spellings.dedup();
        spellings.into_iter().find_map(open_with)
    }

    /// Opens the sidecar whose name is the full file name plus this extension, as in
    /// `map.png.aux.xml`.
    pub(super) fn appended_sidecar(&self, extension: &str) -> Option<Self> {
        self.sidecar(&format!("{}.{extension}", self.own_extension()?))
    }

    /// Opens a picture's world file. For `map.jpg` that is `map.jgw`, `map.jpgw` or `map.wld`.
    pub(super) fn world_file(&self) -> Option<Self> {
        let own = self.own_extension()?;
        let first = own.chars().next()?;
        let last = own.chars().last()?;
        [format!("{first}{last}w"), format!("{own}w"), "wld".into()]
            .iter()
            .find_map(|extension| self.sidecar(extension))
    }

    /// Returns an empty input with the same origin, for finding sidecars after `self` is consumed.
    pub(super) fn without_bytes(&self) -> Self {
        Self { origin: self.origin.clone(), ..Self::from_stream(&self.name, io::empty()) }
    }

    fn own_extension(&self) -> Option<&str> {
        match &self.origin {
            Origin::Path(path) | Origin::Beside(path) | Origin::Member(_, path) => {
                path.extension()?.to_str()
            }
            Origin::Nowhere | Origin::Remote(_) => None,
        }
    }

    fn is_georeferenced_picture(&self) -> bool {
        // The signatures of JPEG, PNG and WebP.
        let is_picture = matches!(
            self.start[..],
            [0xff, 0xd8, 0xff, ..] | [0x89, b'P', b'N', b'G', ..] | [b'R', b'I', b'F', b'F', ..]
        );
        let aux_xml = || self.appended_sidecar("aux.xml")?.into_text().ok();
        is_picture
            && (self.world_file().is_some()
                || aux_xml().is_some_and(|xml| xml.contains("<GeoTransform")))
    }

    /// The path, or else the name, for use in a suggested command line.
    pub(super) fn location(&self) -> String {
        self.path().map_or(self.name.clone(), |path| path.to_string_lossy().into())
    }

    /// For a zip member, the paths of the members in and below its folder, relative to that folder.
    pub(super) fn neighbours(&self) -> Vec<String> {
        let Origin::Member(archive, path) = &self.origin else { return Vec::new() };
        let folder = path.parent().unwrap_or(Path::new(""));
        let relative =
            |member: String| Some(Path::new(&member).strip_prefix(folder).ok()?.to_str()?.into());
        archive.members().into_iter().filter_map(relative).collect()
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
        let body: &mut dyn Read = match &mut self.body {
            Body::Stream(stream) => stream,
            Body::Seekable(file) => file,
        };
        let mut body = body.take(PROBE_BYTES - self.start.len() as u64);
        while !is_enough(&self.start) && read_more(&mut body, &mut self.start)? > 0 {}
        let extension = Path::new(&self.name).extension().unwrap_or_default();
        Ok(Probe {
            path: self.path().map(Into::into),
            extension: extension.to_string_lossy().to_lowercase(),
            is_georeferenced_picture: self.is_georeferenced_picture(),
            bytes: self.start.clone(),
            text: read_lossy(to_utf8(&self.start[..])?)?.trim_ascii_start().into(),
        })
    }

    /// Returns a sample of whole lines from evenly spaced places in the file, or all of a small
    /// file. The table reader uses it to decide the order of latitude and longitude. The sample is
    /// empty for an input that is not a file on disk.
    pub fn survey(&self) -> io::Result<String> {
        const PIECES: u64 = 256;
        const PIECE_BYTES: u64 = 4 << 10;
        let Some(path) = self.path().filter(|path| path.is_file()) else {
            return Ok(String::new());
        };
        let mut file = File::open(path)?;
        let length = file.metadata()?.len();
        if length <= PIECES * PIECE_BYTES {
            return read_lossy(to_utf8(file)?);
        }
        let mut lines = String::new();
        for piece in 1..=PIECES {
            file.seek(SeekFrom::Start((length - PIECE_BYTES) * piece / PIECES))?;
            let text = read_lossy((&file).take(PIECE_BYTES))?;
            // Drop the partial lines at both ends of the piece.
            if let Some((_, rest)) = text.split_once('\n')
                && let Some((whole_lines, _)) = rest.rsplit_once('\n')
            {
                lines.extend([whole_lines, "\n"]);
            }
        }
        Ok(lines)
    }

    /// Returns a reader of all the bytes, which yields them as they arrive and has no size limit.
    pub fn into_stream(self) -> Box<dyn Read> {
        let start = Cursor::new(self.start);
        match self.body {
            Body::Stream(stream) => Box::new(start.chain(stream)),
            Body::Seekable(file) => Box::new(start.chain(file)),
        }
    }

    /// Returns a seekable reader positioned at the start. A stream is first read into memory.
    pub(super) fn into_seekable(self) -> io::Result<Box<dyn Seekable>> {
        if let Body::Seekable(mut file) = self.body {
            file.rewind()?;
            return Ok(file);
        }
        let mut bytes = Vec::new();
        Limited::new(self.into_stream()).read_to_end(&mut bytes)?;
        Ok(Box::new(Cursor::new(bytes)))
    }

    /// Returns a size-limited reader that yields UTF-8, whatever the input's encoding.
    pub(super) fn into_utf8(self) -> Result<impl Read, String> {
        to_utf8(Limited::new(self.into_stream())).map_err(|error| error.to_string())
    }

    pub(super) fn into_text(self) -> Result<String, String> {
        read_lossy(self.into_utf8()?).map_err(|error| error.to_string())
    }
}

fn read_lossy(mut input: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let text = String::from_utf8(bytes);
    Ok(text.unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}
