//! Why a text does not give a usable coordinate system.

use super::definition::BadValue;
use super::formula::FormulaError;
use crate::text;

/// The widest that a name or a definition from the input is shown in a message.
const MAX_QUOTE_WIDTH: usize = 40;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum CrsError {
    #[error("unknown world CS {0:?}; use web, utm, utm:33N, EPSG:27700 or a PROJ string")]
    Unrecognised(String),
    #[error("unknown UTM zone {0:?}; give 1 to 60 and the hemisphere, N or S, as in utm:33N")]
    UnknownZone(String),
    #[error("unknown code {0}; check the number, or give the system as WKT or a PROJ string")]
    UnknownCode(String),
    #[error("the WKT of the CRS is not well formed")]
    MalformedWkt,
    #[error("the PROJJSON of the CRS is not well formed: {0}")]
    MalformedJson(String),
    #[error("cannot use {system}: {fault}")]
    Unusable { system: String, fault: Fault },
}

/// What is wrong with a system that could be read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Fault {
    #[error(transparent)]
    Formula(#[from] FormulaError),
    #[error("it is not tied to the surface of the earth")]
    NotOnEarth,
    #[error("it is for another planet or a moon, and mapglass maps only the earth")]
    OtherPlanet,
    #[error("it does not state its {0}")]
    Missing(&'static str),
    #[error("its {0} is not valid")]
    Invalid(&'static str),
    #[error("its {part} has the code {code}, which mapglass does not know")]
    UnknownPart { part: &'static str, code: u32 },
    #[error("its axes point {0} and {1}; mapglass needs one east or west, and one north or south")]
    Axes(String, String),
    #[error("its +{key} is unknown; {advice}")]
    UnknownName { key: &'static str, advice: &'static str },
    #[error("it maps no position; check its numbers")]
    NoPosition,
}

impl Fault {
    /// The error for this fault in a system, which is given by its code, name or PROJ string.
    pub(super) fn in_system(self, system: &str) -> CrsError {
        CrsError::Unusable { system: quoted(system), fault: self }
    }
}

impl From<BadValue> for Fault {
    fn from(value: BadValue) -> Self {
        FormulaError::Parameter(value.key).into()
    }
}

/// A piece of the input, made safe and short enough for a message.
pub(super) fn quoted(input: &str) -> String {
    text::shortened(&text::clean(input), MAX_QUOTE_WIDTH)
}
