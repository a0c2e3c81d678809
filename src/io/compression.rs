//! Decompresses gzip, zlib, deflate, zstd and Brotli. A [`Codec`] does so as a stream, and
//! [`unpack`] does so in memory for small things such as tiles.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::{DeflateDecoder, GzDecoder, ZlibDecoder};
use reqwest::header::{CONTENT_ENCODING, HeaderMap};

use super::error::IoError;
use super::fetch_error::FetchError;

/// Real tiles and PMTiles directories decompress to a few megabytes at most.
pub(super) const MAX_UNPACKED_BYTES: u64 = 32 << 20;
const BUFFER_BYTES: usize = 32 << 10;
/// The longest signature, which is that of zstd.
const SIGNATURE_BYTES: u64 = 4;
const GZIP_FIRST_BYTE: u8 = 0x1f;
/// The maximum number of nested content encodings that are decoded.
const MAX_ENCODINGS: usize = 4;

/// What a header says about the compression of some data. Only the formats that cannot be
/// recognised by their first bytes need a variant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Compression {
    /// The data is uncompressed, unless it starts with the signature of gzip, zlib or zstd.
    Unstated,
    Brotli,
}

/// Decompresses `bytes`, or borrows them if they are not compressed. Up to two layers are removed,
/// because servers often compress a file that was already stored compressed.
pub(crate) fn unpack(bytes: &[u8], packing: Compression) -> Result<Cow<'_, [u8]>, FetchError> {
    let Some(once) = unpack_once(bytes, packing)? else { return Ok(bytes.into()) };
    Ok(unpack_once(&once, Compression::Unstated)?.unwrap_or(once).into())
}

/// Removes one layer of compression. Returns `None` if the data is not compressed.
fn unpack_once(bytes: &[u8], packing: Compression) -> Result<Option<Vec<u8>>, FetchError> {
    let codec = match (bytes, packing, Codec::from_signature(bytes)) {
        ([], ..) => return Ok(None),
        (_, Compression::Brotli, _) => Codec::Brotli,
        (_, _, Some(codec)) => codec,
        (&[method, flags, ..], ..) if is_zlib(method, flags) => Codec::HttpDeflate,
        _ => return Ok(None),
    };
    read_unpacked(codec.decoder(bytes), MAX_UNPACKED_BYTES).map(Some)
}

/// Reads all that a decoder gives, up to `limit` bytes.
pub(super) fn read_unpacked(decoder: impl Read, limit: u64) -> Result<Vec<u8>, FetchError> {
    let mut unpacked = Vec::new();
    match decoder.take(limit + 1).read_to_end(&mut unpacked) {
        Ok(count) if count as u64 <= limit => Ok(unpacked),
        Ok(_) => Err(FetchError::UnpacksTooLarge { limit }),
        Err(_) => Err(FetchError::DamagedCompression),
    }
}

/// A way of compressing a stream.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Codec {
    Gzip,
    Zstd,
    Brotli,
    /// Deflate without any wrapper, as in a zip archive.
    Deflate,
    /// HTTP's "deflate", which is zlib, though some servers leave its wrapper off.
    HttpDeflate,
}

impl Codec {
    /// What compressing a file adds to its name.
    pub const EXTENSIONS: [&str; 3] = ["gz", "zst", "br"];

    /// Recognises the two codecs that have a signature.
    pub fn from_signature(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // The second is a skippable frame, with which a parallel compressor starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// The codecs that `Content-Encoding` lists, in the order in which the server applied them.
    /// Misconfigured servers put a character set there, so an unknown word is passed over.
    pub(super) fn from_content_encoding(headers: &HeaderMap) -> Result<Vec<Self>, FetchError> {
        let lines = headers.get_all(CONTENT_ENCODING).iter().filter_map(|line| line.to_str().ok());
        let from_name = |name: &str| match name.trim().to_ascii_lowercase().as_str() {
            "gzip" | "x-gzip" => Some(Self::Gzip),
            "zstd" => Some(Self::Zstd),
            "br" => Some(Self::Brotli),
            "deflate" => Some(Self::HttpDeflate),
            _ => None,
        };
        let codecs: Vec<_> = lines.flat_map(|line| line.split(',')).filter_map(from_name).collect();
        if codecs.len() > MAX_ENCODINGS {
            return Err(FetchError::DamagedCompression);
        }
        Ok(codecs)
    }

    /// Wraps a reader in a decompressor. Nothing is read yet.
    pub fn decoder<'a>(self, input: impl Read + 'a) -> Box<dyn Read + 'a> {
        Box::new(Decoder { codec: self, state: State::Unread(Box::new(input)) })
    }

    /// Looks at the first bytes, since servers do not always send what their headers say.
    fn start<'a>(self, mut input: Box<dyn Read + 'a>) -> io::Result<Box<dyn Read + 'a>> {
        let mut start = Vec::new();
        input.by_ref().take(SIGNATURE_BYTES).read_to_end(&mut start)?;
        let has_zlib_header = matches!(start[..], [method, flags, ..] if is_zlib(method, flags));
        let has_own_signature = Self::from_signature(&start) == Some(self);
        let input = BufReader::with_capacity(BUFFER_BYTES, Cursor::new(start).chain(input));
        Ok(match self {
            Self::Gzip | Self::Zstd if !has_own_signature => Box::new(input),
            Self::Gzip => Box::new(GzipMembers(Some(GzDecoder::new(input)))),
            Self::Zstd => Box::new(ZstdFrames(zstd::Decoder::with_buffer(input)?)),
            Self::Brotli => Box::new(brotli_decompressor::Decompressor::new(input, BUFFER_BYTES)),
            Self::HttpDeflate if has_zlib_header => Box::new(ZlibDecoder::new(input)),
            Self::HttpDeflate | Self::Deflate => Box::new(DeflateDecoder::new(input)),
        })
    }
}

struct Decoder<'a> {
    codec: Codec,
    state: State<'a>,
}

enum State<'a> {
    Unread(Box<dyn Read + 'a>),
    Decoding(Box<dyn Read + 'a>),
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut self.state {
                State::Decoding(decoder) => return decoder.read(buffer),
                State::Unread(input) => {
                    let input = std::mem::replace(input, Box::new(io::empty()));
                    self.state = State::Decoding(self.codec.start(input)?);
                }
            }
        }
    }
}

/// Reads gzip members one after another. Like gzip itself, it ignores anything else after them.
struct GzipMembers<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            if member.get_mut().fill_buf()?.first() != Some(&GZIP_FIRST_BYTE) {
                break;
            }
            self.0 = self.0.take().map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Reads Zstandard frames one after another, and checks those that have a checksum.
struct ZstdFrames<R: BufRead>(zstd::Decoder<'static, R>);

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A failure of the reader underneath keeps its cause. Any other means damage.
        self.0.read(buffer).map_err(|error| match IoError::inside(&error) {
            Some(_) => error,
            None => io::Error::other(DamagedZstd),
        })
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the zstd data is damaged or cut short")]
struct DamagedZstd;

/// Whether two bytes are a zlib header (RFC 1950) without a preset dictionary. A valid header, read
/// as a 16-bit number, is a multiple of 31.
fn is_zlib(method: u8, flags: u8) -> bool {
    const DEFLATE_WITH_32_KB_WINDOW: u8 = 0x78;
    const PRESET_DICTIONARY: u8 = 0x20;
    method == DEFLATE_WITH_32_KB_WINDOW
        && flags & PRESET_DICTIONARY == 0
        && u16::from_be_bytes([method, flags]).is_multiple_of(31)
}
