//! Reads the GeoKeys of a GeoTIFF from its tags. `coords` knows what they mean for the CRS.

use tiff_reader::Ifd;

use crate::coords::GeoKeys;

// The TIFF tags that hold the key directory, and the keys' floating-point and text values.
const DIRECTORY: u16 = 34735;
const DOUBLES: u16 = 34736;
const TEXTS: u16 = 34737;

/// The key that says what a pixel stands for, and its value for a point.
const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: f64 = 2.0;

const VERTICAL_CRS: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;
const USER_DEFINED: u32 = 32767;
/// EPSG's vertical systems in feet, and those in US survey feet.
const SYSTEMS_IN_FEET: &[u32] = &[5614, 6130, 6131, 6132, 8050, 8051, 8228, 8897];
const SYSTEMS_IN_US_FEET: &[u32] = &[5702, 6358, 6359, 6360, 8052, 8053, 10919];

/// Reads the key directory. After a header of four numbers, each entry has four: the key's ID, the
/// tag that holds its values, their count, and their index in that tag. If the tag is 0, the last
/// number is the value itself.
pub(super) fn read(ifd: &Ifd) -> GeoKeys {
    let value = |code| ifd.tag(code).map(|tag| &tag.value);
    let shorts = value(DIRECTORY).and_then(|tag| tag.as_u16_slice()).unwrap_or_default();
    let doubles = value(DOUBLES).and_then(|tag| tag.as_f64_vec()).unwrap_or_default();
    let texts = value(TEXTS).and_then(|tag| tag.as_str()).unwrap_or_default().as_bytes();
    let mut keys = GeoKeys::default();
    for &[key, location, count, value] in shorts.as_chunks().0.iter().skip(1) {
        let start = usize::from(value);
        let end = start + usize::from(count);
        let numbers = match location {
            0 => Some(vec![value.into()]),
            DIRECTORY => {
                shorts.get(start..end).map(|found| found.iter().map(|&n| n.into()).collect())
            }
            DOUBLES => doubles.get(start..end).map(Vec::from),
            _ => None,
        };
        if let Some(numbers) = numbers {
            keys.numbers.insert(key, numbers);
        } else if location == TEXTS
            && let Some(text) = texts.get(start..end.min(texts.len()))
        {
            // Each text ends in a bar, in place of a zero byte.
            keys.texts.insert(key, String::from_utf8_lossy(text).trim_end_matches('|').into());
        }
    }
    keys
}

/// Whether the file's coordinates refer to the centres of pixels rather than their corners.
pub(super) fn is_pixel_a_point(keys: &GeoKeys) -> bool {
    keys.numbers.get(&RASTER_TYPE).is_some_and(|values| values[..] == [PIXEL_IS_POINT])
}

/// The unit of the heights, if the file states a vertical CRS or a unit for one.
pub(super) fn vertical_unit(keys: &GeoKeys) -> Option<&'static str> {
    let code = |key| Some(*keys.numbers.get(&key)?.first()? as u32);
    let by_system = || match code(VERTICAL_CRS)? {
        0 | USER_DEFINED => None,
        system if SYSTEMS_IN_FEET.contains(&system) => Some("foot"),
        system if SYSTEMS_IN_US_FEET.contains(&system) => Some("US survey foot"),
        _ => Some("metre"),
    };
    match code(VERTICAL_UNIT) {
        Some(9001) => Some("metre"),
        Some(9002) => Some("foot"),
        Some(9003) => Some("US survey foot"),
        _ => by_system(),
    }
}
