//! Reads Parquet's encodings of integers, only in order to measure what a page expands to. They are
//! described in the "Encodings" document of the Parquet format.

/// The widest integer that is packed: a level, a dictionary index or a length.
const MAX_WIDTH: u32 = 32;

/// Takes an unsigned LEB128 number from the start of `rest`.
pub(super) fn varint(rest: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = rest.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte & 0x80 == 0 {
            return Some(number);
        }
    }
    None
}

/// Takes a signed number, which has its sign in the lowest bit.
pub(super) fn zigzag(rest: &mut &[u8]) -> Option<i64> {
    varint(rest).map(|number| (number >> 1).cast_signed() ^ -(number & 1).cast_signed())
}

/// Takes `length` bytes, or as many as are left. Writers may leave out the padding of a last run.
fn take_up_to<'a>(rest: &mut &'a [u8], length: u64) -> &'a [u8] {
    rest.split_off(..length.min(rest.len() as u64) as usize).unwrap_or_default()
}

/// The numbers of `width` bits each that are packed into `bytes`, lowest bit first.
fn unpack(mut bytes: &[u8], width: u32) -> impl Iterator<Item = u32> {
    let mut bits = 0_u64;
    let mut bit_count = 0;
    std::iter::from_fn(move || {
        while bit_count < width {
            bits |= u64::from(*bytes.split_off_first()?) << bit_count;
            bit_count += 8;
        }
        let number = bits & ((1 << width) - 1);
        bits >>= width;
        bit_count -= width;
        Some(number as u32)
    })
}

/// Passes the first `count` numbers of the hybrid of run lengths and bit packing to `visit`, each
/// with how often it is repeated. Stops early at damage, which the real decoder then reports.
pub(super) fn for_each_run(
    mut bytes: &[u8],
    width: u32,
    mut count: u64,
    mut visit: impl FnMut(u32, u64),
) {
    if width == 0 {
        return visit(0, count);
    }
    while count > 0
        && width <= MAX_WIDTH
        && let Some(header) = varint(&mut bytes)
    {
        // The lowest bit says whether the rest counts groups of eight numbers, or repeats of one.
        let length = header >> 1;
        if header & 1 == 1 {
            let packed = take_up_to(&mut bytes, length.saturating_mul(width.into()));
            for number in unpack(packed, width).take(count as usize) {
                visit(number, 1);
                count -= 1;
            }
        } else {
            let number = take_up_to(&mut bytes, width.div_ceil(8).into());
            let number = number.iter().rfold(0, |number, &byte| number << 8 | u32::from(byte));
            let repeats = length.min(count);
            visit(number, repeats);
            count -= repeats;
        }
    }
}

/// Takes a list of lengths in the `DELTA_BINARY_PACKED` encoding, and returns their sum. Returns
/// `None` if the list is damaged, or claims to hold more than `max_count` of them.
pub(super) fn sum_of_lengths(rest: &mut &[u8], max_count: u64) -> Option<u64> {
    let block_size = varint(rest)?;
    let miniblock_count = varint(rest)?;
    let miniblock_size = block_size.checked_div(miniblock_count).filter(|&size| size > 0)?;
    let count = varint(rest).filter(|&count| count <= max_count)?;
    // The first length is in the header, and each other one is its difference from the one before.
    let mut length = zigzag(rest)? as u32;
    let mut sum = u64::from(length);
    let mut left = count.saturating_sub(1);
    while left > 0 {
        let least = zigzag(rest)? as u32;
        for &width in rest.split_off(..usize::try_from(miniblock_count).ok()?)? {
            if left == 0 {
                break;
            }
            if u32::from(width) > MAX_WIDTH {
                return None;
            }
            let packed = take_up_to(rest, miniblock_size.saturating_mul(width.into()) / 8);
            let wanted = left.min(miniblock_size);
            for excess in unpack(packed, width.into()).take(wanted as usize) {
                length = length.wrapping_add(least).wrapping_add(excess);
                sum += u64::from(length);
            }
            left -= wanted;
        }
    }
    Some(sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The packed bytes are the example in the specification, which holds 0 to 7 in three bits each.
    #[test]
    fn packed_numbers_and_runs_are_read_up_to_the_count() {
        let bytes = [0b11, 0b1000_1000, 0b1100_0110, 0b1111_1010, 0xc8, 0x01, 5];
        let mut runs = Vec::new();
        for_each_run(&bytes, 3, 58, |number, repeats| runs.push((number, repeats)));
        let expected: Vec<_> = (0..8).map(|number| (number, 1)).chain([(5, 50)]).collect();
        assert_eq!(runs, expected);
    }

    /// This is the specification's second example: 7, 5, 3, 1, 2, 3, 4, 5.
    #[test]
    fn differences_are_added_up_and_a_false_count_is_damage() {
        let bytes = [8, 1, 8, 14, 3, 2, 0b1100_0000, 0b0011_1111, 99];
        let mut rest = &bytes[..];
        assert_eq!(sum_of_lengths(&mut rest, 8), Some(30));
        assert_eq!(rest, [99]);
        assert_eq!(sum_of_lengths(&mut &bytes[..], 7), None);
    }
}
