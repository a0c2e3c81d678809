//! Reads a text such as "Starbucks on Court St" as a name or a kind that is followed by a street,
//! and tells which features are on that street.

use std::collections::HashMap;

use super::addresses::{Tiles, nearest, street_of, streets_in, tiles_near};
use super::entry::{Entry, Name, metres_per_unit};
use super::found::Fit;
use super::query::{MAX_WORDS, Phrase};
use super::words::folded_words;
use crate::coords::MercatorPoint;
use crate::tiles::TileId;
use crate::tiles::vector::Family;

const COMMA: &str = ",";
/// A shorter text starts the names of too many streets.
const MIN_STREET_BYTES: usize = 3;
/// A town further than this from a street of its name is not confused with the street.
const TOWN_REACH_M: f64 = 15_000.0;

/// What stands between the name and the street.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Link {
    Nothing,
    Comma,
    Near,
    On,
}

/// One way to read the text.
pub(super) struct Branch {
    /// The name or the kind.
    pub thing: String,
    pub link: Link,
    street: Phrase,
}

impl Branch {
    /// A reading for each word at which the street may start.
    pub fn readings(text: &str) -> Vec<Self> {
        let spaced = text.replace(COMMA, " , ");
        let words: Vec<_> = spaced.split_whitespace().take(MAX_WORDS).collect();
        let mut readings = Vec::new();
        for split in 1..words.len() {
            let (thing, rest) = words.split_at(split);
            let link = link_of(rest[0]);
            let rest = &rest[usize::from(link != Link::Nothing)..];
            // A town may follow the street, as in "Starbucks, Court St, Boston".
            let street = rest.split(|word| *word == COMMA).next().unwrap_or_default();
            let street = folded_words(&street.join(" "));
            let follows_link = link == Link::Nothing && link_of(thing[split - 1]) != Link::Nothing;
            if street.len() >= MIN_STREET_BYTES && !follows_link {
                let street = Phrase::new(&street.split(' ').collect::<Vec<_>>());
                readings.push(Self { thing: thing.join(" "), link, street });
            }
        }
        readings
    }

    /// Whether the words rather mean a town that lies near one of the features found. In "pharmacy
    /// near Cambridge" they do, although there is a Cambridge Street.
    pub fn names_a_town(&self, tiles: &Tiles, found: &[MercatorPoint]) -> bool {
        let is_near = |town: &Entry| {
            let reach = TOWN_REACH_M / metres_per_unit(town.point);
            found.iter().any(|point| point.distance_to(town.point) < reach)
        };
        let entries = tiles.values().flat_map(|tile| &tile.entries);
        let mut towns = entries.filter(|entry| entry.family == Family::Settlement);
        self.link != Link::On
            && towns.any(|town| self.fit_of(town) == Some(Fit::Exact) && is_near(town))
    }

    fn fit_of(&self, entry: &Entry) -> Option<Fit> {
        self.street.best_name(entry).map(|(fit, _)| fit).filter(|fit| *fit != Fit::Part)
    }
}

fn link_of(word: &str) -> Link {
    match word.to_ascii_lowercase().as_str() {
        COMMA => Link::Comma,
        "near" => Link::Near,
        "on" | "at" => Link::On,
        _ => Link::Nothing,
    }
}

/// How a feature lies to the typed street. The better sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Frontage {
    /// Whether the feature is listed under another street, and the typed one only passes nearby.
    pub is_around_corner: bool,
    /// How well the street's name matches.
    pub fit: Fit,
}

/// The streets that a [`Branch`] may mean. They are matched with the text once for each tile.
pub(super) struct Streets<'a> {
    branch: &'a Branch,
    tiles: &'a Tiles,
    matched: HashMap<TileId, Vec<&'a Entry>>,
}

impl<'a> Streets<'a> {
    pub fn new(branch: &'a Branch, tiles: &'a Tiles) -> Self {
        Self { branch, tiles, matched: HashMap::new() }
    }

    /// Returns `None` if the feature is not at one of the streets.
    pub fn frontage(&mut self, entry: &Entry) -> Option<Frontage> {
        let passing = self.passing(entry);
        if passing.is_none() && entry.street.is_none() {
            return None;
        }
        let own = street_of(entry, self.tiles);
        match own.and_then(|street| self.branch.street.fit(&Name::new(&street.name))) {
            Some(fit) if fit != Fit::Part => Some(Frontage { is_around_corner: false, fit }),
            _ => passing.map(|fit| Frontage { is_around_corner: true, fit }),
        }
    }

    /// How well the nearest of the streets matches, if one passes close to the feature.
    fn passing(&mut self, entry: &Entry) -> Option<Fit> {
        let Self { branch, tiles, matched } = self;
        let mut streets = Vec::new();
        for id in tiles_near(entry.point, entry.level) {
            let is_typed = |street: &&Entry| branch.fit_of(street).is_some();
            let in_tile = || streets_in(tiles, id).filter(is_typed).collect();
            streets.extend(matched.entry(id).or_insert_with(in_tile).iter().copied());
        }
        branch.fit_of(nearest(streets.into_iter(), entry.point)?.0)
    }
}
