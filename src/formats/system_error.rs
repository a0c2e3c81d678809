//! Why no CRS can be chosen for a file, or why its numbers do not fit the CRS that was chosen.

use super::error::{ContentError, OpenError, ReadError};
use crate::coords::CrsError;
use crate::features::Envelope;
use crate::text::number::trimmed;

pub(super) const NOT_DEGREES: &str = "its numbers are too large for degrees; name their CRS with \
    --from, as in --from EPSG:32633, or look for it with mapglass guess-crs FILE --near PLACE";
pub(super) const OVERRIDE_ADVICE: &str = "name the right CRS with --override-crs";

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum SystemError {
    #[error("--from {0}")]
    FromFlag(#[source] NotFixed),
    /// The file or the geometry states a CRS, and nothing takes its place.
    #[error("{0}; {OVERRIDE_ADVICE}")]
    Unusable(#[source] Box<UnusableCrs>),
    #[error("{NOT_DEGREES}")]
    NotDegrees,
    #[error("{0}, and {NOT_DEGREES}")]
    NeedsCrs(NoCrs),
    /// The numbers exceed the globe in the geographic CRS that was named for them.
    #[error(
        "x {}, y {} cannot be longitude and latitude in {code}; {OVERRIDE_ADVICE}",
        range(.extent.min.x, .extent.max.x),
        range(.extent.min.y, .extent.max.y)
    )]
    NotAngles { code: String, extent: Envelope },
    #[error("x {x}, y {y} is outside {code}; if that CRS is wrong, use --override-crs")]
    Outside { code: String, x: f64, y: f64 },
}

/// How a file comes to have no CRS.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum NoCrs {
    #[error("it states no CRS")]
    Unstated,
    #[error("it has no .prj file beside it")]
    NoPrj,
    #[error("its .prj file is empty")]
    EmptyPrj,
}

/// The name of a CRS, such as `utm`, that stands for different systems as the map moves.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0} is not one fixed system; use a form such as utm:33N or EPSG:3857")]
pub(crate) struct NotFixed(pub(super) String);

/// Why the CRS that a file states cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum UnusableCrs {
    #[error(transparent)]
    Invalid(#[from] CrsError),
    #[error("the CRS that it states, \"{start}\", is in no form that mapglass reads")]
    UnknownForm { start: String },
    #[error("its metadata lacks the CRS \"{key:.40}\" that it refers to")]
    MissingReference { key: String },
}

impl ContentError for SystemError {}
impl ContentError for CrsError {}

impl OpenError {
    /// Whether the input lacks a usable CRS, so that the message advises a flag that names one.
    pub fn is_about_crs(&self) -> bool {
        let Self::Input { cause: ReadError::Content(cause), .. } = self else { return false };
        cause.is::<SystemError>()
    }
}

impl From<UnusableCrs> for SystemError {
    fn from(cause: UnusableCrs) -> Self {
        Self::Unusable(Box::new(cause))
    }
}

impl From<CrsError> for SystemError {
    fn from(cause: CrsError) -> Self {
        UnusableCrs::from(cause).into()
    }
}

fn range(min: f64, max: f64) -> String {
    match [min, max].map(|number| trimmed(number, 2)) {
        [min, max] if min == max => min,
        [min, max] => format!("{min} to {max}"),
    }
}
