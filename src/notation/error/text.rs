//! Why a text is in no notation at all.

use crate::coords::LatLon;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::notation) enum TextError {
    #[error("the text is longer than 8 KB; paste only the position")]
    TooLong,
    #[error("this looks like a postcode, not a position; add its town")]
    Postcode,
    #[error(
        "this is a place name, or else {read_as} for {:.4}, {:.4}; give coordinates or a longer code",
        .position.lat(),
        .position.lon()
    )]
    NameOrCode { read_as: String, position: LatLon },
}

/// The causes that are best followed by an example of a position.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(in crate::notation) enum NoPosition {
    #[error("the text is empty")]
    Empty,
    #[error("this holds a place name only, not a position")]
    OnlyName,
    #[error("this looks like {0}, not a position")]
    Lookalike(Lookalike),
    #[error("these are not numbers")]
    Placeholders,
    #[error("found no position in this text")]
    Markup,
    #[error("neither a position nor a name")]
    NoLetters,
    #[error("this looks like coordinates, but they could not be read")]
    UnreadableCoordinates,
    #[error("found no position in this text, and it is too long for a name")]
    TooLongForName,
    #[error("only one number")]
    OneNumber,
    #[error("only one number, or two out of range")]
    OneNumberOrOutOfRange,
    #[error("only one coordinate")]
    OneCoordinate,
    #[error("more than two coordinates")]
    TooManyCoordinates,
    #[error("the numbers and symbols do not form two angles")]
    NotTwoAngles,
}

/// What a text is that a lenient parser would take for a position.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(in crate::notation) enum Lookalike {
    #[error("a date")]
    Date,
    #[error("a time")]
    Time,
    #[error("a range")]
    Range,
    #[error("a date or a fraction")]
    DateOrFraction,
    #[error("an IP address")]
    IpAddress,
    #[error("a version or a date")]
    VersionOrDate,
    #[error("one number")]
    OneNumber,
    #[error("a phone number or an id")]
    PhoneNumberOrId,
}
