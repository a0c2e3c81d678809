//! Decodes the atlas's tiles, which are compressed with rANS and one model for all tiles.
//! "Compression of the tiles" in `data/README.md` describes the format.

/// A symbol gives the sign of a number and the length of its magnitude in bits.
const SYMBOLS: usize = 36;
/// A class is a symbol in which all lengths from `CLASSES / 2` on count as one. The classes of the
/// last two numbers are the context of the next.
const CLASSES: usize = 15;
/// The ranges of a context's symbols add up to 2 to this power.
const PRECISION: usize = 14;
/// The state takes in another byte whenever it falls below this, and ends at exactly this.
const MIN_STATE: u32 = 1 << 23;

struct Decoder<'a> {
    state: u32,
    unread: &'a [u8],
}

impl Decoder<'_> {
    /// Reads a symbol. `starts` says where the range of each symbol starts, and where the last ends.
    fn symbol(&mut self, starts: &[[u8; 2]]) -> Option<usize> {
        let value = |bytes: &[u8; 2]| u32::from(u16::from_le_bytes(*bytes));
        let slot = self.state % (1 << PRECISION);
        let symbol = starts.partition_point(|start| value(start) <= slot).checked_sub(1)?;
        let start = value(&starts[symbol]);
        let width = value(starts.get(symbol + 1)?) - start;
        self.advance(width * (self.state >> PRECISION) + slot - start)?;
        Some(symbol)
    }

    /// Reads bits that are stored as they are.
    fn bits(&mut self, count: usize) -> Option<u32> {
        let bits = self.state % (1 << count);
        self.advance(self.state >> count)?;
        Some(bits)
    }

    fn advance(&mut self, state: u32) -> Option<()> {
        self.state = state;
        while self.state < MIN_STATE {
            self.state = self.state << 8 | u32::from(*self.unread.split_off_first()?);
        }
        Some(())
    }
}

/// Returns the vector tile, or `None` for an empty one, which has no bytes.
pub(super) fn decode(packed: &[u8], model: &[u8]) -> Option<Vec<u8>> {
    let (contexts, _) = model.as_chunks::<2>().0.as_chunks::<{ SYMBOLS + 1 }>();
    let (state, unread) = packed.split_first_chunk()?;
    let mut decoder = Decoder { state: u32::from_le_bytes(*state), unread };
    let mut tile = Vec::with_capacity(2 * packed.len());
    let mut context = 0;
    while decoder.state != MIN_STATE || !decoder.unread.is_empty() {
        let symbol = decoder.symbol(contexts.get(context)?)?;
        let length = symbol.div_ceil(2);
        let sign = symbol % 2;
        let magnitude = match length.checked_sub(1) {
            Some(count) => 1 << count | decoder.bits(count)?,
            None => 0,
        };
        push_varint(&mut tile, 2 * magnitude - sign as u32);
        let class = 2 * length.min(CLASSES / 2) - sign;
        context = context % CLASSES * CLASSES + class;
    }
    Some(tile)
}

fn push_varint(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
