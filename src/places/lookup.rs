//! One way of reading a place, for the argument, the prompt, a paste and `locate`.

use super::gazetteer::{self, Fit, Guess, Viewpoint};
use super::plain_pair::{self, PlainPair};
use super::{Answer, Geocoder, Location};
use crate::coords::Crs;
use crate::notation::{self, Meaning, Reading, ShortPlusCode};

const MOST_NAMES: usize = 8;
const MOST_SUGGESTIONS_IN_AN_ERROR: usize = 3;
const FAR_FROM_TOWNS_M: f64 = 30_000.0;

#[derive(Debug, thiserror::Error)]
pub(crate) enum NotFound {
    #[error("a short plus code needs a place near it, as in \"3346+9Q Kigali\"")]
    NoReference,
    #[error("not found among the built-in names{0}")]
    Unknown(String),
}

/// What the text means as far as this machine can tell.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lookup {
    /// `None` where nothing fits well enough to be given as an answer.
    pub answer: Option<Answer>,
    /// The name in the text, which a geocoder may be asked. It is never a coordinate.
    pub query: Option<String>,
    /// The answer is a grid code only because no built-in name fits.
    is_last_resort: bool,
    short_code: Option<ShortPlusCode>,
    viewpoint: Option<Viewpoint>,
}

/// What a prompt lists while the text is being typed.
pub(crate) struct Choices {
    pub locations: Vec<Location>,
    /// Whether a built-in name is or starts with the text.
    pub has_good_name: bool,
}

impl Lookup {
    /// Two plain numbers may be X,Y in `crs`. Places near the `viewpoint` count for more,
    /// and it completes a short plus code that names no locality.
    pub fn new(
        text: &str,
        crs: &Crs,
        preferred: PlainPair,
        viewpoint: Option<Viewpoint>,
    ) -> Result<Self, String> {
        let center = viewpoint.map(|viewpoint| viewpoint.center);
        let mut lookup = Self { viewpoint, ..Self::default() };
        if let Some(answer) = plain_pair::read(text, crs, preferred, center) {
            lookup.answer = Some(answer?);
            return Ok(lookup);
        }
        match notation::interpret(text).map_err(|error| error.to_string())? {
            Meaning::Position(readings) => lookup.answer = Some(weighed(readings.into(), text)),
            Meaning::Name { name, or } => lookup.find_name(name, or),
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

    fn find_name(&mut self, name: String, mut codes: Vec<Reading>) {
        let mut meanings = gazetteer::meanings(&name, self.viewpoint);
        meanings.places.truncate(MOST_NAMES);
        self.is_last_resort = meanings.places.is_empty();
        if !self.is_last_resort && codes.is_empty() {
            codes.extend(as_short_geohash(&name));
        }
        let doubt = match meanings.doubt {
            _ if self.short_code.is_some() => {
                Some("a short plus code, completed from its locality")
            }
            _ if self.is_last_resort => Some("a valid code that may also be a name or a postcode"),
            None if !codes.is_empty() => Some("a name that is also a valid code"),
            doubt => doubt,
        };
        // With digits in it, a possible grid code is too like a coordinate to send anywhere.
        let is_code = !codes.is_empty() && name.contains(|c: char| c.is_ascii_digit());
        let places = self.completed(meanings.places.into_iter().map(Location::from).collect());
        let codes = codes.into_iter().map(Location::from);
        self.answer = Answer::among(places.into_iter().chain(codes), doubt);
        self.query = (!is_code).then_some(name);
    }

    /// The answer's places among those whose names begin like the text or come close to it.
    pub fn choices(&self) -> Choices {
        let query = self.query.as_deref().unwrap_or_default();
        let found = gazetteer::suggestions(query, MOST_NAMES, self.viewpoint);
        let is_known = self.answer.as_ref().is_some_and(|answer| answer.doubt.is_none());
        let is_good = |fit: Fit| fit >= Fit::Begun && fit != Fit::Guessed(Guess::Typo);
        let has_good_name = is_known || found.iter().any(|each| is_good(each.fit));
        let mut locations = self.completed(found.into_iter().map(|m| m.place.into()).collect());
        let answered = self.answer.clone().into_iter().flat_map(Answer::into_locations);
        // The search for suggestions knows neither postcodes nor grid codes.
        let has_no_names = locations.is_empty();
        for (index, location) in answered.enumerate() {
            let is_needed = index == 0 || has_no_names || location.name.is_none();
            if is_needed && !locations.contains(&location) {
                locations
                    .insert(if index == 0 && is_known { 0 } else { locations.len() }, location);
            }
        }
        Choices { locations, has_good_name }
    }

    /// Places found for the query, turned into what the whole text means.
    pub fn completed(&self, places: Vec<Location>) -> Vec<Location> {
        let Some(code) = &self.short_code else { return places };
        let complete = |place: Location| Location {
            read_as: format!("short plus code near {}", place.label()),
            ..code.near(place.position).into()
        };
        places.into_iter().map(complete).collect()
    }

    /// For a command, which has to decide: asks the geocoder if no built-in name will do.
    pub fn settle(self, geocoder: Option<&Geocoder>) -> Result<Answer, NotFound> {
        let Some(query) = self.query.as_deref().filter(|_| self.is_last_resort) else {
            return self.answer.ok_or(NotFound::NoReference);
        };
        let excuse = match geocoder.map(|geocoder| (geocoder.host(), geocoder.search(query))) {
            None => "; villages, landmarks and addresses need the online geocoder".into(),
            Some((host, Err(error))) => format!("; the geocoder failed ({host}: {error})"),
            Some((host, Ok(found))) => {
                match Answer::among(self.completed(found), Some(Geocoder::CREDIT)) {
                    Some(answer) => return Ok(answer),
                    None => format!(", nor by {host}"),
                }
            }
        };
        self.answer.ok_or_else(|| NotFound::Unknown(excuse + &did_you_mean(query)))
    }
}

/// Nearly any id in lower case is a valid geohash, and most of those lie where nobody lives.
fn weighed(mut answer: Answer, text: &str) -> Answer {
    let is_bare = answer.best.read_as == "geohash" && !text.to_lowercase().contains("geohash");
    if is_bare && gazetteer::whereabouts(answer.best.position).distance_m > FAR_FROM_TOWNS_M {
        answer.doubt.get_or_insert_with(|| "a geohash far from any town, so perhaps an id".into());
    }
    answer
}

/// Four letters are too few to tell a name from a geohash, as with "bern".
fn as_short_geohash(name: &str) -> Option<Reading> {
    let is_short = name.len() == 4 && name.bytes().all(|letter| letter.is_ascii_lowercase());
    Some(notation::read(&format!("geohash:{name}")).ok().filter(|_| is_short)?.best)
}

fn did_you_mean(query: &str) -> String {
    let found = gazetteer::suggestions(query, MOST_SUGGESTIONS_IN_AN_ERROR, None);
    let mentions: Vec<_> = found.into_iter().map(|m| Location::from(m.place).mention()).collect();
    if mentions.is_empty() {
        String::new()
    } else {
        format!("; did you mean {}?", mentions.join(" or "))
    }
}
