//! Collects the names that could become labels, from vector tiles and from the gazetteer.
//!
//! All names are ranked on one scale, the *due zoom*: the zoom from which a name deserves a label.
//! The lower it is, the more important the name.

use std::borrow::Cow;
use std::sync::Arc;

use rayon::prelude::*;

use crate::coords::{Bounds, EQUATOR_M, LatLon, SheetBox, SheetPoint};
use crate::paint::{Scene, StyledSymbol};
use crate::places::{self, LabelKind, PlaceLabel};
use crate::tiles::{Cover, LabelClass, NamedFeature, TilePoint, TileSpot};

/// A name may be written this many zooms before it is due, if there is room.
pub(super) const MAX_ZOOMS_EARLY: f32 = 1.2;
/// From this zoom on, names that the gazetteer adds to a vector map rank below the map's own
/// cities.
const GAZETTEER_LEADS_UNTIL: f64 = 5.0;
/// How far past the current zoom the due zoom of such a name is put.
const GAZETTEER_DELAY: f32 = 0.1;
/// From this zoom on, vector maps have every name that the gazetteer could add.
const GAZETTEER_ADDS_UNTIL: f64 = 8.0;
/// From this zoom on, places are so far apart that the gazetteer's ranking hardly matters.
const GAZETTEER_RANKS_UNTIL: f64 = 10.0;
/// Two sources may put the same town this far apart.
const SAME_TOWN_KM: f64 = 9.0;
/// Places with the same name match over this many times the usual distance. For an area, that
/// longer distance is its own width.
const SAME_NAME_FACTOR: f64 = 5.0;

pub(super) struct Candidate<'a> {
    pub class: LabelClass,
    pub due_zoom: f32,
    pub text: Cow<'a, str>,
    pub at: SheetPoint,
    /// The width of the named area in columns, if it is known.
    pub span: Option<f64>,
    /// Whether the name comes from the gazetteer.
    pub is_built_in: bool,
    /// The look that a MapLibre style gives the label, which overrides the theme.
    pub styled: Option<&'a StyledSymbol>,
    /// The English name, used to find the same place in the gazetteer. It is empty for a line.
    english: &'a str,
}

/// The labels that a MapLibre style gives each vector tile, in the order of the covers. An entry is
/// `None` if the style does not apply to that tile.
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

/// The names in the vector tiles that lie in `region`.
pub(super) fn from_tiles<'a>(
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
        // If a style applies to the tile, its labels replace the tile's own.
        let unstyled = if symbols.is_some() { &[] } else { &tile.named[..] };
        let unstyled = unstyled.iter().map(|named| (named, None));
        let styled = symbols.into_iter().flatten().map(|symbol| (&symbol.named, Some(symbol)));
        for (named, styled) in unstyled.chain(styled) {
            let class = named.importance.class;
            if styled.is_none() && scene.rules.label_style(class, scene.zoom).is_none() {
                continue;
            }
            let Some(text) = named.name(&scene.look.language) else { continue };
            let due_zoom = due_zoom_in_tile(named, scene.zoom);
            for place in
                named.spots.iter().filter(|place| slot.extent().contains(on_plane(place.at)))
            {
                let at = scene.sheet.point_of(on_plane(place.at));
                let Some(at) = at.filter(|&at| region.to_f64().contains(at)) else { continue };
                // The direction of a line on the sheet, from a short step along it. A point has
                // none.
                let ahead = scene.sheet.point_of(on_plane(place.at + place.along / 256.0));
                let along = (ahead.unwrap_or(at) - at).try_normalize();
                candidates.push(Candidate {
                    class,
                    due_zoom: due_zoom + along.map_or(0.0, |along| slant_penalty(along.x)),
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

/// The due zoom of a name from a tile. A large population can bring it forward.
fn due_zoom_in_tile(named: &NamedFeature, zoom: f64) -> f32 {
    let class = named.importance.class;
    let latest = match named.population {
        Some(population) if is_settlement(class) => places::due_zoom_of_town(population),
        // Without a population, a city is due as soon as a tile has it.
        _ if class == LabelClass::City => zoom as f32,
        _ => f32::INFINITY,
    };
    named.importance.due_zoom.min(latest)
}

/// What is added to the due zoom of a label on a slanted stretch of a line. Text is always
/// horizontal, so a horizontal stretch is the best place for it. `cosine` is that of the stretch's
/// angle to the horizontal, measured in cells.
fn slant_penalty(cosine: f64) -> f32 {
    // The penalty has only a few steps, so that stretches with a similar slant rank equally.
    const STEPS: f64 = 3.0;
    const ZOOMS_PER_STEP: f32 = 0.2;
    // The fourth power falls off quickly: a slant of 45° already costs two of the three steps.
    let flatness = cosine.powi(4);
    let steps = STEPS - (flatness * STEPS).round();
    ZOOMS_PER_STEP * steps as f32
}

/// Merges the gazetteer into the candidates from tiles. A place that both have keeps the tile's
/// name and takes the gazetteer's rank. Other places of the gazetteer are added.
pub(super) struct Gazetteer<'a> {
    /// False while the built-in world is hidden.
    pub adds_names: bool,
    /// The squares that a vector base map covers.
    pub named_by_tiles: &'a [TileSpot],
    /// Whether a vector base map covers the whole view.
    pub tiles_fill_view: bool,
    /// Set under a MapLibre style. The style decides what is labelled, so no names are added on its
    /// tiles.
    pub yields_to_style: bool,
}

impl Gazetteer<'_> {
    /// The due zoom for a place that the tiles lack, or `None` if the place is not to be added.
    fn due_zoom_of(&self, label: &PlaceLabel, zoom: f64) -> Option<f32> {
        if !self.adds_names {
            return None;
        }
        let holds = |slot: &TileSpot| slot.id().extent().contains(label.position.to_mercator());
        let is_on_vector_map = self.tiles_fill_view || self.named_by_tiles.iter().any(holds);
        if !is_on_vector_map {
            Some(label.due_zoom)
        } else if self.yields_to_style || zoom >= GAZETTEER_ADDS_UNTIL {
            None
        } else if zoom >= GAZETTEER_LEADS_UNTIL {
            Some(label.due_zoom.max(zoom as f32 + GAZETTEER_DELAY))
        } else {
            Some(label.due_zoom)
        }
    }

    pub fn add_to(&self, candidates: &mut Vec<Candidate>, scene: &Scene, region: SheetBox) {
        if scene.zoom >= GAZETTEER_RANKS_UNTIL && (self.tiles_fill_view || !self.adds_names) {
            return;
        }
        let bounds = Bounds::from_mercator(scene.sheet.extent_of(region));
        let is_place = |index: &usize| family(candidates[*index].class).is_some();
        let mut unmatched: Vec<usize> = (0..candidates.len()).filter(is_place).collect();
        let labels = places::labels_within(bounds, scene.zoom as f32 + MAX_ZOOMS_EARLY);
        for label in labels {
            let class = class_of(label.kind);
            let columns_per_km = columns_per_km(scene, label.position);
            let span = (label.width_km > 0.0).then(|| f64::from(label.width_km) * columns_per_km);
            for at in scene.sheet.copies_of(label.position, region) {
                let reach =
                    span.map_or(SAME_TOWN_KM * columns_per_km, |span| span / SAME_NAME_FACTOR);
                if let Some(found) = find_same_place(&label, at, reach, candidates, &unmatched) {
                    let same_place = &mut candidates[unmatched.swap_remove(found)];
                    same_place.due_zoom = label.due_zoom;
                    same_place.span = span;
                    if is_settlement(class) {
                        same_place.class = class;
                    }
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

/// Finds the candidate for the same place as a label of the gazetteer. It must be of the same
/// family, and either have the same name and lie in the wider area, or lie within `reach` columns.
/// A match by name wins, and then the more important candidate.
///
/// `among` holds the indices of the candidates to consider. The result is a position in `among`.
fn find_same_place(
    label: &PlaceLabel,
    at: SheetPoint,
    reach: f64,
    candidates: &[Candidate],
    among: &[usize],
) -> Option<usize> {
    let kind = family(class_of(label.kind))?;
    let matches = among.iter().enumerate().filter_map(|(position, &index)| {
        let other = &candidates[index];
        // In columns. A row is as high as two columns are wide.
        let distance = (other.at.x - at.x).abs().max(2.0 * (other.at.y - at.y).abs());
        let is_in_wider_area = distance <= SAME_NAME_FACTOR * reach + 1.0;
        if !is_in_wider_area || family(other.class) != Some(kind) {
            return None;
        }
        let has_same_name = other.english.starts_with(&label.name);
        (has_same_name || distance <= reach).then_some((position, has_same_name, other.due_zoom))
    });
    let best = matches.min_by(|(_, a_has_name, a_due), (_, b_has_name, b_due)| {
        b_has_name.cmp(a_has_name).then(a_due.total_cmp(b_due))
    });
    best.map(|(position, ..)| position)
}

fn is_settlement(class: LabelClass) -> bool {
    matches!(class, LabelClass::City | LabelClass::Town | LabelClass::Village)
}

/// Groups the classes that two sources may give to the same place, such as city and town. Returns
/// `None` for a class that is never matched with the gazetteer.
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

/// The approximate scale at a position. It depends only on the sheet, so a pan does not change it.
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
