//! A plain rectangle of pixels.

/// RGBA pixels, row by row.
pub(crate) struct Image {
    pub width: usize,
    pub pixels: Vec<[u8; 4]>,
}

/// Whether a pixel is sent as transparent. Every other pixel is sent as fully opaque.
pub(super) fn is_clear(pixel: [u8; 4]) -> bool {
    pixel[3] < 128
}

impl Image {
    pub fn height(&self) -> usize {
        self.pixels.len() / self.width.max(1)
    }

    /// A copy with a border of one pixel on every side, which repeats the outermost pixels.
    pub fn with_border(&self) -> Self {
        let width = self.width;
        let height = self.height();
        let mut pixels = Vec::with_capacity((width + 2) * (height + 2));
        for y in [0].into_iter().chain(0..height).chain([height - 1]) {
            let row = &self.pixels[y * width..][..width];
            pixels.push(row[0]);
            pixels.extend_from_slice(row);
            pixels.push(row[width - 1]);
        }
        Self { width: width + 2, pixels }
    }
}
