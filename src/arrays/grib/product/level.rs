//! Levels and layers. Those of edition 1 are turned into those of edition 2.

use super::{ECMWF, NCEP};
use crate::arrays::ArrayError;
use crate::arrays::grib::octets::{Octets, times_power_of_ten};

const SURFACE: u16 = 1;
const TOP_OF_ATMOSPHERE: u16 = 8;
const ATMOSPHERE: u16 = 10;
const PRESSURE: u16 = 100;
const SEA_LEVEL: u16 = 101;
const HEIGHT: u16 = 103;
const FIRST_LOCAL: u16 = 192;
const NONE: u16 = 255;
/// This is added to a code whose meaning is not that of the table.
const UNKNOWN: u16 = 1000;

/// Code table 4.5, with NCEP's additions. The columns are the code, the name of the dimension, the words in
/// a long name, the units and the direction in which values grow. A surface without a value has no units.
const SURFACES: &str = include_str!("levels.tsv");

/// The codes of a surface, or of the two that bound a layer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::arrays::grib) struct LevelType([u16; 2]);

#[derive(Clone, Copy)]
pub(in crate::arrays::grib) struct Level {
    pub kind: LevelType,
    /// In the units of the table.
    values: [Option<f64>; 2],
}

#[derive(Clone, Copy)]
struct Surface {
    name: &'static str,
    words: &'static str,
    units: &'static str,
    positive: &'static str,
}

fn surface(code: u16) -> Option<Surface> {
    static TABLE: std::sync::LazyLock<Vec<(u16, Surface)>> = std::sync::LazyLock::new(|| {
        let entry = |line: &'static str| {
            let mut columns = line.split('\t');
            let mut next = || columns.next().unwrap_or_default();
            let code = next().parse().ok()?;
            Some((code, Surface { name: next(), words: next(), units: next(), positive: next() }))
        };
        SURFACES.lines().filter_map(entry).collect()
    });
    TABLE.iter().find(|entry| entry.0 == code).map(|entry| entry.1)
}

fn name_of(code: u16) -> String {
    surface(code).map_or_else(|| format!("level{}", code % UNKNOWN), |own| own.name.into())
}

impl LevelType {
    /// The name of the dimension, and the suffix of a variable's name.
    pub fn name(self) -> String {
        match self.0 {
            [first, NONE] => name_of(first),
            [first, second] if first == second => format!("{}_layer", name_of(first)),
            [first, second] => format!("{}_to_{}", name_of(first), name_of(second)),
        }
    }

    pub fn units(self) -> &'static str {
        surface(self.0[0]).map(|own| own.units).filter(|units| !units.is_empty()).unwrap_or("1")
    }

    pub fn positive(self) -> Option<&'static str> {
        surface(self.0[0]).map(|own| own.positive).filter(|positive| !positive.is_empty())
    }

    /// Of the variables that share a name, that with the least rank keeps it.
    pub fn rank(self) -> impl Ord + use<> {
        let usual = [PRESSURE, SURFACE, ATMOSPHERE].iter().position(|&code| code == self.0[0]);
        (usual.unwrap_or(usize::MAX), self.0[1] != NONE, self.0)
    }

    pub fn is_ground_or_sea_level(self) -> bool {
        matches!(self.0, [SURFACE | SEA_LEVEL, NONE])
    }
}

impl Level {
    pub(super) const NONE: Self = Self { kind: LevelType([NONE; 2]), values: [None; 2] };

    /// The values are in the units of the WMO's table.
    fn new(mut codes: [u16; 2], values: [Option<f64>; 2]) -> Self {
        /// Edition 1 and NCEP have this code for the whole atmosphere.
        const COLUMN: u16 = 200;
        if matches!(codes, [SURFACE, TOP_OF_ATMOSPHERE] | [COLUMN, NONE]) {
            codes = [ATMOSPHERE, NONE];
        }
        let value = |index: usize| match surface(codes[index]).map(|own| own.units) {
            Some("") => None,
            Some("hPa") => values[index].map(|value| value / 100.0),
            Some("PVU") => values[index].map(|value| (value * 1e12).round() / 1e6),
            _ => values[index],
        };
        let values = [value(0), value(1)];
        if codes[0] == codes[1] && values[1].is_none() && values[0].is_none() {
            codes[1] = NONE;
        }
        Self { kind: LevelType(codes), values }
    }

    /// `surfaces` starts with the type of the first surface.
    pub(super) fn of_edition_2(surfaces: Octets, centre: u32) -> Result<Self, ArrayError> {
        let code = |octet| {
            surfaces.byte(octet).map(|code| match code.into() {
                code @ FIRST_LOCAL..NONE if centre != NCEP => code + UNKNOWN,
                // This code is reserved, and some programs write it for no surface.
                0 => NONE,
                code => code,
            })
        };
        Ok(Self::new([code(1)?, code(7)?], [surfaces.scaled(2)?, surfaces.scaled(8)?]))
    }

    /// Code table 3. A layer has one octet of `value` for its top, and one for its bottom.
    pub(super) fn of_edition_1(kind: u8, value: u32, centre: u32) -> Self {
        let level = |code: u16, power| {
            Self::new([code, NONE], [Some(times_power_of_ten(value.into(), power)), None])
        };
        let layer = |code: u16, values: [f64; 2], power| {
            Self::new([code; 2], values.map(|value| Some(times_power_of_ten(value, power))))
        };
        let top = f64::from(value >> 8);
        let bottom = f64::from(value & 0xff);
        match kind {
            1..=9 | 160 | 200 | 201 => level(kind.into(), 0),
            20 => level(20, -2),
            100 => level(PRESSURE, 2),
            101 => layer(PRESSURE, [top, bottom], 3),
            102 => level(SEA_LEVEL, 0),
            103 => level(102, 0),
            104 => layer(102, [top, bottom], 2),
            105 => level(HEIGHT, 0),
            106 => layer(HEIGHT, [top, bottom], 2),
            107 => level(104, -4),
            108 => layer(104, [top, bottom], -2),
            109 => level(105, 0),
            110 => layer(105, [top, bottom], 0),
            111 => level(106, -2),
            // The bottom of ECMWF's deepest layer of soil does not fit in an octet.
            112 if bottom == 255.0 => Self::new([106; 2], [Some(top / 100.0), None]),
            112 => layer(106, [top, bottom], -2),
            113 => level(107, 0),
            114 => layer(107, [475.0 - top, 475.0 - bottom], 0),
            115 => level(108, 2),
            116 => layer(108, [top, bottom], 2),
            117 => level(109, -9),
            119 => level(111, -4),
            120 => layer(111, [top, bottom], -2),
            121 => layer(PRESSURE, [1100.0 - top, 1100.0 - bottom], 2),
            125 => level(HEIGHT, -2),
            128 => layer(104, [1100.0 - top, 1100.0 - bottom], -3),
            141 => layer(PRESSURE, [10.0 * top, 1100.0 - bottom], 2),
            210 if centre == ECMWF => level(PRESSURE, 0),
            204.. if centre == NCEP => level(kind.into(), 0),
            _ => level(u16::from(kind) + UNKNOWN, 0),
        }
    }

    /// The ends of a layer between two surfaces of one type.
    pub fn bounds(self) -> Option<[f64; 2]> {
        (self.kind.0[0] == self.kind.0[1]).then_some([self.values[0]?, self.values[1]?])
    }

    /// A layer is placed at its middle, but one between numbered levels takes the number of one of them.
    pub fn coordinate(self) -> f64 {
        match (self.bounds(), self.kind.0[0]) {
            (Some([first, _]), 105 | 118 | 119 | 150) => first,
            (Some([_, second]), 114 | 151 | 152 | 168) => second,
            (Some([first, second]), _) => ((first + second) * 0.5e9).round() / 1e9,
            (None, _) => self.values[0].or(self.values[1]).unwrap_or(0.0),
        }
    }

    /// Orders the levels of one type, and tells apart layers with the same middle.
    pub fn compare(&self, other: &Self) -> std::cmp::Ordering {
        let bits = |level: &Self| level.values.map(|value| value.map(f64::to_bits));
        self.coordinate().total_cmp(&other.coordinate()).then(bits(self).cmp(&bits(other)))
    }

    /// The code and the value of a single surface.
    pub(super) fn as_surface(self) -> Option<(u16, Option<f64>)> {
        (self.kind.0[1] == NONE).then_some((self.kind.0[0], self.values[0]))
    }

    /// Such as "at 850 hPa". `None` for a product without a level.
    pub fn words(self) -> Option<String> {
        let place = |code: u16, value: String| match surface(code) {
            Some(own) => own.words.replace("{}", &value),
            None => format!("at level {value} of type {}", code % UNKNOWN),
        };
        let value = |index: usize| self.values[index].map_or("?".into(), |own| own.to_string());
        Some(match self.kind.0 {
            [NONE, _] => return None,
            [code, NONE] if surface(code).is_none() && self.coordinate() == 0.0 => {
                format!("at a level of type {}", code % UNKNOWN)
            }
            [code, NONE] => place(code, value(0)),
            [first, second] if first == second => {
                place(first, format!("{} to {}", value(0), value(1)))
            }
            [first, second] => {
                let [first, second] = [place(first, value(0)), place(second, value(1))];
                let noun = |words: &str| words.split_once(' ').unwrap_or_default().1.to_owned();
                format!("from {} to {}", noun(&first), noun(&second))
            }
        })
    }
}
