//! The dimensions of one tile or strip, as its codec and its predictor see them.

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub width: usize,
    /// The most rows that the chunk can hold.
    pub height: usize,
    /// The rows that lie within the image. At the bottom edge, a writer may store only these.
    pub rows: usize,
    /// The number of samples in a pixel.
    pub samples: usize,
    /// The number of bits in a sample.
    pub bits: usize,
}

impl Shape {
    pub fn row_samples(self) -> usize {
        self.width * self.samples
    }

    /// The length of a row, which is padded to a whole byte.
    pub fn row_bytes(self) -> usize {
        (self.row_samples() * self.bits).div_ceil(8)
    }

    pub fn needed_bytes(self) -> usize {
        self.rows * self.row_bytes()
    }

    pub fn max_bytes(self) -> usize {
        self.height * self.row_bytes()
    }

    /// Whether a compressed picture with these dimensions can be the content of the chunk.
    pub fn accepts(self, width: usize, height: usize) -> bool {
        width == self.width && (self.rows..=self.height).contains(&height)
    }
}
