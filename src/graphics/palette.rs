//! An image in as few colours as it needs.
//!
//! The common quantisers fill a palette of a given size, and shift every colour a little. A
//! map's wide areas must keep theirs, or the joints between images show, while the shades
//! along its edges need very few. So the commoner a colour, the less it may move.

use super::image::{Image, is_clear};

/// Colours that agree in six bits of each channel count as one.
const BINS: usize = 1 << 18;
const CLEAR_BIN: usize = BINS;
/// The square of the distance in RGB that a rare colour may move.
const WIDEST_MOVE: f32 = 420.0;
/// A colour with this share of the pixels may move by 1, and one with a quarter of it by 2.
const FIXED_SHARE: f32 = 0.03;

pub(super) struct Indexed {
    pub colors: Vec<[u8; 3]>,
    /// Whether the first colour stands for no colour at all.
    pub has_clear: bool,
    pub indices: Vec<u8>,
}

#[derive(Clone, Copy, Default)]
struct Bin {
    sum: [u64; 3],
    count: u64,
    is_clear: bool,
}

impl Bin {
    fn mean(&self) -> [u8; 3] {
        self.sum.map(|sum| ((sum + self.count / 2) / self.count) as u8)
    }
}

/// `most` is from 2 to 256.
pub(super) fn indexed(image: &Image, most: usize) -> Indexed {
    let (bins, runs) = histogram(image);
    let has_clear = bins.iter().any(|bin| bin.is_clear);
    let mut by_count: Vec<_> = bins.iter().filter(|bin| !bin.is_clear).collect();
    by_count.sort_by_key(|bin| std::cmp::Reverse(bin.count));
    let room = most - usize::from(has_clear);
    let total = image.pixels.len() as f32;
    let mut slacks = std::iter::successors(Some(1.0), |slack| Some(slack * 1.6));
    let mut colors =
        slacks.find_map(|slack| choose(&by_count, total, slack, room)).unwrap_or_default();

    let entry_of = |bin: &Bin| {
        if bin.is_clear {
            0
        } else {
            (nearest(&colors, bin.mean()).1 + usize::from(has_clear)) as u8
        }
    };
    let entries: Vec<_> = bins.iter().map(entry_of).collect();
    let mut indices = Vec::with_capacity(image.pixels.len());
    for (bin, length) in runs {
        indices.resize(indices.len() + length as usize, entries[bin as usize]);
    }
    colors.splice(..0, has_clear.then_some([0; 3]));
    Indexed { colors, has_clear, indices }
}

/// The bins that are used, and the image as runs: the number of a bin, and a length.
fn histogram(image: &Image) -> (Vec<Bin>, Vec<(u32, u32)>) {
    let mut bins = Vec::<Bin>::new();
    let mut runs = Vec::new();
    // Counted from 1, so that the table can start as zeros.
    let mut numbers = vec![0u32; BINS + 1];
    for run in image.pixels.chunk_by(|a, b| a == b) {
        let pixel = run[0];
        let length = run.len() as u64;
        let [red, green, blue, _] = pixel.map(|channel| usize::from(channel >> 2));
        let number =
            &mut numbers[if is_clear(pixel) { CLEAR_BIN } else { red << 12 | green << 6 | blue }];
        if *number == 0 {
            bins.push(Bin { is_clear: is_clear(pixel), ..Bin::default() });
            *number = bins.len() as u32;
        }
        let bin = &mut bins[*number as usize - 1];
        (0..3).for_each(|channel| bin.sum[channel] += u64::from(pixel[channel]) * length);
        bin.count += length;
        runs.push((*number - 1, length as u32));
    }
    (bins, runs)
}

/// Each colour that has no entry near enough gets one. `None` if that makes too many.
fn choose(by_count: &[&Bin], total: f32, slack: f32, room: usize) -> Option<Vec<[u8; 3]>> {
    let mut colors = Vec::new();
    for bin in by_count {
        let allowed = slack * (FIXED_SHARE * total / bin.count as f32).min(WIDEST_MOVE);
        let color = bin.mean();
        if !colors.iter().any(|&entry| distance(entry, color) as f32 <= allowed) {
            if colors.len() == room {
                return None;
            }
            colors.push(color);
        }
    }
    Some(colors)
}

fn nearest(colors: &[[u8; 3]], color: [u8; 3]) -> (u32, usize) {
    colors.iter().map(|&entry| distance(entry, color)).zip(0..).min().unwrap_or_default()
}

fn distance(a: [u8; 3], b: [u8; 3]) -> u32 {
    (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel])).pow(2)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two wide areas that are hard to tell apart, one red pixel, a hole, and noise.
    fn image() -> Image {
        let mut random = fastrand::Rng::with_seed(3);
        let pixel = |index| match index {
            0 => [250, 0, 0, 255],
            1 => [9, 9, 9, 0],
            2..4000 => [240, 238, 232, 255],
            4000..8000 => [244, 238, 232, 255],
            _ => [random.u8(..128), random.u8(..), random.u8(..), 255],
        };
        Image { width: 100, pixels: (0..10_000).map(pixel).collect() }
    }

    #[test]
    fn wide_areas_and_lone_marks_keep_their_colours() {
        let Indexed { colors, has_clear, indices } = indexed(&image(), 256);
        let color_at = |pixel: usize| colors[usize::from(indices[pixel])];
        assert_eq!([0, 2, 4000].map(color_at), [[250, 0, 0], [240, 238, 232], [244, 238, 232]]);
        assert!(has_clear && indices[1] == 0 && !indices[2..].contains(&0));
    }

    #[test]
    fn no_more_colours_are_used_than_there_is_room_for() {
        for most in [2, 16, 256] {
            let Indexed { colors, indices, .. } = indexed(&image(), most);
            assert!(colors.len() <= most && indices.iter().all(|&i| usize::from(i) < colors.len()));
        }
    }
}
