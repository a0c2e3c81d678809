//! The labels of a view, kept until something that they depend on changes.

use std::sync::Arc;

use euclid::vec2;

use super::board::{Board, Label};
use super::candidates::Labeller;
use super::own;
use crate::coords::{LatLon, SheetBox};
use crate::layers::Role;
use crate::paint::{ChunkId, Scene, Theme};
use crate::render::requests::Requests;
use crate::tiles::{Cover, TileSpot};

/// Labels are placed this many columns and rows beyond the pane, so that what comes into
/// view has been allowed for.
const MARGIN: [i64; 2] = [48, 16];

/// All that labels depend on, besides the sheet.
#[derive(PartialEq)]
struct Basis {
    region: SheetBox,
    revisions: Vec<u64>,
    tiles: Vec<u64>,
    theme: Theme,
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
            theme: scene.theme.clone(),
            language: scene.look.language.clone(),
        };
        if self.basis.as_ref() == Some(&basis) {
            return;
        }
        let mut board = Board::new(basis.region);
        own::name_points(&mut board, scene);
        self.has_gazetteer_names = name_places(&mut board, scene, &covers);
        (self.basis, self.labels) = (Some(basis), board.labels);
    }
}

/// In whole chunks, so that most pans leave it as it is.
fn region_around(window: SheetBox) -> SheetBox {
    let [first, last] = [window.min, window.max - vec2(1, 1)].map(ChunkId::containing);
    first.cells().union(&last.cells()).inflate(MARGIN[0], MARGIN[1])
}

/// Vector maps bring their own towns, and the gazetteer names the rest of the view.
/// Returns whether it did.
fn name_places(board: &mut Board, scene: &Scene, covers: &[Cover]) -> bool {
    let base_maps = |cover: &Cover| -> Vec<TileSpot> {
        cover.vectors().filter(|(.., tile)| tile.has_background).map(|(slot, ..)| slot).collect()
    };
    let named: Vec<_> = covers.iter().flat_map(base_maps).collect();
    let fills_view = |cover: &Cover| (1..=base_maps(cover).len()).contains(&cover.slots.len());
    let has_world = scene.layers.shown().any(|(_, layer)| layer.role == Role::World);
    let needs_gazetteer = has_world && !covers.iter().any(fills_view);
    let extent = needs_gazetteer.then(|| scene.sheet.extent_of(board.region()));
    let is_unnamed =
        |at: LatLon| !named.iter().any(|slot| slot.id().extent().contains(at.to_mercator()));
    let labeller = Labeller {
        sheet: &scene.sheet,
        theme: &scene.theme,
        zoom: scene.zoom,
        language: &scene.look.language,
    };
    labeller.place(board, covers, extent, is_unnamed)
}
