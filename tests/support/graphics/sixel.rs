//! A sixel decoder, written from chapter 14 of the VT330/VT340 programmer's reference.
//!
//! An image is painted in bands that are six pixels high. Each data character paints one column of
//! a band in the current colour, with one bit for each pixel.

use image::{Rgba, RgbaImage};

/// Decodes a complete sixel sequence, which must state the image's size. Pixels that the sequence
/// does not paint are transparent.
pub fn decode(sequence: &str) -> RgbaImage {
    let mut rest = sequence.split_once('q').unwrap().1.strip_suffix("\x1b\\").unwrap();
    let mut image = RgbaImage::new(0, 0);
    let mut palette = [Rgba([0; 4]); 256];
    let mut x = 0;
    let mut top = 0;
    let mut color = 0;
    let mut repeats = 1;
    while let Some(command) = rest.bytes().next() {
        // Each command is one character, followed by numbers with semicolons between them.
        let length =
            rest[1..].find(|c: char| !c.is_ascii_digit() && c != ';').unwrap_or(rest.len() - 1);
        let numbers: Vec<u32> =
            rest[1..=length].split(';').filter_map(|n| n.parse().ok()).collect();
        rest = &rest[length + 1..];
        match (command, &numbers[..]) {
            // Raster attributes: the pixels' aspect ratio and the image's size.
            (b'"', &[1, 1, width, height]) => image = RgbaImage::new(width, height),
            // Select a colour.
            (b'#', &[number]) => color = number as usize,
            // Define a colour, in percentages of red, green and blue.
            (b'#', &[number, 2, red, green, blue]) => {
                let [red, green, blue] =
                    [red, green, blue].map(|percent| ((percent * 255 + 50) / 100) as u8);
                palette[number as usize] = Rgba([red, green, blue, 255]);
            }
            // Repeat the next data character.
            (b'!', &[count]) => repeats = count,
            // Go back to the start of this band.
            (b'$', []) => x = 0,
            // Go to the start of the next band.
            (b'-', []) => {
                x = 0;
                top += 6;
            }
            (b'?'..=b'~', []) => {
                for bit in (0..6).filter(|bit| (command - b'?') >> bit & 1 == 1) {
                    for column in x..x + repeats {
                        image.put_pixel(column, top + bit, palette[color]);
                    }
                }
                x += repeats;
                repeats = 1;
            }
            _ => panic!("no sixel: {}", char::from(command)),
        }
    }
    image
}
