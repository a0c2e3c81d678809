//! The "Go to" prompt. While the user types, it lists matches from the pins, the open layers and
//! the built-in gazetteer. The online geocoder is asked only when the user chooses its row.

use super::prompt::{Choices, Prompt};
use super::request::{Destination, Request, Requests};
use crate::formats::Pin;
use crate::layers::{Layer, TileSet};
use crate::places::{self, Answer, Geocoder, Location, Lookup, PlainPair, Viewpoint};
use crate::text::fold::MatchQuality;
use crate::text::{clean, shortened};
use crate::tiles::Coverage;
use crate::widget::{MapState, find_features, search_limit};

const HINT: &str = "Type a name, an address, a link or a position in any notation, \
    such as Timbuktu or 16.77, -3.01.";
const OFFLINE_HINT: &str = "Type a name, an airport code, a link or a position in any notation, \
    such as Timbuktu or 16.77, -3.01.";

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
    /// Goes to a place that was found for the text `typed`.
    Choose {
        typed: String,
        place: Box<Location>,
    },
    /// Adds a text to the earlier searches.
    Remember(String),
    QueryGeocoder(String),
    /// Shows these places in the prompt, for example the geocoder's results.
    Found(Matches),
    /// Decodes the built-in place names around the map's centre, in the background.
    LoadGazetteer,
    GazetteerLoaded,
    /// A background task has added more names from vector tiles to the search index.
    NamesRead,
}

/// The places that were found for a typed text, and a message to show under them.
#[derive(Clone, Debug)]
pub(crate) struct Matches {
    pub typed: String,
    pub places: Vec<Location>,
    pub message: String,
}

pub(crate) struct Search {
    geocoder: Option<Geocoder>,
    /// All earlier searches, the latest last.
    history: Vec<String>,
    /// The searches of this run, to be remembered for the next.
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

    /// Whether the gazetteer has been loaded. Startup does not wait for it.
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
                let mut requests = Vec::new();
                if map.layers().shown_tiles().any(is_growing) {
                    requests.extend(self.read_names(map));
                }
                requests.push(Request::Refill(Prompt::Search));
                requests
            }
            SearchAction::Recall { shown } => {
                let index = self.history.iter().position(|earlier| *earlier == shown);
                let before = &self.history[..index.unwrap_or(self.history.len())];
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
            SearchAction::Remember(typed) => {
                self.remember(&typed);
                Vec::new()
            }
            SearchAction::QueryGeocoder(typed) => {
                self.remember(&typed);
                self.query_geocoder(typed, map)
            }
            SearchAction::Found(Matches { typed, places, message }) => {
                let mut choices = Choices::none(message);
                for place in places {
                    offer(&mut choices, &typed, place);
                }
                vec![Request::SetChoices { typed, choices }]
            }
            SearchAction::LoadGazetteer => {
                let center = map.camera().center();
                vec![Request::run(move || {
                    // The result is not needed. The call decodes the names and caches them.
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

    /// The rows for the typed text, in this order:
    ///
    /// 1. pins whose names start with the text, then the user's features of exactly this name;
    /// 2. the best built-in match, if it is certain;
    /// 3. features in vector tiles that have exactly this name;
    /// 4. the other built-in matches, then the inexact feature matches. For a name that matches no
    ///    built-in place well, these two are swapped;
    /// 5. a row that asks the online geocoder, if the text is a name. This row goes first if the
    ///    text has several words and no good match.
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
                offer(&mut choices, text, Location::from_pin(&pin.name, pin.position));
            }
        }
        let layers = || map.layers().shown().rev().map(|(_, layer)| layer);
        let in_files =
            FeatureMatches::find(layers().filter(|layer| layer.feature_set().is_some()), text, map);
        let in_tiles =
            FeatureMatches::find(layers().filter(|layer| layer.feature_set().is_none()), text, map);
        let inexact = [in_files.inexact, in_tiles.inexact].concat();
        let has_layer_matches =
            choices.rows.len() + in_files.exact.len() + in_tiles.exact.len() + inexact.len() > 0;
        let lookup = match look_up(text, map) {
            Ok(lookup) => lookup,
            Err(message) => {
                for place in [in_files.exact, in_tiles.exact, inexact].concat() {
                    offer(&mut choices, text, place);
                }
                return Choices { message, ..choices };
            }
        };

        // The text is a name, as opposed to a coordinate or a link.
        let is_name = lookup.query.is_some();
        let mut built_in = lookup.choices();
        let has_places = !built_in.locations.is_empty();
        let is_certain = lookup.answer.as_ref().is_some_and(|answer| answer.doubt.is_none());
        let other_places = built_in.locations.split_off(usize::from(is_certain && has_places));
        let best_groups = [in_files.exact, built_in.locations, in_tiles.exact];
        let other_groups = if built_in.has_good_name || !is_name {
            [other_places, inexact]
        } else {
            [inexact, other_places]
        };
        for place in best_groups.into_iter().chain(other_groups).flatten() {
            offer(&mut choices, text, place);
        }
        if !is_name {
            choices.message = lookup.answer.and_then(|answer| answer.doubt).unwrap_or_default();
            return choices;
        }

        let has_good_match = has_layer_matches || built_in.has_good_name;
        choices.message = if let Some(limit) = layers().find_map(search_limit) {
            limit
        } else if has_places && !has_good_match && lookup.answer.is_none() {
            "No built-in place has that name. These come closest.".into()
        } else if has_places {
            places::GAZETTEER_CREDIT.into()
        } else if self.geocoder.is_some() || has_layer_matches {
            String::new()
        } else {
            "No built-in place has that name, and online search is off. Try a larger town nearby."
                .into()
        };
        if let Some(geocoder) = &self.geocoder {
            choices.offer(
                "search online",
                geocoder.host(),
                SearchAction::QueryGeocoder(text.into()),
            );
            // Several words that match nothing are more likely an address than a typo, so the
            // geocoder's row goes first.
            if !has_good_match && text.contains(' ') {
                choices.rows.rotate_right(1);
            }
        }
        choices
    }

    /// Starts a task that indexes the names in the loaded vector tiles, and in a few more tiles of
    /// each local archive. Returns `None` if there are no vector tiles or the task is already
    /// running.
    fn read_names(&mut self, map: &MapState) -> Option<Request<SearchAction>> {
        let vectors = map
            .layers()
            .shown_tiles()
            .filter(|tiles| tiles.info().is_some_and(|info| info.is_vector));
        let work: Vec<_> = vectors
            .filter_map(|tiles| Some((tiles.names.clone(), tiles.store.as_ref()?.loaded())))
            .collect();
        if work.is_empty() || self.is_reading_names {
            return None;
        }
        self.is_reading_names = true;
        let center = map.camera().center();
        Some(Request::run(move || {
            for (names, loaded) in work {
                names.add_tiles(loaded);
                if names.coverage() == Coverage::Growing {
                    names.scan_next_batch(center);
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

    /// Adds a search to the end of the history, and removes any earlier copy of it.
    fn remember(&mut self, text: &str) {
        for list in [&mut self.history, &mut self.new_searches] {
            list.retain(|earlier| earlier != text);
            if !text.is_empty() {
                list.push(text.into());
            }
        }
    }

    /// Reopens the prompt with a waiting message, and queries the geocoder in the background.
    fn query_geocoder(&self, typed: String, map: &MapState) -> Requests<SearchAction> {
        let (Some(geocoder), Ok(lookup)) = (self.geocoder.clone(), look_up(&typed, map)) else {
            return Vec::new();
        };
        let waiting = Choices::none(format!("asking {}…", geocoder.host()));
        let mut requests = open(typed.clone());
        requests.push(Request::SetChoices { typed: typed.clone(), choices: waiting });
        requests.push(Request::run(move || {
            let host = geocoder.host();
            let query = lookup.query.as_deref().unwrap_or_default();
            let (places, message) = match geocoder.search(query) {
                Ok(found) if found.is_empty() => {
                    (found, format!("{host} found nothing. Try fewer words."))
                }
                Ok(found) => (lookup.completed(found), Geocoder::CREDIT.into()),
                Err(error) => (Vec::new(), format!("{host}: {error}")),
            };
            Ok(SearchAction::Found(Matches { typed, places, message }))
        }));
        requests
    }
}

/// The features of some layers whose names match a text, the best first.
struct FeatureMatches {
    exact: Vec<Location>,
    inexact: Vec<Location>,
}

impl FeatureMatches {
    fn find<'a>(layers: impl Iterator<Item = &'a Layer>, text: &str, map: &MapState) -> Self {
        let found = find_features(layers, text, map.camera().center());
        let exact_count = found.partition_point(|(quality, _)| *quality == MatchQuality::Same);
        let mut exact: Vec<Location> = found.into_iter().map(|(_, place)| place).collect();
        let inexact = exact.split_off(exact_count);
        Self { exact, inexact }
    }
}

/// Opens the prompt with this text, and loads the gazetteer in the background meanwhile.
fn open(text: String) -> Requests<SearchAction> {
    let warm_up = Request::run(|| {
        places::warm_up();
        Ok(SearchAction::GazetteerLoaded)
    });
    vec![warm_up, Request::OpenPrompt(Prompt::Search, text)]
}

fn offer(choices: &mut Choices<SearchAction>, typed: &str, place: Location) {
    let label = place.label();
    let detail = place.detail();
    choices.offer(label, detail, SearchAction::Choose { typed: typed.into(), place: place.into() });
}

/// Reads the text as a position, a link or a built-in name, given what the map is showing.
fn look_up(text: &str, map: &MapState) -> Result<Lookup, String> {
    let camera = map.camera();
    let size = map.chain().pane().size();
    let radius_m = size.width.max(size.height) / 2.0 * camera.metres_per_pixel();
    let viewpoint = Viewpoint { center: camera.center(), radius_m };
    Lookup::new(text, camera.crs(), PlainPair::Geodetic, Some(viewpoint))
}
