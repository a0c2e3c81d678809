//! Converts China's deliberately shifted coordinates to WGS 84.
//!
//! Maps of mainland China must use GCJ-02, which moves each position by up to several hundred
//! metres. Baidu's BD-09 adds a second shift on top of that.

use crate::coords::LatLon;
use std::f64::consts::PI;

/// The Krasovsky ellipsoid, on which the shift is turned from metres into degrees.
const SEMI_MAJOR_M: f64 = 6_378_245.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_693_421_622_965_943;

/// An outline of the mainland and Hainan with their coastal waters, clockwise from the Pamirs, as
/// `[lon, lat]`. It is accurate to some tens of kilometres, and more accurate where a city lies on
/// the border.
#[rustfmt::skip]
const MAINLAND: &[[f64; 2]] = &[
    // Central Asia
    [73.6, 39.4], [74.0, 40.05], [74.9, 40.5], [75.6, 40.6], [76.4, 40.4], [76.9, 41.0],
    [78.2, 41.2], [80.2, 42.1], [80.7, 43.15], [80.38, 44.2], [80.0, 44.95], [82.5, 45.2],
    [82.3, 45.55], [83.0, 47.2], [85.5, 47.05], [85.8, 48.4], [87.3, 49.1], [87.8, 49.15],
    // Mongolia
    [88.0, 48.55], [90.1, 47.85], [91.0, 46.6], [90.8, 45.25], [93.5, 44.95], [95.4, 44.25],
    [96.4, 42.75], [100.8, 42.65], [105.0, 41.6], [107.3, 42.4], [110.4, 42.8], [111.9, 43.69],
    [111.4, 44.4], [111.9, 45.1], [113.6, 44.75], [116.6, 46.3], [119.9, 46.7], [118.5, 48.0],
    [115.9, 47.7], [115.55, 48.15], [116.7, 49.85],
    // Russia
    [117.35, 49.63], [117.9, 49.55], [119.2, 50.05], [120.7, 52.0], [120.05, 52.7],
    [121.2, 53.3], [122.35, 53.5], [123.6, 53.55], [125.7, 53.0], [126.7, 51.75], [127.35, 50.3],
    [127.6, 50.23], [127.55, 49.8], [129.5, 49.4], [130.65, 48.85], [131.0, 47.7], [132.5, 47.7],
    [134.3, 48.4], [134.75, 48.3], [134.2, 47.3], [133.1, 45.1], [131.9, 45.3], [131.0, 44.85],
    [131.3, 44.05], [131.1, 42.9], [130.6, 42.42],
    // Korea
    [130.2, 42.9], [129.9, 43.0], [129.7, 42.45], [128.95, 42.03], [128.05, 42.0],
    [128.25, 41.42], [127.2, 41.52], [126.9, 41.8], [126.2, 41.1], [124.9, 40.48],
    [124.39, 40.11], [124.2, 39.8],
    // The sea, short of Taiwan's islands
    [123.3, 38.5], [123.2, 36.5], [123.3, 30.0], [120.7, 26.6], [119.8, 26.3], [119.85, 25.9],
    [120.0, 25.4], [118.6, 24.5], [118.4, 24.54], [118.21, 24.48], [118.17, 24.3], [117.3, 23.2],
    [114.6, 22.3],
    // Hong Kong and Macau
    [114.45, 22.56], [114.23, 22.55], [114.16, 22.56], [114.11, 22.53], [114.06, 22.505],
    [114.0, 22.5], [113.87, 22.42], [113.81, 22.2], [113.61, 22.2], [113.54, 22.217],
    [113.528, 22.19], [113.55, 22.1], [113.5, 21.7],
    // Hainan and Vietnam
    [111.4, 19.8], [110.2, 17.9], [108.3, 18.1], [108.1, 21.45], [107.97, 21.536], [107.4, 21.62],
    [106.7, 22.0], [106.6, 22.4], [106.75, 22.85], [105.3, 23.35], [104.0, 22.51], [103.95, 22.505],
    [103.3, 22.8], [102.15, 22.4],
    // Laos and Myanmar
    [101.6, 22.25], [101.75, 21.15], [101.2, 21.2], [101.1, 21.75], [100.2, 21.45], [99.9, 22.05],
    [99.2, 22.1], [99.5, 22.95], [98.9, 23.2], [98.7, 24.1], [97.9, 24.0], [97.6, 23.85],
    [97.55, 24.75], [98.7, 25.9], [98.7, 27.5], [97.6, 28.5],
    // The Himalayas and the Karakoram
    [97.0, 28.3], [96.1, 29.4], [94.6, 29.25], [92.6, 27.95], [91.65, 27.8], [90.0, 28.3],
    [89.0, 27.25], [88.8, 28.05], [87.1, 27.9], [86.0, 27.95], [85.2, 28.35], [84.0, 29.3],
    [82.1, 30.35], [81.2, 30.05], [79.0, 31.3], [78.4, 32.5], [79.4, 32.7], [78.7, 34.0],
    [77.8, 35.5], [76.1, 35.9], [75.4, 36.9], [74.5, 37.1], [75.0, 37.5], [74.8, 38.5],
    [73.8, 38.6],
];

/// Whether the position is where the shift applies. Hong Kong, Macau and Taiwan are outside. This
/// is the even-odd (ray casting) test against the outline.
pub(super) fn is_in_mainland(position: LatLon) -> bool {
    let lon = position.lon();
    let lat = position.lat();
    let mut inside = false;
    let mut previous = MAINLAND[MAINLAND.len() - 1];
    for &corner in MAINLAND {
        let [lon_a, lat_a] = previous;
        let [lon_b, lat_b] = corner;
        let spans = (lat_a > lat) != (lat_b > lat);
        if spans && lon < lon_a + (lat - lat_a) / (lat_b - lat_a) * (lon_b - lon_a) {
            inside = !inside;
        }
        previous = corner;
    }
    inside
}

/// For a position outside the outline, whether a Chinese site may shift it all the same. That is so
/// in Taiwan, and within about 0.4° of the outline, which includes Hong Kong and Macau.
pub(super) fn is_beside_mainland(position: LatLon) -> bool {
    let lat = position.lat();
    let lon = position.lon();
    let is_taiwan = (21.8..25.4).contains(&lat) && (119.2..122.1).contains(&lon);
    const MARGIN_DEGREES: f64 = 0.4;
    let offsets = [
        [MARGIN_DEGREES, 0.0],
        [-MARGIN_DEGREES, 0.0],
        [0.0, MARGIN_DEGREES],
        [0.0, -MARGIN_DEGREES],
    ];
    is_taiwan
        || offsets
            .iter()
            .any(|[north, east]| is_in_mainland(LatLon::wrapping(lat + north, lon + east)))
}

/// GCJ-02 to WGS 84. Outside the mainland the two are the same.
pub(super) fn from_gcj02(position: LatLon) -> LatLon {
    if is_in_mainland(position) { undo_gcj02(position) } else { position }
}

/// BD-09 to WGS 84. Outside the mainland the two are the same.
pub(super) fn from_bd09(position: LatLon) -> LatLon {
    if is_in_mainland(position) { undo_bd09(position) } else { position }
}

/// GCJ-02 to WGS 84, wherever the position is.
pub(super) fn undo_gcj02(position: LatLon) -> LatLon {
    invert(to_gcj02, position)
}

/// BD-09 to WGS 84, wherever the position is.
pub(super) fn undo_bd09(position: LatLon) -> LatLon {
    invert(to_bd09, position)
}

/// Inverts `shift` by fixed-point iteration. The shifts have no inverse in closed form, but they
/// vary so slowly that each round gains two digits.
fn invert(shift: fn(LatLon) -> LatLon, shifted: LatLon) -> LatLon {
    const ROUNDS: usize = 6;
    let mut guess = shifted;
    for _ in 0..ROUNDS {
        let reached = shift(guess);
        guess = LatLon::wrapping(
            guess.lat() + shifted.lat() - reached.lat(),
            guess.lon() + shifted.lon() - reached.lon(),
        );
    }
    guess
}

/// WGS 84 to GCJ-02. The offset in metres is a polynomial plus sine waves, measured from 35°N
/// 105°E. The coefficients define the shift and have no physical meaning.
fn to_gcj02(position: LatLon) -> LatLon {
    let x = position.lon() - 105.0;
    let y = position.lat() - 35.0;
    let wave = |metres: f64, half_turns: f64| metres * (half_turns * PI).sin() * 2.0 / 3.0;
    let ripple = wave(20.0, 6.0 * x) + wave(20.0, 2.0 * x);
    let north_m = (-100.0 + 2.0 * x + 3.0 * y + 0.2 * y * y + 0.1 * x * y + 0.2 * x.abs().sqrt())
        + ripple
        + (wave(20.0, y) + wave(40.0, y / 3.0) + wave(160.0, y / 12.0) + wave(320.0, y / 30.0));
    let east_m = (300.0 + x + 2.0 * y + 0.1 * x * x + 0.1 * x * y + 0.1 * x.abs().sqrt())
        + ripple
        + (wave(20.0, x) + wave(40.0, x / 3.0) + wave(150.0, x / 12.0) + wave(300.0, x / 30.0));
    let (sin, cos) = position.lat().to_radians().sin_cos();
    let w_squared = 1.0 - ECCENTRICITY_SQUARED * sin * sin;
    let meridian_radius = SEMI_MAJOR_M * (1.0 - ECCENTRICITY_SQUARED) / w_squared.powf(1.5);
    let parallel_radius = SEMI_MAJOR_M / w_squared.sqrt() * cos;
    LatLon::wrapping(
        position.lat() + (north_m / meridian_radius).to_degrees(),
        position.lon() + (east_m / parallel_radius).to_degrees(),
    )
}

/// WGS 84 to BD-09, which perturbs the GCJ-02 position in polar form and adds a constant offset.
fn to_bd09(position: LatLon) -> LatLon {
    const FREQUENCY: f64 = PI * 3000.0 / 180.0;
    let gcj02 = to_gcj02(position);
    let x = gcj02.lon();
    let y = gcj02.lat();
    let radius = x.hypot(y) + 0.000_02 * (y * FREQUENCY).sin();
    let angle = y.atan2(x) + 0.000_003 * (x * FREQUENCY).cos();
    LatLon::wrapping(radius * angle.sin() + 0.006, radius * angle.cos() + 0.0065)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at([lat, lon]: [f64; 2]) -> LatLon {
        LatLon::new(lat, lon).unwrap()
    }

    /// The shifted positions are those of the Python package prcoords.
    #[test]
    fn shifts_are_undone_to_a_centimetre() {
        for [wgs84, gcj02, bd09] in [
            [[39.9075, 116.3913], [39.90890128, 116.39754118], [39.91524466, 116.40391394]],
            [[18.25, 109.51], [18.24830142, 109.51408959], [18.25405968, 109.52063841]],
            [[39.47, 75.99], [39.47022750, 75.99295564], [39.47618784, 75.99946520]],
            [[45.75, 126.65], [45.75196556, 126.65598759], [45.75760070, 126.66264054]],
        ] {
            for found in [from_gcj02(at(gcj02)), from_bd09(at(bd09))] {
                assert!((found.lat() - wgs84[0]).hypot(found.lon() - wgs84[1]) < 1e-7, "{found:?}");
            }
        }
    }

    #[test]
    fn the_outline_separates_the_mainland_from_its_neighbours() {
        let inside = "Kashgar 39.47 75.99,Lhasa 29.65 91.12,Sanya 18.25 109.51,Mohe 52.97 122.54,\
            Shenzhen 22.54 114.06,Zhuhai 22.27 113.57,Xiamen 24.48 118.09,Dalian 38.91 121.61,\
            Dandong 40.13 124.38,Heihe 50.24 127.49,Zhoushan 29.99 122.2,Jinghong 22.0 100.8";
        let outside = "Central 22.28 114.16,YuenLong 22.44 114.03,Macau 22.19 113.54,\
            Taipei 25.03 121.56,Kinmen 24.43 118.32,Seoul 37.57 126.98,Pyongyang 39.03 125.75,\
            Fukuoka 33.59 130.4,Ulaanbaatar 47.92 106.92,Delhi 28.61 77.21,Hanoi 21.03 105.85,\
            Kathmandu 27.7 85.32,Thimphu 27.47 89.64,Almaty 43.24 76.89,Khabarovsk 48.48 135.07,\
            Vladivostok 43.12 131.89,Blagoveshchensk 50.29 127.53,Leh 34.16 77.58";
        for (towns, expected) in [(inside, true), (outside, false)] {
            for town in towns.split(',') {
                let numbers: Vec<f64> = town.split(' ').filter_map(|n| n.parse().ok()).collect();
                let position = at([numbers[0], numbers[1]]);
                assert_eq!(is_in_mainland(position), expected, "{town}");
                assert_eq!(from_gcj02(position) != position, expected, "{town}");
                assert_eq!(from_bd09(position) != position, expected, "{town}");
            }
        }
    }
}
