//! Reads numbers of any width from bytes, highest bit first.

/// This many bits of a window are always from the input, wherever in a byte the window starts.
const WINDOW_BITS: u32 = 56;

/// Bits past the end read as zeros, so a caller checks [`Bits::is_overrun`] once after many reads.
pub(super) struct Bits<'a> {
    bytes: &'a [u8],
    position: u64,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    #[inline(always)]
    fn window(&self) -> u64 {
        let rest = self.bytes.get((self.position / 8) as usize..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(word) => *word,
            None => std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)),
        };
        u64::from_be_bytes(word) << (self.position % 8)
    }

    /// The width may be from 0 to 32.
    #[inline(always)]
    pub fn read(&mut self, width: u32) -> u32 {
        let number = (self.window() >> 32) >> (32 - width);
        self.position += u64::from(width);
        number as u32
    }

    /// Counts the zeros before the next one, and passes both.
    #[inline(always)]
    pub fn read_unary(&mut self) -> u32 {
        let start = self.position;
        loop {
            let zeros = self.window().leading_zeros();
            if zeros < WINDOW_BITS || self.is_overrun() {
                self.position += u64::from(zeros) + 1;
                return (self.position - start - 1) as u32;
            }
            self.position += u64::from(WINDOW_BITS);
        }
    }

    pub fn skip_to_byte(&mut self) {
        self.position = self.position.next_multiple_of(8);
    }

    pub fn is_overrun(&self) -> bool {
        self.position > 8 * self.bytes.len() as u64
    }
}
