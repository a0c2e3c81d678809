//! A sixel decoder, by chapter 14 of the VT330/VT340 programmer's reference.

use image::{Rgba, RgbaImage};

/// A whole sequence, which states its size. Pixels that it does not paint are transparent.
pub fn decode(sequence: &str) -> RgbaImage {
    let mut rest = sequence.split_once('q').unwrap().1.strip_suffix("\x1b\\").unwrap();
    let mut image = RgbaImage::new(0, 0);
    let mut registers = [Rgba([0; 4]); 256];
    let mut x = 0;
    let mut top = 0;
    let mut color = 0;
    let mut repeats = 1;
    while let Some(command) = rest.bytes().next() {
        let length =
            rest[1..].find(|c: char| !c.is_ascii_digit() && c != ';').unwrap_or(rest.len() - 1);
        let numbers: Vec<u32> =
            rest[1..=length].split(';').filter_map(|n| n.parse().ok()).collect();
        rest = &rest[length + 1..];
        match (command, &numbers[..]) {
            (b'"', &[1, 1, width, height]) => image = RgbaImage::new(width, height),
            (b'#', &[number]) => color = number as usize,
            (b'#', &[number, 2, red, green, blue]) => {
                let [red, green, blue] = [red, green, blue].map(|it| ((it * 255 + 50) / 100) as u8);
                registers[number as usize] = Rgba([red, green, blue, 255]);
            }
            (b'!', &[count]) => repeats = count,
            (b'$', []) => x = 0,
            (b'-', []) => (x, top) = (0, top + 6),
            (b'?'..=b'~', []) => {
                for bit in (0..6).filter(|bit| (command - b'?') >> bit & 1 == 1) {
                    (x..x + repeats).for_each(|x| image.put_pixel(x, top + bit, registers[color]));
                }
                x += repeats;
                repeats = 1;
            }
            _ => panic!("no sixel: {}", char::from(command)),
        }
    }
    image
}
