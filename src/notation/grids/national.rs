//! Ordnance Survey and Irish grid references, as in `SU 1224 4219` and `J 3579 2769`.

use std::sync::OnceLock;

use super::{Attempt, after_label, value_in};
use crate::coords::{Bounds, LatLon, System, WorldPoint};
use crate::notation::reading::Reading;

/// The side of a lettered square, in metres.
const SQUARE: f64 = 100_000.0;
/// Five rows of five, from the north-west.
const LETTERS: &[u8] = b"ABCDEFGHJKLMNOPQRSTUVWXYZ";
/// The 2 km squares of a 10 km square: five columns of five, from the south-west.
const TETRADS: &[u8] = b"ABCDEFGHIJKLMNPQRSTUVWXYZ";
/// Of an easting or a northing: down to a decimetre. With one more, `B` and `Y` start UPS.
const MOST_DIGITS: usize = 6;
const LABELS: [&str; 14] = [
    "OS grid reference",
    "OS grid ref",
    "OS grid",
    "OS ref",
    "Irish grid reference",
    "Irish grid ref",
    "Irish grid",
    "grid reference",
    "grid ref",
    "OSGB",
    "OSGR",
    "NGR",
    "BNG",
    "OS",
];

/// Each grid's squares reach over its neighbours, so a line through the sea says where it
/// applies. The corners are longitude and latitude.
#[rustfmt::skip]
const ROUND_BRITAIN: &[[f64; 2]] = &[
    [-7.0, 49.7], [-4.5, 49.7], [-1.0, 50.2], [0.9, 50.6], [1.55, 51.0], [2.2, 51.6], [2.2, 53.0],
    [0.0, 56.0], [0.0, 61.0], [-2.0, 61.0], [-9.0, 58.2], [-9.0, 57.0], [-7.2, 55.7], [-6.3, 55.45],
    [-5.95, 55.28], [-5.3, 54.7], [-5.1, 54.2], [-5.4, 53.2], [-5.9, 51.8], [-7.0, 50.2],
];
#[rustfmt::skip]
const ROUND_IRELAND: &[[f64; 2]] = &[
    [-11.0, 51.2], [-7.0, 51.2], [-5.9, 51.8], [-5.4, 53.2], [-5.1, 54.2], [-5.3, 54.7],
    [-5.95, 55.28], [-6.3, 55.45], [-7.2, 55.7], [-8.8, 55.4], [-10.5, 54.5], [-11.0, 52.2],
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NationalGrid {
    British,
    Irish,
}

impl NationalGrid {
    /// Truncated: the reference names the square that holds the point. `None` in other lands.
    pub(crate) fn write(self, position: LatLon, metres: f64) -> Option<String> {
        if !self.applies_at(position) {
            return None;
        }
        let point = self.system()?.project(position).filter(|at| at.x >= 0.0 && at.y >= 0.0)?;
        let [column, row] = point.to_array().map(|metres| (metres / SQUARE) as usize);
        let letter =
            |column: usize, row: usize| char::from(LETTERS[(4 - row % 5) * 5 + column % 5]);
        let mut text = String::new();
        if self == Self::British {
            text.push(letter(column / 5 + 2, row / 5 + 1));
        }
        text.push(letter(column, row));
        // Fewer than three digits each would read back as a road or a postcode.
        let dropped = (metres.log10() as u32).min(2);
        let digits = 5 - dropped as usize;
        let unit = 10u32.pow(dropped);
        let [east, north] = point.to_array().map(|metres| (metres % SQUARE) as u32 / unit);
        Some(format!("{text} {east:0digits$} {north:0digits$}"))
    }

    fn system(self) -> Option<&'static System> {
        static SYSTEMS: [OnceLock<Option<System>>; 2] = [OnceLock::new(), OnceLock::new()];
        let code = if self == Self::British { "EPSG:27700" } else { "EPSG:29903" };
        SYSTEMS[self as usize].get_or_init(|| System::parse(code).ok()).as_ref()
    }

    fn applies_at(self, position: LatLon) -> bool {
        let outline = if self == Self::British { ROUND_BRITAIN } else { ROUND_IRELAND };
        let mut inside = false;
        let mut previous = outline[outline.len() - 1];
        for &[lon, lat] in outline {
            if (lat > position.lat()) != (previous[1] > position.lat()) {
                let along = (position.lat() - lat) / (previous[1] - lat);
                inside ^= position.lon() < lon + along * (previous[0] - lon);
            }
            previous = [lon, lat];
        }
        inside
    }

    fn title(self) -> &'static str {
        match self {
            Self::British => "Ordnance Survey grid reference, from OSGB36",
            Self::Irish => "Irish grid reference, from TM75",
        }
    }
}

/// A square of a grid, by its south-west corner.
struct Square {
    grid: NationalGrid,
    east: f64,
    north: f64,
    side: f64,
}

impl Square {
    fn lettered(letters: &str) -> Option<Self> {
        let place = |letter| value_in(LETTERS, letter).map(|index| [index % 5, 4 - index / 5]);
        let (grid, [column, row]) = match *letters.as_bytes() {
            [letter] => (NationalGrid::Irish, place(letter)?),
            [first, second] => {
                let [east, north] = place(first)?;
                let [column, row] = place(second)?;
                let column = east.checked_sub(2)? * 5 + column;
                let row = north.checked_sub(1)? * 5 + row;
                (column < 7 && row < 13).then_some((NationalGrid::British, [column, row]))?
            }
            _ => return None,
        };
        Some(Self { grid, east: column as f64 * SQUARE, north: row as f64 * SQUARE, side: SQUARE })
    }

    /// One of `count` by `count` equal parts.
    fn part(self, column: f64, row: f64, count: f64) -> Self {
        let side = self.side / count;
        Self { east: self.east + column * side, north: self.north + row * side, side, ..self }
    }

    /// A quadrant, or the tetrad of a 10 km square.
    fn suffixed(self, suffix: &str) -> Option<Self> {
        match *suffix.as_bytes() {
            [] => Some(self),
            [letter] if self.side == SQUARE / 10.0 => {
                let index = value_in(TETRADS, letter)?;
                Some(self.part((index / 5) as f64, (index % 5) as f64, 5.0))
            }
            [row, column] => {
                Some(self.part(value_in(b"WE", column)? as f64, value_in(b"SN", row)? as f64, 2.0))
            }
            _ => None,
        }
    }

    fn reading(&self) -> Option<Reading> {
        let at = |x: f64, y: f64| {
            let point = WorldPoint::new(self.east + x * self.side, self.north + y * self.side);
            self.grid.system()?.unproject(point)
        };
        let west = at(0.0, 0.5)?;
        let south = at(0.5, 0.0)?;
        let east = at(1.0, 0.5)?;
        let north = at(0.5, 1.0)?;
        let extent = Bounds::from_edges([west.lon(), south.lat(), east.lon(), north.lat()]);
        Some(Reading { extent, ..Reading::new(at(0.5, 0.5)?, self.grid.title()) })
    }
}

pub(super) fn read(text: &str) -> Option<Attempt> {
    let labelled = LABELS.iter().find_map(|label| after_label(text, label));
    let text = labelled.unwrap_or(text);
    let is_letter = |c: char| c.is_ascii_alphabetic();
    let rest = text.trim_start_matches(is_letter);
    let letters = &text[..text.len() - rest.len()];
    let numbers = rest.trim_end_matches(is_letter);
    let square = Square::lettered(letters)?;
    let suffix = &rest[numbers.len()..];
    if !numbers.bytes().all(|b| b.is_ascii_digit() || b" ,/".contains(&b)) {
        return None;
    }
    let groups: Vec<_> = numbers.split([' ', ',', '/']).filter(|group| !group.is_empty()).collect();
    let digits = groups.concat();
    let count = digits.len() / 2;
    if groups.len() > 2 || !(1..=MOST_DIGITS).contains(&count) {
        return None;
    }
    // `M25` is a road, and `N 48 51` half of a position in degrees.
    let is_hemisphere = matches!(letters, "N" | "S" | "W" | "O" | "n" | "s" | "w" | "o");
    let is_short =
        count == 1 && suffix.is_empty() || count == 2 && is_hemisphere && groups.len() == 2;
    if square.grid == NationalGrid::Irish && labelled.is_none() && is_short {
        return None;
    }
    if digits.len() % 2 == 1 || groups.len() == 2 && groups[0].len() != count {
        let is_meant =
            square.grid == NationalGrid::British && digits.len() >= 7 && suffix.is_empty();
        let cause = "a grid reference needs as many digits in its easting as in its northing";
        return (labelled.is_some() || is_meant).then(|| Err(cause.into()));
    }
    let east = digits[..count].parse().ok()?;
    let north = digits[count..].parse().ok()?;
    let square = square.part(east, north, 10f64.powi(count as i32)).suffixed(suffix)?;
    let reading = square.reading()?;
    // Far out at sea, the letters and digits are likelier some other code.
    let is_spelled_out = labelled.is_some() || groups.len() == 2 && count >= 3;
    (is_spelled_out || square.grid.applies_at(reading.position)).then_some(Ok(reading))
}
