//! One way of reading a place, for the argument, the prompt, a paste and `locate`.

use super::gazetteer::{self, Fit, Place};
use super::{Geocoder, Leaning};
use crate::coords::{Bounds, Crs, LatLon};
use crate::notation::{self, Meaning, ReadError, Reading, ShortPlusCode};

const MOST_NAMES: usize = 8;
/// A namesake with this share of the people is worth a word of warning.
const RIVAL_SHARE: u32 = 10;

/// One thing that the text may mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Candidate {
    pub position: LatLon,
    pub name: Option<String>,
    pub read_as: String,
    pub zoom: Option<f64>,
    pub extent: Option<Bounds>,
}

impl Candidate {
    pub fn of_pin(name: &str, position: LatLon) -> Self {
        Self { position, name: Some(name.into()), read_as: "pin".into(), zoom: None, extent: None }
    }
}

impl From<Reading> for Candidate {
    fn from(Reading { position, read_as, zoom, extent }: Reading) -> Self {
        Self { position, name: None, read_as, zoom, extent }
    }
}

impl From<Place> for Candidate {
    fn from(place: Place) -> Self {
        let (name, read_as) = match place.extent {
            Some(_) => (place.name, "country"),
            None => (format!("{}, {}", place.name, place.context), "town"),
        };
        Self {
            position: place.position,
            name: Some(name),
            read_as: read_as.into(),
            zoom: None,
            extent: place.extent,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum NotFound {
    #[error("a short plus code needs a place near it, as in \"3346+9Q Kigali\"")]
    NoReference,
    #[error("not found among countries and towns of over 5,000 people{0}")]
    Unknown(String),
}

/// What the text means as far as this machine can tell.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lookup {
    /// The likeliest first.
    pub candidates: Vec<Candidate>,
    /// What was assumed, where the text could mean something else.
    pub doubt: Option<String>,
    /// How well the first candidate's name fits; `None` for coordinates.
    pub(super) fit: Option<Fit>,
    /// What a geocoder may be asked. It is never a coordinate.
    pub query: Option<String>,
    pub(super) short_code: Option<ShortPlusCode>,
}

impl Lookup {
    /// Two plain numbers may be X,Y in `crs`. `near` completes a short plus code
    /// that names no locality.
    pub fn new(
        text: &str,
        crs: &Crs,
        leaning: Leaning,
        near: Option<LatLon>,
    ) -> Result<Self, String> {
        Self::in_world(text, crs, leaning, near)
            .unwrap_or_else(|| Self::of_text(text, near).map_err(|error| error.to_string()))
    }

    fn of_text(text: &str, near: Option<LatLon>) -> Result<Self, ReadError> {
        Ok(match notation::interpret(text)? {
            Meaning::Position(readings) => {
                let all = [readings.best].into_iter().chain(readings.alternatives);
                Self {
                    candidates: all.map(Candidate::from).collect(),
                    doubt: readings.doubt,
                    ..Self::default()
                }
            }
            Meaning::Name { name, or } => Self::of_name(name, or),
            Meaning::ShortPlusCode { code, locality } if locality.is_empty() => Self {
                candidates: near.map(|near| code.near(near).into()).into_iter().collect(),
                doubt: Some("a short plus code, completed from the map's centre".into()),
                short_code: Some(code),
                ..Self::default()
            },
            Meaning::ShortPlusCode { code, locality } => {
                let mut lookup =
                    Self { short_code: Some(code), ..Self::of_name(locality, Vec::new()) };
                lookup.candidates = lookup.completed(lookup.candidates.clone());
                lookup.doubt = Some("a short plus code, completed from its locality".into());
                lookup
            }
        })
    }

    fn of_name(name: String, other_readings: Vec<Reading>) -> Self {
        // With digits in it, a possible grid code is too like a coordinate to send
        // anywhere, or to be a misspelt town.
        let is_code = !other_readings.is_empty() && name.contains(|c: char| c.is_ascii_digit());
        let mut places = gazetteer::search(&name, MOST_NAMES);
        places.retain(|place| !is_code || place.fit == Fit::Exact);
        let fit = places.first().map(|place| place.fit);
        let is_rival = |other: &Place| {
            other.fit == Fit::Exact && other.population > places[0].population / RIVAL_SHARE
        };
        let doubt = match fit {
            Some(Fit::Exact) if places[1..].iter().any(is_rival) => {
                Some("several places have this name")
            }
            Some(Fit::Exact) if other_readings.is_empty() => None,
            Some(Fit::Exact) => Some("a name that is also a valid code"),
            Some(_) => Some("no name matches exactly"),
            None => Some("a valid code that may also be a name or a postcode"),
        };
        let candidates = places
            .into_iter()
            .map(Candidate::from)
            .chain(other_readings.into_iter().map(Candidate::from));
        Self {
            candidates: candidates.collect(),
            doubt: doubt.map(String::from),
            fit,
            query: (!is_code).then_some(name),
            short_code: None,
        }
    }

    /// Whether a built-in name is or starts with the text.
    pub fn has_good_name(&self) -> bool {
        self.fit > Some(Fit::Typo)
    }

    /// Places found for the query, turned into what the whole text means.
    pub fn completed(&self, places: Vec<Candidate>) -> Vec<Candidate> {
        let Some(code) = &self.short_code else { return places };
        let complete = |place: Candidate| Candidate {
            read_as: format!("short plus code near {}", place.name.unwrap_or_default()),
            ..code.near(place.position).into()
        };
        places.into_iter().map(complete).collect()
    }

    /// For a command, which has to decide: asks the geocoder unless a built-in name
    /// fits exactly. The result has at least one candidate.
    pub fn settle(mut self, geocoder: Option<&Geocoder>) -> Result<Self, NotFound> {
        let mut excuse = String::new();
        match (self.query.as_deref().filter(|_| self.fit != Some(Fit::Exact)), geocoder) {
            (None, _) => {}
            (Some(_), None) => excuse = "; streets and addresses need the online geocoder".into(),
            (Some(query), Some(geocoder)) => match geocoder.search(query) {
                Ok(found) if found.is_empty() => excuse = format!(", nor by {}", geocoder.host()),
                Ok(found) => {
                    self.candidates = self.completed(found);
                    self.doubt = Some(Geocoder::CREDIT.into());
                }
                Err(trouble) => {
                    excuse = format!("; the geocoder failed ({}: {trouble})", geocoder.host())
                }
            },
        }
        match self.candidates.is_empty() {
            true if self.query.is_none() && self.short_code.is_some() => Err(NotFound::NoReference),
            true => Err(NotFound::Unknown(excuse)),
            false => Ok(self),
        }
    }
}
