//! Why a record is left out.

use crate::formats::error::ContentError;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum RecordError {
    #[error("it has no position; give a geometry, or lat and lon")]
    NoPosition,
    #[error("it has no position in \"{0}\"")]
    NotInMember(String),
    #[error("its {axis} is not a number")]
    NotANumber { axis: &'static str },
    #[error(transparent)]
    Angle(#[from] crate::notation::ReadError),
    #[error("it has no position")]
    OnlyTimes,
    #[error("a single word is not read as a position")]
    SingleWord,
    #[error("the JSON object before this line is incomplete")]
    Interrupted,
    #[error("the NMEA sentence is damaged")]
    DamagedSentence,
    #[error("this is not a single point, and only points can be converted")]
    NotOnePoint,
    #[error("it is a server's error message: {0}")]
    Server(String),
}

impl ContentError for RecordError {}
