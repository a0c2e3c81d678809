//! Reduces an image to a palette of as few colours as it needs.
//!
//! The common quantisers fill a palette of a given size, and shift every colour a little. A map's
//! large areas must keep their exact colours, or the seams between images would show, while its
//! anti-aliased edges need very few shades. So here, the commoner a colour is, the less it may be
//! shifted.

use super::image::{Image, is_clear};

/// Colours that agree in the upper six bits of each channel share a bin of the histogram.
const BINS: usize = 1 << 18;
/// An extra bin for transparent pixels.
const CLEAR_BIN: usize = BINS;
/// The largest shift of a rare colour, as a squared distance in RGB.
const MAX_SQUARE_SHIFT: f32 = 420.0;
/// A colour with this share of the pixels may be shifted by a distance of 1. One with a quarter of
/// this share may be shifted by 2, and so on.
const UNIT_SHIFT_SHARE: f32 = 0.03;
/// If the palette overflows, the allowed squared shifts grow by this factor for the next attempt.
const SLACK_GROWTH: f32 = 1.6;

/// An image as a palette, and an index into it for each pixel.
pub(crate) struct Indexed {
    pub colors: Vec<[u8; 3]>,
    /// Whether the first entry of the palette stands for transparent pixels.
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

/// Quantises an image to at most `max_colors` colours, which must be from 2 to 256.
pub(crate) fn indexed(image: &Image, max_colors: usize) -> Indexed {
    let (bins, runs) = histogram(image);
    let has_clear = bins.iter().any(|bin| bin.is_clear);
    let mut by_count: Vec<_> = bins.iter().filter(|bin| !bin.is_clear).collect();
    by_count.sort_by_key(|bin| std::cmp::Reverse(bin.count));
    let capacity = max_colors - usize::from(has_clear);
    let total = image.pixels.len() as f32;
    let mut slacks = std::iter::successors(Some(1.0), |slack| Some(slack * SLACK_GROWTH));
    let mut colors = slacks
        .find_map(|slack| choose_palette(&by_count, total, slack, capacity))
        .unwrap_or_default();

    let entry_of = |bin: &Bin| {
        if bin.is_clear { 0 } else { (nearest(&colors, bin.mean()) + usize::from(has_clear)) as u8 }
    };
    let entries: Vec<_> = bins.iter().map(entry_of).collect();
    let mut indices = Vec::with_capacity(image.pixels.len());
    for (bin, length) in runs {
        indices.resize(indices.len() + length as usize, entries[bin as usize]);
    }
    if has_clear {
        colors.insert(0, [0; 3]);
    }
    Indexed { colors, has_clear, indices }
}

/// Returns the bins that are in use, and the image as runs of equal pixels. A run is the index of
/// its bin and its length.
fn histogram(image: &Image) -> (Vec<Bin>, Vec<(u32, u32)>) {
    let mut bins = Vec::<Bin>::new();
    let mut runs = Vec::new();
    // The position of each bin in `bins`. It counts from 1, so that 0 can mean a bin not yet seen.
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
        for (sum, channel) in bin.sum.iter_mut().zip(pixel) {
            *sum += u64::from(channel) * length;
        }
        bin.count += length;
        runs.push((*number - 1, length as u32));
    }
    (bins, runs)
}

/// Builds a palette, commonest colour first, by adding each colour that has no entry near enough.
/// `slack` scales what counts as near. Returns `None` if that takes more than `capacity` entries.
fn choose_palette(
    by_count: &[&Bin],
    total: f32,
    slack: f32,
    capacity: usize,
) -> Option<Vec<[u8; 3]>> {
    let mut colors = Vec::new();
    for bin in by_count {
        let allowed = slack * (UNIT_SHIFT_SHARE * total / bin.count as f32).min(MAX_SQUARE_SHIFT);
        let color = bin.mean();
        if !colors.iter().any(|&entry| square_distance(entry, color) as f32 <= allowed) {
            if colors.len() == capacity {
                return None;
            }
            colors.push(color);
        }
    }
    Some(colors)
}

/// The index of the entry that is nearest to `color`.
fn nearest(colors: &[[u8; 3]], color: [u8; 3]) -> usize {
    (0..colors.len()).min_by_key(|&index| square_distance(colors[index], color)).unwrap_or(0)
}

fn square_distance(a: [u8; 3], b: [u8; 3]) -> u32 {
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

    /// This is why a picture that was sent in strips may differ in single pixels from the same
    /// picture sent as a whole. A palette cannot be the same for every image, because a large area
    /// must keep its exact colour, whatever that is.
    #[test]
    fn a_rare_shade_depends_on_what_else_the_image_holds() {
        let shade = [120, 120, 120, 255];
        let shade_beside = |area: [u8; 4]| {
            let mut pixels = vec![area; 20_000];
            pixels[0] = shade;
            let Indexed { colors, indices, .. } = indexed(&Image { width: 100, pixels }, 64);
            colors[usize::from(indices[0])]
        };
        assert_eq!(shade_beside([100, 120, 120, 255]), [100, 120, 120]);
        assert_eq!(shade_beside([140, 120, 120, 255]), [140, 120, 120]);
    }

    #[test]
    fn no_more_colours_are_used_than_there_is_room_for() {
        for max_colors in [2, 16, 256] {
            let Indexed { colors, indices, .. } = indexed(&image(), max_colors);
            assert!(
                colors.len() <= max_colors
                    && indices.iter().all(|&i| usize::from(i) < colors.len())
            );
        }
    }
}
