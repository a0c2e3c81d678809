//! Finding a place: matches while typing, the geocoder on Enter, and earlier searches.

use super::prompt::{Choices, Prompt};
use super::request::{Destination, Request, Requests};
use crate::formats::Pin;
use crate::places::{self, Answer, Geocoder, Location, Lookup, PlainPair, Viewpoint};
use crate::text::{clean, shortened};
use crate::widget::MapState;

const HINT: &str = "a name, an address, a link or a position in any notation";
const OFFLINE_HINT: &str = "a name, an airport code, a link or a position in any notation";

#[derive(Clone, Debug)]
pub(crate) enum SearchAction {
    /// Opens the prompt with this text typed.
    Open(String),
    /// Brings back the search before the one shown.
    Recall {
        shown: String,
    },
    /// Goes there if the text has one meaning, and lists the choices if not.
    Paste(String),
    Choose {
        typed: String,
        place: Box<Location>,
    },
    AskGeocoder(String),
    Found(Matches),
    /// Decodes the built-in names around the map's centre.
    LoadGazetteer,
    GazetteerLoaded,
}

/// Places to choose from, for a text.
#[derive(Clone, Debug)]
pub(crate) struct Matches {
    pub typed: String,
    pub places: Vec<Location>,
    pub message: String,
}

pub(crate) struct Search {
    geocoder: Option<Geocoder>,
    /// The latest last.
    history: Vec<String>,
    /// Those of this run.
    new_searches: Vec<String>,
    has_gazetteer: bool,
}

impl Search {
    pub(super) fn new(geocoder: Option<Geocoder>, history: Vec<String>) -> Self {
        Self { geocoder, history, new_searches: Vec::new(), has_gazetteer: false }
    }

    /// False at the start, which does not wait for it.
    pub fn has_gazetteer(&self) -> bool {
        self.has_gazetteer
    }

    pub(super) fn new_searches(&self) -> &[String] {
        &self.new_searches
    }

    pub(super) fn update(
        &mut self,
        action: SearchAction,
        map: &MapState,
    ) -> Requests<SearchAction> {
        match action {
            SearchAction::Open(text) => open(text),
            SearchAction::Recall { shown } => {
                let at = self.history.iter().position(|earlier| *earlier == shown);
                let before = &self.history[..at.unwrap_or(self.history.len())];
                before.last().cloned().map(open).unwrap_or_default()
            }
            SearchAction::Paste(text) => {
                let typed = clean(&text);
                match look_up(&typed, map) {
                    Ok(Lookup { answer: Some(Answer { best, doubt: None, .. }), .. }) => {
                        self.update(SearchAction::Choose { typed, place: best.into() }, map)
                    }
                    _ => open(typed),
                }
            }
            SearchAction::Choose { typed, place } => {
                self.remember(&typed);
                vec![Request::GoTo(Destination::Place(place))]
            }
            SearchAction::AskGeocoder(typed) => {
                self.remember(&typed);
                self.ask_geocoder(typed, map)
            }
            SearchAction::Found(Matches { typed, places, message }) => {
                let mut choices = Choices::none(message);
                for place in places {
                    offer(&mut choices, &typed, place);
                }
                vec![Request::Answer { typed, choices }]
            }
            SearchAction::LoadGazetteer => {
                let center = map.camera().center();
                vec![Request::run(move || {
                    places::whereabouts(center);
                    Ok(SearchAction::GazetteerLoaded)
                })]
            }
            SearchAction::GazetteerLoaded => {
                self.has_gazetteer = true;
                Vec::new()
            }
        }
    }

    pub(super) fn choices(
        &self,
        text: &str,
        map: &MapState,
        pins: &[Pin],
    ) -> Choices<SearchAction> {
        if text.is_empty() {
            return self.earlier_searches();
        }
        let mut choices = Choices::default();
        for pin in pins {
            if pin.name.to_lowercase().starts_with(&text.to_lowercase()) {
                offer(&mut choices, text, Location::of_pin(&pin.name, pin.position));
            }
        }
        let has_pin = !choices.rows.is_empty();
        let lookup = match look_up(text, map) {
            Ok(lookup) => lookup,
            Err(message) => return Choices { message, ..choices },
        };
        let found = lookup.choices();
        let has_places = !found.locations.is_empty();
        for place in found.locations {
            offer(&mut choices, text, place);
        }
        choices.message = match lookup.query {
            None => lookup.answer.and_then(|answer| answer.doubt).unwrap_or_default(),
            Some(_) if has_places && !found.has_good_name && lookup.answer.is_none() => {
                "no such name is built in; these come closest".into()
            }
            Some(_) if has_places => places::GAZETTEER_CREDIT.into(),
            Some(_) if self.geocoder.is_some() || has_pin => String::new(),
            Some(_) => "no such name is built in, and there is no geocoder to ask".into(),
        };
        if let Some(geocoder) = self.geocoder.as_ref().filter(|_| lookup.query.is_some()) {
            choices.offer("search online", geocoder.host(), SearchAction::AskGeocoder(text.into()));
            // Several words that name no town are an address sooner than a typo.
            if !has_pin && !found.has_good_name && text.contains(' ') {
                choices.rows.rotate_right(1);
            }
        }
        choices
    }

    fn earlier_searches(&self) -> Choices<SearchAction> {
        let mut choices = Choices::none(if self.geocoder.is_some() { HINT } else { OFFLINE_HINT });
        for earlier in self.history.iter().rev() {
            choices.offer(shortened(earlier, 60), "earlier", SearchAction::Paste(earlier.clone()));
        }
        choices
    }

    fn remember(&mut self, text: &str) {
        for list in [&mut self.history, &mut self.new_searches] {
            list.retain(|earlier| earlier != text);
            list.extend((!text.is_empty()).then(|| text.into()));
        }
    }

    fn ask_geocoder(&self, typed: String, map: &MapState) -> Requests<SearchAction> {
        let (Some(geocoder), Ok(lookup)) = (self.geocoder.clone(), look_up(&typed, map)) else {
            return Vec::new();
        };
        let waiting = Choices::none(format!("asking {}…", geocoder.host()));
        let mut requests = open(typed.clone());
        requests.push(Request::Answer { typed: typed.clone(), choices: waiting });
        requests.push(Request::run(move || {
            let host = geocoder.host();
            let query = lookup.query.as_deref().unwrap_or_default();
            let (places, message) = match geocoder.search(query) {
                Ok(found) if found.is_empty() => (found, format!("{host} found nothing")),
                Ok(found) => (lookup.completed(found), Geocoder::CREDIT.into()),
                Err(trouble) => (Vec::new(), format!("{host}: {trouble}")),
            };
            Ok(SearchAction::Found(Matches { typed, places, message }))
        }));
        requests
    }
}

fn open(text: String) -> Requests<SearchAction> {
    let warm_up = Request::run(|| {
        places::warm_up();
        Ok(SearchAction::GazetteerLoaded)
    });
    vec![warm_up, Request::Ask(Prompt::Search, text)]
}

fn offer(choices: &mut Choices<SearchAction>, typed: &str, place: Location) {
    let (label, detail) = (place.label(), place.detail());
    choices.offer(label, detail, SearchAction::Choose { typed: typed.into(), place: place.into() });
}

fn look_up(text: &str, map: &MapState) -> Result<Lookup, String> {
    let (camera, size) = (map.camera(), map.chain().pane().size());
    let radius_m = size.width.max(size.height) / 2.0 * camera.metres_per_pixel();
    let viewpoint = Viewpoint { center: camera.center(), radius_m };
    Lookup::new(text, camera.crs(), PlainPair::Geodetic, Some(viewpoint))
}
