//! The names that could be written, from tiles and from the gazetteer, on one scale of importance.

use std::borrow::Cow;
use std::sync::Arc;

use rayon::prelude::*;

use crate::coords::{Bounds, EQUATOR_M, LatLon, SheetBox, SheetPoint};
use crate::paint::{Scene, StyledSymbol};
use crate::places::{self, LabelKind, PlaceLabel};
use crate::tiles::{Cover, LabelClass, TilePoint, TileSpot};

/// A name may be written this many zooms before it is due, if there is room.
pub(super) const EARLY: f32 = 1.2;
/// From here on, what it adds to a vector map comes after that map's own cities.
const GAZETTEER_LEADS_UNTIL: f64 = 5.0;
/// From here on, vector maps name all that the gazetteer could.
const GAZETTEER_ADDS_UNTIL: f64 = 8.0;
/// From here on, places are far enough apart that their order hardly matters.
const GAZETTEER_RANKS_UNTIL: f64 = 10.0;
/// Two sources may put one town this far apart.
const SAME_TOWN_KM: f64 = 9.0;

pub(super) struct Candidate<'a> {
    pub class: LabelClass,
    /// The zoom from which it deserves a place. The lower, the more important.
    pub due_zoom: f32,
    pub text: Cow<'a, str>,
    pub at: SheetPoint,
    /// The columns that an area spans, where that is known.
    pub span: Option<f64>,
    pub is_built_in: bool,
    /// What a MapLibre style makes of it, in place of the theme.
    pub styled: Option<&'a StyledSymbol>,
    /// By which the gazetteer may know it.
    english: &'a str,
}

/// For each vector tile of the covers in turn, its labels under a MapLibre style.
pub(super) type StyledTiles = Vec<Option<Arc<Vec<StyledSymbol>>>>;

pub(super) fn styled_tiles(scene: &Scene, covers: &[Cover]) -> StyledTiles {
    let Some(style) = &scene.rules.maplibre else { return Vec::new() };
    let slots = covers.iter().flat_map(|cover| &cover.slots);
    let tiles: Vec<_> = slots
        .filter_map(|slot| slot.tile.as_ref())
        .filter(|(_, tile)| tile.vector().is_some())
        .collect();
    let zoom = scene.zoom;
    tiles.into_par_iter().map(|(_, tile)| style.symbols(tile, zoom)).collect()
}

pub(super) fn of_tiles<'a>(
    scene: &Scene,
    covers: &'a [Cover],
    styled_tiles: &'a StyledTiles,
    region: SheetBox,
) -> Vec<Candidate<'a>> {
    let mut candidates = Vec::new();
    for (index, (slot, spot, tile)) in covers.iter().flat_map(Cover::vectors).enumerate() {
        let on_plane = |point: TilePoint| {
            spot.extent().min + point.to_f64().to_vector().cast_unit() * spot.side()
        };
        let symbols = styled_tiles.get(index).and_then(Option::as_deref);
        let own = tile.named.iter().filter(|_| symbols.is_none()).map(|named| (named, None));
        for (named, styled) in
            own.chain(symbols.into_iter().flatten().map(|symbol| (&symbol.named, Some(symbol))))
        {
            let class = named.importance.class;
            let is_wanted =
                styled.is_some() || scene.rules.label_style(class, scene.zoom).is_some();
            let Some(text) = is_wanted.then(|| named.name(&scene.look.language)).flatten() else {
                continue;
            };
            let by_people = named.population.filter(|_| is_settlement(class));
            // A city that a tile has at this zoom is due.
            let latest = if class == LabelClass::City { scene.zoom as f32 } else { f32::INFINITY };
            let by_people = by_people.map_or(latest, places::due_zoom_of_town);
            for place in
                named.spots.iter().filter(|place| slot.extent().contains(on_plane(place.at)))
            {
                let at = scene.sheet.point_of(on_plane(place.at));
                let Some(at) = at.filter(|&at| region.to_f64().contains(at)) else { continue };
                // Text is level, so it names a level stretch of a line best.
                let ahead = scene.sheet.point_of(on_plane(place.at + place.along / 256.0));
                let along = (ahead.unwrap_or(at) - at).try_normalize();
                let slant = along.map_or(0.0, |along| 3.0 - (along.x.powi(4) * 3.0).round());
                candidates.push(Candidate {
                    class,
                    due_zoom: named.importance.due_zoom.min(by_people) + 0.2 * slant as f32,
                    text: text.into(),
                    at,
                    span: None,
                    is_built_in: false,
                    styled,
                    english: if along.is_none() { named.name("en").unwrap_or(text) } else { "" },
                });
            }
        }
    }
    candidates
}

/// The gazetteer lends its rank to the tiles' own name for a place, and names what they lack.
pub(super) struct Gazetteer<'a> {
    /// False while the built-in world is hidden.
    pub adds_names: bool,
    /// Where a vector base map shows.
    pub named_by_tiles: &'a [TileSpot],
    pub tiles_fill_view: bool,
    /// A MapLibre style names what it means to, and no more.
    pub yields_to_style: bool,
}

impl Gazetteer<'_> {
    /// The due zoom with which it adds this name, if it does.
    fn due_zoom_of(&self, label: &PlaceLabel, zoom: f64) -> Option<f32> {
        let holds = |slot: &TileSpot| slot.id().extent().contains(label.position.to_mercator());
        match self.tiles_fill_view || self.named_by_tiles.iter().any(holds) {
            _ if !self.adds_names => None,
            true if self.yields_to_style => None,
            true if zoom >= GAZETTEER_ADDS_UNTIL => None,
            true if zoom >= GAZETTEER_LEADS_UNTIL => Some(label.due_zoom.max(zoom as f32 + 0.1)),
            _ => Some(label.due_zoom),
        }
    }

    pub fn add_to(&self, candidates: &mut Vec<Candidate>, scene: &Scene, region: SheetBox) {
        if scene.zoom >= GAZETTEER_RANKS_UNTIL && (self.tiles_fill_view || !self.adds_names) {
            return;
        }
        let bounds = Bounds::of_mercator(scene.sheet.extent_of(region));
        let is_place = |index: &usize| family(candidates[*index].class).is_some();
        let mut unranked: Vec<usize> = (0..candidates.len()).filter(is_place).collect();
        let labels = places::labels_within(bounds, scene.zoom as f32 + EARLY);
        for label in labels {
            let class = class_of(label.kind);
            let columns_per_km = columns_per_km(scene, label.position);
            let span = (label.width_km > 0.0).then(|| f64::from(label.width_km) * columns_per_km);
            for at in scene.sheet.copies_of(label.position, region) {
                let reach = span.map_or(SAME_TOWN_KM * columns_per_km, |span| span / 5.0);
                if let Some(found) = twin_of(&label, at, reach, candidates, &unranked) {
                    let twin = &mut candidates[unranked.swap_remove(found)];
                    twin.due_zoom = label.due_zoom;
                    twin.span = span;
                    twin.class = if is_settlement(class) { class } else { twin.class };
                } else if let Some(due_zoom) = self.due_zoom_of(&label, scene.zoom) {
                    let text = label.name.clone().into();
                    candidates.push(Candidate {
                        class,
                        due_zoom,
                        text,
                        at,
                        span,
                        is_built_in: true,
                        styled: None,
                        english: "",
                    });
                }
            }
        }
    }
}

/// Which of `among` is the same place: a namesake in the wider area, or else whatever of its
/// kind is within `reach` columns.
fn twin_of(
    label: &PlaceLabel,
    at: SheetPoint,
    reach: f64,
    candidates: &[Candidate],
    among: &[usize],
) -> Option<usize> {
    let kind = family(class_of(label.kind))?;
    let likeness = |(place, &index): (usize, &usize)| {
        let other = &candidates[index];
        let apart = (other.at.x - at.x).abs().max(2.0 * (other.at.y - at.y).abs());
        let is_near = apart <= 5.0 * reach + 1.0 && family(other.class) == Some(kind);
        let is_namesake = is_near && other.english.starts_with(&label.name);
        (is_namesake || is_near && apart <= reach).then_some((!is_namesake, other.due_zoom, place))
    };
    let alike = among.iter().enumerate().filter_map(likeness);
    alike.min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|(.., place)| place)
}

fn is_settlement(class: LabelClass) -> bool {
    matches!(class, LabelClass::City | LabelClass::Town | LabelClass::Village)
}

/// Classes that two sources may give to one place count as one.
fn family(class: LabelClass) -> Option<LabelClass> {
    use LabelClass::*;
    match class {
        City | Town | Village => Some(Town),
        Ocean | Water => Some(Water),
        Country | Region | Peak | Airport => Some(class),
        _ => None,
    }
}

fn class_of(kind: LabelKind) -> LabelClass {
    match kind {
        LabelKind::Country => LabelClass::Country,
        LabelKind::City => LabelClass::City,
        LabelKind::Town => LabelClass::Town,
        LabelKind::Sea => LabelClass::Ocean,
        LabelKind::Lake => LabelClass::Water,
        LabelKind::State => LabelClass::Region,
        LabelKind::Terrain => LabelClass::Terrain,
        LabelKind::Peak => LabelClass::Peak,
        LabelKind::Airport => LabelClass::Airport,
    }
}

/// From the sheet alone, so that a pan changes nothing.
fn columns_per_km(scene: &Scene, at: LatLon) -> f64 {
    let sheet = &scene.sheet;
    let lat = if sheet.projection().is_web_mercator() {
        at.within_mercator().lat()
    } else {
        sheet.anchor().map_or(0.0, |anchor| anchor.lat().abs().min(60.0))
    };
    let pixels_per_km = 256.0 * scene.zoom.exp2() / (EQUATOR_M / 1000.0 * lat.to_radians().cos());
    pixels_per_km / sheet.cell_size().width()
}
