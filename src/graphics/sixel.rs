//! Encodes an image in DEC's sixel format.
//!
//! The image is sent in bands that are six pixels high, and each band is painted once for every
//! colour in it. One character holds a column of six pixels, as a bit mask added to `?`. Besides,
//! `#n` selects a colour register, `!n` repeats the next character, `$` returns to the start of the
//! band, and `-` moves to the next band.

use std::io::Write;

use super::image::Image;
use super::palette::{Indexed, indexed};

/// Starts an image in which unpainted pixels keep what they show. The image's height therefore need
/// not be a multiple of six.
const START: &str = "\x1bP0;1q";
const BAND_HEIGHT: usize = 6;
/// A shorter run takes no more bytes when it is written out than with a repeat count.
const MIN_REPEAT: usize = 4;

/// The image is drawn at the cursor. Terminals differ in where they leave the cursor afterwards.
pub(crate) fn encode(image: &Image, max_colors: usize) -> Vec<u8> {
    // One register stays unused: see `register_of`.
    let Indexed { colors, has_clear, indices } = indexed(image, max_colors.clamp(3, 256) - 1);
    let first_opaque = usize::from(has_clear);
    // The raster attributes: square pixels, and the image's size.
    let mut out = format!("{START}\"1;1;{};{}", image.width, image.height()).into_bytes();
    for (number, color) in colors.iter().enumerate().skip(first_opaque) {
        // Sixel gives colours in percent.
        let [red, green, blue] = color.map(|value| (u32::from(value) * 100 + 127) / 255);
        let _ = write!(out, "#{};2;{red};{green};{blue}", register_of(number));
    }
    let mut masks = vec![0; colors.len() * image.width];
    for (number, band) in indices.chunks(BAND_HEIGHT * image.width).enumerate() {
        if number > 0 {
            out.push(b'-');
        }
        push_band(band, image.width, first_opaque, &mut masks, &mut out);
    }
    out.extend_from_slice(b"\x1b\\");
    out
}

/// Register 0 is left unset. If it is set, Konsole shows its colour wherever nothing is painted.
fn register_of(color: usize) -> usize {
    color + 1
}

/// Encodes one band, commonest colour first. A colour may spill onto pixels that a later colour
/// paints over, which makes for longer runs.
///
/// Palette indices below `first_opaque` are transparent. `masks` is a buffer with one row of column
/// masks for each colour. It must be all zeros, and is left so.
fn push_band(band: &[u8], width: usize, first_opaque: usize, masks: &mut [u8], out: &mut Vec<u8>) {
    let mut counts = [0; 256];
    let mut unpainted = vec![0; width];
    for (bit, row) in band.chunks(width).enumerate() {
        for (x, &color) in
            row.iter().enumerate().filter(|(_, color)| usize::from(**color) >= first_opaque)
        {
            masks[usize::from(color) * width + x] |= 1 << bit;
            unpainted[x] |= 1 << bit;
            counts[usize::from(color)] += 1;
        }
    }
    let mut colors: Vec<usize> = (0..256).filter(|&color| counts[color] > 0).collect();
    colors.sort_by_key(|&color| std::cmp::Reverse(counts[color]));
    for (order, color) in colors.into_iter().enumerate() {
        let color_masks = &mut masks[color * width..][..width];
        let _ = write!(out, "{}#{}", if order > 0 { "$" } else { "" }, register_of(color));
        let end = color_masks.iter().rposition(|&mask| mask != 0).map_or(0, |last| last + 1);
        push_runs(&color_masks[..end], &unpainted, out);
        for (unpainted, painted) in unpainted.iter_mut().zip(&*color_masks) {
            *unpainted &= !painted;
        }
        color_masks.fill(0);
    }
}

/// Encodes one colour of a band in runs that are as long as possible. In each column it paints at
/// least the `needed` pixels, and at most the `allowed` ones.
fn push_runs(needed: &[u8], allowed: &[u8], out: &mut Vec<u8>) {
    // The pixels that some column of the current run needs, and those that all its columns allow.
    let mut run_needed = 0;
    let mut run_allowed = u8::MAX;
    let mut length = 0;
    for (&needed, &allowed) in needed.iter().zip(allowed) {
        let can_extend_run = (run_needed | needed) & !(run_allowed & allowed) == 0;
        if !can_extend_run {
            push_run(run_needed, length, out);
            run_needed = 0;
            run_allowed = u8::MAX;
            length = 0;
        }
        run_needed |= needed;
        run_allowed &= allowed;
        length += 1;
    }
    push_run(run_needed, length, out);
}

fn push_run(mask: u8, length: usize, out: &mut Vec<u8>) {
    let character = b'?' + mask;
    if length >= MIN_REPEAT {
        let _ = write!(out, "!{length}");
        out.push(character);
    } else {
        out.resize(out.len() + length, character);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected text follows chapter 14 of the VT330/VT340 programmer's reference.
    #[test]
    fn the_background_is_one_run_and_a_transparent_pixel_is_skipped() {
        let mut pixels = vec![[0, 0, 255, 255]; 6 * 7];
        pixels[6 + 2] = [255, 128, 0, 255];
        pixels[6 * 6 + 5] = [0; 4];
        assert_eq!(
            String::from_utf8(encode(&Image { width: 6, pixels }, 16)).unwrap(),
            "\x1bP0;1q\"1;1;6;7#2;2;0;0;100#3;2;100;50;0#2!6~$#3??A-#2!5@\x1b\\"
        );
    }
}
