//! The names that could be written, offered to the board by importance.

use std::borrow::Cow;
use std::cmp::Reverse;

use unicode_width::UnicodeWidthStr;

use super::board::Board;
use crate::coords::{Bounds, LatLon, MercatorBox, Sheet, SheetPoint, cell_at};
use crate::paint::Theme;
use crate::places;
use crate::tiles::{Cover, LabelClass};

const LONGEST_LABEL: usize = 32;
/// Towns of this many people are bold.
const CITY: u32 = 500_000;

/// That of three million people.
const GREAT_CITY_WEIGHT: f32 = 41.5;

struct Candidate<'a> {
    class: LabelClass,
    weight: f32,
    text: Cow<'a, str>,
    at: SheetPoint,
    is_built_in: bool,
}

pub(super) struct Labeller<'a> {
    pub sheet: &'a Sheet,
    pub theme: &'a Theme,
    pub zoom: f64,
    pub language: &'a str,
}

/// An order that has nothing to do with position, so that a label coming into
/// view cannot set off a chain of changes along a street.
fn shuffled(at: SheetPoint) -> u64 {
    let cell = at.floor().to_i64();
    (cell.x as u64)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        .wrapping_add(cell.y as u64)
        .wrapping_mul(0xbf58_476d_1ce4_e5b9)
        .rotate_left(29)
}

/// Cells are scarce, and street signs do the same.
fn abbreviated(name: Cow<str>) -> Cow<str> {
    const SHORT: [(&str, &str); 7] = [
        ("Street", "St"),
        ("Avenue", "Ave"),
        ("Road", "Rd"),
        ("Boulevard", "Blvd"),
        ("Drive", "Dr"),
        ("Highway", "Hwy"),
        ("Expressway", "Expy"),
    ];
    let short = name
        .rsplit_once(' ')
        .and_then(|(start, last)| Some((start, SHORT.iter().find(|(long, _)| *long == last)?.1)));
    short.map(|(start, last)| format!("{start} {last}")).map_or(name.clone(), Cow::Owned)
}

impl Labeller<'_> {
    /// `extent` is the board's region on the Mercator plane, or more. Returns whether any
    /// name of the gazetteer was written.
    pub fn place(
        &self,
        board: &mut Board,
        tiles: &[Cover],
        extent: Option<MercatorBox>,
        gazetteer: impl Fn(LatLon) -> bool,
    ) -> bool {
        let mut candidates = Vec::new();
        tiles.iter().for_each(|cover| self.add_tile_names(cover, board, &mut candidates));
        if let Some(extent) = extent {
            self.add_gazetteer(extent, board, &gazetteer, &mut candidates);
        }
        // A country's name can step aside; a great city's cannot.
        let is_great =
            |each: &Candidate| each.class == LabelClass::City && each.weight >= GREAT_CITY_WEIGHT;
        candidates.sort_by_cached_key(|each| {
            (!is_great(each), each.class, Reverse((each.weight * 16.0) as i32), shuffled(each.at))
        });
        let mut uses_gazetteer = false;
        for Candidate { class, text, at, is_built_in, .. } in candidates {
            let Some(style) = self.theme.label_style(class, self.zoom) else { continue };
            let text = if style.is_capitals { text.to_uppercase().into() } else { text };
            let is_street = matches!(class, LabelClass::MainStreet | LabelClass::Street);
            let text = if is_street { abbreviated(text) } else { text };
            let has_dot =
                matches!(class, LabelClass::City | LabelClass::Town | LabelClass::Village)
                    && self.zoom < 11.0;
            let gap = match class {
                LabelClass::Country => 2,
                LabelClass::City | LabelClass::Ocean => 3,
                LabelClass::Town | LabelClass::District | LabelClass::Water => 4,
                _ => 7,
            };
            // On a world map a long name would cover several neighbours.
            if text.width() <= LONGEST_LABEL.min((self.zoom * 4.0) as usize + 6) {
                uses_gazetteer |=
                    board.place(&text, style, cell_at(at), has_dot, gap) && is_built_in;
            }
        }
        uses_gazetteer
    }

    fn add_tile_names<'a>(
        &self,
        cover: &'a Cover,
        board: &Board,
        candidates: &mut Vec<Candidate<'a>>,
    ) {
        for (slot, spot, tile) in cover.vectors() {
            let on_plane = |point: euclid::Point2D<f32, _>| {
                spot.extent().min + point.to_f64().to_vector().cast_unit() * spot.side()
            };
            for named in tile
                .named
                .iter()
                .filter(|named| self.theme.label_style(named.class, self.zoom).is_some())
            {
                let Some(text) = named.name(self.language) else { continue };
                for place in
                    named.spots.iter().filter(|place| slot.extent().contains(on_plane(place.at)))
                {
                    let Some(at) = self
                        .sheet
                        .point_of(on_plane(place.at))
                        .filter(|&at| board.region().to_f64().contains(at))
                    else {
                        continue;
                    };
                    // Text is level, so it names a level stretch of a line best.
                    let ahead =
                        self.sheet.point_of(on_plane(place.at + place.along / 256.0)).unwrap_or(at);
                    let level = (ahead - at)
                        .try_normalize()
                        .map_or(0.0, |along| (along.x.abs().powi(4) * 3.0).round());
                    candidates.push(Candidate {
                        class: named.class,
                        weight: named.weight + level as f32,
                        text: text.into(),
                        at,
                        is_built_in: false,
                    });
                }
            }
        }
    }

    fn add_gazetteer(
        &self,
        extent: MercatorBox,
        board: &Board,
        is_wanted: &dyn Fn(LatLon) -> bool,
        candidates: &mut Vec<Candidate>,
    ) {
        let shows = |class| self.theme.label_style(class, self.zoom).is_some();
        let fewest_people = (2000.0 * 2.6f64.powf(9.5 - self.zoom)) as u32;
        let towns = shows(LabelClass::City)
            .then(|| places::towns_within(Bounds::of_mercator(extent), fewest_people));
        let countries = shows(LabelClass::Country).then(places::countries);
        for place in
            countries.into_iter().chain(towns).flatten().filter(|place| is_wanted(place.position))
        {
            let (class, weight) = match place
                .extent
                .map(|extent| extent.to_mercator().area().sqrt() * 256.0 * self.zoom.exp2())
            {
                // A name much wider than its country would seem to belong to a neighbour.
                Some(pixels)
                    if pixels < place.name.width() as f64 * 6.0 || place.population < 50_000 =>
                {
                    continue;
                }
                Some(_) => (LabelClass::Country, place.population),
                None if place.population >= CITY => (LabelClass::City, place.population),
                None => (LabelClass::Town, place.population),
            };
            for at in self.sheet.copies_of(place.position, board.region()) {
                candidates.push(Candidate {
                    class,
                    weight: 20.0 + (weight as f32).log2(),
                    text: place.name.clone().into(),
                    at,
                    is_built_in: true,
                });
            }
        }
    }
}
