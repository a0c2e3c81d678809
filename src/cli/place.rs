//! The PLACE argument.

use super::failure::Failure;
use crate::coords::Crs;
use crate::layers::PinFile;
use crate::notation::Notation;
use crate::places::{Candidate, Geocoder, Leaning, Lookup, NotFound};
use crate::text::shortened;

/// What the text was taken to mean.
pub(super) struct Place {
    pub best: Candidate,
    pub alternatives: Vec<Candidate>,
    pub doubt: Option<String>,
}

pub(super) fn pin_file() -> Option<PinFile> {
    crate::folders::pins_file().map(PinFile::new)
}

pub(super) fn find(
    text: &str,
    crs: Option<&Crs>,
    leaning: Leaning,
    geocoder: Option<&Geocoder>,
) -> Result<Place, Failure> {
    // A file that cannot be read is reported where pins are shown or saved.
    let pins = pin_file().and_then(|file| file.read().ok()).unwrap_or_default();
    if let Some(pin) = pins.iter().find(|pin| pin.name.to_lowercase() == text.trim().to_lowercase())
    {
        return Ok(Place {
            best: Candidate::of_pin(&pin.name, pin.position),
            alternatives: Vec::new(),
            doubt: None,
        });
    }
    let lookup = Lookup::new(text, crs.unwrap_or(&Crs::default()), leaning, None)
        .map_err(|cause| Failure::about(text, cause))?;
    let mut lookup = lookup.settle(geocoder).map_err(|cause| match cause {
        NotFound::NoReference => Failure::about(text, cause),
        NotFound::Unknown(_) => Failure::Failed(format!("{}: {cause}", shortened(text.trim(), 80))),
    })?;
    Ok(Place {
        best: lookup.candidates.remove(0),
        alternatives: lookup.candidates,
        doubt: lookup.doubt,
    })
}

impl Place {
    /// Says what was assumed, if anything was, and what else it could be.
    pub fn note(&self) -> Option<String> {
        let told = |candidate: &Candidate| match &candidate.name {
            Some(name) => name.clone(),
            None => {
                format!("{} ({})", Notation::Decimal.write(candidate.position), candidate.read_as)
            }
        };
        let (names, codes): (Vec<_>, Vec<_>) =
            self.alternatives.iter().partition(|other| other.name.is_some());
        let others: String = names
            .into_iter()
            .take(2)
            .chain(codes)
            .map(|other| format!("; or {}", told(other)))
            .collect();
        Some(format!(
            "{}: taken as {}{others}",
            self.doubt.as_ref()?.trim_end_matches('.'),
            told(&self.best)
        ))
    }
}
