//! Merges the names of the built-in gazetteer into the candidates from vector tiles.
//!
//! A place that both have keeps the tile's name and position, and takes the gazetteer's due zoom.
//! The gazetteer's other places are added as new candidates. On a vector base map that is done only
//! at low zooms.

use super::candidates::{Candidate, MAX_ZOOMS_EARLY, is_settlement};
use crate::coords::{Bounds, EQUATOR_M, LatLon, SheetBox, SheetPoint};
use crate::layers::Role;
use crate::paint::Scene;
use crate::places::{self, LabelKind, PlaceLabel};
use crate::tiles::{Cover, LabelClass, TileSpot};

/// From this zoom on, names that the gazetteer adds to a vector map rank below the map's own
/// cities.
const LEADS_UNTIL: f64 = 5.0;
/// The due zoom of such a name is put at least this far past the current zoom.
const DELAY: f32 = 0.1;
/// From this zoom on, vector maps have every name that the gazetteer could add.
const ADDS_UNTIL: f64 = 8.0;
/// From this zoom on, places are so far apart that the gazetteer's ranking hardly matters.
const RANKS_UNTIL: f64 = 10.0;
/// Two sources may put the same town this far apart.
const SAME_TOWN_KM: f64 = 9.0;
/// Two places whose names match may be this many times farther apart than two whose names differ.
const SAME_NAME_FACTOR: f64 = 5.0;

/// What the view shows, as far as it decides which of the gazetteer's names are added.
pub(super) struct MergeOptions {
    /// False while the built-in world is hidden. The gazetteer then only ranks the tiles' names.
    adds_names: bool,
    /// The squares that a vector base map covers.
    base_map_squares: Vec<TileSpot>,
    /// Whether a vector base map covers the whole view.
    base_map_fills_view: bool,
    /// Whether a MapLibre style applies to any tile. The style then decides what is labelled, so no
    /// names are added on the base map.
    is_styled: bool,
}

impl MergeOptions {
    pub fn new(scene: &Scene, covers: &[Cover], is_styled: bool) -> Self {
        let mut base_map_squares = Vec::new();
        let mut base_map_fills_view = false;
        for cover in covers {
            // A tile without a background is an overlay. Under a style, every vector tile counts as
            // part of the base map.
            let squares: Vec<_> = cover
                .vectors()
                .filter(|(.., tile)| tile.has_background || is_styled)
                .map(|(square, ..)| square)
                .collect();
            base_map_fills_view |= !squares.is_empty() && squares.len() == cover.slots.len();
            base_map_squares.extend(squares);
        }
        let adds_names = scene.layers.shown().any(|(_, layer)| layer.role == Role::World);
        Self { adds_names, base_map_squares, base_map_fills_view, is_styled }
    }

    /// The due zoom for a place that the tiles lack, or `None` if the place is not to be added.
    fn due_zoom_of(&self, label: &PlaceLabel, zoom: f64) -> Option<f32> {
        if !self.adds_names {
            return None;
        }
        let holds = |square: &TileSpot| square.id().extent().contains(label.position.to_mercator());
        let is_on_base_map = self.base_map_fills_view || self.base_map_squares.iter().any(holds);
        if !is_on_base_map {
            Some(label.due_zoom)
        } else if self.is_styled || zoom >= ADDS_UNTIL {
            None
        } else if zoom >= LEADS_UNTIL {
            Some(label.due_zoom.max(zoom as f32 + DELAY))
        } else {
            Some(label.due_zoom)
        }
    }
}

/// Merges the gazetteer's places in `region` into `candidates`.
pub(super) fn merge(
    candidates: &mut Vec<Candidate>,
    options: &MergeOptions,
    scene: &Scene,
    region: SheetBox,
) {
    // This far in, the gazetteer is worth searching only if it may have names to add.
    if scene.zoom >= RANKS_UNTIL && (options.base_map_fills_view || !options.adds_names) {
        return;
    }
    let bounds = Bounds::from_mercator(scene.sheet.extent_of(region));
    let can_match = |index: &usize| family(candidates[*index].class).is_some();
    let mut unmatched: Vec<usize> = (0..candidates.len()).filter(can_match).collect();
    for label in places::labels_within(bounds, scene.zoom as f32 + MAX_ZOOMS_EARLY) {
        let class = class_of(label.kind);
        let columns_per_km = columns_per_km(scene, label.position);
        let span = (label.width_km > 0.0).then(|| f64::from(label.width_km) * columns_per_km);
        // An area is matched by name anywhere within its own width.
        let reach = span.map_or(SAME_TOWN_KM * columns_per_km, |span| span / SAME_NAME_FACTOR);
        for at in scene.sheet.copies_of(label.position, region) {
            if let Some(index) = take_same_place(&label, at, reach, candidates, &mut unmatched) {
                let same_place = &mut candidates[index];
                same_place.due_zoom = label.due_zoom;
                same_place.span = span;
                if is_settlement(class) {
                    same_place.class = class;
                }
            } else if let Some(due_zoom) = options.due_zoom_of(&label, scene.zoom) {
                candidates.push(Candidate {
                    class,
                    due_zoom,
                    text: label.name.clone().into(),
                    at,
                    span,
                    is_built_in: true,
                    styled: None,
                    name_to_match: "",
                });
            }
        }
    }
}

/// A candidate that may be the same place as a label of the gazetteer.
struct Match {
    position_in_unmatched: usize,
    is_by_name: bool,
    due_zoom: f32,
}

/// Finds the candidate for the same place as a label of the gazetteer, removes its index from
/// `unmatched`, and returns that index.
///
/// The candidate must be of the same family and lie within `reach` columns. It may lie
/// `SAME_NAME_FACTOR` times as far if its name starts with the label's, as "New York City" starts
/// with "New York". A match by name wins, and then the more important candidate.
fn take_same_place(
    label: &PlaceLabel,
    at: SheetPoint,
    reach: f64,
    candidates: &[Candidate],
    unmatched: &mut Vec<usize>,
) -> Option<usize> {
    let label_family = family(class_of(label.kind))?;
    let reach_by_name = SAME_NAME_FACTOR * reach + 1.0;
    let matches = unmatched.iter().enumerate().filter_map(|(position_in_unmatched, &index)| {
        let other = &candidates[index];
        // In columns. A row is as high as two columns are wide.
        let distance = (other.at.x - at.x).abs().max(2.0 * (other.at.y - at.y).abs());
        let may_match = distance <= reach_by_name && family(other.class) == Some(label_family);
        if !may_match {
            return None;
        }
        let is_by_name = other.name_to_match.starts_with(&label.name);
        let found = Match { position_in_unmatched, is_by_name, due_zoom: other.due_zoom };
        (is_by_name || distance <= reach).then_some(found)
    });
    let best = matches
        .min_by(|a, b| b.is_by_name.cmp(&a.is_by_name).then(a.due_zoom.total_cmp(&b.due_zoom)))?;
    Some(unmatched.swap_remove(best.position_in_unmatched))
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
        sheet.apparent_lat()
    };
    let world_pixels = 256.0 * scene.zoom.exp2();
    let parallel_km = EQUATOR_M / 1000.0 * lat.to_radians().cos();
    world_pixels / parallel_km / sheet.cell_size().width()
}
