//! LERC in TIFF. A chunk holds one blob with all bands, or one blob for each band. A blob has a mask
//! of its own, which stands for NaN among floats and for the alpha band among bytes.

use lerc_core::PixelData;
use lerc_reader::Decoded;
use tiff_reader::Ifd;

use super::streams::Stream;
use crate::raster::error::UnsupportedTiff;
use crate::raster::tiff::shape::Shape;

/// The tag whose second number names a further compression of the blobs.
const LERC_PARAMETERS: u16 = 50674;
const MAX_HEADER_BYTES_PER_BAND: usize = 1024;
const SIGNATURE: &[u8] = b"Lerc2 ";

pub(in crate::raster::tiff) struct Lerc {
    wrapper: Option<Stream>,
}

impl Lerc {
    pub fn new(ifd: &Ifd) -> Result<Self, UnsupportedTiff> {
        let parameters = ifd.tag(LERC_PARAMETERS).and_then(|tag| tag.value.as_u32_slice());
        let wrapper = match parameters.and_then(|numbers| numbers.get(1)) {
            None | Some(0) => None,
            Some(1) => Some(Stream::Deflate),
            Some(2) => Some(Stream::Zstd),
            Some(code) => {
                let name = format!("LERC within the unknown method {code}");
                return Err(UnsupportedTiff::Compression(name));
            }
        };
        Ok(Self { wrapper })
    }

    pub fn decompress(&self, data: Vec<u8>, shape: Shape) -> Option<Vec<u8>> {
        let limit = 2 * shape.max_bytes() + shape.samples * MAX_HEADER_BYTES_PER_BAND;
        let data = match self.wrapper {
            Some(stream) => stream.decompress(&data, limit)?,
            None => data,
        };
        let sample_bytes = shape.bits / 8;
        let pixel_bytes = shape.samples * sample_bytes;
        let mut pixels = vec![0; shape.needed_bytes()];
        let mut rest = &data[..];
        let mut mask = None;
        let mut bands_done = 0;
        while bands_done < shape.samples && rest.starts_with(SIGNATURE) {
            let blob = decode_blob(rest, mask.as_deref(), shape)?;
            let depth = blob.info.depth as usize;
            let bytes = to_bytes(blob.pixels, blob.mask.as_deref(), depth);
            let length = depth * sample_bytes;
            if depth == shape.samples {
                return Some(bytes);
            } else if bands_done + depth > shape.samples {
                return None;
            }
            for (pixel, part) in pixels.chunks_exact_mut(pixel_bytes).zip(bytes.chunks(length)) {
                pixel[bands_done * sample_bytes..][..length].copy_from_slice(part);
            }
            bands_done += depth;
            rest = rest.get(blob.info.blob_size..)?;
            mask = blob.mask;
        }
        if bands_done > 0 && bands_done + 1 == shape.samples && sample_bytes == 1 {
            for (index, pixel) in pixels.chunks_exact_mut(pixel_bytes).enumerate() {
                let is_valid = mask.as_ref().is_none_or(|mask| mask[index] != 0);
                pixel[bands_done] = if is_valid { u8::MAX } else { 0 };
            }
            bands_done += 1;
        }
        (bands_done == shape.samples).then_some(pixels)
    }
}

/// Decodes the first blob in `data`, if its header fits the chunk. A blob may leave out its mask if
/// that is the `previous_mask`.
fn decode_blob(data: &[u8], previous_mask: Option<&[u8]>, shape: Shape) -> Option<Decoded> {
    let info = match previous_mask {
        Some(mask) => lerc_reader::inspect_first_with_mask(data, mask),
        None => lerc_reader::inspect_first(data),
    };
    let info = info.ok()?;
    let fits = shape.accepts(info.width as usize, info.height as usize)
        && (1..=shape.samples).contains(&(info.depth as usize))
        && info.data_type.byte_len() * 8 == shape.bits;
    match previous_mask {
        _ if !fits => None,
        Some(mask) => lerc_reader::decode_first_with_mask(data, mask).ok(),
        None => lerc_reader::decode_first(data).ok(),
    }
}

/// The bytes of the samples, with NaN for the floats that the mask leaves out. libtiff hands the
/// codec the bytes of the file as if they were little-endian, and this reverses that.
fn to_bytes(samples: PixelData, mask: Option<&[u8]>, depth: usize) -> Vec<u8> {
    fn masked<T: Copy>(mut samples: Vec<T>, mask: Option<&[u8]>, depth: usize, nan: T) -> Vec<T> {
        for (pixel, &validity) in samples.chunks_exact_mut(depth).zip(mask.unwrap_or_default()) {
            if validity == 0 {
                pixel.fill(nan);
            }
        }
        samples
    }
    fn flat<T, const N: usize>(samples: Vec<T>, to_bytes: impl Fn(T) -> [u8; N]) -> Vec<u8> {
        samples.into_iter().map(to_bytes).collect::<Vec<_>>().into_flattened()
    }
    match samples {
        PixelData::U8(samples) => samples,
        PixelData::I8(samples) => flat(samples, i8::to_le_bytes),
        PixelData::U16(samples) => flat(samples, u16::to_le_bytes),
        PixelData::I16(samples) => flat(samples, i16::to_le_bytes),
        PixelData::U32(samples) => flat(samples, u32::to_le_bytes),
        PixelData::I32(samples) => flat(samples, i32::to_le_bytes),
        PixelData::F32(samples) => flat(masked(samples, mask, depth, f32::NAN), f32::to_le_bytes),
        PixelData::F64(samples) => flat(masked(samples, mask, depth, f64::NAN), f64::to_le_bytes),
    }
}
