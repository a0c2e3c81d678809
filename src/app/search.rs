//! Finding a place: matches while typing, the geocoder on Enter, and earlier searches.

use super::prompt::{Choices, Prompt};
use super::request::{Destination, Request, Requests};
use crate::formats::Pin;
use crate::layers::TileSet;
use crate::places::{self, Answer, Geocoder, Location, Lookup, PlainPair, Viewpoint};
use crate::text::fold::Likeness;
use crate::text::{clean, shortened};
use crate::tiles::Coverage;
use crate::widget::{MapState, find_features, search_limit};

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
    /// More names from tiles can be searched now.
    NamesRead,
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
    is_reading_names: bool,
}

impl Search {
    pub(super) fn new(geocoder: Option<Geocoder>, history: Vec<String>) -> Self {
        Self {
            geocoder,
            history,
            new_searches: Vec::new(),
            has_gazetteer: false,
            is_reading_names: false,
        }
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
            SearchAction::Open(text) => {
                open(text).into_iter().chain(self.read_names(map)).collect()
            }
            SearchAction::NamesRead => {
                self.is_reading_names = false;
                let is_growing = |tiles: &TileSet| tiles.names.coverage() == Coverage::Growing;
                let more = map.layers().shown_tiles().any(is_growing).then(|| self.read_names(map));
                more.flatten().into_iter().chain([Request::Refill(Prompt::Search)]).collect()
            }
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
                    _ => self.update(SearchAction::Open(typed), map),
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
        // What just has the name comes first: from the user's files, the gazetteer, and tiles.
        let layers = || map.layers().shown().rev().map(|(_, layer)| layer);
        let [(own, own_alike), (in_tiles, tiles_alike)] = [true, false].map(|is_own| {
            let layers = layers().filter(|layer| layer.feature_set().is_some() == is_own);
            let mut found = find_features(layers, text, map.camera().center());
            let alike = found.split_off(found.partition_point(|it| it.0 == Likeness::Same));
            <(Vec<_>, Vec<_>)>::from(
                [found, alike].map(|list| list.into_iter().map(|it| it.1).collect()),
            )
        });
        let alike = [own_alike, tiles_alike].concat();
        let has_own = choices.rows.len() + own.len() + in_tiles.len() + alike.len() > 0;
        let lookup = match look_up(text, map) {
            Ok(lookup) => lookup,
            Err(message) => {
                [own, in_tiles, alike]
                    .concat()
                    .into_iter()
                    .for_each(|place| offer(&mut choices, text, place));
                return Choices { message, ..choices };
            }
        };
        let mut found = lookup.choices();
        let has_places = !found.locations.is_empty();
        let is_known = lookup.answer.as_ref().is_some_and(|answer| answer.doubt.is_none());
        let others = found.locations.split_off(usize::from(is_known && has_places));
        let rest = if found.has_good_name || lookup.query.is_none() {
            [others, alike]
        } else {
            [alike, others]
        };
        for place in [own, found.locations, in_tiles].into_iter().chain(rest).flatten() {
            offer(&mut choices, text, place);
        }
        choices.message = match lookup.query {
            None => lookup.answer.and_then(|answer| answer.doubt).unwrap_or_default(),
            Some(_)
                if has_places && !has_own && !found.has_good_name && lookup.answer.is_none() =>
            {
                "no such name is built in; these come closest".into()
            }
            Some(_) if has_places => places::GAZETTEER_CREDIT.into(),
            Some(_) if self.geocoder.is_some() || has_own => String::new(),
            Some(_) => "no such name is built in, and there is no geocoder to ask".into(),
        };
        if let Some(limit) = layers().find_map(search_limit).filter(|_| lookup.query.is_some()) {
            choices.message = limit;
        }
        if let Some(geocoder) = self.geocoder.as_ref().filter(|_| lookup.query.is_some()) {
            choices.offer("search online", geocoder.host(), SearchAction::AskGeocoder(text.into()));
            // Several words that name no town are an address sooner than a typo.
            if !has_own && !found.has_good_name && text.contains(' ') {
                choices.rows.rotate_right(1);
            }
        }
        choices
    }

    /// Those of the loaded tiles, and some more of each archive.
    fn read_names(&mut self, map: &MapState) -> Option<Request<SearchAction>> {
        let vectors = map
            .layers()
            .shown_tiles()
            .filter(|tiles| tiles.info().is_some_and(|info| info.is_vector));
        let work: Vec<_> = vectors
            .filter_map(|tiles| Some((tiles.names.clone(), tiles.store.as_ref()?.loaded())))
            .collect();
        if work.is_empty() || std::mem::replace(&mut self.is_reading_names, true) {
            return None;
        }
        let center = map.camera().center();
        Some(Request::run(move || {
            for (names, loaded) in work {
                names.take_in(loaded);
                if names.coverage() == Coverage::Growing {
                    names.walk_on(center);
                }
            }
            Ok(SearchAction::NamesRead)
        }))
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
                Err(error) => (Vec::new(), format!("{host}: {error}")),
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
    let label = place.label();
    let detail = place.detail();
    choices.offer(label, detail, SearchAction::Choose { typed: typed.into(), place: place.into() });
}

fn look_up(text: &str, map: &MapState) -> Result<Lookup, String> {
    let camera = map.camera();
    let size = map.chain().pane().size();
    let radius_m = size.width.max(size.height) / 2.0 * camera.metres_per_pixel();
    let viewpoint = Viewpoint { center: camera.center(), radius_m };
    Lookup::new(text, camera.crs(), PlainPair::Geodetic, Some(viewpoint))
}
