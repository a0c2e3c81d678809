//! Parses positions from text, and formats positions as text.
//!
//! [`read`] accepts a position however it was typed or pasted, and reports any assumption that it
//! had to make. [`Notation`] writes a position in a form that reads back to the same place.
//!
//! ```
//! use mapglass::notation::{Notation, read};
//! let position = read("48°51'N 2°21'E")?.best.position;
//! assert_eq!((position.lat(), position.lon()), (48.85, 2.35));
//! assert_eq!(Notation::Wkt.write(position), "POINT(2.350000 48.850000)");
//! # Ok::<(), mapglass::notation::ReadError>(())
//! ```

mod axis;
mod boxes;
mod china;
mod degrees;
mod error;
mod exif;
mod fields;
mod geo_uri;
mod grids;
mod interpret;
mod iso6709;
mod json;
mod kml;
mod labelled;
mod link;
mod lookalike;
mod name;
mod nmea;
mod normalize;
mod prose;
mod reading;
mod repeated;
mod stated;
mod tile;
mod wkb;
mod wkt;
mod write;

pub use error::ReadError;
pub use interpret::read;
pub use reading::{Reading, Readings};
pub use write::{Notation, OutsideGrid};

pub(crate) use axis::Axis;
pub(crate) use degrees::read_angle;
pub(crate) use grids::ShortPlusCode;
pub(crate) use interpret::{Meaning, interpret, read_as_position};
pub(crate) use labelled::axis_named;
#[cfg(feature = "cli")]
pub(crate) use link::is_link_to_a_place;
pub(crate) use nmea::{Sentence, Validity, read_sentence};
pub(crate) use stated::datum::StatedDatum;
pub(crate) use write::Precision;

/// The result of trying one parser on a text. `None` means that the text is not in the parser's
/// notation, so the next parser gets its turn. `Some(Err(_))` means that the text is in that
/// notation but is invalid.
type Attempt = Option<Result<Readings, ReadError>>;

#[cfg(test)]
mod tests;
