//! Turns the text of a PLACE argument into a position, for every command that takes one.

use std::path::Path;

use super::failure::{Failure, quoted};
use crate::coords::Crs;
use crate::formats::{Pin, PinError, PinFile};
use crate::places::{Answer, Geocoder, Location, Lookup, NotFound, PlainPair};

/// Returns the file of the user's pins, or `None` if there is no home folder to keep it in.
pub(super) fn pin_file() -> Option<PinFile> {
    crate::folders::pins_file().map(PinFile::new)
}

/// Reads the user's pins. Without a home folder there are none.
pub(super) fn read_pins() -> Result<Vec<Pin>, PinError> {
    match pin_file() {
        Some(file) => file.read(),
        None => Ok(Vec::new()),
    }
}

/// Looks `text` up among the user's pins, and then as a position or a place name. `preferred` says
/// whether two plain numbers that could be either are X,Y in `crs` or LAT,LON.
pub(super) fn find(
    text: &str,
    crs: Option<&Crs>,
    preferred: PlainPair,
    geocoder: Option<&Geocoder>,
) -> Result<Answer, Failure> {
    // An unreadable pin file is ignored here. The code that shows or saves pins reports it.
    let pins = read_pins().unwrap_or_default();
    let wanted_name = text.trim().to_lowercase();
    if let Some(pin) = pins.iter().find(|pin| pin.name.to_lowercase() == wanted_name) {
        return Ok(Answer::known(Location::from_pin(&pin.name, pin.position)));
    }
    let lookup = Lookup::new(text, crs.unwrap_or(&Crs::default()), preferred, None)
        .map_err(|cause| Failure::about(text, cause))?;
    let answer = lookup.settle(geocoder).map_err(|cause| match cause {
        NotFound::NoReference => Failure::about(text, cause),
        NotFound::Unknown { .. } if Path::new(text).is_dir() => Failure::Failed(format!(
            "{0}: no place has that name; for the folder, write {0}/",
            quoted(text)
        )),
        NotFound::Unknown { .. } => Failure::Failed(format!("{}: {cause}", quoted(text))),
    })?;
    tracing::debug!("place: {} is at {:?}", quoted(text), answer.best.position);
    Ok(answer)
}
