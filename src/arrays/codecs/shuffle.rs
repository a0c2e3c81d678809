//! Puts the bytes and bits of numbers back in their order.

/// Reverses the bytes of each element.
pub(in crate::arrays) fn swap_bytes(bytes: &mut [u8], element_bytes: usize) {
    macro_rules! swap_as {
        ($type:ident) => {
            for element in bytes.as_chunks_mut().0 {
                *element = $type::from_le_bytes(*element).to_be_bytes();
            }
        };
    }
    match element_bytes {
        0 | 1 => {}
        2 => swap_as!(u16),
        4 => swap_as!(u32),
        8 => swap_as!(u64),
        _ => bytes.chunks_exact_mut(element_bytes).for_each(<[u8]>::reverse),
    }
}

/// Undoes a shuffle, which stores the first bytes of all elements, then all second bytes, and so on.
/// Any bytes after the last whole element stay where they are.
pub(in crate::arrays) fn unshuffle(shuffled: &[u8], element_bytes: usize) -> Vec<u8> {
    let mut bytes = vec![0; shuffled.len()];
    unshuffle_into(shuffled, element_bytes, &mut bytes);
    bytes
}

pub(super) fn unshuffle_into(shuffled: &[u8], element_bytes: usize, target: &mut [u8]) {
    let count = shuffled.len().checked_div(element_bytes).unwrap_or(0);
    let (planes, rest) = shuffled.split_at(count * element_bytes);
    let (elements, target_rest) = target.split_at_mut(planes.len());
    target_rest.copy_from_slice(rest);
    match element_bytes {
        _ if count == 0 => {}
        1 => elements.copy_from_slice(planes),
        2 => interleave::<2>(planes, elements),
        4 => interleave::<4>(planes, elements),
        8 => interleave::<8>(planes, elements),
        _ => {
            for (place, plane) in planes.chunks_exact(count).enumerate() {
                for (element, &byte) in elements.chunks_exact_mut(element_bytes).zip(plane) {
                    element[place] = byte;
                }
            }
        }
    }
}

/// The compiler can use vector instructions when it knows the size of an element.
fn interleave<const BYTES: usize>(planes: &[u8], elements: &mut [u8]) {
    let elements = elements.as_chunks_mut::<BYTES>().0;
    let count = elements.len();
    let planes: [&[u8]; BYTES] = std::array::from_fn(|place| &planes[place * count..][..count]);
    for (index, element) in elements.iter_mut().enumerate() {
        for (byte, plane) in element.iter_mut().zip(planes) {
            *byte = plane[index];
        }
    }
}

/// Undoes Blosc's shuffle of bits, which stores the lowest bits of all elements, then the next bits, and
/// so on. Blosc leaves a block alone unless its elements come in whole groups of eight.
pub(super) fn unshuffle_bits_into(shuffled: &[u8], element_bytes: usize, target: &mut [u8]) {
    let count = shuffled.len() / element_bytes;
    if count == 0 || !count.is_multiple_of(8) {
        return target.copy_from_slice(shuffled);
    }
    let mut planes = shuffled.to_vec();
    let pairs = shuffled.chunks_exact(count).zip(planes.chunks_exact_mut(count));
    for (rows, plane) in pairs.take(element_bytes) {
        interleave::<8>(rows, plane);
        for square in plane.as_chunks_mut().0 {
            *square = transposed(u64::from_le_bytes(*square)).to_le_bytes();
        }
    }
    unshuffle_into(&planes, element_bytes, target);
}

/// Mirrors a square of 8×8 bits along its diagonal, by exchanging ever larger corners.
fn transposed(mut square: u64) -> u64 {
    const CORNERS: [(u32, u64); 3] =
        [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0x0000_0000_f0f0_f0f0)];
    for (distance, mask) in CORNERS {
        let difference = (square ^ (square >> distance)) & mask;
        square ^= difference ^ (difference << distance);
    }
    square
}
