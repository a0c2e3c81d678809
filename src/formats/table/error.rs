//! Why a table, or one row of it, cannot be read.

use std::io;

use super::syntax::quoted;
use crate::coords::CoordError;
use crate::features::FaultKind;
use crate::formats::error::ContentError;
use crate::formats::system_error::{NOT_DEGREES, OVERRIDE_ADVICE, SystemError};
use crate::formats::tracer::GeometryError;
use crate::formats::wkt::WktError;
use crate::notation::{self, Axis};
use crate::text::os_error;

/// The advice that ends a message when the position columns could not be determined.
pub(super) const COLUMN_ADVICE: &str = "name the columns with --lat-column and --lon-column";
/// An error keeps this much of a cell, which is more than its message shows.
const MAX_KEPT_CHARS: usize = 80;

#[derive(Debug, thiserror::Error)]
pub(crate) enum TableError {
    #[error("{}", os_error(.0))]
    Io(#[from] io::Error),
    #[error("it is empty")]
    Empty,
    #[error("nothing to draw: it is empty")]
    NothingToDraw,
    #[error("line {line}: a row is longer than the limit of {limit_mb} MB")]
    RowTooLong { line: u64, limit_mb: usize },
    /// The CRS that the user has named cannot be used.
    #[error(transparent)]
    Crs(#[from] SystemError),
    #[error("it has no column {}; give a name or a number from 1", quoted(.0))]
    NoSuchColumn(String),
    #[error("it has no column {0}")]
    NoSuchNumber(usize),
    #[error("it has no column {}; give a name from the header, or a number from 1 if there is no header", quoted(.0))]
    NoSuchPlaceColumn(String),
    #[error("found only one of the two coordinates; {COLUMN_ADVICE}")]
    OneCoordinate,
    #[error("both {} and {} may hold the position; {COLUMN_ADVICE}", quoted(.0), quoted(.1))]
    RivalColumns(String, String),
    #[error("{NOT_DEGREES}")]
    NotDegrees,
    #[error("its numbers are too large for degrees, which it says they are; {OVERRIDE_ADVICE}")]
    NotTheStatedDegrees,
    #[error(
        "eastings and northings need their CRS; name it with --from, or look for it with \
         mapglass guess-crs FILE --near PLACE"
    )]
    EastingsWithoutCrs,
    #[error("{lat} is too large for latitudes, so it may be swapped with {lon}; {COLUMN_ADVICE}")]
    MaybeSwapped { lat: String, lon: String },
    #[error(transparent)]
    NoPositions(#[from] NoPositions),
    /// The same, for a command that can also look up names.
    #[error("{0}; for names of places, use --place-column")]
    NoPositionsOrNames(#[source] NoPositions),
}

impl ContentError for TableError {}

/// Why the content of a table does not show where its positions are.
#[derive(Debug, thiserror::Error)]
pub(crate) enum NoPositions {
    #[error("no column holds a position; if one does, {COLUMN_ADVICE}")]
    InAnyColumn,
    #[error(
        "several columns may hold the position; give the right one to both --lat-column and --lon-column"
    )]
    SeveralColumns,
    #[error("no header says which numbers are a position, if any are; {COLUMN_ADVICE}")]
    ManyNumbers,
    /// The names of two columns, and their numbers from 1.
    #[error(
        "nothing says that {} and {} are a position; if they are latitude and longitude, add \
         --lat-column {} --lon-column {}",
        .names[0], .names[1], .numbers[0], .numbers[1]
    )]
    UnsupportedPair { names: [String; 2], numbers: [usize; 2] },
    #[error("{NOT_DEGREES}")]
    NotDegrees,
    #[error("too few of its lines are positions{}; in a table, {COLUMN_ADVICE}", in_brackets(.0.as_ref()))]
    InEnoughLines(Option<BadLine>),
    #[error("found no position{}; in a table, {COLUMN_ADVICE}", in_brackets(.0.as_ref()))]
    InAnyLine(Option<BadLine>),
}

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {source}")]
pub(crate) struct BadLine {
    pub line: u64,
    pub source: RowError,
}

fn in_brackets(first: Option<&BadLine>) -> String {
    first.map(|line| format!(" ({line})")).unwrap_or_default()
}

/// Why a row has no position.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RowError {
    /// Another cause, with the cell that it is about.
    #[error("{}: {cause}", quoted(.cell))]
    InCell { cell: Box<str>, cause: Box<Self> },
    #[error(
        "{found} cells where the table has {width}; put quotes around a cell that holds the delimiter"
    )]
    ExtraCells { found: usize, width: usize },
    #[error("the CRS differs from the first row's {first}")]
    OtherCrs { first: Box<str> },
    #[error("the {what} is empty")]
    Empty { what: &'static str },
    #[error("not a number")]
    NotNumber,
    #[error("the comma may mark thousands or decimals; remove it")]
    AmbiguousComma,
    #[error("not an x and a y")]
    NotXy,
    #[error("{NOT_DEGREES}")]
    NotDegrees,
    #[error(transparent)]
    OutOfRange(Box<CoordError>),
    #[error("{cause}, and this table has the {} first", .leading.name())]
    WrongOrder { cause: Box<Self>, leading: Axis },
    #[error("its minutes or seconds are 60 or more")]
    SixtyOrMore,
    #[error("not minutes or seconds")]
    NotMinutesOrSeconds,
    #[error("not a hemisphere of {}", .0.name())]
    NotHemisphere(Axis),
    #[error("its minus contradicts the {letter} beside it")]
    MinusAgainstLetter { letter: Box<str> },
    #[error("several geometries in one row; give each a line")]
    SeveralGeometries,
    #[error(transparent)]
    Notation(#[from] notation::ReadError),
    #[error("the file ends within this row")]
    CutShort,
    #[error(transparent)]
    Wkt(#[from] WktError),
    /// The geometry is invalid, or cannot be converted from its CRS.
    #[error(transparent)]
    Geometry(Box<GeometryError>),
}

impl ContentError for RowError {}

impl RowError {
    /// Names the cell that this error is about, as in `"abc": not a number`.
    pub(super) fn in_cell(self, cell: &str) -> Self {
        let start: String = cell.chars().take(MAX_KEPT_CHARS).collect();
        Self::InCell { cell: start.into(), cause: self.into() }
    }

    pub(super) fn fault_kind(&self) -> FaultKind {
        match self {
            Self::InCell { cause, .. } | Self::WrongOrder { cause, .. } => cause.fault_kind(),
            Self::Empty { .. } => FaultKind::MissingGeometry,
            Self::NotDegrees | Self::OutOfRange(_) => FaultKind::InvalidCoordinate,
            Self::Geometry(cause) | Self::Wkt(WktError::Geometry(cause)) => cause.fault_kind(),
            _ => FaultKind::Unreadable,
        }
    }

    pub(super) fn geometry(cause: impl Into<GeometryError>) -> Self {
        Self::Geometry(Box::new(cause.into()))
    }
}
