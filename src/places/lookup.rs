//! Looks up a typed place. The command-line argument, the search prompt, a paste and `locate` all
//! go through [`Lookup`], so they all understand the same texts.

use super::empty_marker::is_empty_marker;
use super::error::LookupError;
use super::gazetteer::{self, Fit, Guess, Viewpoint};
use super::plain_pair::{self, PlainPair};
use super::{Answer, Geocoder, Kind, Location};
use crate::coords::Crs;
use crate::io::FetchError;
use crate::notation::{self, Meaning, Reading, ShortPlusCode};
use crate::text::fold::fold;

/// The most built-in places in an answer or in the prompt's list.
const MAX_NAMES: usize = 8;
const MAX_SUGGESTIONS_IN_AN_ERROR: usize = 3;
/// An unlabelled geohash that lies further than this from a town gets a doubt.
const FAR_FROM_TOWNS_M: f64 = 30_000.0;

/// Why a lookup gave no answer.
#[derive(Debug, thiserror::Error)]
pub(crate) enum NotFound {
    #[error("a short plus code needs a place near it, as in \"3346+9Q Kigali\"")]
    NoReference,
    #[error("not found among the built-in names{online}{}", did_you_mean(.similar))]
    Unknown { online: OnlineSearch, similar: Vec<String> },
}

/// Why the geocoder gave no answer either. The text continues that of [`NotFound::Unknown`].
#[derive(Debug, thiserror::Error)]
pub(crate) enum OnlineSearch {
    #[error("; villages, landmarks and addresses need the online geocoder")]
    Off,
    #[error("; the geocoder failed ({host}: {source})")]
    Failed { host: String, source: FetchError },
    #[error(", nor by {host}")]
    NoMatch { host: String },
}

/// What a text means, as far as that can be decided without the network.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lookup {
    /// `None` if nothing matches well enough to be an answer.
    pub answer: Option<Answer>,
    /// The name in the text, which may be sent to a geocoder. It is never a coordinate.
    pub query: Option<String>,
    /// No built-in name matches, so a geocoder is worth asking. Any `answer` is the name read as a
    /// grid code.
    has_no_builtin_match: bool,
    /// The short plus code in the text. If there is a `query`, it is the code's locality.
    short_code: Option<ShortPlusCode>,
    viewpoint: Option<Viewpoint>,
}

/// What a prompt lists while the text is being typed.
pub(crate) struct Choices {
    pub locations: Vec<Location>,
    /// Whether the answer is certain, as it is for most coordinates, or a built-in name equals the
    /// text or starts with it.
    pub has_good_name: bool,
}

impl Lookup {
    /// Interprets `text`. Two plain numbers may be X,Y in `crs`. Places near `viewpoint` rank
    /// higher, and its centre completes a short plus code that names no locality.
    pub fn new(
        text: &str,
        crs: &Crs,
        preferred: PlainPair,
        viewpoint: Option<Viewpoint>,
    ) -> Result<Self, LookupError> {
        let center = viewpoint.map(|viewpoint| viewpoint.center);
        let mut lookup = Self { viewpoint, ..Self::default() };
        if let Some(answer) = plain_pair::read(text, crs, preferred, center) {
            lookup.answer = Some(answer?);
            return Ok(lookup);
        }
        if is_empty_marker(text) {
            lookup.find_name(text.trim().into(), Vec::new());
            return lookup.keep_only_a_code(text.trim()).map(|()| lookup);
        }
        match notation::interpret(text)? {
            Meaning::Position(readings) => {
                lookup.answer = Some(with_geohash_doubt(readings.into(), text));
            }
            Meaning::Name { name, codes } => lookup.find_name(name, codes),
            Meaning::ShortPlusCode { code, locality } if locality.is_empty() => {
                let doubt = "a short plus code, completed from the map's centre";
                lookup.answer = Answer::among(center.map(|at| code.near(at).into()), Some(doubt));
                lookup.short_code = Some(code);
            }
            Meaning::ShortPlusCode { code, locality } => {
                lookup.short_code = Some(code);
                lookup.find_name(locality, Vec::new());
            }
        }
        Ok(lookup)
    }

    /// Searches the gazetteer for `name`. `codes` are readings of the same text as a grid code,
    /// which rank after the places found.
    fn find_name(&mut self, name: String, mut codes: Vec<Reading>) {
        let mut meanings = gazetteer::meanings(&name, self.viewpoint);
        meanings.places.truncate(MAX_NAMES);
        self.has_no_builtin_match = meanings.places.is_empty();
        if !self.has_no_builtin_match && codes.is_empty() {
            codes.extend(as_short_geohash(&name));
        }
        let doubt = if self.short_code.is_some() {
            Some("a short plus code, completed from its locality")
        } else if self.has_no_builtin_match {
            Some("a valid code that may also be a name or a postcode")
        } else if meanings.doubt.is_none() && !codes.is_empty() {
            Some("a name that is also a valid code")
        } else {
            meanings.doubt
        };
        // A possible grid code with digits in it may well be a position, which must not be sent to
        // a geocoder.
        let is_code = !codes.is_empty() && name.contains(|c: char| c.is_ascii_digit());
        let places = self.completed(meanings.places.into_iter().map(Location::from).collect());
        let codes = codes.into_iter().map(Location::from);
        self.answer = Answer::among(places.into_iter().chain(codes), doubt);
        self.query = (!is_code).then_some(name);
    }

    /// Refuses an empty marker, unless it is written like a code and is one, as `NA` is Namibia's.
    fn keep_only_a_code(&mut self, marker: &str) -> Result<(), LookupError> {
        let Some(answer) = &mut self.answer else { return Err(LookupError::EmptyMarker) };
        let is_code = marker.bytes().all(|byte| byte.is_ascii_uppercase());
        match answer.best.kind {
            Kind::Country | Kind::Airport if is_code => {
                answer.doubt = Some("a code that may also mark an empty value".into());
                Ok(())
            }
            Kind::Town if fold(&answer.best.label()).starts_with(&fold(marker)) => {
                Err(LookupError::EmptyMarkerOrTown { town: answer.best.label() })
            }
            _ => Err(LookupError::EmptyMarker),
        }
    }

    /// The list for the search prompt: the answer, and places whose names start with the text or
    /// are close to it.
    pub fn choices(&self) -> Choices {
        let query = self.query.as_deref().unwrap_or_default();
        let found = gazetteer::suggestions(query, MAX_NAMES, self.viewpoint);
        let is_certain = self.answer.as_ref().is_some_and(|answer| answer.doubt.is_none());
        let is_good = |fit: Fit| fit >= Fit::Prefix && fit != Fit::Guessed(Guess::Typo);
        let has_good_name = is_certain || found.iter().any(|suggestion| is_good(suggestion.fit));
        let mut locations =
            self.completed(found.into_iter().map(|suggestion| suggestion.place.into()).collect());
        let answered = self.answer.clone().into_iter().flat_map(Answer::into_locations);
        // Add what the answer has and the suggestions lack, since the search for suggestions knows
        // neither postcodes nor grid codes.
        let has_no_names = locations.is_empty();
        for (index, location) in answered.enumerate() {
            let is_needed = index == 0 || has_no_names || location.name.is_none();
            if is_needed && !locations.contains(&location) {
                let slot = if index == 0 && is_certain { 0 } else { locations.len() };
                locations.insert(slot, location);
            }
        }
        Choices { locations, has_good_name }
    }

    /// If the text is a short plus code, turns each place found for its locality into the code's
    /// position near that place. Otherwise returns the places unchanged.
    pub fn completed(&self, places: Vec<Location>) -> Vec<Location> {
        let Some(code) = &self.short_code else { return places };
        let complete = |place: Location| Location {
            read_as: format!("short plus code near {}", place.label()),
            ..code.near(place.position).into()
        };
        places.into_iter().map(complete).collect()
    }

    /// Gives the final answer, for a command that cannot offer choices. Asks the geocoder if no
    /// built-in name matches.
    pub fn settle(self, geocoder: Option<&Geocoder>) -> Result<Answer, NotFound> {
        let query = match self.query.as_deref() {
            Some(query) if self.has_no_builtin_match => query,
            _ => return self.answer.ok_or(NotFound::NoReference),
        };
        let online = match geocoder.map(|geocoder| (geocoder.host(), geocoder.search(query))) {
            None => OnlineSearch::Off,
            Some((host, Err(source))) => OnlineSearch::Failed { host: host.into(), source },
            // The credit takes the place of a doubt, so that it is shown with the answer.
            Some((host, Ok(found))) => {
                match Answer::among(self.completed(found), Some(Geocoder::CREDIT)) {
                    Some(answer) => return Ok(answer),
                    None => OnlineSearch::NoMatch { host: host.into() },
                }
            }
        };
        self.answer.ok_or_else(|| NotFound::Unknown { online, similar: similar_names(query) })
    }
}

/// Adds a doubt to an unlabelled geohash that is far from any town. Nearly any lower-case id is a
/// valid geohash, and most of those lie where nobody lives.
fn with_geohash_doubt(mut answer: Answer, text: &str) -> Answer {
    let is_bare = answer.best.read_as == "geohash" && !text.to_lowercase().contains("geohash");
    if is_bare && gazetteer::whereabouts(answer.best.position).distance_m > FAR_FROM_TOWNS_M {
        answer.doubt.get_or_insert_with(|| "a geohash far from any town, so perhaps an id".into());
    }
    answer
}

/// Reads a name of four lower-case letters, such as "bern", as a geohash. That is too short to tell
/// which of the two is meant.
fn as_short_geohash(name: &str) -> Option<Reading> {
    let is_short = name.len() == 4 && name.bytes().all(|letter| letter.is_ascii_lowercase());
    if !is_short {
        return None;
    }
    Some(notation::read(&format!("geohash:{name}")).ok()?.best)
}

fn similar_names(query: &str) -> Vec<String> {
    let found = gazetteer::suggestions(query, MAX_SUGGESTIONS_IN_AN_ERROR, None);
    found.into_iter().map(|suggestion| Location::from(suggestion.place).mention()).collect()
}

/// The end of an error message that suggests similar names. It is empty if there are none.
fn did_you_mean(mentions: &[String]) -> String {
    if mentions.is_empty() {
        String::new()
    } else {
        format!("; did you mean {}?", mentions.join(" or "))
    }
}
