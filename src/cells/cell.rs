//! The samples of one cell, and the sums over its parts from which every fit starts.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use super::{Rgb, SAMPLES};

const LOW_BYTES: u64 = 0x00ff_00ff_00ff_00ff;
const LOW_HALF: u64 = 0xffff_ffff;
/// A cell counts as opaque from this mean alpha. It is below 255 because averaging samples loses a
/// little to rounding.
const MIN_OPAQUE_ALPHA: usize = 253;

/// The sums of red, blue, green and alpha, in 16-bit lanes from the lowest, so that one addition
/// serves all channels. A lane can hold the sum of 257 samples.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum(u64);

impl Sum {
    /// Adds up an even number of samples, two at a time. The even bytes (red and blue) are summed
    /// in one word, and the odd bytes (green and alpha) in another.
    #[inline]
    fn from_samples(samples: &[[u8; 4]]) -> Self {
        let mut even = 0;
        let mut odd = 0;
        for pair in samples.as_flattened().as_chunks().0 {
            let pair = u64::from_le_bytes(*pair);
            even += pair & LOW_BYTES;
            odd += pair >> 8 & LOW_BYTES;
        }
        let [first, second] = Self::unzip(even, odd);
        first + second
    }

    /// Separates the even and odd bytes of a pair of samples into a sum for each sample.
    fn unzip(even: u64, odd: u64) -> [Self; 2] {
        [Self(even & LOW_HALF | odd << 32), Self(even >> 32 | odd & !LOW_HALF)]
    }

    /// The sum of one channel, given by its index in RGBA.
    pub fn channel(self, index: usize) -> u16 {
        (self.0 >> [0, 32, 16, 48][index]) as u16
    }

    /// The sum of alpha: 255 for each opaque sample.
    pub fn weight(self) -> u16 {
        self.channel(3)
    }

    pub fn mean(self) -> Rgb {
        self.exact_mean().map(|value| (value + 0.5) as u8)
    }

    /// Dividing by alpha both averages and undoes the premultiplication.
    pub fn exact_mean(self) -> [f32; 3] {
        let scale = 255.0 / f32::from(self.weight().max(1));
        from_fn(|index| f32::from(self.channel(index)) * scale)
    }

    /// The sum of those `parts` whose bit is set in `mask`.
    pub fn masked(parts: &[Self], mask: usize) -> Self {
        let chosen = |(bit, part): (usize, &Self)| part.0 * (mask >> bit & 1) as u64;
        Self(parts.iter().enumerate().map(chosen).sum())
    }
}

impl Add for Sum {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Sum {
    type Output = Self;
    fn sub(self, part: Self) -> Self {
        Self(self.0 - part.0)
    }
}

impl Mul<u64> for Sum {
    type Output = Self;
    fn mul(self, times: u64) -> Self {
        Self(self.0 * times)
    }
}

/// The 8×8 samples of one cell.
pub(super) struct Cell<'a> {
    samples: [&'a [[u8; 4]]; SAMPLES],
    /// The sums of the left and the right half of each row.
    halves: [[Sum; 2]; SAMPLES],
    total: Sum,
}

impl<'a> Cell<'a> {
    /// Takes one cell from a band of samples that is one cell high.
    #[inline]
    pub fn cut(band: &'a [[u8; 4]], column: usize) -> Self {
        let width = band.len() / SAMPLES;
        let mut cell = Self { samples: [&[]; SAMPLES], halves: Default::default(), total: Sum(0) };
        for y in 0..SAMPLES {
            let row = &band[y * width + column * SAMPLES..][..SAMPLES];
            cell.samples[y] = row;
            cell.halves[y] = [Sum::from_samples(&row[..4]), Sum::from_samples(&row[4..])];
            cell.total = cell.total + cell.row(y);
        }
        cell
    }

    /// The colours of the samples, row by row.
    pub fn samples(&self) -> impl Iterator<Item = Rgb> {
        self.samples.into_iter().flatten().map(|&[red, green, blue, _]| [red, green, blue])
    }

    pub fn total(&self) -> Sum {
        self.total
    }

    pub fn is_opaque(&self) -> bool {
        usize::from(self.total.weight()) >= MIN_OPAQUE_ALPHA * SAMPLES * SAMPLES
    }

    pub fn row(&self, y: usize) -> Sum {
        self.halves[y][0] + self.halves[y][1]
    }

    pub fn columns(&self) -> [Sum; SAMPLES] {
        let mut even = [0; SAMPLES / 2];
        let mut odd = [0; SAMPLES / 2];
        for row in self.samples {
            for (x, pair) in row[..SAMPLES].as_flattened().as_chunks().0.iter().enumerate() {
                let pair = u64::from_le_bytes(*pair);
                even[x] += pair & LOW_BYTES;
                odd[x] += pair >> 8 & LOW_BYTES;
            }
        }
        from_fn(|x| Sum::unzip(even[x / 2], odd[x / 2])[x % 2])
    }

    /// The sums of 2×2 parts. This grid and those below are in row-major order.
    pub fn quadrants(&self) -> [Sum; 4] {
        let parts = self.octants();
        [0, 1, 4, 5].map(|top| parts[top] + parts[top + 2])
    }

    /// The sums of 2×3 parts. Rows 2 and 5 are each shared between two parts, so all sums are
    /// tripled to keep the shares whole.
    pub fn sextants(&self) -> [Sum; 6] {
        from_fn(|part| {
            let row = |y: usize| self.halves[y][part % 2];
            match part / 2 {
                0 => (row(0) + row(1)) * 3 + row(2) * 2,
                1 => (row(3) + row(4)) * 3 + row(2) + row(5),
                _ => (row(6) + row(7)) * 3 + row(5) * 2,
            }
        })
    }

    /// The sums of 2×4 parts.
    pub fn octants(&self) -> [Sum; 8] {
        from_fn(|part| {
            let side = part % 2;
            let y = part / 2 * 2;
            self.halves[y][side] + self.halves[y + 1][side]
        })
    }

    /// The sums of 4×4 parts.
    pub fn sixteenths(&self) -> [Sum; 16] {
        from_fn(|part| {
            let x = part % 4 * 2;
            let y = part / 4 * 2;
            Sum::from_samples(&self.samples[y][x..x + 2])
                + Sum::from_samples(&self.samples[y + 1][x..x + 2])
        })
    }
}
