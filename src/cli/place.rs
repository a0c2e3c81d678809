//! The PLACE argument.

use super::failure::Failure;
use crate::coords::Crs;
use crate::formats::PinFile;
use crate::places::{Answer, Geocoder, Location, Lookup, NotFound, PlainPair};
use crate::text::shortened;

pub(super) fn pin_file() -> Option<PinFile> {
    crate::folders::pins_file().map(PinFile::new)
}

pub(super) fn find(
    text: &str,
    crs: Option<&Crs>,
    preferred: PlainPair,
    geocoder: Option<&Geocoder>,
) -> Result<Answer, Failure> {
    // A file that cannot be read is reported where pins are shown or saved.
    let pins = pin_file().and_then(|file| file.read().ok()).unwrap_or_default();
    if let Some(pin) = pins.iter().find(|pin| pin.name.to_lowercase() == text.trim().to_lowercase())
    {
        return Ok(Answer::known(Location::of_pin(&pin.name, pin.position)));
    }
    let lookup = Lookup::new(text, crs.unwrap_or(&Crs::default()), preferred, None)
        .map_err(|cause| Failure::about(text, cause))?;
    lookup.settle(geocoder).map_err(|cause| match cause {
        NotFound::NoReference => Failure::about(text, cause),
        NotFound::Unknown(_) => Failure::Failed(format!("{}: {cause}", shortened(text.trim(), 80))),
    })
}
