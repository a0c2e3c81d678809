//! Reads a search such as "Paris to Rome" as a path for the ruler.

use crate::app::prompt::Choices;
use crate::app::search::Search;
use crate::features::measure;
use crate::formats::Pin;
use crate::io::secrets;
use crate::places::{Answer, Location, Lookup, PlainPair, Viewpoint};
use crate::text::fold::fold;
use crate::text::shortened;
use crate::text::units::Units;
use crate::tiles::Fit;
use crate::widget::MapState;

/// The search runs at every key, so a longer list of places is not looked up.
const MAX_PLACES: usize = 12;
/// For each place that is in doubt, up to this many other meanings get a row.
const MAX_ALTERNATIVES: usize = 3;
const SEPARATOR: &str = "to";
/// Stands for the mark, or for the map's centre if nothing is marked.
const HERE: &str = "here";
const MAX_QUOTED_WIDTH: usize = 40;

/// The paths that a text may mean.
pub(in crate::app) struct Routes {
    /// What each part of the text may mean, in the order of the path.
    stops: Vec<Answer>,
    /// A sentence for each part that was not found.
    failures: Vec<String>,
    /// Whether the whole text is better taken as one place, as "Palmas TO Brazil" is.
    is_one_place: bool,
}

impl Routes {
    /// Returns `None` unless the text is two or more parts with "to" between them.
    pub fn read(text: &str, search: &Search, map: &MapState, pins: &[Pin]) -> Option<Self> {
        let words: Vec<_> = text.split_whitespace().collect();
        let mut parts: Vec<_> = words.split(|word| word.eq_ignore_ascii_case(SEPARATOR)).collect();
        if let [first, rest @ ..] = parts.first()?
            && first.eq_ignore_ascii_case("from")
        {
            parts[0] = rest;
        }
        if parts[0].is_empty() {
            parts[0] = &[HERE];
        }
        if !(2..=MAX_PLACES).contains(&parts.len()) || parts.iter().any(|part| part.is_empty()) {
            return None;
        }
        let parts: Vec<_> = parts.iter().map(|part| part.join(" ")).collect();
        let finder = Finder { search, map, pins };
        let mut stops: Vec<Answer> = Vec::new();
        let mut failures = Vec::new();
        let mut rest = &parts[..];
        while let [first, later @ ..] = rest {
            // One of the places may have "to" in its own name.
            let joined = later.first().map(|next| format!("{first} {SEPARATOR} {next}"));
            match joined.and_then(|name| finder.certain_name(&name)) {
                Some(place) if parts.len() > 2 => {
                    stops.push(place);
                    rest = &later[1..];
                }
                _ => {
                    match finder.find(first, stops.last().map(|stop| &stop.best)) {
                        Some(stop) => stops.push(stop),
                        None if later.is_empty() => failures.push(not_found("destination", first)),
                        None if rest.len() == parts.len() => {
                            failures.push(not_found("start", first));
                        }
                        None => failures.push(not_found("stop", first)),
                    }
                    rest = later;
                }
            }
        }
        // A position is also found among other words, as in "send help to 48.85, 2.35".
        let is_doubtful = !failures.is_empty() || stops.iter().any(|stop| stop.doubt.is_some());
        let is_certain = |lookup: Lookup| lookup.answer.is_some_and(|whole| whole.doubt.is_none());
        let is_one_place = finder.certain_name(text).is_some()
            || (is_doubtful && finder.look_up(text).is_some_and(is_certain));
        Some(Self { stops, failures, is_one_place })
    }

    /// Says which parts were not found, if any. There is no path then.
    pub fn failure(&self) -> Option<String> {
        (!self.failures.is_empty()).then(|| self.failures.join("\n"))
    }

    /// Whether these rows belong above the search's own, which have the given labels.
    pub fn come_first<'a>(&self, text: &str, mut labels: impl Iterator<Item = &'a str>) -> bool {
        let typed = fold(text);
        !self.is_one_place && !labels.any(|label| fold(label).contains(&typed))
    }

    /// The likeliest path, followed by those that take another meaning of one doubtful place.
    pub fn choices(&self, units: Units) -> Choices<Vec<Location>> {
        let best: Vec<_> = self.stops.iter().map(|stop| stop.best.clone()).collect();
        let mut paths = vec![best.clone()];
        let doubtful = self.stops.iter().enumerate().filter(|(_, stop)| stop.doubt.is_some());
        for (index, stop) in doubtful {
            for other in stop.alternatives.iter().take(MAX_ALTERNATIVES) {
                paths.push_mut(best.clone())[index] = other.clone();
            }
        }
        let mut choices = Choices::none(self.doubts());
        for path in paths {
            let stops: Vec<_> = path.iter().map(|place| place.position).collect();
            choices.offer(self.label_of(&path), units.length(measure::length_m(&stops)), path);
        }
        choices
    }

    /// A place that is in doubt has its full name. The others go without their state, to save room.
    fn label_of(&self, path: &[Location]) -> String {
        let name_of = |(place, stop): (&Location, &Answer)| {
            let label = place.label();
            match label.split(", ").collect::<Vec<_>>()[..] {
                [name, _, country] if place.country.is_some() && stop.doubt.is_none() => {
                    format!("{name}, {country}")
                }
                _ => label,
            }
        };
        let names: Vec<_> = path.iter().zip(&self.stops).map(name_of).collect();
        names.join(&format!(" {SEPARATOR} "))
    }

    /// What was assumed about each place that is in doubt, one to a line.
    fn doubts(&self) -> String {
        let doubt =
            |stop: &Answer| Some(format!("{}: {}", stop.best.label(), stop.doubt.as_ref()?));
        self.stops.iter().filter_map(doubt).collect::<Vec<_>>().join("\n")
    }
}

fn not_found(role: &str, text: &str) -> String {
    format!("The {role} \"{}\" was not found.", shortened(&secrets::shown(text), MAX_QUOTED_WIDTH))
}

/// Looks places up among the user's pins, in the layers and in the gazetteer.
struct Finder<'a> {
    search: &'a Search,
    map: &'a MapState,
    pins: &'a [Pin],
}

impl Finder<'_> {
    /// A kind of place or a chain means the one that is nearest to the `previous` place.
    fn find(&self, text: &str, previous: Option<&Location>) -> Option<Answer> {
        if let Some(own) = self.own_place(text) {
            return Some(own);
        }
        if text.eq_ignore_ascii_case(HERE) {
            return Some(Answer::known(self.here()));
        }
        if let Some(found) = self.search.stop_in_layers(text, previous, self.map) {
            return Some(found);
        }
        let lookup = self.look_up(text)?;
        if lookup.answer.is_some() {
            return lookup.answer;
        }
        let suggested = lookup.choices();
        if !suggested.has_good_name {
            return None;
        }
        Answer::among(suggested.locations, Some("only the start of the name is typed"))
    }

    fn here(&self) -> Location {
        match self.map.mark {
            Some(mark) => Location::from_pin("the mark", mark),
            None => Location::from_pin("the map's centre", self.search.own_view(self.map).center()),
        }
    }

    /// The place that has this name beyond doubt. A position does not count as a name.
    fn certain_name(&self, text: &str) -> Option<Answer> {
        self.own_place(text).or_else(|| {
            let answer = self.look_up(text)?.answer?;
            (answer.doubt.is_none() && answer.best.name.is_some()).then_some(answer)
        })
    }

    fn own_place(&self, text: &str) -> Option<Answer> {
        let wanted = text.to_lowercase();
        if let Some(pin) = self.pins.iter().find(|pin| pin.name.to_lowercase() == wanted) {
            return Some(Answer::known(Location::from_pin(&pin.name, pin.position)));
        }
        let layers = self.map.layers().shown().rev().map(|(_, layer)| layer);
        let files = layers.filter(|layer| layer.feature_set().is_some());
        let center = self.map.camera().center();
        let mut found =
            self.search.sources().find_places(files, text, center, MAX_ALTERNATIVES + 1);
        found.retain(|(fit, _)| *fit == Fit::Exact);
        let doubt = (found.len() > 1).then_some("several features have that name");
        Answer::among(found.into_iter().map(|(_, place)| place.location), doubt)
    }

    fn look_up(&self, text: &str) -> Option<Lookup> {
        let camera = self.search.own_view(self.map);
        let size = self.map.chain().pane().size();
        let radius_m = size.width.max(size.height) / 2.0 * camera.metres_per_pixel();
        let viewpoint = Viewpoint { center: camera.center(), radius_m };
        Lookup::new(text, camera.crs(), PlainPair::Geodetic, Some(viewpoint)).ok()
    }
}
