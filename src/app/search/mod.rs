//! The "Go to" prompt. While the user types, it lists matches from the pins, the open layers and
//! the built-in gazetteer. The online geocoder is asked only when the user chooses its row.
//!
//! `reading` indexes the vector tiles around the `vantage`, `order` ranks the matches, `rows` words
//! them, and `preview` moves the map so that their marks can be seen. `stops` finds the ends of
//! a path. `large_layers` says how far the search of their sources has got.

mod action;
mod by_id;
mod large_layers;
mod order;
mod preview;
mod reading;
mod rows;
mod stops;
mod vantage;

use std::sync::Arc;
use std::time::Duration;

pub(crate) use self::action::{Matches, SearchAction};
use self::order::LayerMatches;
use self::preview::Preview;
use self::reading::{Reading, vector_layers};
use self::rows::listed;
use self::vantage::Vantage;
use super::layout::Layout;
use super::panels::Menu;
use super::prompt::{Choices, Prompt};
use super::request::{Destination, Request, Requests};
use crate::coords::Camera;
use crate::formats::Pin;
use crate::io::secrets;
use crate::places::{self, Answer, Geocoder, Location};
use crate::text::units::Units;
use crate::text::{clean, shortened};
use crate::tiles::{Waker, seeks_kind_or_address};
use crate::widget::{FoundPlace, MapState, SourceSearches, id_in};

/// The map moves to show the rows only after the text has stayed the same for this long.
const TYPING_PAUSE: Duration = Duration::from_millis(350);

const VECTOR_HINT: &str = "Type a name, a kind of place, an address or a position in any notation, \
    such as Timbuktu, pharmacy, 10 Milk St or 16.77, -3.01.";
const HINT: &str = "Type a name, an address, a link or a position in any notation, \
    such as Timbuktu or 16.77, -3.01.";
const OFFLINE_HINT: &str = "Type a name, an airport code, a link or a position in any notation, \
    such as Timbuktu or 16.77, -3.01.";
const NOTHING_FOUND: &str =
    "No built-in place has that name, and online search is off. Try a larger town nearby.";

pub(crate) struct Search {
    geocoder: Option<Geocoder>,
    /// All earlier searches, the latest last.
    history: Vec<String>,
    /// The searches of this run, to be remembered for the next.
    new_searches: Vec<String>,
    has_gazetteer: bool,
    reading: Reading,
    sources: SourceSearches,
    waker: Waker,
    /// The text whose rows came with [`SearchAction::Found`], and so cannot be computed again.
    answered_text: Option<String>,
    /// The text in the open prompt, and whether the user has paused since typing it.
    typing: Option<(String, bool)>,
    preview: Option<Preview>,
}

impl Search {
    pub(super) fn new(
        geocoder: Option<Geocoder>,
        history: Vec<String>,
        language: Arc<str>,
        waker: Waker,
    ) -> Self {
        Self {
            geocoder,
            history,
            new_searches: Vec::new(),
            has_gazetteer: false,
            reading: Reading::new(language),
            sources: SourceSearches::default(),
            waker,
            answered_text: None,
            typing: None,
            preview: None,
        }
    }

    /// Whether the gazetteer has been loaded. Startup does not wait for it.
    pub fn has_gazetteer(&self) -> bool {
        self.has_gazetteer
    }

    pub(super) fn new_searches(&self) -> &[String] {
        &self.new_searches
    }

    /// The user's own view, from which the map may have moved to show the rows.
    pub fn own_view<'a>(&'a self, map: &'a MapState) -> &'a Camera {
        self.preview.as_ref().and_then(|preview| preview.original(map)).unwrap_or(map.camera())
    }

    fn vantage<'a>(&'a self, map: &'a MapState) -> Vantage<'a> {
        Vantage::new(map, self.own_view(map), &self.sources)
    }

    pub(super) fn sources(&self) -> &SourceSearches {
        &self.sources
    }

    /// What the layers have for one end of a path, unless the search would list something else
    /// first. Of equal matches, the nearest to the `previous` end is the best.
    pub(super) fn stop_in_layers(
        &self,
        text: &str,
        previous: Option<&Location>,
        map: &MapState,
    ) -> Option<Answer> {
        let vantage = self.vantage(map);
        match previous {
            Some(previous) => stops::in_layers(text, &vantage.moved_to(previous.clone())),
            None => stops::in_layers(text, &vantage),
        }
    }

    pub(super) fn update(
        &mut self,
        action: SearchAction,
        map: &MapState,
        units: Units,
    ) -> Requests<SearchAction> {
        match action {
            SearchAction::Open(text) => open(text),
            SearchAction::NamesRead => {
                self.reading.finish_task();
                if self.answered_text.is_some() {
                    return Vec::new();
                }
                vec![Request::Refill(Prompt::Search)]
            }
            SearchAction::PollSources => {
                let has_news = self.sources.take_replies(map.layers());
                if !has_news || self.answered_text.is_some() {
                    return Vec::new();
                }
                vec![Request::Refill(Prompt::Search)]
            }
            SearchAction::PausedAfter(earlier) => {
                if let Some((text, has_paused)) = &mut self.typing {
                    *has_paused |= *text == earlier;
                }
                Vec::new()
            }
            SearchAction::Recall { shown } => {
                let index = self.history.iter().position(|earlier| *earlier == shown);
                let before = &self.history[..index.unwrap_or(self.history.len())];
                before.last().cloned().map(open).unwrap_or_default()
            }
            SearchAction::Paste(text) => {
                let typed = clean(&text);
                let action = match only_meaning(&typed, &self.vantage(map)) {
                    Some(place) => SearchAction::Choose { typed, place: place.into() },
                    None => SearchAction::Open(typed),
                };
                self.update(action, map, units)
            }
            SearchAction::Choose { typed, place } => {
                self.remember(&typed);
                let destination = Destination::Place(place.location.clone().into());
                vec![Request::GoTo(destination), Request::Present(place)]
            }
            SearchAction::Remember(typed) => {
                self.remember(&typed);
                Vec::new()
            }
            SearchAction::QueryGeocoder(typed) => {
                self.remember(&typed);
                self.answered_text = Some(typed.clone());
                self.query_geocoder(typed, map)
            }
            SearchAction::Found(Matches { typed, places, message }) => {
                let places = places.into_iter().map(FoundPlace::from).collect();
                let mut choices = listed(&typed, places, &self.vantage(map), units);
                choices.say_first(&message);
                self.answered_text = Some(typed.clone());
                vec![Request::SetChoices { typed, choices }]
            }
            SearchAction::LoadGazetteer => {
                let center = map.camera().center();
                vec![Request::run(move || {
                    // The results are not needed. The calls decode their data and cache it.
                    places::whereabouts(center);
                    places::time_zone_at(center);
                    places::warm_up_clocks();
                    Ok(SearchAction::GazetteerLoaded)
                })]
            }
            SearchAction::GazetteerLoaded => {
                self.has_gazetteer = true;
                Vec::new()
            }
        }
    }

    /// Does what follows from the state of the prompt, which is `None` while it is closed.
    pub(super) fn settle<A>(
        &mut self,
        menu: Option<&Menu<A>>,
        layout: &Layout,
        map: &mut MapState,
    ) -> Requests<SearchAction> {
        let text = menu.map(Menu::text);
        self.answered_text.take_if(|answered| Some(answered.as_str()) != text);
        let Some(menu) = menu else {
            self.end_preview(map);
            self.typing = None;
            self.reading.stop(map);
            self.sources = SourceSearches::default();
            return Vec::new();
        };
        let mut requests = Vec::new();
        match &self.typing {
            Some((text, true)) if text == menu.text() => {
                self.end_preview(map);
                self.preview = Preview::start(menu, layout, map);
            }
            Some((text, false)) if text == menu.text() => {}
            _ => {
                let text = menu.text().to_owned();
                self.typing = Some((text.clone(), false));
                requests.push(Request::run(move || {
                    std::thread::sleep(TYPING_PAUSE);
                    Ok(SearchAction::PausedAfter(text))
                }));
            }
        }
        let surroundings = self.vantage(map).surroundings();
        self.sources.start(surroundings, &self.waker);
        let camera = self.own_view(map).clone();
        let vantage = Vantage::new(map, &camera, &self.sources);
        if let Some(task) = self.reading.next_task(menu.text(), &vantage) {
            requests.push(Request::run(move || {
                task();
                Ok(SearchAction::NamesRead)
            }));
        }
        requests
    }

    /// Brings back the user's own view, if the map has moved to show the rows.
    pub(super) fn end_preview(&mut self, map: &mut MapState) {
        if let Some(preview) = self.preview.take() {
            preview.end(map);
        }
    }

    /// The rows for the typed text: the pins whose names start with it, the places in the order of
    /// [`LayerMatches`], and for a name a row that asks the online geocoder.
    pub(super) fn choices(
        &self,
        text: &str,
        map: &MapState,
        pins: &[Pin],
        units: Units,
    ) -> Choices<SearchAction> {
        self.sources.forget_wishes();
        if text.is_empty() {
            return self.earlier_searches(map);
        }
        let mut choices = match id_in(text) {
            Some(id) => by_id::choices(text, id, &self.vantage(map), units),
            None => self.place_choices(text, map, pins, units),
        };
        choices.say_first(&large_layers::coverage(map, &self.sources).join("\n"));
        choices
    }

    fn place_choices(
        &self,
        text: &str,
        map: &MapState,
        pins: &[Pin],
        units: Units,
    ) -> Choices<SearchAction> {
        let vantage = self.vantage(map);
        if let Some((origin, places)) = vantage.search_near(text) {
            let mut choices = listed(text, places, &origin, units);
            choices.say_first(&self.reading.coverage(text, &vantage, units).unwrap_or_default());
            return choices;
        }
        let pins =
            pins.iter().filter(|pin| pin.name.to_lowercase().starts_with(&text.to_lowercase()));
        let mut places: Vec<FoundPlace> =
            pins.map(|pin| Location::from_pin(&pin.name, pin.position).into()).collect();
        let in_layers = LayerMatches::find(text, &vantage);
        let has_layer_matches = !places.is_empty() || !in_layers.is_empty();
        let lookup = match vantage.look_up(text) {
            Ok(lookup) => lookup,
            Err(error) => {
                places.extend(in_layers.into_places());
                let mut choices = listed(text, places, &vantage, units);
                choices.say_first(&error.to_string());
                return choices;
            }
        };
        let built_in = lookup.choices();
        let has_good_name = built_in.has_good_name;
        places.extend(in_layers.merged_with(built_in.locations, has_good_name, &lookup, &vantage));
        let has_built_in =
            places.iter().any(|place| !place.is_from_layer() && place.location.name.is_some());
        let mut choices = listed(text, places, &vantage, units);
        if lookup.query.is_none() {
            // The text is a coordinate or a link, as opposed to a name.
            choices.say_first(&lookup.answer.and_then(|answer| answer.doubt).unwrap_or_default());
            return choices;
        }

        let has_good_match = has_layer_matches || has_good_name;
        let mut lines = Vec::new();
        if vector_layers(map).next().is_some() {
            lines.extend(self.reading.coverage(text, &vantage, units));
        } else if !has_layer_matches && seeks_kind_or_address(text) {
            lines.push("Only a vector map is searched by kind or address.".into());
        }
        if has_built_in && !has_good_match && lookup.answer.is_none() {
            lines.push("No built-in place has that name. These come closest.".into());
        } else if has_built_in {
            lines.push(places::GAZETTEER_CREDIT.into());
        } else if self.geocoder.is_none() && choices.rows.is_empty() && !self.may_find_more(map) {
            lines.push(NOTHING_FOUND.into());
        }
        choices.say_first(&lines.join("\n"));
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

    fn may_find_more(&self, map: &MapState) -> bool {
        let mut coverages = map.layers().shown().filter_map(|(_, layer)| layer.supply.coverage());
        self.sources.is_busy() || coverages.any(|coverage| coverage.is_growing)
    }

    fn earlier_searches(&self, map: &MapState) -> Choices<SearchAction> {
        let mut choices = Choices::none(if vector_layers(map).next().is_some() {
            VECTOR_HINT
        } else if self.geocoder.is_some() {
            HINT
        } else {
            OFFLINE_HINT
        });
        for earlier in self.history.iter().rev() {
            let label = shortened(&secrets::hidden_in(earlier), 60);
            choices.offer(label, "earlier", SearchAction::Paste(earlier.clone()));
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
        let (Some(geocoder), Ok(lookup)) =
            (self.geocoder.clone(), self.vantage(map).look_up(&typed))
        else {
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

/// Opens the prompt with this text, and loads the gazetteer in the background meanwhile.
fn open(text: String) -> Requests<SearchAction> {
    let warm_up = Request::run(|| {
        places::warm_up();
        Ok(SearchAction::GazetteerLoaded)
    });
    vec![warm_up, Request::OpenPrompt(Prompt::Search, text)]
}

/// The place that a pasted or recalled text means, if it is certain and nothing nearby outranks it.
fn only_meaning(text: &str, vantage: &Vantage) -> Option<FoundPlace> {
    let lookup = vantage.look_up(text).ok()?;
    let best = lookup.answer.as_ref().filter(|answer| answer.doubt.is_none())?.best.clone();
    let places =
        LayerMatches::find(text, vantage).merged_with(vec![best.clone()], true, &lookup, vantage);
    let is_outranked = places.first().is_some_and(|first| first.in_tiles.is_some());
    (!is_outranked).then(|| best.into())
}
