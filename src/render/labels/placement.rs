//! Places the labels of a view in order of importance, and keeps them until one of their inputs
//! changes.

use std::sync::Arc;

use euclid::vec2;

use super::candidates::{self, Candidate, TileInView, is_settlement};
use super::gazetteer::{self, MergeOptions};
use super::occupancy::{Claim, Label, Occupancy};
use super::{feature_labels, typesetting};
use crate::coords::{Globe, LatLon, MercatorBox, SheetBox, SheetCell, SheetPoint, cell_at};
use crate::paint::{ChunkId, Rules, Scene};
use crate::render::requests::Requests;
use crate::tiles::{Cover, LabelClass};

/// Labels are placed this far beyond the pane, so that those about to come into view already have
/// their room.
const MARGIN_COLUMNS: i64 = 48;
const MARGIN_ROWS: i64 = 16;
/// The cells reserved for a city's dot and the start of its name.
const CITY_RESERVATION: i64 = 3;
/// Nearer to the edge of the globe than this, places are too squeezed for their names to point at them.
const MIN_FORESHORTENING: f64 = 0.45;
/// Below about this zoom, the globe turns with every move.
const MIN_SLIDING_ZOOM: f64 = 10.0;

/// Everything besides the sheet that labels depend on.
#[derive(PartialEq)]
struct Inputs {
    region: SheetBox,
    revisions: Vec<u64>,
    /// The fingerprint of each tile layer's cover.
    tiles: Vec<u64>,
    rules: Arc<Rules>,
    mark: Option<LatLon>,
    mark_name: Option<String>,
    language: Arc<str>,
    is_for_export: bool,
}

#[derive(Default)]
pub(in crate::render) struct Placement {
    inputs: Option<Inputs>,
    labels: Vec<Label>,
    has_gazetteer_names: bool,
}

impl Placement {
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    pub fn has_gazetteer_names(&self) -> bool {
        self.has_gazetteer_names
    }

    pub fn update(&mut self, scene: &Scene, requests: &Requests) {
        if !scene.look.shows_labels {
            *self = Self::default();
            return;
        }
        let covers: Vec<_> = (scene.layers.shown().rev())
            .filter_map(|(id, layer)| Some(layer.tile_set()?.cover(requests.spots(id))))
            .collect();
        let inputs = Inputs {
            region: region_around(scene.window),
            revisions: scene.layers.shown().map(|(_, layer)| layer.revision()).collect(),
            tiles: covers.iter().map(Cover::fingerprint).collect(),
            rules: scene.rules.clone(),
            mark: scene.mark,
            mark_name: scene.mark_name.map(String::from),
            language: scene.look.language.clone(),
            is_for_export: scene.look.is_for_export,
        };
        if self.inputs.as_ref() == Some(&inputs) {
            return;
        }
        let mut occupancy = Occupancy::new(inputs.region);
        self.has_gazetteer_names = place_all(&mut occupancy, scene, &covers);
        self.inputs = Some(inputs);
        self.labels = occupancy.labels;
    }
}

/// The region in which labels are placed. It is rounded to whole chunks, so most pans do not change
/// it.
fn region_around(window: SheetBox) -> SheetBox {
    let first = ChunkId::containing(window.min);
    let last = ChunkId::containing(window.max - vec2(1, 1));
    first.cells().union(&last.cells()).inflate(MARGIN_COLUMNS, MARGIN_ROWS)
}

/// Places the user's chosen labels, the map's names that are due, the labels of the user's data
/// sets, and the map's remaining names, in that order. Returns whether any name from the gazetteer
/// was placed.
fn place_all(occupancy: &mut Occupancy, scene: &Scene, covers: &[Cover]) -> bool {
    let features = feature_labels::collect(occupancy, scene);
    let tiles = candidates::tiles_in_view(scene, covers);
    let mut names = by_importance(scene, covers, &tiles, occupancy.region());
    if scene.look.is_for_export {
        // A town helps to place the user's areas. Any other name on them would pass for their own.
        names.retain(|name| is_settlement(name.class) || !is_on_colored_area(name.at, scene));
    }
    let is_due = |name: &Candidate| f64::from(name.due_zoom) <= scene.zoom;
    // A country's name can move aside, but a city's dot cannot, so its cells are reserved first.
    for city in names.iter().filter(|name| name.class == LabelClass::City && is_due(name)) {
        occupancy.claim(cell_at(city.at), CITY_RESERVATION, Claim::Reserved);
    }
    let (due, early) = names.split_at(names.partition_point(is_due));
    for request in features.chosen {
        occupancy.place(request);
    }
    keep_off_space(occupancy, scene);
    let mut uses_gazetteer = place_names(occupancy, due, scene);
    for request in features.data_sets {
        occupancy.place(request);
    }
    // In a picture of the user's data, the map's names only say where that data is.
    if !(scene.look.is_for_export && scene.layers.shows_users_data()) {
        uses_gazetteer |= place_names(occupancy, early, scene);
    }
    uses_gazetteer
}

/// Keeps names from sticking out of the globe. In a picture they have no background, and may.
fn keep_off_space(occupancy: &mut Occupancy, scene: &Scene) {
    if scene.sheet.projection().globe().is_none() || scene.look.is_for_export {
        return;
    }
    let region = occupancy.region();
    for cell in region.y_range().flat_map(|y| region.x_range().map(move |x| SheetCell::new(x, y))) {
        if Globe::foreshortening(scene.sheet.world_at(cell.to_f64() + vec2(0.5, 0.5))) == 0.0 {
            occupancy.claim(cell, 1, Claim::Marker);
        }
    }
}

/// Whether a point lies on one of the user's areas that is coloured by a field.
fn is_on_colored_area(at: SheetPoint, scene: &Scene) -> bool {
    let Some(position) = scene.sheet.geodetic_at(at) else { return false };
    let point = position.to_mercator();
    let mut sets =
        scene.layers.shown_sets().filter(|(_, set)| set.styled().color_classes().is_some());
    sets.any(|(_, set)| {
        set.shown()
            .unordered_shapes_in(MercatorBox::new(point, point))
            .any(|shape| shape.contains(point))
    })
}

/// Places those of the names that fit. Returns whether any of them comes from the gazetteer.
fn place_names(occupancy: &mut Occupancy, names: &[Candidate], scene: &Scene) -> bool {
    let mut uses_gazetteer = false;
    for name in names {
        if occupancy.has_room_at(cell_at(name.at))
            && let Some(request) = typesetting::request(name, scene)
        {
            let is_placed = occupancy.place(request);
            uses_gazetteer |= is_placed && name.is_built_in;
        }
    }
    uses_gazetteer
}

/// All candidates from the tiles and the gazetteer, the most important first.
fn by_importance<'a>(
    scene: &Scene,
    covers: &[Cover],
    tiles: &'a [TileInView],
    region: SheetBox,
) -> Vec<Candidate<'a>> {
    let mut names = candidates::from_tiles(scene, tiles, region);
    let options = MergeOptions::new(scene, covers, tiles.iter().any(TileInView::is_styled));
    gazetteer::merge(&mut names, &options, scene, region);
    let is_globe = scene.sheet.projection().globe().is_some();
    if is_globe {
        names.retain(|name| {
            Globe::foreshortening(scene.sheet.world_at(name.at)) >= MIN_FORESHORTENING
        });
    }
    // A turn moves each name to another cell, so there ties are left in the order of the data.
    let turns = is_globe && scene.zoom < MIN_SLIDING_ZOOM;
    let tie_break = |name: &Candidate| if turns { 0 } else { cell_hash(name.at) };
    let sort_key = |name: &Candidate| name.styled.map_or(0.0, |symbol| symbol.sort_key);
    names.sort_by(|a, b| {
        let by_rank = a.due_zoom.total_cmp(&b.due_zoom).then(sort_key(a).total_cmp(&sort_key(b)));
        by_rank.then(tie_break(a).cmp(&tie_break(b)))
    });
    names
}

/// A hash of a label's cell, used to break ties. If ties were broken by position, a label coming
/// into view could set off a chain of changes all along a street. The multipliers are those of
/// SplitMix64.
fn cell_hash(at: SheetPoint) -> u64 {
    let cell = at.floor().to_i64();
    (cell.x as u64)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        .wrapping_add(cell.y as u64)
        .wrapping_mul(0xbf58_476d_1ce4_e5b9)
        .rotate_left(29)
}
