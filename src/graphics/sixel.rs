//! An image as DEC's sixel: bands six pixels high, each painted once for every colour in it.

use std::io::Write;

use super::image::Image;
use super::palette::{Indexed, indexed};

/// Pixels that are not painted keep what they show, so that an image need not end with a band.
const START: &str = "\x1bP0;1q";

/// It is drawn at the cursor, and leaves the cursor where each terminal sees fit.
pub(crate) fn encode(image: &Image, most_colors: usize) -> Vec<u8> {
    let Indexed { colors, has_clear, indices } = indexed(image, most_colors.clamp(3, 256) - 1);
    let first = usize::from(has_clear);
    let mut out = format!("{START}\"1;1;{};{}", image.width, image.height()).into_bytes();
    for (number, color) in colors.iter().enumerate().skip(first) {
        let [red, green, blue] = color.map(|value| (u32::from(value) * 100 + 127) / 255);
        let _ = write!(out, "#{};2;{red};{green};{blue}", register_of(number));
    }
    let mut masks = vec![0; colors.len() * image.width];
    for (number, band) in indices.chunks(6 * image.width).enumerate() {
        out.extend((number > 0).then_some(b'-'));
        push_band(band, image.width, first, &mut masks, &mut out);
    }
    out.extend_from_slice(b"\x1b\\");
    out
}

/// Konsole shows the first register where nothing is painted, unless it is left unset.
fn register_of(color: usize) -> usize {
    color + 1
}

/// The commonest colour goes first. Each may spill onto pixels that a later one paints over,
/// which makes for longer runs. `masks` has a row for each colour, and is left clear.
fn push_band(band: &[u8], width: usize, first: usize, masks: &mut [u8], out: &mut Vec<u8>) {
    let mut counts = [0; 256];
    let mut unpainted = vec![0; width];
    for (bit, row) in band.chunks(width).enumerate() {
        for (x, &color) in row.iter().enumerate().filter(|(_, color)| usize::from(**color) >= first)
        {
            masks[usize::from(color) * width + x] |= 1 << bit;
            unpainted[x] |= 1 << bit;
            counts[usize::from(color)] += 1;
        }
    }
    let mut colors: Vec<usize> = (0..256).filter(|&color| counts[color] > 0).collect();
    colors.sort_by_key(|&color| std::cmp::Reverse(counts[color]));
    for (order, color) in colors.into_iter().enumerate() {
        let own = &mut masks[color * width..][..width];
        let _ = write!(out, "{}#{}", if order > 0 { "$" } else { "" }, register_of(color));
        let end = own.iter().rposition(|&mask| mask != 0).map_or(0, |last| last + 1);
        push_runs(&own[..end], &unpainted, out);
        unpainted.iter_mut().zip(&*own).for_each(|(unpainted, own)| *unpainted &= !own);
        own.fill(0);
    }
}

/// Paints at least the `needed` pixels of each column, and at most the `allowed` ones.
fn push_runs(needed: &[u8], allowed: &[u8], out: &mut Vec<u8>) {
    let mut least = 0;
    let mut most = u8::MAX;
    let mut length = 0;
    for (&needed, &allowed) in needed.iter().zip(allowed) {
        if (least | needed) & !(most & allowed) != 0 {
            push_run(least, length, out);
            least = 0;
            most = u8::MAX;
            length = 0;
        }
        least |= needed;
        most &= allowed;
        length += 1;
    }
    push_run(least, length, out);
}

fn push_run(mask: u8, length: usize, out: &mut Vec<u8>) {
    if length > 3 {
        let _ = write!(out, "!{length}");
    }
    out.resize(out.len() + if length > 3 { 1 } else { length }, b'?' + mask);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Worked out by hand from chapter 14 of the VT330/VT340 programmer's reference.
    #[test]
    fn the_ground_is_painted_in_one_run_and_a_hole_is_left() {
        let mut pixels = vec![[0, 0, 255, 255]; 6 * 7];
        pixels[6 + 2] = [255, 128, 0, 255];
        pixels[6 * 6 + 5] = [0; 4];
        assert_eq!(
            String::from_utf8(encode(&Image { width: 6, pixels }, 16)).unwrap(),
            "\x1bP0;1q\"1;1;6;7#2;2;0;0;100#3;2;100;50;0#2!6~$#3??A-#2!5@\x1b\\"
        );
    }
}
