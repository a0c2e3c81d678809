//! WebP in TIFF. Each chunk is a whole WebP file.

use std::io::Cursor;

use image_webp::WebPDecoder;

use crate::raster::tiff::shape::Shape;

pub(super) fn decompress(data: &[u8], shape: Shape) -> Option<Vec<u8>> {
    let mut decoder = WebPDecoder::new(Cursor::new(data)).ok()?;
    let (width, height) = decoder.dimensions();
    if decoder.is_animated() || !shape.accepts(width as usize, height as usize) {
        return None;
    }
    let mut pixels = vec![0; decoder.output_buffer_size()?];
    decoder.read_image(&mut pixels).ok()?;
    Some(match (decoder.has_alpha(), shape.samples) {
        // The encoder leaves out the alpha of a chunk that is opaque.
        (false, 4) => {
            let with_alpha = |&[red, green, blue]: &[u8; 3]| [red, green, blue, u8::MAX];
            pixels.as_chunks().0.iter().flat_map(with_alpha).collect()
        }
        (true, 3) => {
            let without_alpha = |&[red, green, blue, _]: &[u8; 4]| [red, green, blue];
            pixels.as_chunks().0.iter().flat_map(without_alpha).collect()
        }
        _ => pixels,
    })
}
