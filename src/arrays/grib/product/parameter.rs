//! The names and units of parameters.
//!
//! Each line of `parameters.tsv` has a key, a name, a long name and units. A last column marks a parameter
//! that is a sum, a maximum or a minimum by its nature. A line with only two keys refers to another. The
//! entries are from the code tables of the WMO, NCEP and ECMWF, with ecCodes' names for the common ones.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::{ECMWF, Level, NCEP, Statistic};

const FIRST_LOCAL: u8 = 192;

/// The numbers of a parameter. `owner` is the centre whose table they are from, or `None` for the WMO.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::arrays::grib) enum Code {
    Edition1 { owner: Option<u32>, table: u8, number: u8 },
    Edition2 { owner: Option<u32>, numbers: [u8; 3] },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::arrays::grib) struct Parameter {
    pub name: String,
    pub long_name: String,
    /// Empty if they are not known.
    pub units: String,
    /// The statistic that the name already stands for.
    pub nature: Option<Statistic>,
    /// Whether the long name needs no mention of the surface.
    pub implies_surface: bool,
}

fn columns(key: &str) -> Option<Vec<&'static str>> {
    static TABLE: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
        include_str!("parameters.tsv").lines().filter_map(|line| line.split_once('\t')).collect()
    });
    let line = TABLE.get(key)?;
    Some(TABLE.get(line).unwrap_or(line).split('\t').collect())
}

impl Code {
    pub(super) fn of_edition_1(centre: u32, table: u8, number: u8) -> Self {
        let is_standard = (1..=3).contains(&table) && number < 128;
        Self::Edition1 { owner: (!is_standard).then_some(centre), table, number }
    }

    pub(super) fn of_edition_2(centre: u32, numbers: [u8; 3], uses_wmo_tables: bool) -> Self {
        if let (ECMWF, [FIRST_LOCAL, table, number]) = (centre, numbers) {
            // ECMWF carries its tables of edition 1 over in this discipline.
            return Self::Edition1 { owner: Some(ECMWF), table, number };
        }
        let is_standard = uses_wmo_tables && numbers.iter().all(|&number| number < FIRST_LOCAL);
        Self::Edition2 { owner: (!is_standard).then_some(centre), numbers }
    }

    fn key(self) -> Option<String> {
        Some(match self {
            Self::Edition1 { owner: None, number, .. } => number.to_string(),
            Self::Edition1 { owner: Some(NCEP), table: 1..=3, number } => format!("n{number}"),
            Self::Edition1 { owner: Some(ECMWF), table, number } => format!("e{table}.{number}"),
            Self::Edition2 { owner: None, numbers } => joined(&numbers, "."),
            Self::Edition2 { owner: Some(NCEP), numbers } => format!("n{}", joined(&numbers, ".")),
            Self::Edition2 { owner: Some(ECMWF), numbers } => format!("e{}", joined(&numbers, ".")),
            _ => return None,
        })
    }

    /// The usual name can depend on the level, as `t2m` does, and on whether a rate is accumulated.
    pub fn parameter(self, level: Level, statistics: &[Statistic]) -> Parameter {
        let (owner, numbers) = match self {
            Self::Edition1 { owner, table, number } => (owner, vec![table, number]),
            Self::Edition2 { owner, numbers } => (owner, numbers.to_vec()),
        };
        let columns = self.key().and_then(|key| columns(&key)).unwrap_or_default();
        let column = |index: usize| columns.get(index).copied().filter(|text| !text.is_empty());
        let numbered = || match owner {
            Some(centre) => format!("Parameter {} of centre {centre}", joined(&numbers, ".")),
            None => format!("Parameter {}", joined(&numbers, ".")),
        };
        let mut parameter = Parameter {
            name: column(0).map_or_else(|| format!("p{}", joined(&numbers, "_")), String::from),
            long_name: column(1).map_or_else(numbered, String::from),
            units: column(2).unwrap_or_default().into(),
            nature: match column(3) {
                Some("sum") => Some(Statistic::SUM),
                Some("max") => Some(Statistic::MAXIMUM),
                Some("min") => Some(Statistic::MINIMUM),
                _ => None,
            },
            implies_surface: matches!(self, Self::Edition1 { owner: Some(ECMWF), .. }),
        };
        // Only edition 2 says that accumulating multiplies the units by seconds.
        if matches!(self, Self::Edition2 { .. }) && statistics.contains(&Statistic::SUM) {
            parameter.accumulate(level);
        }
        parameter.name_by_level(level);
        parameter.implies_surface |= ["MSL", "sea level", "urface", "precipitation"]
            .iter()
            .any(|words| parameter.long_name.contains(words));
        parameter
    }
}

fn joined(numbers: &[u8], separator: &str) -> String {
    numbers.iter().map(u8::to_string).collect::<Vec<_>>().join(separator)
}

impl Parameter {
    /// Turns a rate into an amount. Any other parameter is an amount already.
    fn accumulate(&mut self, level: Level) {
        self.units = match (self.units.strip_suffix(" s-1"), self.units.as_str()) {
            (Some(amount), _) => amount.into(),
            (_, "W m-2") => "J m-2".into(),
            (_, "N m-2") => "N m-2 s".into(),
            _ => return,
        };
        let surface = level.as_surface().map(|(code, _)| code);
        let name = match (self.name.as_str(), surface) {
            ("tprate", _) => "tp",
            ("cprat", _) => "cp",
            ("lsprate", _) => "lsp",
            ("tsrwe", _) => "sf",
            ("dswrf", Some(1)) => "ssrd",
            ("dlwrf", Some(1)) => "strd",
            ("nswrf", Some(1)) => "ssr",
            ("nlwrf", Some(1)) => "str",
            ("nswrf", Some(8)) => "tsr",
            ("nlwrf", Some(8)) => "ttr",
            ("lhtfl", Some(1)) => "slhf",
            ("shtfl", Some(1)) => "sshf",
            (name, _) => &format!("{name}_acc"),
        };
        self.name = name.into();
        self.long_name = self.long_name.replace(" rate", "").replace(" flux", "");
        self.nature = Some(Statistic::SUM);
    }

    fn name_by_level(&mut self, level: Level) {
        let Some((code, value)) = level.as_surface() else { return };
        let name = match (self.name.as_str(), code, value) {
            ("pres", 1, _) => "sp",
            ("pres", 101, _) => "msl",
            ("gh", 1, _) => "orog",
            ("wtmp", 1, _) => "sst",
            ("t", 103, Some(2.0)) => "t2m",
            ("dpt", 103, Some(2.0)) => "d2m",
            ("r", 103, Some(2.0)) => "r2",
            ("q", 103, Some(2.0)) => "sh2",
            ("u", 103, Some(10.0)) => "u10",
            ("v", 103, Some(10.0)) => "v10",
            ("ws", 103, Some(10.0)) => "si10",
            ("u", 103, Some(100.0)) => "u100",
            ("v", 103, Some(100.0)) => "v100",
            _ => return,
        };
        self.name = name.into();
    }

    /// CF's name for a component of the wind or of a current.
    pub fn standard_name(&self, follows_grid: bool) -> Option<&'static str> {
        let [on_earth, on_grid] = match self.name.as_str() {
            "u" | "u10" | "u100" | "u200" => ["eastward_wind", "x_wind"],
            "v" | "v10" | "v100" | "v200" => ["northward_wind", "y_wind"],
            "ucurr" => ["eastward_sea_water_velocity", "sea_water_x_velocity"],
            "vcurr" => ["northward_sea_water_velocity", "sea_water_y_velocity"],
            "sve" | "uoe" => ["eastward_sea_water_velocity"; 2],
            "svn" | "von" => ["northward_sea_water_velocity"; 2],
            _ => return None,
        };
        Some(if follows_grid { on_grid } else { on_earth })
    }
}
