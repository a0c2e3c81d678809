//! The two checksums of HDF5, which Zarr has borrowed.

/// Fletcher's checksum over big-endian words. It is stored in little-endian order after the data.
pub(in crate::arrays) fn fletcher32(data: &[u8]) -> u32 {
    /// The sums cannot overflow within this many bytes.
    const RUN_BYTES: usize = 1 << 16;
    // In ones' complement, only a sum of zeros is zero.
    let reduced = |sum: u64| sum.checked_sub(1).map_or(0, |less| less % 0xffff + 1);
    let mut sum = 0;
    let mut sum_of_sums = 0;
    for run in data.chunks(RUN_BYTES) {
        let (words, odd_byte) = run.as_chunks();
        for word in words.iter().copied().chain(odd_byte.iter().map(|&byte| [byte, 0])) {
            sum += u64::from(u16::from_be_bytes(word));
            sum_of_sums += sum;
        }
        sum = reduced(sum);
        sum_of_sums = reduced(sum_of_sums);
    }
    (sum_of_sums << 16 | sum) as u32
}

/// Bob Jenkins's hash `lookup3`, in its little-endian form. HDF5's seed is zero.
pub(in crate::arrays) fn lookup3(data: &[u8], seed: u32) -> u32 {
    const BLOCK_BYTES: usize = 12;
    const START: u32 = 0xdead_beef;
    const MIXING_ROTATIONS: [u32; 6] = [4, 6, 8, 16, 19, 4];
    const FINAL_ROTATIONS: [u32; 7] = [14, 11, 25, 16, 4, 14, 24];
    let mut state = [START.wrapping_add(data.len() as u32).wrapping_add(seed); 3];
    let mut blocks = data.chunks(BLOCK_BYTES).peekable();
    while let Some(block) = blocks.next() {
        let mut padded = [0; BLOCK_BYTES];
        padded[..block.len()].copy_from_slice(block);
        for (own, &word) in state.iter_mut().zip(padded.as_chunks().0) {
            *own = own.wrapping_add(u32::from_le_bytes(word));
        }
        if blocks.peek().is_some() {
            for rotation in MIXING_ROTATIONS {
                let [first, second, third] = state;
                let mixed = first.wrapping_sub(third) ^ third.rotate_left(rotation);
                state = [second, third.wrapping_add(second), mixed];
            }
        } else {
            for rotation in FINAL_ROTATIONS {
                let [first, second, third] = state;
                state =
                    [second, (third ^ second).wrapping_sub(second.rotate_left(rotation)), first];
            }
            return state[1];
        }
    }
    state[2]
}
