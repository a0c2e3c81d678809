//! A GeoTIFF written by the specification: one band of 16-bit integers in degrees, a row to a strip.

const SHORT: u16 = 3;
const LONG: u16 = 4;
const DOUBLE: u16 = 12;
pub const NO_DATA: i16 = -9999;

/// `corner` is the longitude and the latitude of its north-west, and `step` a pixel's side.
/// Without a corner it is a plain TIFF. The pixels come last.
pub fn geotiff(
    [width, height]: [u32; 2],
    corner: Option<[f64; 2]>,
    step: f64,
    value_at: impl Fn(u32, u32) -> i16,
) -> Vec<u8> {
    let shorts = |tag, values: &[u16]| {
        (tag, SHORT, values.len(), Vec::from_iter(values.iter().flat_map(|it| it.to_le_bytes())))
    };
    let longs = |tag, values: Vec<u32>| {
        (tag, LONG, values.len(), Vec::from_iter(values.iter().flat_map(|it| it.to_le_bytes())))
    };
    let doubles = |tag, values: &[f64]| {
        (tag, DOUBLE, values.len(), Vec::from_iter(values.iter().flat_map(|it| it.to_le_bytes())))
    };
    let first_row = 512 + 8 * height;
    let mut tags = vec![
        longs(256_u16, vec![width]),
        longs(257, vec![height]),
        shorts(258, &[16]),
        shorts(259, &[1]),
        shorts(262, &[1]),
        longs(273, (0..height).map(|row| first_row + row * width * 2).collect()),
        shorts(278, &[1]),
        longs(279, vec![width * 2; height as usize]),
        shorts(339, &[2]),
    ];
    if let Some([lon, lat]) = corner {
        tags.push(doubles(33550, &[step, step, 0.0]));
        tags.push(doubles(33922, &[0.0, 0.0, 0.0, lon, lat, 0.0]));
        tags.push(shorts(34735, &[1, 1, 0, 2, 1024, 0, 1, 2, 2048, 0, 1, 4326]));
        tags.push((42113, 2, 6, format!("{NO_DATA}\0").into()));
    }

    let mut file = [&b"II*\0\x08\0\0\0"[..], &(tags.len() as u16).to_le_bytes()].concat();
    let mut values = Vec::new();
    let first_value = 14 + 12 * tags.len();
    for (tag, kind, count, mut bytes) in tags {
        if bytes.len() > 4 {
            let place = (first_value + values.len()) as u32;
            values.extend(std::mem::replace(&mut bytes, place.to_le_bytes().into()));
        }
        bytes.resize(4, 0);
        file.extend(
            [&tag.to_le_bytes()[..], &kind.to_le_bytes(), &(count as u32).to_le_bytes(), &bytes]
                .concat(),
        );
    }
    file.extend([0; 4].into_iter().chain(values));
    file.resize(first_row as usize, 0);
    file.extend((0..width * height).flat_map(|at| value_at(at % width, at / width).to_le_bytes()));
    file
}
