//! Reads and writes British (Ordnance Survey) and Irish grid references, as in `SU 1224 4219` and
//! `J 3579 2769`.
//!
//! The letters name a 100 km square. The digits are the easting and northing within it.

use std::sync::OnceLock;

use super::{GridResult, after_label, value_in};
use crate::coords::{Bounds, LatLon, System, WorldPoint};
use crate::notation::error::GridError;
use crate::notation::reading::Reading;

/// The side of a lettered square, in metres.
const SQUARE_M: f64 = 100_000.0;
/// The letters of a block of 5×5 squares, row by row from the north-west. The Irish grid is one
/// such block. The British grid has two levels: its first letter picks a 500 km square.
const LETTERS: &[u8] = b"ABCDEFGHJKLMNOPQRSTUVWXYZ";
/// The letters of the 2 km squares (tetrads) in a 10 km square, column by column from the
/// south-west.
const TETRADS: &[u8] = b"ABCDEFGHIJKLMNPQRSTUVWXYZ";
/// The most digits in an easting or a northing, which reach down to a decimetre. With one more, a
/// text that starts with `B` or `Y` would be UPS.
const MAX_DIGITS: usize = 6;
/// The labels that may precede a reference. Each comes before any label that is a prefix of it.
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

/// An outline, as `[lon, lat]`, of the area where the British grid applies. Each grid's squares
/// also cover neighbouring countries, so the outlines run through the sea between them.
#[rustfmt::skip]
const BRITAIN_OUTLINE: &[[f64; 2]] = &[
    [-7.0, 49.7], [-4.5, 49.7], [-1.0, 50.2], [0.9, 50.6], [1.55, 51.0], [2.2, 51.6], [2.2, 53.0],
    [0.0, 56.0], [0.0, 61.0], [-2.0, 61.0], [-9.0, 58.2], [-9.0, 57.0], [-7.2, 55.7], [-6.3, 55.45],
    [-5.95, 55.28], [-5.3, 54.7], [-5.1, 54.2], [-5.4, 53.2], [-5.9, 51.8], [-7.0, 50.2],
];
#[rustfmt::skip]
const IRELAND_OUTLINE: &[[f64; 2]] = &[
    [-11.0, 51.2], [-7.0, 51.2], [-5.9, 51.8], [-5.4, 53.2], [-5.1, 54.2], [-5.3, 54.7],
    [-5.95, 55.28], [-6.3, 55.45], [-7.2, 55.7], [-8.8, 55.4], [-10.5, 54.5], [-11.0, 52.2],
];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NationalGrid {
    British,
    Irish,
}

impl NationalGrid {
    /// Writes a reference with a precision of about `metres`, within the range from 1 m to 100 m.
    /// Returns `None` where the grid does not apply. The digits are truncated, since a reference
    /// names the square that contains the point.
    pub(crate) fn write(self, position: LatLon, metres: f64) -> Option<String> {
        if !self.applies_at(position) {
            return None;
        }
        let point = self.system()?.project(position).filter(|at| at.x >= 0.0 && at.y >= 0.0)?;
        let [column, row] = point.to_array().map(|metres| (metres / SQUARE_M) as usize);
        let letter =
            |column: usize, row: usize| char::from(LETTERS[(4 - row % 5) * 5 + column % 5]);
        let mut text = String::new();
        if self == Self::British {
            // The grid's origin is in square S, which is two columns east and one row north of the
            // block's corner.
            text.push(letter(column / 5 + 2, row / 5 + 1));
        }
        text.push(letter(column, row));
        // Fewer than three digits each would read back as a road or a postcode.
        let dropped_digits = (metres.log10() as u32).min(2);
        let digits = 5 - dropped_digits as usize;
        let unit = 10u32.pow(dropped_digits);
        let [east, north] = point.to_array().map(|metres| (metres % SQUARE_M) as u32 / unit);
        Some(format!("{text} {east:0digits$} {north:0digits$}"))
    }

    fn system(self) -> Option<&'static System> {
        static SYSTEMS: [OnceLock<Option<System>>; 2] = [OnceLock::new(), OnceLock::new()];
        // The squares reach further out to sea than the areas of EPSG's datum shifts do, so the
        // shift that each survey publishes is stated here, for the whole grid.
        let definition = if self == Self::British {
            "+init=epsg:27700 +towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489"
        } else {
            "+init=epsg:29903 +towgs84=482.5,-130.6,564.6,-1.042,-0.214,-0.631,8.15"
        };
        SYSTEMS[self as usize].get_or_init(|| System::parse(definition).ok()).as_ref()
    }

    /// Whether the position is inside the grid's outline, by the even-odd (ray casting) test.
    fn applies_at(self, position: LatLon) -> bool {
        let outline = if self == Self::British { BRITAIN_OUTLINE } else { IRELAND_OUTLINE };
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

/// A square of a grid, given by its south-west corner and its side in metres.
struct Square {
    grid: NationalGrid,
    east: f64,
    north: f64,
    side: f64,
}

impl Square {
    /// The 100 km square that one letter (Irish) or two letters (British) name.
    fn from_letters(letters: &str) -> Option<Self> {
        let place = |letter| value_in(LETTERS, letter).map(|index| [index % 5, 4 - index / 5]);
        let (grid, [column, row]) = match *letters.as_bytes() {
            [letter] => (NationalGrid::Irish, place(letter)?),
            [first, second] => {
                let [east, north] = place(first)?;
                let [column, row] = place(second)?;
                let column = east.checked_sub(2)? * 5 + column;
                let row = north.checked_sub(1)? * 5 + row;
                // The British grid is 700 km wide and 1,300 km high.
                if column >= 7 || row >= 13 {
                    return None;
                }
                (NationalGrid::British, [column, row])
            }
            _ => return None,
        };
        Some(Self {
            grid,
            east: column as f64 * SQUARE_M,
            north: row as f64 * SQUARE_M,
            side: SQUARE_M,
        })
    }

    /// Divides the square into `count` by `count` parts, and returns the part at `column` and
    /// `row`.
    fn part(self, column: f64, row: f64, count: f64) -> Self {
        let side = self.side / count;
        Self { east: self.east + column * side, north: self.north + row * side, side, ..self }
    }

    /// Narrows the square by the letters after the digits: a quadrant such as `NE`, or the tetrad
    /// letter of a 10 km square.
    fn with_suffix(self, suffix: &str) -> Option<Self> {
        match *suffix.as_bytes() {
            [] => Some(self),
            [letter] if self.side == SQUARE_M / 10.0 => {
                let index = value_in(TETRADS, letter)?;
                Some(self.part((index / 5) as f64, (index % 5) as f64, 5.0))
            }
            [row, column] => {
                Some(self.part(value_in(b"WE", column)? as f64, value_in(b"SN", row)? as f64, 2.0))
            }
            _ => None,
        }
    }

    /// The centre of the square. The extent runs through the middles of the square's four sides.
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

/// Reads an optional label, the square's letters, the digits and an optional suffix. Returns `None`
/// for a text that is more likely something else, such as a road number.
pub(super) fn read(text: &str) -> Option<GridResult> {
    let labelled = LABELS.iter().find_map(|label| after_label(text, label));
    let text = labelled.unwrap_or(text);
    // Split the reference into its leading letters, its digits and its trailing letters.
    let is_letter = |c: char| c.is_ascii_alphabetic();
    let rest = text.trim_start_matches(is_letter);
    let letters = &text[..text.len() - rest.len()];
    let numbers = rest.trim_end_matches(is_letter);
    let square = Square::from_letters(letters)?;
    let suffix = &rest[numbers.len()..];
    if !numbers.bytes().all(|b| b.is_ascii_digit() || b" ,/".contains(&b)) {
        return None;
    }
    let groups: Vec<_> = numbers.split([' ', ',', '/']).filter(|group| !group.is_empty()).collect();
    let digits = groups.concat();
    let per_axis = digits.len() / 2;
    if groups.len() > 2 || !(1..=MAX_DIGITS).contains(&per_axis) {
        return None;
    }
    // `M25` is a road, and `N 48 51` half of a position in degrees.
    let is_hemisphere = matches!(letters, "N" | "S" | "W" | "O" | "n" | "s" | "w" | "o");
    let is_short =
        per_axis == 1 && suffix.is_empty() || per_axis == 2 && is_hemisphere && groups.len() == 2;
    if square.grid == NationalGrid::Irish && labelled.is_none() && is_short {
        return None;
    }
    // Unequal halves are an error only in a text that is clearly meant as a reference.
    if digits.len() % 2 == 1 || groups.len() == 2 && groups[0].len() != per_axis {
        let looks_like_reference =
            square.grid == NationalGrid::British && digits.len() >= 7 && suffix.is_empty();
        return (labelled.is_some() || looks_like_reference)
            .then_some(Err(GridError::UnequalDigits));
    }
    let east = digits[..per_axis].parse().ok()?;
    let north = digits[per_axis..].parse().ok()?;
    let square = square.part(east, north, 10f64.powi(per_axis as i32)).with_suffix(suffix)?;
    let reading = square.reading()?;
    // A square far out at sea is probably some other kind of code, unless the text is clearly
    // written as a grid reference.
    let is_spelled_out = labelled.is_some() || groups.len() == 2 && per_axis >= 3;
    (is_spelled_out || square.grid.applies_at(reading.position)).then_some(Ok(reading))
}
