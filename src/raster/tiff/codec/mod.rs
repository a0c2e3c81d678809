//! The compressions of TIFF. A decoder returns `None` for damaged data, and never allocates much more
//! than the chunk's [`Shape`] calls for.

mod fax;
mod jpeg;
mod lerc;
mod streams;
mod webp;

use tiff_reader::Ifd;

use self::fax::Fax;
use self::jpeg::Jpeg;
use self::lerc::Lerc;
use self::streams::Stream;
use super::shape::Shape;
use crate::raster::error::UnsupportedTiff;

pub(super) enum Codec {
    None,
    Stream(Stream),
    Fax(Fax),
    Jpeg(Jpeg),
    WebP,
    Lerc(Lerc),
}

impl Codec {
    /// Reads the `Compression` tag and the codec's own tags. A pixel of a chunk has `samples` samples.
    pub fn new(ifd: &Ifd, samples: usize) -> Result<Self, UnsupportedTiff> {
        Ok(match ifd.compression() {
            1 => Self::None,
            2 => Self::Fax(Fax::RUN_LENGTHS),
            3 => Self::Fax(Fax::group_3(ifd)?),
            4 => Self::Fax(Fax::group_4(ifd)?),
            5 => Self::Stream(Stream::Lzw),
            7 => Self::Jpeg(Jpeg::new(ifd, samples)),
            8 | 32946 => Self::Stream(Stream::Deflate),
            32773 => Self::Stream(Stream::PackBits),
            34887 => Self::Lerc(Lerc::new(ifd)?),
            34925 => Self::Stream(Stream::Lzma),
            34926 | 50000 => Self::Stream(Stream::Zstd),
            34927 | 50001 => Self::WebP,
            code => return Err(UnsupportedTiff::Compression(name_of_unsupported(code))),
        })
    }

    /// Fails if the codec cannot give pixels with this many samples of this many bits.
    pub fn check_samples(&self, samples: usize, bits: usize) -> Result<(), UnsupportedTiff> {
        let (name, is_supported) = match self {
            Self::None | Self::Stream(_) => return Ok(()),
            Self::Fax(_) => ("CCITT fax", bits == 1 && samples == 1),
            Self::Jpeg(_) => ("JPEG", bits == 8 && samples <= 4),
            Self::WebP => ("WebP", bits == 8 && matches!(samples, 3 | 4)),
            Self::Lerc(_) => ("LERC", matches!(bits, 8 | 16 | 32 | 64)),
        };
        if is_supported {
            return Ok(());
        }
        let bands = if samples == 1 { String::new() } else { format!(" in {samples} bands") };
        Err(UnsupportedTiff::Compression(format!("{bits}-bit {name}{bands}")))
    }

    /// Fails if the first bytes of a chunk name a variant of the codec that mapglass lacks.
    pub fn check_variant(&self, start: &[u8]) -> Result<(), UnsupportedTiff> {
        if let Self::Jpeg(_) = self
            && let Some(name) = jpeg::unsupported_process(start)
        {
            return Err(UnsupportedTiff::Compression(name.into()));
        }
        Ok(())
    }

    pub fn takes_predictor(&self) -> bool {
        matches!(self, Self::Stream(stream) if *stream != Stream::PackBits)
    }

    /// Whether the codec itself turns YCbCr into RGB.
    pub fn converts_to_rgb(&self) -> bool {
        matches!(self, Self::Jpeg(jpeg) if jpeg.is_y_cb_cr)
    }

    /// Returns the rows of a chunk that lie within the image, as an uncompressed file has them.
    pub fn decompress(&self, data: Vec<u8>, shape: Shape) -> Option<Vec<u8>> {
        let mut bytes = match self {
            Self::None => data,
            Self::Stream(stream) => stream.decompress(&data, shape.max_bytes())?,
            Self::Fax(fax) => fax.decompress(&data, shape)?,
            Self::Jpeg(jpeg) => jpeg.decompress(&data, shape)?,
            Self::WebP => webp::decompress(&data, shape)?,
            Self::Lerc(lerc) => lerc.decompress(data, shape)?,
        };
        bytes.truncate(shape.needed_bytes());
        (bytes.len() == shape.needed_bytes()).then_some(bytes)
    }
}

fn name_of_unsupported(code: u16) -> String {
    let name = match code {
        6 => "old-style JPEG",
        9 | 34661 => "JBIG",
        32766 => "NeXT's method",
        32771 => "word-aligned CCITT run lengths",
        32809 => "ThunderScan",
        32909 => "PixarLog",
        33003 | 33005 | 34712 => "JPEG 2000",
        34676 | 34677 => "SGI LogLuv",
        50002 | 52546 => "JPEG XL",
        _ => return format!("the unknown method {code}"),
    };
    name.into()
}
