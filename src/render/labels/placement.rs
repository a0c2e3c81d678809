//! The labels of a view, kept until something that they depend on changes.

use std::sync::Arc;

use euclid::vec2;

use super::board::{Board, Label, Use};
use super::candidates::{self, Candidate, StyledTiles};
use super::{own, wording};
use crate::coords::{LatLon, SheetBox, SheetPoint, cell_at};
use crate::layers::Role;
use crate::paint::{ChunkId, Rules, Scene};
use crate::render::requests::Requests;
use crate::tiles::{Cover, LabelClass, TileSpot};

/// Labels are placed this many columns and rows beyond the pane, so that what comes into
/// view has been allowed for.
const MARGIN: [i64; 2] = [48, 16];

/// All that labels depend on, besides the sheet.
#[derive(PartialEq)]
struct Basis {
    region: SheetBox,
    revisions: Vec<u64>,
    tiles: Vec<u64>,
    rules: Arc<Rules>,
    mark: Option<LatLon>,
    language: Arc<str>,
}

#[derive(Default)]
pub(in crate::render) struct Placement {
    basis: Option<Basis>,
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
            return *self = Self::default();
        }
        let covers: Vec<_> = (scene.layers.shown().rev())
            .filter_map(|(id, layer)| Some(layer.tile_set()?.cover(requests.spots(id))))
            .collect();
        let basis = Basis {
            region: region_around(scene.window),
            revisions: scene.layers.shown().map(|(_, layer)| layer.revision()).collect(),
            tiles: covers.iter().map(Cover::fingerprint).collect(),
            rules: scene.rules.clone(),
            mark: scene.mark,
            language: scene.look.language.clone(),
        };
        if self.basis.as_ref() == Some(&basis) {
            return;
        }
        let mut board = Board::new(basis.region);
        self.has_gazetteer_names = fill(&mut board, scene, &covers);
        self.basis = Some(basis);
        self.labels = board.labels;
    }
}

/// In whole chunks, so that most pans leave it as it is.
fn region_around(window: SheetBox) -> SheetBox {
    let [first, last] = [window.min, window.max - vec2(1, 1)].map(ChunkId::containing);
    first.cells().union(&last.cells()).inflate(MARGIN[0], MARGIN[1])
}

/// Returns whether any name of the gazetteer was written.
fn fill(board: &mut Board, scene: &Scene, covers: &[Cover]) -> bool {
    let own = own::claim_markers(board, scene);
    let styled = candidates::styled_tiles(scene, covers);
    let names = by_importance(scene, covers, &styled, board.region());
    let is_main = |name: &Candidate| f64::from(name.due_zoom) <= scene.zoom;
    // A country's name can step aside; a city's dot cannot.
    for city in names.iter().filter(|name| name.class == LabelClass::City && is_main(name)) {
        board.claim(cell_at(city.at), 3, Use::Hoped);
    }
    let (main, lesser) = names.split_at(names.partition_point(is_main));
    let mut uses_gazetteer = false;
    for (wishes, names) in [(own.chosen, main), (own.crowd, lesser)] {
        wishes.into_iter().for_each(|wish| _ = board.place(wish));
        for name in names {
            let wish = board.has_room_at(cell_at(name.at)).then(|| wording::wish(name, scene));
            uses_gazetteer |=
                wish.flatten().is_some_and(|wish| board.place(wish)) && name.is_built_in;
        }
    }
    uses_gazetteer
}

fn by_importance<'a>(
    scene: &Scene,
    covers: &'a [Cover],
    styled: &'a StyledTiles,
    region: SheetBox,
) -> Vec<Candidate<'a>> {
    let is_styled = styled.iter().any(Option::is_some);
    let base_maps = |cover: &Cover| -> Vec<TileSpot> {
        cover
            .vectors()
            .filter(|(.., tile)| tile.has_background || is_styled)
            .map(|(slot, ..)| slot)
            .collect()
    };
    let named: Vec<_> = covers.iter().flat_map(base_maps).collect();
    let fills_view = |cover: &Cover| (1..=base_maps(cover).len()).contains(&cover.slots.len());
    let gazetteer = candidates::Gazetteer {
        adds_names: scene.layers.shown().any(|(_, layer)| layer.role == Role::World),
        named_by_tiles: &named,
        yields_to_style: is_styled,
        tiles_fill_view: covers.iter().any(fills_view),
    };
    let mut names = candidates::of_tiles(scene, covers, styled, region);
    gazetteer.add_to(&mut names, scene, region);
    names.sort_by(|a, b| {
        a.due_zoom.total_cmp(&b.due_zoom).then(shuffled(a.at).cmp(&shuffled(b.at)))
    });
    names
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
