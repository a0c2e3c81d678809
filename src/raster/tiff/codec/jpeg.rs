//! JPEG in TIFF. The tables that all chunks share are in a tag, and the TIFF's own tags say what
//! the components mean, whatever the markers of a chunk suggest.

use std::num::NonZeroU32;

use tiff_reader::Ifd;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace as Components;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::raster::tiff::colors::{ColorSpace, Y_CB_CR, YCbCr};
use crate::raster::tiff::shape::Shape;

const JPEG_TABLES: u16 = 347;
const START_OF_IMAGE: &[u8] = b"\xff\xd8";
const END_OF_IMAGE: &[u8] = b"\xff\xd9";
/// Some writers pad a strip to whole coding units, which have at most this many rows.
const MAX_UNIT_ROWS: usize = 16;

pub(in crate::raster::tiff) struct Jpeg {
    /// The start of a stream, with the shared tables.
    prefix: Vec<u8>,
    pub is_y_cb_cr: bool,
}

impl Jpeg {
    pub fn new(ifd: &Ifd, samples: usize) -> Self {
        let tables = ifd.tag(JPEG_TABLES).and_then(|tag| tag.value.as_bytes());
        let prefix = tables.filter(|tables| tables.starts_with(START_OF_IMAGE));
        let prefix = prefix.unwrap_or(START_OF_IMAGE);
        Self {
            prefix: prefix.strip_suffix(END_OF_IMAGE).unwrap_or(prefix).into(),
            is_y_cb_cr: samples == 3 && ifd.photometric_interpretation() == Some(Y_CB_CR),
        }
    }

    pub fn decompress(&self, data: &[u8], shape: Shape) -> Option<Vec<u8>> {
        let stream = [&self.prefix, data.strip_prefix(START_OF_IMAGE)?].concat();
        let shape = Shape { height: shape.height.next_multiple_of(MAX_UNIT_ROWS), ..shape };
        // Unless it is strict, the decoder fills a damaged chunk with grey. If it is strict, it
        // refuses two components, so such a chunk must at least be whole.
        let is_strict = shape.samples != 2;
        if !is_strict && memchr::memmem::rfind(data, END_OF_IMAGE).is_none() {
            return None;
        }
        let options = DecoderOptions::default()
            .set_strict_mode(is_strict)
            .set_max_width(shape.width)
            .set_max_height(shape.height);
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&stream), options);
        decoder.decode_headers().ok()?;
        let info = decoder.info()?;
        if !shape.accepts(info.width.into(), info.height.into())
            || usize::from(info.components) != shape.samples
        {
            return None;
        }
        // The decoder leaves the components alone if it is asked for what it takes them to be.
        let stored = match (shape.samples, decoder.input_colorspace()?) {
            (1, _) => Components::Luma,
            (2, _) => Components::MultiBand(NonZeroU32::new(2)?),
            (3, Components::CMYK) => Components::RGB,
            (3, Components::YCCK) => Components::YCbCr,
            (_, assumed) => assumed,
        };
        let decoder_converts = self.is_y_cb_cr && stored == Components::YCbCr;
        let wanted = if decoder_converts { Components::RGB } else { stored };
        decoder.set_options(options.jpeg_set_out_colorspace(wanted));
        let pixels = decoder.decode().ok()?;
        if self.is_y_cb_cr && !decoder_converts {
            return Some(ColorSpace::YCbCr(YCbCr::JPEG).to_rgb(pixels, shape.samples));
        }
        Some(pixels)
    }
}

/// The name of the stream's coding process, if the decoder lacks that.
pub(super) fn unsupported_process(data: &[u8]) -> Option<&'static str> {
    let mut rest = data.strip_prefix(START_OF_IMAGE)?;
    // A segment has a marker of two bytes, and a length that counts its own two bytes.
    while let &[0xff, marker, high, low, ..] = rest {
        match marker {
            0xc0..=0xc2 => return None,
            0xc3 => return Some("lossless JPEG"),
            0xc5..=0xc7 => return Some("hierarchical JPEG"),
            0xc9..=0xcf => return Some("arithmetic-coded JPEG"),
            _ => rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..)?,
        }
    }
    None
}
