//! [`Product`]: what a field holds, and for which time and level.

mod edition1;
mod edition2;
mod level;
mod parameter;
mod time;

pub(super) use self::level::{Level, LevelType};
pub(super) use self::parameter::{Code, Parameter};
pub(super) use self::time::Statistic;

/// The codes of the centres whose local tables are known.
pub(super) const NCEP: u32 = 7;
const ECMWF: u32 = 98;

pub(super) struct Product {
    pub code: Code,
    pub level: Level,
    /// The start of the forecast, in seconds since 1970.
    pub run: i64,
    /// The valid time, which is the end of an interval.
    pub time: i64,
    /// The start of the interval, if that is known.
    pub start: Option<i64>,
    /// What was computed over the interval, in the order in which that was done.
    pub statistics: Vec<Statistic>,
    pub member: Option<u32>,
    pub qualifiers: Vec<Qualifier>,
}

/// What sets a field apart from the plain values of its parameter, such as being a percentile.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Qualifier {
    /// This is added to the variable's name.
    pub suffix: String,
    /// This is added to the long name.
    pub words: String,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    /// The values are still those of the parameter.
    Same,
    /// They are another quantity in the same units, such as a spread.
    SameUnits,
    Percent,
    Unknown,
}

impl Qualifier {
    fn new(suffix: impl Into<String>, words: impl Into<String>, meaning: Meaning) -> Self {
        // A name must be an identifier, even with a number in it.
        let suffix = suffix.into().replace('.', "p").replace('-', "m");
        Self { suffix, words: words.into(), meaning }
    }

    /// Code table 4.7.
    fn of_ensemble(code: u8) -> Self {
        match code {
            0 | 1 => Self::new("mean", "ensemble mean", Meaning::Same),
            2 => Self::new("sd", "ensemble standard deviation", Meaning::SameUnits),
            4 => Self::new("spread", "ensemble spread", Meaning::SameUnits),
            6 => Self::new("cluster", "cluster mean", Meaning::Same),
            7 => Self::new("iqr", "ensemble interquartile range", Meaning::SameUnits),
            8 => Self::new("lowest", "ensemble minimum", Meaning::SameUnits),
            9 => Self::new("highest", "ensemble maximum", Meaning::SameUnits),
            _ => Self::new(
                format!("ens{code}"),
                format!("ensemble product {code}"),
                Meaning::Unknown,
            ),
        }
    }
}
