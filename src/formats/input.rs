//! The bytes that a format reads, wherever they come from.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::archive::{Archive, Seekable};
use super::encoding::{read_more, to_utf8};
use super::limits::Limited;
use super::progress::{ProgressHook, Watched};
use super::remote::Remote;

/// Enough to see past the blank lines and comments that a file may start with.
const PROBE_BYTES: u64 = 64 << 10;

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
    Remote(Remote),
}

enum Body {
    Stream(Box<dyn Read>),
    Seekable(Box<dyn Seekable>),
}

/// What a format sees of an input, to tell whether it is its own.
pub(super) struct Probe {
    /// If it can be opened again by a path, which a pipe cannot.
    pub path: Option<PathBuf>,
    /// Of its name, in lower case.
    pub extension: String,
    /// Whether it is a picture with a file beside it that says where it lies.
    pub is_placed_picture: bool,
    /// The first bytes.
    pub bytes: Vec<u8>,
    /// The same as text, without leading blanks.
    pub text: String,
}

impl Probe {
    pub fn has_bytes(&self, mark: &[u8]) -> bool {
        self.bytes.windows(mark.len()).any(|window| window == mark)
    }

    /// Text may hold a stray control character, or the escapes of coloured output, but not many.
    pub fn is_binary(&self) -> bool {
        let is_odd = |c: &char| c.is_control() && !"\t\n\r\x0c\x1b\x1e".contains(*c);
        // A recorder that loses power leaves its file padded with zeros.
        let text = self.text.trim_end_matches('\0');
        let odd = text.chars().filter(is_odd).count();
        let first_line_is_odd = text.lines().next().is_some_and(|line| line.contains('\0'));
        odd > 2 && odd * 16 > text.len()
            || first_line_is_odd
            || text.is_empty() && !self.text.is_empty()
    }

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

    pub(super) fn of_remote(
        remote: Remote,
        in_parts: bool,
        progress: Option<&ProgressHook>,
    ) -> Result<Self, String> {
        let body = Body::Seekable(remote.open(in_parts, progress)?);
        Ok(Self { name: remote.name(), origin: Origin::Remote(remote), start: Vec::new(), body })
    }

    /// What `unpack` makes of its bytes. That of `a.csv.gz` has the sidecars of `a.csv`.
    pub(super) fn unpacked<R: Read + 'static>(self, unpack: fn(Box<dyn Read>) -> R) -> Self {
        let origin = match self.origin.clone() {
            Origin::Nowhere | Origin::Remote(_) => Origin::Nowhere,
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
    pub(super) fn sidecar(&self, extension: &str) -> Option<Self> {
        let with_extension = |extension: String| match &self.origin {
            Origin::Nowhere => None,
            // Other sidecars are too rare to be worth a request each time.
            Origin::Remote(remote) => {
                let is_needed = remote.name().to_lowercase().ends_with(".shp");
                is_needed
                    .then(|| Self::of_remote(remote.with_extension(&extension), false, None).ok())?
            }
            Origin::Path(path) | Origin::Beside(path) => {
                let path = Some(path.with_extension(extension)).filter(|path| path.is_file())?;
                Self::open(&path, None).ok()
            }
            Origin::Member(archive, path) => {
                Self::of_member(archive, path.with_extension(extension).to_str()?).ok()
            }
        };
        let mut spellings =
            vec![extension.into(), extension.to_lowercase(), extension.to_uppercase()];
        spellings.dedup();
        spellings.into_iter().find_map(with_extension)
    }

    /// The file beside it whose name is its own with this ending added.
    pub(super) fn sidecar_after(&self, extension: &str) -> Option<Self> {
        self.sidecar(&format!("{}.{extension}", self.own_extension()?))
    }

    /// As `.jgw`, `.jpgw` or `.wld` is to `.jpg`.
    pub(super) fn world_file(&self) -> Option<Self> {
        let own = self.own_extension()?;
        let short = String::from_iter([own.chars().next()?, own.chars().last()?]);
        [format!("{short}w"), format!("{own}w"), "wld".into()]
            .iter()
            .find_map(|extension| self.sidecar(extension))
    }

    /// Only its sidecars can be read through it.
    pub(super) fn without_bytes(&self) -> Self {
        Self { origin: self.origin.clone(), ..Self::of_stream(&self.name, io::empty()) }
    }

    fn own_extension(&self) -> Option<&str> {
        match &self.origin {
            Origin::Path(path) | Origin::Beside(path) | Origin::Member(_, path) => {
                path.extension()?.to_str()
            }
            Origin::Nowhere | Origin::Remote(_) => None,
        }
    }

    fn is_placed_picture(&self) -> bool {
        let is_picture = matches!(
            self.start[..],
            [0xff, 0xd8, 0xff, ..] | [0x89, b'P', b'N', b'G', ..] | [b'R', b'I', b'F', b'F', ..]
        );
        let notes = || self.sidecar_after("aux.xml")?.into_text().ok();
        is_picture
            && (self.world_file().is_some()
                || notes().is_some_and(|notes| notes.contains("<GeoTransform")))
    }

    /// How to name it to another program.
    pub(super) fn location(&self) -> String {
        self.path().map_or(self.name.clone(), |path| path.to_string_lossy().into())
    }

    /// The other members of its zip, by their paths from its own folder.
    pub(super) fn neighbours(&self) -> Vec<String> {
        let Origin::Member(archive, path) = &self.origin else { return Vec::new() };
        let folder = path.parent().unwrap_or(Path::new(""));
        let relative =
            |member: String| Some(Path::new(&member).strip_prefix(folder).ok()?.to_str()?.into());
        archive.members().into_iter().filter_map(relative).collect()
    }

    /// Looks at the start, which is still there to be read afterwards.
    pub(super) fn probe(&mut self) -> io::Result<Probe> {
        self.probe_until(|_| false)
    }

    /// The same, but a slow pipe is waited for only until its first line has come.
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
            is_placed_picture: self.is_placed_picture(),
            bytes: self.start.clone(),
            text: text_of(to_utf8(&self.start[..])?)?.trim_ascii_start().into(),
        })
    }

    /// Whole lines from all over a file. A stream has none to give.
    pub fn survey(&self) -> io::Result<String> {
        const PIECES: u64 = 256;
        const PIECE_BYTES: u64 = 4 << 10;
        let Some(mut file) =
            self.path().filter(|path| path.is_file()).map(File::open).transpose()?
        else {
            return Ok(String::new());
        };
        let length = file.metadata()?.len();
        if length <= PIECES * PIECE_BYTES {
            return text_of(to_utf8(file)?);
        }
        let mut lines = String::new();
        for piece in 1..=PIECES {
            file.seek(SeekFrom::Start((length - PIECE_BYTES) * piece / PIECES))?;
            let text = text_of((&file).take(PIECE_BYTES))?;
            let whole = text.split_once('\n').and_then(|(_, rest)| rest.rsplit_once('\n'));
            lines.extend(whole.into_iter().flat_map(|(whole, _)| [whole, "\n"]));
        }
        Ok(lines)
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
