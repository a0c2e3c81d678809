//! The pixels of a decoded raster tile, laid out for fast sampling.

use image::DynamicImage;

/// Premultiplied RGBA with a border of one pixel, so that interpolation at the
/// edge needs no special case.
#[derive(Debug)]
pub(crate) struct Raster {
    /// The width and height inside the border.
    pub size: [usize; 2],
    /// Row by row, including the border, so each row has `size[0] + 2` pixels.
    pub pixels: Vec<[u8; 4]>,
    pub opaque: bool,
    /// Whether no pixel shows at all.
    pub is_transparent: bool,
}

impl Raster {
    /// Converts an image, and adds the border by repeating its outermost pixels.
    pub(super) fn new(image: DynamicImage) -> Self {
        let width = image.width() as usize;
        let height = image.height() as usize;
        let mut pixels = Vec::with_capacity((width + 2) * (height + 2));
        let has_alpha = image.color().has_alpha();
        let bytes =
            if has_alpha { image.into_rgba8().into_raw() } else { image.into_rgb8().into_raw() };
        let stride = bytes.len() / height;
        // The first and the last row are copied twice, for the top and bottom borders.
        for y in [0].into_iter().chain(0..height).chain([height - 1]) {
            let row = &bytes[y * stride..][..stride];
            let start = pixels.len();
            // A placeholder for the left border, which is filled in once the row is there.
            pixels.push([0; 4]);
            if has_alpha {
                pixels.extend(row.as_chunks().0.iter().map(premultiplied));
            } else {
                pixels.extend(row.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, 255]));
            }
            pixels[start] = pixels[start + 1];
            pixels.push(pixels[start + width]);
        }
        let opaque = !has_alpha || pixels.iter().all(|pixel| pixel[3] == 255);
        let is_transparent = pixels.iter().all(|pixel| pixel[3] == 0);
        Self { size: [width, height], pixels, opaque, is_transparent }
    }

    /// Converts an opaque image that already has a border, taken from the neighbouring tiles.
    pub(super) fn with_own_border(image: DynamicImage) -> Self {
        let size = [image.width() as usize - 2, image.height() as usize - 2];
        let pixels = image.into_rgba8().as_chunks().0.to_vec();
        Self { size, pixels, opaque: true, is_transparent: false }
    }
}

/// Multiplies the colour channels by alpha, rounding to the nearest value.
fn premultiplied(&[r, g, b, a]: &[u8; 4]) -> [u8; 4] {
    let scaled = |value: u8| ((u16::from(value) * u16::from(a) + 127) / 255) as u8;
    [scaled(r), scaled(g), scaled(b), a]
}
